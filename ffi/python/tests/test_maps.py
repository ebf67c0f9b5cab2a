"""Coordinate systems, ranges with units, areas and maps, against pyproj and Shapely."""

import json
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import maxcover

SYSTEMS = {
    "EPSG:2263": (-73.9, 40.7),
    "EPSG:3857": (10.7, 59.9),
    "EPSG:3035": (-8, 39),
    "EPSG:3031": (60, -85),
    "EPSG:26714": (-99, 35),
    "EPSG:7405": (-3, 51),
    "ESRI:102718": (-73.9, 40.7),
    "ESRI:54009": (120, 50),
}
RING = shapely.box(0, 0, 9, 9).difference(shapely.box(2, 2, 7, 7))
ISLES = shapely.box(4, 4, 5, 5).union(shapely.box(20, 0, 22, 2))
HOMES = {"bank": (1, 1), "edge": (9, 3), "lake": (3, 3), "isle": (4.5, 4.5), "far": (21, 1)}


def covers(problem: maxcover.Problem) -> Any:
    """A row for each sensor, and a column for each target."""
    names = [str(target) for target in problem.targets]
    return np.array([np.isin(names, sensor["covers"]) for sensor in json.loads(problem.to_json())["sets"]])


def town(crs: str) -> tuple[Any, Any]:
    """Points in a system, and the geodesic between each two."""
    longitude, latitude = (np.array(SYSTEMS[crs]) + np.random.default_rng(1).normal(0, 0.01, (80, 2))).T
    points = geopandas.GeoSeries.from_xy(longitude, latitude, crs=pyproj.CRS(crs).geodetic_crs).to_crs(crs)
    ends = np.broadcast_arrays(longitude[:, None], latitude[:, None], longitude, latitude)
    return points, pyproj.Geod(ellps="WGS84").inv(*ends)[2]


@pytest.mark.parametrize("crs", SYSTEMS)
def test_a_range_with_a_unit_is_on_the_ground(crs: str) -> None:
    points, geodesics = town(crs)
    problem = maxcover.from_points(points, radius="1km")
    is_clear = abs(geodesics - 1000) > 1
    assert (covers(problem) == (geodesics <= 1000))[is_clear].all()
    assert 0.1 < covers(problem).mean() < 0.9
    layer = problem.solve(max_selected=2).targets_geodataframe()
    assert layer.crs == points.crs
    assert layer.geometry.geom_equals_exact(points, 0).all()


@pytest.mark.parametrize("crs", ["EPSG:2263", "EPSG:3857"])
def test_frames_files_and_keywords_agree(crs: str, tmp_path: Path) -> None:
    points, _ = town(crs)
    problem = maxcover.from_points(points, radius="1km")
    points.to_file(tmp_path / "points.geojson")
    plain = points.get_coordinates()
    plain.to_csv(tmp_path / "points.csv", index=False)
    for alike in [
        maxcover.read(tmp_path / "points.geojson", radius="1km"),
        maxcover.read(tmp_path / "points.csv", radius="1km", crs=points.crs),
        maxcover.from_points(plain, radius="1000 m", crs=crs),
        maxcover.from_points(plain.to_numpy(), points, radius=["1km", "1000m"] * 40),
        maxcover.from_points(plain.assign(range_km=1), radius="range_km", crs=crs),
        maxcover.from_points(plain.assign(reach="1km"), radius="reach", crs=crs),
    ]:
        assert (covers(alike) == covers(problem)).all()
    (tmp_path / "plan.geojson").write_text(problem.solve(max_selected=2).to_geojson())
    assert geopandas.read_file(tmp_path / "plan.geojson").crs == points.crs

    with pytest.warns(maxcover.InputWarning, match=f"in the units of {crs}, so 1000 is .* m on the ground"):
        bare = maxcover.from_points(points, radius=1000)
    assert (covers(bare) == covers(maxcover.from_points(plain, radius=1000))).all()


def test_a_contradiction_names_both_systems() -> None:
    points, _ = town("EPSG:2263")
    degrees = points.to_crs(4326)
    call: Callable[[], object]
    for call, both in [
        (lambda: maxcover.from_points(points, points.to_crs(32618), radius=9), "EPSG:2263.*EPSG:32618"),
        (lambda: maxcover.from_points(degrees, radius=9, walls=degrees.to_crs(4269)), "EPSG:4326.*EPSG:4269"),
        (lambda: maxcover.from_points(degrees.get_coordinates(), points, radius=9), "degrees.*EPSG:2263"),
        (lambda: maxcover.from_areas(points.buffer(9), degrees), "EPSG:2263.*EPSG:4326"),
        (lambda: maxcover.from_points(points, radius=9, crs=27700), "EPSG:2263.*EPSG:27700"),
        (lambda: maxcover.from_points(degrees, radius=999).solve().to_geojson("EPSG:27700"), "EPSG:4326.*EPSG:27700"),
    ]:
        with pytest.raises(maxcover.InputError, match=both):
            call()
    assert covers(maxcover.from_points(degrees, degrees.to_crs("OGC:CRS84"), radius=1)).sum() == len(points)


