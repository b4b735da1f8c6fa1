"""`qpoly.explore`: Explore's controls and plots as a part of someone else's notebook or app."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import panel as pn
import param

from qpoly import limits
from qpoly.designs.design import spectrum_name
from qpoly.devices.counting import counting_bench
from qpoly.errors import InputError
from qpoly.problems.measured import Moments
from qpoly.readers.choice import choose_source
from qpoly.setting import Setting, chosen_eps

from .course.presenter import Presenter
from .jobs.direct import DirectScheduler
from .jobs.queue import shared_queue
from .jobs.scheduler import RedrawScheduler, is_served
from .jobs.tab_jobs import TabJobs
from .markup.html import Html, notices
from .model.assets import asset_text
from .model.intake import intake_of
from .model.navigation import apply_intake
from .model.state import State
from .pages.explore import Explore
from .plots.notebooks import prepare_notebook
from .tab.browser import Browser
from .tab.context import TabContext
from .widgets import typed
from .widgets.layouts import stack
from .widgets.sidebar import MainControls

if TYPE_CHECKING:
    from qpoly.devices.catalogue import DeviceLike, EncodingLike
    from qpoly.readers.arguments import MomentsLike, ProblemLike, SpectrumLike

_KEYWORDS = ("kappa", "eps", "xi", "transform", "parity", "penalty_scale", "mitigate", "calibration")
_SHEET = """:host {
    background: var(--page); border-radius: 12px; padding: 8px; --bokeh-base-font: var(--font); --table: 54em;
}"""
_CONTROLS = """:host {
    display: grid !important; grid-template-columns: repeat(auto-fit, minmax(14.5em, 1fr)); gap: 4px 16px !important;
    background: var(--card); border: 1px solid var(--line); border-radius: 10px; padding: 6px 12px 8px;
}
:host > * { align-self: stretch !important; height: auto !important; justify-content: space-between; }"""


class HostedBrowser(Browser):
    """It brings qpoly's scripts along, and hears only what happens within the layout that it is in."""

    _esm = (
        f"{asset_text('plots.js')}{asset_text('parts.js')}"
        f"const STYLE = {json.dumps(asset_text('style.css') + asset_text('controls.css'))};{asset_text('hosted.js')}"
    )


class Explorer(pn.viewable.Viewer):
    """What `explore` returns: a Panel viewable, which shows itself in a notebook and goes into any layout.

    Attributes
    ----------
    setting : dict
        What the controls say now, as the keywords of `design` and `explore`, with `n` among them. It is a
        parameter, so `pn.bind` and `param.watch` can follow `param.setting`.

    Examples
    --------
    >>> explorer = qpoly.explore("cup", 4, kappa=3)
    >>> qpoly.design("cup", **explorer.setting).degree
    4
    """

    setting = param.Dict(default={}, constant=True)

    def __init__(self, state: State, source: Any) -> None:
        super().__init__()
        self._state, self._source = state, source
        queue, redraws = shared_queue(), (self._refresh, self._take_in_results)
        scheduler = (
            RedrawScheduler(*redraws, lambda: jobs.close(), queue=queue, owns_page=False)
            if is_served()
            else DirectScheduler(*redraws)
        )
        hurry = partial(scheduler.results_arrived, at_once=True)
        jobs: TabJobs = TabJobs(queue, scheduler.results_arrived, scheduler.is_present, hurry)
        browser = HostedBrowser(lambda message: context.receive(message))
        self._context = context = TabContext(state, jobs, browser, is_hosted=True)
        context.actions["type"] = partial(typed.enter, state)
        self._controls, self._page, self._notices = MainControls(state), Explore(context), Html()
        self._presenter = Presenter(context, self._page.step)
        self._cells = {key: stack(*parts, grow=False, gap=2) for key, parts in self._controls.parts.items()}
        controls = stack(*self._cells.values(), grow=False, stylesheets=[_CONTROLS])
        look = {"css_classes": ["qpoly", state.theme], "stylesheets": [asset_text("theme.css"), _SHEET]}
        self._layout = stack(controls, self._notices, self._page.layout, browser, grow=False, gap=6, **look)
        with scheduler.undisturbed():
            self._refresh()
        state.param.watch(scheduler.changed, [name for name in state.param if name != "name"])

    def __panel__(self) -> Any:
        return self._layout

    def _refresh(self) -> None:
        state = self._state
        self._page.refresh()
        self._controls.refresh()
        self._presenter.refresh()
        self._cells["clusters"].visible = state.spectrum == "drawn"
        self._notices.param.update(html=notices(state.notices), visible=bool(state.notices))
        setting = {"n": state.n, "seed": state.seed} | {name: getattr(state, name) for name in _KEYWORDS}
        if state.spectrum == "problem":
            setting["moments" if isinstance(self._source, Moments) else "problem"] = self._source
        else:
            setting["spectrum"] = list(state.clusters) if state.spectrum == "drawn" else state.spectrum
        if setting != self.setting:
            with param.edit_constant(self):
                self.setting = setting

    def _take_in_results(self) -> None:
        self._page.take_in_results(self._context.jobs.arrivals())


