"""What a report says, and how a notebook shows it."""

import base64
import html
import json
import os
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _plot
from ._errors import with_keywords
from ._plot import JOURNAL_WIDTH_MM, Panel

TONE_COLOURS = {"found": "#0072b2", "qualified": "#e69f00", "not_found": "#999", "not_tested": "#ccc"}


@dataclass(frozen=True)
class Finding:
    """One answer of a report.

    ``headline`` is one plain line, and ``details`` are the sentences behind it. ``standing``, also called ``tone``, is
    ``found``, ``qualified`` (found, with a reservation), ``not_found`` or ``not_tested``, and ``caveats`` name what
    limits it. ``key`` is the entry of the summary that holds its numbers; ``estimate``, ``ci`` and ``p`` are the main ones.
    ``question`` is what it answers, and ``next_step`` what to do about it.
    """

    topic: str
    tone: str
    headline: str
    details: tuple[str, ...]
    key: str | None = None
    caveats: tuple[str, ...] = ()
    estimate: float | None = None
    ci: tuple[float, float] | None = None
    p: float | None = None
    question: str | None = None
    next_step: str | None = None

    @property
    def standing(self) -> str:
        """``found``, ``qualified``, ``not_found`` or ``not_tested``."""
        return self.tone

    def __str__(self) -> str:
        return f"{self.topic}: {self.headline}"


def finding_of(entry: Mapping[str, Any]) -> Finding:
    """From an entry of ``findings`` in a JSON file."""
    details = [*entry["details"], *filter(None, [entry.get("published")])]
    return Finding(
        entry["topic"],
        entry["standing"],
        _plain(entry["sentence"]),
        tuple(map(_plain, details)),
        entry["key"],
        tuple(entry["caveats"]),
        entry["estimate"],
        tuple(entry["ci"]) if entry["ci"] else None,
        entry["p"],
        entry.get("question"),
        with_keywords(_plain(entry["next_step"])) if entry.get("next_step") else None,
    )


