"""Brings the objects that labs have to one form. Each is known by its class's name, so no package is imported."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._errors import SettingsError, bad_input
from . import activity, neo, nwb, pynapple, spikeinterface, tables
from .parts import Parts, Unit
from .values import half_open, intervals, is_a, is_simple, label, labels, seconds, states_unit


def add_source(
    source: Any, parts: Parts, segment: int | None, units_table: str | None, options: dict[str, Any]
) -> None:
    """The spikes or the activity. ``options`` lose what is no flag's value, and gain what the source implies."""
    is_sorting = is_a(source, "spikeinterface", "BaseSorting", "SortingAnalyzer")
    if segment is not None and not (is_sorting or is_a(source, "neo", "Block")):
        raise SettingsError("cannot use segment\n  only a SpikeInterface sorting or a Neo block has segments")
    if units_table is not None:
        if not (is_a(source, "pynwb", "NWBFile") or is_a(source, "pynapple", "NWBFile")):
            raise SettingsError("cannot use units_table\n  only an NWB file has tables of units")
        options["spikes"] = units_table

    if nwb.is_nwb(source):
        nwb.add(source, parts, options, activity.is_asked(options) or options.get("array") is not None)
    elif activity.is_activity(source, options):
        activity.add(source, parts, options)
    elif is_sorting:
        spikeinterface.add_sorting(source, parts, segment)
    elif is_a(source, "pynapple", "TsGroup"):
        pynapple.add_group(source, parts)
    elif is_a(source, "neo", "Block"):
        neo.add_segment(neo.segment_of(source, segment), parts)
    elif is_a(source, "neo", "Segment"):
        neo.add_segment(source, parts)
    elif tables.is_table(source):
        column = options.get("unit_column")
        tables.add_spikes(source, parts, column if isinstance(column, str) else None)
    else:
        _add_trains(source, parts, options.get("time_unit"))


def _all_state_unit(times: list[Any], what: str, time_unit: str | None) -> bool:
    """Whether these arrays, which share a clock, say what their unit is."""
    stated = {states_unit(values) for values in times if values is not None and np.size(values) > 0}
    if len(stated) > 1 and time_unit not in (None, "s"):
        raise bad_input(what, "some of them carry a unit and some do not", "give all of them one, or none")
    return stated == {True}


def _add_trains(spikes: Any, parts: Parts, time_unit: str | None) -> None:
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
    if time_unit is not None:
        parts.in_seconds.units = _all_state_unit([train for _, train in named], "the spikes", time_unit)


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
    if "trials" in parts.in_seconds.tables:
        parts.in_seconds.tables.remove("trials")
    if is_a(events, "hdmf", "DynamicTable"):
        parts.tables.pop("trials", None)
        nwb.add_events(events, parts)
        return
    if is_a(events, "pynapple", "IntervalSet"):
        events = pynapple.table_of(events)
        parts.in_seconds.tables.append("trials")
    elif is_a(events, "neo", "Epoch", "Event"):
        events = neo.table_of(events, parts)
        parts.in_seconds.tables.append("trials")
    parts.tables["trials"] = tables.columns_of(tables.as_pandas(events, "the events"), "the events", parts)


def add_onsets(onsets: Any, offsets: Any, stimuli: Any, parts: Parts, time_unit: str | None) -> None:
    if is_a(onsets, "pynapple", "IntervalSet"):
        raise bad_input("the onsets", "they are intervals", "pass onsets=trials.start, or events=trials")
    if onsets is not None:
        parts.onsets = seconds(onsets, "the onsets", parts).tolist()
    if offsets is not None:
        parts.offsets = seconds(offsets, "the offsets", parts).tolist()
    parts.in_seconds.events = _all_state_unit([onsets, offsets], "the onsets and offsets", time_unit)
    if stimuli is not None:
        parts.stimuli = labels(stimuli, "the stimuli")


def set_observed(observed: Any, parts: Parts) -> None:
    """The observed time, in place of any that came with the spikes as a whole."""
    what = "the observed time"
    if tables.is_table(observed):
        observed = _start_and_stop(tables.as_pandas(observed, what), what)
    parts.observed = intervals(observed, what, parts)
    parts.in_seconds.observed = states_unit(observed)
    if is_a(observed, "pynapple", "IntervalSet"):
        parts.observed = half_open(parts.observed, parts.units)


def add_states(states: Any, parts: Parts, time_unit: str | None) -> None:
    """The intervals of each state, by its name."""
    if not isinstance(states, Mapping):
        raise bad_input("the states", f"they are a {type(states).__name__}", "give a dict of intervals by name")
    found, given = [], []
    for name, time in states.items():
        what = f"the state {name}"
        given.append(_start_and_stop(tables.as_pandas(time, what), what) if tables.is_table(time) else time)
        found += [(start, stop, label(name)) for start, stop in intervals(given[-1], what, parts)]
    frame = pd.DataFrame(found, columns=["start", "stop", "state"])
    parts.tables["states"] = tables.columns_of(frame, "the states", parts)
    if _all_state_unit(given, "the states", time_unit):
        parts.in_seconds.tables.append("states")


def add_metadata(table: Any, parts: Parts) -> None:
    is_binned = parts.activity is not None or parts.nwb_is_imaging
    (activity if is_binned else tables).add_metadata(table, parts)


def _start_and_stop(frame: pd.DataFrame, what: str) -> pd.DataFrame:
    for names in (["start", "stop"], ["start", "end"], ["start_time", "stop_time"]):
        if set(names) <= set(frame.columns):
            return frame[names]
    cause = f"its columns are {', '.join(map(str, frame.columns))}"
    raise bad_input(what, cause, "give seconds in the columns start and stop")
