"""Packets: bursts of the population that follow a silence, while there is no stimulus."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _export
from .._errors import bad_input, require, warn
from .._inputs.parts import Parts
from .._inputs.values import seconds
from .._recording import Recording
from .._settings import group_labels
from .base import PACKETS, Stage, of_recording, run


class Packets(Stage):
    """From :func:`detect_packets`. ``table`` lists them, and ``summary["chance"]`` says whether they exceed chance."""

    @property
    def table(self) -> pd.DataFrame:
        """A row for each packet, with the columns of ``packets.csv``."""
        return self.tables["packets"]

    def __len__(self) -> int:
        return len(self.table)

    def to_pynapple(self) -> Any:
        """The packets as a pynapple ``IntervalSet``, with the columns of ``table`` as its metadata.

        Where a packet's end was not seen, or lies after the next onset, ``end_seen`` is false. Its interval then ends
        with the activity window, or just before that onset.

        >>> packets = sc.detect_packets(recording, surrogates=0)
        >>> len(packets.to_pynapple()) == len(packets)
        True
        """
        return _export.to_pynapple(_export.as_intervals(self.table, self.settings["activity"]))

    def to_nwb(self, file: Any = None, name: str = "packets") -> Any:
        """The same intervals as a pynwb ``TimeIntervals``. It is added to ``file``, an ``NWBFile`` that you then write.

        >>> sc.detect_packets(recording, surrogates=0).to_nwb().colnames[:2]
        ('start_time', 'stop_time')
        """
        return _export.to_nwb(_export.as_intervals(self.table, self.settings["activity"]), file, name)


class Groups(Packets):
    """From :func:`group_packets`. Its ``table`` has each packet's ``group`` and component scores too."""


def detect_packets(recording: Recording, *, onsets: ArrayLike | None = None, **settings: Any) -> Packets:
    """Finds packets in spontaneous time, and counts them against surrogates.

    With ``onsets``, in seconds, it takes packets that were found in another way, and does not test them.
    Settings: ``auto``, ``silence`` and ``activity`` (each a pair of ms and spikes), ``packet_rule``, ``silence_scale``,
    ``activity_scale``, ``packet_spacing``, ``recovery``, ``latency``, ``surrogates``, ``surrogate_spikes``, ``alpha``,
    ``seed``.

    >>> packets = sc.detect_packets(recording, activity=(60, 10), surrogates=19)
    >>> bool(packets.table.n_spikes.min() >= 10)
    True
    """
    times = None
    if onsets is not None:
        parts = Parts()
        times = seconds(onsets, "the packet onsets", parts).tolist()
        warn(parts.warnings)
        if not np.isfinite(times).all():
            raise bad_input("the packet onsets", "some are NaN or infinite", "remove those")
    task = {"stage": "packets", "onsets": times}
    return run(Packets, "detect_packets", task, of_recording(recording), PACKETS, settings)


def group_packets(packets: Packets, *, labels: ArrayLike | None = None, **settings: Any) -> Groups:
    """Groups similar packets by k-means on their principal components, or by your ``labels``, one for each packet.

    Settings: ``groups``, ``components``, ``restarts``, ``stability_splits``, ``min_packets``, ``seed``.

    >>> groups = sc.group_packets(sc.detect_packets(recording, surrogates=0), groups=3)
    >>> groups.table.group.nunique()
    3
    """
    require(packets, (Packets,), "packets", "get them from spikecast.detect_packets(recording)")
    task = {"stage": "groups", "labels": None if labels is None else group_labels(labels)}
    keys = ("groups", "components", "restarts", "stability_splits", "min_packets")
    return run(Groups, "group_packets", task, [packets], keys, settings)
