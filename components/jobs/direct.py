"""When a view is redrawn that belongs to no tab of a server, as in a notebook."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from .scheduler import RESULT_SECONDS, running_loop


class DirectScheduler:
    """A change is drawn at once.

    Results are drawn by the event loop that was running when the view was made, or else by the thread that brings them.
    """

    def __init__(self, on_change: Callable[[], None], on_results: Callable[[], None]) -> None:
        self._on_change, self._on_results = on_change, on_results
        self._loop, self._lock = running_loop(), threading.RLock()

    def changed(self, *_: Any) -> None:
        with self._lock:
            self._on_change()

    def results_arrived(self, *, at_once: bool = False) -> None:
        wait = 0 if at_once else RESULT_SECONDS
        if self._loop and self._loop.is_running():
            self._loop.call_soon_threadsafe(self._loop.call_later, wait, self._draw_results)
        else:
            # The caller holds the queue's lock, which a redraw on another thread may be waiting for.
            timer = threading.Timer(wait, self._draw_results)
            timer.daemon = True
            timer.start()

    def is_present(self) -> bool:
        return True

    def undisturbed(self) -> AbstractContextManager[Any]:
        return self._lock

    def _draw_results(self) -> None:
        with self._lock:
            self._on_results()
