"""Turns the graphs of other libraries into ours. None of those libraries is imported here."""

import json
import math
from array import array
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, MappingView, Sequence
from contextlib import suppress
from itertools import chain, count, islice
from operator import itemgetter
from typing import Any

from . import _core, _frames
from ._frames import has_names, is_frame, is_series
from ._graph import Graph, labels_for, rows_of, sided
from ._matrices import from_matrix, is_matrix
from ._reading import DROPPED_DIRECTION, LINKS, as_json, is_instance, measures
from ._settings import Listing, Points

# Positions serve only for the picture, which has no more vertices than this.
_MOST_PLACED = 20_000

# A loop in C hears no Ctrl-C, so it takes no more nodes than this.
_NODES_AT_ONCE = 500

# Other iterables may yield pairs that are no edges, as a graph does whose nodes are pairs.
_CONTAINERS = (list, tuple, set, frozenset, deque, Iterator, MappingView)

# A mapping with more keys is one from nodes to their neighbours.
_MOST_COLUMNS = 100

_VIEWS = "networkx.classes.reportviews"


def is_networkx(graph: object) -> bool:
    return is_instance(graph, "networkx", "Graph")


def has_attributes(graph: object) -> bool:
    return is_networkx(graph) or is_instance(graph, "igraph", "Graph")


def unwrapped(source: Any) -> Any:
    """SageMath's graphs convert themselves."""
    return source.networkx_graph() if hasattr(type(source), "networkx_graph") else source


def as_graph(source: Any, reading: dict[str, Any] | None = None) -> Graph | None:
    """`None` for a graph with no nodes, which the solver has no form for.

    The keywords that the source has a use for are taken out of `reading`.
    """
    reading = {} if reading is None else reading
    if isinstance(source, Graph):
        return source
    links = {name: reading.pop(name) for name in LINKS if name in reading}
    links |= {"shortest_reach": True} if reading.get("shortest_reach") and measures(links) else {}
    if has_attributes(source):
        graph = (
            _from_networkx(source, links) if is_networkx(source) else _from_igraph(source, links)
        )
        if graph is not None and source.is_directed() and "direction" not in links:
            arcs = source.edges() if is_networkx(source) else source.get_edgelist()
            if measures(links) or len({(a, b) for a, b in arcs if a != b}) < 2 * graph.edge_count:
                graph._warnings.append(DROPPED_DIRECTION)
        return graph
    if _are_columns(source):
        return _from_columns(source, links)
    if is_matrix(source, links, reading.get("candidates_in")):
        return from_matrix(source, links, reading.pop("candidates_in", None))
    if is_frame(source) and (
        has_names(source) or reading.get("columns") or len(source.columns) == 2
    ):
        return _from_frame(source, links, reading)
    if measures(links):
        raise TypeError(
            "only a DataFrame, a matrix or a NetworkX or igraph graph has values on its links"
        )
    return _built(*_numbered(_ends(_pairs(source))), links)


def _are_columns(source: Any) -> bool:
    """Whether a mapping is a table, as in `{"source": [...], "target": [...]}`, and has no neighbours."""
    if not isinstance(source, Mapping) or not 2 <= len(source) <= _MOST_COLUMNS:
        return False
    if not all(isinstance(name, str) and _is_column(cells) for name, cells in source.items()):
        return False
    columns = [list(rows_of(cells)) for cells in source.values()]
    is_node = any(isinstance(cell, str) and cell in source for cells in columns for cell in cells)
    is_even = len(set(map(len, columns))) == 1
    return is_even and not is_node and _core.names_ends(list(source))


def _is_column(cells: Any) -> bool:
    return isinstance(cells, list | tuple | range) or getattr(cells, "ndim", 0) == 1


def _as_text(columns: Mapping[str, Any]) -> tuple[list[str], list[list[str]]]:
    rows = islice(zip(*map(rows_of, columns.values()), strict=True), _frames.SAMPLED_ROWS)
    return list(columns), [["" if cell is None else str(cell) for cell in row] for row in rows]


def _from_columns(columns: Mapping[str, Any], links: dict[str, Any]) -> Graph | None:
    jobs = json.loads(_core.frame_ends(*_as_text(columns), False, as_json(links)))
    cells = [rows_of(own) for own in columns.values()]
    pairs = zip(*(cells[at] for at in jobs["ends"]), strict=True)
    graph = _built(*_numbered(_ends(pairs)), links, [cells[at] for at in jobs["measures"]])
    if graph is not None:
        graph._notes, graph._warnings = jobs["notes"][:1], jobs["notes"][1:]
    return graph


