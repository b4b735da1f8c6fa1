"""Playing n as an animation, and a presenter's keys."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ..model.lessons import lessons
from ..model.links import spelled
from ..model.navigation import apply
from ..model.scales import SCALES
from ..tab.context import TabContext

_FRAME_MILLISECONDS = 700
_LAST_FRAME = 16


class Presenter:
    def __init__(self, context: TabContext, step: Callable[[int], None]) -> None:
        self._state = state = context.state
        self._timer: Any = None
        context.actions |= {
            "play": lambda _: self._toggle_play(),
            "step": lambda direction: step(-1 if direction == "-1" else 1),
            "nudge": lambda direction: self._nudge(-1 if direction == "-1" else 1),
            # Some clickers send left and right, so in a lesson these turn the page too.
            "arrow": lambda direction: context.actions["step" if state.page == "learn" else "nudge"](direction),
            "theme": lambda _: state.param.update(theme="light" if state.theme == "dark" else "dark"),
            "present": lambda _: state.param.update(present=not state.present),
            "controls": lambda _: state.param.update(hide=[] if state.hide else ["all"]),
        }

    def _nudge(self, direction: int) -> None:
        """Moves n, or a lesson's first control, to its next stop."""
        state, key, stops = self._state, "n", SCALES["n"].stops
        lesson = lessons().get(state.lesson) if state.page == "learn" else None
        if lesson and lesson.controls:
            key, stops = lesson.controls[0].key, lesson.controls[0].values
        value = getattr(state, key)
        if key in SCALES:
            ahead = [stop for stop in stops[::direction] if direction * (stop - value) > 0]
        else:
            ahead = list(stops[::direction][stops[::direction].index(value) + 1 :] if value in stops else stops)
        if ahead:
            apply(state, [(key, spelled(ahead[0]))])

    def _toggle_play(self) -> None:
        state = self._state
        state.param.update(playing=not state.playing, n=1 if not state.playing and state.n >= _LAST_FRAME else state.n)

    def _frame(self) -> None:
        if self._state.playing:
            self._state.n = self._state.n % _LAST_FRAME + 1

    def refresh(self) -> None:
        if self._state.playing and self._timer is None:
            self._timer = pn.state.add_periodic_callback(self._frame, _FRAME_MILLISECONDS)
        elif not self._state.playing and self._timer is not None:
            self._timer.stop()
            self._timer = None
