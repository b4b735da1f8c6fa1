"""One tab's dashboard: it wires the state, the queue, the browser and the pages together."""

from contextlib import nullcontext
from functools import cache, partial
from importlib import import_module
from typing import Any

import jinja2
import panel as pn
from bokeh.document import Document
from bokeh.models import CustomJS

from .charts.errors import ErrorsChart
from .course.presenter import Presenter
from .jobs import tabs
from .jobs.neighbours import Lookahead
from .jobs.queue import WorkQueue, shared_queue
from .jobs.scheduler import RedrawScheduler
from .jobs.tab_jobs import TabJobs
from .markup import html
from .markup.terms import glossary_html
from .model.assets import asset_text, style_sheet
from .model.navigation import apply
from .model.state import EXPLORE_PLOTS, PAGES, State
from .model.words import caption
from .pages.page import Page, page_class
from .site.sharing import Sharing
from .tab.browser import Browser
from .tab.context import TabContext
from .tab.history import History
from .widgets import typed
from .widgets.layouts import ViewSwitcher
from .widgets.sidebar import Sidebar

_WITH_GLOSSARY = "{% extends shell %}{% block contents %}{{ super() }}{{ glossary }}{% endblock %}"


@cache
def _template() -> jinja2.Template:
    environment = pn.io.resources.get_env()
    parts = {"shell": environment.from_string(asset_text("page.html")), "glossary": glossary_html()}
    return environment.from_string(_WITH_GLOSSARY, parts)


class _Template(pn.Template):
    def __repr__(self) -> str:
        # Panel asks for it with each root, and would describe every part of the page.
        return "qpoly"


def warm_up(*, start_workers: bool = True) -> None:
    """Set the workers going on the opening view's curves, and import all that would stall a first visit to a page."""
    # Panel and HoloViews import more as they first render each kind of part.
    Dashboard(None if start_workers else WorkQueue(0)).pages.layout.get_root(Document())
    for name in PAGES:
        page_class(name)
    for library in ("scipy.interpolate", "scipy.ndimage", "contourpy"):
        import_module(library)


class Dashboard:
    def __init__(self, queue: WorkQueue | None = None) -> None:
        self.state = state = State()
        apply(state, ((key, values[-1].decode(errors="replace")) for key, values in pn.state.session_args.items()))

        queue = queue or shared_queue()
        scheduler = RedrawScheduler(self.refresh, self.take_in_results, lambda: jobs.close(), self._lead, queue=queue)
        hurry = partial(scheduler.results_arrived, at_once=True)
        jobs: TabJobs = TabJobs(queue, scheduler.results_arrived, scheduler.is_present, hurry)
        self._lookahead = Lookahead(jobs) if scheduler.is_live else None
        self.context = context = TabContext(state, jobs, Browser(self._message))
        self._sidebar, self._notices = Sidebar(context), html.Html()
        self.pages: ViewSwitcher[Page] = ViewSwitcher(lambda name: page_class(name)(context))
        self._presenter = Presenter(context, lambda direction: self.pages.current.step(direction))
        Sharing(context, lambda: self.pages.current)
        context.actions["type"] = lambda argument: typed.enter(state, argument)
        self._history, self._changed = History(state), scheduler.changed
        if tabs.is_rush() and state.page == "explore" and not state.present:
            # A plot takes a fifth of a second to build, and everyone's first should come before anyone's second.
            context.held_back = set(later := EXPLORE_PLOTS[1:])
            scheduler.chores = [partial(self._build_plot, name) for name in later]
        self.refresh()
        state.param.watch(scheduler.changed, [name for name in state.param if name != "name"])

    def template(self) -> Any:
        # Panel would write a signature for each of its classes, for every tab.
        with pn.config.set(apply_signatures=False):
            pn.extension("mathjax", "filedropper")
        roots = {
            "sidebar": self._sidebar.layout,
            "main": self.pages.layout,
            "notices": self._notices,
            "browser": self.context.browser,
        }
        template = _Template(_template(), items=roots)
        script = "".join(asset_text(name) for name in ("plots.js", "parts.js", "page.js", "layout.js", "lesson.js"))
        files = {"style": style_sheet(), "script": script, "logo": asset_text("logo.svg")}
        for name, value in {**files, "pages": PAGES, "look": self.context.browser.look}.items():
            template.add_variable(name, value)
        return template

    def servable(self) -> None:
        document = pn.state.curdoc
        if document and document.session_context:
            # Panel says where its style sheets are only when it writes the page, and otherwise names a CDN. It writes
            # none for a session that a socket opens: after a slow load, or in another process under --num-procs.
            document.template_variables["dist_url"] = pn.io.resources.LOCAL_DIST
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
        self._notices.html = html.notices(state.notices)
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

    def _build_plot(self, name: str) -> None:
        self.context.held_back.discard(name)
        self.pages.current.take_in_results({name})

    def take_in_results(self) -> None:
        names = self.context.jobs.arrivals()
        self.context.finish_private_work()
        self.pages.current.take_in_results(names)

    def _message(self, message: Any) -> None:
        self.context.receive(message)
        back, ticket = (message.get("back"), message.get("ticket")) if isinstance(message, dict) else (None, None)
        if isinstance(back, str) and isinstance(ticket, int):
            self._history.return_to(back, ticket)
            self._changed()
