"""From the keywords of the spec to its flags, which the library checks."""

import copy
import json
import math
from collections.abc import Hashable, Iterable
from enum import Enum
from typing import Any

from . import _core
from ._costs import by_node, is_truth, number
from ._graph import Graph

_IS_SWITCH = dict(_core.spec_keywords())
KEYWORDS = (*_IS_SWITCH, "demand")


class _Stored(Enum):
    """Stands for the capacities that a solution was made with, which its graph must have again."""

    OWN = "own"


def with_spec(graph: Graph, source: Any, resumed: str | None, spec: dict[str, Any]) -> Graph:
    """`source` is what the graph was made from, and `resumed` the file that the run goes on from."""
    for_each = spec.pop("cover") if isinstance(spec.get("cover"), Iterable) else None
    needs = [(label, _need(need)) for label, need in _by_client(graph, source, for_each, "cover")]
    demands = [
        (label, number(amount, f"the demand of {label!r}"))
        for label, amount in _by_client(graph, source, spec.pop("demand", None), "demand")
    ]
    capacities = _capacities(graph, source, spec)
    flags = [_flag(name, value) for name, value in spec.items() if not _IS_SWITCH[name] or value]
    return graph._with(graph._core.posed(flags, resumed, needs, demands, capacities))


def keywords_of(graph: Graph) -> dict[str, Any]:
    spec: dict[str, Any] = json.loads(graph._core.spec())
    spec |= {"capacity": _Stored.OWN} if spec.get("capacity") == "own" else {}
    return spec | ({"share": f"{spec['share']}%"} if "share" in spec else {})


def _capacities(graph: Graph, source: Any, spec: dict[str, Any]) -> list[tuple[str, float]]:
    """Takes them out of the spec, unless they are one number."""
    if spec.get("capacity") is _Stored.OWN:
        spec["capacity"] = _Stored.OWN.value
    elif is_truth(spec.get("capacity")):
        raise TypeError("capacity takes a number, a name or a mapping, and no bool")
    elif isinstance(spec.get("capacity"), Iterable):
        given, present = spec.pop("capacity"), set(graph._core.labels())
        found = [
            (graph._labels[node], amount)
            for node, value in by_node(graph, source, given).items()
            if graph._labels.get(node) in present
            and not math.isnan(amount := number(value, f"the capacity of {node!r}"))
        ]
        if not found:
            raise ValueError(f"no node has a capacity in {given!r:.80}")
        return found
    return []


def _flag(name: str, value: Any) -> str:
    flag = f"--{name.replace('_', '-')}"
    if _IS_SWITCH[name]:
        return flag
    if name == "share":
        # A number up to 1 is a fraction.
        text = str(value).strip()
        share = number(text.removesuffix("%") if isinstance(value, str) else value, name)
        value = f"{share if share > 1 or text.endswith('%') else 100 * share:.6f}%"
    elif not isinstance(value, str | int) and not is_truth(value):
        value = f"{number(value, name):.6f}".removesuffix(".000000")
    return f"{flag}={str(value).lower().replace('_', '-')}"


def _need(cover: Any) -> int:
    is_whole = isinstance(cover, float) and cover.is_integer() or hasattr(cover, "__index__")
    if is_truth(cover) or not is_whole or not 0 <= cover < 2**32:
        raise ValueError(f"cover must be a whole number, and at least 0, not {cover!r:.80}")
    return int(cover)


def _by_client(graph: Graph, source: Any, given: Any, keyword: str) -> list[tuple[str, Any]]:
    """As costs are given, but a row is a client's. So is a node that a candidate shares."""
    clients = copy.copy(graph)
    if graph._clients is not None:
        clients._rows, clients._index, clients._id_name = graph._clients
    present = set(graph._core.labels()) if given is not None else set()

    def label(node: Hashable) -> str | None:
        own = graph._labels.get(node)
        return f"client:{own}" if graph._clients and f"client:{own}" in present else own

    found = [(label(node), value) for node, value in by_node(clients, source, given).items()]
    known = [(own, value) for own, value in found if own is not None and own in present]
    if given is not None and not known:
        raise ValueError(f"no node has a {keyword} in {given!r:.80}")
    return known
