"""`qpoly.explore` without a browser: what it takes, and what it gives back."""

import inspect

import numpy as np
import panel as pn
import pytest
from qpoly.components.jobs.queue import WorkQueue

import qpoly
from tests.support import ROOT, wait_until

MATRIX = np.diag([2.0, 3, 9])


@pytest.fixture(autouse=True)
def queue(monkeypatch):
    idle = WorkQueue(0)
    monkeypatch.setattr("qpoly.components.explorer.shared_queue", lambda: idle)
    return idle


def part(explorer, kind, key):
    return next(each for each in explorer.__panel__().select(kind) if f"control-{key}" in each.css_classes)


def pictures(explorer):
    frames = (pane.object[()] for pane in explorer.__panel__().select(pn.pane.HoloViews))
    return {frame.stage.name: frame.picture for frame in frames}


def test_it_takes_every_parameter_of_design():
    assert set(inspect.signature(qpoly.design).parameters) <= set(inspect.signature(qpoly.explore).parameters)


@pytest.mark.parametrize(
    "keywords",
    [
        {"kappa": 7.3, "shots": 10_000, "xi": 0, "spectrum": "uniform", "seed": 4},
        {"spectrum": [(0.1, 1), (0.8, 2)], "mitigate": True, "calibration": 2, "kappa": 5, "xi": 0.01},
        {"spectrum": "fem", "transform": "inner", "kappa": 20, "xi": 0.001},
        {"problem": MATRIX, "scale": 12, "kappa": 8, "parity": "odd", "xi": 0.002},
        {"problem": [[1.0, 2], [0, -3]], "kappa": 5, "xi": 0},
        {"moments": ROOT / "assets/examples/moments.csv", "kappa": 4, "xi": 0},
    ],
    ids=["uniform", "drawn", "fem", "scaled", "general", "moments"],
)
def test_it_draws_the_design_that_it_was_given_and_gives_it_back(keywords):
    wanted, explorer = qpoly.design("cap", 3, **keywords), qpoly.explore("cap", 3, **keywords)
    assert qpoly.design("cap", **explorer.setting).polynomial == wanted.polynomial
    assert qpoly.explore("cap", **explorer.setting).setting == explorer.setting
    line = pictures(explorer)["polynomials"].lines[-1]
    inside = line.x > 0.3
    assert line.y[inside] == pytest.approx(wanted.response(line.x[inside]), rel=1e-6)


def test_its_setting_follows_the_controls_and_two_are_apart():
    first, second, seen = qpoly.explore(problem=MATRIX), qpoly.explore(), []
    first.param.watch(lambda event: seen.append(event.new["n"]), "setting")
    part(first, pn.widgets.IntSlider, "n").value = 9
    assert (seen, first.setting["kappa"], second.setting["n"]) == ([9], 4.5, 6)
    part(first, pn.widgets.Select, "spectrum").value = "uniform"
    assert (first.setting["spectrum"], "problem" in first.setting) == ("uniform", False)


@pytest.mark.parametrize(
    ("keywords", "named"),
    [
        ({"kappa": 101}, "kappa.*1.5 to 100"),
        ({"n": 33}, "32"),
        ({"xi": 0.2}, "xi"),
        ({"shots": 4}, "shots.*400"),
        ({"solver": []}, "at least one"),
        ({"solver": ["cup", "mine"]}, "mine"),
        ({"solver": 5}, "solver"),
        ({"theme": "blue"}, "dark"),
        ({"problem": MATRIX, "spectrum": "uniform"}, "only one"),
    ],
)
def test_what_no_control_can_show_is_refused(keywords, named):
    with pytest.raises(qpoly.InputError, match=named):
        qpoly.explore(**keywords)


@pytest.mark.slow
def test_error_curves_arrive_without_a_server_or_an_event_loop(queue):
    queue.workers = 1
    explorer = qpoly.explore("cheb2")
    assert wait_until(lambda: "Cheb2" in [line.label for line in pictures(explorer)["errors"].lines])
    wait_until(lambda: not queue.load)
    queue.rest()
