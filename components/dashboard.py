"""One tab's dashboard: it wires the state, the queue, the browser and the pages together."""

import html as markup
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache, partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any

import jinja2
import panel as pn
from bokeh.models import CustomJS

from .charts.errors import ErrorsChart
from .course.presenter import Presenter
from .jobs.neighbours import Lookahead
from .jobs.queue import WorkQueue, shared_queue
from .jobs.scheduler import RedrawScheduler
from .jobs.tab_jobs import TabJobs
from .markup import html
from .markup.terms import glossary_html
from .model.assets import asset_text, style_sheet
from .model.navigation import apply, apply_query
from .model.state import PAGES, State
from .model.words import caption
from .pages.page import Page
from .plots.picture import Area, Dots, Frame, Line, Picture
from .plots.style import Look
from .server.resources import serve_locally
from .server.sockets import prepare_sockets
from .site.sharing import Sharing
from .tab.browser import Browser
from .tab.context import TabContext
from .tab.history import History
from .widgets import typed
from .widgets.layouts import ViewSwitcher
from .widgets.locking import lock_deferred_events
from .widgets.shortcuts import take_shortcuts
from .widgets.sidebar import Sidebar
from .widgets.study_pane import StudyPane

# Each page's class, in the module of the page's name. A visit imports only the pages that it opens.
_PAGES = {
    "explore": "Explore",
    "learn": "Learn",
    "circuit": "Circuit",
    "tradeoffs": "Tradeoffs",
    "problem": "YourProblem",
    "paper": "Paper",
}
_WITH_GLOSSARY = "{% extends shell %}{% block contents %}{{ super() }}{{ glossary }}{% endblock %}"


@cache
def _template() -> jinja2.Template:
    environment = pn.io.resources.get_env()
    parts = {"shell": environment.from_string(asset_text("page.html")), "glossary": glossary_html()}
    return environment.from_string(_WITH_GLOSSARY, parts)


def _page_class(name: str) -> Callable[[TabContext], Page]:
    return getattr(import_module(f".pages.{name}", __package__), _PAGES[name])


class _Template(pn.Template):
    """Without what Panel prepares for a notebook: a launch button, and a description of every part."""

    def _build_layout(self) -> Any:
        return [SimpleNamespace()]

    def __repr__(self) -> str:
        return "qpoly"


def warm_up(*, start_workers: bool = True) -> None:
    """Set the workers going on the opening view's curves, and import all that would stall a first visit to a page."""
    Dashboard(None if start_workers else WorkQueue(0))
    for name in _PAGES:
        _page_class(name)
    # HoloViews imports more as it meets each kind of mark, and so does the map.
    x, y = [1, 2, 2], [1, 1, 2]
    marks = Picture(lines=[Line(x, y, "ink")], dots=[Dots(x, y, "ink")], areas=[Area(x, y, "ink")])
    StudyPane("unseen", Frame(), lambda _: None).show(marks, Look(), "", is_stale=False)
    for library in ("scipy.interpolate", "scipy.ndimage", "contourpy"):
        import_module(library)


class Dashboard:
    def __init__(self, queue: WorkQueue | None = None) -> None:
        if pn.state.curdoc and pn.state.curdoc.session_context:
            serve_locally(pn.state.curdoc)
            take_shortcuts()
            prepare_sockets()
            lock_deferred_events()
        pn.extension("mathjax", "filedropper", apply_signatures=False)
        self.state = state = State()
        apply(state, ((key, values[-1].decode(errors="replace")) for key, values in pn.state.session_args.items()))

        scheduler = RedrawScheduler(self.refresh, self.take_in_results, lambda: jobs.close(), self._lead)
        hurry = partial(scheduler.results_arrived, at_once=True)
        jobs: TabJobs = TabJobs(queue or shared_queue(), scheduler.results_arrived, scheduler.is_present, hurry)
        self._lookahead = Lookahead(jobs) if scheduler.is_live else None
        self.context = context = TabContext(state, jobs, Browser(self._message))
        self._sidebar, self._notices = Sidebar(context), html.Html()
        self.pages: ViewSwitcher[Page] = ViewSwitcher(lambda name: _page_class(name)(context))
        self._presenter = Presenter(context, lambda direction: self.pages.current.step(direction))
        Sharing(context, lambda: self.pages.current)
        context.actions |= {"pin": self._toggle_pin, "dismiss": lambda _: state.param.update(notices=[])}
        context.actions["type"] = lambda argument: typed.enter(state, argument)
        self._history, self._changed = History(state), scheduler.changed
        self.refresh()
        state.param.watch(scheduler.changed, [name for name in state.param if name != "name"])

    def template(self) -> Any:
        roots = {
            "sidebar": self._sidebar.layout,
            "main": self.pages.layout,
            "notices": self._notices,
            "browser": self.context.browser,
        }
        template = _Template(_template(), items=roots)
        script = "".join(asset_text(name) for name in ("page.js", "layout.js", "lesson.js"))
        files = {"style": style_sheet(), "script": script, "logo": asset_text("logo.svg")}
        for name, value in {**files, "pages": PAGES, "look": self.context.browser.look}.items():
            template.add_variable(name, value)
        return template

    def servable(self) -> None:
        document = pn.state.curdoc
        # Bokeh otherwise collects the document's models anew for each root.
        with document.models.freeze() if document else nullcontext():
            self.template().servable(title="qpoly")
        if document:
            document.js_on_event("connection_lost", CustomJS(code="window.qpoly.lost()"))

    def refresh(self) -> None:
        state, browser = self.state, self.context.browser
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
        # The paper's figures do not follow the controls.
        values = caption(state.scene) if state.hide and state.page != "paper" else ""
        browser.param.update(address=self._history.address, look=look, values=values)
        if self._lookahead:
            has_curves = any(isinstance(figure.chart, ErrorsChart) for figure in self.pages.current.figures)
            self._lookahead.follow(state.scene if has_curves else None)

    def _lead(self) -> bool:
        """Explore's first plot, if that page is on show and stays."""
        if is_exploring := self.state.page == self.context.browser.look["page"] == "explore":
            self.pages.current.figures[0].refresh()
        return is_exploring

    def take_in_results(self) -> None:
        names = self.context.jobs.arrivals()
        self.context.finish_private_work()
        self.pages.current.take_in_results(names)

    def _message(self, message: Any) -> None:
        """A click or key from page.js. It is checked like a link, and can only name a registered action."""
        if not isinstance(message, dict):
            return
        if isinstance(message.get("set"), str):
            apply_query(self.state, message["set"])
        if isinstance(message.get("back"), str) and isinstance(message.get("ticket"), int):
            self._history.return_to(message["back"], message["ticket"])
            self._changed()
        name, _, argument = str(message.get("do", "")).partition(":")
        if action := self.context.actions.get(name):
            action(argument)

    def _toggle_pin(self, _: str) -> None:
        self.state.pinned = None if self.state.pinned else self.state.scene
