"""The view as Python, and as one HTML file."""

from collections.abc import Callable
from typing import Any

from ..model.assets import asset_text
from ..model.snippet import python_snippet
from ..model.state import PAGES
from ..model.words import caption
from ..plots.style import Look
from .visit import Visit


class Sharing:
    def __init__(self, visit: Visit, current_page: Callable[[], Any]) -> None:
        self._visit, self._current_page = visit, current_page
        visit.actions |= {"python": self._python, "save-view": self._save_view}

    def _python(self, _: str) -> None:
        self._visit.browser.offer_copy("This view in Python", python_snippet(self._visit.state))

    def _save_view(self, _: str) -> None:
        from ..plots.saving import html_page

        state, page = self._visit.state, self._current_page()
        pictures = [(figure.picture, figure.chart.frame, figure.chart.title) for figure in page.figures]
        heading = f"qpoly · {PAGES[state.page]}" + (f" · {caption(state.scene)}" if state.page != "paper" else "")
        text = html_page(pictures, heading, page.saved_html, asset_text("style.css"), Look(state.theme))
        self._visit.browser.download(f"qpoly-{state.page}.html", text)