def _numbered(ends: Iterable[Hashable]) -> tuple[list[Hashable], "array[int]"]:
    """The nodes in the order in which they first come, and each end's place among them."""
    places: dict[Hashable, int] = {}
    numbers = array("I", (places.setdefault(node, len(places)) for node in ends))
    return list(places), numbers


def _pairs(source: Any) -> Iterable[Any]:
    kind = type(source)
    if kind.__module__ == _VIEWS:
        if "Edge" in kind.__name__:
            return (edge[:2] for edge in source)
    elif (
        isinstance(source, Mapping)
        or is_series(source)
        and not source.index.equals(source.reset_index(drop=True).index)
    ):
        return _adjacent(source)
    elif (
        isinstance(source, _CONTAINERS)
        or is_frame(source)
        or hasattr(source, "tolist")
        and isinstance(source, Iterable)
    ):
        if getattr(getattr(source, "dtype", None), "kind", "") == "b":
            raise TypeError(
                'booleans are no edges; for a matrix of who covers whom give candidates_in="rows" or "columns"'
            )
        return rows_of(source)
    raise TypeError(
        "expected a NetworkX, igraph or SageMath graph, a SciPy sparse matrix, a DataFrame, a list of pairs of nodes, a Graph "
        f"or a path, not {kind.__name__}"
    )


def attribute(source: Any, name: Hashable) -> dict[Hashable, Any]:
    """A node attribute, for the nodes that have it."""
    values: Iterable[tuple[Hashable, Any]]
    if is_networkx(source):
        values = ((node, data.get(name)) for node, data in source.nodes.items())
    elif has_attributes(source):
        has_it = name in source.vs.attributes()
        values = zip(_igraph_nodes(source), source.vs[name], strict=True) if has_it else ()
    else:
        raise TypeError(
            f"only a NetworkX or igraph graph has a node attribute such as {name!r}; give the "
            "costs as a mapping, or name the attribute to `read`"
        )
    return {node: value for node, value in values if value is not None}


def _built(
    nodes: Sequence[Hashable],
    ends: "array[int]",
    links: dict[str, Any],
    values: Iterable[Iterable[Any]] = (),
) -> Graph | None:
    """`values` has those of each measure in turn."""
    if not nodes:
        return None
    listing = Listing(labels_for(nodes), ends.tobytes())
    for name, own in zip(measures(links), values, strict=True):
        if not name:
            raise TypeError('name the attribute of the edges, as in max={"km": 5} or length="km"')
        try:
            listing.measures.append([math.nan if value is None else float(value) for value in own])
        except (TypeError, ValueError) as error:
            raise ValueError(f"the {name!r} of an edge is not a number: {error}") from None
    return Graph(
        _core.Graph(listing, as_json(links)), dict(zip(listing.labels, nodes, strict=True))
    )


def _from_frame(frame: Any, links: dict[str, Any], reading: dict[str, Any]) -> Graph | None:
    """Its ends may be in its index, as those of OSMnx are."""
    has_geometry, frame = _frames.geometry_of(frame) is not None, _frames.without_geometry(frame)
    links = {**links, "columns": reading.pop("columns", ())}
    if frame.index.nlevels > 1 and not set(frame.index.names) & set(frame.columns):
        whole = frame.reset_index()
        # A number in `columns` counts the frame's own columns.
        frame = whole[
            [*whole.columns[frame.index.nlevels :], *whole.columns[: frame.index.nlevels]]
        ]
    if "sites" not in reading or reading.get("candidates_in") in list(frame.columns):
        links["candidates_in"] = reading.pop("candidates_in", None)
    if isinstance(reading.get("demand"), str) and reading["demand"] in list(frame.columns):
        links["demand"] = reading["demand"]
    jobs = json.loads(_core.frame_ends(*_frames.as_text(frame), has_geometry, as_json(links)))
    pairs = zip(*(_frames.column(frame, at) for at in jobs["ends"]), strict=True)
    nodes, ends = _numbered(chain.from_iterable(pairs))
    if not nodes:
        return None
    values = [_frames.numbers(frame, at) for at in jobs["measures"]]
    listing = Listing(
        labels_for(nodes), ends.tobytes(), values, [], jobs["candidate_end"], jobs["has_numbers"]
    )
    graph = sided(_core.Graph(listing, as_json(links)), zip(listing.labels, nodes, strict=True))
    graph._notes, graph._warnings = jobs["notes"][:1], jobs["notes"][1:]
    if jobs["demands"] is not None:
        reading["demand"] = _demands(frame, *jobs["demands"])
    return graph


