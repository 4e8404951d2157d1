"""pynwb's objects, whatever holds their data: memory, HDF5, Zarr or a stream.

Nothing is interpreted here. Their tables and short series are written to a temporary file in NWB's layout, and the
library's one NWB reader reads that. Raw signals are never touched. h5py comes with pynwb.
"""

import math
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import bad_input
from .parts import Parts
from .values import is_a, label, seconds

# Where a file keeps each kind of member.
PLACES = {
    "acquisition": "acquisition",
    "analysis": "analysis",
    "events": "events",
    "intervals": "intervals",
    "processing": "processing",
    "scratch": "scratch",
    "stimulus": "stimulus/presentation",
    "stimulus_template": "stimulus/templates",
}
# The reader offers no longer series unasked, and reads no column with more values in a row, but for those named here.
MOST_EVENTS = 50_000
MOST_IN_A_ROW = 64
LONG_COLUMNS = {"spike_times", "obs_intervals", "electrodes", "waveform_mean"}
# The values that are copied at once.
BLOCK = 1 << 22


def is_nwb(source: Any) -> bool:
    return is_a(source, "pynwb", "NWBFile", "Units", "RoiResponseSeries") or is_a(source, "pynapple", "NWBFile")


def add(source: Any, parts: Parts, options: dict[str, Any], wants_activity: bool) -> None:
    """The units or imaged cells of ``source``, with the events of its file. ``options`` lose frame times in memory."""
    source = source.nwb if is_a(source, "pynapple", "NWBFile") else source
    file = source if is_a(source, "pynwb", "NWBFile") else source.get_ancestor("NWBFile")
    members = [] if file is None else _members(file)
    offered = members if source is file else [source]
    units = [table for table in offered if is_a(table, "pynwb", "Units")]
    imaged = [series for series in offered if is_a(series, "pynwb", "RoiResponseSeries")]
    if imaged and (wants_activity or not any("spike_times" in table.colnames for table in units)):
        units = []
    else:
        imaged = []
    frame_times = None
    if np.ndim(options.get("frame_times", 0)) > 0:
        frame_times = seconds(options.pop("frame_times"), "the frames' times", parts)

    named = f"{options.get('event_table')} {options.get('state')}".lower()
    with Copy(file, parts) as copy:
        for table in units:
            copy.table(table)
        for series in imaged:
            copy.imaged(series, frame_times)
        for member in members:
            if _holds_moments(member) or member is file.electrodes:
                copy.table(member)
            elif is_a(member, "pynwb", "TimeSeries") and not is_a(member, "pynwb", "RoiResponseSeries"):
                copy.series(member, is_named=member.name.lower() in named)
    parts.nwb = copy.path
    parts.nwb_is_imaging = bool(imaged)
    parts.nwb_names = _names(units, imaged, options)


def add_events(table: Any, parts: Parts) -> None:
    """A table that takes the place of the trials."""
    with Copy(table.get_ancestor("NWBFile"), parts) as copy:
        copy.table(table, "intervals/trials")
    parts.nwb_events = copy.path


def _members(file: Any) -> list[Any]:
    """Everything in it. ``file.objects`` misses what was added lately, and fails where a linked file repeats an id."""
    members, seen = [file], {id(file)}
    for member in members:
        new = [child for child in member.children if id(child) not in seen]
        seen.update(map(id, new))
        members += new
    return members


def _holds_moments(member: Any) -> bool:
    is_table = is_a(member, "hdmf", "DynamicTable") and not is_a(member, "pynwb", "Units")
    return is_table and not {"start_time", "timestamp"}.isdisjoint(member.colnames)


def _names(units: list[Any], imaged: list[Any], options: dict[str, Any]) -> list[str] | None:
    """The ids of the units in their order, for ``metadata``. ``None`` if the reader has yet to choose a table."""
    offered, wanted = (imaged, options.get("array")) if imaged else (units, options.get("spikes"))
    chosen = [member for member in offered if wanted in (None, member.name, _place(member))]
    if len(chosen) != 1:
        return None
    if imaged:
        ids = chosen[0].rois.table.id[:]
        return [label(ids[row]) for row in chosen[0].rois.data[:]]
    names = [label(name) for name in chosen[0].id[:]]
    return names if len(set(names)) == len(names) else [str(row) for row in range(len(names))]


def _place(member: Any) -> str:
    """Its path in an NWB file."""
    parent, name = member.parent, str(member.name)
    if parent is None:
        return name
    if not is_a(parent, "pynwb", "NWBFile"):
        return f"{_place(parent)}/{name}"
    for field, folder in PLACES.items():
        held = getattr(parent, field, None)
        if isinstance(held, dict) and held.get(name) is member:
            return f"{folder}/{name}"
    if member is parent.units:
        return "units"
    if is_a(member, "pynwb", "TimeIntervals"):
        return f"intervals/{name}"
    return f"general/extracellular_ephys/{name}" if member is parent.electrodes else f"general/{name}"


def _shape(data: Any) -> tuple[int, ...] | None:
    """``None`` for data that can be walked only once, and for rows of different lengths."""
    if data is None or is_a(data, "hdmf", "AbstractDataChunkIterator"):
        return None
    try:
        return tuple(getattr(data, "shape", None) or np.shape(data[:]))
    except ValueError:
        return None


