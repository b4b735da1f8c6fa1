"""Back and Forward: which changes of the state make a new entry in the browser's history, and the way back to one."""

from typing import Any

import param

from ..model import links
from ..model.examples import NO_EXAMPLE
from ..model.navigation import apply
from ..model.state import State

# Where the visitor is. Any other single key is a setting, which only updates the current entry.
_PLACES = ("page", "lesson", "study", "section", "stage", "focus", "example")
# These belong to the screen and not to an entry.
_LOOK = ("theme", "present", "hide")


class History:
    def __init__(self, state: State) -> None:
        self._state, self._entry, self._ticket, self._returning = state, 0, 0, False
        self._own_upload: Any = None
        state.param.watch(self._set, [*links.KEYS, "upload"], onlychanged=False)

    @property
    def address(self) -> dict[str, Any]:
        """For page.js. `ticket` is that of the last return, by which it knows an address that is out of date."""
        return {"query": links.query(self._state), "entry": self._entry, "ticket": self._ticket}

    def _set(self, *events: Any) -> None:
        """Several keys at once are a jump, such as a preset, even if few of them change."""
        self._remember_upload()
        has_moved = any(event.name in _PLACES and event.old != event.new for event in events)
        if not self._returning and (has_moved or len(events) > 1):
            self._entry += 1

    def _remember_upload(self) -> None:
        if self._state.upload and self._state.example == NO_EXAMPLE:
            self._own_upload = self._state.upload

    def return_to(self, query: str, ticket: int) -> None:
        """A key that the query leaves out had its default."""
        state, self._ticket, self._returning = self._state, ticket, True
        given = {key: links.spelled(value) for key, value in links.defaults(links.KEYS).items()}
        given = {key: text for key, text in (given | dict(links.pairs(query))).items() if key not in _LOOK}
        try:
            with param.parameterized.batch_call_watchers(state):
                # Leaving Learn gives back what a lesson had set aside.
                apply(state, [("page", "explore")])
                self._remember_upload()
                if given["example"] == NO_EXAMPLE:
                    self._bring_back_upload(given)
                state.playing = False
                apply(state, given.items())
        finally:
            self._returning = False

    def _bring_back_upload(self, given: dict[str, str]) -> None:
        """An example may have taken its place. It stays as it was read, so that nothing is read again."""
        state, own = self._state, self._own_upload
        if own is None and state.spectrum == "problem":
            state.spectrum = State.param.spectrum.default
        state.param.update(upload=own, example=NO_EXAMPLE)
        if own and own.request:
            state.param.update(jacobi=own.request.jacobi, scale=own.request.scale or 0)
            del given["jacobi"], given["scale"]
