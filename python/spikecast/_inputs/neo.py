"""Neo's SpikeTrain, Segment, Block, Epoch and Event."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from .._errors import bad_input
from .parts import Parts, Unit
from .tables import as_pandas, columns_of
from .values import half_open, is_a, is_simple, label, seconds


def add_trains(trains: Iterable[Any], parts: Parts) -> None:
    """Units are named as the trains are, if each has a name of its own, and else by their place."""
    trains = list(trains)
    names = [label(train.name) for train in trains]
    if not all(names) or len(set(names)) < len(names):
        if any(names):
            parts.warn("Some spike trains share a name or have none, so units are named by their place, from 0.")
        names = [str(place) for place in range(len(trains))]
    parts.units.extend(unit_of(name, train, parts) for name, train in zip(names, trains, strict=True))


def unit_of(name: str, train: Any, parts: Parts) -> Unit:
    what = f"the spike times of unit {name}"
    unit = Unit(name, seconds(train, what, parts))
    parts.in_seconds.units = True
    unit.metadata = {str(key): label(value) for key, value in train.annotations.items() if is_simple(value)}
    ends = [float(seconds(end.reshape(1), what, Parts())[0]) for end in (train.t_start, train.t_stop)]
    unit.observed = half_open([ends], [unit])
    return unit


def add_segment(segment: Any, parts: Parts) -> None:
    """Its epochs and events become tables, which ``event_table`` and ``state`` can name."""
    add_trains(segment.spiketrains, parts)
    for place, intervals in enumerate([*segment.epochs, *segment.events]):
        name = intervals.name or f"table{place}"
        name = f"{name}{place}" if name in parts.tables else name
        parts.tables[name] = columns_of(table_of(intervals, parts), name, parts)
        parts.in_seconds.tables.append(name)


def segment_of(block: Any, index: int | None) -> Any:
    count = len(block.segments)
    if index is None and count == 1:
        return block.segments[0]
    if index is None or not 0 <= index < count:
        raise bad_input("the spikes", f"the block has {count} segments", "choose one with segment=, counted from 0")
    return block.segments[index]


def table_of(intervals: Any, parts: Parts) -> pd.DataFrame:
    """An Epoch or an Event, with its labels as the stimuli."""
    onsets = seconds(intervals.times, "the onsets", parts)
    columns: dict[str, Any] = {"onset": onsets}
    if is_a(intervals, "neo", "Epoch"):
        columns["offset"] = onsets + seconds(intervals.durations, "the durations", parts)
    if any(intervals.labels):
        columns["stimulus"] = intervals.labels
    return as_pandas(dict(intervals.array_annotations) | columns, "the events")
