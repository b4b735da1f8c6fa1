"""A redraw leaves the server at once, and a tab that closes in the middle of one is no fault."""

import logging
from functools import cache
from typing import Any

from bokeh.server.views.ws import WSHandler
from tornado.websocket import WebSocketClosedError

_plain_open = WSHandler.open


def _open(handler: Any, *arguments: Any, **keywords: Any) -> Any:
    # A message of Bokeh's is several small frames. TCP would hold all but the first until the browser confirms it.
    handler.set_nodelay(True)
    return _plain_open(handler, *arguments, **keywords)


def _is_a_fault(record: logging.LogRecord) -> bool:
    """Panel leaves the writes that a closing tab cuts short for asyncio to report."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


@cache
def prepare_sockets() -> None:
    WSHandler.open = _open
    logging.getLogger("asyncio").addFilter(_is_a_fault)
