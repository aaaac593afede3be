"""Costs, roles and repair, from nodes to labels."""

import json
import os
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ._convert import attribute
from ._frames import is_frame, is_series
from ._graph import Graph, rows_of
from ._reading import is_path
from ._settings import CostsAndRoles
from ._solution import Solution


def is_truth(value: object) -> bool:
    """Whether it is a `bool`, of Python's or of NumPy's."""
    return isinstance(value, (bool, getattr(sys.modules.get("numpy"), "bool_", bool)))


def nodes_in(nodes: Any, keyword: str) -> list[Hashable]:
    """A string would pass for its letters, a mapping for its keys, and a mask for 0 and 1."""
    if isinstance(nodes, Solution):
        return list(nodes.vertices)
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise TypeError(f"{keyword} takes a collection of nodes, as in [{nodes!r}]")
    is_table = is_frame(nodes) or isinstance(nodes, dict) and "vertices" in nodes
    listed = list(rows_of(nodes))
    values = list(nodes.values()) if isinstance(nodes, dict) else listed
    if is_table or values and all(map(is_truth, values)) and (values is listed or not all(values)):
        raise TypeError(
            f"{keyword} takes the nodes themselves, and no table, parsed file or mask of booleans"
        )
    return listed


def members(graph: Graph, nodes: Any, keyword: str) -> list[Hashable]:
    """As `nodes_in`. An array of 0 and 1 with a place for each node is a mask too."""
    listed = nodes_in(nodes, keyword)
    sizes = (len(graph), len(graph._rows or ()))
    if (
        hasattr(nodes, "dtype")
        and len(listed) > 2
        and len(listed) in sizes
        and set(listed) <= {0, 1}
    ):
        raise TypeError(f"{keyword} takes the nodes themselves, and no mask of 0 and 1")
    return listed


def labels_in(graph: Graph, solution: Any, keyword: str) -> tuple[list[str], list[Hashable]]:
    """The labels of a solution or its file that the graph has, and what it lists besides."""
    present = set(graph._core.labels())
    if is_path(solution):
        if not os.path.exists(solution):
            raise TypeError(
                f"{keyword} takes a solution's file or a collection of nodes, as in [{solution!r}]"
            )
        labels = graph._core.listed_in(os.fsdecode(solution))
        return [label for label in labels if label in present], [
            x for x in labels if x not in present
        ]
    is_posed = isinstance(solution, Solution) and solution._graph is not None
    spec = json.loads(graph._core.spec())
    if is_posed and (solution.problem, solution.hops) != (spec["problem"], spec["hops"]):
        raise ValueError(f"{keyword} is a solution of another problem; give its `vertices` instead")
    nodes = members(graph, solution, keyword)
    gone = [node for node in nodes if graph._labels.get(node) not in present]
    return [label for node in nodes if (label := graph._labels.get(node, "")) in present], gone


def with_costs(
    graph: Graph,
    source: Any,
    reading: str = "{}",
    *,
    cost: Any = None,
    weight: Any = None,
    sites: Any = None,
    required: Any = (),
    forbidden: Any = (),
    keep: Any = None,
    new_cost: float | None = None,
) -> Graph:
    """`source` is what the graph was made from, and `reading` the options for the sites as JSON."""
    if cost is not None and weight is not None:
        raise TypeError("give cost or weight, not both")
    if new_cost is not None and keep is None:
        raise TypeError("new_cost needs keep")
    costs = by_node(graph, source, cost if weight is None else weight)
    if (cost is not None or costs) and graph._labels.keys().isdisjoint(costs):
        raise ValueError(f"no node has a cost in {cost if weight is None else weight!r:.80}")
    if weight is not None:
        costs = {**dict.fromkeys(graph.nodes, 1), **costs}
    present = set(graph._core.labels()) if costs else set()
    warnings = []

    def labels(nodes: Any, keyword: str) -> list[str]:
        """A repair is of a graph that may have lost nodes."""
        if keep is None:
            return graph._labels_of(members(graph, nodes, keyword))
        found, gone = labels_in(
            graph, nodes if keyword == "keep" else members(graph, nodes, keyword), keyword
        )
        if gone:
            warnings.append(f"nodes of {keyword} that are gone, and skipped: {gone!r:.200}")
        return found

    given = CostsAndRoles(
        costs=[
            (graph._labels[node], number(value, f"the cost of node {node!r}"))
            for node, value in costs.items()
            if graph._labels.get(node) in present
        ],
        sites=list(
            map(os.fsdecode, sites if isinstance(sites, list | tuple) else filter(None, [sites]))
        ),
        reading="{}" if sites is None else reading,
        require=labels(required, "required"),
        forbid=labels(forbidden, "forbidden"),
        keep=None if keep is None else labels(keep, "keep"),
        earlier=os.fsdecode(keep) if is_path(keep) else getattr(keep, "_native", None),
        new_cost=new_cost,
    )
    if given == CostsAndRoles():
        return graph
    return graph._with(graph._core.with_costs(given), warnings)


def by_node(graph: Graph, source: Any, costs: Any) -> Mapping[Hashable, Any]:
    """Costs, or other values that are given as costs are."""
    if costs is None:
        return {}
    if is_frame(costs) or callable(costs) and not isinstance(costs, Iterable):
        raise TypeError(
            "costs, demands and capacities are an attribute's name, a mapping, a Series or a sequence"
        )
    if is_series(costs):
        return _by_rows(graph, costs)
    if hasattr(costs, "items"):
        return dict(costs.items())
    if isinstance(costs, str | tuple) or not isinstance(costs, Iterable):
        return attribute(source, costs)
    if isinstance(costs, set | frozenset):
        raise TypeError("values in a set have no order; give a mapping or a sequence")
    listed: dict[Hashable, Any] = dict(enumerate(rows_of(costs)))
    if graph._rows is not None and len(listed) == len(graph._rows):
        return dict(zip(graph._rows, listed.values(), strict=True))
    if listed.keys() != graph._labels.keys():
        raise ValueError(
            "values in a sequence need nodes that are numbered from 0, and one value for each; "
            "otherwise give a mapping"
        )
    return listed


def _by_rows(graph: Graph, costs: Any) -> Mapping[Hashable, Any]:
    """A series goes by the index of the frame that the graph came from, if it has that index."""
    rows, index = graph._index, list(costs.index)
    is_by_node = costs.index.name is not None and costs.index.name == graph._id_name
    if rows == index and not is_by_node:
        return dict(zip(graph._rows or graph._nodes.values(), costs.tolist(), strict=True))
    if not costs.index.is_unique:
        raise ValueError("the index of the costs repeats a label, so a node would have two costs")
    if (
        rows is None
        or is_by_node
        or not set(index) <= set(rows)
        and set(index) <= graph._labels.keys()
    ):
        return dict(costs.items())
    if len(set(rows)) < len(rows):
        raise ValueError(
            "the frame's index repeats a label; give the costs as a mapping from nodes"
        )
    nodes = dict(zip(rows, graph._rows or graph._nodes.values(), strict=True))
    return {nodes[row]: cost for row, cost in costs.items() if row in nodes}


def number(value: Any, name: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} is not a number: {value!r:.80}") from None
