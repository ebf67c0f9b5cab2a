"""Rules, and new numbers, for a problem."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypedDict

import numpy as np

from ._errors import InputError
from ._flags import flags
from ._labels import Labels
from ._native import Model
from ._numbers import Array, Ids, Number, as_array, checked, count, exact, ids, scalar


@dataclass(frozen=True)
class Limit:
    """The amounts of the chosen sensors must add up to within `min` and `max`.

    `amounts` has a number of either sign for each sensor. A mapping may leave out those that are 0.
    """

    amounts: Any
    min: Number | None = None
    max: Number | None = None
    name: str | None = None


class Rules(TypedDict, total=False):
    """Rules add to a problem's own, but `budget` and `max_selected` replace them, and `math.inf` lifts those.

    Sensors and targets are given as one label, a collection of labels, or a mask of booleans.
    """

    budget: Number | None
    max_selected: Number | None
    existing: Any
    add: int | None
    require: Any
    forbid: Any
    conflicts: Any
    at_least: Iterable[tuple[int, Any]] | None
    at_most: Iterable[tuple[int, Any]] | None
    exactly: Iterable[tuple[int, Any]] | None
    implies: Mapping[Any, Any] | None
    limits: Iterable[Limit] | None
    must_cover: Any
    needs: Any
    returns: Any
    """The shares of a target's weight that its first, second and later sensors earn, as in [1, 0.5, 0.2]. An entry
    (units, share) stands for so many. A mapping gives each target that it names steps of its own."""


def _steps(steps: Any, what: str) -> tuple[Array, Array]:
    """The units and the shares of some steps."""
    is_list = np.iterable(steps) and not isinstance(steps, str)
    pairs = [tuple(step) if np.iterable(step) else (1, step) for step in steps] if is_list else []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"`{what}` should be a list of shares or of (units, share), as in [1, 0.5] or [(30, 1)]")
    units, shares = (exact(checked(part, lambda at: f"`{what}`, step {at}")) for part in zip(*pairs, strict=True))
    return units, shares


class Editor:
    """Applies rules to a model that no one else has yet."""

    def __init__(self, model: Model, sensors: Labels, targets: Labels, groups: Mapping[Any, list[int]]) -> None:
        self.model, self.sensors, self.targets, self.groups = model, sensors, targets, groups

    def apply(self, rules: Mapping[str, Any]) -> None:
        required = []
        for members in self.units(rules.get("require", ()), "require"):
            if len(members) == 1:
                required += members
            else:
                self.model.add_group(ids(members), 1, None)
        existing = self.units(rules.get("existing", ()), "existing")
        for members in existing:
            if len(members) != 1:
                raise InputError("`existing`: name one member of a group, or one orientation of a mast")
        covered = rules.get("must_cover", False)
        if isinstance(covered, bool | np.bool_):
            covered = np.full(len(self.targets), covered)
        forbidden = self.members(rules.get("forbid", ()), "forbid")
        self.model.mark(ids(existing), ids(required), forbidden, self.targets.find_all(covered, "must_cover"))

        self.add_conflicts(rules.get("conflicts", ()))
        for what in ("at_least", "at_most", "exactly"):
            for quota in rules.get(what, ()):
                self.add_quota(quota, what)
        for dependent, supports in rules.get("implies", {}).items():
            self.add_implication(dependent, supports)
        limits = rules.get("limits", ())
        for position, limit in enumerate([limits] if isinstance(limits, Limit) else limits):
            self.add_limit(limit, f"limits[{position}]")
        if "returns" in rules:
            self.add_returns(rules["returns"])
        self.apply_numbers({name: rules[name] for name in ("budget", "max_selected", "add", "needs") if name in rules})

    def apply_numbers(self, rules: dict[str, Any]) -> None:
        if "needs" in rules and (isinstance(rules["needs"], Mapping) or as_array(rules["needs"]).ndim > 0):
            self.model.set_needs(self.targets.numbers(rules.pop("needs"), "needs"))
        for name, value in rules.items():
            is_lifted = name in ("budget", "max_selected") and as_array(value).ndim == 0 and value == math.inf
            rules[name] = "none" if is_lifted else scalar(value, name)
        self.model.apply(flags(rules))

    def add_returns(self, returns: Any) -> None:
        if isinstance(returns, Mapping):
            own = [(self.targets.find(label, "`returns`"), f"returns[{label!r}]", returns[label]) for label in returns]
            self.model.add_returns([(target, *_steps(steps, what)) for target, what, steps in own])
        else:
            units, shares = _steps(returns, "returns")
            self.model.add_returns([(target, units, shares) for target in range(len(self.targets))])

    def units(self, labels: Any, what: str) -> list[list[int]]:
        """For each label, its sensor, or the members of the group that it names."""
        is_group = isinstance(labels, tuple) and labels in list(self.groups)
        return [
            self.groups[label]
            if label not in self.sensors and label in self.groups
            else [self.sensors.find(label, f"`{what}`")]
            for label in ([labels] if is_group else self.sensors.listed(labels, what))
        ]

    def members(self, labels: Any, what: str) -> Ids:
        return ids(sorted({member for members in self.units(labels, what) for member in members}))

    def add_conflicts(self, pairs: Any) -> None:
        if isinstance(pairs, np.ndarray) and self.are_positions(pairs):
            ends = ids(pairs)
        else:
            rows = pairs.itertuples(index=False) if hasattr(pairs, "itertuples") else pairs
            ends = ids([self.pair(pair, f"`conflicts`, row {row}") for row, pair in enumerate(rows)]).reshape(-1, 2)
        for row in np.flatnonzero(ends[:, 0] == ends[:, 1]):
            raise InputError(f"`conflicts`, row {row}: it names {self.sensors.labels[ends[row, 0]]!r} twice")
        self.model.add_conflicts(ends)

    def are_positions(self, pairs: Any) -> bool:
        """Whether an array of pairs needs no looking up."""
        is_table = not self.sensors.given and pairs.dtype.kind in "iu" and pairs.shape[1:] == (2,)
        return is_table and bool(((pairs >= 0) & (pairs < len(self.sensors))).all())

    def pair(self, pair: Any, where: str) -> list[int]:
        if isinstance(pair, str) or not isinstance(pair, Collection) or len(pair) != 2:
            raise InputError(f"{where}: it should be a pair of {self.sensors.noun}s")
        return [self.sensors.find(label, where) for label in pair]

    def add_quota(self, quota: Any, what: str) -> None:
        if not isinstance(quota, tuple | list) or len(quota) != 2:
            raise InputError(f"`{what}` should be a list of (count, sensors), as in [(1, ['a', 'b'])]")
        number = count(quota[0], what)
        least, most = (0 if what == "at_most" else number), (None if what == "at_least" else number)
        self.model.add_group(self.members(quota[1], what), least, most)

    def add_implication(self, dependent: Any, labels: Any) -> None:
        supports = self.members(labels, "implies").tolist()
        for sensor in self.members([dependent], "implies").tolist():
            if sensor not in supports:
                name = f"{self.sensors.names[sensor]} implies {','.join(self.sensors.names[at] for at in supports)}"
                amounts = np.array([-1] + [1] * len(supports), np.int64)
                self.model.add_limit(name, ids([sensor, *supports]), amounts, "0", None)

    def add_limit(self, limit: Any, what: str) -> None:
        if not isinstance(limit, Limit):
            raise TypeError(f"`{what}` should be a maxcover.Limit")
        least = None if limit.min in (None, -math.inf) else scalar(limit.min, f"{what}.min", signed=True)
        most = None if limit.max in (None, math.inf) else scalar(limit.max, f"{what}.max", signed=True)
        if limit.min is None and limit.max is None:
            raise InputError(f"`{what}` has neither a min nor a max")
        if least and most and Decimal(least) > Decimal(most):
            raise InputError(f"`{what}`: its min is above its max")
        amounts = self.sensors.numbers(limit.amounts, f"{what}.amounts", signed=True, partial=True)
        self.model.add_limit(limit.name, ids(range(len(self.sensors))), amounts, least, most)
