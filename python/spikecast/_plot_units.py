"""A unit's figure: the explorer's panels, with that unit's marks put in their places."""

import base64
import difflib
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import ByName, as_name
from ._plot import Panel, add_letter, new_figure

MISSING = 255
#: The raster and the mean response share their time axis, and the other panels stand beside them.
PLACES = {"raster": np.s_[:2, 0], "response": np.s_[2, 0]}
HEIGHT_MM = 130.0


class Explorer:
    """The content of ``explorer.json``."""

    def __init__(self, content: bytes) -> None:
        self.data = json.loads(content)
        self.units = ByName({unit["name"]: unit for unit in self.data["units"]})

    def panels(self, unit: Any) -> list[Panel]:
        if unit not in self.units:
            near = difflib.get_close_matches(str(as_name(unit)), self.units, n=3) or list(self.units)[:3]
            raise KeyError(f"no unit is called {unit!r}; the result has units such as {', '.join(map(repr, near))}")
        if self.data["figure"] is None:
            raise ValueError("cannot draw a unit\n  the recording has neither trials nor packets\n  give it events")
        entry = self.units[unit]
        panels = [_filled(panel, entry["series"]) for panel in self.data["figure"]["panels"]]
        panels[0]["title"] += f", unit {entry['name']}{self._sampling(entry)}"
        return [Panel(panel, self.data["shades"]) for panel in panels]

    def _sampling(self, entry: Mapping[str, Any]) -> str:
        """A figure that leaves the report has to say itself that it shows a sample."""
        n_rows = int(self.data["figure"]["panels"][0]["y"]["limits"][1])
        n_shown = len(range(0, n_rows, entry["series"]["trials"]["data"]["stride"]))
        return f" ({n_shown:,} of {self.data['n_trials']:,})" if n_shown < self.data["n_trials"] else ""


def plot(panels: list[Panel], width_mm: float) -> Any:
    with new_figure(width_mm, HEIGHT_MM) as figure:
        grid = figure.add_gridspec(3, 2, width_ratios=[3, 2])
        beside = (np.s_[row, 1] for row in range(3))
        for panel, letter in zip(panels, "abcde", strict=False):
            place = PLACES.get(panel.data["key"]) or next(beside)
            add_letter(panel.plot(figure.add_subplot(grid[place])), letter)
    return figure


def _filled(panel: Mapping[str, Any], series: Mapping[str, Any]) -> dict[str, Any]:
    layers = []
    for layer in panel["layers"]:
        if layer["kind"] != "of_unit":
            layers.append(layer)
        elif layer["data"]["series"] in series:
            layers += _marks(layer, **series[layer["data"]["series"]])
    return {**panel, "layers": layers}


def _marks(layer: dict[str, Any], kind: str, data: Any) -> list[dict[str, Any]]:
    x = np.array(layer["data"]["x"])
    match kind:
        case "curve":
            mean, sem = _unpack(data["mean"]), _unpack(data["sem"])
            band = {"kind": "band", "data": np.c_[x, mean - sem, mean + sem], "colour": layer["colour"][:7] + "33"}
            line = {"kind": "lines", "data": [np.c_[x, mean]], "label": data.get("label", layer["label"])}
            return [layer | band | {"label": None}, layer | line]
        case "scatter":
            return [layer | {"kind": "points", "data": np.c_[_unpack(data["x"]), _unpack(data["y"])]}]
        case "spikes":
            times, rows = spikes(data, x[0], x[-1])
            ticks = np.c_[times, rows, times, rows + data["stride"]].reshape(-1, 2, 2)
            return [layer | {"kind": "ticks", "data": ticks}]
        case "heat":
            bins = _unpack(data["values"]).reshape(-1, len(x) // 2)
            # Between each two bins lies a gap, which mostly has no width.
            rows = np.full((len(bins), len(x) - 1), np.nan)
            rows[:, ::2] = bins
            edges = {"x_edges": x, "y_edges": data["stride"] * np.arange(len(bins) + 1)}
            return [layer | {"kind": "grid", "data": {"rows": rows, "range": data["range"], **edges}}]
    return [layer | {"kind": kind, "data": data, "label": None if kind == "note" else layer["label"]}]


def _bytes(text: str) -> NDArray[np.int64]:
    return np.frombuffer(base64.b64decode(text), np.uint8).astype(np.int64)


def _unpack(packed: Mapping[str, Any]) -> NDArray[np.float64]:
    codes = _bytes(packed["bytes"])
    return np.where(codes == MISSING, np.nan, packed["low"] + codes * (packed["high"] - packed["low"]) / (MISSING - 1))


def spikes(raster: Mapping[str, Any], start_ms: float, end_ms: float) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The time and the row of each spike. The bytes hold the distances between them, seven bits at a time."""
    places, place, shift = [], 0, 0
    for byte in base64.b64decode(raster["bytes"]):
        place += (byte & 0x7F) << shift
        shift = shift + 7 if byte & 0x80 else 0
        if shift == 0:
            places.append(place)
    rows, columns = np.divmod(np.array(places, dtype=np.int64), raster["columns"])
    return start_ms + (columns + 0.5) / raster["columns"] * (end_ms - start_ms), rows * raster["stride"]
