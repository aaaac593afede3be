"""Streets, terrain and polygons, from frames, graphs and files."""

import itertools
import pickle
import random
from pathlib import Path
from typing import Any

import fpls_par
import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest
from shapely import LineString, Point, box

TOWN = "samples/town.gpkg"
HOMES, SHOPS, STREETS = (gpd.read_file(TOWN, layer=name) for name in ("homes", "shops", "streets"))


def links(folder: Path, source: Any, **options: Any) -> pd.Series:
    path = folder / "links.csv"
    fpls_par.solve(source, time_limit=0, skip_unreachable=True, write_links=path, **options)
    return pd.read_csv(path, index_col=[0, 1]).iloc[:, -1].sort_index()


def as_osmnx(streets: gpd.GeoDataFrame) -> nx.MultiDiGraph:
    """Each street leads both ways, and only some have a geometry."""
    network = nx.MultiDiGraph(crs=streets.crs)
    for at, line in enumerate(streets.geometry):
        ends = line.coords[0], line.coords[-1]
        network.add_nodes_from((end, {"x": end[0], "y": end[1]}) for end in ends)
        network.add_edges_from([ends, ends[::-1]], **({"geometry": line} if at % 2 else {}))
    return network


def test_frames_graphs_and_files_give_the_same_walks(tmp_path: Path) -> None:
    files = {"candidates": f"{TOWN}:shops", "within": 200}
    expected = links(tmp_path, f"{TOWN}:homes", streets=TOWN, **files)
    assert len(expected) > 300
    for streets in (TOWN, STREETS, STREETS.geometry.to_crs(4326), as_osmnx(STREETS)):
        found = links(tmp_path, HOMES, candidates=SHOPS.to_crs(3857), streets=streets, within=200)
        pd.testing.assert_series_equal(found, expected, atol=0.01)
    assert links(tmp_path, f"{TOWN}:homes", streets=STREETS, **files).equals(expected)


@pytest.mark.parametrize("seed", range(5))
def test_walks_are_those_of_networkx(seed: int, tmp_path: Path) -> None:
    rng = random.Random(seed)
    corners = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(15)]
    pairs = {*itertools.pairwise(corners), *(tuple(rng.sample(corners, 2)) for _ in range(6))}
    lines = [LineString(pair) for pair in {tuple(sorted(pair)) for pair in pairs}]
    points = {at: (rng.uniform(0, 100), rng.uniform(0, 100)) for at in range(25)}
    network, stops = (
        nx.Graph(),
        [[(0.0, line.coords[0]), (line.length, line.coords[1])] for line in lines],
    )
    for node, place in points.items():
        leg, at = min((line.distance(Point(place)), at) for at, line in enumerate(lines))
        network.add_edge(node, f"foot {node}", weight=leg)
        stops[at].append((lines[at].project(Point(place)), f"foot {node}"))
    for own in stops:
        for (before, a), (after, b) in itertools.pairwise(sorted(own, key=lambda stop: stop[0])):
            network.add_edge(a, b, weight=after - before)
    walks = dict(nx.all_pairs_dijkstra_path_length(network, 60))
    expected = {(a, b): walks[a][b] for a, b in itertools.combinations(points, 2) if b in walks[a]}
    found = links(tmp_path, points, streets=gpd.GeoSeries(lines), within=60)
    assert expected and found.to_dict() == pytest.approx(expected, abs=0.001)


def test_a_plan_along_streets_is_saved_pickled_and_listed(tmp_path: Path) -> None:
    plan = fpls_par.exact(HOMES, candidates=SHOPS, streets=STREETS, within=350)
    assert plan.optimal and 'class="streets"' in plan.svg()
    assert plan.to_frame()["distance"].max() <= 350 and plan.to_frame().crs == HOMES.crs
    plan.save(tmp_path / "plan.json")
    plan.draw(tmp_path / "plan.kml")
    assert set(gpd.read_file(tmp_path / "plan.kml", layer="chosen")["Name"]) == plan.vertices
    for again in (fpls_par.load(tmp_path / "plan.json"), pickle.loads(pickle.dumps(plan))):
        assert (again.vertices, again.question) == (plan.vertices, plan.question)


def test_polygons_cover_what_is_inside_them() -> None:
    clients = gpd.GeoDataFrame(
        {"id": list("abc")}, geometry=[Point(1, 1), Point(4, 2), Point(9, 9)]
    )
    areas = {"id": ["small", "large", "far"], "cost": [1, 3, 1]}
    areas = gpd.GeoDataFrame(areas, geometry=[box(0, 0, 2, 2), box(0, 0, 4, 4), box(8, 8, 10, 10)])
    assert fpls_par.exact(clients, candidates=areas).vertices == {"large", "far"}
    near = fpls_par.exact(clients, candidates=areas, radius=1, skip_unreachable=True)
    assert near.vertices == {"small", "far"}


def test_frames_and_files_give_the_same_losses(tmp_path: Path) -> None:
    radio = {"radius": 5000, "terrain": "samples/hills.tif", "frequency": 868, "max": {"loss": 125}}
    farms, towers = "samples/farms.csv", "samples/towers.csv"
    expected = links(tmp_path, farms, candidates=towers, **radio)
    found = links(tmp_path, pd.read_csv(farms), candidates=pd.read_csv(towers), threads=1, **radio)
    assert len(found) > 100 and found.equals(expected)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (STREETS, {"radius": 9}, "give them as streets"),
        (HOMES, {"streets": STREETS}, "needs within"),
        (HOMES, {"streets": SHOPS, "within": 9}, "no lines"),
        (HOMES, {"streets": nx.path_graph(2), "within": 9}, "x and y"),
        (HOMES, {"streets": [(0, 1)], "within": 9}, "takes a path"),
        (HOMES, {"terrain": "samples/hills.tif", "radius": 9}, "outside the terrain"),
        (f"{TOWN}:roads", {"radius": 9}, "no layer"),
    ],
)
def test_bad_ground_is_refused_with_its_cause(
    source: Any, options: dict[str, Any], cause: str
) -> None:
    with pytest.raises((TypeError, ValueError), match=cause):
        fpls_par.exact(source, **options)
