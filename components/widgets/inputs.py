"""Panel widgets tied to one key of the state."""

from html import escape
from typing import Any, ClassVar

import panel as pn

from ..markup.html import Html
from ..markup.terms import linked
from ..model import links
from ..model.assets import asset_text
from ..model.navigation import apply
from ..model.scales import SCALES
from ..model.state import State
from ..model.words import number
from . import typed


def styled() -> dict[str, Any]:
    return {"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [asset_text("inputs.css")]}


class _ImmediateSlider(pn.widgets.IntSlider):
    # Panel otherwise waits 50 ms before it passes a change on.
    _priority_changes: ClassVar[list[str]] = ["value"]


def no_effect(reason: str) -> str:
    return f"No effect here. {reason}"


def label(text: str, tooltip: str, value: str = "", extra: str = "", kind: str = "", idle: str = "") -> str:
    """`idle` is the reason why the control has no effect on what is in view, if it has none."""
    marks = f'class="label {kind}"'
    if idle:
        marks, tooltip = f'class="label {kind} idle" title="{escape(no_effect(idle))}"', f"{no_effect(idle)} {tooltip}"
    hint = f'<span class="hint" tabindex="0" role="note" aria-label="{escape(tooltip)}">?</span>'
    return (
        f'<div {marks} data-label="{escape(text)}"><span>{escape(text)}</span>'
        f'<span class="help">{hint}<span class="tooltip">{linked(tooltip)}</span></span>'
        f"{extra}<output>{value}</output></div>"
    )


class Control:
    """A labelled widget. What it sends is checked like a link, because a synced widget accepts anything."""

    def __init__(self, state: State, key: str, widget: Any, text: str = "", tooltip: str = "") -> None:
        self.state, self.key, self.widget = state, key, widget
        self.heading = Html(label(text, tooltip)) if text else None
        self.parts = [part for part in (self.heading, widget) if part is not None]
        self._writing, self._words, self._idle = False, (text, tooltip), ""
        widget.css_classes = [f"control-{key}"]
        self.refresh()
        widget.param.watch(self._changed, "value")

    def _changed(self, event: Any) -> None:
        if not self._writing:
            self.submit(event.new)
            if self.widget.value != self.wanted():
                self.refresh()  # the entry was refused or clamped

    def dim(self, reason: str) -> None:
        """With a reason it looks idle and says why, but still works."""
        if reason != self._idle:
            self._idle = reason
            self.widget.css_classes = [f"control-{self.key}", *["idle"] * bool(reason)]
            if self.heading:
                self.heading.html = self.heading_html()

    def heading_html(self) -> str:
        return label(*self._words, idle=self._idle)

    def submit(self, value: Any) -> None:
        apply(self.state, [(self.key, self.spell(value))])

    def spell(self, value: Any) -> str:
        return links.spelled(value)

    def wanted(self) -> Any:
        return getattr(self.state, self.key)

    def refresh(self, **params: Any) -> None:
        self._writing = True
        try:
            self.widget.param.update(**params, value=self.wanted())
        finally:
            self._writing = False


class Slider(Control):
    """The widget holds the number of a stop, from 1. A link or a typed number may set a value between two stops."""

    def __init__(self, state: State, key: str, *, at_figure: bool = False) -> None:
        self.scale, self._kind = SCALES[key], "at-figure" * at_figure
        widget = _ImmediateSlider(
            start=1, end=len(self.scale.stops), value=1, show_value=False, tooltips=False, **styled()
        )
        super().__init__(state, key, widget, self.scale.label, self.scale.tooltip)

    def spell(self, value: Any) -> str:
        return links.spelled(self.scale.stops[min(max(int(value), 1), len(self.scale.stops)) - 1])

    def wanted(self) -> int:
        return self.scale.nearest(getattr(self.state, self.key)) + 1

    def refresh(self, **params: Any) -> None:
        super().refresh(**params)
        assert self.heading is not None
        self.heading.html = self.heading_html()

    def heading_html(self) -> str:
        reading = typed.typable(self.reading(), self.key, self.number(), self.title())
        return label(self.title(), self.scale.tooltip, reading, self.extra(), self._kind, self._idle)

    def number(self) -> float:
        return float(getattr(self.state, self.key))

    def title(self) -> str:
        return self.scale.label

    def reading(self) -> str:
        value = number(self.number(), 4)
        return f"<i>{self.scale.symbol}</i> = {value}" if self.scale.symbol else value

    def extra(self) -> str:
        if self.key == "eps":
            shots = self.state.scene.setting.shots
            return f"<small>{typed.typable(f'{shots:,} shots', typed.SHOTS, shots, 'Shots')}</small>"
        if self.key == "n":
            return f'<button class="quiet" data-do="play">{"■ stop" if self.state.playing else "▶ play"}</button>'
        return ""


class Entry(Control):
    """A text box. `blank` is the value that an empty box stands for. Clusters are written as they are drawn."""

    def __init__(self, state: State, key: str, text: str, tooltip: str, blank: str = "", placeholder: str = "") -> None:
        self._blank = blank
        super().__init__(state, key, pn.widgets.TextInput(placeholder=placeholder, **styled()), text, tooltip)

    def submit(self, value: Any) -> None:
        if self.key == "clusters":
            typed.enter_clusters(self.state, value)
        else:
            super().submit(value)

    def spell(self, value: Any) -> str:
        return value.strip() or self._blank

    def wanted(self) -> str:
        if self.key == "clusters":
            return typed.clusters_text(self.state)
        text = links.spelled(getattr(self.state, self.key))
        return "" if text == self._blank else text


def tick_box(text: str, **params: Any) -> Any:
    """A group of one, whose value is [text] or []. A lone Checkbox has no label that a screen reader finds."""
    return pn.widgets.CheckBoxGroup(options=[text], **params, **styled())


class Switch(Control):
    def __init__(self, state: State, key: str, text: str, heading: str = "", tooltip: str = "") -> None:
        super().__init__(state, key, tick_box(text), heading, tooltip)

    def spell(self, value: Any) -> str:
        return links.spelled(bool(value))

    def wanted(self) -> list[str]:
        return list(self.widget.options) if getattr(self.state, self.key) else []
