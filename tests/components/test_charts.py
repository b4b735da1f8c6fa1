import itertools
from dataclasses import replace

import holoviews as hv
import numpy as np
import pytest
from qpoly.components.charts.chart import blank
from qpoly.components.charts.costs import CalibrationChart, ParetoChart
from qpoly.components.charts.course import CHARTS
from qpoly.components.charts.density import DensityChart
from qpoly.components.charts.errors import ErrorsChart
from qpoly.components.charts.regimes import RegimeChart
from qpoly.components.charts.solution import SolutionChart
from qpoly.components.charts.trust import EstimateChart, WrongBoundChart
from qpoly.components.jobs.tasks import Failure, Lane
from qpoly.components.model.intake import take_in
from qpoly.components.model.navigation import apply_intake
from qpoly.components.model.state import State
from qpoly.components.model.words import verdict
from qpoly.components.plots.style import Look, color
from scipy.signal import find_peaks

import qpoly
from qpoly import SolveError
from qpoly.polynomials.program import Program
from qpoly.readers.load import File
from qpoly.solvers.table import SOLVERS
from tests.components.pictures import assert_drawable, assert_finite, computed, line, marks
from tests.sentences import assert_says, carries, numbers_in, sentence_on


def test_words_alone_do_not_pass_for_a_drawing():
    with pytest.raises(AssertionError, match="nothing is drawn"):
        assert_drawable(blank("There is a reason."))


def test_the_opening_view_shows_the_point():
    state, chart = State(), ErrorsChart()
    density = line(DensityChart().picture(state, {}), "CAP's density").y
    assert len(find_peaks(density, prominence=1)[0]) >= 2
    errors = line(chart.picture(state, computed(chart.tasks(state))), "CAP").y
    assert min(errors[0], errors[-1]) > 1.5 * errors.min()


def test_error_curves_go_from_stale_to_provisional_to_the_librarys_numbers():
    state, chart = State(solvers=["cap"], n=18), ErrorsChart()
    tasks = chart.tasks(state)
    assert chart.picture(state, {}) is None
    first_look = chart.picture(state, computed(task for task in tasks if task.lane == Lane.FIRST_LOOK))
    assert_says(first_look.note, "provisional", "systems", 20)
    final = chart.picture(state, computed(tasks))
    expected = qpoly.error_curves("cap", range(1, 21), kappa=state.kappa, xi=state.xi, spectrum=state.spectrum)
    assert line(final, "CAP").y == pytest.approx(expected["median"].to_numpy(), rel=1e-4)
    assert all(faded.alpha <= 0.2 for faded in final.faded("stale").lines)


def test_a_failed_solve_shows_its_cause_and_leaves_the_others(monkeypatch):
    def fail(*_):
        raise SolveError("the program failed")

    monkeypatch.setattr(Program, "solve", fail)
    state, chart = State(kappa=6.123, solvers=["qsvt", "cheb2", "cup"]), ErrorsChart()
    assert [outcome.failure for outcome in state.scene.outcomes] == ["", "", "the program failed"]
    results = {task: task.function(*task.arguments) for task in chart.tasks(state)}
    assert "the program failed" in chart.picture(state, results).note
    results |= {task: Failure("worker lost") for task in results if task.arguments[0].solver == "qsvt"}
    picture = ErrorsChart().picture(state, results)
    assert "worker lost" in picture.note
    assert [entry.label for entry in picture.legend] == ["Cheb2"]


@pytest.mark.parametrize("transform", ["none", "inner", "outer"])
@pytest.mark.parametrize(
    "spectrum", ["clustered", *(pytest.param(name, marks=pytest.mark.slow) for name in ("uniform", "fem"))]
)
def test_every_corner_draws_finite_marks(spectrum, transform):
    for kappa, n, eps, xi, extreme in itertools.product((1.5, 100), (1, 32), (1e-4, 0.1), (0, 0.05), (False, True)):
        state = State(kappa=kappa, n=n, eps=eps, xi=xi, spectrum=spectrum, transform=transform, overlays=["cg", "best"])
        state.param.update(
            solvers=list(SOLVERS)[: 6 + 2 * extreme], penalty_scale=0.01 if extreme else 10, mitigate=extreme
        )
        state.param.update(zoom=extreme, moments=extreme, moment_count=17 if extreme else 1)
        assert all(np.isfinite(outcome.error) or "has no outer" in outcome.failure for outcome in state.scene.outcomes)
        assert verdict(state.scene).endswith(".")
        for name in ("polynomials", "residuals", "density", "parts", "ritz"):
            picture = CHARTS[name]().picture(state, {})
            assert picture.y_range[0] < picture.y_range[1] < 1e30
            assert_finite(picture)


