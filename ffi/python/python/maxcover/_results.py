"""Answers, in the user's labels. They are read from the JSON that the command prints."""

import json
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._errors import InputError, reword
from ._labels import Labels

if TYPE_CHECKING:
    import geopandas
    import pandas

Status: TypeAlias = Literal["optimal", "approximate", "stopped", "infeasible"]

_STATISTICS = ("workspace_bytes", "width", "work", "sweeps", "rounds", "states", "nodes", "cuts")


def _number(figure: Any) -> Any:
    """A whole number stays exact, however large."""
    if isinstance(figure, Decimal):
        return int(figure) if figure == int(figure) else float(figure)
    return figure


def _frame(rows: Any, columns: list[str]) -> "pandas.DataFrame":
    import pandas

    return pandas.DataFrame(rows, columns=columns)


def _message(fields: dict[str, Any]) -> str | None:
    return reword(fields["message"]) if "message" in fields else None


class Selection:
    """Chosen sensors, and what they achieve."""

    value: float
    """The weight gained. It is NaN if there is no selection."""
    cost: float
    """It is NaN if there is no selection."""
    selected: list[Any]
    added: list[Any]
    """Those that do not exist already."""
    assignment: dict[Any, Any]
    """For each target that is served, its sensor: of equal offers, the nearest."""
    contributions: dict[Any, float]
    """For each chosen sensor, the value that is lost without it."""
    uncovered: list[Any]
    uncoverable: list[Any]
    """The targets that no selection can cover."""
    total_weight: float
    usage: list[float]
    """For each limit, the chosen sensors' total."""
    mean_impact: float | None
    """For impacts, their mean; for a p-median, the mean distance."""
    total_impact: float | None
    """The sum of the impacts or distances, each times its probability or weight."""
    message: str | None
    """Why there is no selection, or which rule it breaks."""
    notes: list[str]

    def __init__(
        self, answer: _native.Answer, notes: list[str], sensors: Labels, targets: Labels, undetected: str | None
    ) -> None:
        self._answer, self._sensors, self._targets, self._undetected = answer, sensors, targets, undetected
        self._model, self._json = answer.model, answer.json()
        self._fields = fields = json.loads(self._json, parse_float=Decimal)
        self._exists = exists = fields.get("feasible", True)
        sensor, target = sensors.by_name, targets.by_name
        self.value, self.cost = (_number(fields[key]) if exists else math.nan for key in ("value", "cost"))
        self.selected = [sensor[name] for name in fields["selected"]]
        self.added = [sensor[name] for name in fields.get("added", fields["selected"])]
        self.usage = [_number(limit["used"]) for limit in fields.get("limits", [])]
        self.assignment = {target[name]: sensor[server] for name, server in fields["assignment"].items()}
        self.contributions = {sensor[name]: _number(adds) for name, adds in fields["contributions"].items()}
        self.uncovered = [target[name] for name in fields["uncovered"]]
        self.uncoverable = [target[name] for name in fields["uncoverable"]]
        self.total_weight = _number(fields["total_weight"])
        self.mean_impact = _number(fields.get("mean_impact"))
        self.total_impact = self._impact("value")
        self.message, self.notes = _message(fields), [reword(note) for note in notes]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_answer"}

    @cached_property
    def _answer(self) -> _native.Answer:
        """A copy makes the native answer again from its JSON, once a report, a table or a picture needs it."""
        return self._model.restore("the result", self._json)

    def _impact(self, key: str) -> float | None:
        if self._undetected is None or not self._exists:
            return None
        # Fractions do not depend on the precision of the caller's decimal context.
        left = Fraction(self._undetected) - Fraction(self._fields[key])
        return int(left) if left.denominator == 1 else float(left)

    def _table(self, of_targets: bool) -> "pandas.DataFrame":
        columns, text = self._answer.table(of_targets)
        rows = json.loads(text)
        labelled = {0: self._targets, columns.index("sensor"): self._sensors} if of_targets else {0: self._sensors}
        frame = _frame(rows, columns)
        for column, labels in labelled.items():
            values = [labels.by_name.get(row[column]) for row in rows]
            # Beside a blank, pandas would turn whole labels into floats.
            frame[columns[column]] = np.fromiter(values, object) if None in values else values
        return frame

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each chosen sensor, as the command's `--csv` writes."""
        return self._table(of_targets=False)

    def targets_frame(self) -> "pandas.DataFrame":
        """A row for each target, as the command's `--target-csv` writes."""
        return self._table(of_targets=True)

    def _on_map(self, frame: "pandas.DataFrame", geometry: Any = None) -> "geopandas.GeoDataFrame":
        import geopandas

        if not self._model.is_placed():
            raise InputError(
                "a GeoDataFrame needs a position for every sensor and target; give them with Problem.placed"
            )
        axes = ["x", "y"] if "x" in frame.columns else ["longitude", "latitude"]
        geometry = geopandas.points_from_xy(*(frame[axis] for axis in axes)) if geometry is None else geometry
        return geopandas.GeoDataFrame(frame, geometry=geometry, crs=self._model.crs())

    def to_geodataframe(self, *, footprints: bool = False) -> "geopandas.GeoDataFrame":
        """`to_frame` with each sensor's point or, with `footprints`, what it sees or serves, in the input's system."""
        if not footprints:
            return self._on_map(self.to_frame())
        from shapely import MultiPolygon

        parts = [sensor["footprint"] for sensor in self._answer.drawing()["sensors"]]
        return self._on_map(
            self.to_frame(), [MultiPolygon([(rings[0], rings[1:]) for rings in part]) for part in parts]
        )

    def targets_geodataframe(self) -> "geopandas.GeoDataFrame":
        """`targets_frame` with each target's point, in the input's system."""
        return self._on_map(self.targets_frame())

    def plot(self, ax: Any = None, *, legend: bool = True) -> Any:
        """Draws on matplotlib's axes, or on new ones, and returns them.

        It is a map in the input's coordinates if everything has a position, and otherwise what each sensor adds.
        """
        from ._plots import draw_contributions, draw_map

        if not self._exists:
            raise InputError(str(self.message))
        if self._model.is_placed():
            return draw_map(ax, self._answer.drawing(), legend=legend)
        return draw_contributions(ax, self.contributions)

    def to_json(self) -> str:
        """What the command's `--json` prints, and `Problem.load_result` reads. Its numbers are exact decimals."""
        return self._json

    def to_geojson(self, crs: str | None = None) -> str:
        """The chosen sensors and the targets as points. `crs` names their system, if the input did not."""
        return self._answer.geojson(crs)

    def to_svg(self) -> str:
        """A map if everything has a position, and otherwise what each sensor adds."""
        return self._answer.svg()

    def report(self, *, whole: bool = False) -> str:
        """The command's report, which fits a screen unless it is `whole`."""
        return reword(self._answer.report(whole)).rstrip()

    def __str__(self) -> str:
        return self.report()

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self._exists else None

    def _figures(self) -> str:
        if not self._exists:
            return str(self.message)
        impact = "" if self.mean_impact is None else f"mean impact {self.mean_impact}, "
        return f"{impact}value {self.value}, cost {self.cost}, {len(self.selected)} selected"


