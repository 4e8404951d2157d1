"""Exceptions and warnings. Their text is the command's."""

import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType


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
    error: Exception = plain[kind](message) if kind in plain else NotApplicable(message, cause, remedy or "")
    flag = re.search(r"(?<![\w-])--([a-z][a-z-]+)", message)
    if flag and sys.version_info >= (3, 11):
        error.add_note(f"In Python, a flag is a keyword: --{flag[1]} is {flag[1].replace('-', '_')}=...")
    return error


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
        warnings.warn(sentence, SpikecastWarning, stacklevel=level)
