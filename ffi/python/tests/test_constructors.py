"""Each constructor, against a trial of every selection or an answer worked out on paper."""

from collections.abc import Callable
from decimal import Decimal
from itertools import combinations
from typing import Any

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import shapely

import maxcover

SITES, CLIENTS = 8, 20
seeds = pytest.mark.parametrize("seed", range(5))


def best(worth: Callable[[list[int]], Any], count: int = 3) -> Any:
    return pytest.approx(max(worth(list(sites)) for sites in combinations(range(SITES), count)), rel=1e-12)


class Town:
    def __init__(self, seed: int) -> None:
        self.rng = rng = np.random.default_rng(seed)
        self.sites, self.clients = rng.random((SITES, 2)), rng.random((CLIENTS, 2))
        self.distances = np.linalg.norm(self.clients[:, None] - self.sites, axis=2)
        self.weights = rng.random(CLIENTS) * 100
        self.covers = self.distances <= 0.3

    def covered(self, sites: list[int]) -> Any:
        return self.weights @ self.covers[:, sites].any(axis=1)


@seeds
def test_every_statement_of_a_covering_has_one_optimum(seed: int) -> None:
    town = Town(seed)
    lists = pd.DataFrame({"Sensor": range(SITES), "Coverage": [list(np.flatnonzero(seen)) for seen in town.covers.T]})
    entities = pd.DataFrame({"Entity": range(CLIENTS), "Weight": town.weights})
    sites, clients = (geopandas.GeoSeries(shapely.points(at), crs=3857) for at in (town.sites, town.clients))
    for problem in [
        maxcover.from_cost_matrix(town.distances, 0.3, weights=town.weights),
        maxcover.from_cost_matrix(np.asfortranarray(town.distances), 0.3, weights=list(town.weights)),
        maxcover.from_cost_matrix(scipy.sparse.csc_array(town.distances * town.covers), 0.3, weights=town.weights),
        maxcover.from_cost_matrix(pd.DataFrame(town.distances), 0.3, weights=pd.Series(town.weights)),
        maxcover.from_matrix(town.covers, weights=town.weights),
        maxcover.from_matrix(scipy.sparse.csr_matrix(town.covers), weights=town.weights),
        maxcover.from_matrix(town.covers * town.weights[:, None], holds="values"),
        maxcover.from_points(town.sites, town.clients, radius=0.3, weights=town.weights),
        maxcover.from_points(sites, clients, radius=0.3, weights=town.weights),
        maxcover.from_coverage(lists, entity=entities, use_entity_weight=True),
    ]:
        result = problem.solve(max_selected=3)
        assert (result.status, result.value) == ("optimal", best(town.covered))
        assert result.value == pytest.approx(town.covered(result.selected))
        assert result.uncovered == np.flatnonzero(~town.covers[:, result.selected].any(axis=1)).tolist()


@seeds
def test_a_p_median_has_the_least_weighted_distance(seed: int) -> None:
    town = Town(seed)
    # A client of no weight must still have a route.
    town.weights[0] = 0
    town.distances[town.rng.random(town.distances.shape) < 0.4] = np.inf

    def saved(sites: list[int]) -> Any:
        nearest = town.distances[:, sites].min(axis=1)
        return -town.weights @ nearest if np.isfinite(nearest).all() else -np.inf

    result = maxcover.p_median(town.distances, weights=town.weights).solve(max_selected=4)
    assert result.total_impact is not None
    assert (result.status, -result.total_impact) == ("optimal", best(saved, 4))
    assert result.mean_impact == pytest.approx(result.total_impact / town.weights.sum())
    nearest = [result.selected[at] for at in town.distances[:, result.selected].argmin(axis=1)]
    assert result.assignment == dict(enumerate(nearest))


@seeds
def test_impacts_are_weighed_by_probability(seed: int) -> None:
    town = Town(seed)
    chances, rows, columns = town.weights / town.weights.sum(), *np.nonzero(town.covers)
    impact = pd.DataFrame({"Scenario": rows, "Sensor": columns, "Impact": town.distances[town.covers]})
    scenario = pd.DataFrame({"Scenario": range(CLIENTS), "Undetected Impact": 2, "Probability": chances})[::-1]
    result = maxcover.from_impact(impact, scenario, use_scenario_probability=True).solve(budget=3)
    assert result.mean_impact is not None
    impacts = np.where(town.covers, town.distances, 2)
    assert -result.mean_impact == best(lambda sites: -chances @ impacts[:, sites].min(axis=1))
    with pytest.warns(maxcover.InputWarning, match="'Probability' is not used without"):
        maxcover.from_impact(impact, scenario)


