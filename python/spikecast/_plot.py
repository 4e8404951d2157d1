"""Draws the figures of a report on matplotlib axes, from the data that also gave their SVG."""

import math
import string
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

MM_PER_INCH = 25.4
#: A report's figures are this many pixels wide. At a journal's width, a pixel is about half a point.
WIDTH_PX = 900
POINTS_PER_PIXEL = 0.57
JOURNAL_WIDTH_MM = 180.0
FONT_SIZE = 7
LETTER = {"ha": "right", "va": "bottom", "weight": "bold", "size": FONT_SIZE + 2}
#: A heat map of at most this many cells to a side has its values written in it.
MOST_WRITTEN = 6


@dataclass(frozen=True, repr=False)
class Panel:
    """One pair of axes of a figure. ``data`` is its description: a title, the axes, and layers of marks."""

    data: Mapping[str, Any]
    shades: Sequence[str]

    @property
    def title(self) -> str:
        """What stands above it."""
        return str(self.data["title"])

    def plot(self, ax: Any = None) -> Any:
        """Draws it on the matplotlib axes ``ax``, or on new ones, in the current fonts. Returns the axes."""
        ax = pyplot().subplots(layout="constrained")[1] if ax is None else ax
        named = []
        for order, layer in enumerate(self.data["layers"]):
            artist = _draw_layer(ax, layer, self, zorder=1 + order / 1000)
            if layer["label"] and artist is not None:
                named.append((artist, _text(layer["label"])))
        _set_axis(ax, "x", self.data["x"])
        _set_axis(ax, "y", self.data["y"])
        ax.spines[["top", "right"]].set_visible(False)
        _add_header(ax, self.title, named)
        return ax

    def __repr__(self) -> str:
        return f"<Panel {self.title}>"


def pyplot() -> Any:
    try:
        import matplotlib.pyplot
    except ImportError as error:
        raise ImportError("drawing needs matplotlib; pip install matplotlib, or use the figures as SVG") from error
    return matplotlib.pyplot


@contextmanager
def new_figure(width_mm: float, height_mm: float) -> Iterator[Any]:
    """A figure with text of a journal's size, in the user's own font."""
    plt = pyplot()
    names = ["font.size", "axes.titlesize", "axes.labelsize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize"]
    with plt.rc_context(dict.fromkeys(names, FONT_SIZE)):
        figure = plt.figure(figsize=(width_mm / MM_PER_INCH, height_mm / MM_PER_INCH), layout="constrained")
        yield figure
        for ax in figure.axes:
            # Ticks are made when the figure is drawn, by which time the settings above are gone.
            ax.tick_params(labelsize=FONT_SIZE)


def plot_on(panels: Sequence[Panel], axes: Any) -> Any:
    """Draws each panel on one of the user's axes, and returns their figure."""
    axes = list(np.ravel(list(axes.values()) if isinstance(axes, Mapping) else axes))
    if len(axes) < len(panels):
        titles = ", ".join(repr(panel.title) for panel in panels)
        raise ValueError(f"axes has {len(axes)} axes for {len(panels)} panels: {titles}")
    for panel, ax in zip(panels, axes, strict=False):
        panel.plot(ax)
    return axes[0].figure


def plot_grid(panels: Sequence[Panel], columns: int, row_height_px: float, width_mm: float) -> Any:
    rows = math.ceil(len(panels) / columns)
    with new_figure(width_mm, rows * row_height_px * JOURNAL_WIDTH_MM / WIDTH_PX) as figure:
        for index, panel in enumerate(panels):
            ax = panel.plot(figure.add_subplot(rows, columns, index + 1))
            if len(panels) > 1:
                add_letter(ax, string.ascii_lowercase[index % 26])
    return figure


def add_letter(ax: Any, letter: str) -> None:
    """To the left of the title."""
    title = next(child for child in ax.get_children() if child.get_gid() == "title")
    ax.annotate(letter, (0, 0), xycoords=title, xytext=(-7, 0), textcoords="offset points", **LETTER)


def _text(text: str) -> str:
    """A user's dollar signs are no formula."""
    return text.replace("$", r"\$").replace("\N{NO-BREAK SPACE}", " ")


def _numbers(values: Any, columns: int) -> Any:
    """JSON's null is NaN."""
    return np.array(values, dtype=float).reshape(-1, columns)


