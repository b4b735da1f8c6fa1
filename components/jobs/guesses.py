"""Work that nobody has asked for yet, done while the server is idle.

A guess has a worker of its own at the system's idle priority, and a cache of its own. So it takes neither a place
nor a result from a request.
"""

import time
from collections.abc import Callable, Container, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import AbstractContextManager, suppress
from functools import partial
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from .tasks import Task, Visitor, result_cache

GUESS_BYTES = 12 * 2**20
MOST_GUESSES = 300
_NICENESS = 19
# More visitors than this at work make a class, whose next request is never far away.
CROWD, _AT_WORK_SECONDS = 4, 30


class Guesser:
    """Every method is called under the queue's `lock`, and so is `finished` when a guess has ended."""

    def __init__(
        self, lock: AbstractContextManager[Any], new_pool: Callable[..., Any], finished: Callable[[Task], None]
    ) -> None:
        self.results = result_cache(GUESS_BYTES)
        self._lock, self._new_pool, self._finished = lock, new_pool, finished
        self._offered: dict[Visitor, Iterator[Task]] = {}
        self._last_seen: WeakKeyDictionary[Visitor, float] = WeakKeyDictionary()
        self._pool: Any = None
        self._is_busy = False

    def saw(self, visitor: Visitor) -> None:
        self._last_seen[visitor] = time.monotonic()

    def offer(self, visitor: Visitor, tasks: Iterable[Task]) -> None:
        self._offered.pop(visitor, None)
        if tasks:
            self._offered[visitor] = islice(tasks, MOST_GUESSES)

    def start_one(self, known: Container[Task]) -> None:
        """Whoever moved last goes first."""
        if self._is_busy or not self._offered or self._is_crowded():
            return
        for visitor, tasks in reversed(list(self._offered.items())):
            if not visitor.present():
                continue
            for task in tasks:
                # Looking it up keeps an earlier guess from being the next to go.
                if task not in known and self.results.get(task) is None:
                    return self._start(task, visitor)
            del self._offered[visitor]

    def rest(self) -> None:
        self.results.clear()
        self._end_worker()

    def _is_crowded(self) -> bool:
        since = time.monotonic() - _AT_WORK_SECONDS
        return sum(seen > since and visitor.present() for visitor, seen in self._last_seen.items()) > CROWD

    def _start(self, task: Task, visitor: Visitor) -> None:
        try:
            self._pool = self._pool or self._new_pool(1, idle_seconds=600, niceness=_NICENESS, only_when_idle=True)
            future = self._pool.submit(task.function, *task.arguments)
        except (OSError, RuntimeError):
            return self._give_up(visitor)
        self._is_busy = True
        future.add_done_callback(partial(self._finish, task, visitor))

    def _finish(self, task: Task, visitor: Visitor, future: Future[Any]) -> None:
        with self._lock:
            self._is_busy = False
            if future.cancelled() or isinstance(future.exception(), BrokenExecutor | MemoryError):
                self._give_up(visitor)
            # Any other failure is left for a request to meet and to report.
            elif future.exception() is None:
                with suppress(ValueError):  # larger than the whole cache
                    self.results[task] = future.result()
            self._finished(task)

    def _give_up(self, visitor: Visitor) -> None:
        self._offered.pop(visitor, None)
        self._end_worker()

    def _end_worker(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(wait=False, kill_workers=True)