def test_every_radius_takes_a_unit_and_the_advice_leads_to_it() -> None:
    feet = [[3280, 3281], [1, 9000]]
    graph = nx.Graph([(0, 1, {"length_ft": 3280, "weight": 3280}), (1, 2, {"length_ft": 3281, "weight": 3281})])
    trips = pd.DataFrame({"sensor": [0, 1, 0, 1], "target": [0, 0, 1, 1], "distance": np.ravel(feet)})
    builders: list[tuple[Callable[..., maxcover.Problem], int]] = [
        (lambda **unit: maxcover.from_cost_matrix(feet, "0.62137mi", **unit), 2),
        (lambda **unit: maxcover.from_pairs(trips, radius="0.62137mi", **unit), 2),
        (lambda **unit: maxcover.from_graph(graph, "0.62137mi", **unit), 5),
        (lambda **unit: maxcover.from_points([(0, 0), (3280, 0), (6561, 0)], radius="0.62137mi", **unit), 5),
    ]
    for build, pairs in builders:
        with pytest.raises(maxcover.InputError, match='unit="ft"'):
            build()
        assert covers(build(unit="ft")).sum() == pairs
    assert covers(maxcover.from_graph(graph, "1km", length="length_ft")).sum() == 5
    assert covers(maxcover.from_cost_matrix([[999, 1001], [1, np.inf]], "1km")).sum() == 2
    with pytest.raises(maxcover.InputError, match="nothing states the unit"):
        maxcover.from_cost_matrix([[0.9, 1.1], [0.1, np.inf]], "1km")
    with pytest.raises(maxcover.InputError, match="all ranges should have a unit"):
        maxcover.from_points([(0, 0), (9, 9)], radius=["1km", 5])

    degrees, _ = town("EPSG:2263")
    degrees = degrees.to_crs(4326)
    with pytest.raises(maxcover.InputError, match=re.escape("give geographic=True if `targets` holds")):
        maxcover.from_points(degrees, degrees.get_coordinates(), radius="1km")
    advised = maxcover.from_points(degrees, degrees.get_coordinates(), radius="1km", geographic=True)
    assert (covers(advised) == covers(maxcover.from_points(degrees, radius=1000))).all()


@pytest.mark.parametrize("seed", range(5))
def test_an_area_covers_what_shapely_says_it_does(seed: int) -> None:
    rng = np.random.default_rng(seed)
    # Unions of lattice triangles have holes and several parts, and lattice points lie on their edges.
    triangles = shapely.polygons(rng.integers(0, 12, (8, 9, 1, 2)) + np.array([[0, 0], [4, 0], [0, 4]]))
    areas = [shapely.union_all(parts) for parts in triangles]
    points = np.concatenate([rng.integers(0, 16, (200, 2)), rng.uniform(0, 16, (200, 2))])
    expected = shapely.covers(np.array(areas)[:, None], shapely.points(points))
    for form in (areas, [area.wkt for area in areas], [area.__geo_interface__ for area in areas]):
        assert (covers(maxcover.from_areas(form, points)) == expected).all()


def test_areas_keep_their_labels_and_come_back_as_footprints(tmp_path: Path) -> None:
    areas = geopandas.GeoDataFrame({"rent": [3, 2]}, geometry=[RING, ISLES], index=["ring", "isles"], crs=27700)
    problem = maxcover.from_areas(areas, HOMES, costs="rent", crs=27700, sites={"isles": (21, 1), "ring": (1, 8)})
    assert problem.solve(budget=2).assignment == {"isle": "isles", "far": "isles"}
    result = problem.solve()
    assert (result.uncovered, list(result.to_geodataframe().geometry.x)) == (["lake"], [1, 21])
    assert result.to_geodataframe(footprints=True).geometry.geom_equals(areas.geometry, align=False).all()

    areas.rename_axis("name").to_file(tmp_path / "areas.geojson")
    result.targets_geodataframe()[["target", "geometry"]].to_file(tmp_path / "homes.geojson")
    with pytest.warns(maxcover.InputWarning, match="rent"):
        read = maxcover.read(tmp_path / "areas.geojson", targets=tmp_path / "homes.geojson")
    assert (covers(read) == covers(problem)).all()
    for areas, cause in [([RING, None], "row 1: the geometry is missing"), ({"a": "POINT (1 2)"}, "row 'a': an area")]:
        with pytest.raises(maxcover.InputError, match=cause):
            maxcover.from_areas(areas, HOMES)


