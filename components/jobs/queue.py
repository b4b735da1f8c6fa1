"""The one queue, cache and set of worker processes that all visitors share.

Slow work runs in processes of its own, so that it does not hold the GIL that a slider needs.
"""

import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from qpoly.errors import InputError, SolveError
from qpoly.studies.pausing import ask_workers_to_pause
from qpoly.studies.workers import core_count, keep_importable, process_pool

from .disk import DiskCache, users_cache
from .guesses import Guesser
from .tasks import Failure, Lane, Task, Visitor, result_cache

CACHE_BYTES = 32 * 2**20
MOST_TASKS = 1000
_PRIVATE_AT_ONCE = 2
# Just behind the server and a browser. Any lower, and other busy programs would starve what a visitor waits for.
_NICENESS = 1
_ATTEMPTS = 3
# A job gives up when this many of its tasks have used all their attempts. A map has hundreds more like them.
_MOST_LOST = 3

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Job:
    """`deliver` is called from another thread with each task and its result."""

    visitor: Visitor
    deliver: Callable[[Task, Any], None]
    waiting: deque[Task] = field(default_factory=deque)
    lost: int = 0


@dataclass
class _Running:
    pool: Any
    payer: Visitor
    jobs: list[Job]
    attempt: int
    started: float = field(default_factory=time.monotonic)


def _runs_alone(task: Task, attempt: int) -> bool:
    """A death breaks the whole pool. A repeat gets its own process, so that only the guilty task fails again."""
    return task.lane == Lane.PRIVATE or attempt > 1


def _passing_failure(task: Task, what: str) -> Failure:
    # A click repeats an upload or an export, but nothing on the page asks for a plot again.
    # The remedy comes early, because a plot shows one line of this.
    remedy = "Try again" if task.lane == Lane.PRIVATE else "Reload the page to retry"
    return Failure(f"{what}. {remedy}. If memory is short, use a smaller problem.", passing=True)


