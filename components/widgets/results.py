"""The table of solvers on the system on show, and the sentence that sums it up."""

from collections.abc import Callable
from html import escape

from qpoly.designs.cautions import USELESS_ERROR
from qpoly.problems.measured import Moments
from qpoly.studies.remedies import own_solver_errors

from ..jobs.curves import light_source
from ..jobs.tasks import Failure, Lane, Task
from ..markup import html
from ..model.scene import Outcome, Scene
from ..model.words import PRECONDITIONED, Splits, cautions, in_x, number, verdict
from ..plots.picture import Line
from ..plots.style import Look, color
from ..tab.context import TabContext

OWN_SOLVERS_JOB = "own-solvers"

_ERR = "The squared relative error in x on this system, averaged over the shots"
_IN_X = '<th title="The relative error in x, which is the square root of err(A, b)">error in x</th>'
_CAUSES = {
    "approximation": "The err of P(A)b itself, with no noise",
    "shots": "What finitely many shots add",
    "hardware": "What flips add on top; negative where lost signal happens to undo an overshoot",
}


def results_table(scene: Scene, look: Look, last: Callable[[Outcome], str] | None = None) -> str:
    """`last` makes each row's last cell, in place of the bar."""
    outcomes, known = scene.outcomes, not isinstance(scene.source, Moments)
    lowest = min((outcome.error for outcome in outcomes), default=0)
    widest = max((outcome.error for outcome in outcomes if outcome.error <= 12 * lowest), default=1)
    causes = "".join(
        f'<th title="{tip}"><span class="patch" style="background:{color(cause, look)}"></span> {cause}</th>'
        for cause, tip in _CAUSES.items()
    )
    head = f'<th title="{_ERR}">err(A, b)</th>{_IN_X}{causes}'
    rows = []
    for outcome in outcomes:
        solver = outcome.solver
        name = (
            f'<th title="{escape(solver.summary)}">{html.swatch(Line([], [], solver.name), look)} {solver.label}</th>'
        )
        if outcome.plan is None:
            rows.append(f'<tr>{name}<td colspan="8" class="failure">{escape(outcome.failure)}</td></tr>')
            continue
        cells = [str(outcome.plan.circuits.degrees[0]), number(outcome.normalization)]
        if outcome.split:
            cells += [f"<b>{number(outcome.error, 2)}</b>", f"<b>{in_x(outcome.error)}</b>"]
            cells += [number(part, 2) for part in outcome.split]
        else:
            estimate = scene.estimate(solver.name)
            cells.append(
                f"{number(estimate.value, 2)} ({number(estimate.low, 2)} to {number(estimate.high, 2)})"
                if estimate
                else "–"
            )
            cells.append(in_x(estimate.value) if estimate else "–")
        best = ' class="best"' if outcome.error == lowest <= USELESS_ERROR else ""
        end = last(outcome) if last else _bar(outcome, widest, look)
        rows.append(f'<tr{best}>{name}{"".join(f"<td>{cell}</td>" for cell in cells)}<td class="end">{end}</td></tr>')
    return (
        f'<table class="results {"dense" if len(rows) > 4 else ""}"><thead><tr>'
        f"<th>{'this system' if known else 'solver'}</th>"
        '<th title="The degree of the circuit polynomial">degree</th><th title="The normalization">γ</th>'
        f"{head if known else '<th>estimated err(A, b) (90 % interval)</th>' + _IN_X}<th></th></tr></thead>"
        f"<tbody>{''.join(rows)}</tbody></table>"
    )


def _bar(outcome: Outcome, widest: float, look: Look) -> str:
    if not outcome.split:
        return ""
    parts = [max(part, 0) for part in outcome.split]
    length = 100 * min(outcome.error / widest, 1) / max(sum(parts), 1e-300) if widest else 0
    pieces = (
        f'<span style="width:{length * part:.1f}%;background:{color(cause, look)}"></span>'
        for cause, part in zip(_CAUSES, parts, strict=True)
    )
    return f'<span class="bar {"cut" if outcome.error > widest else ""}" aria-hidden="true">{"".join(pieces)}</span>'


def summary(scene: Scene, context: TabContext | None = None, *, preconditioned: bool = False) -> str:
    """With a `context`, qpoly's own solvers are tried in the background, and named if they would do clearly better."""
    own, jacobi_kappa = (_own_errors(scene, context), context.state.jacobi_kappa) if context else (None, None)
    notes = "".join(f'<p class="caution">{escape(caution)}</p>' for caution in cautions(scene))
    notes += f'<p class="fine">{PRECONDITIONED}</p>' * preconditioned
    return f'<p class="verdict">{escape(verdict(scene, own, jacobi_kappa))}</p>{notes}'


def _own_errors(scene: Scene, context: TabContext) -> Splits | None:
    if isinstance(scene.source, Moments):
        return None
    task = Task(own_solver_errors, (scene.n, scene.setting, light_source(scene), scene.seed), Lane.BACKGROUND)
    result = context.jobs.request(OWN_SOLVERS_JOB, [task]).get(task)
    return None if isinstance(result, Failure) else result
