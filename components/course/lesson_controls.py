"""A lesson's own controls, at its figure."""

from html import escape
from typing import Any

from param.parameterized import batch_call_watchers

from ..markup import html
from ..model.lesson_controls import LessonControl
from ..model.navigation import apply
from ..model.state import State
from ..widgets import typed
from ..widgets.inputs import Slider
from ..widgets.layouts import card, stack

# Sets a value typed at the figure apart from one typed in the sidebar, which has the whole range.
TYPED_HERE = "lesson-"
_SIDE_BY_SIDE = """
    :host { flex-direction: row !important; gap: 0.8em !important; }
    :host > * { flex: var(--share, 20) 1 0 !important; width: auto !important; align-self: end !important; }"""


class _Slider(Slider):
    """It stops only at the lesson's values."""

    def __init__(self, state: State, control: LessonControl) -> None:
        super().__init__(state, control.key, at_figure=True)
        self.scale = self.scale._replace(stops=control.values)
        self.widget.css_classes = [f"control-lesson-{control.key}"]
        self.refresh(end=len(control.values))
        # Its width follows its longest label, so that it holds still under a finger.
        letters = len(control.label) + max(len(control.reading(value)) for value in control.values)
        self.layout = stack(*self.parts, grow=False, gap=4, styles={"--share": str(letters + 8)})

    def refresh(self, **params: Any) -> None:
        assert self.heading is not None
        with batch_call_watchers(self.heading):
            super().refresh(**params)
            self.heading.html = self.heading.html.replace('data-type="', f'data-type="{TYPED_HERE}')

    def extra(self) -> str:
        """Play would run past the lesson's values."""
        return ""


class _Buttons:
    def __init__(self, state: State, control: LessonControl) -> None:
        self._state, self._control, self.key, self.layout = state, control, control.key, html.Html()

    def refresh(self) -> None:
        control = self._control
        options = {value: control.reading(value) for value in control.values}
        buttons = html.choices(self.key, options, getattr(self._state, self.key), "tabs")
        self.layout.html = f'<div class="bar-row lesson-choice"><span>{escape(control.label)}</span>{buttons}</div>'


class LessonControls:
    def __init__(self, state: State) -> None:
        self._state = state
        self._controls: tuple[LessonControl, ...] = ()
        self._views: list[_Slider | _Buttons] = []
        self._row = stack(grow=False, stylesheets=[_SIDE_BY_SIDE])
        self.layout = card(self._row, grow=False, padding="2px 8px 8px")

    def enter(self, argument: str) -> None:
        """A typed `key:text`, kept within the ends of its slider."""
        state, (key, _, text) = self._state, argument.partition(":")
        values = next((control.values for control in self._controls if control.key == key and control.is_slider), ())
        if not values:
            return
        with batch_call_watchers(state):
            typed.enter(state, argument)
            value = getattr(state, key)
            if (inside := min(max(value, values[0]), values[-1])) != value and "ignored" not in "".join(state.notices):
                apply(state, [(key, str(inside))])
                state.notices = [f"{key} = {text.strip()} is out of range and was set to {inside:g}."]

    def show(self, controls: tuple[LessonControl, ...]) -> None:
        if controls != self._controls:
            self._controls = controls
            self._views = [(_Slider if control.is_slider else _Buttons)(self._state, control) for control in controls]
            self._row.objects = [view.layout for view in self._views]
        for view in self._views:
            view.refresh()
            view.layout.visible = view.key not in self._state.hide
        self.layout.visible = any(view.layout.visible for view in self._views)
