"""Problems from geometry: who sees what from a position, or serves what within an area."""

from typing import Any

import numpy as np

from . import _native
from ._errors import InputError, reword, warn
from ._labels import Labels
from ._lengths import without_units
from ._numbers import Array, chances, reals
from ._positions import Areas, Positions, Shapes, Walls
from ._problem import Problem, blank, review
from ._systems import agree


def _ranges(sites: Positions, masts: Labels, radius: Any, frame: _native.Frame) -> tuple[Array, str | None]:
    """Each site's range, and their unit. A text is the name of a column, or else a length."""
    stated = None
    if sites.has_column(radius):
        # Beside coordinates of no known unit, "range_km" is taken to share theirs.
        stated = _native.read_heading(radius)[1] if frame.has_scale() else None
        radius = sites.source[radius]
    elif isinstance(radius, str) and radius[:1].isalpha():
        raise InputError(f'`radius`: `sites` has no column {radius!r}, and it is not a length such as "2km"')
    numbers, unit = without_units(radius)
    return masts.numbers(numbers, "radius"), unit or stated


def from_points(
    sites: Any,
    targets: Any = None,
    *,
    radius: Any,
    weights: Any = None,
    costs: Any = None,
    geographic: bool | None = None,
    crs: Any = None,
    unit: str | None = None,
    heading: Any = 0,
    fov: Any = 360,
    orientations: Any = 1,
    falloff: Any = 0,
    probability: Any = None,
    walls: Any = None,
) -> Problem:
    """A problem in which a sensor covers the targets that it can see. No matrix of distances is made.

    A setting is one number, one for each site or target, or the name of a column of their frame.

    Args:
        sites: Rows of x and y, a GeoPandas frame or series of points, Shapely points, a mapping from labels to points,
            or a frame with the columns x and y, or longitude and latitude.
        targets: The same. Without them, each site is a target too.
        radius: With a unit, as in "2km", a distance on the ground. A bare number is in the unit of the coordinates, or
            in metres if those are degrees.
        weights: The targets' weights. They are 1 by default.
        costs: The sensors' costs. They are 1 by default.
        geographic: Whether x and y are longitude and latitude. By default, the CRS or the columns say.
        crs: The system of coordinates that do not state theirs, as in "EPSG:27700". Nothing is converted.
        unit: That of x and y, where no system states it.
        heading: In degrees, clockwise from north.
        fov: The field of view, in degrees.
        orientations: Evenly spaced headings to try, of which at most one is chosen. They have labels like "pole3@315".
        falloff: The share of a target's weight, or of the probability, that is lost at the full radius.
        probability: The chance that a sensor detects a target that it sees. A target then earns its weight times the
            chance that some chosen sensor does.
        walls: What blocks sight: rows of x1, y1, x2 and y2, or lines and polygons as `from_areas` takes them.
    """
    first = Positions(sites, "sites")
    second = first if targets is None else Positions(targets, "targets")
    barriers = Walls([] if walls is None else walls)
    parts: list[Shapes] = [first, second, barriers] if len(barriers.shapes) else [first, second]
    masts, seen = first.labels("sensor"), second.labels("target")
    frame, system = agree(parts, geographic, crs, unit)
    settings = {"heading": heading, "fov": fov, "orientations": orientations, "falloff": falloff}
    optics = {
        what: reals(masts.numbers(first.column(values, what), what, signed=what == "heading"))
        for what, values in settings.items()
    }
    model = blank(masts, seen)._renumber(first.column(costs, "costs"), second.column(weights, "weights"))._model
    _native.place(model, first.points, second.points, frame, system)
    doubts = _native.set_ranges(model, frame, *_ranges(first, masts, radius, frame))
    for doubt in doubts:
        warn(doubt)
    enclosed = _native.add_walls(model, frame, barriers.shapes)
    stated: Any = [] if probability is None else masts.numbers(first.column(probability, "probability"), "probability")
    probabilities = reals(chances(stated, lambda row: f"`probability`, row {row}"))
    _native.survey_sight(model, np.column_stack(list(optics.values())), probabilities)

    is_turned = (optics["orientations"] > 1).any()
    sensors = Labels("sensor", [masts.by_name.get(name, name) for name in model.set_names()]) if is_turned else masts
    problem = Problem(model, sensors, seen, [*map(reword, doubts), *filter(None, [enclosed])])
    problem._groups = {masts.by_name[name]: members for name, members in problem._groups.items()}
    return problem if optics["falloff"].any() or probability is not None else review(problem)


def _check_no_bands(areas: Any) -> None:
    """Routing tools give a site a ring for each band of time or distance, and a ring is no site."""
    for heading in getattr(areas, "columns", ()):
        if _native.is_heading_of_bands(str(heading)) and areas[heading].nunique() > 1:
            cure = "keep the bands that count and `dissolve` them by site, or drop the column if each row is a site"
            raise InputError(f"`areas`: the column {heading!r} holds bands of time or distance; {cure}")


def from_areas(
    areas: Any,
    targets: Any,
    *,
    sites: Any = None,
    weights: Any = None,
    costs: Any = None,
    geographic: bool | None = None,
    crs: Any = None,
) -> Problem:
    """A problem in which a site covers the targets that lie in its area or on its edge, and not in a hole.

    Args:
        areas: A polygon or a multi-polygon for each site, such as its drive time: a GeoPandas frame or series, or a
            sequence or a mapping of Shapely's shapes, well-known texts or GeoJSON geometries. Join the rows of one
            site first, with `dissolve`.
        targets: Points, as `from_points` takes them.
        sites: Where the sites stand, for maps. Without them, each is marked inside its area.
        weights: The targets' weights, or the name of a column of their frame. They are 1 by default.
        costs: The sites' costs, or the name of a column of `areas`. They are 1 by default.
        geographic: Whether x and y are longitude and latitude. By default, the CRS or the columns say.
        crs: The system of coordinates that do not state theirs, as in "EPSG:27700". Nothing is converted.
    """
    served, points = Areas(areas), Positions(targets, "targets")
    _check_no_bands(areas)
    stands = None if sites is None else Positions(sites, "sites")
    frame, system = agree([served, points, *([stands] if stands else [])], geographic, crs, None)
    problem = blank(served.labels("sensor"), points.labels("target"))
    problem._renumber(served.column(costs, "costs"), points.column(weights, "weights"))
    positions = stands.in_order_of(problem._sensors) if stands else np.empty((0, 2))
    _native.place(problem._model, positions, points.points, frame, system)
    _native.survey_areas(problem._model, frame, served.shapes)
    return review(problem, "the areas and their coordinates")
