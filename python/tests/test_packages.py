"""The objects of pynapple, SpikeInterface, Neo and pynwb, as those packages make them."""

import datetime

import neo
import numpy as np
import pynapple as nap
import pynwb
import pytest
import quantities as pq
import spikeinterface.core as si
from hdmf_zarr import NWBZarrIO

import spikecast as sc
from support import QUICK, assert_same_numbers, flags, observed_of, spikes_of

RATE = 1000.0


def test_a_tsgroup_keeps_silent_units_metadata_gaps_and_spikes_on_its_closed_ends():
    support = nap.IntervalSet([0, 5], [2, 8])
    trains = {3: nap.Ts(np.array([0.5, 2.0, 6.0])), 7: nap.Ts(np.array([])), 9: nap.Ts(np.array([1.0, 7.0]))}
    made = sc.Recording(nap.TsGroup(trains, time_support=support, metadata={"area": ["CA1", "CA1", "CA3"]}))
    assert spikes_of(made) == {"3": [0.5, 2.0, 6.0], "7": [], "9": [1.0, 7.0]}
    assert made.units["area"].tolist() == ["CA1", "CA1", "CA3"]
    assert observed_of(made) == [[0, 2.000000001], [5, 8]]
    assert made.warnings == []


def test_an_intervalset_gives_events_with_its_metadata():
    trials = nap.IntervalSet([0.1, 2.1], [0.6, 2.6], metadata={"tone": [440, 880], "level": [1, 2]})
    from_table = sc.Recording({"a": [0.0, 3.0]}, events=trials, stimulus_column="tone")
    from_arrays = sc.Recording({"a": [0.0, 3.0]}, onsets=trials.start, offsets=trials.end, stimuli=trials.tone)
    assert from_table.events.iloc[:, :3].values.tolist() == [[0.1, 0.6, "440"], [2.1, 2.6, "880"]]
    assert from_table.events.level.tolist() == [1, 2]
    assert from_arrays.events.equals(from_table.events.iloc[:, :3])
    with pytest.raises(sc.InputError, match="events=trials"):
        sc.Recording({"a": [0.0, 3.0]}, onsets=trials[:1])


def test_packets_go_back_to_pynapple_one_interval_each(recording, result):
    intervals = result.packets_to_pynapple()
    np.testing.assert_array_equal(intervals.start, result.packets["onset_s"])
    np.testing.assert_array_equal(intervals.group, result.packets["group"])
    seen = intervals.end_seen.to_numpy(bool)
    np.testing.assert_allclose((intervals.end - intervals.start)[seen] * 1000, result.packets["duration_ms"][seen])
    assert len(sc.detect_packets(recording, onsets=[1.5, 1.51, 1.52]).to_pynapple()) == 3
    assert len(sc.detect_packets(recording, activity=(60, 10_000)).to_pynapple()) == 0


def sorting_of(*segments):
    units = [{name: np.array(frames, dtype=np.int64) for name, frames in segment.items()} for segment in segments]
    return si.NumpySorting.from_unit_dict(units, RATE)


def signals(*t_starts):
    made = si.NumpyRecording([np.zeros((4000, 2), np.float32) for _ in t_starts], RATE, t_starts=list(t_starts))
    made.set_dummy_probe_from_locations(np.array([[0, 0], [0, 20]]))
    return made


def test_a_sorting_keeps_its_start_its_properties_and_its_silent_units():
    sorting = sorting_of({"a": [500, 1500], "silent": [], "junk": [700]})
    sorting.set_property("quality", ["good", "mua", "noise"])
    sorting.register_recording(signals(100.0))
    assert sorting.to_spike_vector()["sample_index"][0] == 500
    analyzer = si.create_sorting_analyzer(sorting, signals(100.0), sparse=False)
    for source in (sorting, analyzer):
        made = sc.Recording(source)
        assert spikes_of(made) == {"a": [100.5, 101.5], "silent": []}
        assert made.units["quality"].tolist() == ["good", "mua"]
        assert observed_of(made) == [[100, 104]]


def test_an_analyzer_takes_its_times_from_its_recording():
    analyzer = si.create_sorting_analyzer(sorting_of({"a": [500, 1500]}), signals(100.0), sparse=False)
    made = sc.Recording(analyzer)
    assert (spikes_of(made), observed_of(made)) == ({"a": [100.5, 101.5]}, [[100, 104]])


