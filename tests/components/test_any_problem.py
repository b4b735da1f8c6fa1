"""Every kind of problem, under every parity, on every chart."""

import json

import holoviews as hv
import numpy as np
import pytest
from qpoly.components.charts.costs import CalibrationChart, ParetoChart, PenaltyChart
from qpoly.components.charts.matrix import SparsityChart, SpectrumChart
from qpoly.components.charts.regimes import RegimeChart
from qpoly.components.charts.solution import SolutionChart
from qpoly.components.charts.trust import EstimateChart, WrongBoundChart
from qpoly.components.dashboard import Dashboard
from qpoly.components.jobs import flips
from qpoly.components.jobs.queue import WorkQueue
from qpoly.components.markup.fact_sheets import upload_sheet
from qpoly.components.model import links
from qpoly.components.model.examples import EXAMPLES
from qpoly.components.model.intake import Doubt, Request, answer_to, take_in
from qpoly.components.model.navigation import apply_intake, apply_query
from qpoly.components.model.snippet import python_snippet
from qpoly.components.model.state import State
from qpoly.components.model.words import verdict
from qpoly.components.pages.learn import CHARTS
from qpoly.components.plots.columns import LAYERS
from qpoly.components.plots.saving import csv_text
from qpoly.components.plots.style import Look
from scipy import sparse

import qpoly
from qpoly.files.exporting import SUFFIXES, designed_text
from qpoly.files.scripts.templates import LARGEST
from qpoly.readers.load import File
from qpoly.solvers.table import SOLVERS
from tests.components.test_charts import computed, line
from tests.components.test_snippet import npy
from tests.support import general_matrix, run_script

MATRICES = {
    "definite": [[4.0, 1, 0], [1, 30, 1], [0, 1, 9]],
    "negative definite": [[-4e20, 1e20], [1e20, -3e20]],
    "indefinite": [[1.0, 2, 0], [2, 1, 0], [0, 0, 2]],
    "singular": [[1.0, 1, 0], [1, 1, 0], [0, 0, 1]],
    "non-symmetric": general_matrix(4, 4, 0, kappa=3, complex_entries=True),
    "tall": general_matrix(70, 3, 0, kappa=3),
    "wide": general_matrix(3, 5, 0, kappa=3),
}


def rhs_for(matrix):
    return 1.0 + np.arange(len(matrix))


def files(kind):
    return File("A.npy", npy(MATRICES[kind])), File("b.npy", npy(rhs_for(MATRICES[kind])))


def state_of(kind, query="", *, jacobi=False, scale=None):
    state = State()
    apply_intake(state, take_in(*files(kind), jacobi, "A", scale=scale))
    apply_query(state, query)
    return state


def from_text(text, query=""):
    state = State()
    apply_intake(state, take_in(File("text", text.encode()), None, False, "A"))
    apply_query(state, query)
    return state


def assert_drawable(picture):
    assert np.isfinite([*picture.x_range, *picture.y_range]).all()
    assert picture.lines or picture.dots or picture.boxes or picture.note or picture.finding
    assert all(not np.isinf(y).any() and np.isfinite(y).any() for y in LAYERS["lines"](picture, Look())["ys"])
    assert np.isfinite(LAYERS["dots"](picture, Look())["y"]).all()
    csv_text(picture.table())


@pytest.mark.parametrize("kind", MATRICES)
def test_the_quick_charts_draw_under_every_parity_and_transform(kind):
    state = state_of(kind, f"n=4&overlays=cg,best&moment_count=4&solvers={','.join(SOLVERS)}")
    quick = [CHARTS[name] for name in ("polynomials", "residuals", "density", "parts", "ritz")]
    for query in ("", "parity=odd&moments=1&zoom=1", "parity=even&moments=0", "transform=inner", "parity=both"):
        apply_query(state, query)
        assert all(np.isfinite(outcome.error) or outcome.failure for outcome in state.scene.outcomes)
        assert verdict(state.scene).endswith(".")
        for chart in (*quick, SolutionChart, SparsityChart, SpectrumChart):
            assert_drawable(chart().picture(state, {}))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "query"),
    [("definite", "parity=even"), ("indefinite", ""), ("tall", ""), ("wide", "transform=outer"), ("singular", "")],
)
def test_the_studies_draw_or_say_why_not(kind, query):
    state = state_of(kind, f"n=4&eps=0.05&solvers=cheb1,cheb2,cap&{query}")
    for make in (RegimeChart, ParetoChart, PenaltyChart, CalibrationChart, EstimateChart, WrongBoundChart):
        assert_drawable(make().picture(state, computed(make().tasks(state)[:2])))
    state.checked, errors = flips.without_n(state.scene), CHARTS["errors"]()
    tasks = errors.tasks(state)
    assert_drawable(errors.picture(state, computed(tasks[: len(tasks) - len(flips.flip_tasks(state.scene)) + 2])))
    assert_drawable(CHARTS["split"]().picture(state, {}))


