"""Buttons that download a circuit, which a worker writes."""

from typing import Any

from qpoly.files.exporting import SUFFIXES, designed_text
from qpoly.setting import Setting
from qpoly.solvers.table import SOLVERS

from ..jobs.tasks import Failure
from ..markup import html
from ..tab.context import TabContext

# A button's text, and the words for it in its tip.
_FORMATS = {
    "json": ("JSON", "JSON"),
    "csv": ("CSV", "CSV"),
    "qiskit": ("Qiskit", "Qiskit"),
    "pennylane": ("PennyLane", "PennyLane"),
    "qasm": ("QASM", "QASM"),
    "qasm-portable": ("Braket", "QASM that Braket and PennyLane load too"),
}
_MOMENT_FORMATS = {
    "moments-qiskit": ("Qiskit", "a Qiskit script that measures its moments"),
    "moments-pennylane": ("PennyLane", "a PennyLane script that measures its moments"),
}


def export_buttons(solver: str, action: str) -> str:
    """Each calls `action`, with its format appended. An adaptive solver has a second line, for its moments."""
    buttons = "".join(_buttons(solver, action, _FORMATS))
    if SOLVERS[solver].fit:
        buttons += f"<div><small>measure moments</small> {' '.join(_buttons(solver, action, _MOMENT_FORMATS))}</div>"
    return buttons


def _buttons(solver: str, action: str, formats: dict[str, tuple[str, str]]) -> list[str]:
    label = SOLVERS[solver].label
    return [
        html.button(text, do=f"{action}:{format}", tip=f"Download {label} as {words}")
        for format, (text, words) in formats.items()
    ]


def start_export(context: TabContext, solver: str, n: int, setting: Setting, seed: int, format: str) -> None:
    """For the problem on show."""
    if format not in SUFFIXES:
        return
    name = f"{solver.replace('-', '_')}_n{SOLVERS[solver].rounded(n, setting)}{SUFFIXES[format]}"

    def finished(result: Any) -> None:
        if isinstance(result, Failure):
            context.state.notices = [result.cause]
        else:
            context.browser.download(name, result)

    arguments = (solver, n, setting, context.state.scene.source, seed, format)
    context.run_privately(f"export-{solver}-{format}", designed_text, *arguments, then=finished)
