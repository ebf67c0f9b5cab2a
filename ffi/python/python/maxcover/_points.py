"""Problems from positions. The library's geometry works out who sees what."""

from typing import Any

import numpy as np

from ._labels import Labels
from ._numbers import reals
from ._positions import Positions, Shapes, Walls, is_geographic
from ._problem import Problem, blank, review


def from_points(
    sites: Any,
    targets: Any = None,
    *,
    radius: Any,
    weights: Any = None,
    costs: Any = None,
    geographic: bool | None = None,
    heading: Any = 0,
    fov: Any = 360,
    orientations: Any = 1,
    falloff: Any = 0,
    walls: Any = None,
) -> Problem:
    """A problem in which a sensor covers the targets that it can see. No matrix of distances is made.

    A setting is one number, one for each site or target, or the name of a column of their frame.

    Args:
        sites: Rows of x and y, a GeoPandas frame or series of points, Shapely points, a mapping from labels to points,
            or a frame with the columns x and y, or longitude and latitude.
        targets: The same. Without them, each site is a target too.
        radius: In the unit of the coordinates, or in metres if those are degrees.
        weights: The targets' weights. They are 1 by default.
        costs: The sensors' costs. They are 1 by default.
        geographic: Whether x and y are longitude and latitude. By default, the CRS or the columns say.
        heading: In degrees, clockwise from north.
        fov: The field of view, in degrees.
        orientations: Evenly spaced headings to try, of which at most one is chosen. They have labels like "pole3@315".
        falloff: The share of a target's weight that is lost at the full radius.
        walls: What blocks sight: rows of x1, y1, x2 and y2, or lines and polygons.
    """
    first = Positions(sites, "sites")
    second = first if targets is None else Positions(targets, "targets")
    barriers = Walls([] if walls is None else walls)
    parts: list[Shapes] = [first, second, barriers] if len(barriers.segments) else [first, second]
    masts, seen = first.labels("sensor"), second.labels("target")
    settings = {"radius": radius, "heading": heading, "fov": fov, "orientations": orientations, "falloff": falloff}
    optics = {
        what: reals(masts.numbers(first.column(values, what), what, signed=what == "heading"))
        for what, values in settings.items()
    }
    model = blank(masts, seen)._renumber(first.column(costs, "costs"), second.column(weights, "weights"))._model
    model.place(first.points, second.points, is_geographic(parts, geographic))
    model.survey(np.column_stack(list(optics.values())), barriers.segments)

    is_turned = (optics["orientations"] > 1).any()
    sensors = Labels("sensor", [masts.by_name.get(name, name) for name in model.set_names()]) if is_turned else masts
    problem = Problem(model, sensors, seen)
    problem._groups = {masts.by_name[name]: members for name, members in problem._groups.items()}
    return problem if optics["falloff"].any() else review(problem)