class Score(Selection):
    """A given selection, from `Problem.score`."""

    @property
    def valid(self) -> bool:
        """Whether it meets every rule."""
        return bool(self._fields["valid"])

    def __repr__(self) -> str:
        return f"<Score {'valid' if self.valid else 'invalid'}: {self._figures()}>"


class Result(Selection):
    """What `Problem.solve` found and proved."""

    status: Status
    feasible: bool
    """Whether there is a selection. A search that was stopped without one may have missed it."""
    limit: str | None
    """What stopped the search: "time", "work", "interrupt", "first", "precision" or a `Solver`'s "step"."""
    bound: float
    """No selection is worth more."""
    cost_bound: float | None
    """With `target`, `mean_impact` or `cheapest`: no selection that will do costs less."""
    impact_bound: float | None
    """No selection has a lower `total_impact`."""
    clash: list[str]
    """If it is infeasible, a few rules that no selection meets together."""
    seconds: float
    """The time in the solver."""
    statistics: dict[str, int]

    def __init__(
        self, answer: _native.Answer, notes: list[str], sensors: Labels, targets: Labels, undetected: str | None
    ) -> None:
        super().__init__(answer, notes, sensors, targets, undetected)
        fields = self._fields
        self.status, self.feasible, self.limit = fields["status"], fields["feasible"], fields.get("limit")
        self.bound, self.cost_bound = _number(fields["bound"]), _number(fields.get("cost_bound"))
        self.clash = [rule["text"] for rule in fields.get("clash", {}).get("rules", [])]
        self.impact_bound = self._impact("bound")
        self.seconds, self.statistics = float(fields["seconds"]), {key: fields[key] for key in _STATISTICS}

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self._figures()}>"


