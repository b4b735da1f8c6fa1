"""The view as Python, and as one HTML file."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import panel as pn

from ..model.snippet import python_snippet, snippet_title
from ..tab.context import TabContext

if TYPE_CHECKING:
    from .view import ViewRecorder

# Between two frames of a saved view, the server answers everybody else.
_PAUSE_MILLISECONDS = 40
_SAVING = "Saving this view: "


class Sharing:
    def __init__(self, context: TabContext, current_page: Callable[[], Any]) -> None:
        self._context, self._current_page = context, current_page
        self._recorder: ViewRecorder | None = None
        self._name, self._tenths = "", -1
        context.actions |= {"python": self._python, "save-view": self._save_view}

    def _python(self, _: str) -> None:
        state = self._context.state
        self._context.browser.offer_copy(snippet_title(state), python_snippet(state))

    def _save_view(self, _: str) -> None:
        """A second click starts again, with the view as it then is."""
        from .view import ViewRecorder

        self._recorder = recorder = ViewRecorder(self._context, type(self._current_page()))
        self._name, self._tenths = f"qpoly-{self._context.state.page}.html", -1
        self._carry_on(recorder)

    def _carry_on(self, recorder: ViewRecorder) -> None:
        if (tenths := int(10 * recorder.progress)) > self._tenths:
            self._tenths = tenths
            self._say(f"{_SAVING}{10 * tenths} % of its frames are ready. You can go on working.")
        if (document := pn.state.curdoc) and document.session_context:
            document.add_timeout_callback(lambda: self.step(recorder), _PAUSE_MILLISECONDS)

    def step(self, recorder: ViewRecorder) -> None:
        if recorder is not self._recorder:
            return
        try:
            recorder.step()
            text = recorder.page() if recorder.is_done else ""
        except Exception:
            self._finish("This view could not be saved; the server's log has the details.")
            raise
        if text:
            self._finish()
            self._context.browser.download(self._name, text)
        else:
            self._carry_on(recorder)

    def _finish(self, *notices: str) -> None:
        from .view import JOB

        self._recorder = None
        self._context.jobs.drop(JOB)
        self._say(*notices)

    def _say(self, *notices: str) -> None:
        state = self._context.state
        state.notices = [*(notice for notice in state.notices if not notice.startswith(_SAVING)), *notices]
