"""Backup cover, survival, a budget or a share, and the clients' demands."""

import copy
import operator
from collections.abc import Hashable, Iterable
from typing import Any

from ._costs import by_node, is_truth, number
from ._graph import Graph
from ._settings import Aim

KEYWORDS = ("cover", "survive", "budget", "share", "demand")


def with_aim(
    graph: Graph,
    source: Any,
    *,
    cover: Any = None,
    survive: bool = False,
    budget: float | None = None,
    share: float | str | None = None,
    demand: Any = None,
) -> Graph:
    """`source` is what the graph was made from."""
    is_for_each = isinstance(cover, Iterable)
    aim = Aim(
        cover=None if cover is None or is_for_each else _count(cover, least=1),
        needs=[
            (label, _count(need, least=0))
            for label, need in _by_client(graph, source, cover if is_for_each else None, "cover")
        ],
        survive=bool(survive),
        budget=None if budget is None else number(budget, "budget"),
        share=None if share is None else _percent(share),
        demands=[
            (label, number(amount, f"the demand of {label!r}"))
            for label, amount in _by_client(graph, source, demand, "demand")
        ],
    )
    return graph if aim == Aim() else graph._with(graph._core.with_aim(aim))


def _count(cover: Any, least: int) -> int:
    is_whole = isinstance(cover, float) and cover.is_integer() or hasattr(cover, "__index__")
    if is_truth(cover) or not is_whole or not least <= cover < 2**32:
        raise ValueError(f"cover must be a whole number, and at least {least}, not {cover!r:.80}")
    return operator.index(int(cover))


def _percent(share: float | str) -> float:
    if isinstance(share, str) and share.strip().endswith("%"):
        return number(share.strip()[:-1], "share")
    given = number(share, "share")
    return given if given > 1 else 100 * given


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
