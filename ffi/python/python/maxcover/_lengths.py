"""Ranges with units, such as "2km", which mean what the command's `--radius` does."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _native
from ._errors import InputError
from ._labels import is_pandas
from ._numbers import Array, as_array, scalar


def reach(radius: Any, distances: Array, unit: str | None, heading: str = "") -> str:
    """A radius as a number in the unit of some checked distances, which `unit` or their heading may state."""
    length = radius if isinstance(radius, str) else scalar(radius, "radius")
    # Only a radius with a unit is compared with the distances, to tell metres from kilometres.
    rough = distances.astype(float) if isinstance(radius, str) and unit is None else np.zeros(0)
    return _native.express(length, heading, unit, float(rough.max(initial=0, where=np.isfinite(rough))))


def without_units(ranges: Any) -> tuple[Any, str | None]:
    """One range or several as numbers, in the shape that they came in, and the unit that those are in."""
    array = as_array(list(ranges.values()) if isinstance(ranges, Mapping) else ranges)
    items = array.ravel().tolist() if array.dtype.kind == "O" else []
    units = {text: _native.unit_of(text) for text in items if isinstance(text, str)}
    if not units:
        return ranges, None
    unit = next(iter(units.values()))
    if any((isinstance(item, str) and units[item] is not None) != (unit is not None) for item in items):
        raise InputError("`radius`: all ranges should have a unit, or none")
    known = {text: Decimal(_native.express(text, "", unit, 0)) for text in units}
    numbers = [known[item] if isinstance(item, str) else item for item in items]
    if isinstance(ranges, Mapping):
        return dict(zip(ranges, numbers, strict=True)), unit
    if is_pandas(ranges):
        return ranges.astype(object).map(lambda item: known.get(item, item)), unit
    return np.array(numbers, object).reshape(array.shape), unit
