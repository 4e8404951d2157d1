"""Figures 4, 5b and 6 of Luczak et al. (2022), from the panels of a report."""

from collections.abc import Mapping
from typing import Any

from ._display import Figure
from ._errors import NotApplicable, warn
from ._plot import Panel, add_letter, new_figure

#: For each row, the paper's number for each panel, with the report's figure and the key of the panel in it.
ROWS = [
    [("4a", "example-units", "median"), ("4b", "prediction", "predicted"), ("4b", "prediction", "correlations")],
    [("5b", "plasticity", "published"), ("6a", "raster", "spikes")],
    [("6b", "packet-groups", "unit"), ("6c", "transfer", "predicted"), ("6c", "transfer", "correlations")],
]
ROW_HEIGHT_MM = 58.0
REMEDY = "result.findings says why"


def plot(figures: Mapping[str, Figure], width_mm: float) -> Any:
    def find(name: str, key: str) -> Panel | None:
        panels = figures[name].panels if name in figures else []
        return next((panel for panel in panels if panel.data["key"] == key), None)

    found = [[(number, find(name, key)) for number, name, key in row] for row in ROWS]
    rows = [[(number, panel) for number, panel in row if panel] for row in found]
    rows = [row for row in rows if row]
    if not rows:
        reason = "none of the paper's analyses applies to this recording"
        raise NotApplicable(f"cannot draw the paper's figures\n  {reason}\n  {REMEDY}", reason, REMEDY)
    missing = sorted({number for row in found for number, panel in row if not panel})
    if missing:
        warn([f"Panels that are left out, since their analysis did not run: {', '.join(missing)}; {REMEDY}."])
    with new_figure(width_mm, ROW_HEIGHT_MM * len(rows)) as figure:
        grid = figure.add_gridspec(len(rows), 3)
        for index, row in enumerate(rows):
            for column, (number, panel) in enumerate(row):
                columns = slice(column, None if number == "6a" else column + 1)
                ax = panel.plot(figure.add_subplot(grid[index, columns]))
                if column == 0 or row[column - 1][0] != number:
                    add_letter(ax, number)
    return figure
