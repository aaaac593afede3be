"""What a worker does. A task changes nothing but its own result, so it may be run twice."""

import json
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import fpls_par

from .. import _core
from .._settings import Settings
from .checkpoint import Cube

# In seconds. On a large graph a cube is split into fewer pieces.
_SPLITTING = 2.0

SEARCHES, BOUNDS, PROVERS, BRANCHING, CUBE_PROVERS = _core.methods()


class Question:
    """It travels packed, and each worker unpacks it once."""

    def __init__(self, packed: bytes, version: str) -> None:
        self.packed, self.version = packed, version

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, (self.packed, self.version)

    @cached_property
    def spread(self) -> _core.Spread:
        return _core.Spread(_core.Graph.unpacked(zlib.decompress(self.packed).decode()))


@dataclass
class Report:
    """A worker's word on one task.

    Attributes:
        members: A solution that has passed the verifier.
        bound: On the values of the task's solutions. `None` if it has none.
        open_components: Those that it has not proved, if they can be proved apart.
        run: The `run` object of a solution file.
        cubes: If a cube was not closed, those that take its place.
        seconds: How long the task took.
    """

    members: list[int] | None
    bound: int | None
    open_components: list[int] | None
    run: str | None
    cubes: list[Cube] | None = None
    seconds: float = 0.0

    @cached_property
    def record(self) -> dict[str, Any]:
        """`run`, parsed."""
        return dict(json.loads(self.run or "{}"))

    def seconds_of(self, method: str) -> float:
        return sum(
            own["seconds"] for own in self.record.get("methods", []) if own["name"] == method
        )


def improve(question: Question, settings: Settings, best: list[int], is_settled: bool) -> Report:
    spread, settings, must_stop = _begin(question, settings)
    return Report(*spread.improve(best, is_settled, settings, must_stop))


def recombine(question: Question, settings: Settings, parents: list[list[int]]) -> Report:
    spread, settings, must_stop = _begin(question, settings)
    return Report(*spread.recombine(parents, settings, must_stop))


def conquer(
    question: Question, settings: Settings, cube: Cube, best: list[int], pieces: int
) -> Report:
    """If the cube outlasts its turn, it is split into about so many pieces, or into its components."""
    spread, own, must_stop = _begin(question, settings)
    began, roles = time.monotonic(), (cube.component, cube.required, cube.forbidden)
    report = Report(*spread.conquer(roles, best, own, must_stop))
    is_decided = report.record.get("stop_reason") in ("target", "target_out_of_reach")
    may_split = pieces > 1 and not is_decided and not must_stop()
    if report.members is not None and report.bound is not None and may_split:
        best = min(best, report.members, key=lambda members: spread.value(members, None))
        if report.bound < spread.value(best, cube.component):
            bound = max(cube.bound, report.bound)
            if cube.is_root and report.open_components is not None:
                report.cubes = [Cube(one, [], [], 0) for one in report.open_components]
            else:
                made = spread.split(
                    roles, best, pieces, replace(own, time_limit=_SPLITTING), must_stop
                )
                report.cubes = [Cube(*roles, bound, guess) for roles, guess in made]
    report.seconds = time.monotonic() - began
    return report


def _begin(
    question: Question, settings: Settings
) -> tuple[_core.Spread, Settings, Callable[[], bool]]:
    """The settings get this worker's threads, and lose the time that unpacking took."""
    from distributed import get_worker

    began, worker = time.monotonic(), get_worker()
    if fpls_par.__version__ != question.version:
        raise RuntimeError(other_version(worker.address, fpls_par.__version__, question.version))
    spread, limit = question.spread, settings.time_limit
    limit = None if limit is None else max(0.0, limit - (time.monotonic() - began))
    settings = replace(
        settings, time_limit=limit, threads=settings.threads or worker.state.nthreads
    )
    # Dask cannot stop a thread. It marks the task when the caller cancels it, or is gone.
    task = worker.state.tasks[worker.get_current_task()]
    return spread, settings, lambda: task.state in ("cancelled", "released", "forgotten")


def other_version(address: str, theirs: str | None, own: str) -> str:
    has = "no fpls_par" if theirs is None else f"fpls_par {theirs}"
    return f"the worker {address} has {has}, and this process has {own}; install the same one there"
