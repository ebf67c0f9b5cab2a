"""Problems from arrays. A matrix has a client or a target in each row, and a site or a sensor in each column."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from ._errors import InputError
from ._labels import Labels, is_pandas
from ._numbers import Array, Number, as_array, at_most, checked, exact, ids, scalar
from ._problem import Problem, blank, review

_COLUMN_WORDS = {"camera", "candidate", "facility", "facilities", "sensor", "sensors", "site", "sites"}
_ROW_WORDS = {"client", "clients", "demand", "entity", "scenario", "target", "targets"}
_LABEL_WORDS = {"", "distance", "id", "index", "name", "origin", "unnamed: 0", "weight"} | _ROW_WORDS


class Matrix:
    """A checked array, data frame or sparse matrix. Only a matrix of `distances` may hold infinity."""

    def __init__(self, matrix: Any, what: str, *, distances: bool) -> None:
        self.what, self.is_sparse = what, hasattr(matrix, "tocoo")
        array = matrix if self.is_sparse else as_array(matrix)
        if array.ndim != 2:
            raise InputError(f"`{what}` should have rows of equal length, but its shape is {array.shape}")
        row_noun, column_noun = ("client", "site") if distances else ("target", "sensor")
        self.rows = Labels.of_rows(row_noun, matrix, array.shape[0], what)
        self.columns = Labels.numbered(column_noun, array.shape[1])
        if is_pandas(matrix):
            self.columns = Labels.distinct(column_noun, matrix.columns, lambda column: f"`{what}`, column {column}")
            if str(matrix.index.name).lower() in _COLUMN_WORDS or str(matrix.columns.name).lower() in _ROW_WORDS:
                raise self.transposed(f"its axes are named {matrix.index.name!r} and {matrix.columns.name!r}")
            for heading in matrix.columns:
                if str(heading).lower() in _LABEL_WORDS:
                    cure = "make it the index, drop it, or pivot a table of pairs"
                    raise InputError(f"`{what}`: the column {heading!r} is not a {column_noun}'s; {cure}")
        if distances and array.dtype.kind == "b":
            raise InputError(f"`{what}` holds booleans, and not distances; give it to from_matrix")
        self.places = self.stored_places(matrix, distances) if self.is_sparse else None
        self.values = checked(matrix.tocoo().data if self.is_sparse else array, self.where, infinite=distances)

    def stored_places(self, matrix: Any, distances: bool) -> Array:
        """The positions, counted row by row, of a sparse matrix's entries."""
        if distances and matrix.format in ("bsr", "dia"):
            raise InputError(f"`{self.what}`: the {matrix.format} format pads with zeros, which would be distances")
        entries = matrix.tocoo()
        places: Array = entries.row.astype(np.int64) * len(self.columns) + entries.col
        ordered = np.sort(places)
        for place in ordered[1:][ordered[1:] == ordered[:-1]]:
            raise InputError(f"{self.cell(place)}: it has two entries; to add them up, call sum_duplicates()")
        return places

    def cell(self, place: int) -> str:
        row, column = divmod(int(place), len(self.columns))
        return f"`{self.what}`, row {self.rows.labels[row]!r}, column {self.columns.labels[column]!r}"

    def where(self, position: int) -> str:
        return self.cell(position if self.places is None else self.places[position])

    def transposed(self, evidence: str) -> InputError:
        layout = f"a {self.rows.noun} in each row and a {self.columns.noun} in each column"
        return InputError(f"`{self.what}` should have {layout}, but {evidence}; is it transposed?")

    def check_sides(self, weights: Any, costs: Any) -> None:
        for what, values, own, other in [
            ("weights", weights, self.rows, self.columns),
            ("costs", costs, self.columns, self.rows),
        ]:
            is_ordered = hasattr(values, "__len__") and np.iterable(values) and not isinstance(values, Mapping | str)
            if is_ordered and len(own) != len(values) == len(other):
                shape = len(self.rows), len(self.columns)
                raise self.transposed(f"its shape is {shape}, and there are {len(values)} `{what}`")

    def entries(self, kept: Array) -> tuple[Array, Array, Array]:
        """The column, the row and the value of each entry that a mask keeps."""
        places = np.flatnonzero(kept) if self.places is None else self.places[kept]
        rows, columns = np.divmod(places, max(len(self.columns), 1))
        return ids(columns), ids(rows), exact(self.values[kept])


