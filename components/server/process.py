"""The tuning of a process that exists to serve the dashboard. Only `app.py` and `qpoly serve` ask for it."""

import ctypes
import gc
import logging
import sys
from functools import cache

from threadpoolctl import threadpool_limits
from tornado.websocket import WebSocketClosedError

from qpoly.studies.allocator import keep_pages

from ..jobs import tabs


def _is_a_fault(record: logging.LogRecord) -> bool:
    """Panel leaves the writes that a closing tab cuts short for asyncio to report."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def _hand_memory_back() -> None:
    gc.collect()
    # glibc keeps freed pages until it is asked.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


@cache
def tune_process() -> None:
    # A full collection walks every tab's models and stalls them all, so make it rare and skip the libraries.
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    # On matrices this small, BLAS's further threads only spin, on the cores that the workers need.
    threadpool_limits(1)
    keep_pages()
    tabs.AT_REST.append(_hand_memory_back)
    logging.getLogger("asyncio").addFilter(_is_a_fault)
