"""Choose a system, a machine and an encoding, see what they cost, and run them."""

import json
from dataclasses import replace
from html import escape

from qpoly.designs.cautions import percent
from qpoly.devices import catalogue
from qpoly.devices.costs import LEAST_SURVIVAL, Costs
from qpoly.solvers.table import SOLVERS

from ..jobs.tasks import Failure, Lane, Task
from ..markup import html
from ..model.circuit import chosen_solver
from ..model.on_device import OWN, Counted, DeviceQuestion, chosen_system, counted, current_work, has_own_system
from ..model.scales import SCALES
from ..model.small_systems import SMALL_SYSTEMS
from ..model.words import condition, number, restyled
from ..tab.context import TabContext
from .device_run import DeviceRun

_JOB = "device-count"
_MACHINES = {name: name.removeprefix("fake_").title() for name in catalogue.SUGGESTED}
_TITLES = {"system": "System", "device": "Machine", "encoding": "Encoding"}
_MISSING = (
    '<div class="sheet"><h2>This part needs Qiskit</h2><p>Install it where qpoly runs, then start qpoly again:</p>'
    "<p><code>pip install 'qpoly[device]'</code></p><p>In a checkout, <code>make run</code> tries it, or use "
    "<code>pip install '.[device]'</code>. Everything else works without it.</p></div>"
)


class DevicePanel:
    def __init__(self, context: TabContext) -> None:
        self._context, self._state = context, context.state
        self._facts, self._status = html.Html(), html.Html()
        self.parts = [self._facts, self._status]
        self._run = DeviceRun(context, self._show_status)
        self._asked: DeviceQuestion | None = None
        self._refusal = self._saved = ""
        context.actions |= {"device-run": self._start, "device-cancel": self._cancel, "device-save": self._save}

    @property
    def saved_html(self) -> str:
        return self._saved

    def _start(self, _: str) -> None:
        self._run.start()
        self._show_status()

    def _cancel(self, _: str) -> None:
        self._run.cancel()
        self._show_status()

    def _save(self, _: str) -> None:
        if solution := current_work(self._state).solution:
            self._context.browser.download("qpoly-device.json", json.dumps(solution.to_dict(), indent=1) + "\n")

    def _count(self, question: DeviceQuestion) -> None:
        """A small system's count is shared with all visitors. A visitor's own is not."""
        if question != self._asked:
            self._run.cancel()
            self._context.cancel_private_work(_JOB)
            self._asked, self._refusal = question, ""
            if not isinstance(question.system, str):
                self._context.run_privately(_JOB, counted, question, then=self._take_in)
        if isinstance(question.system, str) and not (current_work(self._state).counted or self._refusal):
            for result in self._context.jobs.request(_JOB, [Task(counted, (question,), Lane.LONG)]).values():
                self._take_in(result)

    def _take_in(self, result: Counted | Failure) -> None:
        if isinstance(result, Failure):
            self._refusal = result.cause
        elif (work := current_work(self._state)).question == self._asked:
            self._state.device_work = replace(work, counted=result)

    def refresh(self) -> None:
        state = self._state
        if not catalogue.is_installed():
            self._facts.html = self._saved = _MISSING
            return
        self._count(current_work(state).question)
        systems = {name: system.label for name, system in SMALL_SYSTEMS.items()}
        name, known = chosen_system(state), current_work(state).counted
        about = state.upload.name if name == OWN else SMALL_SYSTEMS[name].about
        rows = {
            "system": (systems | ({OWN: "yours"} if has_own_system(state) else {}), name),
            "device": (_MACHINES, state.device),
            "encoding": ({name: name for name in catalogue.ENCODINGS}, state.encoding),
        }
        chooser = "".join(f"<dt>{_TITLES[key]}</dt><dd>{html.choices(key, *row)}</dd>" for key, row in rows.items())
        chosen = html.facts({_TITLES[key]: options[value] for key, (options, value) in rows.items()})
        waiting = '<p role="status"><progress aria-label="compiling"></progress> Compiling and counting gates…</p>'
        body = _refusal(self._refusal) or (_cost_sheet(known.costs, state.xi) if known else waiting)
        rest = (
            f'<p class="fine file-name">{escape(about)} A machine is simulated from a snapshot of its calibration. '
            f"The ideal one has shot noise only.</p>{body}"
        )
        self._facts.html = f'<div class="sheet device"><dl>{chooser}</dl>{rest}</div>'
        self._saved = f'<div class="sheet device">{chosen}{rest}</div>'
        self._show_status()

    def _show_status(self) -> None:
        work, notes = current_work(self._state), _refusal(self._run.failure)
        if self._run.is_running:
            words, share = self._run.progress
            actions = html.progress(share) + html.button("Cancel", do="device-cancel")
        else:
            solver = SOLVERS[chosen_solver(self._state)].label
            words = f"Run {solver} with {catalogue.DEFAULT_SHOTS:,} shots. It picks its own n, and ignores the sliders."
            actions = html.button("Save", do="device-save", tip="Save the result as JSON") * bool(work.solution)
            actions += html.button("Run", do="device-run", kind="primary")
            remarks = work.solution.notes if work.solution and not notes else ()
            notes += "".join(f'<p class="caution">{escape(restyled(note))}</p>' for note in remarks)
        status = html.bar(f'<p role="status">{escape(words)}</p>', actions)
        self._status.html = "" if self._refusal else f'<div class="sheet solve">{status}{notes}</div>'


def _refusal(cause: str) -> str:
    return f'<p class="refusal" role="alert">{escape(restyled(cause[:1].upper() + cause[1:]))}</p>' * bool(cause)


def _cost_sheet(costs: Costs, slider: float) -> str:
    growth, most = costs.one_parity, SCALES["xi"].stops[-1]
    rows = {
        "Qubits": f"{growth.first.qubits}" + (", and one more for two parities" if costs.two_parities else ""),
        "One call": f"{costs.call:,} two-qubit gates, or {growth.gates_per_call:,.0f} together with its phase",
        **({"Controlled": f"{costs.controlled_call:,} two-qubit gates"} if costs.controlled_call is not None else {}),
        "Bound": f"κ̃ = {condition(costs.kappa)}, at this encoding's scale of {number(costs.scale)}",
    }
    if costs.xi:
        struck = percent(1 - LEAST_SURVIVAL)
        rows["Too deep"] = f"past {growth.most_calls():,.0f} calls, where faults strike {struck} of the shots"
    if costs.xi > most:
        action = f'<span class="caution">That is past the slider, which ends at {number(most)}.</span>'
    else:
        action = html.button("Set the slider to it", link=f"xi={costs.xi}", on=slider == costs.xi)
    return html.facts(rows) + html.bar(f'<p class="headline"><i>ξ</i> = {number(costs.xi)}</p>', action)