def test_outlines_block_sight_in_every_form() -> None:
    for walls in (RING, RING.wkt, [RING.__geo_interface__], geopandas.GeoSeries([RING]), RING.boundary):
        problem = maxcover.from_points({"lake": (3, 3)}, HOMES, radius=30, walls=walls)
        assert problem.solve().uncovered == ["bank", "edge", "far"]
    footprint = problem.solve().to_geodataframe(footprints=True).geometry[0]
    assert footprint.area == pytest.approx(25, rel=1e-3)


def test_a_footprint_is_a_circle_on_the_ground() -> None:
    for crs in ("EPSG:3857", "ESRI:54009", "EPSG:4326"):
        points = town("EPSG:3857")[0].to_crs(crs)
        result = maxcover.from_points(points, radius="1km").solve(max_selected=1)
        footprint = result.to_geodataframe(footprints=True).to_crs(25832).geometry[0]
        assert (footprint.area, footprint.length) == pytest.approx((np.pi * 1e6, np.pi * 2e3), rel=0.01)


def test_a_map_is_drawn_in_the_input_s_coordinates() -> None:
    canvas = FigureCanvasAgg(Figure())
    ax = canvas.figure.subplots()
    assert maxcover.from_areas({"ring": RING}, HOMES).solve().plot(ax) is ax
    marks = {marks.get_label(): marks.get_offsets().tolist() for marks in ax.collections}
    assert (marks["covered"], marks["uncoverable"]) == ([[1, 1], [9, 3]], [[3, 3], [4.5, 4.5], [21, 1]])
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1]
    in_ring, in_hole = (image[int(y), int(x)].tolist() for x, y in ax.transData.transform([(6, 1), (6, 6)]))
    assert in_ring != in_hole == [255] * 4


def test_what_has_no_map_is_drawn_as_a_chart() -> None:
    problem = maxcover.from_cost_matrix([[1, 9], [2, 9], [9, 3]], 5)
    bars, steps = Figure().subplots(2)
    assert [bar.get_width() for bar in problem.solve().plot(bars).patches] == [1, 2]
    assert problem.curve().plot(steps).lines[0].get_xydata().tolist() == [[0, 0], [1, 2], [2, 3]]
    with pytest.raises(maxcover.InputError, match="placed"):
        problem.solve().to_geodataframe()
    placed = problem.placed([(0, 0), (5, 0)], [(0, 1), (1, 1), (5, 1)], crs="EPSG:27700")
    assert placed.solve().to_geodataframe().crs == "EPSG:27700"


def test_the_optional_libraries_are_not_needed() -> None:
    blocked = (
        "import sys; sys.modules.update(dict.fromkeys(['pandas', 'shapely', 'geopandas', 'pyproj', 'matplotlib']))"
    )
    solve = f"maxcover.from_areas([{RING.wkt!r}], [(1, 1), (3, 3)], crs='EPSG:2263').solve()"
    subprocess.run([sys.executable, "-c", f"{blocked}; import maxcover; assert {solve}.value == 1"], check=True)


def test_rings_are_not_taken_for_sites() -> None:
    inner, outer = shapely.buffer(shapely.Point(0, 0), [5, 10])
    bands = geopandas.GeoDataFrame({"site": "mill", "ToBreak": [5, 10]}, geometry=[inner, outer - inner])
    homes = [(1, 0), (7, 0), (20, 0)]
    with pytest.raises(maxcover.InputError, match=r"'ToBreak' holds bands.*dissolve"):
        maxcover.from_areas(bands, homes)
    assert maxcover.from_areas(bands.dissolve("site"), homes).solve().assignment == {0: "mill", 1: "mill"}


def test_a_radius_in_kilometres_may_span_many_streets() -> None:
    streets = nx.path_graph(30)
    nx.set_edge_attributes(streets, 80, "length")
    assert maxcover.from_graph(streets, "1km", length="length").solve(max_selected=1).value == 25
    nx.set_edge_attributes(streets, 0.08, "length")
    with pytest.raises(maxcover.InputError, match='unit="km"'):
        maxcover.from_graph(streets, "1km", length="length")