def _demands(frame: Any, at: int, clients: int) -> dict[Hashable, float]:
    demands: dict[Hashable, float] = {}
    for node, demand in zip(
        _frames.column(frame, clients), _frames.numbers(frame, at), strict=True
    ):
        if not math.isnan(demand) and demands.setdefault(node, demand) != demand:
            raise ValueError(f"the client {node!r} has the demands {demands[node]} and {demand}")
    return demands


def _from_igraph(source: Any, links: dict[str, Any]) -> Graph | None:
    edges, names = source.get_edgelist(), source.es.attributes()
    values = [source.es[name] if name in names else [None] * len(edges) for name in measures(links)]
    if "direction" in links and not source.is_directed():
        edges, values = edges + [edge[::-1] for edge in edges], [own * 2 for own in values]
    return _built(_igraph_nodes(source), array("I", chain.from_iterable(edges)), links, values)


def _from_networkx(source: Any, links: dict[str, Any]) -> Graph | None:
    nodes = list(map(itemgetter(0), source.adjacency()))
    if not nodes:
        return None
    place = dict(zip(nodes, count())).__getitem__
    if links:
        edges = list(source.edges(data=True))
        if "direction" in links and not source.is_directed():
            edges += [(b, a, data) for a, b, data in edges]
        ends = array("I", (place(node) for edge in edges for node in edge[:2]))
        graph = _built(
            nodes,
            ends,
            links,
            ([data.get(name) for _, _, data in edges] for name in measures(links)),
        )
        if graph is not None and (points := _positions(source)) is not None:
            graph._core = graph._core.placed(Points(list(graph._nodes), points), "{}")
        return graph
    # Loops in C over the adjacency are several times faster than one in Python over the edges.
    adjacency = list(map(itemgetter(1), source.adjacency()))
    degrees = array("I", map(len, adjacency)).tobytes()
    neighbours = array("I")
    for first in range(0, len(nodes), _NODES_AT_ONCE):
        batch = chain.from_iterable(adjacency[first : first + _NODES_AT_ONCE])
        neighbours.fromlist(list(map(place, batch)))
    labels = labels_for(nodes)
    core = _core.Graph.from_adjacency(
        labels, degrees, neighbours.tobytes(), source.is_directed(), _positions(source)
    )
    return Graph(core, dict(zip(labels, nodes, strict=True)))


def _positions(source: Any) -> list[list[float]] | None:
    if len(source) <= _MOST_PLACED:
        with suppress(KeyError, TypeError, ValueError, IndexError):
            given = (source.nodes[node]["pos"] for node, _ in source.adjacency())
            points = [[float(point[0]), float(point[1]), 0.0] for point in given]
            if all(map(math.isfinite, chain.from_iterable(points))):
                return points
    return None


def _igraph_nodes(source: Any) -> Sequence[Hashable]:
    """Names, if every vertex has one of its own, and otherwise indices."""
    names: list[Hashable] = source.vs["name"] if "name" in source.vs.attributes() else []
    return names if len(set(names) - {None}) == source.vcount() else range(source.vcount())


def _adjacent(source: Any) -> Iterator[tuple[Hashable, Hashable]]:
    if is_series(source) or "nodes" in source and ("edges" in source or "links" in source):
        raise TypeError(
            "this is no mapping from nodes to their neighbours; give pairs of nodes, or a NetworkX graph"
        )
    for node, others in source.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise TypeError(f"the neighbours of {node!r} must be a collection, not {others!r:.80}")
        # A mapping from edges to their data, or from nodes to their positions, has no nodes in it.
        listed = list(others)
        if any(isinstance(other, float) and other not in source for other in listed) or (
            isinstance(others, Mapping)
            and isinstance(node, tuple)
            and listed
            and not any(other in source for other in listed)
            and all(isinstance(other, str) for other in listed)
        ):
            raise ValueError(
                f"{others!r:.80} are no neighbours of {node!r}; give edges as pairs, and points to `from_points`"
            )
        yield from ((node, other) for other in (node, *listed))


def _ends(pairs: Iterable[Any]) -> Iterator[Hashable]:
    for pair in pairs:
        is_sequence = isinstance(pair, Iterable) and not isinstance(pair, str | bytes | Mapping)
        ends = tuple(pair) if is_sequence else ()
        # NetworkX lists an edge's data after its ends.
        if len(ends) != 2 and not (len(ends) == 3 and isinstance(ends[2], Mapping)):
            raise ValueError(
                f"expected a pair of nodes, not {pair!r:.80}; give an adjacency matrix as a "
                "SciPy sparse matrix, and points to `from_points`"
            )
        if any(end is None or isinstance(end, float) and math.isnan(end) for end in ends[:2]):
            raise ValueError(f"the edge {pair!r:.80} lacks an end")
        yield from ends[:2]
