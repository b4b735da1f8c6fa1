"""Your problem: a matrix, spectrum or moments in, and a circuit out."""

from html import escape
from typing import Any

from qpoly.experiments.exporting import SUFFIXES, designed_text
from qpoly.experiments.intake import Intake
from qpoly.problems.measured import Moments

from ..charts.matrix import SparsityChart, SpectrumChart
from ..jobs.tasks import Failure
from ..model.scene import Outcome
from ..model.words import caption, number
from ..widgets import html
from ..widgets.figure import Figure
from ..widgets.layouts import grid, stack
from ..widgets.results import results_table, summary
from ..widgets.upload import UploadPanel
from ..widgets.visit import Visit
from .page import Page

_FORMATS = {"json": "JSON", "csv": "CSV", "qiskit": "Qiskit", "pennylane": "PennyLane", "qasm": "QASM"}


def _understood(upload: Intake | None) -> str:
    if upload is None:
        return "<h2>No problem loaded</h2><p>Drop a file, paste numbers or pick an example. It then becomes a spectrum type on every page.</p>"
    report = upload.report
    facts: dict[str, object] = {"format": report["format"]}
    notes = list(report.get("notes", []))
    if "dimension" in report:
        about, size = "≈ " * report["estimated"], report["dimension"]
        facts["size"] = f"{size:,} × {size:,}" + (f", {report['nonzeros']:,} nonzeros" if "nonzeros" in report else "")
        facts["eigenvalues"] = f"{about}{number(report['lambda_min'], 4)} to {number(report['lambda_max'], 4)}"
        before = f"{number(report['kappa_before_jacobi'], 4)} before Jacobi, after: " if report["jacobi"] else ""
        facts["κ"] = f"{before}{about}{number(report['kappa'], 4)}"
        facts["bᵀA⁻¹b"] = f"{about}{number(report['b_inverse_b'], 6)}"
        facts["A is divided by"] = number(report["scale"], 6)
    if isinstance(upload.source, Moments):
        facts["moments"] = (
            f"k = 0…{len(upload.source.values) - 1} in {upload.source.variable or 'A'}, enough for n ≤ {upload.source.max_n}"
        )
        facts["shots"] = "from the file" if upload.source.shots else "4/ε², from the slider"
        notes.append("Moments carry no bound: set κ̃ to one that you trust.")
    if design := upload.design:
        facts["design"] = (
            f"{design.solver}, n = {design.n}, degree {design.degree}, γ = {number(design.normalization, 4)}"
        )
    listed = "".join(f'<p class="fine">{escape(note)}</p>' for note in notes)
    return f'<h2 class="file-name">{escape(upload.name)}</h2><div class="wide">{html.facts(facts)}</div>{listed}'


class YourProblem(Page):
    def __init__(self, visit: Visit) -> None:
        self._visit, self._facts, self._exports = visit, html.Html(), html.Html()
        upload = UploadPanel(visit)
        figures = [Figure(visit, chart, legend=False) for chart in (SparsityChart(), SpectrumChart())]
        plots = grid(
            *(figure.layout for figure in figures), columns="minmax(0, 2fr) minmax(0, 3fr)", rows="minmax(220px, 1fr)"
        )
        layout = grid(
            upload.layout,
            stack(self._facts, plots, self._exports),
            columns="20em minmax(0, 1fr)",
            rows="minmax(min-content, 1fr)",
            narrow=1250,
        )
        super().__init__(layout, upload, *figures)
        visit.actions["export"] = self._export

    @property
    def saved_html(self) -> str:
        return self._facts.html + self._exports.html

    def refresh(self) -> None:
        super().refresh()
        state, scene = self._visit.state, self._visit.state.scene
        self._facts.html = f'<div class="sheet understood">{_understood(state.upload)}</div>'
        busy = '<progress aria-label="writing"></progress>' * self._visit.is_waiting_for("export")
        advice = html.button("Advise me", link="page=tradeoffs&study=regimes", tip="Find the best solver and degree")
        self._exports.html = (
            f'<div class="sheet"><div class="bar-row"><h2>Leave with a circuit <small>{escape(caption(scene))}</small></h2>'
            f'<span class="actions">{busy}{advice}</span></div>'
            f'<div class="scroll exports">{results_table(scene, self._visit.look, _download_buttons)}</div>{summary(scene)}</div>'
        )

    def _export(self, argument: str) -> None:
        solver, _, format = argument.partition(":")
        visit, scene = self._visit, self._visit.state.scene
        if format not in SUFFIXES or solver not in scene.solvers:
            return

        def finished(result: Any) -> None:
            if isinstance(result, Failure):
                visit.state.notices = [result.cause]
            else:
                visit.browser.download(f"{solver.replace('-', '_')}_n{scene.n}{SUFFIXES[format]}", result)

        arguments = (solver, scene.n, scene.setting, scene.source, scene.seed, format)
        visit.run_privately(f"export-{solver}-{format}", designed_text, *arguments, then=finished)
        self.refresh()


def _download_buttons(outcome: Outcome) -> str:
    name = outcome.solver.name
    return "".join(
        html.button(text, do=f"export:{name}:{format}", tip=f"Download {outcome.solver.label} as {text}")
        for format, text in _FORMATS.items()
    )
