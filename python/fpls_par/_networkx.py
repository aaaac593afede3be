"""The calls that keep NetworkX's habits."""

import math
import random
from collections.abc import Hashable, Iterable
from typing import Any

from ._convert import as_graph, is_networkx
from ._costs import nodes_in, with_costs
from ._errors import Rejection
from ._graph import Graph
from ._solution import Solution
from ._solve import solve, verify

# They trade the size of a seeded run's set against its time, which is some seconds at most.
_MOST_RESTARTS = 128
_RESTART_WORK = 5e8


def weakly_connected_dominating_set(
    G: Any,
    weight: Hashable | None = None,
    *,
    required: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    time_limit: float | str | None = None,
    seed: Any = None,
    threads: int | None = None,
    hops: int = 1,
) -> set[Any]:
    """Return a small set of nodes whose edges alone connect all of G.

    The set is verified, and on most graphs of some hundred nodes it is a minimum. `solve` also
    tells whether it is.

    Args:
        G: A connected, undirected NetworkX graph.
        weight: The node attribute that has each node's cost, rounded to six decimals. A node
            without it costs 1.
        required: Nodes that must be in the set.
        forbidden: Nodes that must not be.
        time_limit: In seconds. By default the search ends when it stalls, or after 60 s.
        seed: An int, a `random.Random`, a NumPy generator, or `None` for the global state. With a
            seed and no time limit, the same threads give the same set each time.
        threads: By default, one for each core.
        hops: A chosen node is linked to all nodes within so many hops of it.

    Raises:
        NetworkXError: If G is not connected.
        NetworkXNotImplemented: If G is directed.
        NodeNotFound: If a required or forbidden node is not in G.
        NoAnswer: If the forbidden nodes leave no valid set.

    >>> sorted(fpls_par.weakly_connected_dominating_set(nx.path_graph(5)))
    [1, 3]
    >>> sorted(fpls_par.weakly_connected_dominating_set(nx.path_graph(5), forbidden=[1, 3]))
    [0, 2, 4]
    """
    return _found(_connected(G), "weakly-connected", **locals())


def dominating_set(
    G: Any,
    weight: Hashable | None = None,
    *,
    required: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    time_limit: float | str | None = None,
    seed: Any = None,
    threads: int | None = None,
    hops: int = 1,
) -> set[Any]:
    """Return a small set of nodes such that every other node is within `hops` of one of them.

    All is as in `weakly_connected_dominating_set`, but G need not be connected.

    >>> sorted(fpls_par.dominating_set(nx.path_graph(6)))
    [1, 4]
    """
    return _found(_undirected(G), "plain", **locals())


def total_dominating_set(
    G: Any,
    weight: Hashable | None = None,
    *,
    required: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    time_limit: float | str | None = None,
    seed: Any = None,
    threads: int | None = None,
    hops: int = 1,
) -> set[Any]:
    """As `dominating_set`, but the chosen nodes too must be within `hops` of another chosen one.

    Raises:
        NetworkXError: If G has a node with no neighbour.

    >>> sorted(fpls_par.total_dominating_set(nx.path_graph(4)))
    [1, 2]
    """
    return _found(_without_loners(G), "total", **locals())


def connected_dominating_set(
    G: Any,
    weight: Hashable | None = None,
    *,
    required: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    time_limit: float | str | None = None,
    seed: Any = None,
    threads: int | None = None,
    hops: int = 1,
) -> set[Any]:
    """Return a small dominating set whose nodes induce a connected subgraph.

    It stands in for NetworkX's function of this name. All else is as in
    `weakly_connected_dominating_set`.

    >>> sorted(fpls_par.connected_dominating_set(nx.path_graph(6)))
    [1, 2, 3, 4]
    """
    return _found(_connected(G), "connected", **locals())


def independent_dominating_set(
    G: Any,
    weight: Hashable | None = None,
    *,
    required: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    time_limit: float | str | None = None,
    seed: Any = None,
    threads: int | None = None,
    hops: int = 1,
) -> set[Any]:
    """As `dominating_set`, but no two chosen nodes are neighbours.

    With one hop that is a small maximal independent set.

    Raises:
        NoAnswer: If two required nodes are neighbours, or the forbidden ones leave no valid set.

    >>> sorted(fpls_par.independent_dominating_set(nx.path_graph(6)))
    [1, 4]
    """
    return _found(_undirected(G), "independent", **locals())


def dominating_tree(
    G: Any,
    weight: Hashable | None = "weight",
    *,
    required: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    time_limit: float | str | None = None,
    seed: Any = None,
    threads: int | None = None,
) -> Any:
    """Return a light tree in G that has each node or a neighbour of it.

    As with `minimum_spanning_tree`, `weight` is the attribute of the edges, an edge without it weighs 1,
    and the result is a graph of G's class with the data of its nodes and edges. All else is as in
    `weakly_connected_dominating_set`.

    >>> ring = nx.cycle_graph(6)
    >>> ring.add_weighted_edges_from([(0, 1, 9), (2, 3, 0.5)])
    >>> list(fpls_par.dominating_tree(nx.path_graph(5)).edges)
    [(1, 2), (2, 3)]
    >>> fpls_par.dominating_tree(ring).size("weight")
    2.5
    """
    _connected(G)
    import networkx

    def weight_of(data: dict[Any, Any]) -> Any:
        return 1 if weight is None else data.get(weight, 1)

    weighted: Any = networkx.MultiGraph()
    tree = G.__class__()
    weighted.add_nodes_from(G)
    weighted.add_weighted_edges_from((a, b, weight_of(data)) for a, b, data in G.edges(data=True))
    settings: dict[str, Any] = {"required": required, "forbidden": forbidden}
    settings |= {"time_limit": time_limit, "threads": threads}
    found = _solved(
        as_graph(weighted, {"link_cost": "weight"}), "connected", G, None, seed, **settings
    )
    tree.graph.update(G.graph)
    tree.add_nodes_from((node, data) for node, data in G.nodes.items() if node in found.vertices)
    for a, b in found.backhaul:
        if G.is_multigraph():
            tree.add_edges_from([(a, b, *min(G[a][b].items(), key=lambda own: weight_of(own[1])))])
        else:
            tree.add_edges_from([(a, b, G[a][b])])
    return tree


