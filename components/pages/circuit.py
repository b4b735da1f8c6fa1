"""Circuit: one solver's gates, what its calls do to a qubit, and what its shots measure."""

from collections.abc import Callable

from qpoly.solvers.table import SOLVERS

from ..charts.chart import Chart
from ..charts.measured import MeasuredChart
from ..charts.shots import ConvergenceChart, PileChart
from ..charts.stepping import BlochChart, SoFarChart
from ..markup import html
from ..model.circuit import chosen_solver
from ..model.state import STAGES
from ..tab.context import TabContext
from ..widgets.device_panel import DevicePanel
from ..widgets.diagram import DiagramCard
from ..widgets.figure import Figure
from ..widgets.inputs import Slider
from ..widgets.layouts import grid, stack
from ..widgets.played_sliders import CallSlider, EigenvalueSlider, ShotSlider
from .page import Page, TabbedPage


def _side_by_side(context: TabContext, *pairs: tuple[Chart, Slider]) -> Page:
    """Each chart has its slider under it."""
    figures = [Figure(context, chart, "circuit", controls=slider.parts) for chart, slider in pairs]
    cards, columns = (figure.layout for figure in figures), "minmax(0, 6fr) minmax(0, 7fr)"
    layout = grid(*cards, columns=columns, rows="minmax(380px, 1fr)", narrow=1000, stacked=460, tablet=columns)
    return Page(layout, *figures, *(slider for _, slider in pairs))


def _calls(context: TabContext) -> Page:
    return _side_by_side(context, (BlochChart(), CallSlider(context)), (SoFarChart(), EigenvalueSlider(context.state)))


def _shots(context: TabContext) -> Page:
    extra_gamma = Slider(context.state, "extra_gamma", at_figure=True)
    return _side_by_side(context, (PileChart(), ShotSlider(context)), (ConvergenceChart(), extra_gamma))


def _device(context: TabContext) -> Page:
    panel, figure = DevicePanel(context), Figure(context, MeasuredChart(), "circuit")
    columns, rows = "minmax(0, 6fr) minmax(0, 7fr)", "minmax(min-content, 1fr)"
    plot = grid(figure.layout, columns="minmax(0, 1fr)", rows="minmax(300px, 1fr)")
    return Page(grid(stack(*panel.parts), plot, columns=columns, rows=rows, narrow=1000, tablet=columns), panel, figure)


# One for each of STAGES.
_TABS: dict[str, Callable[[TabContext], Page]] = {"calls": _calls, "shots": _shots, "device": _device}


class Circuit(TabbedPage):
    def __init__(self, context: TabContext) -> None:
        super().__init__(context, "stage", STAGES, lambda name: _TABS[name](context), above=[DiagramCard(context)])

    def beside_tabs(self) -> str:
        labels = {name: solver.label for name, solver in SOLVERS.items()}
        return html.choices("solver", labels, chosen_solver(self._state), "segments solvers")
