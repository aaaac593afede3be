"""The two calls for NetworkX, checked with NetworkX's own functions."""

import random
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

import fpls_par
import networkx as nx
import numpy as np
import pytest
from fpls_par import is_weakly_connected_dominating_set as is_wcds
from fpls_par import weakly_connected_dominating_set as wcds

ATLAS = [G for G in nx.graph_atlas_g()[1:] if nx.is_connected(G)]


def is_valid(G: nx.Graph, nodes: Iterable[Any]) -> bool:
    kept = nx.create_empty_copy(G)
    kept.add_edges_from(G.edges(list(nodes)))
    return nx.is_dominating_set(G, nodes) and nx.is_connected(kept)


def subsets(G: nx.Graph) -> Iterator[set[Any]]:
    return (set(nodes) for size in range(len(G) + 1) for nodes in combinations(G, size))


def test_each_graph_of_the_atlas_gets_a_minimum() -> None:
    for G in ATLAS:
        found = wcds(G, seed=1)
        assert is_valid(G, found)
        assert not any(is_valid(G, nodes) for nodes in combinations(G, len(found) - 1))


def test_the_verifier_agrees_with_networkx_on_every_subset() -> None:
    for G in ATLAS[::25]:
        assert all(is_wcds(G, nodes) is is_valid(G, nodes) for nodes in subsets(G))


def test_weights_and_roles_give_what_brute_force_does() -> None:
    rng = random.Random(1)
    for G in map(nx.Graph.copy, ATLAS[10::6]):
        weights = {node: rng.choice([0, 0.25, 1.5, 7]) for node in G if rng.random() < 0.8}
        nx.set_node_attributes(G, weights, "wear")
        first, *others = rng.sample(list(G), 3)
        costs = {
            frozenset(nodes): sum(weights.get(node, 1) for node in nodes)
            for nodes in subsets(G)
            if first in nodes and nodes.isdisjoint(others) and is_valid(G, nodes)
        }
        if costs:
            found = wcds(G, "wear", required=[first], forbidden=others)
            assert costs[frozenset(found)] == min(costs.values())
        else:
            with pytest.raises(fpls_par.NoAnswer) as raised:
                wcds(G, "wear", required=[first], forbidden=others)
            assert set(raised.value.witness) == set(others)


class Mote:
    def __repr__(self) -> str:
        return "mote"


@pytest.mark.parametrize(
    "nodes",
    [
        [(0, 0), (0, 1), (1, 1), ((1,), 2), (2, 2)],
        [1, "1", 2.5, "2.5", frozenset({1})],
        ["a", "", " ", "\0\n", "\ud800"],
        ["x" * 9000, "x" * 9001, 7, "007", -(10**30)],
        [Mote() for _ in range(5)],
    ],
)
def test_nodes_come_back_as_they_were(nodes: list[Any]) -> None:
    G = nx.path_graph(nodes)
    assert {id(node) for node in wcds(G)} == {id(nodes[1]), id(nodes[3])}
    assert wcds(G, forbidden=[nodes[1], nodes[3]]) == set(nodes[::2])
    assert is_wcds(G, nodes[::2]) and not is_wcds(G, nodes[:2])


def test_networkx_habits() -> None:
    assert wcds(nx.Graph()) == set() and is_wcds(nx.Graph(), [])
    assert wcds(nx.empty_graph(["alone"])) == {"alone"}
    assert wcds(nx.MultiGraph([(0, 1), (0, 1), (1, 1), (1, 2)])) == {1}
    assert wcds(nx.path_graph(9).subgraph(range(2, 7)), "absent") == {3, 5}
    assert is_wcds(nx.path_graph(3), iter([1, 1])) and not is_wcds(nx.path_graph(3), [1, 9])
    for call in (wcds, lambda G: is_wcds(G, [0])):
        with pytest.raises(nx.NetworkXError, match="connected"):
            call(nx.empty_graph(2))
        with pytest.raises(nx.NetworkXNotImplemented):
            call(nx.DiGraph([(0, 1)]))
    with pytest.raises(nx.NodeNotFound):
        wcds(nx.path_graph(3), required=["1"])


def test_each_kind_of_seed_is_taken_and_drawn_from() -> None:
    G = nx.petersen_graph()
    seeds = [0, -1, 2**80, np.int32(3), None, np.random.RandomState(1), np.random]
    assert all(len(wcds(G, seed=seed)) == 3 for seed in seeds)
    used, fresh = random.Random(1), np.random.default_rng(1)
    wcds(G, seed=used), wcds(G, seed=fresh)
    assert used.random() != random.Random(1).random()
    assert fresh.random() != np.random.default_rng(1).random()
    with pytest.raises(ValueError, match="no seed"):
        wcds(G, seed="one")


def test_the_set_is_smaller_than_a_connected_one_at_once() -> None:
    G = nx.grid_2d_graph(60, 60)
    found = wcds(G, time_limit=0.2)
    assert is_valid(G, found) and len(found) < 0.95 * len(G) / 3