def explore(
    solver: str | Iterable[str] = ("cheb2", "cup", "cap"),
    n: int | None = None,
    *,
    kappa: float | None = None,
    eps: float | None = None,
    shots: int | None = None,
    xi: float | None = None,
    transform: str = "none",
    parity: str = "both",
    penalty_scale: float = 1 / 3,
    mitigate: bool = False,
    calibration: float = 1.0,
    seed: int = 0,
    spectrum: SpectrumLike | None = None,
    problem: ProblemLike | None = None,
    scale: float | None = None,
    moments: MomentsLike | None = None,
    device: DeviceLike | None = None,
    encoding: EncodingLike | None = None,
    theme: str | None = None,
) -> Explorer:
    """The dashboard's five controls and their live plots, for a notebook or for a Panel app of your own.

    It opens as Explore does, with n = 6, κ̃ = 5, ξ = 0.003 and a clustered spectrum. A problem brings its own κ̃,
    up to the slider's 100. The page says so if that is too small.

    Parameters
    ----------
    solver : str or list of str
        The solvers that are drawn.
    n, kappa, eps, shots, xi : optional
        Where the controls start. The sliders take n from 1 to 32, κ̃ from 1.5 to 100, ε from 0.0001 to 0.1, and
        ξ up to 0.05.
    transform, parity, penalty_scale, mitigate, calibration, seed : optional
        As in `design`. They have no control here.
    spectrum, problem, scale, moments, device, encoding : optional
        As in `design`. A device sets ξ and the scale.
    theme : {"light", "dark"}, optional
        By default it follows `panel.config.theme`, which a template's `theme` does not set.

    Returns
    -------
    Explorer
        Its `setting` follows the controls.

    Raises
    ------
    InputError
        If an argument is outside its slider's range, or a file cannot be read.

    Examples
    --------
    >>> explorer = qpoly.explore(problem=np.diag([1.0, 2.0, 4.0]), xi=0.01)
    >>> explorer.setting["kappa"], explorer.setting["xi"]
    (4.0, 0.01)
    """
    state = State()
    solvers = [solver] if isinstance(solver, str) or not isinstance(solver, Iterable) else list(solver)
    if not solvers:
        raise InputError("name at least one solver, such as 'cap'.")
    if kappa is not None:
        limits.number("kappa", kappa, *State.param.kappa.bounds)
    if shots is not None:
        limits.whole_number("shots", shots, *(round(4 / end**2) for end in reversed(State.param.eps.bounds)))
    state.solvers = [limits.choice("solver", name, State.param.solvers.objects) for name in solvers]
    state.theme = limits.choice("theme", theme or ("dark" if pn.config.theme == "dark" else "light"), ("light", "dark"))
    setting = Setting(
        kappa=state.kappa if kappa is None else kappa,
        eps=chosen_eps(eps, shots),
        xi=(state.xi if device is None else 0) if xi is None else xi,
        transform=transform,
        parity=parity,
        penalty_scale=penalty_scale,
        mitigate=mitigate,
        calibration=calibration,
    )
    if spectrum is None and problem is None and moments is None:
        spectrum = state.spectrum
    source = choose_source(spectrum, problem=problem, moments=moments, kappa=kappa, scale=scale)
    if bench := counting_bench(source, setting, device, encoding, scale):
        source, setting = bench.problem, replace(setting, xi=bench.costs.model_xi())
    values = {name: getattr(setting, name) for name in _KEYWORDS}
    for name in ("eps", "xi", "penalty_scale", "calibration"):
        low, high = State.param[name].bounds
        if not low <= values[name] <= high:
            raise InputError(f"explore takes {name} from {low:g} to {high:g}, not {values[name]:g}; design takes more.")
    state.param.update(**values, seed=limits.whole_number("seed", seed, *State.param.seed.bounds))
    if isinstance(spectrum, str | list | tuple):
        state.param.update(spectrum=spectrum_name(source), clusters=getattr(source, "clusters", ()) or state.clusters)
    else:
        apply_intake(state, intake_of(source, with_unknowns=False))
    if kappa is not None:
        state.kappa = setting.kappa
    if n is not None:
        state.n = limits.whole_number("n", n, *State.param.n.bounds)
    prepare_notebook()
    return Explorer(state, source)
