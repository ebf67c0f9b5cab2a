"""Coordinates from arrays, data frames and geometries."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._errors import InputError
from ._labels import Labels, is_pandas, plain
from ._numbers import Array, as_array, checked, ids, reals

_PLANE = ("x", "y")
_GLOBE = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
_SRID = re.compile(r"SRID=([1-9]\d*);", re.IGNORECASE)


def _is_geojson(thing: Any) -> bool:
    return isinstance(thing, Mapping) and "type" in thing and ("coordinates" in thing or "geometry" in thing)


def _is_geometry(thing: Any) -> bool:
    """Whether it is one shape: Shapely's, well-known text, or a geometry or a feature of GeoJSON."""
    return isinstance(thing, str) or _is_geojson(thing) or (hasattr(thing, "geom_type") and not is_pandas(thing))


def _rows(things: Any) -> Any:
    """The geometries of a GeoPandas frame or series, the values of a mapping, or else what was given."""
    if hasattr(things, "geom_type") and is_pandas(things):
        return list(things.geometry)
    return list(things.values()) if isinstance(things, Mapping) else things


def _nested(coordinates: Any) -> str:
    if len(coordinates) and not np.iterable(coordinates[0]):
        return " ".join(str(float(value)) for value in coordinates[:2])
    return "(" + ",".join(map(_nested, coordinates)) + ")"


def _well_known_text(shape: Any) -> str:
    """It keeps every digit, which Shapely's own does not. What is no geometry gives an empty text."""
    if isinstance(shape, str):
        return shape
    geometry = shape if isinstance(shape, Mapping) else getattr(shape, "__geo_interface__", {})
    geometry = geometry.get("geometry", geometry) or {}
    kind = str(geometry.get("type", "")).upper().replace("LINEARRING", "LINESTRING")
    coordinates = geometry.get("coordinates", ())
    if len(coordinates) == 0:
        return kind and f"{kind} EMPTY"
    return kind + _nested([coordinates] if kind == "POINT" else coordinates)


