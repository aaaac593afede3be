"""`solve`, `exact` and `verify` on each kind of graph."""

import pickle
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import fpls_par
import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

PATH = [(0, 1), (1, 2), (2, 3), (3, 4)]
HARD = nx.random_regular_graph(6, 600, seed=1)


@pytest.mark.parametrize(
    "graph",
    [
        nx.Graph(PATH),
        nx.DiGraph(PATH),
        nx.Graph(PATH).edges(data=True),
        nx.to_dict_of_lists(nx.Graph(PATH)),
        igraph.Graph(PATH),
        nx.to_scipy_sparse_array(nx.Graph(PATH)),
        sparse.triu(nx.to_scipy_sparse_array(nx.Graph(PATH))),
        sparse.coo_matrix(([1, 1, 1, 1, 0], ([0, 1, 2, 3, 2], [1, 2, 3, 4, 4])), shape=(5, 5)),
        np.array(PATH),
        PATH,
        fpls_par.from_points(np.array([[x, 0, 1] for x in range(5)]), 1),
    ],
)
def test_each_kind_of_graph_is_taken(graph: Any) -> None:
    for run in (fpls_par.solve, fpls_par.exact):
        found = run(graph)
        assert found.vertices == {1, 3} and all(type(node) is int for node in found.vertices)
        assert (found.size, found.cost, found.lower_bound, found.cost_bound) == (2, 2, 2, 2)
        assert found.optimal and found.stop_reason == "optimal" and found.seconds > 0
    assert fpls_par.solve(graph, cost=[1, 9, 1, 9, 1]).vertices == {0, 2, 4}
    fpls_par.verify(graph, found)


def test_each_component_is_solved_and_the_empty_graph_has_the_empty_set() -> None:
    graph = [*PATH, ("x", "x")]
    assert fpls_par.solve(iter(graph)).vertices == {1, 3, "x"}
    costs = dict.fromkeys([*range(5), "x"], 2)
    assert fpls_par.solve(graph, components="largest", cost=costs).cost == 4
    with pytest.raises(ValueError, match="disconnected"):
        fpls_par.solve(graph, components="reject")
    assert fpls_par.solve([]).vertices == set() and fpls_par.exact(nx.Graph()).optimal


def test_igraph_gives_names_if_it_has_them() -> None:
    graph = igraph.Graph(PATH, vertex_attrs={"name": list("abcde"), "wear": [1, 9, None, 1, 1]})
    assert fpls_par.solve(graph, weight="wear").vertices in ({"a", "c", "d"}, {"a", "c", "e"})
    with pytest.raises(ValueError, match='"c" has no cost'):
        fpls_par.solve(graph, cost="wear")


def test_files_are_read_with_the_commands_options(tmp_path: Path) -> None:
    (edges := tmp_path / "edges.csv").write_text("source,target\n10,20\n20,30\n")
    (sites := tmp_path / "sites.csv").write_text("vertex,cost\n10,0.1\n20,1\n30,0.2\n")
    assert fpls_par.solve(edges).vertices == {20}
    assert fpls_par.exact(str(edges), sites=sites, format="csv").cost == 0.3
    assert fpls_par.solve(nx.path_graph([10, 20, 30]), sites=sites).vertices == {10, 30}
    motes = fpls_par.exact(
        "samples/motes.csv", radius=30, cost="wear", require=["gateway"], forbid=["m4", "m7"]
    )
    assert motes.cost == 6.5 and "gateway" in motes.vertices

    edges.write_text("p edge 3 2\ne 1 2\ne 2 x\n")
    with pytest.raises(fpls_par.ReadError) as raised:
        fpls_par.read(edges)
    assert raised.value.line == 3
    with pytest.raises(FileNotFoundError):
        fpls_par.read(tmp_path / "absent")


def test_terms_leave_a_graph_as_it_was() -> None:
    graph = fpls_par.from_points([(x, 0) for x in range(3)], 1)
    assert fpls_par.solve(graph, forbidden=[1]).size == 2
    assert fpls_par.solve(graph).vertices == {1}


def test_a_repair_tells_what_changed() -> None:
    graph = nx.cycle_graph(12)
    repaired = fpls_par.exact(graph, keep=[0, 2, 4, 6, 8, "gone"], new_cost=0.5)
    assert (repaired.size, repaired.cost, len(repaired.added), repaired.dropped) == (
        6,
        6.5,
        1,
        set(),
    )
    assert (
        fpls_par.exact(graph, keep=repaired, cost=dict.fromkeys(graph, Decimal("0.1"))).cost == 0.6
    )


