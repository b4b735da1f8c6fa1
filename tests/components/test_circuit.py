import json
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qpoly.components.charts.diagram import description, diagram, slots
from qpoly.components.charts.shots import NO_SPECTRUM, ConvergenceChart, PileChart
from qpoly.components.charts.stepping import BlochChart, SoFarChart
from qpoly.components.model.circuit import chosen_solver, fixed
from qpoly.components.model.examples import EXAMPLES
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.snippet import python_snippet, snippet_title
from qpoly.components.model.state import State
from qpoly.components.plots.still import overlay

import qpoly
from qpoly.solvers.table import SOLVERS
from tests.components.pictures import line, plotted
from tests.sentences import assert_says, carries
from tests.support import run_script

CHARTS = BlochChart(), SoFarChart(), PileChart(), ConvergenceChart()


def at(query):
    state = State()
    apply_query(state, f"page=circuit&{query}")
    assert not state.notices
    return state


def words(state):
    return [text.text for text in ElementTree.fromstring(diagram(state)).iter("{http://www.w3.org/2000/svg}text")]


def assert_sound(state):
    for chart in CHARTS:
        picture = chart.picture(state, {})
        assert picture.note
        assert "nan" not in picture.note
        for low, high in (picture.x_range, picture.y_range):
            assert -1e30 < low < high < 1e30
        for mark in (*picture.lines, *picture.areas):
            assert len(mark.x) == len(mark.y)
            assert not np.isinf(plotted(mark.y)).any()
        for dots in picture.dots:
            assert {np.size(dots.y), np.size(dots.size)} <= {1, len(dots.x)}
            assert not dots.tips or len(dots.tips) == len(dots.x)
        picture.table()
    assert "system" in words(state) if diagram(state) else carries(description(state), "no circuit")
    compile(python_snippet(state), "copied", "exec")


@pytest.mark.parametrize(
    "query",
    [
        "solver=cup&n=32&transform=inner&call=40",
        "solver=cheb1&n=32&kappa=1.5&fired=1000000",
        "solver=cheb1&n=32&kappa=1.5&xi=0&fired=0",
        "solver=cup&n=1&parity=even&fired=1",
        "solver=cheb1&transform=outer",
        "solvers=",
        *(f"example={name}" for name in EXAMPLES),
    ],
)
def test_the_corners(query):
    assert_sound(at(query))


@given(
    st.fixed_dictionaries(
        {
            "solver": st.sampled_from(list(SOLVERS)),
            "transform": st.sampled_from(["none", "none", "inner", "outer"]),
            "parity": st.sampled_from(["both", "both", "even", "odd"]),
            "kappa": st.sampled_from([1.5, 5, 100]),
            "eps": st.sampled_from([0.0001, 0.1]),
            "xi": st.sampled_from([0, 0.05]),
            "n": st.integers(1, 32),
            "call": st.integers(0, 64),
            "eigenvalue": st.floats(-1, 1),
            "fired": st.integers(0, 2000),
            "extra_gamma": st.floats(1, 10),
        }
    )
)
@settings(max_examples=40)
def test_no_setting_breaks_it(values):
    assert_sound(State(page="circuit", **values))


def test_the_drawing_has_the_exported_phases_and_the_cost_of_two_parities():
    file = json.loads(qpoly.export(qpoly.design("cheb1", 4, kappa=5), "json"))
    high, low = ([fixed(theta) for theta in part["phases_reflection"]] for part in file["parts"])
    drawn = words(at("solver=cheb1&n=4"))
    for step in range(4):
        place = drawn.index(f"θ{'₀₁₂₃'[step]}")
        assert drawn[place + 1 : place + 3] == [high[step], low[step]]
    assert {"selector", "Rzz", f"θ₄ = {high[4]}"} <= set(drawn)
    assert not {"selector", "Rzz"} & set(words(at("solver=cheb2&n=5")))


@pytest.mark.parametrize(("query", "calls"), [("", ["U", "U†", "U"]), ("example=convection", ["U†", "U", "U†"])])
def test_a_matrix_that_is_not_definite_starts_with_the_adjoint(query, calls):
    assert [word for word in words(at(f"solver=cheb2&n=3&{query}")) if word.startswith("U")] == calls


def test_a_fold_loses_no_call_and_never_hides_the_current_one():
    for degree in range(65):
        for current in range(degree + 1):
            places = slots(degree, current)
            assert [step for steps in places for step in steps] == [*range(degree + 1)]
            assert range(current, current + 1) in places
            assert len(places) == min(degree + 1, 9)


def test_the_polynomial_so_far_gains_a_degree_a_call_and_ends_at_the_designs():
    design = qpoly.design("cheb1", 4, kappa=5)
    for calls in range(5):
        curve = line(SoFarChart().picture(at(f"solver=cheb1&n=4&call={calls}"), {}), "so far")
        fit = np.polynomial.chebyshev.chebfit(curve.x, curve.y, 8)
        assert np.flatnonzero(np.abs(fit) > 1e-9).max() == calls
    assert curve.y == pytest.approx(design.polynomial(curve.x) / design.normalization, abs=1e-10)


def test_raising_gamma_discards_more_and_widens_the_funnel_around_the_same_value():
    states = [at(f"xi=0&fired=1000&extra_gamma={factor}") for factor in (1, 2)]
    tight, slack = (PileChart().picture(state, {}).rows[0] for state in states)
    assert slack["chance"] == pytest.approx(tight["chance"] / 4)
    assert slack["shots"] < tight["shots"] / 2
    tight, slack = (ConvergenceChart().picture(state, {}) for state in states)
    assert line(slack, "‖P(A)b‖").y == pytest.approx(line(tight, "‖P(A)b‖").y)
    assert (slack.columns["sigma"] > 2 * tight.columns["sigma"]).all()
    assert [carries(description(state), "not", "exported", "phases") for state in states] == [False, True]


def test_each_shot_is_a_brick_and_more_shots_keep_the_earlier_ones():
    few, more = ([box.tip for box in PileChart().picture(at(f"fired={n}&xi=0.05"), {}).boxes] for n in (40, 140))
    assert (len(more), more[:40]) == (140, few)


def test_moments_alone_give_a_circuit_but_no_shots():
    state = at("example=moments")
    assert diagram(state)
    assert [chart.picture(state, {}).note == NO_SPECTRUM for chart in CHARTS] == [False, False, True, True]


def test_the_automatic_solver_is_one_that_works():
    assert chosen_solver(at("solvers=qsvt,cheb1&transform=outer")) == "qsvt"


def test_a_saved_sphere_is_round():
    figure = hv.render(overlay(CHARTS[0].picture(at("call=2"), {}), CHARTS[0].frame), backend="bokeh")
    width, height = (ends.end - ends.start for ends in (figure.x_range, figure.y_range))
    assert figure.frame_width / width == pytest.approx(figure.frame_height / height)


@pytest.mark.parametrize("query", ["solver=cheb1&n=4", "transform=inner&seed=3", "example=saddle", "example=moments"])
def test_the_copied_code_gives_the_pages_numbers(query):
    state = at(f"stage=shots&call=3&eigenvalue=0.35&fired=500&{query}")
    names = run_script(python_snippet(state).split("\nview =")[0])
    assert_says(snippet_title(state), "circuit")
    assert names["so_far"] == pytest.approx(SoFarChart().picture(state, {}).dots[0].y[0])
    if rows := PileChart().picture(state, {}).rows:
        assert names["kept"] == rows[0]["shots"] + rows[1]["shots"]
