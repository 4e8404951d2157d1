"""Names are text. These let a number stand for the name that spells it."""

import numbers
from typing import Any, TypeVar

Value = TypeVar("Value")


def as_name(key: Any) -> Any:
    """``7``, ``7.0`` and ``numpy.int64(7)`` are all ``"7"``. Anything else stays as it is."""
    if isinstance(key, numbers.Real) and not isinstance(key, bool):
        return str(key).removesuffix(".0")
    return key


class ByName(dict[str, Value]):
    """A dictionary by the names of units or groups, in which a number finds the name that spells it."""

    def __getitem__(self, key: Any) -> Value:
        return super().__getitem__(as_name(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(as_name(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(as_name(key), default)
