"""The cluster, on which each worker has one task at a time and gives it all its threads."""

import threading
import uuid
import warnings
import zlib
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import Any

from .._core import __version__
from .._graph import Graph
from .._settings import Settings
from .roster import PATIENCE, Roster, in_background
from .state import State
from .tasks import Question, Report

# In seconds: between two looks for new workers, and before a warning that there is none or no answer.
_POLL = 0.1
_WARNING_DELAY = 5.0

# If Dask gives up more tasks than this in a row, they are taken to be what kills the workers.
_MOST_LOSSES = 4

# An adaptive cluster grows with its backlog, and we give a worker one task at a time. So once a run has lasted
# this many seconds, tasks that no worker can take stand for the work that more workers would get. By default Dask
# asks for a thread for every ten of them. They ask for twice the workers that there are, up to a limit.
_BACKLOG_DELAY = 1.0
_BACKLOG_PER_THREAD = 10
_MOST_ASKED_WORKERS = 32


class Workers:
    """To close it cancels the tasks that are still out."""

    def __init__(self, client: Any, roster: Roster, state: State) -> None:
        self._client, self._roster, self._state = client, roster, state
        self._name, self._count, self._losses = uuid.uuid4().hex[:12], 0, 0
        self._question: Any = None
        self._packed = b""
        # The workers at the last look that found any, and the notes of the tasks that were lost with them.
        self._crew: set[str] = set()
        self._dropped: list[Any] = []
        # What concerns files and the start is the caller's alone.
        self._settings = replace(state.settings, initial=[], earlier=[], output=None, resume=False)
        self._out: dict[Any, tuple[str, Any]] = {}
        # The results of finished tasks, on their way from the workers.
        self._fetched: dict[Any, Future[Report]] = {}
        self._backlog: list[Any] = []
        self._news = threading.Event()
        self._last_worker_seen: float | None = None
        self._warned: set[str] = set()

    def close(self) -> None:
        self._cancel([*self._out, *self._backlog])
        self._question, self._backlog = None, []

    def send(self, graph: Graph) -> None:
        """As a task, so that the scheduler can give it out again if every worker that had it is lost."""
        self._packed = zlib.compress(graph._core.packed().encode(), 1)
        self._submit_question()

    def _submit_question(self) -> None:
        self._crew = set(self._roster.threads)
        where = {"workers": self._roster.answering(), "allow_other_workers": True}
        self._roster.check_connection()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._question = self._client.submit(
                Question,
                self._packed,
                __version__,
                pure=False,
                **(where if where["workers"] else {}),
            )

    def look(self) -> tuple[list[str], int]:
        """The workers that have no task, and how many there are in all."""
        self._roster.refresh()
        present = self._roster.answering()
        if present:
            self._last_worker_seen = self._state.seconds()
            if self._crew and self._crew.isdisjoint(self._roster.threads):
                self._start_anew()
            self._crew = set(self._roster.threads)
        self.warn_of_trouble(_WARNING_DELAY)
        self._ask_for_workers()
        # The task of a lost worker has gone to another.
        lost = sum(address not in present for address, _ in self._out.values())
        busy = {address for address, _ in self._out.values()}
        return [address for address in present if address not in busy][lost:], len(present)

    def _start_anew(self) -> None:
        """After a moment with no worker at all, Dask waits for good for the one that a task has named."""
        self._losses += 1
        if self._losses > _MOST_LOSSES:
            raise RuntimeError("all workers were lost again and again; they may lack memory")
        self._dropped += [note for _, note in self._out.values()]
        self._cancel(list(self._out))
        self._submit_question()

    def warn_of_trouble(self, patience: float) -> None:
        """Once for each kind that has lasted so many seconds."""
        seen = self._last_worker_seen
        if self._roster.silence() > max(patience, 1.0):
            warning = "the Dask scheduler did not answer for a while, and the run had to wait"
        elif self._state.seconds() - (seen or 0) > (patience if seen is None else _WARNING_DELAY):
            if self._roster.answering():
                return
            warning = "the Dask cluster has no workers that answer, so the run waits for one; start some, or scale the cluster"
        else:
            return
        if warning not in self._warned:
            self._warned.add(warning)
            self._state.warn(warning)

    def _ask_for_workers(self) -> None:
        threads = self._roster.threads
        if threads and self._state.seconds() < _BACKLOG_DELAY:
            return
        asked = min(2 * len(threads) or 1, _MOST_ASKED_WORKERS) * max(threads.values(), default=1)
        if numbers := range(len(self._backlog), _BACKLOG_PER_THREAD * asked):
            keys = [f"fpls-par-backlog-{self._name}{number:x}" for number in numbers]
            self._backlog += self._client.map(int, numbers, key=keys, resources={self._name: 1})

    def is_waiting(self) -> bool:
        return bool(self._out)

    def submit(
        self, address: str, note: Any, task: Callable[..., Report], *arguments: Any, **changes: Any
    ) -> None:
        """The note comes back with the report. `changes` are to the settings."""
        self._roster.check_connection()
        self._count += 1
        seed = (self._settings.seed + self._count * 0x9E37_79B9_7F4A_7C15) % 2**64
        future = self._client.submit(
            _call,
            self._question,
            _Call(task, replace(self._settings, seed=seed, **changes), arguments),
            key=f"fpls-par-{task.__name__}-{self._name}{self._count:x}",
            workers=[address],
            allow_other_workers=True,
        )
        self._out[future] = address, note
        future.add_done_callback(lambda _: self._news.set())

    def reports(self, most_seconds: float) -> list[tuple[Any, Report | None]]:
        """Those that have come. There is none for a task that Dask has given up, as it lost too many workers."""
        import distributed

        self._news.wait(max(0.001, min(_POLL, most_seconds)))
        self._news.clear()
        for future in self._out.keys() - self._fetched.keys():
            if future.done():
                self._fetched[future] = in_background(future.result)
                self._fetched[future].add_done_callback(lambda _: self._news.set())
        done: list[tuple[Any, Report | None]] = [(note, None) for note in self._dropped]
        self._dropped.clear()
        for future in [future for future, fetched in self._fetched.items() if fetched.done()]:
            _, note = self._out.pop(future)
            try:
                done.append((note, self._fetched.pop(future).result()))
                self._losses = 0
            except (distributed.KilledWorker, distributed.CancelledError, OSError):
                self._roster.check_connection()
                self._losses += 1
                if self._losses > _MOST_LOSSES:
                    raise
                done.append((note, None))
        self._roster.check_connection()
        return done

    def cancel(self) -> None:
        self._cancel(list(self._out))

    def _cancel(self, futures: list[Any]) -> None:
        if futures and self._client.status == "running":
            wait([in_background(lambda: self._client.cancel(futures))], PATIENCE)
        self._out.clear()
        self._fetched.clear()


class _Call:
    """Dask would look for other tasks in each list, and some have a million items."""

    def __init__(self, task: Callable[..., Report], settings: Settings, arguments: Any) -> None:
        self.task, self.settings, self.arguments = task, settings, arguments


def _call(question: Question, call: _Call) -> Report:
    return call.task(question, call.settings, *call.arguments)
