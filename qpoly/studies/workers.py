"""Run tasks on this process, on this machine's cores or on a Dask cluster, with the same results."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from .. import limits
from ..errors import InputError, SolveError
from .allocator import KEEP_PAGES
from .cluster import run_on_cluster
from .lifetime import start_worker

Task = TypeVar("Task")
Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def keep_importable() -> None:
    """A new worker inherits sys.path, from which `panel serve` removes the checkout once the app has run."""
    package = Path(__file__).parents[1]
    if str(package.parent) in sys.path:
        return
    specs = (finder.find_spec("qpoly", None) for finder in sys.meta_path)
    if (found := next(filter(None, specs), None)) is None or Path(found.origin or "").parent != package:
        sys.path.append(str(package.parent))


def process_pool(workers: int, *, idle_seconds: float = 10, niceness: int = 0, only_when_idle: bool = False) -> Any:
    """Workers that do not import the caller's main module, and that exit by themselves if it is killed."""
    import loky

    keep_importable()
    arguments = os.getpid(), niceness, only_when_idle
    return loky.ProcessPoolExecutor(
        workers, timeout=idle_seconds, env=_ONE_THREAD | KEEP_PAGES, initializer=start_worker, initargs=arguments
    )


@cache
def _pin_blas() -> None:
    # Summation order follows the thread count, and results must not.
    threadpool_limits(1)


def _pinned(function: Callable[[Task], Result], task: Task) -> Result:
    _pin_blas()
    return function(task)


def check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("workers and scheduler exclude each other; give one.")
    if workers is not None:
        limits.whole_number("workers", workers, 1, 512)


@contextmanager
def _executor(workers: int) -> Iterator[Executor]:
    pool = process_pool(workers)
    try:
        yield pool
    except BrokenExecutor:
        raise SolveError("a worker process was killed, perhaps for lack of memory; try fewer workers.") from None
    finally:
        pool.shutdown(wait=True, kill_workers=True)


def run_tasks(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: int = 1, scheduler: str | None = None
) -> Generator[Result, None, None]:
    """The results in the order of the tasks. Only a few tasks are in flight, so memory stays level."""
    if scheduler is not None:
        yield from run_on_cluster(partial(_pinned, function), tasks, scheduler)
        return
    if workers <= 1:
        with threadpool_limits(1):
            yield from map(function, tasks)
        return
    with _executor(workers) as executor:
        pending: deque[Future[Result]] = deque()
        for task in tasks:
            pending.append(executor.submit(_pinned, function, task))
            while pending and (len(pending) >= 16 * workers or pending[0].done()):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
