"""Sessions of the same neurons, all of them synthetic."""

import numpy as np
import pandas as pd
import pytest

import spikecast as sc

pytestmark = pytest.mark.filterwarnings("ignore:Neurons left out")


@pytest.fixture(scope="module")
def experiment():
    return sc.synthesize("one-stimulus", days=2, n_units=20, n_stimuli=3, n_trials=8)


def kept(joined):
    """The units of each neuron that was joined."""
    return sorted(joined.tracking.query("joined")[["unit_in_day1", "unit_in_day2"]].values.tolist())


def test_a_join_is_the_commands(experiment, command, tmp_path):
    data = tmp_path / "data"
    command("synth", "--world=one-stimulus", "--days=2", "--n-units=20", "--n-stimuli=3", "--n-trials=8", "-o", data)
    command("join", data / "day1", data / "day2", "--tracking", data / "tracking.csv", "-o", tmp_path / "command")
    with pytest.warns(sc.SpikecastWarning, match="not found in every session"):
        sc.join(experiment.days, experiment.tracking).save(tmp_path / "python")
    for name in ["spikes.csv", "events.csv", "observed.csv", "units.csv"]:
        assert (tmp_path / "python" / name).read_bytes() == (tmp_path / "command" / name).read_bytes()
    assert experiment.truth["change_by_stimulus"] == [1, 0, 0]


def test_an_array_and_the_files_of_cellreg_and_unitmatch_give_the_same_neurons(experiment, tmp_path):
    io = pytest.importorskip("scipy.io")
    numbers = experiment.tracking.astype(float).dropna(how="all")
    io.savemat(
        tmp_path / "cellreg.mat", {"cell_registered_struct": {"cell_to_index_map": (numbers + 1).fillna(0).values}}
    )
    found = [(unit, day + 1, neuron) for neuron, *units in numbers.itertuples() for day, unit in enumerate(units)]
    ids = pd.DataFrame(found, columns=["OriginalClusID", "recsesAll", "UniqueID"]).dropna()
    io.savemat(tmp_path / "unitmatch.mat", {"UniqueIDConversion": {name: ids[name].values for name in ids}})

    expected = sorted(experiment.tracking.dropna().values.tolist())
    assert 5 < len(expected) < 20
    for tracking in [np.asarray(numbers), tmp_path / "cellreg.mat", tmp_path / "unitmatch.mat"]:
        assert kept(sc.join(experiment.days, tracking)) == expected


def test_names_match_only_if_the_user_says_so(experiment):
    with pytest.raises(sc.SettingsError, match="same_names=True"):
        sc.join(experiment.days)
    assert all(first == second for first, second in kept(sc.join(experiment.days, same_names=True)))
