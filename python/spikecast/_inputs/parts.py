"""The one form to which every kind of input is brought. The native module reads these attributes."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
#: Numbers, or an index for each row into a list of labels, with -1 where the label is missing.
Column: TypeAlias = Floats | tuple[NDArray[np.int64], list[str]]
Columns: TypeAlias = list[tuple[str, Column]]
#: The start and the stop of each half-open interval, in seconds.
Intervals: TypeAlias = list[list[float]]


@dataclass
class Unit:
    name: str
    times: Floats
    metadata: dict[str, str] = field(default_factory=dict)
    observed: Intervals | None = None


@dataclass
class Activity:
    #: Flat, in the order that ``is_column_major`` gives.
    values: NDArray[np.float32]
    shape: list[int]
    is_column_major: bool
    bins_ms: Intervals | None = None
    frame_times: list[float] | None = None


@dataclass
class InSeconds:
    """What comes from an object that states its unit of time, so that ``time_unit`` is not meant for it."""

    units: bool = False
    events: bool = False
    observed: bool = False
    tables: list[str] = field(default_factory=list)


@dataclass
class Parts:
    units: list[Unit] = field(default_factory=list)
    spike_table: Columns | None = None
    activity: Activity | None = None
    unit_table: Columns | None = None
    onsets: list[float] | None = None
    offsets: list[float] | None = None
    stimuli: list[str] | None = None
    #: Tables of intervals by name. As in an NWB file, the one called ``trials`` holds the events.
    tables: dict[str, Columns] = field(default_factory=dict)
    observed: Intervals | None = None
    sample_rate: float | None = None
    #: The time of a sorter's first sample on the clock of the spikes, unless they follow time stamps.
    first_sample_s: float | None = None
    has_time_stamps: bool = False
    in_seconds: InSeconds = field(default_factory=InSeconds)
    #: Temporary NWB files that stand for pynwb's objects: one in place of the units, and one with the events.
    nwb: Path | None = None
    nwb_events: Path | None = None
    #: The ids of the first one's units in their order, if it offers no choice, and whether they are imaged cells.
    nwb_names: list[str] | None = None
    nwb_is_imaging: bool = False
    #: Removes those files.
    cleanup: ExitStack = field(default_factory=ExitStack)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)
