"""Files give the answers that the command gives."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import maxcover

pytestmark = pytest.mark.usefixtures("in_data")

HOUSE = {"costs": "costs.csv", "weights": Path("weights.csv"), "budget": 2500.3}


@pytest.mark.filterwarnings("ignore::maxcover.InputWarning")
@pytest.mark.parametrize(
    ("file", "options", "value", "selected"),
    [
        ("pairs.csv", HOUSE, 9.75, ["porch", "garage"]),
        ("matrix.csv", HOUSE, 9.75, ["porch", "garage"]),
        ("lists.csv", HOUSE | {"format": "lists"}, 9.75, ["porch", "garage"]),
        ("distances.csv", {"radius": 0.3, "forbid": "school"}, 200, ["clinic"]),
        ("routes.csv", {"radius": "1500m", "max_selected": 1}, 2, ["12"]),
        ("stations.geojson", {"targets": "places.csv", "budget": 3}, 7, ["quay"]),
        ("impact.csv", {"scenarios": "scenarios.csv", "max_selected": 2}, 14.2, ["B", "C"]),
        ("teva.impact", {"nodemap": "teva.nodemap", "max_selected": 1}, 320, ["Tank-1"]),
        ("items.csv", {"budget": 8}, 16, ["tent", "rope"]),
        ("path.gr", {"max_selected": 2}, 6, ["2", "5"]),
        ("orlib.txt", {"budget": 5}, 4, ["1", "2"]),
        ("bmcp.txt", {}, 9, ["3"]),
        ("knapsack.txt", {}, 3.75, ["1", "2"]),
        ("hifi.txt", {}, 12, ["2", "3", "4"]),
        ("ampl.dat", {}, 10, ["0", "2"]),
        ("rules.json", {}, 11, ["old", "left", "zoom", "lamp"]),
    ],
)
def test_each_form_is_solved(file: str, options: dict[str, Any], value: float, selected: list[str]) -> None:
    problem = maxcover.read(file, **options)
    for same in (problem, maxcover.from_dict(json.loads(problem.to_json()))):
        result = same.solve()
        assert (result.status, result.value, result.bound, result.selected) == ("optimal", value, value, selected)


def test_the_example_is_built_alike_from_its_tables(depot: maxcover.Problem, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir("../../../examples/data/depot")
    problem = maxcover.read("masts.csv", targets="targets.csv", walls="walls.csv", budget=9000)
    assert problem.to_json() == depot.to_json()
    assert problem.solve().value == 155


def test_columns_can_be_named_and_limited(tmp_path: Path) -> None:
    file = tmp_path / "--odd name.csv"
    file.write_text("Ding,Preis,Nutzen,power\na,1,5,3\nb,1,4,1\nc,1,3,1\n")
    roles = {"name": "Ding", "cost": "Preis", "weight": "Nutzen"}
    assert maxcover.read(file, column=roles, limit={"power": 3}).solve().selected == ["b", "c"]


def test_an_assumption_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(maxcover.InputWarning, match="give `nodemap`") as caught:
        problem = maxcover.read("teva.impact")
    assert [warning.filename for warning in caught] == [__file__]
    assert any("read as TEVA-SPOT impacts" in note for note in problem.notes)


def test_a_bad_file_is_named_with_its_line(tmp_path: Path) -> None:
    file = tmp_path / "items.csv"
    file.write_text("name,cost,weight\na,1,2\nb,-1,3\n")
    with pytest.raises(maxcover.InputError, match=r"items\.csv, line 3.*negative"):
        maxcover.read(file)
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        maxcover.read("absent.csv")
    with pytest.raises(maxcover.InputError, match="give `radius`"):
        maxcover.read("distances.csv")


def test_a_dict_may_hold_numpy_numbers() -> None:
    sets = [{"name": "a", "cost": np.float32(0.1), "covers": [{"element": "x", "weight": np.int8(4), "cost": 0.2}]}]
    result = maxcover.from_dict({"budget": 0.3, "elements": [{"name": "x"}], "sets": sets}).solve()
    assert (result.value, result.cost) == (4, 0.3)