class WorkQueue:
    def __init__(
        self, workers: int, *, disk: DiskCache | None = None, new_pool: Callable[..., Any] = process_pool
    ) -> None:
        self.workers, self._disk, self._new_pool = workers, disk, partial(new_pool, niceness=_NICENESS)
        self.cache = result_cache(CACHE_BYTES)
        self._lock = threading.RLock()
        self.guesser = Guesser(self._lock, self._new_pool, self._guessed)
        self._jobs: list[Job] = []
        self._running: dict[Task, _Running] = {}
        self._pool: Any = None
        self._clock = 0.0

    def submit(self, job: Job, tasks: Iterable[Task]) -> dict[Task, Any]:
        """Queue what is missing, and return what the cache already has."""
        with self._lock:
            wanted = list(dict.fromkeys(tasks))
            if len(wanted) > MOST_TASKS:
                raise ValueError(f"a job may have at most {MOST_TASKS} tasks")
            ready = {task: self.cache[task] for task in wanted if self._recall(task) or self._read(task)}
            job.waiting.extend(sorted((task for task in wanted if task not in ready), key=lambda task: task.lane))
            # Idle time earns no credit, or a newcomer would lock the others out.
            job.visitor.served = max(job.visitor.served, self._clock)
            self.guesser.saw(job.visitor)
            if job.waiting:
                self._jobs.append(job)
                self._dispatch()
            return ready

    def guess(self, visitor: Visitor, tasks: Iterable[Task]) -> None:
        """What the visitor may ask for next, the likeliest first. It replaces their earlier guesses."""
        with self._lock:
            self.guesser.offer(visitor, tasks)
            self._guess_if_idle()

    def cancel(self, job: Job) -> None:
        """Drop what has not started. A shared task that has started ends by itself and fills the cache."""
        with self._lock:
            job.waiting.clear()
            self._jobs = [other for other in self._jobs if other is not job]
            for task, running in list(self._running.items()):
                running.jobs = [other for other in running.jobs if other is not job]
                if task.lane == Lane.PRIVATE and not running.jobs:
                    running.pool.shutdown(wait=False, kill_workers=True)

    def make_way(self) -> None:
        """Someone waits for a redraw. If the workers fill every core, they pause for it."""
        if self._running and self.workers >= core_count():
            ask_workers_to_pause()

    def resume(self) -> None:
        """A visitor has become present."""
        with self._lock:
            self._dispatch()

    @property
    def load(self) -> int:
        """Tasks that are waiting or running."""
        with self._lock:
            return len(self._running) + sum(len(job.waiting) for job in self._jobs)

    def rest(self) -> None:
        """Let the workers go, if they have nothing to do."""
        with self._lock:
            self.guesser.rest()
            if self._pool is not None and not self.load:
                self._pool.shutdown(wait=False)
                self._pool = None

    def _recall(self, task: Task) -> bool:
        """Whether the cache has it. A guess moves there only now that it is asked for."""
        if task in self.guesser.results:
            self.cache[task] = self.guesser.results.pop(task)
        return task in self.cache

    def _read(self, task: Task) -> bool:
        if task.kept and self._disk and (result := self._disk.get(task)) is not None:
            self.cache[task] = result
        return task in self.cache

    def _guess_if_idle(self) -> None:
        if self.workers and not self._running:
            self.guesser.start_one(self.cache)

    def _guessed(self, task: Task) -> None:
        """A request never waits for a guess, but takes its result if that comes first."""
        if (running := self._running.get(task)) and self._recall(task):
            jobs, running.jobs = running.jobs, []
            for job in jobs:
                job.deliver(task, self.cache[task])
        self._dispatch()

    def _has_room(self, task: Task) -> bool:
        lanes = [other.lane for other in self._running]
        if task in self._running or self._recall(task):
            return True
        if task.lane == Lane.PRIVATE:
            return lanes.count(Lane.PRIVATE) < _PRIVATE_AT_ONCE
        if task.lane == Lane.LONG and lanes.count(Lane.LONG) >= max(self.workers - 1, 1):
            return False
        return len(lanes) - lanes.count(Lane.PRIVATE) < self.workers

    def _dispatch(self) -> None:
        while ready := [job for job in self._jobs if job.visitor.present() and self._has_room(job.waiting[0])]:
            # Everyone's first look comes before anyone's refinement.
            job = min(ready, key=lambda job: (job.waiting[0].lane > 0, job.visitor.served, job.waiting[0].lane))
            task = job.waiting.popleft()
            self._jobs.remove(job)
            if job.waiting:
                self._jobs.append(job)
            if task in self.cache:
                job.deliver(task, self.cache[task])
            elif task in self._running:
                self._running[task].jobs.append(job)
            else:
                self._start(task, [job])
        self._guess_if_idle()

    def _start(self, task: Task, jobs: list[Job], attempt: int = 1) -> None:
        keep_importable()
        alone, payer = _runs_alone(task, attempt), jobs[0].visitor
        for _ in range(2):
            try:
                if not alone and self._pool is None:
                    self._pool = self._new_pool(self.workers, idle_seconds=3600)
                pool = self._new_pool(1) if alone else self._pool
                future = pool.submit(task.function, *task.arguments)
            except BrokenExecutor:
                self._pool = None
                continue
            except (OSError, RuntimeError):
                break
            self._clock = max(
                self._clock,
                min([payer.served, *(other.visitor.served for other in self._jobs if other.visitor.present())]),
            )
            self._running[task] = _Running(pool, payer, jobs, attempt)
            future.add_done_callback(partial(self._finish, task))
            return
        for job in jobs:
            job.deliver(task, _passing_failure(task, "No worker could start"))

    def _finish(self, task: Task, future: Future[Any]) -> None:
        with self._lock:
            running = self._running.pop(task)
            running.payer.served += time.monotonic() - running.started
            result = self._result(task, future, wanted=bool(running.jobs))
            if _runs_alone(task, running.attempt):
                running.pool.shutdown(wait=False, kill_workers=True)
            if task.lane != Lane.PRIVATE and not isinstance(result, Failure):
                self.cache[task] = result
            lost = isinstance(result, Failure) and result.passing
            if lost and running.jobs and running.attempt < _ATTEMPTS:
                self._start(task, running.jobs, running.attempt + 1)
            else:
                for job in running.jobs:
                    job.deliver(task, result)
                    job.lost += lost
                    if lost and job.lost >= _MOST_LOST:
                        self._give_up(job, result)
            self._dispatch()
        if task.kept and self._disk and not isinstance(result, Failure):
            self._disk.put(task, result)

    def _give_up(self, job: Job, failure: Failure) -> None:
        self._jobs = [other for other in self._jobs if other is not job]
        while job.waiting:
            job.deliver(job.waiting.popleft(), failure)

    @staticmethod
    def _result(task: Task, future: Future[Any], wanted: bool) -> Any:
        try:
            return future.result()
        except (InputError, SolveError) as refusal:
            return Failure(str(refusal))
        except (BrokenExecutor, MemoryError):
            return _passing_failure(task, "Workers keep stopping")
        except Exception as failure:
            if wanted:
                log.exception("A task failed")
            return Failure(f"The computation failed ({type(failure).__name__}); the server's log has the details.")


@cache
def shared_queue() -> WorkQueue:
    return WorkQueue(min(max(core_count() - 1, 2), 4), disk=users_cache())


if hasattr(os, "register_at_fork"):
    # A fork copies the pool but not its threads, as when `panel serve --warm --num-procs 2` has run the app.
    os.register_at_fork(after_in_child=shared_queue.cache_clear)
