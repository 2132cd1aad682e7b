"""Work in the background. A thread cannot be cancelled, so each job stops itself when it reports progress."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from threading import Thread
from typing import NamedTuple, TypeVar

from lrdbg.limits import Progress
from lrdbg.text.diagnostics import LrdbgError, fault

T = TypeVar("T")

_CLEARING_UP = 2.0
_GIVE_WAY = 0.025
"""How long after a key the jobs leave the interpreter to the screen."""


class Status(NamedTuple):
    what: str
    done: int
    total: int | None


class _Cancelled(BaseException):
    """Not an `Exception`, so that nothing on the way catches it."""


@dataclass(eq=False)
class _Job:
    status: Status | None = None
    cancelled: bool = False
    thread: Thread | None = None


class Jobs:
    """A lane runs one job at a time, and a new job cancels the one before. Results wait for `deliver`."""

    def __init__(self, complain: Callable[[LrdbgError], None]) -> None:
        self.wake: Callable[[], None] = lambda: None
        """Called, on a job's thread, when there is something to deliver."""
        self._complain = complain
        self._lanes: dict[str, _Job] = {}
        self._results: deque[tuple[_Job, Callable[[], None]]] = deque()
        self._resting_until = 0.0

    def start(
        self,
        lane: str,
        work: Callable[[Progress], Iterable[T]],
        take: Callable[[T], None],
        wait: float = 0.05,
        failed: Callable[[LrdbgError], None] | None = None,
    ) -> None:
        """`take` gets each result of `work`. A job that ends within `wait` seconds seems not to be one at all."""
        before, job = self._lanes.get(lane), _Job()
        self.cancel(lane)

        def run() -> None:
            if before and before.thread:
                before.thread.join()
            try:
                for result in work(partial(self._progress, job)):
                    self._post(job, partial(take, result))
            except _Cancelled:
                pass
            except MemoryError:
                self._post(job, partial(failed or self._complain, fault("out of memory")))
            except LrdbgError as error:
                self._post(job, partial(failed or self._complain, error))
            except Exception as error:
                self._post(job, partial(_raise, error))
            self._post(job, partial(setattr, job, "cancelled", True))

        self._lanes[lane], job.thread, self._resting_until = job, Thread(target=run, daemon=True), 0.0
        job.thread.start()
        if wait:
            job.thread.join(wait)
            self.deliver()

    def cancel(self, *lanes: str) -> None:
        for lane in lanes:
            if lane in self._lanes:
                self._lanes[lane].cancelled = True

    def abandon(self, lane: str) -> bool:
        """Cancel a job and give it a moment to clear up. Returns whether that cut it short."""
        job = self._lanes.get(lane)
        if not job or not job.thread or not job.thread.is_alive():
            return False
        job.cancelled = True
        job.thread.join(_CLEARING_UP)
        return True

    def running(self, *lanes: str) -> bool:
        return any(not job.cancelled for lane, job in self._lanes.items() if lane in lanes or not lanes)

    @property
    def status(self) -> Status | None:
        return next((job.status for job in self._lanes.values() if job.status and not job.cancelled), None)

    def give_way(self) -> None:
        self._resting_until = time.monotonic() + _GIVE_WAY

    def deliver(self) -> bool:
        """Whether there was anything."""
        found = bool(self._results)
        while self._results:
            job, call = self._results.popleft()
            try:
                if not job.cancelled:
                    call()
            except LrdbgError as error:
                self._complain(error)
        return found

    def _post(self, job: _Job, call: Callable[[], None]) -> None:
        self._results.append((job, call))
        self.wake()

    def _progress(self, job: _Job, what: str, done: int, total: int | None) -> None:
        if job.cancelled:
            raise _Cancelled
        job.status = Status(what, done, total)
        if (rest := self._resting_until - time.monotonic()) > 0:
            time.sleep(rest)


def _raise(error: Exception) -> None:
    """A fault of lrdbg's own belongs on the main thread, where it is seen."""
    raise error
