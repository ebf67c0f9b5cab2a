"""Long frames, with a row for each pair."""

import math
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import maxcover

TRIPS = pd.DataFrame(
    {"from_id": [1, 1, 1, 2, 2, 2], "to_id": [10, 11, 12] * 2, "travel_time": [3, 9, math.nan, math.inf, 2, 4]}
)
ENDS: dict[str, Any] = {"sensor": "from_id", "target": "to_id"}


@pytest.mark.parametrize("seed", range(5))
def test_a_long_frame_is_the_problem_of_its_matrix_and_of_its_file(seed: int, tmp_path: Path) -> None:
    rng = np.random.default_rng(seed)
    matrix = pd.DataFrame(np.where(rng.random((30, 8)) < 0.2, np.nan, rng.uniform(0, 30, (30, 8))))
    matrix = matrix.add_prefix("site").add_prefix("home", axis=0)
    trips = matrix.rename_axis("to_id").reset_index().melt("to_id", var_name="from_id", value_name="minutes")
    trips = trips.sample(frac=1, random_state=seed)
    trips.to_csv(tmp_path / "trips.csv", index=False)
    expected = maxcover.from_cost_matrix(matrix.fillna(math.inf), 10, falloff=0.5).solve(max_selected=3)
    with pytest.warns(maxcover.InputWarning, match="no route"):
        problems = [maxcover.read(tmp_path / "trips.csv", radius="600s", falloff=0.5)]
    farther = trips.assign(minutes=trips["minutes"] + 1)
    for frame in (trips, pd.concat([farther, trips]), trips.set_index(["from_id", "to_id"])):
        problems.append(maxcover.from_pairs(frame, **ENDS, distance="minutes", radius="600s", falloff=0.5))
    for problem in problems:
        assert problem.solve(max_selected=3).value == problem.score(expected.selected).value == expected.value
        assert len(problem.targets) == 30


def test_missing_values_of_any_type_mean_no_route() -> None:
    minutes = TRIPS["travel_time"].replace(math.inf, math.nan)
    for times, radius in [(minutes, "5"), (minutes.astype("Int64"), "5"), (pd.to_timedelta(minutes, "min"), "5min")]:
        problem = maxcover.from_pairs(TRIPS.assign(travel_time=times), **ENDS, distance="travel_time", radius=radius)
        assert problem.solve().assignment == {10: 1, 11: 2, 12: 2}
        assert "there are 2" in problem.notes[0]


@pytest.mark.parametrize("how", ["inner", "left"])
def test_a_spatial_join_is_the_problem_of_its_areas(how: str) -> None:
    rng = np.random.default_rng(1)
    homes = geopandas.GeoDataFrame({"people": rng.integers(1, 9, 60)}, geometry=shapely.points(rng.random((60, 2))))
    areas = geopandas.GeoDataFrame(geometry=shapely.buffer(shapely.points(rng.random((7, 2))), 0.25))
    joined = homes.sjoin(areas, how=how)
    expected = maxcover.from_areas(areas, homes, weights="people").solve(max_selected=2)
    for weights in [homes["people"], *(["people"] if how == "left" else [])]:
        result = maxcover.from_pairs(joined, sensor="index_right", target="index", weights=weights).solve(
            max_selected=2
        )
        assert (result.value, result.total_weight) == (expected.value, expected.total_weight)
        assert set(result.selected) == set(expected.selected)
        assert all(type(label) is int for label in result.selected)


