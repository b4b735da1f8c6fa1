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
from scipy import sparse

import qpoly
from qpoly.files.exporting import SUFFIXES, designed_text
from qpoly.files.scripts.templates import LARGEST
from qpoly.readers.load import File
from qpoly.solvers.table import SOLVERS
from tests.components.pictures import assert_blank, assert_drawable, computed, line
from tests.components.test_snippet import npy
from tests.sentences import assert_says, numbers_in, to_digits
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


@pytest.mark.parametrize("kind", MATRICES)
def test_the_quick_charts_draw_under_every_parity_and_transform(kind):
    state = state_of(kind, f"n=4&overlays=cg,best&moment_count=4&solvers={','.join(SOLVERS)}")
    for parity, transform, view in (
        ("both", "none", ""),
        ("odd", "none", "moments=1&zoom=1"),
        ("even", "none", "moments=0"),
        ("even", "inner", ""),
        ("both", "inner", ""),
    ):
        apply_query(state, f"parity={parity}&transform={transform}&{view}")
        scene, is_definite = state.scene, kind in ("definite", "negative definite")
        assert all(np.isfinite(outcome.error) or outcome.failure for outcome in scene.outcomes)
        assert verdict(scene).endswith(".")
        solved = [name for name in SOLVERS if not scene.outcome(name).failure]
        # Only a definite matrix allows an even polynomial or a transform, and none allows both.
        assert bool(solved) == ((parity == "even") + (transform == "inner") <= is_definite)
        for chart in (CHARTS["polynomials"], CHARTS["residuals"], SolutionChart):
            assert_drawable(chart().picture(state, {}), solved)
        for chart in (CHARTS["density"], CHARTS["ritz"], SparsityChart, SpectrumChart):
            assert_drawable(chart().picture(state, {}))
        if solved:
            assert_drawable(CHARTS["parts"]().picture(state, {}))
        else:
            assert_blank(CHARTS["parts"]().picture(state, {}), scene.why_empty)


def studies(kind, query):
    """The pictures that need slow work, each after its first results."""
    state = state_of(kind, f"n=4&eps=0.05&solvers=cheb1,cheb2,cap&{query}")
    makers = (RegimeChart, PenaltyChart, CalibrationChart, EstimateChart, WrongBoundChart)
    pictures = [make().picture(state, computed(make().tasks(state)[:2])) for make in makers]
    state.checked, errors = flips.without_n(state.scene), CHARTS["errors"]()
    tasks = errors.tasks(state)
    pictures.append(errors.picture(state, computed(tasks[: len(tasks) - len(flips.flip_tasks(state.scene)) + 2])))
    pictures.append(CHARTS["split"]().picture(state, {}))
    return state, pictures, ParetoChart().picture(state, computed(ParetoChart().tasks(state)[:2]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "query"), [("definite", "parity=even"), ("indefinite", ""), ("tall", ""), ("singular", "")]
)
def test_the_studies_draw(kind, query):
    _, pictures, front = studies(kind, query)
    for picture in (*pictures, front):
        assert_drawable(picture)


def test_under_a_transform_that_cannot_serve_the_studies_say_why_but_the_front_tries_the_others():
    state, pictures, front = studies("wide", "transform=outer")
    assert_says(state.scene.why_empty, "outer", "transform", "none")
    for picture in pictures:
        assert_blank(picture, state.scene.why_empty)
    assert_drawable(front)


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
    assert_says(picture.legend[1].label, "CUP")
    assert numbers_in(picture.legend[1].label)[0] == pytest.approx(to_digits(off))
    numbers = python_snippet(state).split("\ncurves =")[0].split("\nview =")[0]
    assert run_script(numbers)["designs"][0].apply() == pytest.approx(solution)


def test_the_success_probability_is_the_librarys():
    expected = qpoly.solve(*files("tall"), solver="cheb2", n=5)
    state = state_of("tall", f"n=5&solvers=cheb2&kappa={expected.design.setting.kappa}")
    *_, quoted = numbers_in(SolutionChart().picture(state, {}).legend[1].label)
    assert quoted == pytest.approx(to_digits(expected.success_probability))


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
    assert_says(verdict(state_of("indefinite", "solvers=cheb1").scene), "cheb1", "odd", "cheb2")
    assert_says(CHARTS["errors"]().picture(state_of("tall", "transform=inner"), {}).note, "inner", "transform", "none")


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
    assert_says(SolutionChart().picture(state, {}).note, "entries", 400, 10_000)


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
    assert_says(state.notices[0], "scale", "norm", 0.5)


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
