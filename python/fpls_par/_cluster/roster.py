"""Which workers there are. Any machine may freeze, so nothing here waits long for an answer."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from .._core import __version__
from .tasks import other_version

# In seconds. An answer that takes longer is picked up by a later look.
PATIENCE = 0.25

# Before any work, a worker has this long to show that it has another version, within this share of the limit.
_FIRST_PATIENCE = 5.0
_FIRST_SHARE = 0.2

# A scheduler that is silent for this long is gone. Dask's own limit for a worker is the same.
LONGEST_SILENCE = 300.0

T = TypeVar("T")


def in_background(call: Callable[[], T]) -> Future[T]:
    """The thread is a daemon, so that a call which never returns does not keep the process alive."""
    answer: Future[T] = Future()

    def work() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:  # noqa: BLE001, as the future raises it again
            answer.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return answer


class Roster:
    def __init__(self, client: Any) -> None:
        try:
            import distributed
        except ImportError as error:
            raise ImportError("client= needs Dask: pip install 'fpls-par[cluster]'") from error
        if not isinstance(client, distributed.Client) or client.asynchronous:
            raise TypeError(f"client must be a synchronous dask.distributed.Client, not {client!r}")
        self._client, self._heard = client, time.monotonic()
        self._asked: Future[dict[str, int]] | None = None
        self._versions: dict[str, Future[dict[str, str | None]]] = {}
        # Of each worker that the scheduler last told of.
        self.threads: dict[str, int] = {}
        self.most_threads = 0
        self.refresh()

    def silence(self) -> float:
        """For how many seconds the scheduler has owed an answer."""
        return 0.0 if self._asked is None else time.monotonic() - self._heard

    def check_connection(self) -> None:
        cause = "cannot reach the Dask scheduler"
        if self._client.status != "running":
            raise ConnectionError(f"{cause}: the client is {self._client.status}")
        if self.silence() > LONGEST_SILENCE:
            raise ConnectionError(f"{cause}: it has not answered for {LONGEST_SILENCE:.0f} s")

    def refresh(self) -> None:
        self.check_connection()
        if self._asked is None:
            self._asked, self._heard = in_background(self._client.nthreads), time.monotonic()
            wait([self._asked], PATIENCE)
        if not self._asked.done():
            return
        asked, self._asked = self._asked, None
        try:
            self.threads = asked.result()
        except (OSError, TimeoutError, RuntimeError, AttributeError):
            # A new connection to a scheduler that pauses times out, while the client's own lasts.
            return self.check_connection()
        self.most_threads = max(self.most_threads, sum(self.threads.values()))
        for address in self.threads.keys() - self._versions.keys():
            self._versions[address] = self._ask_version(address)

    def _ask_version(self, address: str) -> Future[dict[str, str | None]]:
        # It is sent by value, so it runs on a worker that lacks the package too.
        def version() -> str | None:
            try:
                return str(__import__("fpls_par").__version__)
            except ImportError:
                return None

        return in_background(lambda: self._client.run(version, workers=[address]))

    def await_answers(self, limit: float) -> None:
        end = time.monotonic() + min(_FIRST_PATIENCE, max(PATIENCE, _FIRST_SHARE * limit))
        if self._asked is not None:
            wait([self._asked], end - time.monotonic())
            self.refresh()
        wait(self._versions.values(), end - time.monotonic())
        self.answering()

    def answering(self) -> list[str]:
        """The workers that have shown their version. One that has another is an error."""
        found = []
        for address in self.threads:
            answer = self._versions[address]
            if answer.done() and answer.exception() is not None:
                self._versions[address] = self._ask_version(address)
            elif answer.done():
                theirs = answer.result().get(address, __version__)
                if theirs != __version__:
                    raise RuntimeError(other_version(address, theirs, __version__))
                found.append(address)
        return found
