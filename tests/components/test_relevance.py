"""A dimmed control really has no effect on what is in view."""

import sys
from dataclasses import replace

import numpy as np
import panel as pn
import pytest
from qpoly.components.dashboard import Dashboard
from qpoly.components.jobs.queue import WorkQueue
from qpoly.components.markup.html import Html
from qpoly.components.model.lessons import lessons
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.relevance import CONTROLS, idle_controls
from qpoly.components.model.state import STAGES, State

from qpoly.setting import Setting
from tests.components.pictures import result_of
from tests.sentences import assert_says, carries

OTHER_VALUES = {
    "kappa": 7, "n": 9, "eps": 0.03, "xi": 0.011, "spectrum": "fem", "clusters": ((0.4, 1.0),), "solvers": ["cheb3"],
    "overlays": ["best"], "transform": "inner", "parity": "odd", "penalty_scale": 2, "seed": 3, "calibration": 0.01,
}  # fmt: skip
VIEWS = [
    "page=explore",
    "page=problem",
    "page=problem&example=saddle",
    *(f"page=circuit&stage={stage}{solver}" for stage in STAGES for solver in ("", "&solver=cheb2")),
    *(f"page=tradeoffs&study={study}" for study in State.param.study.objects),
    *(f"page=paper&section={section}" for section in State.param.section.objects),
    *(f"page=learn&lesson={name}" for name in lessons()),
]
MITIGATED, FORMULAS = "mitigate=1&xi=0.004&spectrum=drawn&solvers=cup,cap-aware", "xi=0.004&solvers=qsvt,cheb1,cheb2"
# These dim nothing under MITIGATED.
CAN_USE_ALL = [
    "page=explore",
    *(f"page=learn&lesson={name}" for name in ("inverse", "chebyshev", "cap", "indefinite", "transforms")),
]


class Requests:
    """Stands in for a tab's jobs, and gives the first task of each figure its result, so that something is drawn."""

    def __init__(self, jobs):
        self.asked, self._jobs = {}, jobs

    def request(self, name, tasks, **_):
        self.asked[name] = tasks
        quick = ("improve", "calibration", "tradeoffs-penalty", "tradeoffs-bound")
        return {task: result_of(task) for task in tasks[:1] if name in quick}

    def __getattr__(self, name):
        return getattr(self._jobs, name)


def opened(query):
    dashboard = Dashboard(WorkQueue(0))
    dashboard.context.jobs = Requests(dashboard.context.jobs)
    apply_query(dashboard.state, query)
    return dashboard


def without_calibration(value):
    """An unused calibration is still part of a `Setting`, and so of the tasks."""
    if isinstance(value, Setting):
        return value if value.mitigate else replace(value, calibration=1)
    return replace(value, setting=without_calibration(value.setting)) if hasattr(value, "setting") else value


def in_view(dashboard):
    """The pictures, the words and the slow work."""
    dashboard.context.jobs.asked.clear()
    dashboard.refresh()
    page, asked = dashboard.pages.current, dashboard.context.jobs.asked
    tasks = {name: [(t.function, *map(without_calibration, t.arguments)) for t in each] for name, each in asked.items()}
    words = [part.html for part in page.layout.select(Html)]
    with np.printoptions(threshold=sys.maxsize, formatter={"float": str}):
        return [repr(figure.picture) for figure in page.figures], words, page.saved_html, tasks


def controls_with_an_effect(dashboard, keys):
    state, before, found = dashboard.state, in_view(dashboard), []
    for key in keys:
        own = getattr(state, key)
        other = not own if key == "mitigate" else OTHER_VALUES[key]
        setattr(state, key, other if other != own else State.param[key].default)
        found += [key] * (in_view(dashboard) != before)
        setattr(state, key, own)
    return found


@pytest.mark.parametrize(
    ("view", "also"),
    [
        *(pytest.param(view, "", marks=[pytest.mark.slow] * ("page=paper" in view)) for view in VIEWS),
        *(pytest.param(view, MITIGATED, marks=pytest.mark.slow) for view in VIEWS if view not in CAN_USE_ALL),
        *(pytest.param(view, FORMULAS, marks=pytest.mark.slow) for view in VIEWS),
    ],
)
def test_a_dimmed_control_changes_no_picture_word_or_task(view, also):
    dashboard = opened(f"{view}&{also}")
    idle = idle_controls(dashboard.state)
    assert idle
    assert all(idle.values())
    assert controls_with_an_effect(dashboard, idle) == []


@pytest.mark.slow
@pytest.mark.parametrize("view", CAN_USE_ALL)
def test_a_mitigated_noise_aware_solver_wakes_xi_and_mitigation(view):
    dashboard = opened(f"{view}&{MITIGATED}")
    assert idle_controls(dashboard.state) == {}
    assert controls_with_an_effect(dashboard, ["xi", "mitigate"]) == ["xi", "mitigate"]


@pytest.mark.parametrize(
    "view", [view for view in VIEWS if "tradeoffs" in view or view == "page=paper&section=hardware"]
)
def test_a_main_control_that_is_not_dimmed_has_an_effect(view):
    dashboard = opened(view)
    live = [key for key in ("kappa", "n", "eps", "xi", "spectrum") if key not in idle_controls(dashboard.state)]
    assert "xi" in live
    assert controls_with_an_effect(dashboard, live) == live


@pytest.mark.parametrize("section", [name for name in State.param.section.objects if name != "hardware"])
def test_the_papers_own_settings_dim_every_control(section):
    assert set(idle_controls(State(page="paper", section=section))) == set(CONTROLS)


def test_a_calibration_without_mitigation_changes_no_error():
    first, second = (State(calibration=share, solvers=["cap", "cup-aware"]).scene for share in (1, 0.01))
    assert [outcome.split for outcome in first.outcomes] == [outcome.split for outcome in second.outcomes]


def test_the_sidebar_dims_exactly_those_controls_and_says_why():
    dashboard = opened("page=tradeoffs&spectrum=drawn")
    dashboard.context.actions["more"]("")

    def dimmed():
        dashboard.refresh()
        widgets = dashboard._sidebar.layout.select(pn.widgets.Widget)
        classes = {widget.css_classes[0].removeprefix("control-"): widget.css_classes for widget in widgets}
        assert set(classes) == {*CONTROLS, "preset"}
        return {key for key, names in classes.items() if "idle" in names}

    def words():
        return "".join(part.html for part in dashboard._sidebar.layout.select(Html))

    assert dimmed() == {"n", "overlays", "calibration"}
    reason = idle_controls(dashboard.state)["n"]
    assert_says(reason, "best n")
    assert_says(words(), "no effect", reason)
    apply_query(dashboard.state, "page=explore&mitigate=1")
    assert dimmed() == set()
    assert not carries(words(), "no effect")
