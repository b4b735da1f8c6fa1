"""The few lines of Python that reproduce the view."""

import textwrap
from collections.abc import Callable
from dataclasses import asdict

from qpoly.problems.measured import Moments
from qpoly.setting import FIELDS
from qpoly.solvers.table import SOLVERS

from . import links
from .circuit import calls_made, chosen_solver, shown_circuit
from .examples import NO_EXAMPLE
from .literals import imports
from .on_device import OWN, chosen_system
from .scene import Scene
from .small_systems import SMALL_SYSTEMS
from .state import State

_ALWAYS = ("kappa", "eps", "xi", "seed")
_SHOW = "from qpoly.components.plots.showing import show"
_FIGURES = "from qpoly.components.views import figures"
# These keys of a link change no figure.
_LOOK = ("theme", "hide")
_TABLES = ("table1", "uniform", "clustered", "notes")
_LINE_LETTERS = 100

_HARDWARE = """from qpoly.studies.hardware import hardware_experiment

penalised = hardware_experiment({xi!r}, seed={seed})
free = hardware_experiment({xi!r}, seed={seed}, penalty_scale=0)
# The signed relative error of each simulated run.
errors = {{"CAP, with the penalty": penalised.cap, "CAP, without it": free.cap, "QSVT": penalised.qsvt}}
for name, runs in errors.items():
    print(f"{{name}}: bias {{runs.mean():.2%}}")
"""

_STEPPING = """for part in design.parts:
    print(f"phases of degree {part.degree}:", part.phases_reflection)

# For one eigenvalue y, a call is a reflection of one qubit, and a phase is exp(i theta Z).
s = np.sqrt(1 - y**2)
so_far = 0.0
for part in design.parts:
    qubit = np.array([1, 0])
    for step, theta in enumerate(part.phases_reflection[: calls + 1]):
        if step:
            qubit = np.array([[y, s], [s, -y]]) @ qubit
        qubit = np.exp([1j * theta, -1j * theta]) * qubit
    so_far += part.normalization / design.normalization * qubit[0].real
print(f"after {calls} calls: {so_far:.6f}; P/gamma: {design.polynomial(y) / design.normalization:.6f}")
"""
_SHOTS = """
from qpoly.noise.postselection import Chances, fire, is_kept

# The page's chances: of success without flips, and of the four fates of a shot.
odds = {odds!r}
kept = is_kept(fire(odds, {shots}, seed={seed})).sum()
estimate = {factor}design.normalization * np.sqrt(kept / {shots})
print(f"kept {{kept}} of {shots} shots, so |x| is about {{estimate:.4g}}")
"""


def _offer(state: State) -> tuple[str, Callable[[State], str]]:
    if state.page == "tradeoffs" and state.study == "regimes":
        return "This advice in Python", _advice
    if state.page == "paper" and state.section == "hardware":
        return "The runs at this ξ in Python", _hardware
    if state.page == "paper" and state.section in _TABLES:
        return "The paper's tables in Python", lambda _: "import qpoly\n\ntable = qpoly.paper()\nprint(table)\n"
    if state.page == "circuit" and state.stage == "device":
        return "This run in Python", _device_run
    if state.page == "circuit" and not isinstance(shown_circuit(state), str):
        return "This circuit in Python", _circuit
    return "This view in Python", _plots if state.page in ("explore", "problem") else _figures_alone


def snippet_title(state: State) -> str:
    return _offer(state)[0]


def python_snippet(state: State) -> str:
    """The library's calls for the numbers on show, where it has any, and then the figures."""
    return _offer(state)[1](state)


def _figures(state: State) -> str:
    """The last lines, for code that has already read an upload."""
    # A lesson reads its example again when Jacobi is switched, and an upload has these two built in.
    is_upload = state.spectrum == "problem" and state.example == NO_EXAMPLE
    left_out = {*_LOOK, *["jacobi", "scale"] * is_upload, *["present", "focus"] * (state.page != "explore")}
    keys = [key for key, _ in links.pairs(links.query(state)) if key not in left_out]
    source = ["moments" if isinstance(state.scene.source, Moments) else "problem"] * is_upload
    arguments = [*source, *(f"{key}={getattr(state, key)!r}".replace(" ", "\0") for key in keys)]
    listed = textwrap.fill(", ".join(arguments), _LINE_LETTERS, initial_indent=" " * 4, subsequent_indent=" " * 4)
    call = "view = figures(\n{},\n)".format(listed.replace("\0", " "))
    return f"{call}\nshow(view)\n"


def _with_figures(state: State, code: str) -> str:
    """`code` has its imports first, and then an empty line."""
    head, _, body = code.partition("\n\n")
    parts = f"{head}\n{_SHOW}\n{_FIGURES}".lstrip(), body.rstrip("\n"), _figures(state)
    return "\n\n".join(filter(None, parts))


def _upload_alone(state: State) -> tuple[list[str], str]:
    """Imports and code. An example needs neither, because `figures` knows it."""
    upload = _source(state)[0] if state.example == NO_EXAMPLE else ""
    return ["import qpoly", *imports(upload)] * bool(upload), upload and f"{upload}\n"


def _figures_alone(state: State) -> str:
    head, upload = _upload_alone(state)
    return _with_figures(state, "\n".join(head) + f"\n\n{upload}")


