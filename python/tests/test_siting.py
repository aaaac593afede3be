"""Clients, candidates, measured links and coordinate systems."""

import pickle
from pathlib import Path
from typing import Any

import fpls_par
import geopandas as gpd
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

CLIENTS = pd.DataFrame({"id": ["a", "b", "c", "far"], "x": [0, 1, 10, 50], "y": 0})
MASTS = pd.DataFrame(
    {"id": ["a", "west", "east", "mid"], "x": [0, 0.5, 10, 5], "y": [1, 0, 1, 0]}
).assign(cost=[2, 3, 1, 9], reach=[1, 1, 2, 5])
LINKS = pd.DataFrame(
    [
        ("a", "b", 0.9, 1),
        ("b", "a", 0.5, 1),
        ("b", "c", 0.9, 2),
        ("c", "b", 0.8, 2),
        ("c", "d", 0.1, 4),
    ],
    columns=["src", "dst", "pdr", "km"],
)


def test_two_frames_give_the_plan_that_two_files_do(tmp_path: Path) -> None:
    CLIENTS.to_csv(tmp_path / "clients.csv", index=False)
    MASTS.to_csv(tmp_path / "masts.csv", index=False)
    options: dict[str, Any] = {"radius": 1.5, "cost": "cost", "skip_unreachable": True}
    found = fpls_par.exact(CLIENTS, candidates=MASTS, **options)
    read = fpls_par.exact(tmp_path / "clients.csv", candidates=tmp_path / "masts.csv", **options)
    assert (found.vertices, found.cost, found.uncovered, found.problem) == (
        {"a", "east"},
        3,
        {"far"},
        "plain",
    )
    assert found.heads["client:a"] == "a"
    found.save(tmp_path / "plan.json")
    for twin in (read, pickle.loads(pickle.dumps(found)), fpls_par.load(tmp_path / "plan.json")):
        assert (twin.question, twin.heads, twin.uncovered) == (found.question, found.heads, {"far"})
    assert fpls_par.prove(CLIENTS, found, candidates=MASTS, prover="auto", **options)
    with pytest.raises(fpls_par.NoAnswer, match="skip_unreachable=True") as caught:
        fpls_par.exact(CLIENTS, candidates=MASTS, radius=1.5)
    assert caught.value.witness == ("far",)


def test_candidates_have_their_own_costs_and_ranges() -> None:
    graph = pickle.loads(
        pickle.dumps(fpls_par.from_points(CLIENTS[:3], candidates=MASTS, range="reach"))
    )
    assert fpls_par.exact(graph).vertices == {"west", "east"}
    for cost in (MASTS.cost.clip(upper=3), [2, 3, 1, 3]):
        assert fpls_par.exact(graph, cost=cost).vertices == {"mid"}
    one = pd.concat([CLIENTS[1:3].assign(site=False), MASTS.assign(site=True)])
    assert fpls_par.exact(one, candidates_in="site", range="reach").vertices == {"mid"}


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({"min": {"pdr": 0.8}}, 2),
        ({"min": "pdr=0.8", "direction": "both"}, 3),
        ({"min": ("pdr", 0.5), "direction": "backward"}, 2),
        ({"min": ["pdr=0.1"], "max": {"km": 1}, "problem": "plain"}, 3),
        ({"within": 4, "length": "km"}, 1),
    ],
)
def test_links_are_measured_alike_in_every_source(options: dict[str, Any], size: int) -> None:
    directed = nx.from_pandas_edgelist(LINKS, "src", "dst", True, nx.MultiDiGraph)
    indexed = LINKS.set_index(["src", "dst"])
    for source in (LINKS, indexed, directed, igraph.Graph.DataFrame(LINKS, use_vids=False)):
        assert fpls_par.exact(source, **options).size == size


def test_an_undirected_edge_leads_both_ways_and_a_dropped_direction_is_told() -> None:
    for source in (nx.path_graph(3), igraph.Graph([(0, 1), (1, 2)])):
        assert fpls_par.exact(source, direction="both").vertices == {1}
    arcs = nx.DiGraph([(0, 1), (1, 2)])
    assert "direction" in fpls_par.exact(arcs).warnings[0]
    assert not fpls_par.exact(arcs, direction="either").warnings
    assert not fpls_par.exact(nx.path_graph(3).to_directed()).warnings


def test_candidates_are_nodes_an_attribute_or_an_end() -> None:
    star = nx.star_graph(3)
    nx.set_node_attributes(star, {1: True, 2: True, 0: False}, "site")
    for options in ({"candidates": [1, 2]}, {"candidates_in": "site"}):
        found = fpls_par.exact(star, skip_unreachable=True, **options)
        assert (found.size, found.uncovered) == (1, {3})
    assert fpls_par.exact(LINKS, candidates_in="src", max={"km": 9}).vertices == {"b", "c"}


def test_a_matrix_of_clients_and_candidates() -> None:
    metres = np.array([[0, 9, np.nan], [4, 1, 3]])
    assert fpls_par.exact(metres, candidates_in="rows", max=3).vertices == {0, 1}
    assert fpls_par.exact(metres, candidates_in="rows", max=4, cost=[1, 5]).vertices == {1}
    for covers in (metres <= 4, sparse.csr_array(metres <= 4)):
        assert fpls_par.exact(covers, candidates_in="columns").vertices == {0}
    named = pd.DataFrame(metres, ["s", "t"], ["p", "q", "r"])
    rows = fpls_par.exact(named, candidates_in="columns", max=4).to_frame()
    assert rows.loc["t", ["cluster_head", "value", "client"]].tolist() == ["p", 4, True]


