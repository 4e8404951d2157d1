"""Many recordings from several animals."""

import csv
import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from . import _native
from ._call import Progress, running
from ._errors import InputError, SettingsError, require, warn
from ._folder import Folder, scratch
from ._inputs.values import label
from ._recording import PathLike
from ._results import Result
from ._settings import as_seed, check_names, defaults, for_analysis, plain, spell

SAFE_ID = re.compile(r"\w([\w.-]{0,98}\w)?", re.ASCII)


class Study(Folder):
    """Effects tested over animals, from :func:`pool`, :func:`batch`, :func:`merge` or :func:`load`.

    Its tables are attributes: ``recordings``, ``animals``, and the ``units`` of all recordings.
    """

    _SUMMARY = "study.json"
    _NAMES = ("id", "animal", "group", "unit", "why_empty", "error")

    def __init__(self, command: str, files: dict[str, bytes], results: dict[str, Result] | Path) -> None:
        super().__init__(command, files)
        self._results = results

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._command, self._files, self.results)

    @property
    def results(self) -> dict[str, Result]:
        """The result of each recording that has one, by its id. Those in a folder are read on first use."""
        if isinstance(self._results, Path):
            folder = self._results / "recordings"
            finished = self.recordings.loc[self.recordings["status"] == "ok", "id"]
            self._results = {name: Result(*_native.read_folder(folder / name)) for name in finished}
        return self._results

    @property
    def effects(self) -> pd.DataFrame:
        """The test of each measure over animals."""
        return pd.json_normalize(self.summary["effects"]).drop(columns="animals", errors="ignore")

    @property
    def contrasts(self) -> pd.DataFrame:
        """The test of each measure between each pair of groups."""
        return pd.json_normalize(self.summary["contrasts"]).drop(columns="animals", errors="ignore")

    def save(self, folder: PathLike) -> None:
        """Writes the folder that ``spikecast batch`` writes. It must be new or empty, or hold an earlier study."""
        path = Path(folder).expanduser()
        if path.exists() and not (path / self._SUMMARY).exists() and (path.is_file() or any(path.iterdir())):
            raise InputError(f"will not replace {path}\n  it holds something other than a study\n  choose a new folder")
        rows = self.recordings[["id", "animal", "group"]].itertuples(index=False)
        members = [Member(label(name), label(animal), label(group)) for name, animal, group in rows]
        _write(members, self.results, path)


@dataclass
class Member:
    id: str
    animal: str
    group: str


def _write(members: list[Member], results: Mapping[str, Result], folder: Path) -> None:
    """Saves the results where a batch would have put them, and merges them."""
    _check_ids([member.id for member in members])
    for name, result in results.items():
        _native.save_folder(folder / "recordings" / name, "analyze", result._files)
    with scratch("manifest.csv") as manifest, running(1, False) as call:
        with manifest.open("w", newline="", encoding="utf-8") as file:
            rows = [[member.id, member.animal, member.group, member.id] for member in members]
            csv.writer(file).writerows([["id", "animal", "group", "recording"], *rows])
        _native.merge(call, manifest, folder)


def _check_ids(ids: list[str]) -> None:
    for name in ids:
        if not SAFE_ID.fullmatch(name):
            raise SettingsError(
                f"cannot use the id {name!r}\n  it names a folder\n  use letters, digits, _, - and dots"
            )
    if len({name.lower() for name in ids}) < len(ids):
        raise SettingsError("cannot pool the recordings\n  two of them share an id\n  give each an id of its own")


def pool(
    results: Iterable[Result] | Mapping[str, Result],
    animals: Iterable[Any],
    groups: Iterable[Any] | None = None,
) -> Study:
    """Tests each effect over animals, as ``spikecast merge`` does. Units of one animal are not independent.

    Parameters
    ----------
    results
        Analyses with the same settings. The keys of a dict are their ids; those in a list are numbered from 1.
    animals
        The animal of each result, in their order, or as a dict by their ids.
    groups
        The same for their groups, such as treatments, which are then compared.

    Examples
    --------
    >>> recordings = [sc.synthesize(n_units=12, n_trials=20, seed=seed) for seed in range(2)]
    >>> results = [sc.analyze(recording, shuffles=99, sensitivity=False) for recording in recordings]
    >>> sc.pool(results, animals=["rat1", "rat2"]).summary["n_animals"]
    2
    """
    if isinstance(results, Result):
        raise TypeError("results must be a list or a dict of them, not one Result")
    numbered = results.items() if isinstance(results, Mapping) else enumerate(results, 1)
    pairs = [(label(name), result) for name, result in numbered]
    ids = [name for name, _ in pairs]
    for _, result in pairs:
        require(result, (Result,), "each result", "get it from spikecast.analyze or spikecast.load")
    if not pairs:
        raise SettingsError("cannot pool the recordings\n  there are none")
    if len({result._files["summary.json"] for _, result in pairs}) < len(pairs):
        warn(["Some of the results are the same, and so count as more evidence than they are."])
    of_groups = [""] * len(ids) if groups is None else _one_each(groups, ids, "groups")
    members = list(map(Member, ids, _one_each(animals, ids, "animals"), of_groups))
    # Copies, since a later comparison changes a result.
    held = {name: Result(result._command, result._files) for name, result in pairs}
    with scratch("study") as folder:
        _write(members, held, folder)
        return _announced(Study(*_native.read_folder(folder), held))


