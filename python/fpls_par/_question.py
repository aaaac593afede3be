"""From a source and its keywords to the graph that poses the whole question."""

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

from ._convert import as_graph, attribute, has_attributes, unwrapped
from ._costs import is_truth, members, with_costs
from ._errors import Rejection
from ._frames import has_names, is_frame
from ._graph import Graph, read_with, rows_of
from ._points import from_points, placed
from ._reading import GROUND, LINKS, as_json, is_path
from ._shapes import has_shapes
from ._spec import KEYWORDS, with_spec

_POINTS = ("radius", "range", "columns", "degrees", "crs", "candidates", "candidates_in", *GROUND)
_FILES = ("format", "header", "encoding", "ignore_counts", "bipartite")
# These may be meant for the graph's file or for the table of sites.
_CHOOSING = ("id", "sheet", "candidates_in")
_COSTS_AND_ROLES = ("cost", "weight", "sites", "required", "forbidden", "keep", "new_cost")
_FLAG_NAMES = {"require": "required", "forbid": "forbidden"}


def refuse_any(nodes: list[Hashable]) -> None:
    """For nodes that the graph lacks."""
    if nodes:
        raise Rejection(f"the graph has no vertex {nodes[0]!r}", "unknown", nodes[:1])


def posed(
    source: Any, keywords: dict[str, Any], resumed: str | None = None, threads: int | None = None
) -> Graph | None:
    """`None` if the graph is empty. What the keywords leave open comes from the `resumed` file."""
    source = unwrapped(source)
    options = {_FLAG_NAMES.get(name, name): value for name, value in keywords.items()}
    if len(options) < len(keywords):
        raise TypeError("give require or required, and forbid or forbidden, not both")
    optional = (*LINKS, *_POINTS, *KEYWORDS, "positions", "sites", "backhaul", "roots")
    options = {
        name: value for name, value in options.items() if value is not None or name not in optional
    }
    components, skips = options.pop("components", "each"), options.pop("skip_unreachable", False)
    backhaul = _taken(options, ("backhaul", "link_cost") if "backhaul" in options else ())
    roots = options.pop("roots", None)
    graph, for_sites = _read(source, options, threads)
    if graph is not None:
        graph = _sited(graph, source, options)
    if "sites" in options:
        columns = [
            name
            for name in _named_amounts(options)
            if not (has_attributes(source) and attribute(source, options[name]))
        ]
        for_sites |= _taken(options, (*_CHOOSING, *columns))
    spec = _taken(options, KEYWORDS)
    for name in options.keys() - _COSTS_AND_ROLES:
        is_known = name in (*_POINTS, *LINKS, "positions")
        hint = ", which only a path or a table of the right kind takes" if is_known else ""
        hint = ", which only a path takes" if name in (*_FILES, "id", "sheet") else hint
        raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    if graph is None:
        refuse_any([*options.get("required", ()), *options.get("forbidden", ()), *(roots or ())])
        return None
    graph = graph._with(graph._core.restricted(bool(skips), components))
    graph = _with_backhaul(graph, backhaul, roots)
    graph = with_spec(graph, source, resumed, spec)
    return with_costs(graph, source, as_json(for_sites), **options)


def _with_backhaul(graph: Graph, reading: dict[str, Any], roots: Any) -> Graph:
    """`reading` has any `backhaul`, which is a range, a path or a graph, and its `link_cost`."""
    if not reading and roots is None:
        return graph
    labels = [] if roots is None else graph._labels_of(members(graph, roots, "roots"))
    if roots is not None and not labels:
        raise ValueError("roots names no node")
    source, links = reading.get("backhaul"), None
    if is_truth(source):
        raise TypeError(
            "backhaul takes a distance, a path or links between candidates, and no bool"
        )
    if reading and not (is_path(source) or isinstance(source, Real)):
        if "link_cost" in reading and isinstance(source, Graph):
            raise TypeError("give link_cost to `read`, when the backhaul is read")
        links, reading = as_graph(unwrapped(source), _taken(reading, ("link_cost",))), {}
        if links is None:
            raise ValueError("the backhaul has no links")
    core = graph._core.with_backhaul(
        None if links is None else links._core, as_json(reading), labels
    )
    return graph._with(core, [] if links is None else links._warnings)


