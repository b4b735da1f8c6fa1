"""The sidebar on a small screen, where it lies under the page. A phone shows one control of it at a time."""

from collections.abc import Mapping
from html import escape
from typing import Any

from ..markup import html
from ..model.scales import SCALES
from ..model.words import number
from ..tab.context import TabContext
from .inputs import no_effect
from .layouts import TABLET, Fold, stack

REST = "rest"
_TABLET_SHEET = f"""@media {TABLET} {{
    :host {{ display: grid !important; grid-template-columns: 1.2fr 1fr 1.1fr 1.1fr; gap: 0 14px !important; }}
    :host > * {{ align-self: end !important; }}
}}"""
ACROSS_A_TABLET = f"""@media {TABLET} {{
    :host {{ flex-flow: row wrap !important; column-gap: 14px !important; }}
    :host > * {{ flex: 1 1 11em !important; width: auto !important; align-self: end !important; }}
    :host > .whole {{ flex-basis: 100% !important; }}
}}"""


class Dock:
    """`sliders` has the parts of each slider by its key. A phone's row of buttons opens one of them, or the `rest`."""

    def __init__(self, context: TabContext, sliders: Mapping[str, list[Any]], rest: Any) -> None:
        self._state, self._page, self._open = context.state, "", ""
        self._idle: Mapping[str, str] = {}
        self._folds = {key: Fold(*parts) for key, parts in {**sliders, REST: [rest]}.items()}
        self._buttons = html.Html(styles={"display": "var(--phone-only)", "position": "sticky", "bottom": "0"})
        *first, last = (fold.layout for fold in self._folds.values())
        last.styles = last.styles | {"grid-column": "1 / -1"}
        self.layout = stack(*first, last, self._buttons, grow=False, gap=6, stylesheets=[_TABLET_SHEET])
        context.actions["dock"] = self._toggle

    def _toggle(self, key: str) -> None:
        self._open = "" if key == self._open else key
        self.refresh()

    def refresh(self, idle: Mapping[str, str] | None = None) -> None:
        """`idle` has the reason for each control that has no effect on what is in view."""
        state, self._idle = self._state, self._idle if idle is None else idle
        if state.page != self._page:
            # The other pages have controls of their own, and need the room.
            self._page, self._open = state.page, "n" if state.page == "explore" else ""
        hidden = {*state.hide, *[REST] * ({"spectrum", "more"} <= {*state.hide})}
        for key, fold in self._folds.items():
            fold.is_open, fold.layout.visible = key == self._open, key not in hidden
        buttons = "".join(self._button(key) for key in self._folds if key not in hidden)
        self._buttons.html = f'<div class="dock" role="group" aria-label="Choose a control">{buttons}</div>'

    def _button(self, key: str) -> str:
        text, name = "Setup", "Setup: spectrum, presets and solvers"
        if key != REST:
            value = number(getattr(self._state, key), 4)
            text, name = f"<i>{SCALES[key].symbol}</i> {value}", f"{SCALES[key].label}: {value}"
        is_open = str(key == self._open).lower()
        idle = f' class="idle" title="{escape(no_effect(self._idle[key]))}"' if key in self._idle else ""
        return f'<button data-do="dock:{key}"{idle} aria-expanded="{is_open}" aria-label="{name}">{text}</button>'
