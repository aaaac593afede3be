"""The best solution and the bound of a run on a cluster, and when that run ends."""

import json
import logging
import math
import time
from collections.abc import Callable
from pathlib import Path

from .. import _core
from .._graph import Graph
from .._settings import Settings
from . import checkpoint
from .checkpoint import Checkpoint, Cube

# Files and progress take no more than one part in so many of the caller's time.
_PAUSES = 20

log = logging.getLogger("fpls_par.cluster")


class State:
    """Values are in millionths, and under a budget are the demand that is missed."""

    def __init__(self, graph: Graph, settings: Settings, report: Callable[[str], bool]) -> None:
        self._started, self._report = time.monotonic(), report
        self.settings, self.vertex_count = settings, len(graph)
        self.spread = _core.Spread(graph._core)
        self._path = None if settings.checkpoint is None else Path(settings.checkpoint)
        self._identity = "" if self._path is None else self.spread.identity()
        earlier = self._path and checkpoint.read(self._path, self._identity)
        self._caller = _core.Caller(self.spread, graph._core, settings)
        self.best, self.bound = self._caller.first()
        self.value, self._seconds_to_best = self.spread.value(self.best, None), self.seconds()
        self.cubes: list[Cube] | None = None
        self._is_inherited = False
        if earlier:
            self.spread.check(earlier.vertices)
            self.offer(earlier.vertices)
        if earlier and self._caller.trusts(earlier.version):
            self._is_inherited = earlier.cubes is not None or earlier.bound > self.bound
            self.bound, self.cubes = max(self.bound, earlier.bound), earlier.cubes
        self.limit = math.inf if settings.time_limit is None else settings.time_limit
        self.stop_reason: str | None = None
        self._history: list[str] = []
        self._shown: tuple[int, int] | None = None
        self._next_refresh = 0.0
        self._is_kept = False
        # A checkpoint that cannot be written is an error before any work.
        self.refresh()

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def left(self) -> float:
        return max(0.0, self.limit - self.seconds())

    def offer(self, members: list[int]) -> None:
        """Takes each group of vertices in which a solution is better."""
        if members != self.best:
            self.replace(self.spread.merged([self.best, members]))

    def replace(self, members: list[int]) -> None:
        """Takes a solution in each component in which it is no worse."""
        self.best = self.spread.best_of([members, self.best])
        value = self.spread.value(self.best, None)
        if value < self.value:
            self.value, self._seconds_to_best = value, self.seconds()

    def hear(self, run: str | None) -> None:
        """Notes that a task has ended."""
        self._is_kept = False
        if run is not None:
            self._caller.hear(run)

    def warn(self, warning: str) -> None:
        """It is logged at once, as the run may last, and the solution has it."""
        log.warning(warning)
        self._caller.warn(warning)

    def meets_target(self, value: int) -> bool:
        target = self._caller.target()
        return target is not None and value <= target

    def may_meet(self, bound: int) -> bool:
        """Whether solutions with this bound are still of interest."""
        return self._caller.target() is None or self.meets_target(bound)

    def is_proved(self) -> bool:
        return self.bound >= self.value

    def is_over(self) -> bool:
        if self.is_proved():
            self.stop_reason = "optimal"
        elif self.meets_target(self.value):
            self.stop_reason = "target"
        elif self.settings.is_exact and not self.may_meet(self.bound):
            self.stop_reason = "target_out_of_reach"
        elif self.left() == 0:
            self.stop_reason = self.stop_reason or "time_limit"
        return self.stop_reason is not None

    def refresh(self) -> None:
        """Keeps the files and tells of the progress, if there is news and the time has come."""
        began = self.seconds()
        if began < self._next_refresh:
            return
        self.keep()
        if self._shown != (self.value, self.bound):
            self._shown = self.value, self.bound
            self._history.append(self._solution("running", 0).standing())
            if self._report(self._history[-1]):
                self.stop_reason = "interrupted"
        self._next_refresh = began + _PAUSES * (self.seconds() - began)

    def keep(self) -> None:
        if self._path is not None and not self._is_kept:
            now = Checkpoint(self._identity, self.best, self.bound, self.cubes)
            checkpoint.write(self._path, now)
        self._is_kept = True

    def result(self, threads: int) -> tuple[_core.Solution, list[str]]:
        self.is_over()
        solution = self._solution(self.stop_reason or "gave_up", threads)
        if self._shown != (self.value, self.bound):
            self._report(solution.standing())
        return solution, [*self._history, solution.standing()]

    def _solution(self, stop_reason: str, threads: int) -> _core.Solution:
        ending = {"members": self.best, "bound": self.bound, "is_inherited": self._is_inherited}
        times = {"seconds": self.seconds(), "seconds_to_best": self._seconds_to_best}
        run = {"stop_reason": stop_reason, "threads": threads, **times}
        return self._caller.solution(json.dumps(ending | run))
