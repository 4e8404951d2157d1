"""Each job writes the very folder that its command writes."""

import json
import pickle
import runpy
import shutil
import tarfile

import pandas as pd
import pytest

import spikecast as sc
from support import QUICK, ROOT, assert_same_folder, assert_same_numbers, files, flags, spikes_of

FEW = {"simulations": 20, "larger": False}


@pytest.mark.parametrize(
    ("keywords", "arguments"),
    [
        ({"late": (30, 50.5), "activity": (60, 12), "seed": 3}, ["--late=30:50.5", "--activity=60:12", "--seed=3"]),
        ({"auto": True, "bin": 5}, ["--auto", "--bin=5"]),
    ],
)
def test_an_analysis_is_the_commands_byte_for_byte(tables, command, tmp_path, keywords, arguments):
    command("analyze", tables, "-o", tmp_path / "command", *arguments, *flags(QUICK))
    sc.analyze(sc.read(tables), **keywords, **QUICK, threads=1).save(tmp_path / "python")
    assert_same_folder(tmp_path / "python", tmp_path / "command")


def test_a_split_analysis_is_the_commands(recording, tables, command, tmp_path):
    units = tmp_path / "units.csv"
    recording.units[["unit"]].assign(area=["CA1", "V1"] * 10).to_csv(units, index=False)
    command("analyze", tables, "--unit-table", units, "--split-by=area", "-o", tmp_path / "command", *flags(QUICK))
    split = sc.analyze(sc.read(tables, unit_table=units), split_by="area", **QUICK)
    split.save(tmp_path / "python")
    assert_same_folder(tmp_path / "python", tmp_path / "command")

    assert split.groups["group"].tolist() == list(split.results) == ["CA1", "V1"]
    assert "V1, Forecast" in sc.load(tmp_path / "command").findings
    assert_same_numbers(sc.load(tmp_path / "command/groups/V1"), split.results["V1"])


def test_a_comparison_of_an_unpickled_result_is_the_commands(result, command, tmp_path):
    result.save(tmp_path / "command")
    command("compare", tmp_path / "command", *flags(FEW))
    copy = pickle.loads(pickle.dumps(result))
    comparison = sc.compare(copy, **FEW)
    copy.save(tmp_path / "python")
    assert_same_folder(tmp_path / "python", tmp_path / "command")
    assert comparison.rules["weight"].is_monotonic_decreasing
    assert list(copy.findings.values())[-1] == comparison.finding
    assert result.comparison is None


def backward(early, late):
    scale = early.mean(axis=1, keepdims=True) / late.mean(axis=1, keepdims=True)
    return scale * late - early, 0


def test_an_own_rule_is_weighed_the_same_on_any_thread_count_and_pools(result):
    copies = [pickle.loads(pickle.dumps(result)) for _ in range(3)]
    one, two = (sc.compare(copies[n - 1], rule=backward, threads=n, **FEW) for n in (1, 2))
    assert one.summary == two.summary
    assert (one.own_rule["name"], one.own_rule["twin"]) == ("backward", None)
    assert "own" in set(one.families["name"])
    pooled = sc.pool(copies[:2], animals=["a", "b"]).summary["rules"]
    assert len(pooled["families"]) == 5

    copy = sc.compare(copies[2], rule=lambda early, late: late - early, rule_name="<b>", **FEW)
    assert 'Your rule "<b>" is indistinguishable from the built-in rule contrastive.' in " ".join(repr(copy).split())
    assert any("same rule" in warning for warning in sc.pool(copies, animals=["a", "b", "c"]).summary["warnings"])


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda early, late: late[:, :2], "has the shape"),
        (lambda early, late: late.mean(axis=1), "has the shape"),
        (lambda early, late: late * float("nan"), "is NaN at"),
        (lambda early, late: None, "returned None"),
        (lambda early, late: late + 1j, "not real numbers"),
        (lambda early, late: (early, late, late), "returned 3 values"),
        (lambda early, late: {}["gain"], "KeyError: 'gain'"),
    ],
)
def test_a_faulty_rule_is_refused_and_changes_nothing(result, rule, cause):
    with pytest.raises(sc.SettingsError, match=cause):
        sc.compare(result, rule=rule, **FEW)
    assert result.comparison is None


