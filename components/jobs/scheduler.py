"""When a tab is redrawn: once for a burst of changes, and never before it can receive the result."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import panel as pn
from bokeh.events import DocumentReady
from panel.io.state import set_curdoc

from . import tabs
from .queue import WorkQueue, shared_queue
from .turns import Turns

# Results that arrive in a rush are drawn together, at most this often.
RESULT_SECONDS = 0.1
# A slow figure is drawn less often, so that it leaves the server to the others.
_PAUSE_PER_SECOND_DRAWN, _LONGEST_PAUSE = 5, 1.0

_turns = Turns()


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


def sockets_of(document: Any) -> list[Any] | None:
    """A tab's open WebSockets. None if Bokeh keeps them elsewhere than it does today."""
    session = document and document.session_context and document.session_context.session
    try:
        handlers = [connection._socket for connection in (list(session._subscribed_connections) if session else [])]
        return [handler for handler in handlers if handler.ws_connection]
    except AttributeError:
        return None


class RedrawScheduler:
    """Outside a server it never ticks, and the caller redraws by hand.

    In a class, `lead` draws the most wanted part of a change, if there is one, and the rest waits for its turn.
    """

    def __init__(
        self,
        on_change: Callable[[], None],
        on_results: Callable[[], None],
        on_close: Callable[[], None],
        lead: Callable[[], bool] = lambda: False,
        *,
        queue: WorkQueue | None = None,
        owns_page: bool = True,
    ) -> None:
        self._queue, self._lead, self._owns_page = queue or shared_queue(), lead, owns_page
        self._on_change, self._on_results, self._on_close = on_change, on_results, on_close
        self._document: Any = pn.state.curdoc if is_served() else None
        self._loop, self._is_served = running_loop(), self._document is not None
        self._change_is_due = self._listening = False
        self._next_results = 0.0
        # What can wait until the browser has drawn the page. Each takes its turn with those of other tabs.
        self.chores: list[Callable[[], None]] = []
        if self._document:
            self._document.on_event("document_ready", self._start)
            self._document.on_session_destroyed(self._closed)
            tabs.opened(id(self))
            if pn.state.loaded:
                self._start()

    def changed(self, *_: Any) -> None:
        if self._document and not self._change_is_due:
            self._change_is_due = True
            self._queue.make_way()
            self._document.add_next_tick_callback(self._draw_change)

    @property
    def is_live(self) -> bool:
        return self._document is not None

    def results_arrived(self, *, at_once: bool = False) -> None:
        """Safe from any thread. The document itself is not, because it may still be being set up."""
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._plan_results, at_once)

    def is_present(self) -> bool:
        """A tab's work waits until its browser has drawn it, and stops the moment that it closes."""
        return not self._is_served or (self._listening and sockets_of(self._document) != [])

    def undisturbed(self) -> AbstractContextManager[Any]:
        return nullcontext()

    @contextmanager
    def _drawing(self) -> Iterator[None]:
        # A callback inherits Panel's current document from whoever planned it, which may be another tab.
        with set_curdoc(self._document), pn.io.hold(self._document):
            yield

    def _start(self, *_: Any) -> None:
        self._listening = True
        for socket in sockets_of(self._document) or []:
            # A message of Bokeh's is several small frames. TCP would hold all but the first until that is confirmed.
            socket.set_nodelay(True)
        tabs.drawn(id(self))
        self._queue.resume()
        if self.chores:
            _turns.take(self._plan_chore)
        self._plan_results()
        if self._change_is_due and self._document:
            self._document.add_next_tick_callback(lambda: self._draw_change())

    def _draw_change(self) -> None:
        if not self._listening:
            # Panel drops changes to a document until the browser reports that it is ready. A client that has sent a
            # change to qpoly's own page is ready, whether it has said so or not.
            if self._owns_page:
                self._document.callbacks.trigger_event(DocumentReady())
            return
        self._change_is_due = False
        _turns.note_change(id(self))
        with self._drawing():
            if _turns.is_busy(id(self)) and self._lead():
                _turns.take(self._plan_rest)
            else:
                self._on_change()

    def _plan_chore(self) -> None:
        if self._document:
            self._document.add_next_tick_callback(lambda: self._do_chore())

    def _do_chore(self) -> None:
        if self.chores:
            with self._drawing(), self._document.models.freeze():
                self.chores.pop(0)()
            _turns.take(self._plan_chore)

    def _plan_rest(self) -> None:
        if self._document:
            self._document.add_next_tick_callback(lambda: self._draw_rest())

    def _draw_rest(self) -> None:
        with self._drawing():
            self._on_change()

    def _plan_results(self, at_once: bool = False) -> None:
        if self._document and self._listening:
            wait = 0 if at_once else max(self._next_results - time.monotonic(), 0)
            self._document.add_timeout_callback(lambda: self._results_due(), int(1000 * wait))

    def _results_due(self) -> None:
        if _turns.is_busy(id(self)):
            _turns.take(self._plan_turn)
        else:
            self._draw_results()

    def _plan_turn(self) -> None:
        if self._document:
            self._document.add_next_tick_callback(lambda: self._draw_results())

    def _draw_results(self) -> None:
        start = time.thread_time()
        with self._drawing():
            self._on_results()
        pause = max(RESULT_SECONDS, _PAUSE_PER_SECOND_DRAWN * (time.thread_time() - start))
        self._next_results = max(self._next_results, time.monotonic() + min(pause, _LONGEST_PAUSE))

    def _closed(self, _: Any) -> None:
        self._document = None
        self._on_close()
        tabs.closed(id(self))
        if self._loop:
            # By then Bokeh has let go of the document too.
            self._loop.call_later(2, tabs.rest_if_alone)


def is_served() -> bool:
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)
