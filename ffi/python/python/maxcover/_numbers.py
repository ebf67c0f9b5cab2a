"""The user's numbers, checked, in the forms that the native half takes."""

from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Number: TypeAlias = float | Decimal | np.integer[Any] | np.floating[Any]
Array: TypeAlias = NDArray[Any]
Ids: TypeAlias = NDArray[np.uintp]
Where: TypeAlias = Callable[[int], str]
"""Names the item at a position, for a message."""


def ids(positions: Any) -> Ids:
    return np.ascontiguousarray(positions, dtype=np.uintp)


def as_array(values: Any) -> Array:
    """An array that holds just what was given: a masked item is NaN, and a number beside a text stays a number."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(object), np.nan) if np.ma.is_masked(values) else values.data
    try:
        array = np.asarray(values)
    except ValueError:
        return np.fromiter(values, dtype=object)
    return np.asarray(values, dtype=object) if array.dtype.kind in "US" else array


def _refuse(where: str, item: Any, cause: str) -> InputError:
    return InputError(f"{where}: {repr(item) if isinstance(item, str) else item} {cause}")


def _decimal(item: Any, position: int, where: Where) -> Decimal:
    if isinstance(item, Integral | np.bool_) and not isinstance(item, np.timedelta64):
        return Decimal(int(item))
    if isinstance(item, Decimal | float | np.floating):
        return Decimal(str(item))
    if isinstance(item, Real) and not isinstance(item, np.timedelta64):
        return Decimal(str(float(item)))
    raise _refuse(where(position), item, "is not a number")


def checked(values: Any, where: Where, *, signed: bool = False, infinite: bool = False) -> Array:
    """An array of numbers. Positions count row by row."""
    array = rough = as_array(values)
    if array.dtype.kind not in "biuf":
        decimals = [_decimal(item, position, where) for position, item in enumerate(array.flat)]
        array = np.array(decimals, dtype=object).reshape(array.shape)
        rough = array.astype(float)
    cure = "; give infinity where there is no route, as .fillna(math.inf) does" if infinite else ""
    faults = [(np.isnan(rough), f"is not a number{cure}")] if rough.dtype.kind == "f" else []
    if not signed:
        faults.append((rough < 0, "is negative"))
    if not infinite:
        faults.append((np.isinf(rough), "is not finite"))
    for found, cause in faults:
        if found.any():
            position = int(found.argmax())
            raise _refuse(where(position), rough.flat[position], cause)
    return array


def chances(values: Any, where: Where) -> Array:
    """A checked array of probabilities."""
    array = checked(values, where)
    for position in np.flatnonzero(array > 1):
        raise _refuse(where(int(position)), array.flat[position], "is not a probability from 0 to 1")
    return array


def exact(array: Array) -> Array:
    """A checked array as a vector of int64, float64 or decimals, which prints the same."""
    array = array.ravel()
    if array.dtype.kind == "f":
        # Widening a short float would show digits that the user never saw.
        return np.require(array.astype(str) if array.itemsize < 8 else array, np.float64, ["C", "A"])
    if array.dtype.kind == "O" or (array.dtype.kind == "u" and array.max(initial=0) > np.iinfo(np.int64).max):
        return array.astype(object)
    return np.require(array, np.int64, ["C", "A"])


def at_most(array: Array, limit: Decimal) -> Array:
    """Which items of a checked array are at most a finite limit, each taken as the decimal that it prints as."""
    if array.dtype.kind != "f":
        return array <= (limit if array.dtype.kind == "O" else int(limit))
    with np.errstate(over="ignore"):
        nearest = array.dtype.type(str(limit))
    return np.asarray(array <= nearest if Decimal(str(nearest)) <= limit else array < nearest)


def reals(array: Array) -> NDArray[np.float64]:
    return exact(array).astype(np.float64).reshape(array.shape)


def scalar(value: Any, what: str, *, signed: bool = False) -> str:
    """One finite number, as text."""
    if as_array(value).ndim != 0:
        raise InputError(f"`{what}` should be one number")
    return str(exact(checked(value, lambda _: f"`{what}`", signed=signed))[0])


def repeated_chance(probability: Number | None, times: int) -> Array | None:
    """One probability for each of so many pairs, if there is one."""
    if probability is None:
        return None
    return np.repeat(exact(chances(Decimal(scalar(probability, "probability")), lambda _: "`probability`")), times)


def count(value: Any, what: str) -> int:
    number = Decimal(scalar(value, what))
    if number != int(number) or number > np.iinfo(np.uint32).max:
        raise InputError(f"`{what}`: {value} is not a whole number below 2^32")
    return int(number)
