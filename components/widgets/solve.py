"""The button that solves the problem at whatever degree it takes, and its result."""

from html import escape

from qpoly.designs.cautions import percent
from qpoly.solvers.table import SOLVERS

from ..jobs.tasks import Failure
from ..markup import html
from ..model.solving import Solved, solved
from ..model.words import number, restyled
from ..tab.context import TabContext
from .exporting import export_buttons, start_export

_JOB = "solve"


class SolveCard:
    def __init__(self, context: TabContext) -> None:
        self._context, self._state = context, context.state
        self.layout = html.Html()
        self._asked_for: object = None
        self._failure = ""
        context.actions |= {"solve": self._start, "cancel-solve": self._cancel, "download-x": self._download}
        context.actions["solved-circuit"] = self._export

    @property
    def saved_html(self) -> str:
        return self.layout.html if self._state.solution else ""

    def _start(self, _: str) -> None:
        state, problem = self._state, self._state.solvable
        if problem is None:
            return

        def finished(result: Solved | Failure) -> None:
            if isinstance(result, Failure):
                self._failure = result.cause
                self.refresh()
            else:
                state.solved = (problem, result)

        self._asked_for, self._failure = problem, ""
        request = state.upload.request if state.spectrum == "problem" else None
        self._context.run_privately(_JOB, solved, request, then=finished)
        self.refresh()

    def _cancel(self, _: str) -> None:
        self._context.cancel_private_work(_JOB)
        self.refresh()

    def _download(self, _: str) -> None:
        if solution := self._state.solution:
            self._context.browser.download("x.csv", solution.csv)

    def _export(self, format: str) -> None:
        if solution := self._state.solution:
            start_export(self._context, solution.solver, solution.n, solution.setting, 0, format)

    def refresh(self) -> None:
        state = self._state
        if state.solvable is not self._asked_for:
            self._context.cancel_private_work(_JOB)
            self._asked_for, self._failure = None, ""
        self.layout.visible = state.solvable is not None
        notes = f'<p class="refusal" role="alert">{escape(restyled(self._failure))}</p>' * bool(self._failure)
        if solution := state.solution:
            shown = state.upload.report["notes"] if state.spectrum == "problem" else ()
            notes += "".join(
                f'<p class="caution">{escape(restyled(note))}</p>' for note in solution.notes if note not in shown
            )
            circuit = f"<p>Its circuit, for ε = {number(solution.setting.eps)} and no flips:</p>"
            notes += html.bar(circuit, export_buttons(solution.solver, "solved-circuit"))
            words, actions = _described(solution), html.button("Download x", do="download-x", kind="primary")
        elif self._context.is_waiting_for(_JOB):
            words = "Searching the solvers and degrees…"
            actions = '<progress aria-label="solving"></progress>' + html.button("Cancel", do="cancel-solve")
        else:
            words = "Find the cheapest ideal circuit that gives x to 1 %, at any degree."
            actions = html.button("Solve", do="solve", kind="primary", tip="Run qpoly.solve on this problem")
        status = f'<p role="status">{words}</p>'
        self.layout.html = f'<div class="sheet solve">{html.bar(status, actions)}{notes}</div>'


def _described(solution: Solved) -> str:
    off = "" if solution.error is None else f": x is {percent(solution.error)} off"
    return (
        f"<b>{'Solved' if solution.reached else 'Out of reach'}{off}</b> with {SOLVERS[solution.solver].label} at "
        f"n = {solution.n:,}. Success {percent(solution.success_probability)}, "
        f"so {number(solution.calls_per_success, 2)} calls for each successful run."
    )
