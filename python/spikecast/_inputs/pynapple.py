"""pynapple's TsGroup and IntervalSet."""

from typing import Any

import pandas as pd

from .parts import Parts, Unit
from .values import describe, half_open, label, rows, seconds


def add_group(group: Any, parts: Parts) -> None:
    # Unit by unit, since to_tsd() would drop the silent ones.
    for key in group.keys():  # noqa: SIM118 - a TsGroup is no plain dict
        parts.units.append(Unit(label(key), seconds(group[key].t, f"the spike times of unit {key}", parts)))
    describe(parts.units, {name: group.get_info(name) for name in group.metadata_columns}, parts)
    parts.observed = half_open(rows(group.time_support.start, group.time_support.end), parts.units)
    parts.in_seconds.units = parts.in_seconds.observed = True


def table_of(intervals: Any) -> pd.DataFrame:
    """An IntervalSet with its metadata."""
    frame: pd.DataFrame = intervals.as_dataframe()
    return frame.rename(columns={"start": "start_time", "end": "stop_time"})