def _arguments(scene: Scene) -> dict[str, object]:
    values = {**asdict(scene.setting), "seed": scene.seed}
    arguments = {name: values[name] for name in _ALWAYS}
    return arguments | {name: values[name] for name, spec in FIELDS.items() if values[name] != spec.default}


def _listed(arguments: dict[str, object]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _source(state: State) -> tuple[str, str]:
    """The code that makes an upload, if there is one, and the argument that names the source."""
    if state.spectrum == "problem" and state.upload.python:
        return state.upload.python, "moments=moments" if isinstance(state.scene.source, Moments) else "problem=problem"
    return "", f"spectrum={list(state.clusters) if state.spectrum == 'drawn' else state.spectrum!r}"


def _hardware(state: State) -> str:
    # The paper's figures take no upload.
    shown = State(page="paper", section="hardware", xi=state.xi, seed=state.seed)
    return _with_figures(shown, _HARDWARE.format(xi=float(state.xi), seed=state.seed))


def _advice(state: State) -> str:
    upload, source = _source(state)
    # The advisor chooses the transform, and has systems of its own.
    setting = {name: value for name, value in _arguments(state.scene).items() if name not in ("transform", "seed")}
    wishes = {name: value for name, value in state.wishes.items() if value}
    lines = ["import qpoly", *imports(upload), "", *filter(None, [upload])]
    lines += [f"setting = dict({_listed(setting)}, {source})", f"advice = qpoly.advise({_listed(wishes)}, **setting)"]
    return _with_figures(state, "\n".join([*lines, 'print(advice.reason, *advice.notes, sep="\\n")', ""]))


def _device_run(state: State) -> str:
    if (name := chosen_system(state)) == OWN:
        problem = state.upload.python
    else:
        problem = f"problem = qpoly.load_problem({SMALL_SYSTEMS[name].matrix}, {SMALL_SYSTEMS[name].rhs})"
    wishes = {"device": state.device, "encoding": state.encoding, "solver": chosen_solver(state), "seed": state.seed}
    lines = [*dict.fromkeys(["import qpoly", *imports(problem), _SHOW]), "", problem]
    lines += [f"solution = qpoly.solve(problem, {_listed(wishes)})"]
    lines += ["print(solution.x, solution.norm, solution.relative_error, sep='\\n')"]
    return "\n".join([*lines, "view = qpoly.plot(solution, 'parts' if solution.x is None else None)", "show(view)", ""])


def _circuit(state: State) -> str:
    scene, shown = state.scene, shown_circuit(state)
    upload, source = _source(state)
    lines = dict.fromkeys(["import numpy as np", "import qpoly", *imports(upload)])
    code = [
        *lines,
        "",
        *filter(None, [upload]),
        f"design = qpoly.design({chosen_solver(state)!r}, {scene.n}, {_listed(_arguments(scene))}, {source})",
        f"y, calls = {float(state.eigenvalue)!r}, {calls_made(state)}",
        *["# These are the exported phases. The page has raised gamma, so it shows others."] * (state.extra_gamma != 1),
        _STEPPING,
    ]
    if state.stage != "shots" or not state.fired or isinstance(shown, str) or not shown.chances:
        return _with_figures(state, "\n".join(code))
    factor = f"{state.extra_gamma!r} * " * (state.extra_gamma != 1)
    shots = _SHOTS.format(odds=shown.chances, shots=state.fired, seed=state.seed, factor=factor)
    return _with_figures(state, "\n".join(code) + shots)


def _plots(state: State) -> str:
    scene = state.scene
    if SOLVERS["cup"].obstacle(scene.setting):
        # No solver takes this transform with this parity, and the code should still run.
        scene = scene.with_setting(transform="none", parity="both")
    upload, source = _source(state)
    lines = ["import qpoly", *imports(upload), "", *filter(None, [upload])]
    working = [outcome.solver.name for outcome in scene.outcomes if outcome.plan] or ["cup"]
    lines += [
        f"setting = dict({_listed(_arguments(scene))}, {source})",
        f"solvers = {working!r}",
        f"designs = [qpoly.design(solver, {scene.n}, **setting) for solver in solvers]",
    ]
    if state.page == "problem" and state.solvable is not None:
        lines.append("solutions = {design.solver: design.apply() for design in designs}")
        lines += ["x = qpoly.solve(problem).x"] * bool(upload and state.solution)
    if state.page == "problem" or state.zoom or state.overlays or state.present:
        # `plot` has no such figure.
        return _with_figures(state, "\n".join([*lines, ""]))
    lines.insert(lines.index(""), _SHOW)
    kinds = "polynomials", "residuals", "moments" if state.moments else "density"
    plots = [f"qpoly.plot(designs, {kind!r})" for kind in kinds]
    if not isinstance(scene.source, Moments):
        lines.append(f"curves = qpoly.error_curves(solvers, range(1, {max(16, scene.n) + 1}), **setting)")
        plots.append("qpoly.plot(curves)" if state.axis == "n" else "qpoly.plot(curves, 'complexity')")
    return "\n".join([*lines, f"view = ({' + '.join(plots)}).cols(1)", "show(view)", ""])