def test_a_plan_is_the_commands(result, command, tmp_path):
    result.save(tmp_path / "pilot")
    command("plan", tmp_path / "pilot", "--k=1", "--units=20", "--runs=10", "--fano=1.5", "-o", tmp_path / "command")
    sc.plan(result, k=1, units=20, runs=10, fano=1.5).save(tmp_path / "python")
    assert_same_folder(tmp_path / "python", tmp_path / "command")
    assert len(sc.load(tmp_path / "command").plan) == 2


def test_a_simulation_is_the_commands(command, tmp_path):
    command("simulate", "stdp-window", "--quick", "--tau-m=20", "-o", tmp_path / "command")
    simulation = sc.simulate("stdp-window", quick=True, tau_m=20)
    simulation.save(tmp_path / "python")
    assert_same_folder(tmp_path / "python", tmp_path / "command")
    assert sc.load(tmp_path / "command").checks.equals(simulation.checks)


def test_synthetic_recordings_are_the_commands(result, command, tmp_path):
    command("synth", "--world=gain", "--n-units=4", "--n-trials=8", "--seed=2", "-o", tmp_path / "gain")
    made = sc.synthesize("gain", n_units=4, n_trials=8, seed=2)
    assert spikes_of(made) == spikes_of(sc.read(tmp_path / "gain"))
    assert made.planted_packets.equals(pd.read_csv(tmp_path / "gain/truth/packets.csv"))

    result.save(tmp_path / "like")
    command("synth", "--rule=hebbian", "--like", tmp_path / "like", "-o", tmp_path / "virtual")
    assert spikes_of(sc.virtual_recording(result, "hebbian")) == spikes_of(sc.read(tmp_path / "virtual"))


def test_inspecting_and_converting_are_the_commands(command, tmp_path):
    path = ROOT / "fixtures/formats/session.nwb"
    assert sc.inspect(path).summary == json.loads(command("inspect", path, "--json").stdout)
    assert sc.inspect(path).text.strip() == command("inspect", path).stdout.strip()
    command("convert", path, "-o", tmp_path / "command")
    sc.read(path).save(tmp_path / "python")
    assert_same_folder(tmp_path / "python", tmp_path / "command")


def test_studies_are_the_commands(command, tmp_path):
    ids = ["a", "b", "c"]
    for seed, name in enumerate(ids):
        sc.synthesize(n_units=8, n_trials=16, seed=seed).save(tmp_path / name)
    manifest = tmp_path / "manifest.csv"
    pd.DataFrame({"id": ids, "animal": ["1.10", "1.10", "rat 2"], "recording": ids}).to_csv(manifest, index=False)
    command("batch", manifest, "-o", tmp_path / "command/study", *flags(QUICK))
    study = sc.batch(manifest, tmp_path / "python/study", **QUICK)
    assert_same_folder(tmp_path / "python", tmp_path / "command")
    assert study.recordings["animal"].tolist() == ["1.10", "1.10", "rat 2"]

    loaded = sc.load(tmp_path / "command/study")
    pooled = sc.pool(pickle.loads(pickle.dumps(loaded)).results, animals={"c": "rat 2", "a": "1.10", "b": "1.10"})
    assert pooled.summary == study.summary
    assert pooled.effects.equals(study.effects)
    for _ in range(2):
        pooled.save(tmp_path / "pooled/study")
    assert files(tmp_path / "pooled/study")["report.html"] == files(tmp_path / "command/study")["report.html"]
    assert list(sc.load(tmp_path / "pooled/study").results) == ids


