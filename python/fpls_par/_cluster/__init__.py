"""`solve` and `exact` on a Dask cluster. Dask places the tasks, and runs again those of a lost worker."""

from collections.abc import Callable
from contextlib import closing
from typing import Any

from .. import _core
from .._graph import Graph
from .._settings import Settings
from . import proof, search
from .checkpoint import OtherQuestion
from .roster import Roster
from .state import State
from .workers import Workers


def run(
    client: Any, graph: Graph, settings: Settings, report: Callable[[str], bool]
) -> tuple[_core.Solution, list[str]]:
    roster = Roster(client)
    try:
        state = State(graph, settings, report)
    except OtherQuestion:
        # Release 0.1.0 linked all candidates to each other, and its cubes are those of that graph.
        if (linked := graph._core.with_all_links()) is None:
            raise
        graph = graph._with(linked)
        state = State(graph, settings, report)
    roster.await_answers(state.left())
    with closing(Workers(client, roster, state)) as workers:
        try:
            if not state.is_over():
                workers.send(graph)
                (proof.prove if settings.is_exact else search.search)(state, workers)
        except ConnectionError as error:
            state.warn(f"{error}; the run ends with the best solution and the bound so far")
            state.stop_reason = "interrupted"
        finally:
            state.keep()
    if not state.is_proved() and state.limit > 0:
        workers.warn_of_trouble(patience=0)
    return state.result(roster.most_threads)
