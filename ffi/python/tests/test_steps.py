"""A solve in steps. The time limits only keep a failure from hanging."""

import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest

import maxcover

PATIENCE = 60


@pytest.mark.parametrize("question", [{}, {"cheapest": True}, {"target": "80%"}, {"max_selected": 2}, {"cutoff": 1e6}])
def test_steps_end_in_the_answer_of_one_call(depot: maxcover.Problem, question: dict[str, Any]) -> None:
    whole, solver = depot.solve(**question), maxcover.Solver(depot, **question)
    result = solver.result
    while not solver.done:
        assert (solver.result.status, solver.result.limit) == ("stopped", "step")
        result = solver.step(500)
        assert not result.feasible or depot.score(result.selected).value == result.value
    assert (result.status, result.bound, result.cost_bound) == (whole.status, whole.bound, whole.cost_bound)
    assert solver.step().selected == result.selected


def test_threads_prove_what_one_does(depot: maxcover.Problem) -> None:
    assert depot.solve(threads=3).value == depot.solve().value
    assert depot.solve(threads=2, target="80%").cost == depot.solve(target="80%").cost
    with pytest.raises(maxcover.InputError, match="threads"):
        depot.solve(threads=0)


def test_a_better_selection_is_taken(depot: maxcover.Problem) -> None:
    best, solver = depot.solve(), maxcover.Solver(depot)
    assert not solver.offer(depot.sensors)
    assert solver.offer(best.selected)
    assert not solver.offer(best.selected[1:])
    assert (solver.result.value, solver.done) == (best.value, False)
    with pytest.raises(maxcover.InputError, match="nowhere"):
        solver.offer(["nowhere"])


def test_a_selection_that_only_rounding_admits_is_never_shown() -> None:
    items = [{"name": "a", "cost": 1e6, "weight": 5}, {"name": "b", "cost": 1e-20, "weight": 1}]
    solver = maxcover.Solver(maxcover.from_dict({"budget": 1e6, "items": items}))
    solver.offer(["a", "b"])
    seen = [solver.result]
    while not solver.done:
        seen.append(solver.step(1))
    assert all(len(result.selected) < 2 and result.bound >= 5 for result in seen)
    assert (seen[-1].selected, seen[-1].limit) == (["a"], "precision")


def test_seconds_end_a_step_and_limits_end_the_solve(endless: maxcover.Problem) -> None:
    solver = maxcover.Solver(endless, poll_interval=1000)
    assert (solver.step(seconds=0.05).limit, solver.done) == ("step", False)
    for name, limit in {"work": 100_000, "time": 0.05}.items():
        limits: dict[str, Any] = {f"{name}_limit": limit}
        solver = maxcover.Solver(endless, **limits)
        while not solver.done:
            result = solver.step(20_000)
        assert result.limit == solver.step().limit == name


def test_other_threads_run_during_a_step_but_cannot_step(endless: maxcover.Problem) -> None:
    started, answered = threading.Event(), threading.Event()

    def watch(_: maxcover.Progress) -> bool:
        started.set()
        return answered.is_set()

    solver = maxcover.Solver(endless, time_limit=PATIENCE)
    with ThreadPoolExecutor() as pool:
        step = pool.submit(solver.step, progress=watch)
        assert started.wait(PATIENCE)
        with pytest.raises(maxcover.InputError, match="middle of a step"):
            solver.step(1)
        answered.set()
        assert step.result().limit == "interrupt"
    assert solver.step(1000).limit == "step"


def test_bad_arguments_are_named(depot: maxcover.Problem) -> None:
    with pytest.raises(maxcover.InputError, match="steps"):
        maxcover.Solver(depot, method="reduction")
    with pytest.raises(maxcover.InputError, match="too small"):
        maxcover.Solver(depot, memory=100)
    with pytest.raises(maxcover.InputError, match="work"):
        maxcover.Solver(depot).step(-1)
    with pytest.raises(maxcover.InputError, match="seconds"):
        maxcover.Solver(depot).step(seconds=float("nan"))
