"""The results of whole jobs."""

import json
import re
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from . import _export, _native, _plot, _plot_paper, _plot_units
from ._display import Figure, Finding, OldPage, Report, as_html, as_text, finding_of
from ._folder import Folder
from ._names import ByName
from ._plot import JOURNAL_WIDTH_MM, Panel

COMPARISON = "comparison.json"
#: The topics under which versions 0.1 and 0.2 gave each finding.
OLD_TOPICS = {
    "timing": ["Response"],
    "forecast": ["Forecast"],
    "beyond_persistence": ["Beyond persistence"],
    "plasticity": ["Plasticity"],
    "packets": ["Packets"],
    "prediction": ["Paper's predictor", "Prediction"],
    "single_trial": ["Single trials", "Single packets", "Single-trial prediction", "Single-packet prediction"],
    "transfer": ["Transfer"],
}


class Result(Folder):
    """The analysis of one recording, from :func:`analyze` or :func:`load`. A notebook shows its overview and findings.

    Every table of the result folder is an attribute, such as ``units``, ``packets``, ``trials`` and ``responses``.

    >>> result.summary["recording"]["n_units"] == len(result.units)
    True
    >>> result.figures["overview"].save("overview.svg")
    >>> result.findings["Forecast"].tone
    'found'
    >>> result.save("result")
    """

    @property
    def findings(self) -> dict[str, Finding]:
        """The report's answers, by their topic."""
        return super().findings | {finding.topic: finding for finding in self._compared}

    @property
    def checks(self) -> pd.DataFrame:
        """The faults that were found in the data: each one's ``kind``, its ``message``, and the flags of its ``repair``."""
        return pd.DataFrame(self.summary["recording"].get("checks", []), columns=["kind", "message", "repair"])

    @property
    def methods(self) -> str:
        """The paragraphs for a paper's methods, with the values that were used."""
        return self._report.methods

    @property
    def config(self) -> str:
        """The text of ``config.toml``: every setting, with whatever ``auto`` chose."""
        return self._files["config.toml"].decode()

    @property
    def comparison(self) -> "Comparison | None":
        """What :func:`compare` found, if it has been run."""
        return Comparison(self) if COMPARISON in self._files else None

    def unit_panels(self, unit: str | int) -> dict[str, Panel]:
        """A unit's panels in the report's explorer: ``raster``, ``response``, ``tuning``, ``prediction`` and ``course``.

        ``unit`` is its name, or the number that spells it. A panel that does not apply to the recording is absent.
        """
        return {panel.data["key"]: panel for panel in self._explorer.panels(unit)}

    def plot_unit(self, unit: str | int, axes: Any = None, *, width_mm: float = JOURNAL_WIDTH_MM) -> Any:
        """Draws all of :meth:`unit_panels` on ``axes``, or on a new figure. Returns matplotlib's figure."""
        panels = self._explorer.panels(unit)
        return _plot_units.plot(panels, width_mm) if axes is None else _plot.plot_on(panels, axes)

    def plot_raster(self, unit: str | int, ax: Any = None) -> Any:
        """Draws a unit's single trials, sorted by stimulus, on the matplotlib axes ``ax`` or new ones. Returns them."""
        return self.unit_panels(unit)["raster"].plot(ax)

    def plot_paper_figures(self, *, width_mm: float = JOURNAL_WIDTH_MM) -> Any:
        """Figures 4, 5b and 6 of Luczak et al. (2022) for this recording, as one matplotlib figure.

        They show the statistics as published, without the controls on which the findings rest.
        """
        return _plot_paper.plot(self.figures, width_mm)

    def packets_to_pynapple(self) -> Any:
        """The packets as a pynapple ``IntervalSet``; see :meth:`Packets.to_pynapple`."""
        return _export.to_pynapple(self._intervals())

    def packets_to_nwb(self, file: Any = None, name: str = "packets") -> Any:
        """The packets as a pynwb ``TimeIntervals``; see :meth:`Packets.to_nwb`."""
        return _export.to_nwb(self._intervals(), file, name)

    @cached_property
    def _explorer(self) -> _plot_units.Explorer:
        if "explorer.json" not in self._files:
            raise ValueError(
                "cannot draw a unit\n  version 0.2.0 and earlier kept no rasters\n  run the analysis again"
            )
        return _plot_units.Explorer(self._files["explorer.json"])

    @property
    def _compared(self) -> list[Finding]:
        if COMPARISON not in self._files:
            return []
        entries = json.loads(self._files[COMPARISON]).get("findings")
        return OldPage(self.html).slot("rules-finding").findings if entries is None else list(map(finding_of, entries))

    def _old_findings(self) -> list[Finding]:
        """The words of the old report, with the standings that a study would give them today."""
        entries = json.loads(_native.findings(self._files[self._SUMMARY].decode()))
        by_topic = {topic: entry for entry in entries for topic in OLD_TOPICS.get(entry["key"], [])}
        return [_updated(old, by_topic[old.topic]) for old in OldPage(self.html).findings if old.topic in by_topic]

    def _intervals(self) -> pd.DataFrame:
        activity = re.findall('^activity = "(.*)"', self.config, re.MULTILINE)[0]
        return _export.as_intervals(self.packets, activity)


