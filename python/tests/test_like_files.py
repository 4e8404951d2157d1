"""An object gives what its file gives, and keeps its own clock and unit of time."""

import datetime
import shutil
import tempfile

import neo
import numpy as np
import pandas as pd
import pynapple as nap
import pynwb
import pytest
import quantities as pq
import spikeinterface.core as si
from hdmf.common import DynamicTable

import spikecast as sc
from support import observed_of, spikes_of

TRAINS = {0: [0.5, 4.25, 9.0], 1: [1.5, 7.0], 2: [2.0]}
ONSETS = np.arange(1.0, 9.0)
START = datetime.datetime(2020, 1, 1, tzinfo=datetime.timezone.utc)


@pytest.fixture
def nwb():
    file = pynwb.NWBFile("synthetic", "test", START)
    shank = file.create_electrode_group("shank", "", "brain", file.create_device(name="probe"))
    for area in ("CA1", "CA3"):
        file.add_electrode(group=shank, location=area)
    file.add_unit_column("isi", "")
    file.add_unit_column("amplitudes", "", index=True)
    for unit, times in TRAINS.items():
        waveform = np.array([[0.0, 0.0], [unit % 2, 0.5]])
        more = {"isi": np.float32(0.1 * (unit + 1)), "amplitudes": np.ones(100), "electrode_group": shank}
        file.add_unit(spike_times=times, electrodes=[0, 1], waveform_mean=waveform, **more)
    playlist = DynamicTable(name="playlist", description="", id=list(range(8)))
    playlist.add_column("sound", "", data=["tone", "click"] * 4)
    file.create_processing_module("task", "").add(playlist)
    file.add_trial_column("stimulus", "", table=playlist)
    file.add_trial_column("chord", "", index=True)
    file.add_trial_column("opto", "")
    for row, onset in enumerate(ONSETS):
        file.add_trial(onset, onset + 0.25, stimulus=row, chord=[2.0, 3.0][: 1 + row % 2], opto=row < 3)
    file.add_epoch(0.0, 3.0, tags=["sleep", "dark"])
    file.add_epoch(3.0, 5.0, tags=["sleep"])
    file.add_stimulus(pynwb.TimeSeries(name="codes", data=[1, 2] * 4, unit="", timestamps=ONSETS + 0.5))
    line = np.tile(np.repeat([0, 1], 30_000), 2)
    file.add_acquisition(pynwb.TimeSeries(name="line", data=line, unit="", rate=30_000.0))
    return file


def test_an_nwb_object_and_its_file_agree_in_everything(nwb, tmp_path):
    choices = [
        {},
        {"state": "sleep"},
        {"stimulus_column": "chord"},
        {"event_filter": "opto!=1"},
        {"event_table": "codes"},
        {"event_table": "line"},
        {"unit_filter": "area=CA3"},
    ]
    made = [sc.Recording(nwb, **options) for options in choices]
    assert made[0].events.stimulus.tolist() == ["tone", "click"] * 4
    assert observed_of(made[1]) == [[0.5, 5]]
    assert [len(recording.events) for recording in made[2:6]] == [8, 5, 8, 2]
    assert made[6].units.unit.tolist() == ["0", "2"]
    with pynwb.NWBHDF5IO(tmp_path / "file.nwb", "w") as io:
        io.write(nwb)
    with pynwb.NWBHDF5IO(tmp_path / "file.nwb") as io:
        for options, from_memory in zip(choices, made, strict=True):
            read = sc.read(tmp_path / "file.nwb", **options)
            for recording in (from_memory, sc.Recording(io.read(), **options)):
                assert (spikes_of(recording), observed_of(recording)) == (spikes_of(read), observed_of(read))
                pd.testing.assert_frame_equal(recording.presented, read.presented)
                pd.testing.assert_frame_equal(recording.units, read.units)
                assert (recording.warnings, recording.assumptions) == (read.warnings, read.assumptions)


