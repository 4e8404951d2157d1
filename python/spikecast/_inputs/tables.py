"""pandas and polars tables. The library tells what their columns mean, as it does for a file."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._errors import bad_input
from .parts import Column, Columns, Parts, Unit
from .values import as_column, describe, intervals, is_a, is_simple, label, seconds, states_unit

# Words in the names of columns of times. Other float32 columns, such as amplitudes, need no warning.
TIME_WORDS = re.compile("time|onset|offset|start|stop|end|^t$", re.IGNORECASE)
UNIT_WORDS = re.compile("^(unit|neuron|cluster|cell)s?([ _]?(id|name))?$", re.IGNORECASE)
LARGEST_EXACT_ID = 10**15


def is_table(value: object) -> bool:
    return isinstance(value, pd.DataFrame) or is_a(value, "polars", "DataFrame", "LazyFrame")


def as_pandas(table: Any, what: str) -> pd.DataFrame:
    """A table with its named index, if it has one, among its columns."""
    if is_a(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_a(table, "polars", "DataFrame"):
        # polars's own to_pandas needs pyarrow.
        return pd.DataFrame({series.name: _from_polars(series) for series in table}, copy=False)
    if not isinstance(table, pd.DataFrame | Mapping):
        raise bad_input(what, f"a {type(table).__name__} is no table", "give a DataFrame, or a dict of columns")
    try:
        frame = (
            table
            if isinstance(table, pd.DataFrame)
            else pd.DataFrame({key: as_column(column) for key, column in table.items()})
        )
    except ValueError as cause:
        raise bad_input(what, str(cause), "give columns of one length") from None
    if frame.columns.has_duplicates:
        raise bad_input(what, "two columns have the same name", "rename one of them")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame


def _from_polars(series: Any) -> Any:
    if is_a(series.dtype, "polars", "Enum"):
        return pd.Categorical(series.to_list(), categories=series.dtype.categories.to_list())
    return series.to_numpy() if series.dtype.is_numeric() or series.dtype.is_temporal() else series.to_list()


def columns_of(frame: pd.DataFrame, what: str, parts: Parts) -> Columns:
    """Every column that has one number or one label in each row."""
    columns: Columns = []
    left_out = []
    for key, series in frame.items():
        name = str(key)
        series = pd.Series(as_column(series)) if series.dtype == object else series
        column = _column(series, what if TIME_WORDS.search(name) else None, parts)
        if column is None:
            left_out.append(name)
        else:
            # The name of a duration's column says that it now holds seconds, whatever time_unit says.
            columns.append((f"{name} (s)" if series.dtype.kind == "m" else name, column))
    if left_out:
        parts.assumptions.append(
            f"Columns of {what} without one plain value a row are not read: {', '.join(left_out)}."
        )
    return columns


def _column(series: "pd.Series[Any]", times_of: str | None, parts: Parts) -> Column | None:
    kind = series.dtype.kind
    has_large_ids = kind in "iu" and times_of is None and (series.abs() > LARGEST_EXACT_ID).any()
    if kind in "fium" and not has_large_ids:
        return seconds(series.to_numpy(), f"the times of {times_of}", parts if times_of else Parts())
    try:
        codes, distinct = pd.factorize(series)
    except TypeError:
        return None
    return (codes.astype(np.int64), [label(value) for value in distinct]) if all(map(is_simple, distinct)) else None


def add_spikes(table: Any, parts: Parts, unit_column: str | None) -> None:
    """A table of spikes. If its column of units is categorical, the categories without a spike are silent units."""
    frame = as_pandas(table, "the spikes")
    trains = [name for name in frame.columns if TIME_WORDS.search(str(name)) and _holds_lists(frame[name])]
    if trains:
        _add_rows(frame, trains, unit_column, parts)
        return
    parts.spike_table = columns_of(frame, "the spikes", parts)
    for name, series in frame.items():
        names_units = name == unit_column if unit_column else UNIT_WORDS.match(str(name))
        if names_units and isinstance(series.dtype, pd.CategoricalDtype):
            parts.unit_table = columns_of(pd.DataFrame({"unit": series.cat.categories}), "the units", parts)


def _holds_lists(series: "pd.Series[Any]") -> bool:
    return series.dtype == object and any(isinstance(value, list | tuple | np.ndarray) for value in series[:100])


def _add_rows(frame: pd.DataFrame, trains: list[Any], unit_column: str | None, parts: Parts) -> None:
    """A table with a row for each unit, as pynwb's ``Units.to_dataframe()`` gives."""
    column = "spike_times" if "spike_times" in trains else trains[0]
    if column != "spike_times" and len(trains) > 1:
        cause = f"several columns hold lists of times: {', '.join(map(str, trains))}"
        raise bad_input("the spikes", cause, "call that of the spikes spike_times")
    key = unit_column or unit_key(frame)
    if key is not None and key not in frame.columns:
        raise bad_input("the spikes", f"they have no column {key}", "check unit_column")
    names = [label(name) for name in (frame.index if key is None else frame[key])]
    for name, train in zip(names, frame[column], strict=True):
        times = [] if is_simple(train) and pd.isna(train) else train
        parts.units.append(Unit(name, seconds(times, f"the spike times of unit {name}", parts)))
    parts.in_seconds.units = any(map(states_unit, frame[column]))
    for unit, observed in zip(parts.units, frame.get("obs_intervals", ()), strict=False):
        if np.size(observed) > 1:
            unit.observed = intervals(observed, f"the observed time of unit {unit.name}", parts)
    others = frame.drop(columns=[column, key, "obs_intervals"], errors="ignore")
    describe(parts.units, dict(others.items()), parts)


