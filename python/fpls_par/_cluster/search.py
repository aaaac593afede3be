"""Cycles of search that share the best solution.

In each cycle, every worker searches the whole graph from the best solution. Each then runs the engine's
recombination on all their results, with a seed of its own.
"""

import itertools
import math
from collections.abc import Callable

from .. import _core
from . import tasks
from .state import State
from .workers import Workers

# In seconds, as for a run on one machine.
_DEFAULT_LIMIT = 60.0

# In seconds, and for each vertex. A shorter cycle would be spent on its start.
_LEAST_CYCLE = 0.7
_LEAST_CYCLE_PER_VERTEX = 1e-5

# Of the time limit. Only the first cycle's solutions are independent, and they gain most from each other. But a
# crash loses a whole cycle, so it has a limit in seconds too.
_FIRST_SHARE = 0.6
_LONGEST_FIRST_CYCLE = 60.0

# Each later cycle takes this share of the time so far. Short ones pool their gains often, but start anew often.
_LATER_SHARE = 0.25

# Recombination takes this share of the time of the search before it, for each doubling of the workers.
_LEVEL_SHARE = 0.2

# Where it has paid, the later cycles are so many times as long, since parents need time to drift apart. Elsewhere,
# as on a mesh, later solutions are only merged.
_DRIFT = 2

# In seconds, and for each vertex. To send, verify and gather a solution takes about this long.
_OVERHEAD = 0.1
_OVERHEAD_PER_VERTEX = 1e-6

# A task that starts again after a fault holds the others up by no more than this share of their time.
_PATIENCE = 0.5

# A short task goes without the searches to which the longest one gave less than this share of its time.
_LEAST_USE = 0.03

Members = list[int]


def search(state: State, workers: Workers) -> None:
    _Search(state, workers).run()


class _Search:
    def __init__(self, state: State, workers: Workers) -> None:
        self.state, self.workers, settings = state, workers, state.settings
        self.ends_at_stall = settings.time_limit is None and settings.target is None
        if settings.time_limit is None:
            state.limit = _DEFAULT_LIMIT
        self.overhead = _OVERHEAD + _OVERHEAD_PER_VERTEX * state.vertex_count
        self.least_cycle = _LEAST_CYCLE + _LEAST_CYCLE_PER_VERTEX * state.vertex_count
        # The paper's algorithms take no roles, and have no methods to switch off.
        is_engine = settings.algorithm == "fpls-plus"
        self.recombines = is_engine and state.spread.can_be_recombined()
        self.without_bounds = [*settings.without, *(tasks.BOUNDS if is_engine else [])]
        self.searches = tasks.SEARCHES if is_engine else []
        self.cycles, self.longest_search = 0, 0.0
        self.of_no_use: list[str] = []

    def run(self) -> None:
        state = self.state
        while not state.is_over():
            idle, _ = self.workers.look()
            if not idle:
                self.workers.reports(state.left())
                continue
            before = state.value
            self.cycle(len(idle), self.next_length())
            self.cycles += 1
            if self.ends_at_stall and self.cycles > 1 and state.value == before:
                state.stop_reason = state.stop_reason or "stalled"
            elif state.left() < 2 * self.overhead:
                state.stop_reason = state.stop_reason or "time_limit"

    def next_length(self) -> float:
        state, share = self.state, _LATER_SHARE * (_DRIFT if self.recombines else 1)
        if self.ends_at_stall:
            # As on one machine, a search has stalled after as long again with no gain.
            seconds = 2 * self.longest_search
        elif self.cycles == 0:
            seconds = min(_FIRST_SHARE * state.left(), _LONGEST_FIRST_CYCLE)
        else:
            seconds = share * state.seconds()
        seconds = max(seconds, self.least_cycle)
        following = max(share * (state.seconds() + seconds), self.least_cycle)
        return seconds if seconds + following <= state.left() else state.left()

    def cycle(self, count: int, seconds: float) -> None:
        state, end = self.state, self.state.seconds() + seconds
        searching = seconds / (1 + _LEVEL_SHARE * (math.log2(count) if self.recombines else 0))
        has_time = _LEVEL_SHARE * searching > 2 * self.overhead
        found = self.searched(searching if has_time else seconds)
        before, left = state.value, min(end, state.limit) - state.seconds()
        if self.recombines and len(found) > 1 and left > 1.5 * self.overhead:
            found = self.recombined(found, left) or found
            if self.cycles == 0 and not self.ends_at_stall:
                self.recombines = _core.has_paid(before, state.value)
        if len(found) > 1:
            state.replace(state.spread.merged(found))
            state.refresh()

    def searched(self, seconds: float) -> list[Members]:
        """The different solutions that the workers find from the best one."""
        state, start = self.state, self.state.best
        # Each task starts its bounds anew, and its choice of searches. That pays only if it is the longest yet.
        is_settled = seconds <= self.longest_search
        self.longest_search = max(self.longest_search, seconds)

        def submit(number: int, address: str, limit: float) -> None:
            without = self.without_bounds if is_settled or number else state.settings.without
            without = without + self.of_no_use if is_settled else without
            self.workers.submit(
                address, 0, tasks.improve, start, is_settled, time_limit=limit, without=without
            )

        reports = self.round(submit, seconds)
        if not is_settled:
            spent = [sum(report.seconds_of(name) for report in reports) for name in self.searches]
            uses = zip(self.searches, spent, strict=True)
            self.of_no_use = [name for name, own in uses if own < _LEAST_USE * sum(spent)]
        return _distinct(reports)

    def recombined(self, found: list[Members], seconds: float) -> list[Members]:
        def submit(_: int, address: str, limit: float) -> None:
            changes = {"time_limit": limit, "without": self.without_bounds}
            self.workers.submit(address, 0, tasks.recombine, found, **changes)

        return _distinct(self.round(submit, seconds))

    def round(
        self, submit: Callable[[int, str, float], None], seconds: float
    ) -> list[tasks.Report]:
        """Gives a task to each worker, also to one that joins in time."""
        state, workers, numbers = self.state, self.workers, itertools.count()
        end, served = state.seconds() + seconds, set[str]()
        found: list[tasks.Report] = []
        while not state.is_over():
            limit = end - state.seconds() - self.overhead
            if not served or limit > self.overhead:
                for address in set(workers.look()[0]) - served:
                    served.add(address)
                    submit(next(numbers), address, max(0.0, limit))
            if not workers.is_waiting() or (found and state.seconds() > end + _PATIENCE * seconds):
                break
            for _, report in workers.reports(state.left()):
                if report is not None and report.members is not None:
                    state.hear(report.run)
                    state.bound = max(state.bound, report.bound or 0)
                    state.replace(report.members)
                    found.append(report)
            state.refresh()
        workers.cancel()
        return found


def _distinct(reports: list[tasks.Report]) -> list[Members]:
    found = (tuple(report.members) for report in reports if report.members is not None)
    return [list(members) for members in dict.fromkeys(found)]