def test_an_nwb_object_leaves_no_file_and_its_errors_name_none(nwb, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(sc.InputError, match='"trials" in the NWB object'):
        sc.Recording(nwb, stimulus_column="pitch")
    assert list(tmp_path.iterdir()) == []


def test_trials_of_another_nwb_object_count_from_its_reference_time(nwb):
    task = pynwb.NWBFile("synthetic", "task", START + datetime.timedelta(seconds=1.5))
    task.add_trial(1.0, 2.0)
    assert sc.Recording(nwb, events=task.trials).events.onset.tolist() == [2.5]


def test_tables_of_units_go_by_their_ids(nwb):
    table = nwb.units.to_dataframe().sort_values("isi", ascending=False)
    made = sc.Recording(table, unit_filter="isi<=0.2")
    assert spikes_of(made) == {"0": TRAINS[0], "1": TRAINS[1]}
    layers = pd.DataFrame({"layer": [6, 5, 4]}, table.index)
    for spikes, metadata in ((TRAINS, layers), (nwb, layers), (TRAINS, layers.rename_axis("cluster number"))):
        assert sc.Recording(spikes, metadata=metadata).units.layer.tolist() == ["4", "5", "6"]


def sorting():
    return si.NumpySorting.from_unit_dict({unit: np.int64(1000 * np.array(t)) for unit, t in TRAINS.items()}, 1000.0)


def signals(start):
    made = si.NumpyRecording([np.zeros((10_000, 2), np.float32)], 1000.0, t_starts=[start])
    made.set_dummy_probe_from_locations(np.array([[0, 0], [0, 20]]))
    return made


def test_events_that_count_from_the_first_sample_follow_a_sortings_start_time(tmp_path):
    spikes = sorting()
    spikes.register_recording(signals(1.5))
    np.savetxt(edges := tmp_path / "run_g0_tcat.nidq.xd_8_1_0.txt", ONSETS)
    assert sc.Recording(spikes, events=edges).events.onset.tolist() == (ONSETS + 1.5).tolist()
    unsure = sc.Recording(spikes, onsets=ONSETS)
    assert unsure.events.onset.tolist() == ONSETS.tolist()
    assert "start time 1.5 s" in unsure.warnings[0]
    assert sc.Recording(spikes, onsets=ONSETS, event_shift=1.5).warnings == []


def test_an_analyzer_keeps_its_sortings_shift_and_says_when_its_start_time_is_lost(tmp_path):
    shifted = sorting()
    shifted.shift_times(5.0)
    assert spikes_of(sc.Recording(si.create_sorting_analyzer(shifted, signals(0.0), sparse=False)))["2"] == [7.0]
    raw = signals(1.5).save(folder=tmp_path / "raw")
    si.create_sorting_analyzer(sorting(), raw, sparse=False, format="binary_folder", folder=tmp_path / "analyzer")
    shutil.rmtree(tmp_path / "raw")
    assert "t_start" in sc.Recording(si.load(tmp_path / "analyzer")).warnings[0]


def test_time_unit_is_only_for_times_that_state_none():
    group = nap.TsGroup({unit: nap.Ts(np.array(t)) for unit, t in TRAINS.items()}, time_support=nap.IntervalSet(0, 10))
    trains = [neo.SpikeTrain(times, units="s", t_stop=10) for times in TRAINS.values()]
    millis = {unit: 1000 * np.array(times) for unit, times in TRAINS.items()}
    for spikes in (sorting(), group, trains, millis, {unit: times * pq.ms for unit, times in millis.items()}):
        for events in ({"onsets": 1000 * ONSETS}, {"onsets": ONSETS * pq.s}, {"events": neo.Event(ONSETS * pq.s)}):
            made = sc.Recording(spikes, time_unit="ms", **events)
            assert (spikes_of(made)["0"], made.events.onset.tolist()) == (TRAINS[0], ONSETS.tolist())
    with pytest.raises(sc.InputError, match="some of them carry a unit"):
        sc.Recording(TRAINS, onsets=ONSETS * pq.s, offsets=1000 * ONSETS + 5, time_unit="ms")


def test_quantities_keep_their_unit_in_pairs_lists_and_columns():
    events = {"onset": [1 * pq.s, 2000 * pq.ms], "duration": [100, 100] * pq.ms, "pitch": [4, 4] * pq.kHz}
    made = sc.Recording(TRAINS, events=events, observed=(0 * pq.s, 9500 * pq.ms))
    assert made.events[["onset", "offset", "pitch"]].values.tolist() == [[1, 1.1, 4], [2, 2.1, 4]]
    assert observed_of(made) == [[0, 9.5]]


def test_a_spike_on_a_closed_end_is_kept_in_times_since_1970():
    train = neo.SpikeTrain([1.7e9, 1.7e9 + 0.123], units="s", t_start=1.7e9, t_stop=1.7e9 + 0.123)
    assert sc.Recording([train]).warnings == []


def test_states_are_given_by_name():
    states = {"sleep": [(0, 2), (6, 8)], "wake": nap.IntervalSet(2, 6)}
    assert observed_of(sc.Recording(TRAINS, states=states, state="sleep")) == [[0.5, 2], [6, 8]]


def test_a_plan_takes_a_list_of_units():
    assert len(sc.plan(units=[20, 40], stimuli=[6], runs=10, k=1.0).plan) == 2
