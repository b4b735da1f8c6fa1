"""Workers that make way for a moment. A low priority would do that too, but any busy program could then starve them."""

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
MOST_SHARE, MOST_SAVED = 0.8, 1.0


class Pauses:
    def __init__(self) -> None:
        self._saved, self._since = MOST_SAVED, time.monotonic()
        self._wanted_until, self._is_pausing = 0.0, False

    def take(self, *_: object) -> None:
        """A call that interrupts a pause makes it longer."""
        start = time.monotonic()
        self._wanted_until = start + PAUSE_SECONDS
        if self._is_pausing:
            return
        self._is_pausing = True
        saved = min(self._saved + (start - self._since) * MOST_SHARE / (1 - MOST_SHARE), MOST_SAVED)
        while (seconds := min(self._wanted_until, start + saved) - time.monotonic()) > 1e-6:
            time.sleep(seconds)
        self._since = time.monotonic()
        self._saved, self._is_pausing = max(saved - (self._since - start), 0), False


def pause_when_asked() -> None:
    if _SIGNAL:
        signal.signal(_SIGNAL, Pauses().take)


def ask_workers_to_pause() -> None:
    for worker in multiprocessing.active_children():
        if _SIGNAL and worker.pid and type(worker).__module__.startswith("loky."):
            with suppress(OSError):
                os.kill(worker.pid, _SIGNAL)
