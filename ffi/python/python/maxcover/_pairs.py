"""Problems from long data frames, as routing tools and spatial joins give them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _native
from ._errors import InputError, warn
from ._frames import Frame
from ._labels import Labels, check_label, is_pandas, plain
from ._lengths import reach
from ._numbers import Array, Number, as_array, at_most, chances, checked, exact, ids, repeated_chance
from ._problem import Problem, blank, review


def _series(table: Frame, heading: Any, what: str) -> Any:
    """A column, or a level of the index. An index with no name is called "index", as `reset_index` calls it."""
    frame = table.frame
    if heading in list(frame.columns):
        return table.column(heading)
    levels = ["index"] if list(frame.index.names) == [None] else list(frame.index.names)
    if heading not in levels:
        known = ", ".join(repr(name) for name in [*frame.columns, *levels] if name is not None)
        raise InputError(f"`{table.what}` has no column {heading!r}; give `{what}` as one of {known}")
    return frame.index.get_level_values(levels.index(heading)).to_series()


class End:
    """The sensors or the targets of the pairs. `codes` has each row's position among them, or -1 where it names none."""

    def __init__(self, table: Frame, heading: Any, noun: str) -> None:
        self.table, self.noun = table, noun
        self.series = _series(table, heading, noun)
        try:
            codes, distinct = self.series.factorize()
        except TypeError:
            for row, label in enumerate(self.series):
                check_label(label, table.where(row))
            raise
        self.codes: Array = np.asarray(codes)
        self.labels = [plain(label) for label in distinct]
        # Beside a blank, pandas turns whole numbers into floats.
        if (self.codes < 0).any() and all(isinstance(label, float) and label.is_integer() for label in self.labels):
            self.labels = [int(label) for label in self.labels]

    def numbers(self, values: Any, what: str) -> Any:
        """Costs or weights by label, or one for all. Those that they list and no row names are added."""
        if isinstance(values, str):
            return self.of_column(values, what)
        if isinstance(values, Mapping) or is_pandas(values):
            if is_pandas(values) and self.could_be_column(values):
                cure = "name the column that holds it or, if its index has the labels, give its .to_dict()"
                raise InputError(f"`{what}` has the index of `pairs`, so it may be meant by row or by label; {cure}")
            known = set(self.labels)
            listed = values.index if is_pandas(values) else values
            self.labels += dict.fromkeys(label for label in map(plain, listed) if label not in known)
        elif values is not None and as_array(values).ndim > 0:
            cure = "give a series or a mapping by label, or the name of a column"
            raise InputError(f"`{what}` is a sequence, but the {self.noun}s of a long frame have no order; {cure}")
        return values

    def could_be_column(self, values: Any) -> bool:
        index = self.table.frame.index
        return bool(values.index.equals(index)) and self.series.tolist() != index.tolist()

    def of_column(self, heading: str, what: str) -> Array:
        """Each label's number in a column, in which all of its rows must agree."""
        rows = np.flatnonzero(self.codes >= 0)
        stated = _series(self.table, heading, what).iloc[rows]
        numbers = exact(checked(stated, lambda at: f"{self.table.where(rows[at])}, column {heading!r}"))
        _, first = np.unique(self.codes[rows], return_index=True)
        for at in np.flatnonzero(numbers != numbers[first][self.codes[rows]]):
            code = self.codes[rows[at]]
            values = f"{numbers[at]} here, and {numbers[first[code]]} in an earlier row"
            raise InputError(f"{self.table.where(rows[at])}: the {heading!r} of {self.labels[code]!r} is {values}")
        return numbers[first]


def _distances(table: Frame, heading: Any, radius: Any, unit: str | None) -> tuple[Array, Array, str]:
    """The rows that have a distance, those distances, and the radius in their unit."""
    series = _series(table, heading, "distance")
    if series.dtype.kind == "b":
        raise InputError(f"`pairs`: the column {heading!r} holds booleans, and not distances; keep the rows that count")
    if series.dtype.kind == "m":
        if not isinstance(radius, str) or _native.unit_of(radius) is None:
            raise InputError(f'`pairs`: the column {heading!r} holds durations; give `radius` a unit, as in "15min"')
        series, heading, unit = series.dt.total_seconds(), "time", "s"
    stated = np.flatnonzero(series.notna())
    numbers = checked(
        series.iloc[stated].to_numpy(), lambda at: f"{table.where(stated[at])}, column {heading!r}", infinite=True
    )
    return stated, numbers, reach(radius, numbers, unit, str(heading))


def _probabilities(table: Frame, heading: str, rows: Array) -> Array:
    stated = _series(table, heading, "probability").iloc[rows]
    return exact(chances(stated, lambda at: f"{table.where(rows[at])}, column {heading!r}"))