def test_segments_are_joined_only_if_they_are_on_one_clock():
    sorting = sorting_of({"a": [500, 1500]}, {"a": [250]})
    with pytest.raises(sc.InputError, match="2 segments overlap"):
        sc.Recording(sorting)
    assert spikes_of(sc.Recording(sorting, segment=1)) == {"a": [0.25]}
    sorting.shift_times(60, segment_index=1)
    assert spikes_of(sc.Recording(sorting)) == {"a": [0.5, 1.5, 60.25]}
    assert observed_of(sc.Recording(sorting)) == [[0, 1.501], [60, 60.251]]

    sorting = sorting_of({"a": [500, 1500]}, {"a": [250]})
    sorting.register_recording(signals(10.0, 20.0))
    made = sc.Recording(sorting)
    assert (spikes_of(made), observed_of(made)) == ({"a": [10.5, 11.5, 20.25]}, [[10, 14], [20, 24]])


def test_a_pause_in_the_time_stamps_is_unobserved():
    recording = signals(0.0)
    recording.set_times(np.arange(4000) / RATE + 30 * (np.arange(4000) >= 1000), with_warning=False)
    sorting = sorting_of({"a": [500, 1500]})
    sorting.register_recording(recording)
    made = sc.Recording(sorting)
    assert (spikes_of(made), observed_of(made)) == ({"a": [0.5, 31.5]}, [[0, 1], [31, 34]])


def test_spikeinterfaces_zarr_is_read_through_its_objects(tmp_path):
    sorting = sorting_of({"a": [500, 1500], "silent": []})
    sorting.set_property("area", ["CA1", "CA3"])
    sorting.save(format="zarr", folder=tmp_path / "sorting.zarr")
    si.create_sorting_analyzer(sorting, signals(0.0), format="zarr", folder=tmp_path / "analyzer.zarr", sparse=False)
    for name in ("sorting.zarr", "analyzer.zarr"):
        with pytest.raises(sc.InputError, match=r"spikecast\.Recording\(spikeinterface\.load"):
            sc.read(tmp_path / name)
        made = sc.Recording(si.load(tmp_path / name))
        assert spikes_of(made) == {"a": [0.5, 1.5], "silent": []}
        assert made.units["area"].tolist() == ["CA1", "CA3"]


def test_neo_trains_are_widened_before_they_are_rescaled():
    millis = np.array([1_800_000.125, 1_800_500.375], dtype=np.float32)
    train = neo.SpikeTrain(millis, units="ms", t_start=1_799_000, t_stop=1_801_000, dtype=np.float32)
    assert train.rescale("s").magnitude.tolist() != [1800.000125, 1800.500375]
    assert spikes_of(sc.Recording([train])) == {"0": [1800.000125, 1800.500375]}


def test_a_neo_segment_keeps_observed_time_annotations_and_epochs():
    segment = neo.Segment()
    segment.spiketrains.append(
        neo.SpikeTrain([1500, 4000] * pq.ms, t_start=1 * pq.s, t_stop=4 * pq.s, name="a", area="V1")
    )
    segment.spiketrains.append(neo.SpikeTrain([] * pq.s, t_start=0.5 * pq.s, t_stop=5 * pq.s, name="silent"))
    epoch = neo.Epoch([1400, 3000] * pq.ms, [0.25, 0.25] * pq.s, labels=["low", "high"], name="stimuli")
    segment.epochs.append(epoch)
    block = neo.Block()
    block.segments.append(segment)
    for made in (sc.Recording(segment), sc.Recording(block), sc.Recording(segment.spiketrains, events=epoch)):
        assert spikes_of(made) == {"a": [1.5, 4.0], "silent": []}
        assert observed_of(made) == [[1, 4.000000001]]
        assert made.units["area"][0] == "V1"
        assert made.events.values.tolist() == [[1.4, 1.65, "low"], [3.0, 3.25, "high"]]
    assert sc.Recording(segment, onsets=epoch.times[:1]).events["onset"].tolist() == [1.4]
    with pytest.raises(sc.InputError, match="their unit is mV"):
        sc.Recording(segment, onsets=[1.0] * pq.mV)


