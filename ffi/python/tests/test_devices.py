"""The solves of small devices."""

from typing import Any

import numpy as np
import pytest

import maxcover

# Far below the least workspace of the full solve on this problem.
MEMORY = 6000


@pytest.fixture
def ring() -> maxcover.Problem:
    """Each of 60 sensors sees its own place and its two neighbours."""
    sees = sum(np.roll(np.eye(60), step, axis=0) for step in (-1, 0, 1))
    return maxcover.from_matrix(sees, costs=5 + np.arange(60) % 7).replace(budget=100)


@pytest.mark.parametrize("question", [{}, {"target": "70%"}, {"conflicts": [(0, 7), (14, 21)]}])
def test_the_compact_solve_proves_the_optimum_in_less_memory(ring: maxcover.Problem, question: dict[str, Any]) -> None:
    with pytest.raises(maxcover.InputError, match="memory"):
        ring.solve(memory=MEMORY, **question)
    best = ring.solve(**question)
    at_once = ring.solve(compact=True, memory=MEMORY, **question)
    in_steps = maxcover.Solver(ring, compact=True, memory=MEMORY, **question).step()
    for result in (at_once, in_steps):
        assert (result.status, result.value, result.cost_bound) == ("optimal", best.value, best.cost_bound)


def test_the_heuristic_solve_brackets_the_optimum(ring: maxcover.Problem) -> None:
    result = ring.solve(heuristic=True, memory=2000)
    assert result.bound is not None
    assert 0 < ring.score(result.selected).value == result.value <= ring.solve().value <= result.bound


def test_they_name_what_they_leave_out(ring: maxcover.Problem) -> None:
    with pytest.raises(maxcover.InputError, match="do not take `skip`"):
        ring.solve(compact=True, skip="core")
    with pytest.raises(maxcover.InputError, match="cheapest"):
        ring.solve(heuristic=True, cheapest=True)
