"""Your problem: a matrix, spectrum or moments in, and its solution and a circuit out."""

from functools import cache
from html import escape

from qpoly.problems.fem import fem_problem
from qpoly.problems.problem import Problem

from ..charts.chart import Chart
from ..charts.density import DensityChart
from ..charts.matrix import SparsityChart, SpectrumChart
from ..charts.solution import SolutionChart
from ..markup import html
from ..markup.fact_sheets import fem_sheet, upload_sheet
from ..markup.prose import Prose
from ..model.assets import asset_text
from ..model.navigation import return_to_upload
from ..model.scene import Outcome
from ..model.state import State
from ..model.words import caption
from ..tab.context import TabContext
from ..widgets.exporting import export_buttons, start_export
from ..widgets.figure import Figure
from ..widgets.layouts import ViewSwitcher, grid, stack
from ..widgets.results import results_table, summary
from ..widgets.solve import SolveCard
from ..widgets.upload import UploadPanel
from .page import Page

_CHARTS: dict[str, tuple[type[Chart], ...]] = {
    "matrix": (SparsityChart, SpectrumChart),
    "eigenvalues": (SpectrumChart,),
}
_TALL = "minmax(290px, 1fr)"
_ELSEWHERE = '<div class="sheet">{}</div>'.format(
    html.bar(
        '<p class="caution" role="status">The solution and the circuits below are for the sidebar’s spectrum.</p>',
        html.button("Back to my problem", do="my-problem", kind="primary"),
    )
)


def _kind(state: State) -> str:
    upload = state.upload
    if state.spectrum == "fem":
        return "fem"
    if upload is None:
        return "nothing"
    if upload.pattern is not None:
        return "matrix"
    return "eigenvalues" if isinstance(upload.source, Problem) else "moments"


@cache
def _fem_facts() -> str:
    return fem_sheet(fem_problem())


class YourProblem(Page):
    def __init__(self, context: TabContext) -> None:
        self._context, self._facts, self._exports = context, html.Html(), html.Html()
        self._upload, self._solve = UploadPanel(context), SolveCard(context)
        self._lead, self._details = ViewSwitcher(self._leading_view), ViewSwitcher(self._matrix_view)
        right = stack(self._facts, self._lead.layout, self._solve.layout, self._exports, self._details.layout)
        columns, rows = "21em minmax(0, 1fr)", "minmax(min-content, 1fr)"
        super().__init__(grid(self._upload.layout, right, columns=columns, rows=rows, narrow=1250, tablet=columns))
        context.actions |= {"export": self._export, "my-problem": lambda _: return_to_upload(context.state)}

    def _leading_view(self, name: str) -> Page:
        if name == "nothing":
            guide = Prose(asset_text("formats.md"))
            return Page(guide.layout, guide)
        if name == "moments":
            figure = Figure(self._context, DensityChart(), name, legend=False)
        else:
            figure = Figure(self._context, SolutionChart())
        return Page(grid(figure.layout, columns="minmax(0, 1fr)", rows=_TALL), figure)

    def _matrix_view(self, kind: str) -> Page:
        figures = [Figure(self._context, chart(), kind, legend=False) for chart in _CHARTS[kind]]
        columns = "minmax(0, 2fr) minmax(0, 3fr)" if len(figures) == 2 else "minmax(0, 1fr)"
        return Page(grid(*(figure.layout for figure in figures), columns=columns, rows="minmax(240px, 1fr)"), *figures)

    @property
    def saved_html(self) -> str:
        return self._facts.html + self._solve.saved_html + self._exports.html

    def refresh(self) -> None:
        state, scene = self._context.state, self._context.state.scene
        kind = _kind(state)
        self._upload.refresh()
        self._solve.refresh()
        self._lead.show(kind if kind in ("nothing", "moments") else "solution")
        self._details.layout.visible = kind in _CHARTS
        if kind in _CHARTS:
            self._details.show(kind)
        self._views = (self._lead.current, *([self._details.current] if kind in _CHARTS else []))
        self._facts.visible = kind != "nothing"
        if kind == "fem":
            self._facts.html = _fem_facts()
        else:
            self._facts.html = upload_sheet(state.upload, state.example) if state.upload else ""
            if state.upload and state.spectrum != "problem" and not state.upload.design:
                self._facts.html = _ELSEWHERE + self._facts.html
        busy = '<progress aria-label="writing"></progress>' * self._context.is_waiting_for("export")
        advice = html.button("Advise me", link="page=tradeoffs&study=regimes", tip="Find the best solver and degree")
        self._exports.html = (
            '<div class="sheet"><div class="bar-row">'
            f"<h2>Leave with a circuit <small>{escape(caption(scene))}</small></h2>"
            f'<span class="actions">{busy}{advice}</span></div>'
            f'<div class="scroll exports">{results_table(scene, self._context.look, _download_buttons)}</div>'
            f"{summary(scene, preconditioned=state.is_preconditioned)}</div>"
        )

    def _export(self, argument: str) -> None:
        solver, _, format = argument.partition(":")
        scene = self._context.state.scene
        if solver in scene.solvers:
            start_export(self._context, solver, scene.n, scene.setting, scene.seed, format)
            self.refresh()


def _download_buttons(outcome: Outcome) -> str:
    return export_buttons(outcome.solver.name, f"export:{outcome.solver.name}")
