"""A user's learning rule, in the form that the native module calls."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Rates: TypeAlias = NDArray[np.float64]
#: From the early and the late rates to the change of the late ones, or to a pair: the early change and the late.
Rule: TypeAlias = Callable[[Rates, Rates], ArrayLike | tuple[ArrayLike, ArrayLike]]


def named(rule: Rule, name: str | None) -> tuple[str, Callable[[Rates, Rates], tuple[Rates, Rates]]]:
    """The rule's name, and a function that always gives two tables of floats."""
    if not callable(rule):
        raise TypeError(
            f"rule must be a function of (early, late), not {type(rule).__name__}; the built-in rules are always compared"
        )

    def change(early: Rates, late: Rates) -> tuple[Rates, Rates]:
        shape = late.shape
        returned = rule(early, late)
        if not isinstance(returned, tuple):
            return np.zeros(shape), _table(returned, shape)
        if len(returned) != 2:
            raise ValueError(f"it returned {len(returned)} values, and not the late change or (early, late)")
        return _table(returned[0], shape), _table(returned[1], shape)

    own_name = getattr(rule, "__name__", "own")
    return str(name or (own_name if own_name.isidentifier() else "own")), change


def _table(change: ArrayLike | None, shape: tuple[int, ...]) -> Rates:
    if change is None:
        raise TypeError("it returned None; end it with `return change`")
    values = np.ma.filled(change, np.nan) if np.ma.isMaskedArray(change) else np.asarray(change)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"it returned values of type {values.dtype}, and not real numbers")
    # Only a plain 0 is widened. Broadcasting a row or a column would hide a forgotten axis.
    if values.ndim == 0 and values == 0:
        return np.zeros(shape)
    if values.ndim != 2:
        raise ValueError(f"its change has the shape {values.shape}, where the responses have {shape}")
    return np.asarray(values, dtype=np.float64)
