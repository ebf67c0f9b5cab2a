"""Coordinates from arrays, data frames and geometries."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ._errors import InputError
from ._labels import Labels, is_pandas, plain
from ._numbers import Array, as_array, checked, ids, reals

_PLANE = ("x", "y")
_GLOBE = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]


def _geometries(things: Any) -> list[Any] | None:
    """The shapes of a GeoPandas frame or series, or of a sequence of Shapely objects."""
    if hasattr(things, "geom_type") and is_pandas(things):
        return list(things.geometry)
    if getattr(things, "ndim", 1) == 1 and any(hasattr(thing, "geom_type") for thing in things):
        return list(things)
    return None


class Shapes:
    """Things that may have an index, and a coordinate system."""

    def __init__(self, things: Any, what: str) -> None:
        self.what, self.crs = what, getattr(things, "crs", None)
        self.geographic: bool | None = None if self.crs is None else self.crs.is_geographic
        self.keys = list(things.index) if is_pandas(things) else list(things) if isinstance(things, Mapping) else None
        if (
            self.geographic
            and self.crs is not None
            and self.crs.axis_info[0].unit_name.lower() not in ("degree", "deg")
        ):
            raise InputError(f"`{what}` is not in degrees; convert it with to_crs")

    def where(self, row: int) -> str:
        return f"`{self.what}`, row {row if self.keys is None else plain(self.keys[row])!r}"

    def table(self, rows: Any, width: int, layout: str) -> Array:
        array = as_array(rows)
        if array.size and array.shape[1:] != (width,):
            raise InputError(f"`{self.what}` should have a row of {layout} for each, but its shape is {array.shape}")
        return reals(checked(array, lambda at: self.where(at // width), signed=True)).reshape(-1, width)

    def check_shape(self, shape: Any, row: int, kinds: tuple[str, ...], cure: str) -> None:
        if getattr(shape, "is_empty", True):
            raise InputError(f"{self.where(row)}: the geometry is missing")
        if shape.geom_type not in kinds:
            raise InputError(f"{self.where(row)}: it is a {shape.geom_type}; {cure}")


class Positions(Shapes):
    def __init__(self, points: Any, what: str) -> None:
        super().__init__(points, what)
        self.source = points
        rows = list(points.values()) if isinstance(points, Mapping) else points
        if (shapes := _geometries(rows)) is not None:
            for row, shape in enumerate(shapes):
                self.check_shape(shape, row, ("Point",), "give points, such as its .centroid")
            rows = [(shape.x, shape.y) for shape in shapes]
        elif hasattr(points, "columns"):
            rows = self.axes(points)
        self.points = self.table(rows, 2, "x and y")

    def axes(self, frame: Any) -> Any:
        headings = [str(heading).lower() for heading in frame.columns]
        found = [axes for axes in [_PLANE, *_GLOBE] if all(headings.count(axis) == 1 for axis in axes)]
        if len(found) != 1:
            raise InputError(f"`{self.what}` should have either the columns x and y, or longitude and latitude")
        self.geographic = None if found[0] == _PLANE else True
        return frame.iloc[:, [headings.index(axis) for axis in found[0]]]

    def labels(self, noun: str) -> Labels:
        if self.keys is None:
            return Labels.numbered(noun, len(self.points))
        return Labels.distinct(noun, self.keys, lambda row: f"`{self.what}`, row {row}")

    def column(self, values: Any, what: str) -> Any:
        """A text names a column of the points' frame."""
        if not isinstance(values, str):
            return values
        if values not in getattr(self.source, "columns", ()):
            raise InputError(f"`{what}`: `{self.what}` has no column {values!r}")
        return self.source[values]

    def in_order_of(self, labels: Labels) -> Array:
        if self.keys is None:
            labels.check_count(len(self.points), self.what)
            order = ids(range(len(labels)))
        elif is_pandas(self.source):
            order = labels.order_of_index(self.keys, self.what)
        else:
            order = labels.order(self.keys, self.what)
        return self.points[np.argsort(order)]


class Walls(Shapes):
    def __init__(self, walls: Any) -> None:
        super().__init__(walls, "walls")
        if (shapes := _geometries([walls] if hasattr(walls, "wkt") else walls)) is not None:
            walls = [segment for row, shape in enumerate(shapes) for segment in self.segments_of(shape, row)]
            self.keys = None
        elif hasattr(walls, "columns"):
            if not {"x1", "y1", "x2", "y2"} <= set(walls.columns):
                raise InputError("`walls` should have the columns x1, y1, x2 and y2")
            walls = walls[["x1", "y1", "x2", "y2"]]
        self.segments = self.table(walls, 4, "x1, y1, x2 and y2")

    def segments_of(self, shape: Any, row: int) -> list[tuple[float, ...]]:
        kinds = ("LineString", "LinearRing", "MultiLineString", "Polygon", "MultiPolygon")
        self.check_shape(shape, row, kinds, "give lines or polygons")
        outline = shape.boundary if shape.geom_type.endswith("Polygon") else shape
        lines = getattr(outline, "geoms", [outline])
        return [(*start[:2], *end[:2]) for line in lines for start, end in pairwise(line.coords)]


def is_geographic(parts: list[Shapes], stated: bool | None) -> bool:
    """Whether the coordinates are degrees. Everything that says so must agree, on that and on the system."""
    for first, second in pairwise(part for part in parts if part.crs is not None):
        if first.crs != second.crs:
            systems = f"`{first.what}` is in {first.crs} and `{second.what}` in {second.crs}"
            raise InputError(f"{systems}; convert one with to_crs")
    claims = {part.geographic: part.what for part in parts} | {stated: "geographic"}
    if True in claims and False in claims:
        raise InputError(
            f"`{claims[True]}` says that the coordinates are degrees, and `{claims[False]}` that they are not"
        )
    if True in claims and stated is None:
        for part in parts:
            if part.geographic is None:
                cure = "give geographic=True if it holds longitude and then latitude"
                raise InputError(f"`{claims[True]}` is in degrees, and nothing says what `{part.what}` is in; {cure}")
    return True in claims
