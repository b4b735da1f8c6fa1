"""Workers that make way for a moment. A low priority would do that too, but any busy program could then starve them."""

import math
import multiprocessing
import os
import signal
import time
from contextlib import suppress

# A process that does not expect this signal ignores it. Windows has none.
_SIGNAL = getattr(signal, "SIGURG", None)
# About as long as a slider's step takes to be drawn and painted.
PAUSE_SECONDS = 0.12
# However often it is asked, a worker pauses for at most this share of the time, and saves up at most so many seconds.
MOST_SHARE, MOST_SAVED = 0.5, 0.6


class Pauses:
    def __init__(self) -> None:
        self._saved, self._since = MOST_SAVED, time.monotonic()

    def take(self, *_: object) -> None:
        now = time.monotonic()
        # A signal can interrupt a pause.
        if now < self._since:
            return
        saved = min(self._saved + (now - self._since) * MOST_SHARE / (1 - MOST_SHARE), MOST_SAVED)
        seconds = min(saved, PAUSE_SECONDS)
        self._saved, self._since = saved - seconds, math.inf
        time.sleep(seconds)
        self._since = time.monotonic()


def pause_when_asked() -> None:
    if _SIGNAL:
        signal.signal(_SIGNAL, Pauses().take)


def ask_workers_to_pause() -> None:
    for worker in multiprocessing.active_children():
        if _SIGNAL and worker.pid and type(worker).__module__.startswith("loky."):
            with suppress(OSError):
                os.kill(worker.pid, _SIGNAL)
