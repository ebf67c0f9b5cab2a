"""Problems from NetworkX graphs."""

from typing import Any

import numpy as np

from . import _native
from ._errors import InputError
from ._labels import Labels
from ._lengths import reach
from ._numbers import Number, checked, count, exact, ids, reals
from ._problem import Problem, blank, review


def _of_nodes(graph: Any, values: Any) -> Any:
    """A text names an attribute, which every node must have."""
    if not isinstance(values, str):
        return values
    for node, attributes in graph.nodes(data=True):
        if values not in attributes:
            raise InputError(f"the node {node!r} has no attribute {values!r}")
    return dict(graph.nodes(data=values))


def from_graph(
    graph: Any,
    radius: Number | str | None = None,
    *,
    length: str = "weight",
    unit: str | None = None,
    hops: int | None = None,
    weights: Any = None,
    costs: Any = None,
    falloff: float = 0,
) -> Problem:
    """A problem in which each node is a site and a target. By default a sensor sees its node and the neighbours.

    Args:
        graph: A NetworkX graph of any kind. In a directed one, a sensor sees along the arrows.
        radius: A sensor sees the nodes within this distance along the edges. It may have a unit, as "2km" has.
        length: The attribute that holds an edge's length, for `radius`.
        unit: That of the lengths, where the name of their attribute does not state it.
        hops: A sensor sees the nodes within this many edges.
        weights: The targets' weights, or the name of a node attribute. They are 1 by default.
        costs: The sensors' costs, likewise.
        falloff: The share of a target's weight that is lost at the full radius.
    """
    if not hasattr(graph, "is_directed"):
        raise TypeError("`graph` should be a NetworkX graph")
    if radius is not None and hops is not None:
        raise InputError("give `radius` or `hops`, and not both")
    if radius is None and length != "weight":
        raise InputError("`length` has no effect without `radius`")
    sensors = Labels.distinct("sensor", graph.nodes, lambda position: f"`graph`, node {position}")
    edges = list(graph.edges(data=True))
    if radius is None:
        limit, lengths = str(count(1 if hops is None else hops, "hops")), np.ones(len(edges), np.int64)
    else:
        for start, end, attributes in edges:
            if length not in attributes:
                cure = "name another with `length`, or give `hops`"
                raise InputError(f"the edge {(start, end)!r} has no attribute {length!r}; {cure}")
        stated = np.fromiter((attributes[length] for *_, attributes in edges), object, len(edges))
        lengths = exact(checked(stated, lambda at: f"the edge {edges[at][:2]!r}"))
        span = np.array([_native.span_of_links(reals(lengths))])
        limit = reach(radius, span, unit, str(length))
    ends = ids([[sensors.positions[start], sensors.positions[end]] for start, end, _ in edges]).reshape(-1, 2)
    if not graph.is_directed():
        ends, lengths = np.concatenate([ends, ends[:, ::-1]]), np.concatenate([lengths, lengths])

    problem = blank(sensors, Labels("target", sensors.labels))
    problem._renumber(_of_nodes(graph, costs), _of_nodes(graph, weights))
    problem._model.survey_network(ids(ends), lengths, limit)
    problem._model.fade(falloff, limit)
    return problem if falloff or radius is None else review(problem)
