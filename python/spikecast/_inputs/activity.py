"""Binned trials and imaged frames. The library settles their axes and cuts the frames, as it does for a file."""

import os
from typing import Any

import numpy as np
import pandas as pd

from .._errors import bad_input
from . import tables
from .parts import Activity, Intervals, Parts
from .values import intervals, is_a, label, rows, seconds, states_unit

WHAT = "the activity"
# The options that make a table, or an array of two dimensions, units and frames rather than spike times.
FRAME_OPTIONS = {"axes", "frame_rate", "frame_times", "around", "signal"}


def is_asked(options: dict[str, Any]) -> bool:
    return any(options.get(name) is not None for name in FRAME_OPTIONS)


def is_activity(source: Any, options: dict[str, Any]) -> bool:
    if is_a(source, "pynapple", "TsdFrame"):
        return True
    shape = getattr(source, "shape", ())
    return sum(length != 1 for length in shape) > 2 or len(shape) == 3 or (len(shape) == 2 and is_asked(options))


def add(source: Any, parts: Parts, options: dict[str, Any]) -> None:
    """``options`` lose the bins and frame times that are arrays, and gain what the source says of itself."""
    times, implied = None, {}
    if is_a(source, "pynapple", "TsdFrame"):
        columns = {name: list(source.get_info(name)) for name in source.metadata_columns}
        _name_units(source.columns, columns, parts)
        source, times, implied = source.values, source.t, {"axes": "frames,units"}
    elif tables.is_table(source):
        source, times = _of_table(tables.as_pandas(source, WHAT), parts)
        implied = {"axes": "frames,units"} if times is not None else {}
    for name, value in implied.items():
        if options.get(name) is None:
            options[name] = value

    values = _as_floats(source)
    is_column_major = values.flags.f_contiguous and not values.flags.c_contiguous
    activity = Activity(values.ravel("F" if is_column_major else "C"), list(values.shape), is_column_major)
    if _is_array(options.get("bins")):
        activity.bins_ms = _bins(options.pop("bins"), parts)
    if _is_array(options.get("frame_times")):
        times = options.pop("frame_times")
    if times is not None:
        activity.frame_times = seconds(times, "the frames' times", parts).tolist()
    parts.activity = activity


def _is_array(option: Any) -> bool:
    return option is not None and not isinstance(option, str | os.PathLike)


def _as_floats(source: Any) -> np.ndarray[Any, Any]:
    """As float32, which is not copied if it is that already. What is masked becomes NaN."""
    values = np.asarray(source)
    if values.dtype.kind not in "fiub":
        raise bad_input(WHAT, f"it is of type {values.dtype}, and no real numbers", "give integers or floats")
    # The library names the values that are too large.
    with np.errstate(over="ignore"):
        values = np.require(values, np.float32, ["A"])
    return np.where(np.ma.getmaskarray(source), np.float32("nan"), values) if np.ma.is_masked(source) else values


def _of_table(frame: pd.DataFrame, parts: Parts) -> tuple[Any, Any]:
    """The values of a table, and its column of times if it has one. Its other columns are then the units."""
    timed = [name for name in frame.columns if str(name).lower() in ("t", "time", "times", "timestamps")]
    if not timed:
        return frame.to_numpy(), None
    units = frame.drop(columns=timed[0])
    _name_units(units.columns, {}, parts)
    return units.to_numpy(), frame[timed[0]]


def _name_units(names: Any, columns: dict[str, Any], parts: Parts) -> None:
    frame = pd.DataFrame(columns | {"unit": [label(name) for name in names]})
    parts.unit_table = tables.columns_of(frame, "the units", parts)


def _bins(bins: Any, parts: Parts) -> Intervals:
    """Edges, or a start and a stop for each bin, in ms."""
    what = "the bins"
    if tables.is_table(bins):
        frame = tables.as_pandas(bins, what)
        if not {"start_ms", "stop_ms"} <= set(frame.columns):
            cause = f"their columns are {', '.join(map(str, frame.columns))}"
            raise bad_input(what, cause, "call them start_ms and stop_ms")
        bins = frame[["start_ms", "stop_ms"]]
    if states_unit(bins) or np.asarray(bins).dtype.kind == "m":
        raise bad_input(what, "they carry a unit", "give plain numbers of milliseconds")
    if np.ndim(bins) == 2:
        return intervals(bins, what, parts)
    edges = seconds(bins, what, Parts())
    return rows(edges[:-1], edges[1:])


def add_metadata(table: Any, parts: Parts) -> None:
    """A row for each unit, in the array's order."""
    frame = tables.as_pandas(table, "the metadata")
    columns = tables.columns_of(frame, "the units", parts)
    if parts.nwb_names is not None:
        _name_units(parts.nwb_names, {}, parts)
    own = dict(parts.unit_table or [])
    names = own.get("unit")
    if isinstance(names, tuple):
        listed = [names[1][code] for code in names[0]]
        key = tables.unit_key(frame)
        is_in_order = key not in ("unit", "id") or listed == [label(name) for name in frame[key]]
        if len(listed) != len(frame) or not is_in_order:
            cause = "its rows are not the units of the activity, in their order"
            raise bad_input("the metadata", cause, "give a row for each unit, in that order")
    parts.unit_table = list((own | dict(columns)).items())