def test_a_geodataframe_is_measured_on_the_ground_and_comes_back_as_one() -> None:
    feet = gpd.GeoDataFrame(
        geometry=gpd.points_from_xy([990_000, 991_000, 992_000], [200_000] * 3), crs=2263
    )
    for points in (feet, feet.to_crs(4326), feet.to_crs(3857)):
        assert fpls_par.exact(points, radius=300).size == 3
        rows = fpls_par.exact(points, radius=310).to_frame()
        assert rows.crs == points.crs and list(rows.geometry) == list(points.geometry)
        assert rows.chosen.tolist() == [False, True, False]
    mixed = fpls_par.exact(feet, candidates=feet.to_crs(4326), radius=310)
    assert mixed.vertices == {1}
    assert fpls_par.exact(nx.path_graph(3), positions=feet).to_frame().crs == feet.crs
    assert fpls_par.exact(feet.assign(geometry=feet.buffer(1)), radius=310).vertices == {1}
    with pytest.raises(ValueError, match="no point"):
        fpls_par.exact(feet.assign(geometry=feet.buffer(1).boundary), radius=1)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (LINKS, {"min": {"rssi": 1}}, "rssi"),
        (LINKS.assign(pdr="good"), {"min": {"pdr": 1}}, "not a number"),
        (LINKS.assign(km=-1), {"within": 1, "length": "km"}, "negative"),
        (nx.path_graph(3), {"within": 1, "length": "km"}, "has no"),
        (nx.path_graph(3), {"candidates": []}, "no candidate"),
        (nx.path_graph(3), {"candidates_in": "site"}, "attribute"),
        (CLIENTS, {"radius": 1, "crs": 1}, "not known"),
        ([(1, 2)], {"max": {"km": 1}}, "values"),
        (nx.grid_2d_graph(2, 2).nodes, {}, "NodeView"),
        (nx.path_graph(3).degree, {}, "DegreeView"),
        (np.ones((3, 2), bool), {}, "candidates_in"),
        (nx.path_graph(3), {"required": np.array([0, 0, 1])}, "mask"),
        (nx.path_graph(3), {"hops": 2**32}, "below"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(
    source: Any, options: dict[str, Any], cause: str
) -> None:
    with pytest.raises((TypeError, ValueError), match=cause):
        fpls_par.exact(source, **options)


def test_a_sage_graph_is_not_read_as_its_nodes() -> None:
    class Queens:
        def __iter__(self) -> Any:
            return iter(self.networkx_graph())

        def networkx_graph(self) -> Any:
            return nx.grid_2d_graph(4, 4)

    assert fpls_par.exact(Queens(), problem="plain").size == 4


def test_a_mapping_of_columns_is_a_table_of_links() -> None:
    columns = {"source": ["a", "b", "c"], "target": ["b", "c", "d"], "km": [1, 1, None]}
    assert fpls_par.exact(columns, problem="plain", max={"km": 5}).vertices == {"b", "d"}
    neighbours = {"source": ["target", "a"], "target": ["source", "b"]}
    assert fpls_par.exact(neighbours, problem="connected").vertices == {"source", "target"}


def test_streets_are_refused_without_false_advice() -> None:
    lines = gpd.GeoSeries.from_wkt(["LINESTRING (0 0, 1 0)", "LINESTRING (1 0, 2 0)"])
    streets = gpd.GeoDataFrame({"osm_id": [7, 8], "highway": ["path", "road"]}, geometry=lines)
    with pytest.raises(ValueError) as refusal:
        fpls_par.exact(streets)
    assert "osm_id,highway" not in str(refusal.value)


def test_heights_count_and_pyproj_converts_what_the_library_cannot() -> None:
    def size(x: list[float], y: list[float], z: Any, crs: int, radius: float) -> int:
        frame = gpd.GeoDataFrame(geometry=gpd.points_from_xy(x, y, z), crs=crs)
        return fpls_par.exact(frame, radius=radius, problem="plain").size

    assert [size([5e5, 5e5], [5e6, 5e6], [0, 30], 32632, radius) for radius in (29, 31)] == [2, 1]
    # A hundredth of a grad of latitude is 1,000 m, and that of a degree 1,112 m.
    assert [size([0, 0], [54, 54.01], None, 4807, radius) for radius in (950, 1050)] == [2, 1]


def test_a_margin_of_a_matrix_is_no_candidate() -> None:
    matrix = pd.DataFrame({"p": [1, 9], "q": [9, 1], "Longitude": [2, 2]}, index=["a", "b"])
    found = fpls_par.exact(matrix, candidates_in="columns", max=5)
    assert found.vertices == {"p", "q"} and "Longitude" in str(found.warnings)


def test_several_tables_of_sites_are_read_and_never_overwritten(tmp_path: Path) -> None:
    costs, roles = tmp_path / "costs.csv", tmp_path / "roles.csv"
    costs.write_text("id,cost\n0,1\n1,5\n2,1\n")
    roles.write_text("id,role\n1,required\n")
    assert fpls_par.exact(nx.path_graph(3), sites=[costs, roles]).cost == 5
    for keyword in ("output", "write_model"):
        with pytest.raises((OSError, ValueError), match="input"):
            fpls_par.exact(nx.path_graph(3), sites=[costs, roles], **{keyword: roles})
    assert roles.read_text() == "id,role\n1,required\n"