def _taken(options: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _named_amounts(options: dict[str, Any]) -> tuple[str, ...]:
    """Those that are given by the name of a column or attribute."""
    return tuple(name for name in ("demand", "capacity") if isinstance(options.get(name), str))


def _has_points(source: Any, options: dict[str, Any]) -> bool:
    """Whether `shortest_reach` has nothing to measure but the positions of a table or a mapping."""
    if not options.get("shortest_reach") or options.keys() & {*LINKS, "positions"}:
        return False
    if "candidates" in options or is_frame(source) and has_names(source):
        return True
    # Whole numbers may be the nodes of edges, or lists of neighbours.
    rows = source.values() if isinstance(source, dict) else rows_of(source)
    may_be_points = hasattr(source, "shape") or isinstance(source, dict)
    return may_be_points and any(
        isinstance(cell, float) for row in rows if isinstance(row, Iterable) for cell in row
    )


def _read(
    source: Any, options: dict[str, Any], threads: int | None
) -> tuple[Graph | None, dict[str, Any]]:
    """The graph, and the keywords that its sites share. Those that it uses leave `options`."""
    has_sites = "sites" in options
    cost = ("cost",) if isinstance(options.get("cost"), str) else ()
    amounts, seeks_reach = _named_amounts(options), bool(options.get("shortest_reach"))
    if is_path(source):
        files = tuple(name for name in ("candidates", "positions") if is_path(options.get(name)))
        plain = tuple(name for name in _POINTS if name != "candidates")
        reading = _taken(options, (*_FILES, *_CHOOSING, *LINKS, *cost, *amounts, *plain, *files))
        own = {"threads": threads, "shortest_reach": seeks_reach}
        return read_with(source, reading | own, has_sites), {
            name: value for name, value in reading.items() if name not in GROUND
        }
    is_table = isinstance(source, Graph | list) or is_frame(source)
    # A plain list of pairs is most likely one of edges.
    may_be_points = hasattr(source, "shape") or isinstance(source, dict) or "candidates" in options
    if (
        (
            options.keys() & {"radius", "range", "streets", "terrain"}
            or has_shapes(options.get("candidates"))
            or _has_points(source, options)
        )
        and may_be_points
        and not (isinstance(source, Graph) or has_attributes(source))
    ):
        table = options.get("candidates", source)
        has_costs = cost and is_frame(table) and (options["cost"] in table.columns or not has_sites)
        nodes = (
            options.pop("nodes", None) if has_sites or "id" not in options else options.pop("id")
        )
        tables = {"demand": source, "capacity": table}
        columns = [
            name
            for name in amounts
            if is_frame(tables[name]) and (options[name] in tables[name].columns or not has_sites)
        ]
        limits = ("within", "min", "max") if options.keys() & GROUND else ()
        taken = _taken(options, (*_POINTS, *limits, *(cost if has_costs else ()), *columns))
        graph: Graph | None = from_points(
            source, nodes=nodes, threads=threads, shortest_reach=seeks_reach, **taken
        )
    else:
        graph = as_graph(source, options)
    return graph, _taken(options, cost if has_sites and is_table else ())


def _sited(graph: Graph, source: Any, options: dict[str, Any]) -> Graph:
    """With the candidates and positions that its source did not take."""
    if "candidates" in options and "candidates_in" in options:
        raise TypeError("give candidates or candidates_in, not both")
    if "candidates_in" in options and has_attributes(source):
        name = options["candidates_in"]
        answers = attribute(source, name)
        if answers or "sites" not in options:
            if not answers or any(answer not in (0, 1) for answer in answers.values()):
                raise ValueError(
                    f"candidates_in needs a node attribute of True and False, which {name!r} is not"
                )
            options["candidates"] = [node for node, answer in answers.items() if answer]
            del options["candidates_in"]
    if "candidates" in options:
        labels = graph._labels_of(members(graph, options.pop("candidates"), "candidates"))
        graph = graph._with(graph._core.with_candidates(labels))
    if "positions" in options:
        graph = placed(graph, **_taken(options, ("positions", "degrees", "crs")))
    return graph
