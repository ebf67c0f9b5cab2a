"""A solve in steps."""

import math
import numbers
import operator
from typing import Any, Unpack

from . import _native
from ._errors import InputError
from ._flags import flags
from ._numbers import Number
from ._problem import Problem, SearchAndRules, split_search
from ._progress import Watcher, watching
from ._results import Result

MOST_WORK = 2**64 - 1


class Solver:
    """A solve that runs a little at a time, and keeps its search between the steps.

    The keywords are those of `Problem.solve`, but for `heuristic`, `threads` and `progress`. `time_limit` and `work_limit`
    count all steps together.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        target: Number | str | None = None,
        mean_impact: Number | None = None,
        cheapest: bool = False,
        epsilon: Number | str | None = None,
        cost_epsilon: Number | str | None = None,
        cutoff: Number | None = None,
        stop_at_first: bool = False,
        compact: bool = False,
        warm_start: Any = None,
        **options: Unpack[SearchAndRules],
    ) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be a Problem, not {type(problem).__name__}")
        search, rules = split_search(options)
        goal = {"target": target, "mean_impact": mean_impact, "cheapest": cheapest, "cutoff": cutoff}
        slack = {"epsilon": epsilon, "cost_epsilon": cost_epsilon, "stop_at_first": stop_at_first}
        start, hint, prices = problem._start(warm_start)
        line = flags(goal | slack | search | {"compact": compact}, "cheapest", "stop_at_first", "compact") + start
        self._problem = problem._ruled(rules)
        self._solver = _native.Solver(self._problem._model, line, hint, prices)
        self._unsaid = self._solver.notes

    @property
    def done(self) -> bool:
        """Whether further steps would change nothing: the answer is proved, or a limit has been reached."""
        return self._solver.is_done()

    @property
    def result(self) -> Result:
        """The best so far."""
        return self._advance(0, math.inf, None, [])

    def step(self, work: int | None = None, *, seconds: Number | None = None, progress: Watcher = None) -> Result:
        """Goes on for about so much work or time, and returns the best so far. With neither, it goes to the end.

        Until the solver is done, the result's `limit` is "step". After that, each step gives the same result.

        Raises:
            Interrupted: On Ctrl-C, with the best result so far. The next step goes on from there.
        """
        if work is not None and not (isinstance(work, numbers.Integral) and work >= 0):
            raise InputError(f"work must be a whole number that is not negative, not {work!r}")
        if seconds is not None and not float(seconds) >= 0:
            raise InputError(f"seconds must not be negative, and is {seconds!r}")
        work = None if work is None else min(operator.index(work), MOST_WORK)
        notes, self._unsaid = self._unsaid, []
        return self._advance(work, math.inf if seconds is None else float(seconds), progress, notes)

    def offer(self, selected: Any) -> bool:
        """Offers some sensors of your own choice, with any that exist already.

        Returns whether they are now the best so far: they must meet the rules, and be better for the goal.
        """
        return self._solver.offer(self._problem._sensors.find_all(selected, "selected"))

    def _advance(self, work: int | None, seconds: float, progress: Watcher, notes: list[str]) -> Result:
        problem = self._problem
        with watching(progress) as callback:
            answer, more, raised = self._solver.step(work, seconds, callback)
        result = Result(answer, notes + more, problem._sensors, problem._targets, problem._model.undetected())
        return problem._deliver(result, raised)