def from_pairs(
    pairs: Any,
    *,
    sensor: Any = "sensor",
    target: Any = "target",
    distance: Any = None,
    radius: Number | str | None = None,
    unit: str | None = None,
    weights: Any = None,
    costs: Any = None,
    falloff: float = 0,
    probability: Number | str | None = None,
) -> Problem:
    """A problem from a data frame with a row for each pair, as r5py's travel times and GeoPandas' `sjoin` are.

    Args:
        pairs: In each row, a sensor covers a target. A row that lacks one of the two only lists the other.
        sensor: The column of the sensors, or the name of the index. An index with no name is "index".
        target: Likewise, for the targets.
        distance: The column of distances or times, if there is one. NaN or infinity means no route.
        radius: A pair counts if its distance is at most this. It may have a unit, as "15min" has.
        unit: That of the distances, where their heading does not state it.
        weights: The targets' weights: the name of a column, or a series or a mapping by label, which may also list
            targets that no row names. They are 1 by default.
        costs: The sensors' costs, likewise.
        falloff: The share of a target's weight, or of the probability, that is lost at the full radius.
        probability: The chance that the sensor detects the target: the name of a column, or one number. A target then
            earns its weight times the chance that some chosen sensor does.
    """
    table = Frame(pairs, "pairs")
    if sensor == target:
        raise InputError("`sensor` and `target` name the same column")
    sensors, targets = End(table, sensor, "sensor"), End(table, target, "target")
    _check_unused(table, [sensor, target, distance, weights, costs, probability], weights=weights, costs=costs)
    rows, distances, notes = np.arange(len(pairs)), None, []
    if radius is None:
        _check_no_distance(table, distance, [sensor, target, weights, costs, probability], falloff)
    else:
        rows, distances, limit = _distances(table, "distance" if distance is None else distance, radius, unit)
        if missing := len(pairs) - len(rows):
            notes.append(f"`pairs`: took the rows with no distance, of which there are {missing}, to mean no route")
        # The nearest come first, so that they are kept of any repeats.
        near = np.flatnonzero(at_most(distances, Decimal(limit)))
        near = near[np.argsort(distances[near], kind="stable")]
        rows, distances = rows[near], exact(distances[near])

    costs, weights = sensors.numbers(costs, "costs"), targets.numbers(weights, "weights")
    problem = blank(Labels("sensor", sensors.labels), Labels("target", targets.labels))._renumber(costs, weights)
    problem._notes += notes
    sets, elements = sensors.codes[rows].astype(np.int64), targets.codes[rows]
    whole = np.flatnonzero((sets >= 0) & (elements >= 0))
    kept = whole[np.unique(sets[whole] * len(targets.labels) + elements[whole], return_index=True)[1]]
    if isinstance(probability, str):
        for repeat in np.setdiff1d(whole, kept):
            raise InputError(f"{table.where(rows[repeat])}: its pair has a second probability; combine the two")
        probabilities: Array | None = _probabilities(table, probability, rows[kept])
    else:
        probabilities = repeated_chance(probability, len(kept))
    problem._model.add_offers(
        ids(sets[kept]),
        ids(elements[kept]),
        distances=None if distances is None else distances[kept],
        probabilities=probabilities,
    )
    if radius is None:
        return problem
    problem._model.fade(falloff, limit)
    return problem if falloff or probability is not None else review(problem)


def _check_unused(table: Frame, used: list[Any], *, weights: Any, costs: Any) -> None:
    """Refuses a column that says which pairs count, and warns of one that the command would take."""
    taken = [heading for heading in used if isinstance(heading, str)]
    for heading, column in table.frame.items():
        if heading in taken:
            continue
        if _native.is_heading_of_coverage(str(heading)) and column.isin([0, "no", "false"]).any():
            cure = "keep the rows that count, or drop the column if every row does"
            raise InputError(f"`pairs`: the column {heading!r} could say which rows count; {cure}")
        if (heading == "cost" and costs is None) or (heading == "weight" and weights is None):
            warn(f"`pairs`: the column {heading!r} is not used without {heading}s={heading!r}")


def _check_no_distance(table: Frame, distance: Any, used: list[Any], falloff: float) -> None:
    """Without a radius every row counts, which is seldom meant of a frame that has distances."""
    if distance is not None or falloff:
        raise InputError("`distance` and `falloff` need a `radius`")
    taken = [heading for heading in used if isinstance(heading, str)]
    for heading in table.frame.columns:
        if heading not in taken and _native.read_heading(str(heading))[0]:
            cure = f"give distance={heading!r} and a `radius`, or drop the column if every row counts"
            raise InputError(f"`pairs`: the column {heading!r} could hold distances or times; {cure}")
