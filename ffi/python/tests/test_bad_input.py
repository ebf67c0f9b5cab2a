"""Bad input raises an exception that names the place."""

import re
from collections.abc import Callable

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import shapely

import maxcover
from maxcover import Limit, from_cost_matrix, from_coverage, from_graph, from_impact, from_matrix, from_points

NEAR = [[1, 9], [2, 8], [9, 3]]
FRAME = pd.DataFrame(NEAR, index=["x", "y", "z"], columns=["north", "south"])
NUMBERED, NAMED = from_cost_matrix(NEAR, 5), from_cost_matrix(FRAME, 5)
IMPACT = pd.DataFrame({"Scenario": ["s", "t"], "Sensor": ["a", "a"], "Impact": [1, 2]})
SCENARIO = pd.DataFrame({"Scenario": ["s", "t"], "Undetected Impact": [5, 5]})
DEGREES = geopandas.GeoSeries(shapely.points([[10, 50], [11, 50]]), crs=4326)

CASES: dict[str, Callable[[], object]] = {
    "row 1, column 0: nan is not a number": lambda: from_cost_matrix([[1], [np.nan]], 5),
    "row 'z', column 'south': -3 is negative": lambda: from_cost_matrix(FRAME.replace(3, -3), 5),
    "row 0, column 1: '2' is not a number": lambda: from_cost_matrix([[1, "2"]], 5),
    "row 2, column 1: nan is not a number": lambda: from_cost_matrix(np.ma.masked_equal(NEAR, 3), 5),
    "rows of equal length": lambda: from_cost_matrix([[1, 2], [3]], 5),
    "is it transposed?": lambda: from_cost_matrix(FRAME.T, 5, weights=[1, 2, 3]),
    "the column 'index' is not a site's": lambda: from_cost_matrix(FRAME.reset_index(), 5),
    "holds booleans": lambda: from_cost_matrix(FRAME < 5, 5),
    "`radius`: -1 is negative": lambda: from_cost_matrix(NEAR, -1),
    "`weights`, row 1: inf is not finite": lambda: from_cost_matrix(NEAR, 5, weights=[1, np.inf, 1]),
    "`weights` has 4 rows, for 3 clients": lambda: from_cost_matrix(NEAR, 5, weights=[1, 1, 1, 1]),
    "no row for the client 'y'": lambda: from_cost_matrix(FRAME, 5, weights={"x": 1, "z": 1}),
    "by label or by position": lambda: from_cost_matrix(NEAR, 5, weights=pd.Series([3, 1, 2]).sort_values()),
    "row 0, column 1: 9 is not 0 or 1": lambda: from_matrix(NEAR),
    "row 0, column 1: it has two entries": lambda: from_matrix(scipy.sparse.coo_array(([1, 1], ([0, 0], [1, 1])))),
    "`impact`, row 1, column 'Impact': nan": lambda: from_impact(IMPACT.assign(Impact=[1, None]), SCENARIO),
    "`impact`, row 1: in `scenario`: there is no scenario 't'": lambda: from_impact(IMPACT, SCENARIO[:1]),
    "`impact`, row 1: it repeats": lambda: from_impact(IMPACT.assign(Scenario="s"), SCENARIO),
    "`impact`, row 0: the label is missing": lambda: from_impact(IMPACT.assign(Sensor=[None, "a"]), SCENARIO),
    "row 0: \"['x']\" should be a list": lambda: from_coverage(pd.DataFrame({"Sensor": ["a"], "Coverage": ["['x']"]})),
    "the edge (0, 1) has no attribute 'weight'": lambda: from_graph(nx.path_graph(2), 5),
    "differ only in type": lambda: from_graph(nx.Graph([(1, "1")])),
    "`sites`, row 1: nan is not a number": lambda: from_points([[0, 0], [1, np.nan]], radius=1),
    'latitude of "0", 120, should be': lambda: from_points([[30, 120]], radius=1, geographic=True),
    "convert one with to_crs": lambda: from_points(DEGREES, DEGREES.to_crs(3857), radius=1),
    "row 0: it is a Polygon": lambda: from_points([shapely.box(0, 0, 1, 1)], radius=1),
    "there is no site 'nort' (did you mean 'north'?)": lambda: NAMED.solve(forbid="nort"),
    "there is no site -1": lambda: NUMBERED.solve(conflicts=np.array([[0, -1]])),
    "a mask needs booleans": lambda: from_matrix(np.eye(3)).solve(require=np.array([0, 0, 1])),
    "its min is above its max": lambda: NAMED.solve(limits=[Limit([1, 1], 2, 1)]),
    "`budget`: nan is not a number": lambda: NAMED.solve(budget=np.nan),
    "`max_selected`: it is not a whole number": lambda: NAMED.solve(max_selected=1.5),
    "`target`: it is more than 100%": lambda: NAMED.solve(target="101%"),
    "`memory` 10 is too small": lambda: NAMED.solve(memory=10),
    'overflow: the weight of "0"': lambda: maxcover.from_items(costs=[1], weights=[1e30]).solve(),
}


@pytest.mark.parametrize("message", CASES)
def test_the_cause_is_named(message: str) -> None:
    with pytest.raises(maxcover.InputError, match=re.escape(message)):
        CASES[message]()


def test_a_misspelt_keyword_is_refused() -> None:
    with pytest.raises(TypeError, match="did you mean 'budget'"):
        NAMED.solve(budgt=1)  # type: ignore[call-arg]


@pytest.mark.parametrize(("radius", "message"), [(0.5, "no site covers"), (500, "every site covers")])
def test_a_radius_in_another_unit_is_pointed_out(radius: float, message: str) -> None:
    with pytest.warns(maxcover.InputWarning, match=message):
        from_cost_matrix(NEAR, radius)
