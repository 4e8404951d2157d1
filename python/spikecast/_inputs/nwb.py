"""pynwb's NWBFile, whatever holds its data: HDF5, Zarr or a stream. Columns are read one by one, as they are needed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._errors import bad_input
from .parts import Parts, Unit
from .tables import columns_of
from .values import describe, intervals, is_a, is_simple, label, seconds

READ_ELSEWHERE = {"spike_times", "obs_intervals", "electrodes", "timeseries"}
PEAK_WORDS = ("peak", "max", "best", "main")


def add_file(file: Any, parts: Parts, wanted: str | None) -> None:
    """``wanted`` names the table of units, in a file that has several."""
    offered = {_path(table): table for table in _all(file, "Units") if "spike_times" in table.colnames}
    chosen = [table for path, table in offered.items() if wanted in (None, path, table.name)]
    if len(chosen) != 1:
        cause = f"the NWB file's tables of units with spike times are: {', '.join(offered) or 'none'}"
        several = "pass the table itself as the spikes, or name it with units_table="
        remedy = several if offered else "check the file; for imaged cells, pass their RoiResponseSeries"
        raise bad_input("the spikes", cause, remedy)
    add_units(chosen[0], parts)


def add_units(table: Any, parts: Parts) -> None:
    """A table of units, with the tables of intervals of the file that it is in."""
    if "spike_times" not in table.colnames:
        raise bad_input("the spikes", "the table of units has no column spike_times", "check the file")
    names = [label(name) for name in table.id[:]]
    if len(set(names)) < len(names):
        parts.warn("Some units share an id, so units are named by their row, from 0.")
        names = [str(row) for row in range(len(names))]
    for name, times in zip(names, _ragged(table["spike_times"]), strict=True):
        parts.units.append(Unit(name, seconds(times, f"the spike times of unit {name}", parts)))
    if "obs_intervals" in table.colnames:
        for unit, observed in zip(parts.units, _ragged(table["obs_intervals"]), strict=True):
            if len(observed):
                unit.observed = intervals(observed, f"the observed time of unit {unit.name}", parts)
    describe(parts.units, _electrode_columns(table, parts) | _simple_columns(table), parts)
    add_intervals(table, parts)


def rois_of(series: Any) -> tuple[list[Any], dict[str, Any]]:
    """The ids and the columns of the cells of a RoiResponseSeries."""
    table, rows = series.rois.table, series.rois.data[:]
    columns = _simple_columns(table)
    if "iscell" in table.colnames:
        columns["label"] = ["good" if np.ravel(verdict)[0] else "noise" for verdict in table["iscell"].data[:]]
    ids = table.id[:]
    return [ids[row] for row in rows], {name: [values[row] for row in rows] for name, values in columns.items()}


def add_intervals(member: Any, parts: Parts) -> None:
    """The tables of intervals of the file that ``member`` is in."""
    file = member.get_ancestor("NWBFile")
    for found in _all(file, "TimeIntervals") if file is not None else ():
        parts.tables[_path(found)] = columns_of(table_of(found), found.name, parts)


def table_of(table: Any) -> pd.DataFrame:
    """A table of intervals. A row's several tags become one label."""
    columns = _simple_columns(table)
    for name in set(table.colnames) - READ_ELSEWHERE - set(columns):
        column = table[name]
        if is_a(column, "hdmf", "VectorIndex") and all(isinstance(tag, str) for tag in column.target.data[:1]):
            columns[name] = [",".join(map(label, tags)) for tags in _ragged(column)]
    # With the columns that its file has, in their order there.
    return pd.DataFrame(dict(sorted((columns | {"id": table.id[:]}).items())))


def _all(file: Any, kind: str) -> Iterator[Any]:
    # Unlike file.objects, this sees what was added since that was last asked.
    return (child for child in file.all_children() if is_a(child, "pynwb", kind))


def _path(table: Any) -> str:
    module = table.get_ancestor("ProcessingModule")
    return str(table.name) if module is None else f"processing/{module.name}/{table.name}"


def _ragged(column: Any) -> list[Any]:
    """Each row's values, from one read of the whole column."""
    if not is_a(column, "hdmf", "VectorIndex"):
        return [np.atleast_1d(row) for row in column.data[:]]
    ends = np.asarray(column.data[:], dtype=np.int64)
    return np.split(np.asarray(column.target.data[:]), ends)[:-1]


def _simple_columns(table: Any) -> dict[str, Any]:
    """The columns with one value in each row. One that refers to objects gives their names."""
    columns = {}
    for name in table.colnames:
        column = table[name]
        if name in READ_ELSEWHERE or is_a(column, "hdmf", "VectorIndex") or len(column.data) == 0:
            continue
        if is_a(column.data[0], "hdmf", "Container"):
            columns[name] = [target.name for target in column.data[:]]
        elif is_simple(column.data[0]):
            columns[name] = column[:] if is_a(column, "hdmf", "EnumData") else column.data[:]
    return columns


def _electrode_columns(table: Any, parts: Parts) -> dict[str, Any]:
    """Each unit's area and the like: those of its peak electrode if the table names one, and else of its first."""
    regions = [name for name in table.colnames if is_a(_values(table[name]), "hdmf", "DynamicTableRegion")]
    peaks = [name for name in regions if any(word in name.lower() for word in PEAK_WORDS)]
    source = next(iter(peaks), "electrodes")
    if source not in regions:
        has_groups = "electrode_group" in table.colnames
        return {"location": [group.location for group in table["electrode_group"].data[:]]} if has_groups else {}

    rows_of_units = _ragged(table[source])
    electrodes = _simple_columns(_values(table[source]).table)
    areas = electrodes.get("location")
    if areas is not None and any(len({areas[row] for row in rows}) > 1 for rows in rows_of_units):
        parts.warn(
            "Some units list electrodes in several areas, and each is given the area of its first. "
            "To set the areas yourself, pass metadata=."
        )
    return {
        name: [values[rows[0]] if len(rows) else None for rows in rows_of_units] for name, values in electrodes.items()
    }


def _values(column: Any) -> Any:
    return column.target if is_a(column, "hdmf", "VectorIndex") else column