class Shapes:
    """An argument that holds geometry. It may have an index, columns and a coordinate system."""

    shapes: _native.Shapes

    def __init__(self, things: Any, what: str) -> None:
        self.source, self.what, self.crs = things, what, getattr(things, "crs", None)
        self.geographic = False
        """Whether its headings say that it is in longitude and latitude."""
        self.keys = list(things.index) if is_pandas(things) else list(things) if isinstance(things, Mapping) else None

    def where(self, row: int) -> str:
        return f"`{self.what}`, row {row if self.keys is None else plain(self.keys[row])!r}"

    def table(self, rows: Any, width: int, layout: str) -> Array:
        array = as_array(rows)
        if array.size and array.shape[1:] != (width,):
            raise InputError(f"`{self.what}` should have a row of {layout} for each, but its shape is {array.shape}")
        return reals(checked(array, lambda at: self.where(at // width), signed=True)).reshape(-1, width)

    def parse(self, geometries: Any) -> _native.Shapes:
        texts = [_well_known_text(geometry) for geometry in geometries]
        codes = sorted({found[1] for text in texts if (found := _SRID.match(text))})
        if len(codes) > 1:
            raise InputError(f"`{self.what}` has shapes with the SRID {codes[0]}, and others with {codes[1]}")
        self.crs = codes[0] if codes else self.crs
        return _native.Shapes(texts, self.where)

    def labels(self, noun: str) -> Labels:
        if self.keys is None:
            return Labels.numbered(noun, len(self.shapes))
        return Labels.distinct(noun, self.keys, lambda row: f"`{self.what}`, row {row}")

    def has_column(self, heading: Any) -> bool:
        return isinstance(heading, str) and heading in getattr(self.source, "columns", ())

    def column(self, values: Any, what: str) -> Any:
        """A text names a column of the frame."""
        if not isinstance(values, str):
            return values
        if not self.has_column(values):
            raise InputError(f"`{what}`: `{self.what}` has no column {values!r}")
        return self.source[values]


class Positions(Shapes):
    def __init__(self, points: Any, what: str) -> None:
        super().__init__(points, what)
        rows = _rows(points)
        is_geopandas = hasattr(points, "geom_type")
        if is_geopandas or (getattr(rows, "ndim", 1) == 1 and any(hasattr(row, "geom_type") for row in rows)):
            rows = [self.coordinates(shape, row) for row, shape in enumerate(rows)]
        elif hasattr(points, "columns"):
            rows = self.axes(points)
        self.points = self.table(rows, 2, "x and y")
        self.shapes = _native.Shapes.of_points(self.points, self.where)

    def coordinates(self, shape: Any, row: int) -> tuple[float, float]:
        if getattr(shape, "is_empty", True):
            raise InputError(f"{self.where(row)}: the geometry is missing")
        if shape.geom_type != "Point":
            is_area = self.what == "sites" and shape.geom_type.endswith("Polygon")
            otherwise = ", or use from_areas if it is the area that a site serves" if is_area else ""
            raise InputError(
                f"{self.where(row)}: it is a {shape.geom_type}; give points, such as its .centroid{otherwise}"
            )
        return shape.x, shape.y

    def axes(self, frame: Any) -> Any:
        headings = [str(heading).lower() for heading in frame.columns]
        found = [axes for axes in [_PLANE, *_GLOBE] if all(headings.count(axis) == 1 for axis in axes)]
        if len(found) != 1:
            raise InputError(f"`{self.what}` should have either the columns x and y, or longitude and latitude")
        self.geographic = found[0] != _PLANE
        return frame.iloc[:, [headings.index(axis) for axis in found[0]]]

    def in_order_of(self, labels: Labels) -> Array:
        """Each label's point. A layer may have more rows, such as the homes that an inner join dropped."""
        if self.keys is not None and labels.given:
            kept = [row for row, key in enumerate(self.keys) if plain(key) in labels]
            if len(kept) == len(labels):
                return self.points[kept][np.argsort(labels.order([self.keys[row] for row in kept], self.what))]
        if self.keys is None:
            labels.check_count(len(self.points), self.what)
            order = ids(range(len(labels)))
        elif is_pandas(self.source):
            order = labels.order_of_index(self.keys, self.what)
        else:
            order = labels.order(self.keys, self.what)
        return self.points[np.argsort(order)]


def _listed(things: Any, what: str) -> Any:
    """One geometry as a list of one."""
    if isinstance(things, Mapping) and things.get("type") == "FeatureCollection":
        cure = "give it to geopandas.GeoDataFrame.from_features with its `crs`, or its file to maxcover.read"
        raise InputError(f"`{what}` is a whole GeoJSON layer; {cure}")
    return [things] if _is_geometry(things) else things


class Areas(Shapes):
    def __init__(self, areas: Any) -> None:
        super().__init__(_listed(areas, "areas"), "areas")
        rows = _rows(self.source)
        if hasattr(rows, "columns"):
            raise InputError("`areas` is a frame with no geometry; give its column of polygons or of well-known text")
        self.shapes = self.parse(rows)


class Walls(Shapes):
    def __init__(self, walls: Any) -> None:
        super().__init__(_listed(walls, "walls"), "walls")
        rows = _rows(self.source)
        if hasattr(self.source, "geom_type") or (getattr(rows, "ndim", 1) == 1 and any(map(_is_geometry, rows))):
            self.shapes = self.parse(rows)
            return
        if hasattr(rows, "columns"):
            if not {"x1", "y1", "x2", "y2"} <= set(rows.columns):
                raise InputError("`walls` should have the columns x1, y1, x2 and y2")
            rows = rows[["x1", "y1", "x2", "y2"]]
        self.shapes = _native.Shapes.of_segments(self.table(rows, 4, "x1, y1, x2 and y2"), self.where)