@pytest.fixture
def nwb():
    file = pynwb.NWBFile("synthetic", "test", datetime.datetime(2020, 1, 1, tzinfo=datetime.timezone.utc))
    device = file.create_device(name="probe")
    shank = file.create_electrode_group(name="shank", description="", location="brain", device=device)
    for area in ("CA1", "CA3"):
        file.add_electrode(group=shank, location=area)
    file.add_unit_column("quality", "")
    file.add_unit(id=4, spike_times=[0.5, 3.0, 8.0], obs_intervals=[[0.0, 10.0]], electrodes=[1], quality="good")
    file.add_unit(id=5, spike_times=[], obs_intervals=[[0.0, 4.0], [6.0, 9.0]], electrodes=[0], quality="mua")
    file.add_unit(id=6, spike_times=[1.0], obs_intervals=[[0.0, 1.0]], electrodes=[0], quality="noise")
    file.add_trial_column("frequency", "")
    file.add_trial(0.25, 0.75, frequency=440.0)
    file.add_trial(2.75, 3.25, frequency=880.5)
    file.add_invalid_time_interval(7.0, 7.5)
    file.add_epoch(0.0, 5.0, tags=["awake"])
    return file


def assert_same_recording(first, second):
    assert spikes_of(first) == spikes_of(second)
    assert observed_of(first) == observed_of(second)
    assert first.events.equals(second.events)


def test_an_nwb_object_is_read_as_its_file_is_from_memory_hdf5_and_zarr(nwb, tmp_path, monkeypatch):
    made = sc.Recording(nwb, stimulus_column="frequency")
    assert spikes_of(made) == {"4": [0.5, 3.0, 8.0], "5": []}
    assert observed_of(made) == [[0, 4], [6, 7], [7.5, 9]]
    assert made.units[["quality", "location"]].values.tolist() == [["good", "CA3"], ["mua", "CA1"]]
    assert made.events["stimulus"].tolist() == ["440", "880.5"]
    assert sc.Recording(nwb.units, onsets=[1.0]).events["onset"].tolist() == [1.0]

    with pynwb.NWBHDF5IO(tmp_path / "file.nwb", "w") as io:
        io.write(nwb)
    with pynwb.NWBHDF5IO(tmp_path / "file.nwb") as io, NWBZarrIO(str(tmp_path / "file.zarr"), "w") as zarr:
        for options in ({"stimulus_column": "frequency"}, {"state": "awake", "unit_filter": "area=CA3"}):
            assert_same_recording(sc.Recording(io.read(), **options), sc.read(tmp_path / "file.nwb", **options))
        zarr.export(src_io=io, write_args={"link_data": False})
    # hdmf-zarr pickles references, which numcodecs decodes only for trusted data. This test wrote the store itself.
    monkeypatch.setattr("numcodecs.pickles.ALLOW_UNSAFE_PICKLE_DECODE", True, raising=False)
    with NWBZarrIO(str(tmp_path / "file.zarr"), "r") as zarr:
        from_zarr = sc.Recording(zarr.read(), stimulus_column="frequency")
    assert_same_recording(from_zarr, made)
    assert from_zarr.units.equals(made.units)


def test_packets_go_into_an_nwb_file(nwb, result, tmp_path):
    result.packets_to_nwb(nwb)
    with pynwb.NWBHDF5IO(tmp_path / "file.nwb", "w") as io:
        io.write(nwb)
    assert pynwb.validate(path=tmp_path / "file.nwb") == []
    with pynwb.NWBHDF5IO(tmp_path / "file.nwb") as io:
        written = io.read().intervals["packets"].to_dataframe()
    np.testing.assert_array_equal(written[["start_time", "group"]], result.packets[["onset_s", "group"]])


def test_ferret_tones_gives_the_commands_numbers_by_every_way_in(real_recordings, command, tmp_path):
    path = real_recordings / "ferret-tones/ferret-tones.nwb"
    command("analyze", path, "--stimulus-column=frequency", "-o", tmp_path / "result", *flags(QUICK))
    loaded = nap.load_file(str(path))
    trials = loaded["trials"]
    with pynwb.NWBHDF5IO(path) as io:
        recordings = [
            sc.read(path, stimulus_column="frequency"),
            sc.Recording(io.read(), stimulus_column="frequency"),
            sc.Recording(loaded, stimulus_column="frequency"),
            sc.Recording(loaded["units"], onsets=trials.start, offsets=trials.end, stimuli=trials.frequency),
        ]
    for recording in recordings:
        assert_same_numbers(sc.analyze(recording, **QUICK), sc.load(tmp_path / "result"))