def unit_key(frame: pd.DataFrame) -> Any:
    """The column that names the units, if there is one. pynwb calls it ``id``."""
    keys = [name for name in frame.columns if UNIT_WORDS.match(str(name))]
    keys += [name for name in frame.columns if str(name).lower() in ("id", "ids")]
    return "unit" if "unit" in keys else next(iter(keys), None)


def add_metadata(table: Any, parts: Parts) -> None:
    """A row for each unit. Its names are in the column ``unit`` or ``id``, or else in the index."""
    what = "the metadata"
    frame = as_pandas(table, what)
    known = [unit.name for unit in parts.units] if parts.nwb is None else parts.nwb_names
    key = unit_key(frame)
    # An index of any name may hold the units' names. as_pandas has made it a column.
    index = table.index.name if isinstance(table, pd.DataFrame) else None
    if key is None and index is not None and set(map(label, frame[index])) <= set(known or ()):
        key = index
    is_by_position = key is None and isinstance(frame.index, pd.RangeIndex) and frame.index.start == 0
    names = [label(name) for name in (frame.index if key is None else frame[key])]
    frame = frame if key is None else frame.drop(columns=key)
    if len(set(names)) < len(names):
        raise bad_input(what, "two rows are for the same unit", "give each unit one row")

    if parts.spike_table is not None or known is None:
        if is_by_position:
            raise bad_input(what, "it does not say which unit each row is for", 'add a column "unit"')
    elif is_by_position and set(names) != set(known):
        if len(frame) != len(known):
            cause = f"it has {len(frame)} rows for {len(known)} units"
            raise bad_input(what, cause, 'give a row for each unit, or name them in a column "unit"')
        parts.assumptions.append("The metadata name no units, so their rows are taken in the order of the spikes.")
        names = known
    elif unknown := set(names) - set(known):
        cause = f"it has a row for the unit {min(unknown)}, and the spikes have none such"
        raise bad_input(what, cause, "remove the row")

    if parts.spike_table is not None or parts.nwb is not None:
        parts.unit_table = columns_of(frame.assign(unit=names), "the units", parts)
    else:
        by_name = {unit.name: unit for unit in parts.units}
        describe([by_name[name] for name in names], dict(frame.items()), parts)