@pytest.mark.parametrize(
    ("kind", "options", "transform"),
    [
        *((kind, {}, "none") for kind in MATRICES),
        ("definite", {"jacobi": True}, "outer"),
        ("definite", {"scale": 40.0}, "inner"),
    ],
)
def test_the_plotted_solution_is_the_librarys(kind, options, transform):
    state = state_of(kind, f"n=9&solvers=cup&transform={transform}", **options)
    matrix, picture = np.array(MATRICES[kind]), SolutionChart().picture(state, {})
    problem = qpoly.load_problem(matrix, rhs_for(matrix), **options)
    solution = qpoly.design("cup", 9, kappa=state.kappa, xi=state.xi, transform=transform, problem=problem).apply()
    exact = np.linalg.lstsq(matrix, rhs_for(matrix))[0]
    for name, expected in (("CUP", solution), ("exact", exact)):
        drawn = picture.columns[name] + 1j * picture.columns.get(f"{name} imag", 0)
        assert drawn == pytest.approx(expected, rel=1e-7, abs=1e-9 * np.abs(exact).max())
    off = np.linalg.norm(solution - exact) / np.linalg.norm(exact)
    assert picture.legend[1].label.startswith(f"CUP: {float(f'{100 * off:.2g}'):g} % off")
    assert run_script(python_snippet(state).split("\ncurves =")[0])["designs"][0].apply() == pytest.approx(solution)


def test_the_success_probability_is_the_librarys():
    expected = qpoly.solve(*files("tall"), solver="cheb2", n=5)
    state = state_of("tall", f"n=5&solvers=cheb2&kappa={expected.design.setting.kappa}")
    assert SolutionChart().picture(state, {}).legend[1].label.endswith(f"{100 * expected.success_probability:.2g} %")


def test_fem_shows_the_parabola():
    columns = SolutionChart().picture(State(spectrum="fem", kappa=8, n=31, solvers=["cheb2"]), {}).columns
    assert columns["exact"] == pytest.approx(columns["t"] * (1 - columns["t"]) / 2)
    assert columns["Cheb2"] == pytest.approx(columns["exact"], abs=0.01)


def test_an_indefinite_spectrum_lies_on_both_sides():
    state = state_of("indefinite", "overlays=cg,best&n=5")
    picture = CHARTS["polynomials"]().picture(state, {})
    assert sorted(picture.dots[0].x) == pytest.approx([-1 / 3, 2 / 3, 1])
    assert np.nanmin(line(picture, "1/y").y) < -3
    assert sorted(np.sign(area.x[0]) for area in picture.areas) == [-1, 1]
    for label in ("Best odd", "CG on AᴴA"):
        assert np.interp(-1 / 3, line(picture, label).x, line(picture, label).y) == pytest.approx(-3, rel=0.01)


@pytest.mark.parametrize("chart", ["polynomials", "residuals", "density"])
def test_singular_values_are_named(chart):
    assert CHARTS[chart]().picture(state_of("tall"), {}).x_label.startswith("singular value")


def test_a_solver_that_cannot_serve_says_why():
    assert "needs an odd polynomial" in verdict(state_of("indefinite", "solvers=cheb1").scene)
    assert "use the transform none" in CHARTS["errors"]().picture(state_of("tall", "transform=inner"), {}).note


def test_one_parity_shows_the_even_moments():
    measured, exact = CHARTS["density"]().picture(State(parity="odd", n=3, moments=True, xi=0), {}).dots
    assert list(measured.x[:4]) == [0, 2, 4, 6]
    assert measured.y == pytest.approx(exact.y, abs=0.02)
    given = CHARTS["density"]().picture(from_text("k,mu\n2,-.2\n4,-.1\n6,.1", "moments=1"), {}).dots[0]
    assert (list(given.x), list(given.y)) == ([0, 2, 4, 6], [1, -0.2, -0.1, 0.1])