@dataclass(frozen=True)
class Step:
    """The best value that a cost buys. `selected` is there only if it was asked for."""

    cost: float
    value: float
    mean_impact: float | None
    selected: list[Any] | None
    bound: float | None
    """If the curve lacks steps: the most that this cost can buy."""
    bound_before_next: float | None
    """Likewise, the most that any budget short of the next point can."""


@dataclass(frozen=True)
class _Written:
    """All that a native curve can write. It stands in for one in a copy, which then needs no problem."""

    text: str
    brief: str
    whole: str
    picture: str | None

    def json(self) -> str:
        return self.text

    def report(self, whole: bool) -> str:
        return self.whole if whole else self.brief

    def svg(self) -> str:
        if self.picture is None:
            raise InputError(json.loads(self.text)["message"])
        return self.picture


class Curve:
    """The best value at every budget, from `Problem.curve`."""

    status: Status
    limit: str | None
    message: str | None
    points: list[Step]
    complete: bool
    """Whether the points are every step of the curve, within its range."""
    seconds: float
    notes: list[str]

    def __init__(self, curve: _native.Curve, notes: list[str], sensors: Labels) -> None:
        self._curve: _native.Curve | _Written = curve
        self._fields = fields = json.loads(curve.json(), parse_float=Decimal)
        self.status, self.limit, self.message = fields["status"], fields.get("limit"), _message(fields)
        self.complete, self.seconds = fields["complete"], float(fields["seconds"])
        self.notes = [reword(note) for note in notes]
        self.points = [
            Step(
                cost=_number(point["cost"]),
                value=_number(point["value"]),
                mean_impact=_number(point.get("mean_impact")),
                selected=[sensors.by_name[name] for name in point["selected"]] if "selected" in point else None,
                bound=_number(point.get("bound")),
                bound_before_next=_number(point.get("bound_before_next")),
            )
            for point in fields["points"]
        ]

    def __getstate__(self) -> dict[str, Any]:
        curve = self._curve
        written = _Written(curve.json(), curve.report(False), curve.report(True), curve.svg() if self.points else None)
        return vars(self) | {"_curve": written}

    def at(self, budget: float) -> Step | None:
        """The best point that a budget buys, if it buys any."""
        return next((point for point in reversed(self.points) if point.cost <= budget), None)

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each point."""
        rows = [vars(point) for point in self.points]
        keys = ("mean_impact", "bound", "bound_before_next", "selected")
        optional = [key for key in keys if any(row[key] is not None for row in rows)]
        return _frame(rows, ["cost", "value", *optional])

    def plot(self, ax: Any = None) -> Any:
        """Draws the value, or the mean impact, against the budget on matplotlib's axes or new ones, and returns them."""
        from ._plots import draw_curve

        costs = [point.cost for point in self.points]
        if impacts := [point.mean_impact for point in self.points if point.mean_impact is not None]:
            return draw_curve(ax, costs, impacts, [], "mean impact")
        bounds = [point.bound_before_next for point in self.points if point.bound_before_next is not None]
        return draw_curve(ax, costs, [point.value for point in self.points], bounds, "value")

    def to_json(self) -> str:
        """What the command's `--json` prints. Its numbers are exact decimals."""
        return self._curve.json()

    def to_svg(self) -> str:
        return self._curve.svg()

    def report(self, *, whole: bool = False) -> str:
        """The command's report, which fits a screen unless it is `whole`."""
        return reword(self._curve.report(whole)).rstrip()

    def __str__(self) -> str:
        return self.report()

    def __repr__(self) -> str:
        return f"<Curve {self.status}: {self.message or f'{len(self.points)} points'}>"

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self.points else None
