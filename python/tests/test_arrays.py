"""Recordings from arrays and tables, and what is refused."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import spikecast as sc
from spikecast._errors import with_keywords
from support import QUICK, assert_same_numbers, observed_of, spikes_of

SPIKES = {"a": [0.12, 2.14], "b": [0.13]}


def test_arrays_give_the_numbers_of_the_file(recording, tables):
    events = recording.events
    made = sc.Recording(
        recording.spikes,
        onsets=events.onset,
        offsets=events.offset,
        stimuli=events.stimulus,
        observed=recording.observed,
    )
    assert_same_numbers(sc.analyze(made, **QUICK), sc.analyze(sc.read(tables), **QUICK))


@pytest.mark.parametrize(
    "train",
    [
        np.array([1.0, 9.0, 2.0, 9.0])[::2],
        np.array([2, 1], dtype=">i4"),
        np.array([[1.0], [2.0]]),
        np.array([1000, 2000], dtype="timedelta64[ms]"),
        np.ma.masked_array([1.0, 5.0, 2.0], mask=[False, True, False]),
        pd.Series([1.0, None, 2.0], dtype="Float64"),
        pl.Series([1.0, 2.0]),
        (1, 2),
    ],
    ids=lambda train: type(train).__name__,
)
def test_any_row_of_times_is_taken(train):
    assert spikes_of(sc.Recording([train, []])) == {"0": [1.0, 2.0], "1": []}


def test_float32_is_widened_before_it_is_scaled_and_gives_a_warning():
    times = np.array([1800.0001, 1800.5], dtype=np.float32)
    with pytest.warns(sc.SpikecastWarning, match="float32") as caught:
        made = sc.Recording({"a": times})
    assert caught[0].filename == __file__
    np.testing.assert_allclose(made.spikes["a"], times.astype(np.float64), rtol=0, atol=1e-9)
    assert any("float32" in warning for warning in sc.analyze(made, **QUICK).warnings)
    with pytest.warns(sc.SpikecastWarning, match="float32"):
        sc.Recording(pd.DataFrame({"unit": [1, 1], "time": times}))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sc.Recording(pd.DataFrame({"unit": 1, "time": times.astype(np.float64), "amplitude": times}))


def test_float64_arrays_are_borrowed():
    spikes = [np.arange(100_000) / 100 + unit / 1000 for unit in range(4)]
    tracemalloc.start()
    sc.Recording(spikes)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < spikes[0].nbytes / 4


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_tables_are_read_as_files_are(frame):
    made = sc.Recording(
        frame({"Neuron": ["a", "b", "a"], "time_ms": [120, 130, 2140]}),
        events=frame({"onset": [0.1, 2.1, 2.5], "frequency": [1.0, 2.5, 1.0], "level": [70, 70, 50]}),
        metadata=frame({"unit": ["a", "b", "silent"], "area": ["CA1", "CA3", "CA1"]}),
        observed=frame({"start": [0.0], "stop": [3.0]}),
        stimulus_column="frequency",
        event_filter="level=70",
    )
    assert spikes_of(made) == SPIKES | {"silent": []}
    assert made.units["area"].tolist() == ["CA1", "CA3", "CA1"]
    assert made.events["stimulus"].tolist() == ["1", "2.5"]
    assert observed_of(made) == [[0, 3]]


def test_categories_without_spikes_are_silent_units():
    units, categories, times = ["a", "b", "a"], ["a", "b", "silent"], [0.12, 0.13, 2.14]
    from_pandas = pd.DataFrame({"unit": pd.Categorical(units, categories), "time": times})
    from_polars = pl.DataFrame({"unit": pl.Series(units, dtype=pl.Enum(categories)), "time": times})
    for table in (from_pandas, from_pandas.set_index("unit"), from_polars):
        assert spikes_of(sc.Recording(table)) == SPIKES | {"silent": []}


def test_durations_and_large_ids_survive_a_table():
    table = pd.DataFrame({"unit": [2**60, 2**60 + 1], "time": pd.to_timedelta([1500, 2500], unit="ms")})
    assert spikes_of(sc.Recording(table, time_unit="ms")) == {str(2**60): [1.5], str(2**60 + 1): [2.5]}


def test_metadata_goes_by_name_and_chooses_units():
    metadata = pd.DataFrame({"area": ["CA3", "CA1"]}, index=["b", "a"])
    assert list(sc.Recording(SPIKES, metadata=metadata, unit_filter="area=CA1").spikes) == ["a"]
    in_order = sc.Recording({2: [0.1], 1: [0.2]}, metadata={"location": ["CA3", "CA1"]})
    assert {area: list(part.spikes) for area, part in in_order.split("area").items()} == {"CA1": ["1"], "CA3": ["2"]}


def test_missing_times_are_dropped_and_counted():
    with pytest.warns(sc.SpikecastWarning, match="NaN.*1"):
        assert spikes_of(sc.Recording({"a": [0.1, np.nan]})) == {"a": [0.1]}
    with pytest.warns(sc.SpikecastWarning, match="onset.*1"):
        assert len(sc.Recording(SPIKES, onsets=[0.1, np.nan, 2.1]).events) == 2


def test_samples_are_refused_as_seconds_and_read_once_named(recording):
    samples = {name: np.rint(times * 30_000).astype(np.int64) for name, times in recording.spikes.items()}
    with pytest.raises(sc.InputError, match="probably not seconds"):
        sc.Recording(samples)
    with pytest.raises(sc.InputError, match="events"):
        sc.Recording(recording.spikes, onsets=recording.events.onset * 30_000)
    made = sc.Recording(samples, spike_time_unit="samples", sample_rate=30_000)
    np.testing.assert_allclose(made.spikes["1"], recording.spikes["1"], atol=2e-5)


@pytest.mark.parametrize(
    ("spikes", "keywords", "message"),
    [
        (None, {}, "cannot take them from a NoneType"),
        ("spikes.csv", {}, "spikecast.read"),
        ({}, {}, "no spikes"),
        (np.arange(5.0), {}, "one row of values"),
        (np.ones((5, 2)), {}, "two columns"),
        ({"unit": [1, 2], "time": [0.1, 0.2]}, {}, "named like columns"),
        ({"a": np.ones((2, 3))}, {}, r"shape \(2, 3\)"),
        ({"a": 0.5}, {}, "single float"),
        ({"a": [[0.1], [0.2, 0.3]]}, {}, "different lengths"),
        ({"a": ["x"]}, {}, "no plain numbers"),
        ({"a": [True, False]}, {}, "no plain numbers"),
        ({"a": np.array(["2020-01-01"], dtype="datetime64[s]")}, {}, "no plain numbers"),
        ({"a": [0.1, 1e30]}, {}, "1e30"),
        ({"a": [np.nan]}, {}, "no spikes"),
        ({1: [0.1], "1": [0.2]}, {}, "both called"),
        (pd.DataFrame({"unit": [1], "depth": [2.0], "width": [1.0]}), {}, "depth"),
        (SPIKES, {"onsets": [0.1, 2.1], "stimuli": ["a"]}, "2 onsets and 1 values of stimulus"),
        (SPIKES, {"onsets": [0.1, 2.1], "stimuli": "ab"}, "single str"),
        (SPIKES, {"offsets": [0.2]}, "0 onsets"),
        (SPIKES, {"onsets": [1.0, 2.0], "offsets": [0.5, 1.5]}, "before"),
        (SPIKES, {"observed": [0, 1, 2]}, "shape"),
        (SPIKES, {"observed": [(3, 0)]}, "stops before it starts"),
        (SPIKES, {"metadata": {"unit": ["c"], "area": ["x"]}}, "row for the unit c"),
        (SPIKES, {"metadata": {"area": ["x"]}}, "1 rows for 2 units"),
    ],
)
def test_bad_input_is_an_ordinary_exception(spikes, keywords, message):
    with pytest.raises(sc.InputError, match=message) as caught:
        sc.Recording(spikes, **keywords)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"shufles": 9}, "did you mean 'shuffles'"),
        ({"shuffles": -1}, "cannot use shuffles"),
        ({"shuffles": "many"}, "cannot use shuffles"),
        ({"early": (25, 15)}, "early"),
        ({"early": (1, 2, 3)}, "give a pair"),
        ({"early": 15}, "START:END"),
        ({"alpha": float("nan")}, "finite"),
        ({"bin": object()}, "no number"),
        ({"align": "sideways"}, "onset"),
        ({"seed": -1}, "out of range"),
        ({"threads": 0}, "out of range"),
        ({"threads": 1.5}, "whole number"),
    ],
)
def test_bad_settings_name_themselves(recording, keywords, message):
    with pytest.raises(sc.SettingsError, match=message):
        sc.analyze(recording, **keywords)


def test_errors_have_the_commands_text(command, tables, recording, tmp_path):
    cases = [
        (FileNotFoundError, lambda: sc.read(tmp_path / "none.csv"), [tmp_path / "none.csv"]),
        (sc.InputError, lambda: sc.read(tables, stimulus_column="pitch"), [tables, "--stimulus-column=pitch"]),
        (sc.SettingsError, lambda: sc.analyze(recording, alpha=2), [tables, "--alpha=2"]),
    ]
    for kind, attempt, arguments in cases:
        with pytest.raises(kind) as caught:
            attempt()
        printed = command("analyze", *arguments, "-o", tmp_path / "out", check=False).stderr
        assert with_keywords(printed) == f"error: {caught.value}\n"


def test_wrong_objects_and_folders_say_what_to_do(result, tables, tmp_path):
    with pytest.raises(TypeError, match=r"spikecast\.Recording"):
        sc.analyze(SPIKES)
    with pytest.raises(TypeError, match="onsets"):
        sc.Recording(SPIKES, onset=[0.1])
    with pytest.raises(FileNotFoundError):
        sc.load(tmp_path / "none")
    with pytest.raises(sc.InputError, match=r"spikecast\.read"):
        sc.load(tables)
    with pytest.raises(sc.SettingsError, match="names a folder"):
        sc.pool({"../up": result}, animals=["rat"])
    result.save(tmp_path / "result")
    (tmp_path / "result/summary.json").write_text("{")
    with pytest.raises(sc.InputError, match="damaged"):
        sc.load(tmp_path / "result")