@dataclass(frozen=True, repr=False)
class Figure:
    """One figure of a report. A notebook shows it, ``svg`` is its text, and ``plot`` draws it with matplotlib."""

    name: str
    caption: str
    svg: str
    _data: Mapping[str, Any] | None = field(default=None, compare=False)

    @property
    def panels(self) -> list[Panel]:
        """Its panels, each of which can be drawn alone."""
        return [Panel(panel, self._described["shades"]) for panel in self._described["panels"]]

    def plot(self, axes: Any = None, *, width_mm: float = JOURNAL_WIDTH_MM) -> Any:
        """Draws it on ``axes``, one for each panel, or on a new figure ``width_mm`` wide. Returns matplotlib's figure."""
        if axes is not None:
            return _plot.plot_on(self.panels, axes)
        return _plot.plot_grid(self.panels, self._described["columns"], self._described["row_height"], width_mm)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as an SVG file, which Inkscape and Illustrator edit."""
        if Path(path).suffix.lower() != ".svg":
            remedy = "give a name that ends in .svg, or use .plot().savefig(path) for PDF and PNG"
            raise ValueError(f"cannot write {os.fspath(path)}\n  figures are SVG\n  {remedy}")
        Path(path).expanduser().write_text(self.svg, encoding="utf-8")

    @property
    def _described(self) -> Mapping[str, Any]:
        if self._data is None:
            cause = "version 0.2.0 and earlier kept it only as SVG"
            raise ValueError(f"cannot draw the figure {self.name}\n  {cause}\n  run the analysis again")
        return self._data

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Figure {self.name}>"


@dataclass(frozen=True)
class Report:
    """What a report holds beside its findings."""

    title: str = ""
    subtitle: str = ""
    methods: str = ""
    figures: dict[str, Figure] = field(default_factory=dict)


def report_of(files: Mapping[str, bytes]) -> Report:
    """From ``report.json``, and from what ``compare`` added."""

    def figure(name: str, caption: str, data: Mapping[str, Any] | None = None) -> Figure:
        return Figure(name, _plain(caption), files[f"figures/{name}.svg"].decode(), data)

    def figures_in(part: Mapping[str, Any]) -> dict[str, Figure]:
        shades = {"shades": part["shades"]}
        return {own["name"]: figure(own["name"], own["caption"], own | shades) for own in part["figures"]}

    if "report.json" in files:
        data = json.loads(files["report.json"])
        report = Report(data["title"], data["subtitle"], _plain("\n\n".join(data["methods"] or [])), figures_in(data))
    else:
        page = OldPage(files["report.html"].decode())
        figures = {name: figure(name, caption) for name, caption in page.captions.items()}
        report = Report(page.title, page.subtitle, page.quotation, figures)
    if "report-rules.json" in files:
        report.figures.update(figures_in(json.loads(files["report-rules.json"])))
    return report


class OldPage:
    """The words of a ``report.html`` of version 0.1 or 0.2, which kept them nowhere else. Each ``<`` begins a tag."""

    def __init__(self, markup: str) -> None:
        self.markup = markup

    @property
    def title(self) -> str:
        return self._first("<h1>(.*?)</h1>")

    @property
    def subtitle(self) -> str:
        return self._first(r"</h1>\s*<p[^>]*>(.*?)</p>")

    @property
    def quotation(self) -> str:
        return self._first("<blockquote>(.*?)</blockquote>")

    @property
    def findings(self) -> list[Finding]:
        findings = []
        for tone, body in re.findall(r'<section class="finding (\w+)">(.*?)</section>', self.markup, re.DOTALL):
            topic, headline, *details = map(_text, re.findall("<(?:p|h3)[^>]*>(.*?)</(?:p|h3)>", body, re.DOTALL))
            findings.append(Finding(topic, tone, headline, tuple(details)))
        return findings

    @property
    def captions(self) -> dict[str, str]:
        """By the names of the figures, in the order of the report."""
        pattern = r"<figcaption><strong>[^<]*</strong> ([^<]*) \(figures/([^<]*)\.svg\)</figcaption>"
        return {_text(name): _text(caption) for caption, name in re.findall(pattern, self.markup)}

    def slot(self, name: str) -> "OldPage":
        """The part that a later command filled in."""
        return OldPage(self.markup.partition(f"<!-- {name} -->")[2].partition(f"<!-- /{name} -->")[0])

    def _first(self, pattern: str) -> str:
        found = re.search(pattern, self.markup, re.DOTALL)
        return _text(found[1]) if found else ""


def _text(markup: str) -> str:
    return _plain(html.unescape(markup))


def _plain(text: str) -> str:
    return text.replace("\N{NO-BREAK SPACE}", " ")


def as_text(title: str, findings: Iterable[Finding]) -> str:
    lines = [textwrap.fill(str(finding), 110, subsequent_indent="    ") for finding in findings]
    return "\n".join([title, *lines])


def as_html(page: Report, figure: Figure | None, findings: Iterable[Finding], table: str, warnings: list[str]) -> str:
    """A report's first screen. Its colours suit light and dark themes, and its figure is an image, which runs nothing."""
    parts = [f"<b>{html.escape(page.title)}</b>", f'<div style="opacity:.7">{html.escape(page.subtitle)}</div>']
    if figure is not None:
        source = f"data:image/svg+xml;base64,{base64.b64encode(figure.svg.encode()).decode()}"
        parts.append(f'<img src="{source}" alt="{html.escape(figure.caption)}" style="max-width:100%;margin:8px 0">')
    for finding in findings:
        line = f"<b>{html.escape(finding.topic)}.</b> {html.escape(finding.headline)}"
        next_step = [f"Next: {finding.next_step}"] if finding.next_step else []
        parts.append(_folded(line, [*next_step, *finding.details], TONE_COLOURS.get(finding.tone, "#999")))
    parts.append(table)
    if warnings:
        parts.append(_folded("<b>Warnings</b>", warnings, TONE_COLOURS["qualified"], is_open=True))
    # The classes keep MathJax from taking the text between two dollar signs for a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:900px;line-height:1.4">{"".join(parts)}</div>'


def _folded(summary: str, sentences: Iterable[str], colour: str, is_open: bool = False) -> str:
    style = f"border-left:5px solid {colour};background:rgba(128,128,128,.08);padding:4px 10px;margin:3px 0"
    body = "".join(f'<p style="margin:4px 0">{html.escape(sentence)}</p>' for sentence in sentences)
    return f'<details{" open" * is_open} style="{style}"><summary>{summary}</summary>{body}</details>'
