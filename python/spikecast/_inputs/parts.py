"""The one form to which every kind of input is brought. The native module reads these attributes."""

from dataclasses import dataclass, field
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
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)