def _found(graph: Graph | None, problem: str, **keywords: Any) -> set[Any]:
    return _solved(graph, problem, **keywords).vertices


def _solved(
    graph: Graph | None, problem: str, G: Any, weight: Any, seed: Any, **keywords: Any
) -> Solution:
    import networkx

    required, forbidden = (nodes_in(keywords.pop(name), name) for name in ("required", "forbidden"))
    for node in (*required, *forbidden):
        if node not in G:
            raise networkx.NodeNotFound(f"node {node!r} is not in G")
    if graph is None:
        return Solution()
    graph = with_costs(graph, G, weight=weight, required=required, forbidden=forbidden)
    is_repeatable = seed is not None and keywords["time_limit"] is None
    keywords["restarts"] = _repeatable_effort(graph) if is_repeatable else None
    return solve(graph, seed=random if seed is None else seed, problem=problem, **keywords)


def _repeatable_effort(graph: Graph) -> int:
    """Restarts in place of a clock. They grow longer, so their work goes with their number squared."""
    entries = graph.vertex_count + 2 * graph.edge_count
    return max(2, min(_MOST_RESTARTS, int(math.sqrt(_RESTART_WORK / entries))))


def is_weakly_connected_dominating_set(G: Any, nodes: Iterable[Hashable], *, hops: int = 1) -> bool:
    """Return whether the edges with an end in `nodes` connect all of G, as the verifier has it.

    Raises:
        NetworkXError: If G is not connected.
        NetworkXNotImplemented: If G is directed.

    >>> fpls_par.is_weakly_connected_dominating_set(nx.path_graph(6), {1, 3, 5})
    True
    >>> fpls_par.is_weakly_connected_dominating_set(nx.path_graph(6), {1, 4})
    False
    """
    return _is_valid(_connected(G), nodes, hops=hops)


def is_dominating_set(G: Any, nbunch: Iterable[Hashable], *, hops: int = 1) -> bool:
    """Return whether every node is within `hops` of one of `nbunch`, as the verifier has it.

    >>> fpls_par.is_dominating_set(nx.path_graph(6), {1, 4})
    True
    """
    return _is_valid(_undirected(G), nbunch, problem="plain", hops=hops)


def is_total_dominating_set(G: Any, nbunch: Iterable[Hashable], *, hops: int = 1) -> bool:
    """Return whether every node is within `hops` of one of `nbunch` other than itself.

    >>> fpls_par.is_total_dominating_set(nx.path_graph(6), {1, 4})
    False
    """
    return _is_valid(_undirected(G), nbunch, problem="total", hops=hops)


def is_connected_dominating_set(G: Any, nbunch: Iterable[Hashable], *, hops: int = 1) -> bool:
    """Return whether `nbunch` dominates G and induces a connected subgraph.

    As in NetworkX, nodes that G lacks are ignored, and a disconnected graph has no such set.

    >>> fpls_par.is_connected_dominating_set(nx.path_graph(6), {1, 4})
    False
    """
    graph, nodes = _undirected(G), [node for node in nodes_in(nbunch, "nodes") if node in G]
    is_connected = graph is None or graph.component_count == 1
    return is_connected and _is_valid(graph, nodes, problem="connected", hops=hops)


def is_independent_dominating_set(G: Any, nbunch: Iterable[Hashable], *, hops: int = 1) -> bool:
    """Return whether every node is within `hops` of one of `nbunch`, and no edge joins two of those.

    >>> fpls_par.is_independent_dominating_set(nx.path_graph(4), {1, 2})
    False
    """
    return _is_valid(_undirected(G), nbunch, problem="independent", hops=hops)


def _is_valid(graph: Graph | None, nodes: Iterable[Hashable], **problem: Any) -> bool:
    try:
        verify(graph or [], set(nodes_in(nodes, "nodes")), **problem)
    except Rejection:
        return False
    return True


def _undirected(G: Any) -> Graph | None:
    if not is_networkx(G):
        raise TypeError(f"expected a NetworkX graph, not {type(G).__name__}; `solve` takes others")
    import networkx

    if G.is_directed():
        raise networkx.NetworkXNotImplemented("not implemented for directed type")
    return as_graph(G)


def _connected(G: Any) -> Graph | None:
    graph = _undirected(G)
    import networkx

    if graph is not None and graph.component_count > 1:
        raise networkx.NetworkXError("G must be a connected graph; `solve` takes each component")
    return graph


def _without_loners(G: Any) -> Graph | None:
    graph = _undirected(G)
    import networkx

    for node, others in G.adjacency():
        if len(others) == (node in others):
            raise networkx.NetworkXError(f"node {node!r} has no neighbour to dominate it")
    return graph
