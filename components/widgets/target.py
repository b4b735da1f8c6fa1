"""The target error, above the figures that say what it takes."""

from ..charts.targets import DEFAULT_TARGET, target_of
from ..markup import html
from ..model.state import State
from ..model.words import in_x
from .inputs import Entry
from .layouts import card, stack

_ROUND_TARGETS = (0.09, 0.04, 0.01, 0.0025, 0.0001)
_IN_A_ROW = """
    :host { flex-flow: row wrap !important; column-gap: 12px !important; }
    :host > * { flex: none !important; width: auto !important; align-self: center !important; max-width: 100%; }
    :host > :first-child { margin-top: -0.55em !important; }
    :host > .control-target { width: 7em !important; }"""


class TargetBar:
    def __init__(self, state: State) -> None:
        self._state, self._choices = state, html.Html()
        tooltip = "An err(A, b), so 0.0001 means 1 % in x. The advisor shares it."
        self._entry = Entry(state, "target", "Target error", tooltip, blank="0", placeholder=f"{DEFAULT_TARGET:g}")
        row = stack(*self._entry.parts, self._choices, grow=False, gap=4, stylesheets=[_IN_A_ROW])
        self.layout = card(row, grow=False, padding="5px 10px")

    def refresh(self) -> None:
        self._entry.refresh()
        options = {target: in_x(target) for target in _ROUND_TARGETS}
        self._choices.html = f"<small>or in x</small> {html.choices('target', options, target_of(self._state))}"
