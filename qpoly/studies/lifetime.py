"""A worker's start, and its end when the process that started it has gone, however that one died."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from .pausing import pause_when_asked

_PR_SET_PDEATHSIG = 1


def start_worker(parent: int, niceness: int, only_when_idle: bool) -> None:
    """This module imports little, so that the priority is low before the slow imports begin."""
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    if only_when_idle and sys.platform == "linux":
        _start_a_session(niceness)
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    exit_with(parent)
    pause_when_asked()
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _start_a_session(niceness: int) -> None:
    """Linux may share the cores evenly among sessions first. Then `nice` counts only in a session of one's own."""
    with suppress(OSError):
        if Path("/proc/sys/kernel/sched_autogroup_enabled").read_text().strip() != "1":
            return
        with open("/proc/self/autogroup", "wb", buffering=0) as group:
            os.setsid()
            # The kernel takes ten such changes a second.
            for _ in range(50):
                with suppress(BlockingIOError):
                    os.write(group.fileno(), b"%d" % niceness)
                    return
                time.sleep(0.05)


def exit_with(parent: int) -> None:
    """`parent` comes from the parent itself, which may already be dead by now."""
    if sys.platform == "linux":
        # The kernel also ends compiled code that holds the GIL. But it acts when the *thread* that started this
        # process ends, so only a child of the main thread may ask it.
        with suppress(OSError):
            if str(os.getpid()) in Path(f"/proc/{parent}/task/{parent}/children").read_text().split():
                ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_watch, args=(parent,), name="exit with the parent", daemon=True).start()


def _watch(parent: int) -> None:
    if sys.platform == "win32":
        # Windows keeps reporting a dead parent's id.
        if (process := multiprocessing.parent_process()) is None:
            return
        process.join()
    else:
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
