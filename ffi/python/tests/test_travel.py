"""Problems and answers as pickles, copies and saved JSON."""

import copy
import json
import multiprocessing
import pickle
from collections.abc import Callable
from operator import methodcaller
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import maxcover

# Two of the sample files have these notes.
pytestmark = pytest.mark.filterwarnings("ignore:.*(the first detection counts|never mentions)")

DATA = ROOT / "cli/tests/data"
RNG = np.random.default_rng(1)
DISTANCES = pd.DataFrame(RNG.uniform(0, 9, (12, 5)), columns=[("north", site) for site in range(5)])
POINTS = RNG.uniform(0, 4000, (20, 2)) + np.array([1.19e6, 8.38e6])
SQUARE = "POLYGON ((0 0, 3 0, 3 3, 0 3, 0 0))"

PROBLEMS: dict[str, Callable[[], maxcover.Problem]] = {
    "distances": lambda: maxcover.from_cost_matrix(DISTANCES, 4, costs=RNG.random(5)).replace(max_selected=2),
    "median": lambda: maxcover.p_median(DISTANCES.round(2)).replace(max_selected=2),
    "cameras": lambda: maxcover.from_points(POINTS, radius="1km", crs=3857, fov=90, orientations=4).replace(budget=3),
    "areas": lambda: maxcover.from_areas([SQUARE], [(1, 1), (5, 5)]),
    "conflicts": lambda: maxcover.from_items(costs=[1, 2, 3], weights=[2, 3, 4]).replace(conflicts=[(0, 1)]).prepare(),
    "offers": lambda: maxcover.read(DATA / "paper.json"),
    "rules": lambda: maxcover.read(DATA / "rules.json"),
    "limits": lambda: maxcover.read(DATA / "linear.json"),
    "impacts": lambda: maxcover.read(DATA / "impact.csv", scenarios=DATA / "scenarios.csv", max_selected=1),
}


def pickled(thing: Any) -> Any:
    return pickle.loads(pickle.dumps(thing))


def everything(answer: Any) -> list[Any]:
    """All that an answer shows."""
    shown = [repr(answer), answer.to_json(), answer.report(whole=True), answer._repr_svg_()]
    shown += [repr(value) for name, value in sorted(vars(answer).items()) if name[0] != "_" and name != "notes"]
    if isinstance(answer, maxcover.Selection) and not np.isnan(answer.value):
        shown += [answer.to_frame().to_csv(), answer.targets_frame().to_csv()]
    return shown


@pytest.mark.parametrize("clone", [pickled, copy.copy, copy.deepcopy])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_copy_is_like_its_original(name: str, clone: Callable[[Any], Any]) -> None:
    problem = PROBLEMS[name]()
    result, twin = problem.solve(), clone(problem)
    assert (twin.to_json(), twin.sensors, twin.notes) == (problem.to_json(), problem.sensors, problem.notes)
    assert twin.solve().targets_frame().equals(result.targets_frame())
    impossible = problem.solve(require=problem.sensors[0], budget=0, at_least=[(99, problem.sensors)])
    assert not impossible.feasible
    others = [problem.solve(target="10%"), problem.score(problem.sensors), problem.curve(selections=True)]
    for answer in [result, impossible, *others]:
        assert everything(clone(clone(answer))) == everything(answer)


def test_a_pool_takes_problems_and_returns_answers_and_errors(depot: maxcover.Problem) -> None:
    problems = [depot.replace(budget=budget) for budget in (5000, 9000)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert [result.value for result in pool.map(methodcaller("solve"), problems)] == [117, 155]
        with pytest.raises(maxcover.InputError, match="there is no sensor 'nowhere'"):
            pool.map(methodcaller("solve", require="nowhere"), problems)
    assert pickled(maxcover.Interrupted(depot.solve())).result.value == 155


@pytest.mark.parametrize("name", PROBLEMS)
def test_saved_json_loads_as_the_result(name: str, tmp_path: Path) -> None:
    problem = PROBLEMS[name]()
    first = problem.solve().selected[0]
    options: Any
    for options in [{}, {"budget": 0}, {"target": "10%"}, {"work_limit": 1}, {"existing": [first], "add": 1}]:
        result = problem.solve(**options)
        (tmp_path / "result.json").write_text(result.to_json(), "utf-16")
        for saved in (result.to_json(), tmp_path / "result.json"):
            assert everything(problem.load_result(saved)) == everything(result)


def test_a_result_that_does_not_fit_is_refused(depot: maxcover.Problem) -> None:
    saved = depot.solve().to_json()
    limit = maxcover.Limit(1, max=3)
    limited = depot.solve(limits=[limit]).to_json()
    for problem, text, cause in [
        (depot.replace(costs=1), saved, "the cost is 9, not 8830"),
        (depot.replace(forbid=json.loads(saved)["selected"][0]), saved, "breaks"),
        (PROBLEMS["areas"](), saved, "the total weight is 2, not 188"),
        (depot, limited, "the number of limits is 0, not 1"),
        (depot, depot.to_json(), "not the result of a solve"),
        (depot, saved[:50], "not JSON"),
    ]:
        with pytest.raises(maxcover.InputError, match=cause):
            problem.load_result(text)
    assert len(depot.load_result(limited, limits=[limit]).selected) == 3
    assert PROBLEMS["offers"]().load_result(DATA / "result.json").selected == ["S3", "S4"]
