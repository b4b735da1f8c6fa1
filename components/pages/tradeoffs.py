"""Trade-offs: what to run, decided in advance."""

from html import escape

from ..charts.chart import Chart
from ..charts.costs import CalibrationChart, ParetoChart, PenaltyChart
from ..charts.improve import ImproveChart
from ..charts.regimes import RegimeChart
from ..charts.targets import FewestShotsChart, LargestXiChart
from ..charts.trust import EstimateChart, WrongBoundChart
from ..markup import html
from ..model.state import State
from ..model.words import cautions
from ..tab.context import TabContext
from ..widgets.advice import AdviceCard
from ..widgets.figure import Figure
from ..widgets.layouts import grid, stack
from ..widgets.sidebar import MITIGATION_LIMIT
from ..widgets.target import TargetBar
from .page import Page, TabbedPage

_TABS = {
    "regimes": "Regimes and advice",
    "improve": "What to improve",
    "target": "Reach a target",
    "cost": "Cost",
    "trust": "Estimates and bounds",
    "mitigation": "Mitigation",
}
_PAIRS: dict[str, tuple[type[Chart], ...]] = {
    "target": (LargestXiChart, FewestShotsChart),
    "cost": (ParetoChart, PenaltyChart),
    "trust": (EstimateChart, WrongBoundChart),
}


class _Cautions:
    """What makes every figure's numbers doubtful, such as a κ̃ that cuts off the problem's spectrum."""

    def __init__(self, state: State) -> None:
        self._state, self.layout = state, html.Html()

    @property
    def saved_html(self) -> str:
        return str(self.layout.html)

    def refresh(self) -> None:
        # On the first tab the advisor gives them.
        found = cautions(self._state.scene) if self._state.study != "regimes" else []
        self.layout.param.update(
            html="".join(f'<p class="caution">{escape(each)}</p>' for each in found), visible=bool(found)
        )


class Tradeoffs(TabbedPage):
    def __init__(self, context: TabContext) -> None:
        self._context = context
        super().__init__(context, "study", _TABS, self._tab, above=[_Cautions(context.state)])

    def _tab(self, name: str) -> Page:
        context = self._context
        if name == "regimes":
            figure, advice = Figure(context, RegimeChart()), AdviceCard(context)
            columns, rows = "var(--one-plot-columns, minmax(0, 1fr) 21em)", "var(--one-plot-rows, minmax(480px, 1fr))"
            return Page(grid(figure.layout, advice.layout, columns=columns, rows=rows, tablet=columns), figure, advice)
        if name == "improve":
            figure = Figure(context, ImproveChart())
            return Page(grid(figure.layout, columns="minmax(0, 1fr)", rows="minmax(420px, 1fr)", stacked=420), figure)
        if name == "mitigation":
            figure = Figure(context, CalibrationChart())
            plot = grid(figure.layout, columns="minmax(0, 1fr)")
            return Page(stack(plot, html.Html(f'<p class="caution">{escape(MITIGATION_LIMIT)}</p>')), figure)
        figures = [Figure(context, chart(), "tradeoffs") for chart in _PAIRS[name]]
        pair = grid(
            *(figure.layout for figure in figures), columns="repeat(2, minmax(0, 1fr))", narrow=1100, stacked=440
        )
        if name == "target":
            target = TargetBar(context.state)
            return Page(stack(target.layout, pair), target, *figures)
        return Page(pair, *figures)
