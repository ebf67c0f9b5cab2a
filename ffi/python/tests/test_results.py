"""Results as frames, texts and pictures."""

import json
from xml.etree import ElementTree

import pytest

import maxcover

DISTANCES = [[1, 9, 9], [2, 4, 9], [9, 3, 9], [9, 9, 9]]
PROBLEM = maxcover.from_cost_matrix(DISTANCES, 5, weights=[1, 2, 4, 8], costs=[1.5, 2, 1])


def test_frames_keep_the_labels() -> None:
    result = PROBLEM.solve(cheapest=True, limits=[maxcover.Limit([3, 4, 5], max=9, name="power")])
    chosen = {"sensor": [0, 1], "cost": [1.5, 2], "adds": [1, 4], "targets": [2, 1]}
    assert result.to_frame().to_dict("list") == chosen
    targets = result.targets_frame()
    assert list(targets["sensor"]) == [0, 0, 1, None]
    assert list(targets["distance"][:3]) == [1, 2, 3]
    assert list(targets["status"]) == ["covered", "covered", "covered", "uncoverable"]
    assert result.usage == [7]
    assert repr(result) == "<Result optimal: value 7, cost 3.5, 2 selected>"
    assert PROBLEM.curve().to_frame().to_dict("list") == {"cost": [0, 1.5, 2, 3.5], "value": [0, 3, 6, 7]}


def test_a_notebook_gets_a_picture(depot: maxcover.Problem) -> None:
    for answer in (depot.solve(), PROBLEM.solve(), PROBLEM.score([0]), PROBLEM.curve()):
        assert ElementTree.fromstring(answer._repr_svg_() or "").tag.endswith("svg")
    assert str(depot.solve()).startswith("Optimal")


def test_no_selection_has_no_picture_or_frame() -> None:
    result = PROBLEM.solve(must_cover=True)
    assert result._repr_svg_() is None
    with pytest.raises(ValueError, match='"3"'):
        result.to_frame()


def test_a_matrix_can_be_put_on_a_map() -> None:
    placed = PROBLEM.placed({2: (2, 0), 1: (1, 0), 0: (0, 0)}, [(x, 1) for x in range(4)], geographic=True)
    features = json.loads(placed.solve(max_selected=1).to_geojson())["features"]
    points = [feature["geometry"]["coordinates"] for feature in features]
    assert sorted(points) == [[0, 1], [1, 0], [1, 1], [2, 1], [3, 1]]