def from_cost_matrix(
    cost_matrix: Any, radius: Number, *, weights: Any = None, costs: Any = None, falloff: float = 0
) -> Problem:
    """A covering problem, as spopt's MCLP and LSCP take it: a site covers the clients within the radius.

    Args:
        cost_matrix: Distances or times, with a client in each row and a site in each column: an array, a data frame
            or a sparse matrix. Infinity, or in a sparse matrix no entry, means no route.
        radius: A client exactly this far away is covered.
        weights: The clients' weights. They are 1 by default.
        costs: The sites' costs. They are 1 by default.
        falloff: The share of a client's weight that is lost at the full radius.
    """
    matrix, reach = Matrix(cost_matrix, "cost_matrix", distances=True), scalar(radius, "radius")
    matrix.check_sides(weights, costs)
    problem = blank(matrix.columns, matrix.rows)._renumber(costs, weights)
    sites, clients, distances = matrix.entries(at_most(matrix.values, Decimal(reach)))
    problem._model.add_offers(sites, clients, distances=distances)
    problem._model.fade(falloff, reach)
    return problem if falloff else review(problem)


def p_median(cost_matrix: Any, *, weights: Any = None, costs: Any = None) -> Problem:
    """The problem of serving every client from the nearest chosen site, at the least weighted distance.

    Solve it with `max_selected=p`, or a budget. The result's `total_impact` is the weighted distance, and its
    `mean_impact` the mean. The arguments are those of `from_cost_matrix`.
    """
    matrix = Matrix(cost_matrix, "cost_matrix", distances=True)
    matrix.check_sides(weights, costs)
    problem = blank(matrix.columns, matrix.rows)._renumber(costs)
    sites, clients, distances = matrix.entries(matrix.values != np.inf)
    demands = matrix.rows.numbers(1 if weights is None else weights, "weights")
    if not demands.any():
        raise InputError("no client has a weight above 0")
    # A client is worth the distance that it saves against its farthest site.
    farthest = np.zeros(len(matrix.rows), distances.dtype)
    np.maximum.at(farthest, clients.astype(np.intp), distances)
    problem._model.add_offers(sites, clients, distances=distances)
    problem._model.weigh_impacts(farthest, demands)
    return problem._edit({"must_cover": True})


def from_matrix(
    matrix: Any, *, holds: Literal["coverage", "values", "amounts"] = "coverage", weights: Any = None, costs: Any = None
) -> Problem:
    """A problem from a matrix of what each sensor does for each target. An entry of 0 does nothing.

    Args:
        matrix: A target in each row and a sensor in each column: a sparse matrix, an array or a data frame.
        holds: "coverage" is 0 or 1. With "values", a target is worth its best entry among the chosen sensors. With
            "amounts", it counts once those entries add up to its `needs`.
        weights: The targets' weights. They are 1 by default.
        costs: The sensors' costs. They are 1 by default.
    """
    if holds not in ("coverage", "values", "amounts"):
        raise InputError(f"`holds` should be 'coverage', 'values' or 'amounts', not {holds!r}")
    if holds == "values" and weights is not None:
        raise InputError("`weights` cannot replace the matrix's values; multiply its rows by them")
    table = Matrix(matrix, "matrix", distances=False)
    table.check_sides(weights, costs)
    problem = blank(table.columns, table.rows)._renumber(costs, weights)
    sensors, targets, numbers = table.entries(table.values != 0)
    if holds == "coverage":
        for position in np.flatnonzero((table.values != 0) & (table.values != 1)):
            cure = "say what the matrix `holds`, or give distances to from_cost_matrix"
            raise InputError(f"{table.where(int(position))}: {table.values.flat[position]} is not 0 or 1; {cure}")
    problem._model.add_offers(sensors, targets, **({} if holds == "coverage" else {holds: numbers}))
    return problem


def from_items(*, costs: Any, weights: Any) -> Problem:
    """A knapsack: each item has a cost, and is worth its weight. Solve it with a `budget` and any `conflicts`.

    The labels are those of `costs` if it is a series or a mapping, and otherwise positions.
    """
    if isinstance(costs, Mapping):
        items = Labels.distinct("item", costs, lambda row: f"`costs`, row {row}")
    else:
        items = Labels.of_rows("item", costs, len(costs), "costs")
    problem = blank(items, Labels.numbered("target", 0))._renumber(costs)
    problem._model.set_own_weights(items.numbers(weights, "weights", signed=True))
    return problem