def _unwrapped(data: Any) -> Any:
    return data.data if is_a(data, "hdmf", "DataIO") else data


class Copy:
    """The temporary file, which lasts as long as ``parts`` does."""

    def __init__(self, file: Any, parts: Parts) -> None:
        folder = parts.cleanup.enter_context(tempfile.TemporaryDirectory(prefix="spikecast-"))
        self.path = Path(folder) / "objects.nwb"
        self.h5py = import_module("h5py")
        self.root = self.h5py.File(self.path, "w")
        self.root.attrs["nwb_version"] = "2"
        self.tables: dict[int, Any] = {}
        if file is not None:
            self.root["timestamps_reference_time"] = file.timestamps_reference_time.isoformat()

    def __enter__(self) -> "Copy":  # noqa: PYI034 - Self needs 3.11
        return self

    def __exit__(self, *_: object) -> None:
        self.root.close()

    def table(self, table: Any, place: str | None = None) -> Any:
        """Writes a table once, and with it those that it points to."""
        if id(table) not in self.tables:
            place = place or _place(table)
            group = self.root.create_group(f"{place} {len(self.tables)}" if f"{place}/id" in self.root else place)
            self.tables[id(table)] = group
            for column in (table.id, *table.columns):
                self.column(group, column, len(table))
        return self.tables[id(table)]

    def column(self, group: Any, column: Any, n_rows: int) -> None:
        name, data = column.name, _unwrapped(column.data)
        if name in group or name in ("timeseries", "timeseries_index"):
            return
        if not is_a(data, "hdmf", "AbstractDataChunkIterator") and len(data) and is_a(data[0], "hdmf", "Container"):
            group[name] = np.array([self.mention(target) for target in data[:]], dtype=self.h5py.ref_dtype)
            return
        shape = _shape(data)
        if shape is None:
            if name in LONG_COLUMNS:
                raise bad_input("the NWB object", f"its column {name} is no array yet", "write the file, and read that")
            # The reader names it among the columns that it leaves out.
            shape = (n_rows, MOST_IN_A_ROW + 1)
        is_read = name in LONG_COLUMNS or math.prod(shape) <= MOST_IN_A_ROW * n_rows
        dataset = self.array(group, name, data if is_read else None, shape)
        dataset.attrs["neurodata_type"] = "VectorIndex" if is_a(column, "hdmf", "VectorIndex") else "VectorData"
        if is_a(column, "hdmf", "DynamicTableRegion") and column.table is not None:
            dataset.attrs["table"] = self.table(column.table).ref
        if is_a(column, "hdmf", "EnumData"):
            self.column(group, column.elements, len(column.elements))
            dataset.attrs["elements"] = group[column.elements.name].ref

    def mention(self, target: Any) -> Any:
        """A reference to something of which only the name and the location count, as of a group of electrodes."""
        group = self.root.require_group(f"general/mentioned/{id(target)}/{target.name}")
        if isinstance(getattr(target, "location", None), str):
            group.attrs["location"] = target.location
        return group.ref

    def series(self, series: Any, is_named: bool) -> None:
        data = _unwrapped(series.data)
        shape = _shape(data)
        if shape and (is_named or shape[0] <= MOST_EVENTS):
            group = self.clock(series, series.timestamps)
            self.array(group, "data", data if math.prod(shape[1:]) <= MOST_IN_A_ROW else None, shape)
            if getattr(series, "features", None) is not None:
                self.array(group, "features", series.features, (len(series.features),))

    def imaged(self, series: Any, frame_times: Any) -> None:
        data = _unwrapped(series.data)
        shape = _shape(data)
        if shape is None:
            raise bad_input("the NWB object", f"{series.name} is no array yet", "write the file, and read that")
        group = self.clock(series, series.timestamps if frame_times is None else frame_times)
        self.array(group, "data", data, shape).attrs.update(conversion=series.conversion, offset=series.offset)
        self.column(group, series.rois, len(series.rois))

    def clock(self, series: Any, stamps: Any) -> Any:
        """The group of a series, with its times."""
        group = self.root.require_group(_place(series))
        group.attrs["neurodata_type"] = series.neurodata_type
        stamps = _unwrapped(stamps)
        if shape := _shape(stamps):
            self.array(group, "timestamps", stamps, shape)
        elif series.rate is not None:
            group["starting_time"] = float(series.starting_time or 0)
            group["starting_time"].attrs["rate"] = float(series.rate)
        return group

    def array(self, group: Any, name: str, data: Any, shape: tuple[int, ...]) -> Any:
        """Without ``data``, it has a shape and takes no room."""
        if data is None or 0 in shape:
            return group.create_dataset(name, shape, "f8")
        first = np.asarray(data[:] if isinstance(data, list | tuple) else data[:1])
        if first.dtype.kind not in "fiub":
            texts = [label(value) for value in np.asarray(data[:], dtype=object).ravel()]
            values = np.array(texts, dtype=object).reshape(shape)
            return group.create_dataset(name, data=values, dtype=self.h5py.string_dtype())
        if len(first) == shape[0]:
            return group.create_dataset(name, data=first)
        dataset = group.create_dataset(name, shape, first.dtype)
        step = max(1, BLOCK // math.prod(shape[1:]))
        for start in range(0, shape[0], step):
            dataset[start : start + step] = data[start : start + step]
        return dataset