@pytest.mark.parametrize("kind", ["polynomials", "residuals", "density", "moments"])
def test_designs_of_one_parity_can_be_plotted(kind):
    for options in ({"parity": "even"}, {"problem": MATRICES["indefinite"]}):
        assert hv.render(qpoly.plot([qpoly.design(name, 5, **options) for name in ("cup", "cap")], kind)).renderers


def test_a_long_list_keeps_its_kind_signs_and_residual():
    values = np.concatenate([np.linspace(-1, -0.5, 3000), np.zeros(1000), np.linspace(0.25, 1, 6000)])
    state = from_text("eigenvalue\n" + "\n".join(map(str, values)))
    source = state.scene.source
    assert len(source.eigenvalues) < 8000
    assert (source.kind, source.residual_weight) == ("indefinite", pytest.approx(0.1))
    assert source.weights[source.signs < 0].sum() == pytest.approx(0.3)
    assert "400 of the 10,000 entries" in SolutionChart().picture(state, {}).note


@pytest.mark.slow
def test_a_large_general_matrix_shows_a_sample_of_x(tmp_path):
    sparse.save_npz(tmp_path / "A.npz", sparse.diags_array([-2, 4, -0.5], offsets=[-1, 0, 1], shape=(120_000,) * 2))
    state = State(n=21, solvers=["cheb2"])
    apply_intake(state, take_in(File("A.npz", (tmp_path / "A.npz").read_bytes()), None, False, "A"))
    columns = SolutionChart().picture(state, {}).columns
    assert columns["Cheb2"] == pytest.approx(columns["exact"], rel=0.05)


def test_a_design_has_no_matrix_and_shows_x_by_singular_value():
    state = from_text(qpoly.export(qpoly.design("cup", 15, problem=MATRICES["tall"], eps=1e-4)))
    picture = SolutionChart().picture(state, {})
    assert picture.columns["CUP"] == pytest.approx(picture.columns["exact"], rel=0.1)
    assert state.solvable is None


def test_a_system_in_json_is_no_design():
    assert from_text(json.dumps({"A": [[1, 2], [0, 1]], "b": [1, 1]})).scene.source.kind == "non-symmetric"


def test_two_readings_come_back_as_a_choice():
    request = Request(File("table", b"1 0.5\n2 0.25\n3 0.25"))
    doubt = answer_to(request)
    assert isinstance(doubt, Doubt)
    assert "--as" not in doubt.cause
    assert {answer_to(request._replace(read_as=name)).source.kind for name in doubt.readings} == {
        "definite",
        "rectangular",
    }


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_reached_by_link_and_survives_a_reload(name):
    dashboard, again = Dashboard(WorkQueue(0)), State()
    apply_query(dashboard.state, f"page=problem&example={name}")
    dashboard.refresh()
    apply_query(dashboard.state, "kappa=7")
    apply_query(again, links.query(dashboard.state))
    assert (again.spectrum, again.notices, again.scene) == ("problem", [], dashboard.state.scene)


@pytest.mark.parametrize(("name", "kind"), [("saddle", "indefinite"), ("convection", "non-symmetric")])
def test_the_sliders_can_solve_the_general_examples(name, kind):
    state = State()
    apply_query(state, f"example={name}&n=32")
    assert state.scene.source.kind == kind
    assert state.scene.outcome("cheb2").split[0] < 0.01**2


def test_an_example_keeps_its_options_in_a_link_and_names_one_that_it_refuses():
    state = State()
    apply_query(state, "example=springs&jacobi=1&scale=3")
    assert (state.is_preconditioned, state.scene.source.scale) == (True, 3)
    apply_query(state, "scale=0.5")
    assert (state.is_preconditioned, state.scale) == (True, 0)
    assert "below the norm" in state.notices[0]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "query"), [*((kind, "") for kind in MATRICES), ("definite", "parity=even")])
def test_every_download_can_be_written_and_a_design_loads_back(kind, query):
    scene = state_of(kind, f"n=4&{query}").scene
    texts = {
        format: designed_text("cap", scene.n, scene.setting, scene.source, scene.seed, format)
        for format in SUFFIXES
        if format != "qasm" or scene.source.dimension <= LARGEST[format]
    }
    again = from_text(texts["json"])
    assert again.scene.outcome("cap").error == pytest.approx(scene.outcome("cap").error, rel=1e-4)
    assert upload_sheet(again.upload, again.example)
