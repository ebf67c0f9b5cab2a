"""Returns and probabilities, against every selection and figures worked out on paper."""

import pickle
from collections.abc import Callable
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import maxcover

PAIRS = pd.DataFrame({"sensor": list("abbc"), "target": ["door", "door", "yard", "yard"], "p": [0.8, 0.5, 0.5, 1]})
PLAIN = PAIRS.drop(columns="p")
MASTS = np.array([[0, 0], [10, 0], [20, 0]])


def near(value: float) -> object:
    return pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_probabilities_match_every_selection(seed: int) -> None:
    rng = np.random.default_rng(seed)
    chances = rng.uniform(0.001, 1, (12, 8)) * (rng.random((12, 8)) < 0.5)
    weights = rng.random(12) * 10.0 ** rng.integers(-4, 4)
    best = max(weights @ (1 - np.prod(1 - chances[:, sensors], axis=1)) for sensors in combinations(range(8), 3))
    result = maxcover.from_matrix(chances, holds="probabilities", weights=weights).solve(max_selected=3)
    assert (result.status, result.value, result.bound) == ("optimal", near(best), near(best))


@pytest.mark.parametrize("seed", range(10))
def test_returns_match_every_selection(seed: int) -> None:
    rng = np.random.default_rng(seed)
    amounts, weights = rng.integers(0, 4, (12, 8)) / 2, rng.integers(1, 9, 12)
    totals = [amounts[:, sensors].sum(axis=1) for sensors in combinations(range(8), 3)]
    best = max(weights @ np.interp(total, [0, 1, 3.5], [0, 1, 1.625]) for total in totals)
    problem = maxcover.from_matrix(amounts, holds="amounts", weights=weights)
    result = problem.solve(max_selected=3, returns=[1, (2.5, 0.25)])
    assert (result.status, result.value) == ("optimal", best)


def test_each_constructor_takes_a_probability() -> None:
    assert maxcover.from_pairs(PAIRS, probability="p").solve(max_selected=2).value == near(0.8 + 1)
    assert maxcover.from_pairs(PLAIN, probability=0.5).solve().value == near(0.75 + 0.75)
    distances = np.abs(MASTS[:, :1] - MASTS[:, 0])
    for problem in (
        maxcover.from_cost_matrix(distances, radius=10, probability=0.8, falloff=0.5),
        maxcover.from_points(MASTS, radius=10, probability=0.8, falloff=0.5),
    ):
        assert problem.solve(max_selected=1).value == near(0.4 + 0.8 + 0.4)
    plan = maxcover.from_points(MASTS, radius=10, probability=[0.9, 0.5, 0.2], falloff=0.5).solve(max_selected=2)
    assert list(plan.targets_frame()["value"]) == [near(0.925), near(0.725), near(0.25)]
    assert plan.plot() is not None


def test_a_mapping_gives_some_targets_returns() -> None:
    problem = maxcover.from_pairs(PLAIN).replace(returns={"door": [3, 1]})
    assert problem.score(["a", "b", "c"]).value == 3 + 1 + 1
    assert pickle.loads(pickle.dumps(problem)).solve(target=5).selected == ["a", "b"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: maxcover.from_pairs(PLAIN, probability=1.5), "not a probability"),
        (lambda: maxcover.from_pairs(PAIRS.assign(p=2), probability="p"), "column 'p'"),
        (lambda: maxcover.from_pairs(pd.concat([PAIRS, PAIRS]), probability="p"), "a second probability"),
        (lambda: maxcover.from_matrix([[0.5, 2]], holds="probabilities"), "not a probability"),
        (lambda: maxcover.from_points(MASTS, radius=10, probability=[0.5, 0.5, 7]), "not a probability"),
        (lambda: maxcover.from_pairs(PLAIN).solve(returns=[0.5, 1]), "rise from 0.5 to 1"),
        (lambda: maxcover.from_pairs(PLAIN).solve(returns=3), "a list of shares"),
        (lambda: maxcover.from_pairs(PLAIN).solve(returns={"roof": [1]}), "roof"),
        (lambda: maxcover.from_pairs(PAIRS, probability="p").solve(needs=2), "cannot have needs"),
    ],
)
def test_bad_input_is_refused_by_name(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(maxcover.InputError, match=cause):
        call()
