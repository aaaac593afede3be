"""Backhauls, roots and dominating trees."""

import itertools
import pickle
import random
from pathlib import Path

import fpls_par
import networkx as nx
import pandas as pd
import pytest

HOMES = pd.DataFrame({"id": ["a", "b", "c"], "x": [0, 1, 9.0], "y": [1, 1, 1.0]})
MASTS = pd.DataFrame(
    {"id": list("mnopq"), "x": [0, 3, 6, 9, 4.5], "y": [0, -1, -1, 0, 0.0], "cost": [1, 1, 1, 1, 5]}
)
RADIO = pd.DataFrame({"from": list("mnomq"), "to": list("nopqp"), "rent": [1, 1, 20, 2, 2.5]})


def plan(**keywords: object) -> fpls_par.Solution:
    return fpls_par.exact(HOMES, candidates=MASTS, radius=1.5, **keywords)  # type: ignore[arg-type]


@pytest.mark.parametrize("seed", range(8))
def test_a_dominating_tree_is_the_lightest_of_all(seed: int) -> None:
    rng, graph = random.Random(seed), nx.connected_watts_strogatz_graph(9, 3, 0.5, seed=seed)
    nx.set_edge_attributes(graph, {edge: rng.randrange(6) for edge in graph.edges}, "km")
    sets = (nodes for size in range(1, 10) for nodes in itertools.combinations(graph, size))
    least = min(
        nx.minimum_spanning_tree(graph.subgraph(nodes), "km").size("km")
        for nodes in sets
        if nx.is_dominating_set(graph, nodes) and nx.is_connected(graph.subgraph(nodes))
    )
    tree = fpls_par.dominating_tree(graph, "km", seed=seed)
    assert nx.is_tree(tree) and nx.is_dominating_set(graph, tree)
    assert tree.size("km") == least


def test_a_dominating_tree_keeps_the_habits_of_networkx() -> None:
    graph = nx.MultiGraph([(0, 1), (2, 3)], name="line")
    graph.add_edge(1, 2, key="far", weight=9)
    graph.add_edge(1, 2, key="near", weight=3)
    graph.nodes[1]["colour"] = "red"
    tree = fpls_par.dominating_tree(graph)
    assert list(tree.edges(keys=True, data=True)) == [(1, 2, "near", {"weight": 3})]
    assert (tree.name, tree.nodes[1]) == ("line", {"colour": "red"})
    assert list(fpls_par.dominating_tree(nx.star_graph(4))) == [0]
    assert [len(fpls_par.dominating_tree(nx.empty_graph(count))) for count in (0, 1)] == [0, 1]
    with pytest.raises(nx.NetworkXError):
        fpls_par.dominating_tree(nx.empty_graph(2))
    with pytest.raises(ValueError, match="negative"):
        fpls_par.dominating_tree(nx.Graph([(0, 1, {"weight": -1})]))


def test_a_backhaul_is_a_range_a_table_a_graph_or_a_file(tmp_path: Path) -> None:
    RADIO.to_csv(tmp_path / "radio.csv", index=False)
    network = nx.from_pandas_edgelist(RADIO, "from", "to", "rent")
    for links in (4.5, RADIO, network, list(network.edges), tmp_path / "radio.csv"):
        assert plan(backhaul=links, roots=["m"]).backhaul == [("n", "m"), ("o", "n"), ("p", "o")]
    for links in (RADIO, network, tmp_path / "radio.csv"):
        found = plan(backhaul=links, link_cost="rent")
        assert (found.vertices, found.cost, found.backhaul_cost) == (set("mpq"), 11.5, 4.5)
    assert plan(backhaul=4.5, roots=["m"], depth=2).vertices == set("mpq")
    assert plan(backhaul=4.5, link_price=10).cost == 97


def test_a_plan_keeps_its_backhaul(tmp_path: Path) -> None:
    found = plan(backhaul=RADIO, link_cost="rent", roots=["m"])
    found.save(tmp_path / "plan.json")
    for again in (pickle.loads(pickle.dumps(found)), fpls_par.load(tmp_path / "plan.json")):
        assert (again.backhaul, again.cost, again.optimal) == (found.backhaul, 11.5, True)
    assert found.to_frame()["backhaul_to"].dropna().to_dict() == {"p": "q", "q": "m"}
    assert found.failures()[0].cut_off == {"a", "b", "c"}
    assert plan(backhaul=RADIO, roots=["m"], keep=found, new_cost=9).vertices == found.vertices


def test_bad_backhauls_raise_their_cause() -> None:
    with pytest.raises(fpls_par.NoAnswer, match="no way to a root") as raised:
        plan(backhaul=3.1, roots=["m"])
    assert raised.value.witness == ("c",)
    for keywords, cause in [
        ({"backhaul": -1}, "above 0"),
        ({"backhaul": 5, "roots": []}, "names no node"),
        ({"backhaul": 5, "roots": ["a"]}, "no candidate"),
        ({"backhaul": 5, "depth": 1}, "roots"),
        ({"backhaul": 5, "link_cost": "rent"}, "link_price"),
    ]:
        with pytest.raises(ValueError, match=cause):
            plan(**keywords)
