"""A problem, and the questions that it answers."""

import copy
import json
import math
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, Self, TypedDict, TypeVar, Unpack

from ._errors import InputError, Interrupted, warn
from ._flags import flags, split
from ._labels import Labels
from ._native import Model, place
from ._numbers import Ids, Number, ids
from ._positions import Positions
from ._progress import Watcher, watching
from ._results import Curve, Result, Score, Selection
from ._rules import Editor, Rules
from ._systems import agree

NOTABLE_ROUNDING = 1e-6
"""Rounded weights get a warning if they can move the objective by this share of itself."""

Answer = TypeVar("Answer", bound=Selection | Curve)


class Search(TypedDict, total=False):
    time_limit: Number | None
    work_limit: int | None
    poll_interval: int | None
    memory: int | str | None
    method: Literal["auto", "reduction"] | None
    seed: int | None
    skip: str | Iterable[str] | None


class SearchAndRules(Search, Rules, total=False):
    pass


def split_search(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    search, rules = split(options, Search, Rules)
    if search.get("time_limit") == math.inf:
        del search["time_limit"]
    return search, rules


class Problem:
    """Sensors, the targets that they cover, and rules. The constructors in `maxcover` make one.

    It never changes, so it can be read once and solved many times, from any thread. It can be pickled, as its answers can.
    """

    def __init__(self, model: Model, sensors: Labels, targets: Labels, notes: Iterable[str] = ()) -> None:
        self._model, self._sensors, self._targets, self._notes = model, sensors, targets, list(notes)
        self._groups: dict[Any, list[int]] = dict(model.named_groups())

    @property
    def sensors(self) -> list[Any]:
        """The labels of the sensors, sites or items."""
        return list(self._sensors.labels)

    @property
    def targets(self) -> list[Any]:
        """The labels of the targets, clients or scenarios."""
        return list(self._targets.labels)

    @property
    def notes(self) -> list[str]:
        """How the files were read, and what was assumed or left out."""
        return list(self._notes)

    def __repr__(self) -> str:
        sizes = (f"{len(labels)} {labels.noun}s" for labels in (self._sensors, self._targets))
        return f"<Problem: {', '.join(sizes)}, {self._model.offer_count()} offers>"

    def to_json(self) -> str:
        """The problem file that the command reads."""
        return self._model.json()

    def _copy(self) -> Self:
        other = copy.copy(self)
        other._model = self._model.copy()
        return other

    def _edit(self, rules: Mapping[str, Any]) -> Self:
        """Changes a problem that the user does not have yet."""
        Editor(self._model, self._sensors, self._targets, self._groups).apply(*split(rules, Rules))
        return self

    def _ruled(self, rules: Mapping[str, Any]) -> Self:
        return self._copy()._edit(rules) if rules else self

    def _renumber(self, costs: Any = None, weights: Any = None, sensor_weights: Any = None) -> Self:
        """Changes a problem that the user does not have yet."""
        if costs is not None:
            self._model.set_costs(self._sensors.numbers(costs, "costs"))
        if weights is not None:
            self._model.set_weights(self._targets.numbers(weights, "weights"))
        if sensor_weights is not None:
            self._model.set_own_weights(self._sensors.numbers(sensor_weights, "sensor_weights", signed=True))
        return self

    def replace(
        self, *, costs: Any = None, weights: Any = None, sensor_weights: Any = None, **rules: Unpack[Rules]
    ) -> Self:
        """The problem with new numbers, or more rules. Nothing is read or surveyed again.

        `costs` are the sensors' and `weights` the targets'. A sensor's own weight counts whenever it is chosen, and a
        negative one is a charge. Each is one number, a sequence in order, or a mapping or a series by label.
        """
        return self._copy()._renumber(costs, weights, sensor_weights)._edit(rules)

    def prepare(self) -> Self:
        """The problem with the adjacency and the cliques of its conflicts worked out, for many solves.

        Problems from its `replace` share that work, as do solves with other rules, unless they add conflicts.
        """
        other = self._copy()
        other._model.prepare()
        return other

    def placed(self, sites: Any, targets: Any = None, *, geographic: bool | None = None, crs: Any = None) -> Self:
        """The problem with positions, as `from_points` takes them, for its maps. What covers what does not change."""
        first = Positions(sites, "sites")
        second = first if targets is None else Positions(targets, "targets")
        other = self._copy()
        points = first.in_order_of(self._sensors), second.in_order_of(self._targets)
        place(other._model, *points, *agree([first, second], geographic, crs, None))
        return other

    def solve(
        self,
        *,
        target: Number | str | None = None,
        mean_impact: Number | None = None,
        cheapest: bool = False,
        epsilon: Number | str | None = None,
        cost_epsilon: Number | str | None = None,
        cutoff: Number | None = None,
        stop_at_first: bool = False,
        compact: bool = False,
        heuristic: bool = False,
        threads: int | None = None,
        warm_start: Any = None,
        progress: Watcher = None,
        **options: Unpack[SearchAndRules],
    ) -> Result:
        """Finds the best selection, and proves it. Keywords mean what the command's flags do.

        Args:
            target: Find the cheapest selection worth this weight, or a share such as "95%".
            mean_impact: Find the cheapest selection with at most this mean impact.
            cheapest: Among the best selections, find one of least cost.
            epsilon: Accept a value that is proved to be within this share of the best.
            cost_epsilon: Accept a cost that is proved to be within this share of the least.
            cutoff: Find a selection worth more than this, or prove that none is.
            stop_at_first: Stop at the first selection that meets the rules and passes any cutoff.
            compact: Use the compact solve of small devices. With their `memory`, it gives their answer and work.
            heuristic: Use the heuristic solve of the smallest devices, which seeks no proof.
            threads: Run so many solvers at once. With more than one, runs may differ.
            warm_start: An earlier result, the path of its JSON, or sensors. A stale one is harmless.
            progress: True for a line on standard error, or a function that takes a `Progress` ten times a second, and
                may return True to stop.
            options: Limits on the search, and rules for this solve alone.

        Raises:
            Interrupted: On Ctrl-C, with the best result so far.
        """
        search, rules = split_search(options)
        goal = {"target": target, "mean_impact": mean_impact, "cheapest": cheapest, "cutoff": cutoff}
        slack = {"epsilon": epsilon, "cost_epsilon": cost_epsilon, "stop_at_first": stop_at_first}
        model = self._ruled(rules)._model
        start, hint, prices = self._start(warm_start)
        engine = {"compact": compact, "heuristic": heuristic, "threads": threads}
        line = flags(goal | slack | search | engine, "cheapest", "stop_at_first", "compact", "heuristic") + start
        with watching(progress) as callback:
            answer, notes, raised = model.solve(line, hint, prices, callback)
        return self._deliver(Result(answer, notes, self._sensors, self._targets, model.undetected()), raised)

    def curve(
        self,
        *,
        least_budget: Number | None = None,
        max_points: int | None = None,
        at: Number | Iterable[Number] | None = None,
        selections: bool = False,
        warm_start: Any = None,
        progress: Watcher = None,
        **options: Unpack[SearchAndRules],
    ) -> Curve:
        """Finds the best value at every budget up to the problem's. The other keywords are those of `solve`.

        Args:
            least_budget: Start at this budget.
            max_points: Give at most this many points, at evenly spaced budgets.
            at: Also give the selection at these budgets.
            selections: Give the selection at every step.
        """
        search, rules = split_search(options)
        model = self._ruled(rules)._model
        start, hint, prices = self._start(warm_start)
        question = {"least_budget": least_budget, "max_points": max_points, "at": at, "selections": selections}
        line = flags(question | search, "selections") + start
        with watching(progress) as callback:
            curve, notes, raised = model.curve(line, hint, prices, callback)
        return self._deliver(Curve(curve, notes, self._sensors), raised)

    def score(self, selected: Any, **rules: Unpack[Rules]) -> Score:
        """What some sensors achieve, with any that exist already, and whether they meet the rules."""
        model = self._ruled(rules)._model
        answer, notes, raised = model.score(self._sensors.find_all(selected, "selected"))
        return self._deliver(Score(answer, notes, self._sensors, self._targets, model.undetected()), raised)

    def load_result(self, saved: str | os.PathLike[str], **rules: Unpack[Rules]) -> Result:
        """The result that `to_json` or the command's `--json` saved, from that text or the path of its file.

        Its selection is scored again, and refused if it does not fit this problem. Its proof is taken on trust. The
        file has the budget, the most sensors and those that exist; give any other rules that it was solved with.
        """
        is_text = isinstance(saved, str) and saved.lstrip().startswith("{")
        name, data = ("the result", str(saved).encode()) if is_text else (os.fsdecode(saved), Path(saved).read_bytes())
        try:
            text = data.decode(json.detect_encoding(data))
            fields = json.loads(text, parse_float=Decimal)
        except ValueError as error:
            raise InputError(f"{name}: it is not JSON: {error}") from None
        if not isinstance(fields, dict) or not {"status", "selected"} <= fields.keys():
            raise InputError(f"{name}: it is not the result of a solve")
        stated = {key: fields.get(key, math.inf) for key in ("budget", "max_selected")}
        stated["existing"] = [self._sensors.by_name.get(label, label) for label in fields.get("existing", [])]
        model = self._ruled(rules)._ruled(stated)._model
        return Result(model.restore(name, text), [], self._sensors, self._targets, model.undetected())

    def _start(self, warm_start: Any) -> tuple[list[str], Ids, list[int]]:
        """Flags, a hint and prices."""
        if isinstance(warm_start, str | os.PathLike) and warm_start not in self._sensors:
            return flags({"warm_start": warm_start}), ids([]), []
        prices: list[int] = []
        if isinstance(warm_start, Selection):
            warm_start, prices = warm_start.selected, warm_start._fields.get("prices", [])
        labels = [] if warm_start is None else self._sensors.listed(warm_start, "warm_start")
        return [], ids([self._sensors.positions[label] for label in labels if label in self._sensors]), prices

    def _deliver(self, answer: Answer, raised: BaseException | None) -> Answer:
        if isinstance(raised, KeyboardInterrupt):
            raise Interrupted(answer) from None
        if raised:
            raise raised
        for note in answer.notes:
            # Floats of full precision nearly always lose their last digits. Rounded costs show in the status.
            if " are rounded to " not in note or (note.startswith("weights") and self._is_coarse(answer)):
                warn(note)
        return answer

    def _is_coarse(self, answer: Selection | Curve) -> bool:
        """Whether the rounding of the weights, at most half a unit for each term of the objective, is notable."""
        error = (len(self._targets) + len(self._sensors)) * 0.5 / 10 ** answer._fields["rounded"]["weights"]
        if isinstance(answer, Selection):
            objective = answer.value if answer.total_impact is None else answer.total_impact
        else:
            objective = answer.points[-1].value if answer.points else 0
        return bool(error > NOTABLE_ROUNDING * abs(objective))


def blank(sensors: Labels, targets: Labels) -> Problem:
    """A problem with no offers yet."""
    return Problem(Model(sensors.names, targets.names), sensors, targets)


def review(problem: Problem, suspects: str = "the radius and its unit") -> Problem:
    """Warns if the choice of sensors makes no difference, which is more often a slip than the truth."""
    sensors, targets, offers = problem._sensors, problem._targets, problem._model.offer_count()
    if offers == 0 and len(targets) > 0:
        warn(f"no {sensors.noun} covers any {targets.noun}; check {suspects}")
    elif offers == len(sensors) * len(targets) and min(len(sensors), len(targets)) > 1:
        warn(f"every {sensors.noun} covers every {targets.noun}; check {suspects}")
    return problem
