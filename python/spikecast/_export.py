"""Packets as the intervals of other packages, which are imported only here."""

from typing import Any

import numpy as np
import pandas as pd

# pynapple merges intervals that touch, and then drops their metadata.
GAP_S = 2e-6
DESCRIPTIONS = {
    "start_time": "The packet's onset, in seconds",
    "stop_time": "Its end, in seconds",
    "end_seen": "Whether stop_time is the measured end; if not, it is that of the activity window or the next onset",
    "n_spikes": "The spikes of all units in the activity window",
    "group": "The group of similar packets that it belongs to",
    "duration_ms": "Its measured duration, or NaN if its end was not seen",
}


def as_intervals(packets: pd.DataFrame, activity: str) -> pd.DataFrame:
    """Each packet from its onset to its end. Where that was not seen, the window of the setting ``activity`` stands in."""
    starts = packets["onset_s"].to_numpy(float)
    durations_ms = packets["duration_ms"].to_numpy(float)
    is_measured = durations_ms > 0
    ends = starts + np.where(is_measured, durations_ms, float(activity.partition(":")[0])) / 1000
    latest = np.append(starts[1:] - GAP_S, np.inf)[: len(starts)]
    times = {"start_time": starts, "stop_time": np.minimum(ends, latest), "end_seen": is_measured & (ends <= latest)}
    others = packets.drop(columns="onset_s").dropna(axis="columns", how="all").reset_index(drop=True)
    return pd.DataFrame(times).join(others)


def to_pynapple(intervals: pd.DataFrame) -> Any:
    import pynapple

    metadata = intervals.drop(columns=["start_time", "stop_time"])
    return pynapple.IntervalSet(
        intervals["start_time"].to_numpy(), intervals["stop_time"].to_numpy(), metadata=metadata
    )


def to_nwb(intervals: pd.DataFrame, file: Any, name: str) -> Any:
    from pynwb.core import VectorData
    from pynwb.epoch import TimeIntervals

    score = "Its score on a principal component"
    columns = [
        VectorData(name=key, description=DESCRIPTIONS.get(key, score), data=intervals[key].to_numpy())
        for key in intervals.columns
    ]
    description = "Packets of spontaneous population activity, from spikecast"
    table = TimeIntervals(name=name, description=description, columns=columns, id=np.arange(len(intervals)))
    if file is not None:
        file.add_time_intervals(table)
    return table
