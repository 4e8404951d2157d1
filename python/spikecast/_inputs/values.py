"""Times, labels and intervals, from whatever holds them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError, bad_input
from .parts import Floats, Intervals, Parts, Unit

# float32 is worth a warning once its steps are coarser than a tenth of a sample at 30 kHz, from 32 s on.
FINEST_STEP_S = 3e-6
# From here on, as for times since 1970, the library keeps whole microseconds.
MICROSECONDS_FROM_S = 2**57 / 1e9


def is_a(value: object, package: str, *classes: str) -> bool:
    """Whether ``value`` is an instance of one of a package's classes. The package is never imported."""
    return any(kind.__module__.split(".")[0] == package and kind.__name__ in classes for kind in type(value).__mro__)


def _is_quantity(value: object) -> bool:
    packages = ("quantities", "pint", "astropy")
    return any(is_a(value, package, "Quantity", "PlainQuantity") for package in packages)


def _holds_quantities(values: Any) -> bool:
    """Whether it is a list, or the like, of values that carry a unit. NumPy would drop that."""
    is_list = isinstance(values, list | tuple) or (
        isinstance(values, np.ndarray | pd.Series) and values.dtype == object
    )
    if not is_list or getattr(values, "ndim", 1) == 0:
        return False
    return any(
        _is_quantity(value) or _holds_quantities(value) for value in values if not isinstance(value, int | float | str)
    )


def states_unit(values: Any) -> bool:
    """Whether times say what their unit is."""
    if is_a(values, "pynapple", "Ts", "Tsd", "IntervalSet") or _is_quantity(values) or _holds_quantities(values):
        return True
    types = values.dtypes if isinstance(values, pd.DataFrame) else [getattr(values, "dtype", None)]
    return all(getattr(dtype, "kind", None) == "m" for dtype in types)


def without_unit(values: Any, what: str) -> Any:
    """Quantities, also within lists, as plain seconds. Anything else stays as it is."""
    if _is_quantity(values):
        return np.asarray(_magnitude(values), dtype=np.float64) * _seconds_per_unit(values, what)
    if not _holds_quantities(values):
        return values
    if not all(states_unit(value) or np.all(pd.isna(value)) for value in values):
        raise bad_input(what, "some of them carry a unit and some do not", "give all of them one")
    return [without_unit(value, what) for value in values]


def _magnitude(quantity: Any) -> Any:
    return quantity.value if is_a(quantity, "astropy", "Quantity") else quantity.magnitude


def seconds(values: Any, what: str, parts: Parts) -> Floats:
    """One row of times as float64. An array that is one already is not copied."""
    scale = 1.0
    if is_a(values, "pynapple", "Ts", "Tsd"):
        values = values.t
    elif _is_quantity(values):
        values, scale = _magnitude(values), _seconds_per_unit(values, what)
    else:
        values = without_unit(values, what)
    array = _one_row(values, what)
    if array.dtype.kind == "m":
        return np.asarray(array / np.timedelta64(1, "s"), dtype=np.float64)
    _warn_if_coarse(array, scale, what, parts)
    try:
        if array.dtype.kind not in "fiuO" and array.size:
            raise TypeError
        widened = np.require(_without_nulls(array), np.float64, ["C", "A", "E"])
    except (TypeError, ValueError):
        cause = f"they are of type {array.dtype}, and no plain numbers"
        raise bad_input(what, cause, "give seconds from the start of the recording") from None
    if isinstance(values, np.ma.MaskedArray):
        widened = np.where(np.ma.getmaskarray(values).ravel(), np.nan, widened)
    # Only now is it scaled: in float32 the product would be rounded a second time.
    return widened if scale == 1 else widened * scale


def _seconds_per_unit(quantity: Any, what: str) -> float:
    if is_a(quantity, "quantities", "Quantity"):
        one, convert, unit = quantity.units, "rescale", quantity.dimensionality
    else:
        unit = quantity.unit if is_a(quantity, "astropy", "Quantity") else quantity.units
        one, convert = 1.0 * unit, "to"
    try:
        return float(_magnitude(getattr(one, convert)("s")))
    except (TypeError, ValueError):
        raise bad_input(what, f"their unit is {unit}", "give them a unit of time") from None


def as_column(values: Any) -> Any:
    """A column for pandas, which would drop a unit. Times become durations, and other quantities their numbers."""
    if not (_is_quantity(values) or _holds_quantities(values)):
        return values
    try:
        times = without_unit(values, "a column")
    except InputError:
        return _magnitude(values) if _is_quantity(values) else [_with_unit(value) for value in values]
    return pd.to_timedelta(np.asarray(times, dtype=np.float64).tolist(), unit="s")


def _with_unit(value: Any) -> Any:
    return str(value) if _is_quantity(value) else value


