"""Brings the objects that labs have to one form. Each is known by its class's name, so no package is imported."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from .._errors import SettingsError, bad_input
from . import activity as activity
from . import neo, nwb, pynapple, spikeinterface, tables
from .parts import Parts, Unit
from .values import half_open, intervals, is_a, is_simple, label, labels, seconds


def add_spikes(spikes: Any, parts: Parts, segment: int | None, units_table: str | None, unit_column: Any) -> None:
    if is_a(spikes, "pynapple", "NWBFile"):
        spikes = spikes.nwb
    is_sorting = is_a(spikes, "spikeinterface", "BaseSorting", "SortingAnalyzer")
    if segment is not None and not (is_sorting or is_a(spikes, "neo", "Block")):
        raise SettingsError("cannot use segment\n  only a SpikeInterface sorting or a Neo block has segments")
    if units_table is not None and not is_a(spikes, "pynwb", "NWBFile"):
        raise SettingsError("cannot use units_table\n  only an NWB file has tables of units")

    if is_sorting:
        spikeinterface.add_sorting(spikes, parts, segment)
    elif is_a(spikes, "pynapple", "TsGroup"):
        pynapple.add_group(spikes, parts)
    elif is_a(spikes, "pynwb", "NWBFile"):
        nwb.add_file(spikes, parts, units_table)
    elif is_a(spikes, "pynwb", "Units"):
        nwb.add_units(spikes, parts)
    elif is_a(spikes, "neo", "Block"):
        neo.add_segment(neo.segment_of(spikes, segment), parts)
    elif is_a(spikes, "neo", "Segment"):
        neo.add_segment(spikes, parts)
    elif tables.is_table(spikes):
        tables.add_spikes(spikes, parts, unit_column)
    else:
        _add_trains(spikes, parts)


def _add_trains(spikes: Any, parts: Parts) -> None:
    remedy = "give a dict or a list with an array of times for each unit"
    if isinstance(spikes, str | os.PathLike):
        raise bad_input("the spikes", "they are a path", "open a file or a folder with spikecast.read(path)")
    if isinstance(spikes, Mapping | pd.Series):
        named = [(label(name), train) for name, train in spikes.items()]
    elif isinstance(spikes, Iterable):
        named = [(str(place), train) for place, train in enumerate(_unless_flat(spikes, remedy))]
        if named and all(is_a(train, "neo", "SpikeTrain") for _, train in named):
            neo.add_trains((train for _, train in named), parts)
            return
    else:
        raise bad_input("the spikes", f"spikecast cannot take them from a {type(spikes).__name__}", remedy)

    names = {name for name, _ in named}
    if any(map(tables.UNIT_WORDS.match, names)) and any(map(tables.TIME_WORDS.search, names)):
        cause = f"their keys are named like columns, and not like units: {', '.join(sorted(names))}"
        raise bad_input("the spikes", cause, "make them a table with pandas.DataFrame(spikes)")
    for name, train in named:
        if is_a(train, "neo", "SpikeTrain"):
            parts.units.append(neo.unit_of(name, train, parts))
        else:
            parts.units.append(Unit(name, seconds(train, f"the spike times of unit {name}", parts)))


def _unless_flat(trains: Any, remedy: str) -> Iterable[Any]:
    shape: tuple[int, ...] = getattr(trains, "shape", ())
    if len(shape) == 2 and shape[1] == 2 < shape[0]:
        cause = f"an array of shape {shape} looks like two columns, and not like a row for each unit"
        raise bad_input("the spikes", cause, 'make it a table: pandas.DataFrame(spikes, columns=["unit", "time"])')
    for train in trains:
        if is_simple(train):
            raise bad_input("the spikes", "they are one row of values, with no units", remedy)
        yield train


def add_events(events: Any, parts: Parts) -> None:
    """A table of events. It takes the place of any that came with the spikes."""
    if is_a(events, "pynapple", "IntervalSet"):
        events = pynapple.table_of(events)
    elif is_a(events, "neo", "Epoch", "Event"):
        events = neo.table_of(events, parts)
    elif is_a(events, "hdmf", "DynamicTable"):
        events = nwb.table_of(events)
    parts.tables["trials"] = tables.columns_of(tables.as_pandas(events, "the events"), "the events", parts)


def add_onsets(onsets: Any, offsets: Any, stimuli: Any, parts: Parts) -> None:
    if is_a(onsets, "pynapple", "IntervalSet"):
        raise bad_input("the onsets", "they are intervals", "pass onsets=trials.start, or events=trials")
    if onsets is not None:
        parts.onsets = seconds(onsets, "the onsets", parts).tolist()
    if offsets is not None:
        parts.offsets = seconds(offsets, "the offsets", parts).tolist()
    if stimuli is not None:
        parts.stimuli = labels(stimuli, "the stimuli")


def set_observed(observed: Any, parts: Parts) -> None:
    """The observed time, in place of any that came with the spikes as a whole."""
    what = "the observed time"
    if tables.is_table(observed):
        observed = _start_and_stop(tables.as_pandas(observed, what))
    parts.observed = intervals(observed, what, parts)
    if is_a(observed, "pynapple", "IntervalSet"):
        parts.observed = half_open(parts.observed, parts.units)


def _start_and_stop(frame: pd.DataFrame) -> pd.DataFrame:
    for names in (["start", "stop"], ["start", "end"], ["start_time", "stop_time"]):
        if set(names) <= set(frame.columns):
            return frame[names]
    cause = f"its columns are {', '.join(map(str, frame.columns))}"
    raise bad_input("the observed time", cause, "give seconds in the columns start and stop")