def _one_each(values: Iterable[Any], ids: list[str], what: str) -> list[str]:
    if isinstance(values, Mapping | pd.Series) and set(ids) <= set(map(label, values.keys())):
        by_id = {label(name): value for name, value in values.items()}
        return [label(by_id[name]) for name in ids]
    texts = [] if isinstance(values, str | Mapping) else list(map(label, values))
    if len(texts) != len(ids):
        raise SettingsError(f"cannot use {what}\n  give a list with one for each of the {len(ids)} results")
    return texts


def _announced(study: Study) -> Study:
    warn(study.warnings)
    warn(f"{failure['id']} is left out: {failure['error']}" for failure in study.summary["failures"])
    return study


def batch(
    manifest: PathLike,
    folder: PathLike,
    *,
    compare: bool = False,
    only: str | Iterable[str] = (),
    memory: float = 4.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = True,
    **settings: Any,
) -> Study | None:
    """Analyses every recording of a manifest into ``folder``, as ``spikecast batch`` does, and returns the study.

    A rerun skips what is unchanged. A recording that fails gives a warning, and stops no other.

    Parameters
    ----------
    compare
        Whether to compare learning rules in each recording too.
    only
        The ids to analyse. Nothing is then returned, and the study is left to :func:`merge`.
    memory
        Recordings run side by side only while they are expected to fit in this many GB.
    **settings
        Those of :func:`read`, :func:`analyze` and :func:`compare`.

    Examples
    --------
    >>> recording.save("data/rat1/day1")
    >>> sc.draft_manifest("data", "manifest.csv")
    1
    >>> sc.batch("manifest.csv", "study", shuffles=99, sensitivity=False).recordings.status.tolist()
    ['ok']
    >>> sc.merge("manifest.csv", "study").summary["n_recordings"]
    1
    """
    known = {section: defaults(section) for section in ("reading", "analysis", "compare")}
    check_names(settings, [key for keys in known.values() for key in keys], "batch")
    given = {section: {key: settings[key] for key in settings if key in keys} for section, keys in known.items()}
    options = {
        "seed": as_seed(seed),
        "memory": plain("memory", memory),
        "only": [only] if isinstance(only, str) else list(map(label, only)),
        "reading": spell(given["reading"], known["reading"], "batch"),
        "analysis": for_analysis(given["analysis"], "batch"),
        "compare": spell(given["compare"], known["compare"], "batch") if compare or given["compare"] else None,
    }
    path = Path(folder).expanduser().absolute()
    with running(threads, progress) as call:
        run = json.loads(_native.batch(call, os.path.expanduser(manifest), path, json.dumps(options)))
    warn(run["warnings"])
    if options["only"]:
        warn(f"{failure['id']} failed: {failure['error']}" for failure in run["failures"])
        return None
    return _announced(Study(*_native.read_folder(path), path))


def merge(manifest: PathLike, folder: PathLike, *, progress: Progress = True) -> Study:
    """Pools the recordings that are finished in a study's folder, and writes its report. See :func:`batch`."""
    path = Path(folder).expanduser().absolute()
    with running(1, progress) as call:
        _native.merge(call, os.path.expanduser(manifest), path)
    return _announced(Study(*_native.read_folder(path), path))


def draft_manifest(folder: PathLike, manifest: PathLike) -> int:
    """Writes a manifest of the recordings under ``folder``, and returns their number. See :func:`batch`.

    The animals are guessed from the paths. A study's statistics rest on them, so check each one.
    """
    with running(1, False) as call:
        return _native.draft_manifest(call, os.path.expanduser(folder), os.path.expanduser(manifest))