def _draw_layer(ax: Any, layer: Mapping[str, Any], panel: Panel, zorder: float) -> Any:
    """Returns what stands for the layer in a legend."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    kind, data, size = layer["kind"], layer["data"], layer["size"] * POINTS_PER_PIXEL
    style = {"color": layer["colour"], "zorder": zorder}
    stroke = style | {"linewidth": size, "linestyle": "--" if layer["dashed"] else "-", "solid_capstyle": "butt"}
    match kind:
        case "lines":
            points = [point for line in data for point in [*line, (None, None)]]
            return ax.plot(*_numbers(points, 2).T, **stroke)[0]
        case "points":
            return ax.plot(*_numbers(data, 2).T, "o", markersize=2 * size, markeredgewidth=0, **style)[0]
        case "ticks":
            # Round ends keep a spike in sight where its row is thinner than a line.
            ends = np.insert(data, 2, np.nan, axis=1).reshape(-1, 2)
            return ax.plot(*ends.T, linewidth=0.55, solid_capstyle="round", **style)[0]
        case "horizontal":
            return None if data is None else ax.axhline(data, **stroke)
        case "vertical":
            return None if data is None else ax.axvline(data, **stroke)
        case "band":
            ax.fill_between(*_numbers(data, 3).T, linewidth=0, **style)
        case "spans":
            for start, end in data:
                ax.axvspan(start, end, linewidth=0, **style)
        case "boxes":
            corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, y0, x1, y1 in _numbers(data, 4)]
            ax.add_collection(PolyCollection(corners, linewidth=0, **style))
        case "note":
            ax.text(0.5, 0.5, _text(data), transform=ax.transAxes, ha="center", va="center", **style)
        case "grid":
            _draw_grid(ax, data, panel, zorder)
        case _:
            raise ValueError(f"cannot draw marks of the kind {kind!r}; they come from a later version of spikecast")
    return Patch(facecolor=layer["colour"])


def _draw_grid(ax: Any, grid: Mapping[str, Any], panel: Panel, zorder: float) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    values = np.atleast_2d(np.array(grid["rows"], dtype=float))
    low, high = grid.get("range") or panel.data["colour_bar"]["range"]
    shades = LinearSegmentedColormap.from_list("spikecast", panel.shades if low < 0 else panel.shades[2:])
    x = grid.get("x_edges", np.arange(values.shape[1] + 1) - 0.5)
    y = grid.get("y_edges", np.arange(values.shape[0] + 1) - 0.5)
    colours = {"cmap": shades.with_extremes(bad="#e8e8e8"), "vmin": low, "vmax": high}
    mesh = ax.pcolormesh(x, y, values, rasterized=True, zorder=zorder, **colours)
    ax.figure.colorbar(mesh, cax=ax.inset_axes((1.02, 0, 0.03, 1)), label=_text(panel.data["colour_bar"]["label"]))
    if max(values.shape) <= MOST_WRITTEN:
        for row, column in np.argwhere(np.isfinite(values)):
            ink = "white" if abs(values[row, column]) > 0.62 * high else "black"
            ax.text(column, row, f"{round(values[row, column], 2) + 0.0:.2f}", ha="center", va="center", color=ink)


def _set_axis(ax: Any, which: str, axis: Mapping[str, Any]) -> None:
    from matplotlib.ticker import MaxNLocator

    own = getattr(ax, f"{which}axis")
    own.set_label_text(_text(axis["label"]))
    if axis["kind"] == "log":
        ax.set(**{f"{which}scale": "log"})
    if axis["kind"] == "whole":
        own.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if axis["kind"] in ("categories", "named"):
        ticks = axis["names"] if axis["kind"] == "named" else list(enumerate(axis["names"]))
        ticks = _with_room(ax, which, ticks, axis["limits"])
        own.set_ticks([place for place, _ in ticks], [_text(name) for _, name in ticks])
    limits = axis["limits"]
    if limits is None:
        ends = [*getattr(ax, f"get_{which}lim")(), *axis["included"]]
        limits = min(ends), max(ends)
    if limits[0] < limits[1]:
        ax.set(**{f"{which}lim": limits})


def _size_in_points(ax: Any) -> tuple[float, float]:
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def _with_room(ax: Any, which: str, ticks: Sequence[Any], limits: Sequence[float]) -> list[Any]:
    """Those of the named ticks whose names do not collide."""
    font_size, (width, height) = pyplot().rcParams["font.size"], _size_in_points(ax)
    longest = max((len(name) for _, name in ticks), default=0)
    share = 0.6 * font_size * (longest + 1) / width if which == "x" else 0.9 * font_size / height
    kept: list[Any] = []
    for place, name in ticks:
        if not kept or place - kept[-1][0] >= share * (limits[1] - limits[0]):
            kept.append((place, name))
    return kept


def _most_columns(labels: Sequence[str], width_em: float) -> int:
    """The most columns in which a legend fits. Each is as wide as its longest label."""
    for n_columns in range(len(labels), 1, -1):
        columns = np.array_split([len(label) for label in labels], n_columns)
        if sum(2.3 + 0.55 * column.max() for column in columns) <= width_em:
            return n_columns
    return 1


def _add_header(ax: Any, title: str, named: Sequence[tuple[Any, str]]) -> None:
    """The title and the legend stand above the axes, so that they cover no data."""
    font_size, n_rows = pyplot().rcParams["font.size"], 0
    if named:
        artists, labels = zip(*named, strict=True)
        n_columns = _most_columns(labels, 1.1 * _size_in_points(ax)[0] / font_size)
        n_rows = math.ceil(len(labels) / n_columns)
        spacing = {"borderpad": 0, "borderaxespad": 0.3, "labelspacing": 0.2, "columnspacing": 0.7}
        keys = {"handlelength": 1.3, "handletextpad": 0.3}
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": n_columns}
        # A label that begins with an underscore would be hidden.
        legend = ax.legend(artists, [" "] * len(labels), frameon=False, **place, **spacing, **keys)
        for entry, label in zip(legend.get_texts(), labels, strict=True):
            entry.set_text(label)
    ax.set_title(_text(title), loc="left", pad=font_size * (0.7 + 1.25 * n_rows), gid="title")
