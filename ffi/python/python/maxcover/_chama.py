"""Problems from Chama's data frames. The arguments are named, and mean, as in its formulations."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._errors import InputError, warn
from ._frames import Frame
from ._labels import Labels, check_label, plain
from ._numbers import Array, Ids, count, ids
from ._problem import Problem, blank


class Roll:
    """The labels that a frame lists, if there is one, and then any others that are met, unless it is `closed`."""

    def __init__(self, noun: str, frame: Frame | None, heading: str, *, closed: bool) -> None:
        self.listed = frame.keys(heading, noun) if frame else Labels(noun, [])
        self.positions, self.frame, self.closed = dict(self.listed.positions), frame, closed

    def enter(self, labels: Iterable[Any], source: Frame, row: int | None = None) -> Ids:
        """The labels are a column of `source`, or else the list in one row of it."""
        found = []
        for at, label in enumerate(labels):
            try:
                found.append(self.positions[label])
            except (KeyError, TypeError):
                where = source.where(at if row is None else row)
                check_label(label, where)
                if self.closed and self.frame:
                    self.listed.find(label, f"{where}: in `{self.frame.what}`")
                found.append(self.positions.setdefault(plain(label), len(self.positions)))
        return ids(found)

    def labels(self) -> Labels:
        return Labels(self.listed.noun, list(self.positions))


def _side(frame: Any, what: str, heading: str, switch: str, is_used: bool | None) -> tuple[Frame | None, Array | None]:
    """An optional frame, and its numbers if they are to be used."""
    if frame is None:
        if is_used:
            raise InputError(f"{switch}=True needs the frame `{what}`")
        return None, None
    side = Frame(frame, what)
    if is_used is None:
        side.note_unused(heading, switch)
    return side, side.numbers(heading) if is_used else None


def from_impact(
    impact: Any,
    scenario: Any,
    sensor: Any = None,
    *,
    use_sensor_cost: bool | None = None,
    use_scenario_probability: bool | None = None,
    impact_col_name: str = "Impact",
) -> Problem:
    """The problem of Chama's ImpactFormulation. Its `sensor_budget` is the solve's `budget`.

    Its objective is the result's `mean_impact` or, with probabilities, `total_impact`.

    Args:
        impact: The columns Scenario, Sensor and Impact.
        scenario: The columns Scenario, Undetected Impact and, if it is used, Probability.
        sensor: The columns Sensor and, if it is used, Cost.
    """
    table = Frame(impact, "impact")
    sensor_frame, costs = _side(sensor, "sensor", "Cost", "use_sensor_cost", use_sensor_cost)
    _, chances = _side(scenario, "scenario", "Probability", "use_scenario_probability", use_scenario_probability)
    scenario_frame = Frame(scenario, "scenario")
    sensors = Roll("sensor", sensor_frame, "Sensor", closed=costs is not None)
    scenarios = Roll("scenario", scenario_frame, "Scenario", closed=True)
    sets = sensors.enter(table.column("Sensor").tolist(), table)
    elements = scenarios.enter(table.column("Scenario").tolist(), table)

    pairs = sets.astype(np.uint64) * np.uint64(len(scenarios.listed)) + elements
    order = np.argsort(pairs, kind="stable")
    for at in np.flatnonzero(np.diff(pairs[order]) == 0):
        raise InputError(
            f"{table.where(order[at + 1])}: it repeats the scenario and sensor of {table.where(order[at])}"
        )
    impacts, undetected = table.numbers(impact_col_name), scenario_frame.numbers("Undetected Impact")
    worse = np.flatnonzero(impacts.astype(float) > undetected.astype(float)[elements.astype(np.intp)])
    if worse.size:
        warn(f"{table.where(worse[0])}: an impact above the undetected one cannot help; {worse.size} such are not used")

    problem = blank(sensors.labels(), scenarios.labels())._renumber(costs)
    problem._model.add_offers(sets, elements, distances=impacts)
    if note := problem._model.weigh_impacts(undetected, chances):
        warn(note)
    return problem


def from_coverage(
    coverage: Any,
    sensor: Any = None,
    entity: Any = None,
    *,
    use_sensor_cost: bool | None = None,
    use_entity_weight: bool | None = None,
    redundancy: int = 0,
    coverage_col_name: str = "Coverage",
) -> Problem:
    """The problem of Chama's CoverageFormulation. Its `sensor_budget` is the solve's `budget`.

    Args:
        coverage: The columns Sensor and Coverage, which holds lists of entities.
        sensor: The columns Sensor and, if it is used, Cost.
        entity: The columns Entity and, if it is used, Weight.
        redundancy: An entity counts only if this many more sensors than one cover it.
    """
    table = Frame(coverage, "coverage")
    sensor_frame, costs = _side(sensor, "sensor", "Cost", "use_sensor_cost", use_sensor_cost)
    entity_frame, weights = _side(entity, "entity", "Weight", "use_entity_weight", use_entity_weight)
    sensors = Roll("sensor", sensor_frame, "Sensor", closed=costs is not None)
    entities = Roll("target", entity_frame, "Entity", closed=weights is not None)
    sets = sensors.enter(table.keys("Sensor", "sensor").labels, table)
    lists = []
    for row, covered in enumerate(table.column(coverage_col_name)):
        if isinstance(covered, str | bytes | Mapping) or not np.iterable(covered):
            raise InputError(f"{table.where(row)}: {covered!r} should be a list of entities")
        lists.append(np.unique(entities.enter(covered, table, row)))

    problem = blank(sensors.labels(), entities.labels())._renumber(costs, weights)
    problem._model.add_offers(np.repeat(sets, [len(each) for each in lists]), np.concatenate([ids([]), *lists]))
    extra = count(redundancy, "redundancy")
    return problem._edit({"needs": extra + 1}) if extra else problem
