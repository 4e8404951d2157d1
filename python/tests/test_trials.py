"""Trial columns, selections, and activity that is binned or imaged."""

import pickle

import numpy as np
import pandas as pd
import pytest

import spikecast as sc

TRIALS = pd.DataFrame({"stimulus": ["low", "high"] * 3, "repeat": [1, 1, 2, 2, 3, 3], "opto": [True, False, False] * 2})
ONSETS = 2.0 + 4 * np.arange(6)
COUNTS = np.arange(6 * 3 * 4).reshape(6, 3, 4)
EDGES = [-100, 0, 100, 200, 300]
FRAMES = np.random.default_rng(0).gamma(1, 1, (3, 260)).astype(np.float32)


@pytest.fixture
def spiking():
    spikes = {"a": ONSETS + 0.01, "b": np.repeat(ONSETS, 2) + [0.06, 0.07] * 6}
    areas = {"unit": ["a", "b"], "area": ["CA1", "V1"]}
    return sc.Recording(spikes, events=TRIALS.assign(onset=ONSETS), metadata=areas, observed=(0, 30))


def test_trials_keep_their_columns_and_types(spiking, tmp_path):
    pd.testing.assert_frame_equal(spiking.events[list(TRIALS)], TRIALS)
    part = spiking.select(trials=["opto=0", "repeat=2..3"])
    assert part.events.onset.tolist() == [10, 18, 22]
    assert part.presented.analysed.tolist() == [False, False, True, False, True, True]
    part.save(tmp_path / "tables")
    for copy in sc.read(tmp_path / "tables"), pickle.loads(pickle.dumps(part)):
        pd.testing.assert_frame_equal(copy.presented, part.presented)


def test_selections_and_counts(spiking):
    part = spiking.select(trials=spiking.events.repeat > 1, units="area=V1", time=(9, 18.05))
    np.testing.assert_array_equal(part.counts((0, 100), 50), [[[0, 2]], [[0, 2]], [[0, np.nan]]])
    assert list(spiking.select(units=["b"] == spiking.units.unit.to_numpy()).spikes) == ["b"]
    with pytest.raises(sc.InputError, match="no event meets repeat=9"):
        spiking.select(trials="repeat=9")
    with pytest.raises(sc.InputError, match="2 marks for 6"):
        spiking.select(trials=[True, False])
    with pytest.warns(sc.SpikecastWarning, match="leaves nothing out"):
        spiking.select(units="area!=A1")


@pytest.mark.parametrize(
    "array",
    [
        COUNTS,
        np.asfortranarray(COUNTS, np.float32),
        COUNTS.astype(">u2").transpose(1, 2, 0),
        COUNTS.repeat(2, 2)[..., ::2],
    ],
)
def test_an_array_gives_what_its_folder_gives(array, tmp_path):
    made = sc.Recording(array, events=TRIALS, bins=EDGES, metadata={"unit": ["c", "a", "b"]})
    np.testing.assert_array_equal(made.activity, COUNTS)
    assert (made.signal, made.bins.stop_ms.tolist(), made.units.unit.tolist()) == ("counts", EDGES[1:], ["c", "a", "b"])
    made.save(tmp_path / "folder")
    np.testing.assert_array_equal(np.load(tmp_path / "folder/activity.npy"), COUNTS)
    read = sc.read(tmp_path / "folder")
    pd.testing.assert_frame_equal(read.events, made.events)
    np.testing.assert_array_equal(read.select(trials="opto=true").activity, COUNTS[[0, 3]])


def test_doubtful_arrays_are_refused():
    with pytest.raises(sc.InputError, match="ambiguous"):
        sc.Recording(COUNTS, stimuli=TRIALS.stimulus, bin_width=100, first_bin=-100)
    with pytest.raises(sc.InputError, match="does not match"):
        sc.Recording(COUNTS, stimuli=["a"] * 5, bins=EDGES)
    for amplitudes in FRAMES, dict(enumerate(FRAMES)), np.round(FRAMES), 100 + 50 * FRAMES:
        with pytest.raises(sc.InputError, match="not spike times"):
            sc.Recording(amplitudes, onsets=ONSETS)
    shuffled = np.random.default_rng(0).uniform(0, 30, (3, 200))
    assert sc.Recording(shuffled, onsets=ONSETS).summary["n_spikes"] == 600


def test_frames_are_cut_alike_from_arrays_objects_and_files(tmp_path):
    nap = pytest.importorskip("pynapple")
    times = np.arange(260) / 10
    frame = nap.TsdFrame(t=times, d=FRAMES.T, columns=["c", "a", "b"], metadata={"depth": [3, 1, 2]})
    frame.save(tmp_path / "frame.npz")
    TRIALS.assign(onset=ONSETS).to_csv(tmp_path / "events.csv", index=False)
    options = {"events": tmp_path / "events.csv", "around": (-200, 300)}
    expected = np.stack([FRAMES[:, first : first + 5] for first in range(18, 220, 40)])
    for made in (
        sc.Recording(frame, **options),
        sc.read(tmp_path / "frame.npz", **options),
        sc.Recording(FRAMES, frame_times=times, **options),
        sc.Recording(FRAMES, axes=("units", "frames"), frame_rate=10, **options),
        sc.Recording(pd.DataFrame(FRAMES.T).assign(time=times), signal="continuous", **options),
    ):
        np.testing.assert_array_equal(made.activity, expected)
        assert made.events.original_onset_s.tolist() == ONSETS.tolist()
    assert sc.Recording(frame, unit_filter="depth>1", **options).units.unit.tolist() == ["c", "b"]


def test_an_nwb_series_gives_what_its_file_gives(tmp_path):
    pynwb = pytest.importorskip("pynwb")
    from pynwb.testing.mock.file import mock_NWBFile
    from pynwb.testing.mock.ophys import mock_RoiResponseSeries

    file = mock_NWBFile()
    series = mock_RoiResponseSeries(data=FRAMES.T, rate=10.0, starting_time=0.5, nwbfile=file)
    for onset in ONSETS:
        file.add_trial(start_time=onset, stop_time=onset + 1)
    made = sc.Recording(series, around=(0, 200))
    np.testing.assert_array_equal(made.activity[0], FRAMES[:, 15:17])
    with pynwb.NWBHDF5IO(tmp_path / "imaging.nwb", "w") as writer:
        writer.write(file)
    read = sc.read(tmp_path / "imaging.nwb", around=(0, 200))
    np.testing.assert_array_equal(read.activity, made.activity)
    assert read.units.unit.tolist() == made.units.unit.tolist()