@pytest.mark.parametrize(
    ("nodes", "kind", "witness"),
    [
        (["b", "c"], "unknown", ("b",)),
        ([(1,), (1,)], "repeated", ((1,),)),
        ([(1,)], "undominated", ((3,),)),
        ([(1,), (4,)], "apart", ((2,), (3,))),
        ([(1,), (3,)], "required", ((4,),)),
        ([(0,), (2,), (4,)], "forbidden", ((0,),)),
    ],
)
def test_a_rejection_has_its_witness(nodes: list[Any], kind: str, witness: tuple[Any, ...]) -> None:
    with pytest.raises(fpls_par.Rejection) as raised:
        fpls_par.verify([((a,), (b,)) for a, b in PATH], nodes, required=[(4,)], forbidden=[(0,)])
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.kind, copy.witness) == (kind, witness)


@pytest.mark.parametrize("prover", ["auto", "mip", "maxsat", "sweep", "branch"])
def test_each_prover_is_there(prover: str) -> None:
    found = fpls_par.exact(nx.grid_2d_graph(6, 6), prover=prover)
    assert found.optimal and found.size == 12 and found.warnings == ()
    assert prover == "auto" or found.provers == (prover,)


def test_each_limit_ends_the_run_and_is_named() -> None:
    assert fpls_par.solve(HARD, time_limit=timedelta(milliseconds=50)).stop_reason == "time_limit"
    assert fpls_par.solve(HARD, target=150).stop_reason == "target"
    assert fpls_par.exact(HARD, progress=lambda _: True).stop_reason == "interrupted"
    for algorithm in ("fpls-plus", "fpls"):
        runs = [
            fpls_par.solve(HARD, restarts=2, threads=2, seed=seed, algorithm=algorithm)
            for seed in (5, 5, 6)
        ]
        assert runs[0].stop_reason == "restarts"
        assert runs[0].vertices == runs[1].vertices != runs[2].vertices
    assert fpls_par.solve(HARD, initial=runs[0], time_limit=0).size <= runs[0].size


def test_progress_is_heard_to_the_end_and_its_exception_is_passed_on() -> None:
    heard: list[fpls_par.Progress] = []
    found = fpls_par.solve(HARD, time_limit=0.2, progress=heard.append)
    sizes = [progress.size for progress in heard]
    assert sizes == sorted(sizes, reverse=True) and sizes[-1] >= found.size
    assert heard[-1].lower_bound == found.lower_bound
    with pytest.raises(ZeroDivisionError):
        fpls_par.exact(HARD, progress=lambda _: 1 / 0)


@pytest.mark.parametrize(
    ("graph", "options", "error", "cause"),
    [
        (PATH, {"time_limit": -1}, ValueError, "time_limit"),
        (PATH, {"time_limit": float("nan")}, ValueError, "time_limit"),
        (PATH, {"threads": 0}, ValueError, "threads"),
        (PATH, {"algorithm": "best"}, ValueError, "fpls-plus, fpls"),
        (PATH, {"wp": 0.5}, ValueError, 'algorithm="fpls"'),
        (PATH, {"algorithm": "fpls", "required": [1]}, ValueError, "no costs"),
        (PATH, {"timelimit": 1}, TypeError, "timelimit"),
        (PATH, {"radius": 1}, TypeError, "only a path"),
        (PATH, {"required": "12"}, TypeError, "collection"),
        (PATH, {"required": [9]}, ValueError, "no vertex 9"),
        (PATH, {"cost": [1, 2]}, ValueError, "one value for each"),
        (PATH, {"cost": [1, -2, 1, 1, 1]}, ValueError, "negative"),
        (PATH, {"cost": [1, float("nan"), 1, 1, 1]}, ValueError, "not a number"),
        (PATH, {"cost": {"0": 1}}, ValueError, "no node has a cost"),
        (PATH, {"cost": "wear"}, TypeError, "node attribute"),
        (PATH, {"initial": [0]}, fpls_par.Rejection, "not dominated"),
        (np.ones((3, 3)), {}, ValueError, "adjacency matrix"),
        (["ab", "bc"], {}, ValueError, "pair of nodes"),
        (sparse.eye(2, 3), {}, ValueError, "square"),
        (7, {}, TypeError, "not int"),
    ],
)
def test_bad_input_is_refused_with_its_cause(
    graph: Any, options: dict[str, Any], error: type[Exception], cause: str
) -> None:
    with pytest.raises(error, match=cause):
        fpls_par.solve(graph, **options)


def test_bad_points_are_refused() -> None:
    for points, radius in [([(0, 0), (1,)], 1), ([(0, np.nan)], 1), ([], 1), ([(0, 0)], 0)]:
        with pytest.raises(ValueError):
            fpls_par.from_points(points, radius)


def test_a_small_solution_shows_as_its_picture_and_any_can_be_pickled() -> None:
    found = fpls_par.solve(nx.path_graph(["<a>", "b", "c"]), required=["b"])
    picture = ElementTree.fromstring(found._repr_svg_())
    assert "<a>" in [element.text for element in picture.iter()]
    assert fpls_par.solve(nx.path_graph(2000))._repr_svg_() is None
    assert pickle.loads(pickle.dumps(found)) == found
