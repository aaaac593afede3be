"""`all_optima` and `membership`."""

import itertools
import operator
import warnings
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any

from . import _core
from ._graph import Graph
from ._question import posed
from ._settings import Settings, settings_of
from ._solution import solution_of


def all_optima(
    graph: Any,
    *,
    most: int | None = None,
    time_limit: float | str | timedelta | None = None,
    seed: Any = None,
    threads: int | None = None,
    without: str | Iterable[str] = (),
    **options: Any,
) -> Iterator[set[Any]]:
    """Yield each smallest or cheapest set once, as it is found. Each has passed the verifier.

    The search runs only a little ahead of the loop, and ends when the generator is closed. `most`
    stops it after so many. If the `time_limit` passes before the last, which includes the time of the
    loop, it ends with a `RuntimeWarning`. All else is as in `exact`.

    >>> sorted(map(sorted, fpls_par.all_optima(nx.path_graph(4), problem="independent")))
    [[0, 2], [0, 3], [1, 3]]
    """
    if most is not None and operator.index(most) < 1:
        raise ValueError(f"most must be at least 1, not {most!r}")
    settings = settings_of(True, time_limit, threads, seed, without)
    return _listed(posed(graph, options), settings, most)


def _listed(graph: Graph | None, settings: Settings, most: int | None) -> Iterator[set[Any]]:
    if graph is None:
        yield set()
        return
    search, listed = _core.Optima(graph._core, settings), 0
    try:
        for labels in itertools.chain.from_iterable(iter(search.take, [])):
            yield graph._nodes_of(labels)
            listed += 1
            if listed == most:
                return
        with graph._witnesses_as_nodes():
            ended = search.solution()
    finally:
        # A traceback keeps this frame, which must not keep the search running.
        search.stop()
    found = None if ended is None else solution_of(graph, ended)
    if found is not None and not (found.count_is_complete and found.count == listed):
        cause = f"the list ends after {listed} optima, but there may be more"
        warnings.warn(cause, RuntimeWarning, stacklevel=2)


def membership(
    graph: Any,
    *,
    time_limit: float | str | timedelta | None = None,
    seed: Any = None,
    threads: int | None = None,
    without: str | Iterable[str] = (),
    **options: Any,
) -> dict[Any, str]:
    """Say of each node whether it is in `"all"` smallest or cheapest sets, in `"some"` or in `"none"`.

    It needs no list of them. A node that is not settled by the `time_limit` is `"unknown"`. All else
    is as in `exact`.

    >>> fpls_par.membership(nx.path_graph(5), problem="plain")
    {0: 'some', 1: 'some', 2: 'none', 3: 'some', 4: 'some'}
    """
    settings, prepared = (
        settings_of(True, time_limit, threads, seed, without),
        posed(graph, options),
    )
    if prepared is None:
        return {}
    with prepared._witnesses_as_nodes():
        found = _core.membership(prepared._core, settings)
    return {prepared._nodes[label]: word for label, word in found}