def _one_row(values: Any, what: str) -> np.ndarray[Any, Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise bad_input(what, "they are lists of different lengths", "give one row of times") from None
    # MATLAB's vectors arrive as one row or one column.
    if array.ndim == 0 or (array.size not in array.shape and array.size > 0) or is_a(values, "pynapple", "IntervalSet"):
        cause = f"they have the shape {array.shape}" if array.ndim else f"they are a single {type(values).__name__}"
        raise bad_input(what, cause, "give a one-dimensional array")
    return array.reshape(-1)


def _without_nulls(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    return np.where(pd.isna(array), np.nan, array) if array.dtype.kind == "O" else array


def _warn_if_coarse(array: np.ndarray[Any, Any], scale: float, what: str, parts: Parts) -> None:
    if array.dtype.kind != "f" or array.dtype.itemsize >= 8:
        return
    largest = np.abs(array).max(initial=0, where=np.isfinite(array))
    if np.spacing(largest) * scale > FINEST_STEP_S:
        subject = what.partition(" of unit")[0].capitalize()
        parts.warn(
            f"{subject} came as {array.dtype}, which keeps too few digits: after some minutes they are off the "
            "sample grid, and widening cannot undo that. Compute them in float64 if you can."
        )


def label(value: Any) -> str:
    """A value as the text that a file would hold. It is empty if the value is missing."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, tuple):
        return ", ".join(map(label, value))
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return ""
        text = np.format_float_positional(value + 0, trim="-")
        # As in a file, a float32 that was widened is spelt as its writer saw it.
        is_widened = len(text) > 13 and abs(float(value)) < 2**24 and float(np.float32(value)) == value
        return np.format_float_positional(np.float32(value), trim="-") if is_widened else text
    return str(value)


def is_simple(value: Any) -> bool:
    """Whether a value is one number or one text, and so can be metadata."""
    return value is None or value is pd.NA or isinstance(value, str | bytes | int | float | np.number | np.bool_)


def labels(values: Any, what: str) -> list[str]:
    """One label for each row."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise bad_input(what, f"they are a single {type(values).__name__}", "give one for each onset")
    if len(getattr(values, "shape", ())) > 1:
        values = _one_row(values, what)
    return [label(value) for value in values]


def intervals(values: Any, what: str, parts: Parts) -> Intervals:
    """Rows of a start and a stop. One pair stands for one row."""
    if is_a(values, "neo", "Epoch"):
        starts = seconds(values.times, what, parts)
        return rows(starts, starts + seconds(values.durations, what, parts))
    if not _is_quantity(values):
        values = without_unit(values, what)
        try:
            values = np.asarray(values)
        except ValueError:
            raise bad_input(what, "its rows differ in length", "give a start and a stop in each") from None
    if values.shape[-1:] != (2,) or values.ndim > 2:
        raise bad_input(what, f"it has the shape {values.shape}", "give a row of start and stop for each interval")
    pairs = seconds(values.reshape(-1), what, parts)
    return rows(pairs[0::2], pairs[1::2])


def rows(starts: Any, stops: Any) -> Intervals:
    return [[float(start), float(stop)] for start, stop in zip(starts, stops, strict=True)]


def half_open(closed: Intervals, units: Sequence[Unit]) -> Intervals:
    """Intervals that include their end, as ours, which do not. Where a spike lies on an end, that moves by 1 ns."""
    starts, stops = np.array(closed, dtype=np.float64).reshape(-1, 2).T
    has_spike = np.zeros(len(stops), dtype=bool)
    for unit in units:
        has_spike |= _is_among(stops, unit.times)
    # Far from zero, a float64 cannot hold single nanoseconds.
    later = np.maximum((np.rint(stops * 1e9) + 1) / 1e9, stops + 2 * np.spacing(np.abs(stops)))
    later = np.where(np.abs(stops) < MICROSECONDS_FROM_S, later, stops + 1.5e-6)
    return rows(starts, np.where(has_spike, later, stops))


def _is_among(instants: Floats, times: Floats) -> np.ndarray[Any, Any]:
    if np.any(times[1:] < times[:-1]):
        times = np.sort(times)
    half_a_nanosecond = 5e-10
    before = np.searchsorted(times, instants - half_a_nanosecond, "left")
    return before < np.searchsorted(times, instants + half_a_nanosecond, "right")


def describe(units: Sequence[Unit], columns: Mapping[Any, Any], parts: Parts) -> None:
    """Gives the units their metadata. Each column has a value for each unit."""
    left_out = []
    for name, values in columns.items():
        # Walking through a Series would widen its floats.
        values = values.to_numpy() if isinstance(values, pd.Series) else values
        if not all(map(is_simple, values)):
            left_out.append(str(name))
            continue
        for unit, text in zip(units, map(label, values), strict=True):
            if text:
                unit.metadata[str(name)] = text
    if left_out:
        parts.assumptions.append(f"Columns without one plain value for each unit are not read: {', '.join(left_out)}.")
