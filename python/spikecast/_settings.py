"""Keywords as the library's settings. The library says which there are, so a new one needs no code here."""

import difflib
import json
import math
import operator
import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._errors import SettingsError, UnknownKeywordError

# Reading options that are one text of names and commas.
NAME_LISTS = {"units", "unit_column", "stimulus_column", "event_table", "state", "spikes", "axes"}
# Settings that a config file writes as FIRST:SECOND, although their default does not show it.
PAIRS = {"around", "response", "time_range"}
# Settings that a config file lists only when they are set.
UNLISTED: dict[str, dict[str, Any]] = {
    "analysis": {"phases": None, "contrast": None, "source": None, "target": None, "fitted": []},
    "synth": {"k": None, "half_repeats": None, "bin": None},
}


def defaults(section: str = "analysis") -> dict[str, Any]:
    """Every keyword with its default: of ``analysis``, ``reading``, ``compare``, ``plan`` or ``synth``.

    ``spikecast analyze --help`` says what each means.

    >>> sc.defaults()["early"]
    '15:25'
    """
    sections: dict[str, dict[str, Any]] = json.loads(_native.defaults())
    check_names([section], sections, "defaults", "section")
    return UNLISTED.get(section, {}) | sections[section]


def check_names(given: Collection[str], known: Collection[str], function: str, noun: str = "keyword") -> None:
    """Refuses the first name that is not known, and suggests the nearest."""
    for name in given:
        if name in known:
            continue
        near = difflib.get_close_matches(name, known, n=1)
        remedy = f"did you mean {near[0]!r}?" if near else f"it knows: {', '.join(sorted(known)) or 'none'}"
        raise UnknownKeywordError(f"{function}() has no {noun} {name!r}; {remedy}")


def spell(given: Mapping[str, Any], known: Mapping[str, Any], function: str) -> dict[str, Any]:
    """The keywords as a config file would hold them. ``None`` stands for the default."""
    check_names(given, known, function)
    return {key: _spell(key, plain(key, value), known[key]) for key, value in given.items() if value is not None}


def _spell(key: str, value: Any, default: Any) -> Any:
    if not isinstance(value, list):
        return [value] if isinstance(default, list) else value
    if key in NAME_LISTS and not isinstance(default, list):
        return ",".join(map(str, value))
    if key in PAIRS or (isinstance(default, str) and ":" in default):
        if len(value) != 2:
            raise SettingsError(f"cannot use {key}\n  it has {len(value)} values\n  give a pair, such as (15, 25)")
        return ":".join(map(_half_of_pair, value))
    return value


def _half_of_pair(value: Any) -> str:
    return "" if value is None else str(value).removesuffix(".0")


def plain(key: str, value: Any) -> Any:
    """The value as JSON can hold it."""
    if hasattr(value, "dimensionality"):
        raise SettingsError(f"cannot use {key}\n  {value} carries a unit\n  give a plain number, in the flag's unit")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [plain(key, item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise SettingsError(f"cannot use {key}\n  {value} is not a finite number")
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise SettingsError(f"cannot use {key}\n  a {type(value).__name__} is no number, text or list of them")


def for_analysis(given: Mapping[str, Any], function: str) -> dict[str, Any]:
    """The settings of an analysis. ``auto`` yields to every keyword that was given, even one at its default."""
    settings = spell(given, defaults(), function)
    if settings.get("auto"):
        settings["keep"] = list(settings)
    return settings


def whole_number(key: str, value: Any, low: int, high: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise SettingsError(f"cannot use {key}\n  {value!r} is not a whole number") from None
    if not low <= number <= high:
        raise SettingsError(f"cannot use {key}\n  {number} is out of range\n  give a value from {low} to {high}")
    return number


def as_seed(value: Any) -> int:
    return whole_number("seed", value, 0, 2**63 - 1)


def group_labels(labels: Any) -> list[int]:
    """A group for each packet, as numbers that keep the labels' order."""
    array = np.asarray(labels)
    if array.ndim != 1 or pd.isna(array).any():
        raise SettingsError("cannot use the given groups\n  give one row of labels, with one for each packet")
    return [int(code) for code in pd.factorize(array, sort=True)[0]]
