"""SpikeInterface's Sorting and SortingAnalyzer."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .._errors import bad_input
from .parts import Floats, Intervals, Parts, Unit
from .values import describe, is_a, label, rows

# A longer step between two time stamps is a pause of the recording, and no jitter.
SHORTEST_GAP_S = 0.005


@dataclass
class Segment:
    trains: list[Floats]
    observed: Intervals
    is_end_known: bool
    #: Whether its samples have time stamps of their own.
    is_stamped: bool = False


def add_sorting(source: Any, parts: Parts, index: int | None) -> None:
    analyzer = source if is_a(source, "spikeinterface", "SortingAnalyzer") else None
    sorting = source if analyzer is None else analyzer.sorting
    count = sorting.get_num_segments()
    if index is not None and not 0 <= index < count:
        raise bad_input("the spikes", f"the sorting has {count} segments", "give a segment= counted from 0")
    segments = [_segment(sorting, analyzer, chosen) for chosen in (range(count) if index is None else [index])]
    _check_one_clock(segments)

    for place, unit_id in enumerate(sorting.unit_ids):
        trains = [segment.trains[place] for segment in segments]
        parts.units.append(Unit(label(unit_id), trains[0] if len(trains) == 1 else np.concatenate(trains)))
    columns = {key: sorting.get_property(key) for key in sorting.get_property_keys()}
    for extension in ("quality_metrics", "template_metrics"):
        if analyzer is not None and analyzer.has_extension(extension):
            metrics = analyzer.get_extension(extension).get_data()
            columns = dict(metrics.loc[sorting.unit_ids].items()) | columns
    describe(parts.units, columns, parts)

    parts.sample_rate = float(sorting.get_sampling_frequency())
    parts.in_seconds.units = parts.in_seconds.observed = True
    parts.first_sample_s = segments[0].observed[0][0]
    parts.has_time_stamps = len(segments) > 1 or segments[0].is_stamped
    if analyzer is not None and _recording(sorting, analyzer) is None and parts.first_sample_s == 0:
        parts.warn(
            "The analyzer's recording is not there, and with it any start time (t_start) that it had, so the spikes "
            "count from the first sample. If the events are on the recording's clock, pass event_shift."
        )
    if len(segments) > 1 or segments[0].is_end_known:
        parts.observed = [interval for segment in segments for interval in segment.observed]
        if not segments[0].is_end_known:
            parts.assumptions.append("The sorting has no recording, so each segment is taken to end at its last spike.")


def _segment(sorting: Any, analyzer: Any, index: int) -> Segment:
    rate = sorting.get_sampling_frequency()
    recording = _recording(sorting, analyzer)
    # A sorting that has a start time of its own keeps it, as it does in SpikeInterface.
    if recording is not None and not sorting.has_recording() and _start(sorting, None, index) == 0:
        frames = (sorting.get_unit_spike_train(unit, segment_index=index) for unit in sorting.unit_ids)
        times = [recording.sample_index_to_time(train, segment_index=index) for train in frames]
        start = recording.get_start_time(segment_index=index)
    else:
        # Unlike the spike vector, these times include the start of the segment.
        times = [
            sorting.get_unit_spike_train(unit, segment_index=index, return_times=True) for unit in sorting.unit_ids
        ]
        start = _start(sorting, recording, index)
    trains = [np.ascontiguousarray(train, dtype=np.float64) for train in times]

    if recording is not None and recording.has_time_vector(segment_index=index):
        stamps = np.asarray(recording.get_times(segment_index=index), dtype=np.float64)
        return Segment(trains, _between_gaps(stamps + (start - stamps[0]), rate), True, is_stamped=True)
    sized = recording if recording is not None else analyzer
    if sized is not None:
        return Segment(trains, [[start, start + sized.get_num_samples(segment_index=index) / rate]], True)
    last = max((train.max() for train in trains if train.size), default=start)
    return Segment(trains, [[start, float(last) + 1 / rate]], False)


def _recording(sorting: Any, analyzer: Any) -> Any:
    if sorting.has_recording():
        return sorting._recording  # There is no public way to it.
    return analyzer.recording if analyzer is not None and analyzer.has_recording() else None


def _start(sorting: Any, recording: Any, index: int) -> float:
    if hasattr(sorting, "get_start_time"):
        return float(sorting.get_start_time(segment_index=index))
    # Older versions keep it in the recording, or else privately.
    if recording is not None:
        return float(recording.sample_index_to_time(0, segment_index=index))
    return float(sorting._sorting_segments[index]._t_start or 0)


def _between_gaps(stamps: Floats, rate: float) -> Intervals:
    before_gap = np.flatnonzero(np.diff(stamps) > max(SHORTEST_GAP_S, 2 / rate))
    return rows(stamps[np.r_[0, before_gap + 1]], stamps[np.r_[before_gap, -1]] + 1 / rate)


def _check_one_clock(segments: list[Segment]) -> None:
    spans = sorted((segment.observed[0][0], segment.observed[-1][1]) for segment in segments)
    rounding_s = 1e-6
    if any(later[0] < earlier[1] - rounding_s for earlier, later in pairwise(spans)):
        raise bad_input(
            "the spikes",
            f"the sorting's {len(segments)} segments overlap in time, so they are not on one clock",
            "choose one with segment=0, or give each its start with sorting.shift_times(start, segment_index=...)",
        )
