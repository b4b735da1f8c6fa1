"""The controls that all pages share."""

from html import escape
from typing import Any

import panel as pn

from qpoly.setting import PARITIES
from qpoly.solvers.table import SOLVERS

from ..markup import html
from ..model.navigation import apply_preset
from ..model.presets import PRESETS
from ..model.relevance import idle_controls
from ..model.state import State
from ..tab.context import TabContext
from .dock import ACROSS_A_TABLET, Dock
from .inputs import Control, Entry, Slider, Switch, label, styled
from .layouts import stack

MITIGATION_LIMIT = (
    "The paper's random flips flatter this method. Under gate noise in Qiskit Aer, circuits of one parity kept much "
    "of the gain, and CUP with two parities kept almost none."
)
_SPECTRA = {
    "uniform": "uniform",
    "clustered": "clustered",
    "finite elements (reconstruction)": "fem",
    "drawn by you": "drawn",
}
_SLIDERS = ("kappa", "n", "eps", "xi")
_CHOOSE = "choose a setting…"


def _solver_options() -> dict[str, str]:
    return {solver.label + " (qpoly's own)" * solver.own: name for name, solver in SOLVERS.items()}


class Parity(Control):
    """It shows the parity in force: a matrix that is not definite takes odd by itself."""

    def wanted(self) -> str:
        return self.state.scene.setting.parity


class More:
    """The controls that are folded away."""

    def __init__(self, state: State) -> None:
        boxes, radio = pn.widgets.CheckBoxGroup, pn.widgets.RadioBoxGroup
        overlays = {"CG": "cg", "best for the spectrum": "best"}
        self.controls = [
            Control(
                state,
                "solvers",
                boxes(options=_solver_options(), **styled()),
                "Solvers",
                "Which solvers are drawn and compared.",
            ),
            Control(
                state,
                "overlays",
                boxes(options=overlays, **styled()),
                "Overlays",
                "Polynomials that know the true spectrum, which no quantum solver does.",
            ),
            Control(
                state,
                "transform",
                radio(options=["none", "inner", "outer"], inline=True, **styled()),
                "Transform",
                "With a block encoding of B, where A = BᵀB, run P(B²) (inner) or P(B)² (outer).",
            ),
            Parity(
                state,
                "parity",
                radio(options=list(PARITIES), inline=True, **styled()),
                "Parity",
                "Keep CUP and CAP to one parity, which needs only the even moments; a general matrix takes odd itself.",
            ),
            Slider(state, "penalty_scale"),
            Entry(state, "seed", "Seed", tooltip="Picks the random system on show, the 199 others and all noise."),
        ]
        about = "Estimate how many shots survive, subtract the noise floor and rescale."
        mitigate = Switch(state, "mitigate", "Mitigate the noise", "Mitigation", about)
        calibration = Slider(state, "calibration")
        self.layout = stack(
            *(part for control in self.controls for part in control.parts),
            html.Html(html.button("New system", do="new-system", tip="Move on to the next seed")),
            *mitigate.parts,
            html.Html(f'<p class="fine">{escape(MITIGATION_LIMIT)}</p>'),
            *calibration.parts,
            grow=False,
            gap=6,
            css_classes=["whole"],
        )
        self.controls += [mitigate, calibration]


class MainControls:
    """The spectrum and the four sliders. The clusters' box belongs to a drawn spectrum."""

    def __init__(self, state: State) -> None:
        self._state = state
        about = "Where the eigenvalues of A lie, and b's weight on them."
        menu = pn.widgets.Select(options=self._spectra(), **styled())
        self._spectrum = Control(state, "spectrum", menu, "Spectrum", about)
        about = "Each is y:weight, with y in [1/κ̃, 1] and a weight of 0.05 to 1."
        clusters = Entry(state, "clusters", "Clusters", tooltip=about)
        self._controls = [*(Slider(state, key) for key in _SLIDERS), self._spectrum, clusters]
        self.parts = {control.key: control.parts for control in self._controls}

    def _spectra(self) -> dict[str, str]:
        return _SPECTRA | ({"your problem": "problem"} if self._state.upload else {})

    def refresh(self, *others: Control) -> dict[str, str]:
        """Returns the reason for each control that has no effect on what is in view."""
        if self._spectrum.widget.options != self._spectra():
            self._spectrum.refresh(options=self._spectra())
        idle = idle_controls(self._state)
        for control in (*self._controls, *others):
            control.refresh()
            control.dim(idle.get(control.key, ""))
        return idle


class Sidebar:
    def __init__(self, context: TabContext) -> None:
        self._state = state = context.state
        self._main = main = MainControls(state)
        self._presets = pn.widgets.Select(options=[_CHOOSE, *PRESETS], css_classes=["control-preset"], **styled())
        self._presets.param.watch(self._preset_chosen, "value")
        preset_label = html.Html(label("Presets", "The settings of the paper's figures, and of qpoly's additions."))
        self._fold, self._open, self._preset_scene = html.Html(), False, state.scene
        self._more: More | None = None
        groups = {key: main.parts[key] for key in ("spectrum", "clusters")} | {"more": [preset_label, self._presets]}
        self._groups = {key: stack(*parts, grow=False, gap=6) for key, parts in groups.items()}
        self._rest = stack(*self._groups.values(), self._fold, grow=False, gap=6, stylesheets=[ACROSS_A_TABLET])
        self._dock = Dock(context, {key: main.parts[key] for key in _SLIDERS}, self._rest)
        self.layout = self._dock.layout
        context.actions |= {"more": self._toggle_more, "new-system": self._new_system}

    def _preset_chosen(self, event: Any) -> None:
        if event.new in PRESETS:
            apply_preset(self._state, event.new)
            self._preset_scene = self._state.scene

    def _new_system(self, _: str) -> None:
        self._state.seed = (self._state.seed + 1) % (self._state.param.seed.bounds[1] + 1)

    def _toggle_more(self, _: str) -> None:
        self._open = not self._open
        if self._more is None:
            self._more = More(self._state)
            self._rest.append(self._more.layout)
        self.refresh()

    def refresh(self) -> None:
        state = self._state
        hidden = {*state.hide, *(["clusters"] if state.spectrum != "drawn" or "spectrum" in state.hide else [])}
        idle = self._main.refresh(*(self._more.controls if self._more else ()))
        for key, group in self._groups.items():
            group.visible = key not in hidden
        self._dock.refresh(idle)
        if self._presets.value != _CHOOSE and state.scene != self._preset_scene:
            self._presets.value = _CHOOSE
        self._fold.visible = "more" not in hidden
        parity = state.scene.setting.parity
        unusual = [state.transform] * (state.transform != "none") + [parity] * (parity != "both")
        unusual += ["mitigated"] * state.mitigate
        self._fold.html = (
            f'<button class="fold" data-do="more" aria-expanded="{str(self._open).lower()}">More'
            f" <small>{escape(', '.join(unusual) or 'solvers, seed…')}</small></button>"
        )
        if self._more:
            self._more.layout.visible = self._open and "more" not in hidden
