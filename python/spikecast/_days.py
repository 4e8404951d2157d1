"""Several sessions of the same neurons."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from . import _native
from ._call import running
from ._errors import SettingsError, require, warn
from ._folder import scratch
from ._inputs.values import label
from ._recording import PathLike, Recording


class JoinedRecording(Recording):
    """What :func:`join` gives.

    ``tracking`` has a row for each neuron: its ``unit`` here, whether it is ``joined``, and its name in each session.
    """

    tracking: pd.DataFrame


def join(
    recordings: Iterable[Recording] | Mapping[Any, Recording],
    tracking: PathLike | pd.DataFrame | Any = None,
    *,
    by_position: bool = False,
    same_names: bool = False,
    threads: int | None = None,
) -> JoinedRecording:
    """One recording of the neurons that were found in every session, as from ``spikecast join``.

    Its events have the column ``session``, so ``analyze(joined, phases="session")`` compares the sessions.

    Parameters
    ----------
    recordings
        The sessions, in time order. The keys of a dict are their names; those in a list are ``day1``, ``day2``, ...
    tracking
        A table with a row for each neuron and a column for each session, whose cells are the units' names, or missing
        where a neuron was not found: a DataFrame, an array or a file. UnitMatch's and CellReg's files work too.
    by_position
        Whether the cells are places in each session, counted from 1 and with 0 for not found, as CellReg's are.
    same_names
        In place of a table, whether units of the same name are the same neuron.

    Examples
    --------
    >>> experiment = sc.synthesize(days=2, n_units=4, n_trials=5)
    >>> joined = sc.join(experiment.days, experiment.tracking.dropna())
    >>> joined.events["session"].unique().tolist()
    ['day1', 'day2']
    """
    if isinstance(recordings, Recording | str):
        raise TypeError("recordings must be a list or a dict of them")
    if isinstance(recordings, Mapping):
        named = [(label(name), recording) for name, recording in recordings.items()]
    else:
        named = [(f"day{number}", recording) for number, recording in enumerate(recordings, 1)]
    for _, recording in named:
        require(recording, (Recording,), "each session", "get it from spikecast.read or spikecast.Recording")
    if (tracking is not None) == same_names:
        raise SettingsError(
            "cannot join the sessions\n  exactly one thing must say which units are the same neuron\n"
            "  give a table as tracking, or same_names=True if the sessions were sorted together"
        )

    sessions = [(name, recording._handle) for name, recording in named]
    with scratch("tracking.csv") as file, running(threads, False) as call:
        if isinstance(tracking, str | os.PathLike):
            tracking = os.path.expanduser(tracking)
        elif tracking is not None:
            _as_table(tracking).to_csv(file, index=False)
            tracking = file
        native, neurons = _native.join(call, sessions, tracking, by_position, same_names)
    joined = JoinedRecording._of(native)
    rows = [[unit, unit is not None, *units] for unit, units in neurons]
    joined.tracking = pd.DataFrame(rows, columns=["unit", "joined", *(f"unit_in_{name}" for name, _ in named)])
    inherited = tuple(warning for _, recording in named for warning in recording.warnings)
    warn(warning for warning in joined.warnings if not warning.endswith(inherited))
    return joined


def _as_table(tracking: Any) -> pd.DataFrame:
    """With headings that cannot be taken for a row of units."""
    if not isinstance(tracking, pd.DataFrame) and hasattr(tracking, "to_dict"):
        tracking = tracking.to_dict(as_series=False)
    table = pd.DataFrame(tracking)
    if table.index.name is not None:
        table = table.rename_axis("neuron").reset_index()
    return table.rename(columns=lambda name: name if isinstance(name, str) else f"column {name}")
