"""The advisor's card."""

from dataclasses import replace
from html import escape

from qpoly.designs.cautions import USELESS_ERROR
from qpoly.problems.measured import Moments
from qpoly.solvers.table import SOLVERS
from qpoly.studies.advice import Advice, Question, answer

from ..jobs.curves import light_source
from ..jobs.tasks import Failure, Lane, Task
from ..markup import html
from ..model.scales import SCALES
from ..model.words import PRECONDITIONED, in_x, number, restyled
from ..tab.context import TabContext
from .inputs import Entry, Switch
from .layouts import card


class AdviceCard:
    def __init__(self, context: TabContext) -> None:
        self._context, state = context, context.state
        self._text = html.Html()
        self._controls = [
            Switch(state, "have_b", "I can block-encode B, with A = BᵀB"),
            Entry(
                state,
                "target",
                "Target error (squared)",
                tooltip="An err(A, b), so 0.0001 means 1 % in x. The advisor then picks the shots too.",
                blank="0",
                placeholder="none: as low as possible",
            ),
            Entry(
                state,
                "budget",
                "Budget",
                tooltip="The most block-encoding calls over all shots, such as 1e7.",
                blank="0",
                placeholder="none",
            ),
        ]
        parts = (part for control in self._controls for part in control.parts)
        self.layout = card(self._text, *parts, gap=6, padding="10px 12px")

    def _task(self) -> Task:
        state, scene = self._context.state, self._context.state.scene
        source = scene.source if isinstance(scene.source, Moments) else light_source(scene)
        setting = replace(scene.setting, transform="none")
        question = Question(setting, source, jacobi_kappa=state.jacobi_kappa, **state.wishes)
        return Task(answer, (question,), Lane.LONG)

    @property
    def saved_html(self) -> str:
        return f'<div class="sheet">{self._text.html}</div>'

    def refresh(self) -> None:
        for control in self._controls:
            control.refresh()
        task = self._task()
        result = self._context.jobs.request("advice", [task]).get(task)
        if result is None:
            body = '<p class="fine">Simulating every solver and degree…</p><progress aria-label="working"></progress>'
        elif isinstance(result, Failure):
            body = f'<p class="caution">{escape(result.cause)}</p>'
        else:
            body = self._described(result)
        self._text.html = f'<div class="advice"><h2>What to run</h2>{body}</div>'

    def _described(self, advice: Advice) -> str:
        reason = escape(restyled(advice.reason))
        notes = "".join(f'<p class="caution">{escape(restyled(note))}</p>' for note in advice.notes)
        notes += f'<p class="fine">{PRECONDITIONED}</p>' * self._context.state.is_preconditioned
        if advice.predicted_error > USELESS_ERROR:
            return f'<p class="headline">Nothing works as asked</p><p>{reason}</p>{notes}'
        facts = {
            "transform": advice.transform,
            **({"parity": advice.parity} if advice.parity != "both" else {}),
            "predicted err(A, b)": number(advice.predicted_error, 2),
            "90 % of runs": " to ".join(number(end, 2) for end in advice.error_range),
            "error in x": in_x(advice.predicted_error),
            "cost": f"{number(advice.complexity, 2)} calls",
            "shots": number(advice.shots),
        }
        choice = f"{SOLVERS[advice.solver].label}, <i>n</i> = {advice.n}"
        closest = "" if advice.feasible else f"<p>The closest is <b>{choice}</b>.</p>"
        return (
            f'<p class="headline">{choice if advice.feasible else "Out of reach"}</p>{closest}{html.facts(facts)}'
            f'<p class="{"" if advice.feasible else "caution"}">{reason}</p>'
            f"{notes}{self._way_on(advice)}"
        )

    def _way_on(self, advice: Advice) -> str:
        """Explore would clamp what its sliders do not reach, and so show something else."""
        if all(SCALES[key].stops[0] <= getattr(advice, key) <= SCALES[key].stops[-1] for key in ("n", "eps")):
            solvers = ",".join(dict.fromkeys([*self._context.state.solvers, advice.solver]))
            link = f"page=explore&n={advice.n}&transform={advice.transform}&eps={advice.eps:.6g}&solvers={solvers}"
            # A general matrix takes odd by itself, and the next problem should not inherit that.
            link += f"&parity={advice.parity}" * (self._context.state.scene.setting.matrix == "definite")
            return html.button("Show it on Explore", link=link)
        return '<p class="fine">That is beyond the sliders. <code>qpoly design</code> can make it.</p>'