def test_a_runaway_is_clipped_named_and_flattens_nothing():
    picture = CHARTS["polynomials"]().picture(State(solvers=["cheb1", "cup"], n=20), {})
    assert_says(sentence_on("clipped", picture.note), "Cheb1")
    assert picture.y_range[1] < 3 * np.nanmax(line(picture, "CUP").y)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_solver_stands_out_from_the_background(theme):
    def luminance(role):
        channels = np.array(list(bytes.fromhex(color(role, Look(theme))[1:]))) / 255
        return ((channels + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722] + 0.05

    assert all(abs(np.log(luminance(name) / luminance("paper"))) >= np.log(3) for name in SOLVERS)


@pytest.mark.parametrize("kind", ["polynomials", "residuals", "density", "moments", "n", "complexity"])
def test_plots_are_ordinary_holoviews_objects(kind):
    designs = [qpoly.design(solver, 4) for solver in ("cheb2", "cap")]
    plot = qpoly.plot(qpoly.error_curves("cup", systems=5) if kind in ("n", "complexity") else designs, kind)
    assert isinstance(plot, hv.Overlay)
    assert hv.render(plot * hv.VLine(0.5)).renderers


MOMENTS = "k,mu\n1,.6\n2,-.2\n3,-.7"
NEED_A_SPECTRUM = {
    "errors", "split", "penalty", "ritz", "solution", "pile", "convergence", "bargain", "budget", "regimes", "pareto",
    "calibration", "estimate", "bound",
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("text", ["7", "1 0\n0 1", "1e-9\n0.5\n2e4", "1e30\n3e30", MOMENTS], ids=range(5))
def test_every_chart_copes_with_an_odd_upload(text):
    state = State(solvers=["cheb2", "cap"], overlays=["cg"])
    apply_intake(state, take_in(File("odd", text.encode()), None, False, "A"))
    assert state.spectrum == "problem"
    studies = (RegimeChart, ParetoChart, CalibrationChart, EstimateChart, WrongBoundChart)
    for chart in (make() for make in (*CHARTS.values(), SolutionChart, *studies)):
        tasks = chart.tasks(state)
        picture = chart.picture(state, computed(tasks[:2] if isinstance(chart, studies) else tasks))
        assert picture.y_range[0] < picture.y_range[1]
        if text == MOMENTS and chart.name in NEED_A_SPECTRUM:
            assert not marks(picture)
            assert_says(picture.finding or picture.note, "true")
        else:
            assert_drawable(picture)


@pytest.mark.parametrize("kind", ["polynomials", "residuals"])
def test_a_plot_draws_the_stored_polynomial(kind):
    made = qpoly.design("cup", 4)
    stored = replace(made, polynomial=made.polynomial / 2, response=made.response / 2)
    [curve] = [element for element in qpoly.plot(stored, kind) if element.label == "CUP"]
    y, drawn = curve.dimension_values(0), curve.dimension_values(1)
    half = made.polynomial(y) / 2
    assert drawn == pytest.approx(half if kind == "polynomials" else np.abs(1 - y * half))


def test_the_hardware_tab_shows_cap_with_and_without_the_penalty():
    state, chart = State(xi=0), CHARTS["hardware"]()
    picture = chart.picture(state, computed(chart.tasks(state)))
    with_it, without = (line(picture, f"CAP, {words} (simulated)").y[0] for words in ("with the penalty", "without it"))
    assert (with_it, without) == pytest.approx((8.6, 1.6), abs=0.5)
    assert {"cap simulated", "cap without penalty simulated"} <= {row["series"] for row in picture.table()}
    assert {"error of their mean", "error of published mean"} <= {mark.label for mark in picture.legend}
    assert_says(picture.finding, "CAP", "penalty", "QSVT")
    assert np.abs(numbers_in(picture.finding)) == pytest.approx([0, with_it / 100, without / 100, 0], abs=5e-4)
    assert "published\n(ibm_aachen)" in picture.x_ticks.values()


def test_systems_without_an_estimate_are_counted():
    state, chart = State(), EstimateChart()
    results = dict.fromkeys(tasks := chart.tasks(state), np.empty((0, 4)))
    assert_says(chart.picture(state, results).finding, "none", "estimate", 60)
    results[tasks[0]] = np.array([[0.1, 0.1, 0.05, 0.2]] * 2)
    assert_says(chart.picture(state, results).note, "left out", 58, 60)
    assert not carries(chart.picture(state, {tasks[0]: np.full((5, 4), 0.1)}).note, "left out")