def _updated(old: Finding, entry: dict[str, Any]) -> Finding:
    sentence = old.headline
    if entry["standing"] != old.tone:
        standing = entry["standing"].replace("_", " ")
        sentence = f"By today's rules: {standing}. Analyse the recording again. The old report said: {sentence}"
    return finding_of(entry | {"topic": old.topic, "sentence": sentence, "details": old.details})


class SplitResult(Folder):
    """The analysis of each group of units, from ``analyze(recording, split_by=...)``.

    ``groups`` is a table that sets them side by side, and ``results`` has the whole :class:`Result` of each.
    """

    _NAMES = ("group", "folder")

    def __init__(self, command: str, files: dict[str, bytes]) -> None:
        super().__init__(command, files)
        self.results: dict[str, Result] = ByName()
        for group in self.summary["groups"]:
            prefix = f"{group['folder']}/"
            inside = {name.removeprefix(prefix): files[name] for name in files if name.startswith(prefix)}
            self.results[group["group"]] = Result(command, inside)

    @property
    def findings(self) -> dict[str, Finding]:
        """The answers for each group, by the group and the topic, such as ``CA1, Forecast``."""
        findings = {}
        for group, result in self.results.items():
            for finding in result.findings.values():
                topic = f"{group}, {finding.topic}"
                findings[topic] = replace(finding, topic=topic)
        return findings

    @property
    def warnings(self) -> list[str]:
        """Those that all groups share, and then the others with their group."""
        first, *others = (result.warnings for result in self.results.values())
        shared = [warning for warning in first if all(warning in other for other in others)]
        return shared + [
            f"{group}: {warning}"
            for group, result in self.results.items()
            for warning in result.warnings
            if warning not in shared
        ]


class Comparison:
    """Which learning rule a recording looks like, from :func:`compare`. ``summary`` has the keys of its JSON file."""

    def __init__(self, result: Result) -> None:
        self.summary: dict[str, Any] = json.loads(result._files[COMPARISON])
        self.finding: Finding = result._compared[0]
        self.figures: dict[str, Figure] = {
            name: figure for name, figure in result.figures.items() if name.startswith("rules-")
        }

    @property
    def rules(self) -> pd.DataFrame:
        """The ``name`` and ``weight`` of each rule, best first."""
        return pd.DataFrame(self.summary["rules"])

    @property
    def families(self) -> pd.DataFrame:
        """The same for the families of rules, on which the answer rests."""
        return pd.DataFrame(self.summary.get("families", []))

    @property
    def own_rule(self) -> dict[str, Any] | None:
        """Your rule's ``name``, its built-in ``twin`` if any, and the families that it is ``indistinguishable_from``."""
        standing: dict[str, Any] | None = self.summary.get("own_rule")
        return standing

    @property
    def warnings(self) -> list[str]:
        """What calls for caution."""
        return list(self.summary.get("warnings", []))

    def _repr_html_(self) -> str:
        figure = next(iter(self.figures.values()), None)
        return as_html(Report(), figure, [self.finding], "", self.warnings)

    def __repr__(self) -> str:
        return as_text("Comparison of learning rules", [self.finding])


class Plan(Folder):
    """The experiments that would show an effect, from :func:`plan`. The table ``plan`` has a row for each."""

    _SUMMARY = "plan.json"

    def _first_table(self) -> pd.DataFrame:
        return self.plan


class Simulation(Folder):
    """A published simulation, from :func:`simulate`. Its tables are attributes."""

    _NAMES = ()

    @property
    def checks(self) -> pd.DataFrame:
        """Each ``published`` value beside the ``measured`` one."""
        return pd.DataFrame(self.summary["checks"])

    def _first_table(self) -> pd.DataFrame:
        return self.checks.reindex(columns=["name", "published", "measured"])
