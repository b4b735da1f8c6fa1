"""Paper: its tables and figures, recomputed."""

from qpoly.studies.curves import SYSTEMS

from ..charts.chart import Chart
from ..charts.gate_experiment import GateExperimentChart
from ..charts.hardware import HardwareChart
from ..charts.paper import ComparisonChart, ConstructionChart, GridChart, OptimalChart
from ..markup import html
from ..markup.prose import Prose
from ..model.assets import asset_text
from ..tab.context import TabContext
from ..widgets.figure import Figure
from ..widgets.layouts import grid, stack
from ..widgets.published import PublishedTable
from .page import Page, TabbedPage

_TABS = {
    "table1": "Table 1",
    "uniform": "Appendix: uniform",
    "clustered": "Appendix: clustered",
    "degree": "Error by degree",
    "complexity": "Error by cost",
    "polynomials": "Polynomials",
    "hardware": "Hardware",
    "notes": "Text against numbers",
}
_TALL = "minmax(400px, 1fr)"
_HARDWARE = (
    "**A simulation, on a reconstruction of the paper's finite-element problem.** CAP under `inner` at n = 1 measures "
    "three moments with 10⁴ shots each, then bᵀP(A)b with one call of B. Most of its bias comes from the penalty, "
    "which the paper's simulated `inner` runs did not have, so it is shown with and without. QSVT runs under `outer`, "
    "at the lowest degree whose noise-free x is at least as accurate as the penalised CAP's. That compares x and not "
    "bᵀA⁻¹b, so their biases differ even at ξ = 0. A diamond is the error of the mean of four results, in which "
    "errors of opposite sign cancel. The device's own ξ is unknown, so its published errors stand apart on the right."
)


_GRID_MARKS = f"Lines are medians of {SYSTEMS} systems, and 95 % lie below the dotted ones. A ring marks the best n."


class Paper(TabbedPage):
    def __init__(self, context: TabContext) -> None:
        self._context = context
        super().__init__(context, "section", _TABS, self._tab)

    def _tab(self, name: str) -> Page:
        if name in ("table1", "uniform", "clustered"):
            table = PublishedTable(self._context, name)
            return Page(table.layout, table)
        if name == "notes":
            notes = Prose(asset_text("departures.md"))
            return Page(notes.layout, notes)
        if name == "hardware":
            about, figure = (
                Prose(_HARDWARE, hint="Move **ξ** and the seed."),
                Figure(self._context, HardwareChart(), "paper"),
            )
            gates = Figure(self._context, GateExperimentChart(), "paper")
            first, second = (grid(each.layout, columns="minmax(0, 1fr)", rows=_TALL) for each in (figure, gates))
            return Page(stack(first, about.layout, second), figure, about, gates)
        charts: list[Chart]
        if name == "polynomials":
            charts, across = [OptimalChart(), ConstructionChart(), ComparisonChart("cup"), ComparisonChart("cap")], 2
        else:
            axis = "n" if name == "degree" else name
            charts, across = (
                [GridChart(kind, xi, axis) for kind in ("uniform", "clustered") for xi in (0, 0.0025, 0.005)],
                3,
            )
        figures = [Figure(self._context, chart, "paper") for chart in charts]
        layout = grid(
            *(figure.layout for figure in figures),
            columns=f"repeat({across}, minmax(0, 1fr))",
            rows="minmax(300px, 1fr)",
            narrow=1100,
            tablet="repeat(2, minmax(0, 1fr))",
        )
        if isinstance(charts[0], GridChart):
            layout = stack(html.Html(f'<p class="fine">{_GRID_MARKS}</p>'), layout, gap=4)
        return Page(layout, *figures)
