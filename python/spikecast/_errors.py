"""Exceptions and warnings. Their text is the command's, with keywords in place of its flags."""

import json
import re
import sys
import warnings
from collections.abc import Iterable
from functools import cache
from types import FrameType
from typing import Any

from . import _native

#: Arguments of the functions here that are no settings of the library.
ARGUMENTS = {"threads": None, "seed": None, "split_by": None, "groups_from": None, "compare": False, "data": None}
ARGUMENTS |= {"preset": None, "quick": False, "checkpoint": None, "recording": None, "only": None, "force": False}
#: Words that are a flag's value where they follow it. Any other word belongs to the sentence.
VALUES = "s|ms|us|samples|all|none|good|auto|always|onset|both|continuous|counts|calcium|scaled|modulation|true|false"
#: A user's text in quotes, or a flag with its value if it has one.
FLAG = re.compile(
    r'"[^"\n]*"|(?<![\w/.-])--(?P<name>[a-z][a-z-]*)(?![\w/]|\.\w)'
    rf"(?: (?P<value>(?:{VALUES}|[A-Z]{{2,}}|-?\d+(?:\.\d+)?(?::-?\d+(?:\.\d+)?)?|\w+=[\w:]+)(?![\w=-])))?"
)


class Error(Exception):
    """The base of spikecast's own exceptions. Trouble with files is a ``FileNotFoundError`` or another ``OSError``."""


class SettingsError(Error, ValueError):
    """A setting can never work, whatever the data."""


class UnknownKeywordError(SettingsError, TypeError):
    """A keyword is no setting. It is a ``TypeError`` too, as it would be from any other function."""


class InputError(Error, ValueError):
    """The data are malformed, damaged or ambiguous."""


class NotApplicable(Error):
    """The recording lacks what a stage needs. ``reason`` says what, and ``remedy`` what to try."""

    def __init__(self, message: str, reason: str = "", remedy: str = "") -> None:
        super().__init__(message)
        self.reason = reason
        self.remedy = remedy


class SpikecastWarning(UserWarning):
    """Something was dropped, or looks wrong."""


def from_library(kind: str, message: str, cause: str, remedy: str | None) -> Exception:
    """The exception for an error of the library. The native module calls this."""
    plain = {"settings": SettingsError, "input": InputError, "not_found": FileNotFoundError, "io": OSError}
    message = with_keywords(message)
    if kind in plain:
        error: Exception = plain[kind](message)
        return error
    return NotApplicable(message, with_keywords(cause), with_keywords(remedy or ""))


@cache
def _keywords() -> dict[str, Any]:
    """Each with its default."""
    sections = json.loads(_native.defaults())
    tables = [*sections.values(), sections["plan"]["population"], ARGUMENTS]
    return {name: default for table in tables for name, default in table.items()}


def with_keywords(text: str) -> str:
    """Spells the command's flags as Python's keywords: ``--time-unit ms`` becomes ``time_unit="ms"``."""

    def spell(found: re.Match[str]) -> str:
        keyword, value = (found["name"] or "").replace("-", "_"), found["value"]
        if keyword not in _keywords():
            return found[0]
        if _keywords()[keyword] is False and value not in ("true", "false"):
            return f"{keyword}=True" + (f" {value}" if value else "")
        if value is None:
            return f"`{keyword}`"
        if value in ("true", "false"):
            return f"{keyword}={value.capitalize()}"
        return f"{keyword}={value}" if re.fullmatch(r"[A-Z]+|[-\d.]+", value) else f'{keyword}="{value}"'

    return FLAG.sub(spell, text)


def bad_input(what: str, cause: str, remedy: str) -> InputError:
    """An error in the library's form: the task, the cause and the remedy."""
    return InputError(f"cannot read {what}\n  {cause}\n  {remedy}")


def require(value: object, kinds: tuple[type, ...], name: str, remedy: str) -> None:
    """Refuses an argument of the wrong class."""
    if not isinstance(value, kinds):
        wanted = " or ".join(f"spikecast.{kind.__name__}" for kind in kinds)
        raise TypeError(f"{name} must be a {wanted}, not {type(value).__name__}; {remedy}")


def warn(sentences: Iterable[str]) -> None:
    """Issues each sentence as a warning from the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("spikecast._"):
        frame = frame.f_back
        level += 1
    for sentence in sentences:
        warnings.warn(with_keywords(sentence), SpikecastWarning, stacklevel=level)