def test_every_released_name_parameter_and_default_is_still_there():
    today = runpy.run_path(str(ROOT / "fixtures/released/python_api.py"))["listing"]()
    listings = ROOT.glob("fixtures/released/python-*.txt")
    promised = {line for listing in listings for line in listing.read_text().splitlines()}
    assert "analyze takes recording at place 0" in promised
    assert promised - set(today) == set()


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0"])
def test_released_results_open_and_can_be_used(tmp_path, version):
    with tarfile.open(ROOT / f"fixtures/released/{version}.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    old = sc.load(tmp_path / "study/recordings/day1")
    assert old.summary["version"] == version
    assert len(old.units) == 20
    assert old.comparison.rules["weight"].sum() == pytest.approx(1)
    assert "Prediction" in old._repr_html_()
    standings = {finding.key: finding.standing for finding in old.findings.values()}
    pooled = sc.pool([old], animals=["rat"]).recordings
    for key in ["plasticity", "packets", "prediction", "transfer"]:
        assert standings[key] == pooled[f"{key}_standing"][0]
    assert sc.pool([old], animals=["rat"]).summary["n_units"] == 20
    assert len(sc.compare(old, **FEW).rules) == 8
    assert list(sc.load(tmp_path / "study").results) == ["day1"]
    assert len(sc.load(tmp_path / "simulation").checks) > 0


def test_a_result_moved_with_its_data_still_reruns_once_saved_again(tables, command, tmp_path):
    shutil.copytree(tables, tmp_path / "before/data")
    sc.analyze(sc.read(tmp_path / "before/data"), **QUICK).save(tmp_path / "before/result")
    (tmp_path / "before").rename(tmp_path / "after")
    sc.load(tmp_path / "after/result").save(tmp_path / "copy")
    command("analyze", "--config", tmp_path / "copy/config.toml", "-o", tmp_path / "again")
    assert_same_numbers(sc.load(tmp_path / "again"), sc.load(tmp_path / "copy"))


def test_saving_replaces_an_earlier_result_and_nothing_else(result, tmp_path):
    result.save(tmp_path / "result")
    result.save(tmp_path / "result")
    (tmp_path / "result/notes.txt").write_text("mine")
    for saved in (result, sc.pool([result], animals=["rat"])):
        with pytest.raises(sc.InputError, match="will not replace"):
            saved.save(tmp_path / "result")
    assert (tmp_path / "result/notes.txt").read_text() == "mine"


def test_names_stay_text_in_tables_and_in_the_display(recording):
    names = ["1.10", "1.1", "=A1", "NA x", "<b>x</b>", *recording.units["unit"][5:]]
    events = recording.events
    stimuli = events["stimulus"].replace({"tone1": "-x", "tone2": "None"})
    spikes = dict(zip(names, recording.spikes.values(), strict=True))
    renamed = sc.Recording(spikes, events["onset"], events["offset"], stimuli, name="<script>")
    result = sc.analyze(renamed, **QUICK)
    assert set(result.units["unit"]) == set(names)
    assert set(result.trials["stimulus"]) == set(stimuli)
    assert "<script>" not in result._repr_html_()


def test_findings_come_from_the_summary_and_not_from_the_page(result, tmp_path):
    result.save(tmp_path / "result")
    (tmp_path / "result/report.html").write_text("")
    findings = sc.load(tmp_path / "result").findings
    assert findings == result.findings
    assert [finding.key for finding in findings.values()] == [entry["key"] for entry in result.summary["findings"]]
    assert findings["Forecast"].estimate == result.summary["forecast"]["r2"]


def test_a_result_shows_the_commands_lines_and_every_figure(result, tables, command, tmp_path):
    printed = " ".join(command("analyze", tables, "-o", tmp_path / "result", *flags(QUICK)).stdout.split())
    loaded = sc.load(tmp_path / "result")
    assert len(loaded.findings) >= 4
    assert all(" ".join(finding.headline.split()) in printed for finding in loaded.findings.values())
    assert {f"{name}.svg" for name in loaded.figures} == set(files(tmp_path / "result/figures"))
    assert next(iter(result.figures)) == "overview"
    assert result.figures["overview"]._repr_svg_().startswith("<svg")
    assert "spikecast" in result.methods
    assert "units" in dir(result)
