"""Recordings, from files or from memory."""

import json
import os
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from itertools import count
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _inputs, _native
from ._call import Progress, running
from ._errors import SettingsError, bad_input, warn
from ._inputs.parts import Parts
from ._names import ByName
from ._settings import check_names, defaults, spell

PathLike: TypeAlias = str | os.PathLike[str]
SomeRecording = TypeVar("SomeRecording", bound="Recording")


class Recording:
    """Units and stimulus events on one clock, with the time during which the units were observed.

    It holds its own copy of the spike times, and never changes. They pass the same checks as those of a file.

    Parameters
    ----------
    spikes
        A dict or a list with an array of seconds for each unit; a pandas or polars table with a row for each spike;
        a pynapple ``TsGroup``, or what ``pynapple.load_file`` gives; a SpikeInterface ``Sorting`` or
        ``SortingAnalyzer``; a list of Neo spike trains, a ``Segment`` or a ``Block``; a pynwb ``NWBFile`` or ``Units``.

        Or binned activity: an array of trials, units and bins, with ``bins`` (edges, or rows of start and stop, in ms)
        and ``stimuli`` or ``events``. Or frames, which are cut around the events: a pynapple ``TsdFrame``, a pynwb
        ``RoiResponseSeries``, or an array of units and frames with ``frame_rate`` or ``frame_times``. Give ``axes``
        where their lengths leave the order open.
    onsets, offsets
        When each stimulus began and ended, in seconds.
    stimuli
        Which stimulus each was. Without them, all count as one.
    observed
        The start and stop of each interval in which spikes were recorded. Unobserved time is not silence. The default
        is what ``spikes`` says, or else the time from the first spike to the last.
    events
        A table in place of ``onsets``, ``offsets`` and ``stimuli``: a DataFrame, an ``IntervalSet``, a Neo ``Epoch`` or
        ``Event``, or an NWB ``TimeIntervals``. ``stimulus_column`` and the like choose among its columns.
    metadata
        A table with a row for each unit, named in its column ``unit`` or in its index.
    states
        A dict with the intervals of each state, such as ``{"sleep": [(0, 600)]}``.
    segment
        Which segment of a sorting or a block to take. A sorting's segments are joined if they do not overlap in time.
    units_table
        Which table of units to take, from an NWB file that has several.
    name
        What reports call the recording.
    **options
        The command's reading flags, such as ``stimulus_column="frequency"`` or ``unit_filter="area=CA1"``.

    Examples
    --------
    >>> spikes = {"a": [0.12, 2.14], "b": [0.13], "silent": []}
    >>> recording = sc.Recording(spikes, onsets=[0.1, 2.1], stimuli=["low", "high"], observed=(0, 3))
    >>> recording
    <Recording: 3 units, 3 spikes, 2 events, 3.0 s observed>
    >>> recording.units.n_spikes.tolist()
    [2, 1, 0]
    """

    _handle: _native.Recording

    def __init__(
        self,
        spikes: Any,
        onsets: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
        stimuli: Any = None,
        observed: Any = None,
        *,
        events: Any = None,
        metadata: Any = None,
        states: Any = None,
        segment: int | None = None,
        units_table: str | None = None,
        name: str = "a recording from Python",
        threads: int | None = None,
        progress: Progress = True,
        **options: Any,
    ) -> None:
        check_names(options, [*defaults("reading"), *signature(Recording).parameters], "Recording")
        if events is not None and not (onsets is None and offsets is None and stimuli is None):
            raise SettingsError(
                "cannot use events\n  onsets, offsets or stimuli are given too\n  give one or the other"
            )
        parts = Parts()
        with parts.cleanup:
            _inputs.add_source(spikes, parts, segment, units_table, options)
            reading = spell(options, defaults("reading"), "Recording")
            time_unit = reading.get("time_unit")
            if isinstance(events, str | os.PathLike):
                reading["events"] = os.fspath(events)
            elif events is not None:
                _inputs.add_events(events, parts)
                reading.setdefault("event_table", "trials")
            _inputs.add_onsets(onsets, offsets, stimuli, parts, time_unit)
            if observed is not None:
                _inputs.set_observed(observed, parts)
            if states is not None:
                _inputs.add_states(states, parts, time_unit)
            if metadata is not None:
                _inputs.add_metadata(metadata, parts)
            with running(threads, progress) as call:
                self._handle = _native.from_arrays(call, name, parts, json.dumps(reading))
        warn(self.warnings)

    @classmethod
    def _of(cls: type[SomeRecording], native: _native.Recording) -> SomeRecording:  # noqa: PYI019 - Self needs 3.11
        recording = cls.__new__(cls)
        recording._handle = native
        return recording

    @property
    def name(self) -> str:
        """What reports call it."""
        return self._handle.name()

    @property
    def units(self) -> pd.DataFrame:
        """A row for each unit: its name ``unit``, ``n_spikes``, and its metadata as text."""
        units = self._handle.units()
        table = pd.DataFrame({"unit": [name for name, _, _ in units], "n_spikes": [n for _, n, _ in units]})
        metadata = pd.DataFrame([columns for _, _, columns in units])
        return table.join(metadata.rename(columns={name: f"{name}_metadata" for name in table}))

    @property
    def spikes(self) -> dict[str, NDArray[np.float64]]:
        """A copy of each unit's spike times, in seconds, by its name or the number that spells it."""
        return ByName({name: self._handle.spikes(place) for place, (name, _, _) in enumerate(self._handle.units())})

    @property
    def events(self) -> pd.DataFrame:
        """The ``onset``, ``offset`` and ``stimulus`` of each event that is analysed, and its other columns."""
        table = self.presented
        return table[table["analysed"]].drop(columns="analysed").reset_index(drop=True)

    @property
    def presented(self) -> pd.DataFrame:
        """The same for all events. ``analysed`` is false where a filter left one out, or its stimulus has no name."""
        table = pd.DataFrame(self._handle.presented(), columns=["onset", "offset", "stimulus", "analysed"])
        table = table.astype({"onset": float, "offset": float, "analysed": bool})
        columns = self._handle.columns()
        taken = {*table.columns, *columns}
        renamed = {name: next(f"{name}_{n}" for n in count(2) if f"{name}_{n}" not in taken) for name in table}
        return table.join(pd.DataFrame(columns).rename(columns=renamed))

    @property
    def signal(self) -> str | None:
        """``counts`` or ``continuous`` for binned activity, and ``None`` for spike times."""
        return self._handle.signal()

    @property
    def bins(self) -> pd.DataFrame:
        """The ``start_ms`` and ``stop_ms`` of each bin of binned activity, from the stimulus."""
        return pd.DataFrame(self._handle.bins(), columns=["start_ms", "stop_ms"])

    @property
    def activity(self) -> NDArray[np.float32] | None:
        """A copy of binned activity, by trial, unit and bin, for the rows of ``events``. NaN is not observed."""
        return self._handle.activity()

    def counts(self, window: tuple[float, float], bin: float, *, threads: int | None = None) -> NDArray[np.float32]:
        """The spikes by trial, unit and bin, for the rows of ``events``. NaN is not observed.

        ``window`` and ``bin`` are in ms, from each onset.

        >>> recording = sc.Recording({"a": [1.01, 1.02, 2.07]}, onsets=[1, 2], observed=(0, 3))
        >>> recording.counts((0, 100), 50).tolist()
        [[[2.0, 0.0]], [[0.0, 1.0]]]
        """
        start, stop = window
        with running(threads, False) as call:
            return self._handle.counts(call, [start / 1000, stop / 1000], bin / 1000)

    def select(self, *, trials: Any = None, units: Any = None, time: Any = None) -> "Recording":
        """A part of the recording, which shares its spikes. Trials that are left out were still presented.

        ``trials`` and ``units`` are a condition such as ``"repeat=1..5"``, a list of them, or a boolean for each row
        of ``events`` or ``units``. ``time`` is a start and a stop in seconds, or rows of them.

        >>> events = {"onset": [1, 2, 3], "stimulus": ["a", "b", "a"], "correct": [True, False, True]}
        >>> recording = sc.Recording({"a": [0.5, 3.5]}, events=events)
        >>> recording.select(trials="correct=True", time=(0, 2.5)).events.onset.tolist()
        [1.0]
        """
        spans = Parts()
        if time is not None:
            _inputs.set_observed(time, spans)
        with running(None, False) as call:
            native = self._handle.select(call, _selection(trials, "trials"), _selection(units, "units"), spans.observed)
        part = Recording._of(native)
        warn(part.warnings[len(self.warnings) :])
        return part

    @property
    def observed(self) -> pd.DataFrame:
        """The ``start`` and ``stop`` of each interval in which all units were observed. The stop is not part of it."""
        return pd.DataFrame(self._handle.observed(), columns=["start", "stop"])

    @property
    def warnings(self) -> list[str]:
        """What was dropped while reading, or looked wrong."""
        return self._handle.warnings()

    @property
    def assumptions(self) -> list[str]:
        """What was taken for granted while reading."""
        return self._handle.assumptions()

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Counts, time ranges and all that is suspect, as from ``spikecast inspect --json``."""
        with running(None, False) as call:
            return dict(json.loads(self._handle.summary(call)))

    def split(self, column: str) -> "dict[str | None, Recording]":
        """A recording for each value in a column of the metadata. Units that have none are under ``None``.

        >>> areas = {"unit": ["a", "b"], "area": ["CA1", "CA3"]}
        >>> list(sc.Recording({"a": [0.1, 0.4], "b": [0.2]}, metadata=areas).split("area"))
        ['CA1', 'CA3']
        """
        with running(None, False) as call:
            return {value: Recording._of(part) for value, part in self._handle.split(call, column)}

    def save(self, folder: PathLike) -> None:
        """Writes the tidy tables of ``spikecast convert``, which :func:`read` and the command open."""
        with running(1, False) as call:
            self._handle.convert(call, os.path.expanduser(folder))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_handle": self._handle.pack()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _handle=_native.unpack(state["_handle"]))

    def __repr__(self) -> str:
        units = self._handle.units()
        n_spikes = sum(n for _, n, _ in units)
        content = f"{n_spikes:,} spikes" if self.signal is None else f"{len(self.bins):,} bins ({self.signal})"
        observed_s = sum(stop - start for start, stop in self._handle.observed())
        n_events = sum(is_analysed for *_, is_analysed in self._handle.presented())
        counts = f"{len(units):,} units, {content}, {n_events:,} events"
        return f"<{type(self).__name__}: {counts}, {observed_s:,.1f} s observed>"


class SyntheticRecording(Recording):
    """What :func:`synthesize` gives.

    ``truth`` has the keys of ``truth.json``, and ``planted_packets`` the ``onset_s`` and ``group`` of each true packet.
    With several days, ``days`` has each as it was sorted, and ``tracking`` is the table that :func:`join` needs.
    """

    planted_packets: pd.DataFrame
    truth: dict[str, Any]
    days: list[Recording]
    tracking: pd.DataFrame


def read(path: PathLike, *, threads: int | None = None, progress: Progress = True, **options: Any) -> Recording:
    """Reads a file or a folder in any format that the command reads. The options are its reading flags.

    >>> sc.synthesize(n_units=5, n_trials=10).save("tables")
    >>> recording = sc.read("tables", time_range=(0, 60))
    >>> recording.summary["n_units"], recording.summary["observed_s"]
    (5, 60.0)
    """
    reading = _for_files(path, options, "read")
    with running(threads, progress) as call:
        recording = Recording._of(_native.read(call, os.path.expanduser(path), reading))
    warn(recording.warnings)
    return recording


@dataclass(frozen=True, repr=False)
class Inspection:
    """What ``spikecast inspect`` prints: its ``text``, and the ``summary`` of ``--json``."""

    text: str
    summary: dict[str, Any]

    def __repr__(self) -> str:
        return self.text


def inspect(path: PathLike, *, threads: int | None = None, progress: Progress = True, **options: Any) -> Inspection:
    """Shows what a file or a folder holds and what is in doubt, even where :func:`read` would refuse it.

    >>> sc.synthesize(n_units=5, n_trials=10).save("tables")
    >>> sc.inspect("tables").summary["n_events"]
    60
    """
    reading = _for_files(path, options, "inspect")
    with running(threads, progress) as call:
        text, summary = _native.inspect(call, os.path.expanduser(path), reading)
    return Inspection(text, json.loads(summary))


def _selection(wanted: Any, keyword: str) -> list[str] | list[bool] | None:
    if wanted is None:
        return None
    items = [wanted] if isinstance(wanted, str) else np.ravel(wanted).tolist()
    if items and all(isinstance(item, str) for item in items):
        return [str(item) for item in items]
    if all(isinstance(item, bool) for item in items):
        return [bool(item) for item in items]
    raise SettingsError(f"cannot use {keyword}\n  give conditions such as 'level=70', or a boolean for each row")


def _for_files(path: object, options: dict[str, Any], function: str) -> str:
    if not isinstance(path, str | os.PathLike):
        raise bad_input("the recording", f"a {type(path).__name__} is no path", "pass it to spikecast.Recording")
    return json.dumps(spell(options, defaults("reading"), function))
