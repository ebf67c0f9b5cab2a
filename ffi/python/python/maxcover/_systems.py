"""The coordinate system of a problem. Its arguments and keywords must agree on it, as the command's files and flags do."""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from . import _native
from ._errors import InputError
from ._flags import flags
from ._positions import Shapes


def system_name(crs: Any, what: str) -> str | None:
    """What the command's `--crs` calls a system: one of pyproj's, a name, or an EPSG code."""
    if not hasattr(crs, "to_authority"):
        return None if crs is None else str(crs)
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    code = ":".join(crs.to_authority() or ())
    if _native.is_known_system(code):
        return code
    if crs.is_geographic and crs.axis_info[0].unit_name.lower() not in ("degree", "deg"):
        raise InputError(f"`{what}` is not in degrees; convert it with to_crs")
    # pyproj warns that a PROJ string loses the datum, on which no distance depends. Some systems have no such string.
    with warnings.catch_warnings(action="ignore"), suppress(RuntimeError):
        if (definition := crs.to_proj4()) and _native.is_known_system(definition):
            return str(definition)
    return code or str(crs.name)


def agree(
    parts: Iterable[Shapes], geographic: bool | None, crs: Any, unit: str | None
) -> tuple[_native.Frame, str | None]:
    """The frame that some arguments share, and pyproj's description of its system if one of them has that."""
    stated = flags({"geographic": geographic, "crs": system_name(crs, "crs"), "unit": unit}, "geographic")
    frame, system = None, getattr(crs, "srs", None)
    for part in parts:
        if geographic is False and (part.geographic or getattr(part.crs, "is_geographic", False)):
            raise InputError(f"`{part.what}` says that the coordinates are degrees, and `geographic` that they are not")
        name = system_name(part.crs, part.what)
        frame = _native.Frame(f"`{part.what}`", part.shapes, part.geographic, name, stated, frame)
        system = system or getattr(part.crs, "srs", None)
    assert frame is not None
    return frame, system
