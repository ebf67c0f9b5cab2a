"""Problems from arrays. A matrix has a client or a target in each row, and a site or a sensor in each column."""

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import combinations
from typing import Any, Literal

import numpy as np

from . import _native
from ._errors import InputError
from ._labels import Labels, is_pandas
from ._lengths import reach
from ._numbers import Array, Number, as_array, at_most, chances, checked, exact, ids, repeated_chance
from ._problem import Problem, blank, review

_COLUMN_WORDS = {"camera", "candidate", "facility", "facilities", "sensor", "sensors", "site", "sites"}
_ROW_WORDS = {"client", "clients", "demand", "entity", "scenario", "target", "targets"}
_LABEL_WORDS = {"", "distance", "id", "index", "name", "origin", "unnamed: 0", "weight"} | _ROW_WORDS

_FROM_PAIRS = "give it to from_pairs, naming its columns, which needs no pivot"

_END = re.compile(
    r"(?i:from|to|origin|destination|source|target|sensor)|.*([_ ](?i:f?id)|[a-z]I[Dd])|index_(left|right)"
)
"""The heading of one end of a pair."""

_WIDEST_PAIRS = 8
"""A frame of more columns is not searched for pairs by its values."""

_MOST_BY_CHANCE = 30
"""In no more rows than this, unsorted distances may look like pairs by chance."""


def _are_pairs(frame: Any, first: Any, second: Any) -> bool:
    """Whether two columns hold ids: each has repeats, and together they fill most of a table of pairs, once each."""
    ends = frame[[first, second]]
    if any(dtype.kind not in "iuO" for dtype in ends.dtypes) or ends.isin([0, 1]).all(axis=None):
        return False
    counts = ends.astype(str).nunique().tolist()
    is_dense = min(counts) > 1 and max(counts) < len(frame) and counts[0] * counts[1] <= 1.5 * len(frame)
    is_grouped = any(ends[end].is_monotonic_increasing for end in (first, second)) or len(frame) > _MOST_BY_CHANCE
    return bool(is_dense and is_grouped and not ends.astype(str).duplicated().any())


def _sign_of_pairs(frame: Any) -> str | None:
    """What shows that a frame has a row for each pair, if anything does."""
    named = [heading for heading in frame.columns if isinstance(heading, str)]
    ends = [heading for heading in named if _END.fullmatch(heading)]
    measures = [heading for heading in named if _native.read_heading(heading)[0]]
    if ends and (len(ends) > 1 or measures or ends[0].startswith("index_")):
        return f"it has the column {ends[0]!r}"
    if len(named) == len(frame.columns) <= _WIDEST_PAIRS and frame.index.dtype.kind == "i":
        for first, second in combinations(named[:3], 2):
            if _are_pairs(frame, first, second):
                return f"the columns {first!r} and {second!r} hold each pair of their values once"
    return None


class Matrix:
    """A checked array, data frame or sparse matrix. Only a matrix of `distances` may hold infinity."""

    def __init__(self, matrix: Any, what: str, *, distances: bool, cure_for_pairs: str = _FROM_PAIRS) -> None:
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
            if sign := _sign_of_pairs(matrix):
                cure = f"{cure_for_pairs}; if it is a matrix already, give its .to_numpy()"
                raise InputError(f"`{what}` looks like a long table with a row for each pair, since {sign}; {cure}")
            for heading in matrix.columns:
                if str(heading).lower() in _LABEL_WORDS:
                    cure = f"make it the index or drop it; if this is a long table of pairs, {cure_for_pairs}"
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
    cost_matrix: Any,
    radius: Number | str,
    *,
    unit: str | None = None,
    weights: Any = None,
    costs: Any = None,
    falloff: float = 0,
    probability: Number | None = None,
) -> Problem:
    """A covering problem, as spopt's MCLP and LSCP take it: a site covers the clients within the radius.

    Args:
        cost_matrix: Distances or times, with a client in each row and a site in each column: an array, a data frame
            or a sparse matrix. Infinity, or in a sparse matrix no entry, means no route.
        radius: A client exactly this far away is covered. It may have a unit, as "2km" has.
        unit: That of the distances.
        weights: The clients' weights. They are 1 by default.
        costs: The sites' costs. They are 1 by default.
        falloff: The share of a client's weight, or of the probability, that is lost at the full radius.
        probability: The chance that a site serves a client within the radius. A client then earns its weight times
            the chance that some chosen site does.
    """
    matrix = Matrix(cost_matrix, "cost_matrix", distances=True)
    limit = reach(radius, matrix.values, unit)
    matrix.check_sides(weights, costs)
    problem = blank(matrix.columns, matrix.rows)._renumber(costs, weights)
    sites, clients, distances = matrix.entries(at_most(matrix.values, Decimal(limit)))
    probabilities = repeated_chance(probability, len(sites))
    problem._model.add_offers(sites, clients, distances=distances, probabilities=probabilities)
    problem._model.fade(falloff, limit)
    return problem if falloff or probability is not None else review(problem)


def p_median(cost_matrix: Any, *, weights: Any = None, costs: Any = None) -> Problem:
    """The problem of serving every client from the nearest chosen site, at the least weighted distance.

    Solve it with `max_selected=p`, or a budget. The result's `total_impact` is the weighted distance, and its
    `mean_impact` the mean. The arguments are those of `from_cost_matrix`.
    """
    cure = "make it a matrix with .pivot(index=CLIENTS, columns=SITES, values=DISTANCES).fillna(math.inf)"
    matrix = Matrix(cost_matrix, "cost_matrix", distances=True, cure_for_pairs=cure)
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
    matrix: Any,
    *,
    holds: Literal["coverage", "values", "amounts", "probabilities"] = "coverage",
    weights: Any = None,
    costs: Any = None,
) -> Problem:
    """A problem from a matrix of what each sensor does for each target. An entry of 0 does nothing.

    Args:
        matrix: A target in each row and a sensor in each column: a sparse matrix, an array or a data frame.
        holds: "coverage" is 0 or 1. With "values", a target is worth its best entry among the chosen sensors. With
            "amounts", it counts once those entries add up to its `needs`, or they fill its `returns`. With
            "probabilities", it earns its weight times the chance that some chosen sensor detects it.
        weights: The targets' weights. They are 1 by default.
        costs: The sensors' costs. They are 1 by default.
    """
    if holds not in ("coverage", "values", "amounts", "probabilities"):
        raise InputError(f"`holds` should be 'coverage', 'values', 'amounts' or 'probabilities', not {holds!r}")
    if holds == "values" and weights is not None:
        raise InputError("`weights` cannot replace the matrix's values; multiply its rows by them")
    table = Matrix(matrix, "matrix", distances=False)
    table.check_sides(weights, costs)
    problem = blank(table.columns, table.rows)._renumber(costs, weights)
    sensors, targets, numbers = table.entries(table.values != 0)
    if holds == "probabilities":
        chances(table.values, table.where)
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
