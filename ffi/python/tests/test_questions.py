"""Rules, goals, curves and warm starts, against a trial of every selection."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import maxcover
from maxcover import Limit

RNG = np.random.default_rng(4)
COVERS = RNG.random((24, 9)) < 0.25
COVERS[np.arange(24), np.arange(24) % 9] = True
WEIGHTS, COSTS, POWER = RNG.integers(1, 20, 24), RNG.integers(2, 9, 9), RNG.integers(-2, 9, 9)
BUDGET = 15
PROBLEM = maxcover.from_matrix(COVERS, weights=WEIGHTS, costs=COSTS).replace(budget=BUDGET)

# A row for each selection.
ALL = np.array(list(product([0, 1], repeat=9)))
DEPTHS = ALL @ COVERS.T
VALUES, TOTALS = (DEPTHS > 0) @ WEIGHTS, ALL @ COSTS
FITS = TOTALS <= BUDGET
BEST = VALUES[FITS].max()
CHOICE = ALL[FITS][VALUES[FITS].argmax()]
IN, OUT = np.flatnonzero(CHOICE).tolist(), np.flatnonzero(1 - CHOICE).tolist()
MISSED = np.flatnonzero(COVERS @ CHOICE == 0).tolist()


@pytest.mark.parametrize(
    ("rules", "allowed"),
    [
        ({"max_selected": 1}, ALL.sum(axis=1) <= 1),
        ({"require": OUT[0]}, ALL[:, OUT[0]] == 1),
        ({"forbid": IN}, ALL @ CHOICE == 0),
        ({"forbid": CHOICE.astype(bool)}, ALL @ CHOICE == 0),
        ({"conflicts": [IN[:2]]}, ALL[:, IN[:2]].sum(axis=1) <= 1),
        ({"conflicts": np.array([IN[:2]])}, ALL[:, IN[:2]].sum(axis=1) <= 1),
        ({"at_least": [(2, OUT)]}, ALL[:, OUT].sum(axis=1) >= 2),
        ({"at_most": [(1, IN)]}, ALL[:, IN].sum(axis=1) <= 1),
        ({"exactly": [(1, IN), (1, OUT)]}, (ALL[:, IN].sum(axis=1) == 1) & (ALL[:, OUT].sum(axis=1) == 1)),
        ({"implies": {IN[0]: OUT[:2]}}, ALL[:, IN[0]] <= ALL[:, OUT[:2]].sum(axis=1)),
        ({"limits": [Limit(POWER, max=POWER @ CHOICE - 1)]}, ALL @ POWER < POWER @ CHOICE),
        ({"limits": [Limit({OUT[0]: 0.5, OUT[1]: 0.25}, min=0.3)]}, ALL[:, OUT[0]] == 1),
        ({"must_cover": MISSED[:1]}, DEPTHS[:, MISSED[0]] > 0),
    ],
)
def test_each_rule_binds(rules: dict[str, Any], allowed: Any) -> None:
    expected = VALUES[FITS & allowed].max()
    assert expected < BEST
    assert PROBLEM.solve(**rules).value == PROBLEM.replace(**rules).solve().value == expected
    assert not PROBLEM.score(IN, **rules).valid
    assert PROBLEM.solve().value == BEST


def test_existing_sensors_are_free() -> None:
    result = PROBLEM.solve(existing=OUT[0], add=1)
    assert result.value == VALUES[(ALL[:, OUT[0]] == 1) & (ALL.sum(axis=1) <= 2)].max()
    assert sorted([OUT[0], *result.added]) == result.selected
    assert result.cost == COSTS[result.added].sum()


def test_numbers_can_be_replaced() -> None:
    needs = 1 + np.arange(24) % 2
    assert PROBLEM.solve(needs=needs).value == ((DEPTHS >= needs) @ WEIGHTS)[FITS].max()
    assert PROBLEM.solve(budget=math.inf).value == WEIGHTS.sum()
    other = PROBLEM.replace(costs=COSTS[::-1], weights=WEIGHTS[::-1], sensor_weights=-5 * POWER)
    assert other.solve().value == ((DEPTHS > 0) @ WEIGHTS[::-1] - 5 * ALL @ POWER)[ALL @ COSTS[::-1] <= BUDGET].max()


def test_each_goal_is_met() -> None:
    half = PROBLEM.solve(target="50%")
    assert half.cost == half.cost_bound == TOTALS[2 * VALUES >= WEIGHTS.sum()].min()
    assert PROBLEM.solve(cheapest=True, budget=99).cost == TOTALS[VALUES == WEIGHTS.sum()].min()
    assert PROBLEM.solve(target=BEST, cost_epsilon="20%").cost <= 1.2 * TOTALS[VALUES >= BEST].min()
    assert PROBLEM.solve(epsilon=0.1).value >= 0.9 * BEST
    assert PROBLEM.solve(cutoff=BEST - 1, stop_at_first=True).value == BEST
    assert PROBLEM.solve(cutoff=BEST).status == "infeasible"
    assert PROBLEM.solve(method="reduction", memory="8M", seed=3, skip=["tabu"], time_limit=math.inf).value == BEST
    assert maxcover.p_median([[0, 4], [4, 0]]).solve(mean_impact=1.9).cost == 2


def test_rules_that_clash_are_named() -> None:
    result = PROBLEM.solve(require=[0, 1], conflicts=[(2, 3), (0, 1)])
    assert (result.status, result.feasible, result.selected) == ("infeasible", False, [])
    assert math.isnan(result.value)
    assert len(result.clash) == 3
    assert 'the conflict between "0" and "1"' in result.clash


def test_a_curve_has_the_best_value_at_every_budget() -> None:
    curve = PROBLEM.curve(selections=True)
    assert (curve.status, curve.complete) == ("optimal", True)
    for budget in range(BUDGET + 1):
        step = curve.at(budget)
        assert step
        assert step.value == VALUES[TOTALS <= budget].max() == PROBLEM.score(step.selected).value
    asked = PROBLEM.curve(at=[9])
    assert [step for step in asked.points if step.selected is not None] == [asked.at(9)]


def test_a_sample_of_a_range_has_valid_bounds() -> None:
    curve = PROBLEM.curve(least_budget=6, max_points=3)
    assert (len(curve.points), curve.complete) == (3, False)
    assert [curve.points[0].value, curve.points[-1].value] == [VALUES[TOTALS <= 6].max(), BEST]
    for budget in range(6, BUDGET + 1):
        step = curve.at(budget)
        assert step
        assert step.bound_before_next
        assert step.bound == step.value <= VALUES[TOTALS <= budget].max() <= step.bound_before_next


def test_a_prepared_problem_gives_the_same_answers_for_less_work() -> None:
    rng = np.random.default_rng(1)
    conflicts = np.argwhere(np.triu(rng.random((60, 60)) < 0.7, 1))
    plain = maxcover.from_items(costs=rng.integers(1, 99, 60), weights=1).replace(conflicts=conflicts, budget=150)
    prepared = plain.prepare()
    for weights in rng.integers(1, 99, (5, 60)):
        pair = [problem.replace(sensor_weights=weights) for problem in (plain, prepared)]
        first, second = (problem.solve() for problem in pair)
        assert first.value == second.value
        assert first.statistics["work"] > second.statistics["work"]
        first, second = (problem.solve(conflicts=[first.selected[:2]]) for problem in pair)
        assert first.value == second.value


@pytest.mark.parametrize("seed", range(3))
def test_floats_of_full_precision_do_not_weaken_the_bound(seed: int) -> None:
    rng = np.random.default_rng(seed)
    distances = np.linalg.norm(rng.random((300, 1, 2)) - rng.random((60, 2)), axis=2)
    weights = rng.random(300)
    for build in (partial(maxcover.from_cost_matrix, radius=0.25), maxcover.p_median):
        work = build(distances.round(6), weights=weights.round(3)).solve(max_selected=4).statistics["work"]
        assert build(distances, weights=weights).solve(max_selected=4, work_limit=10 * work).status == "optimal"


@pytest.mark.parametrize("form", [lambda result, _: result, lambda result, _: result.selected, lambda _, file: file])
def test_a_warm_start_is_used(depot: maxcover.Problem, tmp_path: Path, form: Callable[..., Any]) -> None:
    best, file = depot.solve(), tmp_path / "plan.json"
    file.write_text(best.to_json())
    assert depot.solve(stop_at_first=True).value < best.value
    assert depot.solve(stop_at_first=True, warm_start=form(best, file)).value == best.value
    stale = depot.solve(forbid=best.selected[0], warm_start=form(best, file))
    assert stale.value == depot.solve(forbid=best.selected[0]).value


def test_amounts_without_needs_are_pointed_out() -> None:
    with pytest.warns(maxcover.InputWarning, match="no target states what it needs"):
        maxcover.from_matrix([[0.5, 0.7]], holds="amounts").solve()