@seeds
def test_amounts_add_up_and_service_fades(seed: int) -> None:
    town = Town(seed)
    amounts = town.rng.integers(0, 4, town.covers.shape)
    result = maxcover.from_matrix(amounts, holds="amounts").solve(needs=6, max_selected=3)
    assert result.value == best(lambda sites: (amounts[:, sites].sum(axis=1) >= 6).sum())
    quality = np.round(1 - 0.5 * town.distances / 0.3, 6) * town.covers
    for problem in [
        maxcover.from_cost_matrix(town.distances, 0.3, falloff=0.5),
        maxcover.from_points(town.sites, town.clients, radius=0.3, falloff=0.5),
    ]:
        assert problem.solve(max_selected=3).value == best(lambda sites: quality[:, sites].max(axis=1).sum())


def test_a_graph_is_seen_along_its_edges() -> None:
    path = nx.path_graph("abcde")
    assert maxcover.from_graph(path, hops=2).solve(max_selected=1).selected == ["c"]
    assert maxcover.from_graph(nx.DiGraph(path.edges)).solve(target="100%").cost == 3
    assert maxcover.from_graph(nx.grid_2d_graph(4, 4)).solve(target="100%", require=(0, 1)).cost == 4
    pipes = nx.MultiGraph([("a", "b", {"m": 9}), ("a", "b", {"m": 0.1}), ("b", "c", {"m": 0.2}), ("c", "d", {"m": 5})])
    nx.set_node_attributes(pipes, {"a": 1, "b": 2, "c": 4, "d": 8}, "load")
    assert maxcover.from_graph(pipes, 0.3, length="m", weights="load").score("a").value == 7


def test_degrees_are_measured_on_the_earth() -> None:
    # At 60 degrees north, a degree east is 55.6 km, and a degree north 111 km.
    towns = pd.DataFrame({"lat": [60, 60, 61], "lon": [10, 11, 10], "people": [1, 2, 4]}, index=["a", "east", "north"])
    shapes = geopandas.GeoDataFrame(towns, geometry=shapely.points(towns[["lon", "lat"]].to_numpy()), crs=4326)
    for points in (towns, shapes):
        assert maxcover.from_points(points, radius=56_000, weights="people").score("a").uncovered == ["north"]


def test_cameras_turn_and_walls_block() -> None:
    doors = {"north": (0, 1), "east": (1, 0), "far east": (3, 0), "west": (-1, 0)}
    for walls, value in [(None, 2), ([[2, -1, 2, 1]], 1), ([shapely.box(2.5, -1, 4, 1)], 1)]:
        problem = maxcover.from_points({7: (0, 0)}, doors, radius=5, fov=60, orientations=4, walls=walls)
        assert problem.sensors == ["7@0", "7@90", "7@180", "7@270"]
        assert problem.solve().value == value
        assert problem.solve(forbid=7).selected == []


def test_numbers_follow_their_labels() -> None:
    distances = pd.DataFrame([[1, 9], [9, 1]], index=["x", "y"], columns=["a", "b"])
    problem = maxcover.from_cost_matrix(distances, 5, weights=pd.Series({"y": 3, "x": 4}), costs={"b": 1, "a": 2})
    result = problem.solve(budget=1)
    assert (result.selected, result.value, result.assignment) == (["b"], 3, {"y": "b"})


@pytest.mark.parametrize("kind", [float, np.float32, np.float16, lambda text: Decimal(text)])
def test_a_float_is_the_decimal_that_it_prints_as(kind: Callable[[str], Any]) -> None:
    numbers = np.array([kind("0.1"), kind("0.2")])
    result = maxcover.from_items(costs=numbers, weights=numbers).solve(budget=kind("0.3"))
    assert (result.status, result.value, result.cost) == ("optimal", 0.3, 0.3)
    assert maxcover.from_cost_matrix(numbers[:, None], kind("0.1")).solve().uncovered == [1]


def test_a_radius_is_compared_exactly() -> None:
    cases: list[tuple[Any, Any]] = [
        (np.array([[2**53], [2**53 + 1]]), 2**53),
        (np.array([[1000], [1001]], np.float16), 1000.9),
        (np.array([[1], [np.inf]], np.float16), 1e9),
        (np.array([[2], [3]], np.uint8), 2.9),
        ([[Decimal(1)], [Decimal("1.00000000000000000001")]], 1),
    ]
    for distances, radius in cases:
        assert maxcover.from_cost_matrix(distances, radius).solve().uncovered == [1]


def test_large_whole_numbers_stay_exact() -> None:
    result = maxcover.from_items(costs=[1, 1], weights=[2**59, 2**59 + 1]).solve(budget=1)
    assert (result.selected, result.value) == ([1], 2**59 + 1)


def test_empty_problems_are_solved() -> None:
    assert maxcover.from_items(costs=[], weights=[]).solve().selected == []
    assert maxcover.from_matrix(np.zeros((3, 0))).solve().uncoverable == [0, 1, 2]
    assert maxcover.from_graph(nx.Graph()).solve().value == 0
