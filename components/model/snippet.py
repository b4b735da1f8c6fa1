"""The few lines of Python that reproduce the view."""

from qpoly.problems.measured import Moments

from .state import State


def python_snippet(state: State) -> str:
    scene = state.scene
    setting = scene.setting
    arguments: dict[str, object] = {"kappa": setting.kappa, "eps": setting.eps, "xi": setting.xi, "seed": scene.seed}
    for name in ("transform", "penalty_scale", "mitigate", "calibration"):
        if getattr(state, name) != State.param[name].default:
            arguments[name] = getattr(state, name)
    lines = ["import qpoly", ""]
    if state.spectrum == "problem":
        lines.append(state.upload.python)
        source = "moments=moments" if isinstance(scene.source, Moments) else "problem=problem"
    else:
        source = f"spectrum={list(state.clusters) if state.spectrum == 'drawn' else state.spectrum!r}"
    working = [outcome.solver.name for outcome in scene.outcomes if outcome.plan] or ["cup"]
    lines += [
        f"setting = dict({', '.join(f'{name}={value!r}' for name, value in arguments.items())}, {source})",
        f"solvers = {working!r}",
        f"designs = [qpoly.design(solver, {scene.n}, **setting) for solver in solvers]",
    ]
    plots = [f"qpoly.plot(designs, {kind!r})" for kind in ("polynomials", "residuals", "density")]
    if not isinstance(scene.source, Moments):
        lines.append(f"curves = qpoly.error_curves(solvers, range(1, {max(16, scene.n) + 1}), **setting)")
        plots.append("qpoly.plot(curves)" if state.axis == "n" else "qpoly.plot(curves, 'complexity')")
    return "\n".join([*lines, f"({' + '.join(plots)}).cols(2)", ""])
