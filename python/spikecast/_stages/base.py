"""What every stage shares: how it is run, and what its result offers."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pprint import pformat
from typing import Any, TypeVar

import pandas as pd

from .. import _native
from .._call import Progress, running
from .._errors import require
from .._folder import HasTables
from .._recording import Recording
from .._settings import as_seed, check_names, defaults, for_analysis

SomeStage = TypeVar("SomeStage", bound="Stage")

# The keys of `defaults()` that each stage reads. Any other keyword would silently do nothing, and so is refused.
TESTS = ("alpha", "shuffles")
RESPONSES = (
    "auto",
    "early",
    "late",
    "bin",
    "latency",
    "align",
    "align_gap",
    "phases",
    "baseline",
    "responsiveness",
    "threshold_sd",
    "min_spikes",
)
PACKETS = (
    "auto",
    "latency",
    "recovery",
    "silence",
    "activity",
    "packet_rule",
    "silence_scale",
    "activity_scale",
    "packet_spacing",
    "surrogates",
    "surrogate_spikes",
    "alpha",
)
PACKET_MODEL = ("packet_early", "late", "bin", "min_spikes")


@dataclass(frozen=True)
class Recipe:
    """All that a stage's result depends on."""

    task: dict[str, Any]
    recording: Recording
    earlier: Sequence["Stage"]
    settings: dict[str, Any]
    seed: int


class Stage(HasTables):
    """What one stage of the analysis found. ``summary`` has its statistics, and each of its tables is an attribute.

    A later stage takes over the settings of those that it builds on. A pickle holds the recording and the settings,
    and the stage is run again when that is loaded.
    """

    def __init__(self, recipe: Recipe, threads: int | None = None, progress: Progress = False) -> None:
        self._recipe = recipe
        task, options = json.dumps(recipe.task), json.dumps(recipe.settings)
        earlier = [stage._handle for stage in recipe.earlier]
        with running(threads, progress) as call:
            self._handle: _native.Stage = _native.run_stage(
                call, task, recipe.recording._handle, earlier, options, recipe.seed
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._recipe,)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The statistics, under the keys that they have in ``summary.json``."""
        return dict(json.loads(self._handle.summary))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table by its name."""
        return {name: pd.DataFrame(columns) for name, columns in self._handle.tables().items()}

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting as this stage had it."""
        return defaults() | self._recipe.settings

    def __repr__(self) -> str:
        tables = f", with the tables {', '.join(self.tables)}" if self.tables else ""
        return f"<{type(self).__name__}{tables}>\n{pformat(self.summary, depth=2, width=110, sort_dicts=False)}"


def run(
    kind: type[SomeStage],
    function: str,
    task: str | dict[str, Any],
    inputs: Sequence[Recording | Stage],
    keys: Sequence[str],
    keywords: Mapping[str, Any],
) -> SomeStage:
    """Runs ``task`` on a recording or on earlier stages. ``keywords`` may hold ``keys``, and those of any call."""
    check_names(keywords, [*keys, "seed", "threads", "progress"], function)
    given = dict(keywords)
    seed, threads, progress = given.pop("seed", 0), given.pop("threads", None), given.pop("progress", True)
    settings = for_analysis(given, function)

    first = inputs[0]
    recording = first._recipe.recording if isinstance(first, Stage) else first
    earlier = [stage for stage in inputs if isinstance(stage, Stage)]
    for stage in earlier:
        settings = stage._recipe.settings | settings
    if settings.get("auto") and task != "auto":
        fitted = Stage(Recipe({"stage": "auto"}, recording, [], settings, 0), threads, progress)
        settings = fitted.summary["settings"]
    named = {"stage": task} if isinstance(task, str) else task
    return kind(Recipe(named, recording, earlier, settings, as_seed(seed)), threads, progress)


def of_recording(recording: Recording) -> list[Recording]:
    require(recording, (Recording,), "recording", "make one with spikecast.Recording(spikes) or spikecast.read(path)")
    return [recording]
