"""One tab's dashboard: it wires the state, the queue, the browser and the pages together."""

import html as markup
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import jinja2
import panel as pn
from bokeh.models import CustomJS

from .jobs.desk import Desk
from .jobs.queue import shared_queue
from .model import links
from .model.assets import asset_text
from .model.navigation import apply, apply_query
from .model.state import PAGES, State
from .pages.explore import Explore
from .pages.learn import Learn
from .pages.page import Page
from .pages.paper import Paper
from .pages.problem import YourProblem
from .pages.tradeoffs import Tradeoffs
from .widgets import html
from .widgets.browser import Browser
from .widgets.layouts import Deck
from .widgets.presenter import Presenter
from .widgets.sharing import Sharing
from .widgets.sidebar import Sidebar
from .widgets.visit import Visit

_PAGES: dict[str, Callable[[Visit], Page]] = {
    "explore": Explore,
    "tradeoffs": Tradeoffs,
    "problem": YourProblem,
    "paper": Paper,
    "learn": Learn,
}
# Results that arrive in a rush are drawn together, at most this often.
_REDRAW_SECONDS = 0.12


@cache
def _template() -> jinja2.Template:
    return pn.io.resources.get_env().from_string(asset_text("page.html"))


class Dashboard:
    def __init__(self) -> None:
        pn.extension("mathjax", "filedropper")
        self._document = pn.state.curdoc
        self._refresh_is_due, self._last_redraw, self._was_connected = False, 0.0, False
        self.state = state = State()
        apply(state, ((key, values[-1].decode(errors="replace")) for key, values in pn.state.session_args.items()))

        desk = Desk(shared_queue(), lambda: self._soon(self._results_arrived), self._is_present)
        self.visit = visit = Visit(state, desk, Browser(self._message))
        self._sidebar, self._notices = Sidebar(visit), html.Html()
        self.pages: Deck[Page] = Deck(lambda name: _PAGES[name](visit))
        self._presenter = Presenter(visit, lambda direction: self.pages.current.step(direction))
        Sharing(visit, lambda: self.pages.current)
        visit.actions |= {"pin": self._toggle_pin, "dismiss": lambda _: state.param.update(notices=[])}
        self.refresh()
        state.param.watch(self._state_changed, [name for name in state.param if name != "name"])

    def servable(self) -> None:
        roots = {
            "sidebar": self._sidebar.layout,
            "main": self.pages.layout,
            "notices": self._notices,
            "browser": self.visit.browser,
        }
        template = pn.Template(_template(), items=roots)
        files = {
            name: asset_text(file)
            for name, file in (("style", "style.css"), ("script", "page.js"), ("logo", "logo.svg"))
        }
        for name, value in {**files, "pages": PAGES, "look": self.visit.browser.look}.items():
            template.add_variable(name, value)
        template.servable(title="qpoly")
        if self._document.session_context:
            self._document.js_on_event("connection_lost", CustomJS(code="window.qpoly.lost()"))
            self._document.on_session_destroyed(self._closed)

    def refresh(self) -> None:
        self._refresh_is_due = False
        state, browser = self.state, self.visit.browser
        self.pages.show(state.page)
        self._sidebar.refresh()
        self._presenter.refresh()
        notices = "".join(f"<p>{markup.escape(notice)}</p>" for notice in state.notices)
        self._notices.html = (
            notices and f'<div class="notices" role="alert"><div>{notices}</div>{html.button("OK", do="dismiss")}</div>'
        )
        look = {
            "theme": state.theme,
            "page": state.page,
            "present": int(state.present),
            "bare": int("all" in state.hide),
        }
        browser.param.update(query=links.query(state), look=look)

    def _soon(self, callback: Callable[[], None]) -> None:
        """The one call into the document that is safe from any thread."""
        if self._document is not None:
            self._document.add_next_tick_callback(callback)

    def _state_changed(self, *_: Any) -> None:
        # A burst of changes, as in a drag, is drawn once.
        if not self._refresh_is_due:
            self._refresh_is_due = True
            self._soon(self._redraw)

    def _redraw(self) -> None:
        with pn.io.hold(self._document):
            self.refresh()

    def _results_arrived(self) -> None:
        if (wait := self._last_redraw + _REDRAW_SECONDS - time.monotonic()) > 0.005:
            self._document.add_timeout_callback(lambda: self._results_arrived(), int(1000 * wait))
            return
        names = self.visit.desk.arrivals()
        with pn.io.hold(self._document):
            self.visit.finish_private_work()
            self.pages.current.take_in_results(names)
        self._last_redraw = time.monotonic()

    def _message(self, message: Any) -> None:
        """A click or key from page.js. It is checked like a link, and can only name a registered action."""
        if not isinstance(message, dict):
            return
        if isinstance(message.get("set"), str):
            apply_query(self.state, message["set"])
        name, _, argument = str(message.get("do", "")).partition(":")
        if action := self.visit.actions.get(name):
            action(argument)

    def _toggle_pin(self, _: str) -> None:
        self.state.pinned = None if self.state.pinned else self.state.scene

    def _is_present(self) -> bool:
        """False from the moment that the tab closes, which is well before its session is destroyed."""
        context = self._document and self._document.session_context
        connected = bool(context and context.session and context.session.connection_count)
        self._was_connected |= connected
        return connected or not self._was_connected

    def _closed(self, _: Any) -> None:
        self.visit.desk.close()
        self._document = None
