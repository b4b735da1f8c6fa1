"""Explore: four plots and a table that follow the sliders."""

from qpoly.solvers.table import SOLVERS

from ..charts.density import DensityChart
from ..charts.errors import ErrorsChart
from ..charts.polynomials import GHOST, PolynomialsChart, ResidualsChart, overlay_label
from ..jobs import flips
from ..markup import html
from ..model.spectrum import naming
from ..model.state import EXPLORE_PLOTS, State
from ..model.words import UNDER_MORE, caption
from ..plots.picture import Area, Dots, Line
from ..tab.context import TabContext
from ..widgets.drawing import DrawableFigure
from ..widgets.figure import Figure
from ..widgets.layouts import grid, stack
from ..widgets.results import OWN_SOLVERS_JOB, results_table, summary
from .page import Page, neighbour

_COLUMNS = "repeat(auto-fit, minmax(max(40%, min(320px, 100%)), 1fr))"


def pin_button(state: State) -> str:
    tip = (
        f"Pinned: {caption(state.pinned)}"
        if state.pinned
        else "Keep these curves on Explore as ghosts, for before and after"
    )
    return html.button("Unpin" if state.pinned else "Pin", do="pin", on=state.pinned is not None, tip=tip)


class Explore(Page):
    def __init__(self, context: TabContext) -> None:
        self._context, self._state = context, context.state
        self._plots = [
            Figure(context, PolynomialsChart(), legend=False),
            Figure(context, ResidualsChart(), legend=False),
            DrawableFigure(context, DensityChart(), legend=False),
            Figure(context, ErrorsChart(), legend=False),
        ]
        self._top, self._bottom = html.Html(), html.Html()
        self._last_actions = html.Html(styles={"display": "var(--cramped-only)"})
        cards = (figure.layout for figure in self._plots)
        if context.is_hosted:
            plots = grid(*cards, columns=_COLUMNS, rows="min-content", narrow=0, grow=False)
        else:
            plots = grid(*cards, columns=_COLUMNS, rows="minmax(215px, 1fr)", tablet=_COLUMNS)
        super().__init__(stack(self._top, plots, self._bottom, self._last_actions, grow=not context.is_hosted, gap=6))
        context.actions |= {"check": self._toggle_check, "pin": self._toggle_pin}

    @property
    def saved_html(self) -> str:
        return self._bottom.html

    def refresh(self) -> None:
        state, look = self._state, self._context.look
        self._views = tuple(figure for figure in self._plots if not state.present or figure.name == state.focus)
        super().refresh()
        for figure in self._plots:
            figure.layout.visible = figure in self._views
        actions = self._actions()
        on_top = actions if state.present else f'<span class="can-wait">{actions}</span>'
        self._top.html = html.bar(html.legend(self._legend(), look), on_top)
        self._last_actions.html = "" if state.present else html.bar("", actions)
        self._refresh_outcome()

    def take_in_results(self, names: set[str]) -> None:
        if OWN_SOLVERS_JOB in names:
            self._refresh_outcome()
        super().take_in_results(names - {OWN_SOLVERS_JOB})

    def _refresh_outcome(self) -> None:
        scene = self._state.scene
        table = "" if self._state.present else f'<div class="scroll">{results_table(scene, self._context.look)}</div>'
        words = summary(scene, self._context, preconditioned=self._state.is_preconditioned)
        words = words.replace(UNDER_MORE, "") if self._context.is_hosted else words
        self._bottom.html = f'<div class="outcome">{table}<div class="summary">{words}</div></div>'

    def _legend(self) -> list[Line | Dots | Area]:
        state, scene = self._state, self._state.scene
        # CUP's and CAP's densities are always drawn, so their names come with that plot's note if they are off.
        marks: list[Line | Dots | Area] = [Line([], [], name, SOLVERS[name].label) for name in scene.solvers]
        marks += [Line([], [], name, overlay_label(scene, name)) for name in state.overlays]
        marks += [Line([], [], "ink", "1/y", width=1.5)]
        if scene.system:
            marks += [
                Dots([], [], "ink", f"{naming(scene.source).noun}s"),
                Area([], [], "muted", "their weights", alpha=0.4),
            ]
        return marks + [Line([], [], "ink", "pinned", **GHOST)] * bool(state.pinned)

    def _actions(self) -> str:
        state = self._state
        if state.present:
            return html.choices("focus", {name: name for name in EXPLORE_PLOTS}, state.focus)
        checking = state.checked == flips.without_n(state.scene)
        tip = (
            "Simulate every flip with explicit states, and lay the results over the curves. "
            "The two noise floors agree to about 2 % at d = 128, and to 10 % at d = 2."
        )
        return (
            pin_button(state)
            + html.button(
                "Cancel the check" if checking else "Check with explicit flips", do="check", on=checking, tip=tip
            )
            + html.button("Export…", link="page=problem", tip="Download these designs as JSON, CSV or a circuit")
            * (not self._context.is_hosted)
        )

    def _toggle_pin(self, _: str) -> None:
        self._state.pinned = None if self._state.pinned else self._state.scene

    def _toggle_check(self, _: str) -> None:
        scene = flips.without_n(self._state.scene)
        self._state.checked = None if self._state.checked == scene else scene

    def step(self, direction: int) -> None:
        self._state.focus = neighbour(list(EXPLORE_PLOTS), self._state.focus, direction)