def test_each_refusal_s_advice_leads_to_the_answer() -> None:
    with pytest.raises(maxcover.InputError, match="from_pairs"):
        maxcover.from_cost_matrix(TRIPS, 5)
    with pytest.raises(maxcover.InputError, match="give `sensor` as one of 'from_id', 'to_id'"):
        maxcover.from_pairs(TRIPS, radius=5)
    with pytest.raises(maxcover.InputError, match="give distance='travel_time' and a `radius`"):
        maxcover.from_pairs(TRIPS, **ENDS)
    options: dict[str, Any] = ENDS | {"distance": "travel_time", "radius": 5}
    assert maxcover.from_pairs(TRIPS, **options).solve(max_selected=1).selected == [2]

    people = TRIPS.assign(people=[9, 1, 1] * 2)
    with pytest.raises(maxcover.InputError, match="by row or by label; name the column"):
        maxcover.from_pairs(people, **options, weights=people["people"])
    with pytest.raises(maxcover.InputError, match="have no order"):
        maxcover.from_pairs(people, **options, weights=[9, 1, 1])
    with pytest.raises(maxcover.InputError, match="row 3: the 'people' of 10 is 4 here, and 1"):
        maxcover.from_pairs(TRIPS.assign(people=range(1, 7)), **options, weights="people")
    with pytest.raises(maxcover.InputError, match="no row for the target 12"):
        maxcover.from_pairs(TRIPS, **options, weights={10: 9, 11: 1})
    assert maxcover.from_pairs(people, **options, weights="people").solve(max_selected=1).selected == [1]

    with pytest.raises(maxcover.InputError, match=r"pivot\(index=CLIENTS, columns=SITES, values=DISTANCES\).fillna"):
        maxcover.p_median(TRIPS)
    matrix = TRIPS.pivot(index="to_id", columns="from_id", values="travel_time").fillna(math.inf)
    assert maxcover.p_median(matrix).solve(max_selected=2).total_impact == 9


@pytest.mark.parametrize(
    "headings",
    [
        ["from_id", "to_id", "travel_time"],
        ["OriginID", "DestinationID", "Total_Minutes"],
        ["IN_FID", "NEAR_FID", "NEAR_DIST"],
        ["Wache", "Ort", "Weg"],
    ],
)
def test_a_long_frame_is_no_matrix_under_any_headings(headings: list[str]) -> None:
    trips = TRIPS.assign(travel_time=[3, 9, 8, 7, 2, 4]).set_axis(headings, axis=1)
    with pytest.raises(maxcover.InputError, match="from_pairs"):
        maxcover.from_cost_matrix(trips, 5)
    with pytest.raises(maxcover.InputError, match="from_pairs"):
        maxcover.from_matrix(trips, holds="values")


def test_a_small_matrix_is_not_taken_for_pairs() -> None:
    rng = np.random.default_rng(1)
    for rows in [4, 6, 10, 50] * 25:
        matrix = pd.DataFrame(rng.integers(1, 20, (rows, 3)), columns=["Times Square", "Source Road", "Mill"])
        assert maxcover.p_median(matrix).sensors == list(matrix.columns)


def test_a_column_that_may_matter_is_not_dropped_in_silence() -> None:
    pairs = pd.DataFrame({"sensor": ["a", "a", "b"], "target": ["p", "q", "q"], "visible": [True, False, True]})
    with pytest.raises(maxcover.InputError, match="'visible' could say which rows count"):
        maxcover.from_pairs(pairs)
    assert maxcover.from_pairs(pairs[pairs["visible"]]).solve().assignment == {"p": "a", "q": "b"}
    priced = pairs.drop(columns="visible").assign(cost=[5, 5, 1])
    with pytest.warns(maxcover.InputWarning, match="costs='cost'"):
        maxcover.from_pairs(priced)
    assert maxcover.from_pairs(priced, costs="cost").solve(budget=1).selected == ["b"]


def test_the_advice_on_a_pivot_s_gaps_leads_to_the_answer() -> None:
    matrix = TRIPS.pivot(index="to_id", columns="from_id", values="travel_time")
    with pytest.raises(maxcover.InputError, match=r"fillna\(math.inf\)"):
        maxcover.from_cost_matrix(matrix, 5)
    assert maxcover.from_cost_matrix(matrix.fillna(math.inf), 5).solve(max_selected=1).selected == [2]


def test_a_join_is_placed_by_the_layers_that_it_came_from() -> None:
    homes = geopandas.GeoDataFrame(geometry=shapely.points([(50, 0), (1, 0), (0, 1)]))
    areas = geopandas.GeoDataFrame(geometry=shapely.buffer(shapely.points([(90, 0), (0, 0)]), 2))
    joined = maxcover.from_pairs(homes.sjoin(areas)[::-1], sensor="index_right", target="index")
    served = joined.placed(areas.centroid, homes).solve().targets_geodataframe()
    assert served.set_index("target").geometry.to_dict() == homes.geometry[1:].to_dict()
