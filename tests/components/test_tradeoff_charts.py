"""What the figures of Trade-offs show, and that their sentences agree with their numbers."""

import random
import re

import numpy as np
import pytest
from qpoly.components.charts.chart import NO_TRUTH, gather
from qpoly.components.charts.costs import CalibrationChart, ParetoChart, PenaltyChart
from qpoly.components.charts.improve import ImproveChart
from qpoly.components.charts.regimes import RegimeChart
from qpoly.components.charts.targets import FewestShotsChart, LargestXiChart
from qpoly.components.charts.tradeoff import SO_FAR
from qpoly.components.charts.trust import EstimateChart, WrongBoundChart
from qpoly.components.dashboard import Dashboard
from qpoly.components.jobs.queue import WorkQueue
from qpoly.components.jobs.tasks import Failure
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.on_device import counted
from qpoly.components.model.state import State
from qpoly.components.plots.saving import slide

import qpoly
from qpoly.devices import catalogue
from qpoly.studies.optimum import RESAMPLES, Optimum
from qpoly.studies.regime_map import place
from tests.components.pictures import result_of
from tests.sentences import assert_says, carries, error_and_in_x, numbers_in, sentence_on, to_digits

CHARTS = (
    RegimeChart, ImproveChart, LargestXiChart, FewestShotsChart, ParetoChart, PenaltyChart, EstimateChart,
    WrongBoundChart, CalibrationChart,
)  # fmt: skip
COLORS = State.param.color.objects


def state_of(query):
    apply_query(state := State(), f"device=ideal&{query}")
    assert not state.notices
    return state


def results_of(chart, state, result=result_of):
    return gather(chart, state, lambda tasks: {task: result(task) for task in tasks})[1]


def pictured(make, query, result=result_of):
    state = state_of(query)
    return make().picture(state, results_of(make(), state, result))


def made_up(error):
    """Results for the map from a function of the solver and the setting."""

    def result(task):
        value = error(*task.arguments[:2])
        return Optimum(3, value, np.full(RESAMPLES, value))

    return result


def test_the_map_opens_on_labelled_contours_that_lie_where_the_error_has_that_value():
    picture = pictured(
        RegimeChart, "", made_up(lambda solver, setting: setting.kappa / (100 if solver == "cap" else 10))
    )
    labels = {text.text: text.x for text in picture.texts}
    assert labels.pop("nothing\nworks") > place("kappa", 50)
    assert len(labels) >= 5
    assert list(labels.values()) == pytest.approx([place("kappa", 100 * float(level)) for level in labels], abs=0.01)
    [useless] = [area for area in picture.areas if area.color == picture.key[-1].color]
    assert min(useless.x) == pytest.approx(place("kappa", 50), abs=0.01)
    assert_says(picture.finding, "your setting", "CAP")
    assert numbers_in(picture.finding)[0] == 0.05


def test_a_cell_ranks_the_solvers_and_says_whether_it_is_interpolated():
    errors = {"cheb2": 0.02, "cup": 0.04, "cap": 0.01}
    picture = pictured(RegimeChart, "", made_up(lambda solver, _: errors[solver]))
    tips = {box.tip.partition(":")[0]: box.tip for box in picture.boxes}
    assert len(tips) == 169
    assert re.findall(r"\d\. (\w+): err = ([\d.]+)", tips["κ̃ = 3, ξ = 0"]) == [
        ("CAP", "0.01"),
        ("Cheb2", "0.02"),
        ("CUP", "0.04"),
    ]
    assert "≈" not in tips["κ̃ = 3, ξ = 0"]
    assert "interpolated" in tips["κ̃ = 2, ξ = 0"]
    assert sum(not row["interpolated"] for row in picture.rows) == 49


def test_the_winners_colour_deepens_with_its_margin():
    def layers(margin):
        picture = pictured(
            RegimeChart, "color=winner", made_up(lambda name, _: 0.01 * (1 if name == "cap" else margin))
        )
        assert_says(picture.finding, "CAP", "wins", 169, 169, margin)
        return [area.color for area in picture.areas]

    assert [layers(margin) for margin in (1.2, 2, 4)] == [["cap"] * count for count in (2, 3, 4)]


def test_the_gain_is_over_every_formula_shown_or_not():
    errors = {"cheb3": 0.03, "cup": 0.01}
    picture = pictured(RegimeChart, "color=gain&solvers=cup", made_up(lambda name, _: errors.get(name, 0.2)))
    assert_says(picture.finding, "CUP", "gain", "formula")
    assert set(numbers_in(picture.finding)) == {3}
    assert_says(pictured(RegimeChart, "color=gain&solvers=cheb2").finding, "choose", "CUP", "CAP")


@pytest.mark.parametrize("color", COLORS)
def test_a_map_on_which_nothing_works_names_no_winner(color):
    picture = pictured(RegimeChart, f"color={color}", made_up(lambda *_: 0.88))
    assert [text.text for text in picture.texts] == ["nothing\nworks"]
    assert_says(picture.finding, "no ", "anywhere", 0.88)
    assert not any("wins" in box.tip or "tie" in box.tip for box in picture.boxes)


def test_the_real_map_shows_the_formula_overtaking_cup_whatever_the_order_of_results():
    state, chart = state_of("spectrum=uniform&solvers=cheb2,cup&color=winner"), RegimeChart()
    results = results_of(chart, state)
    picture = chart.picture(state, results)
    winners = {(row["kappa"], row["xi"]): (row["solver"], row["n"]) for row in picture.rows}
    assert winners[100, 0][0] == "cheb2"
    assert winners[100, 0][1] > 32
    assert winners[10, 0.005][0] == "cup"
    assert_says(picture.finding, "formula", "beats CUP")
    shuffled = dict(random.Random(0).sample(list(results.items()), len(results)))
    assert set(results_of(chart, state, shuffled.__getitem__)) == set(results)
    assert chart.picture(state, shuffled).rows == picture.rows


def test_cells_where_the_limit_binds_are_marked():
    def result(task):
        return Optimum(32, 0.1, np.full(RESAMPLES, 0.1), limited=task.arguments[1].xi == 0)

    picture = pictured(RegimeChart, "solvers=cap", result)
    [marks] = [dots for dots in picture.dots if "limit" in dots.label]
    assert max(marks.y) < place("xi", 0.0005) / 2
    assert all(row["limit_binds"] for row in picture.rows if row["xi"] == 0)
    assert picture.hint not in str(slide(picture, RegimeChart.frame, RegimeChart.title, "light", "svg"))


def test_an_unfinished_figure_says_so_and_a_failed_one_says_why():
    state, chart, result = state_of(""), RegimeChart(), made_up(lambda *_: 0.1)
    assert chart.picture(state, {task: result(task) for task in chart.tasks(state)}).finding.startswith(SO_FAR)
    finished = pictured(RegimeChart, "", result).finding
    assert_says(finished, 0.1)
    assert SO_FAR not in finished
    for make in CHARTS:
        assert pictured(make, "", lambda _: Failure("Out of memory.")).finding == "Out of memory."


def test_the_front_is_bold_and_named_and_the_rest_is_faint():
    picture = pictured(ParetoChart, "spectrum=uniform&parity=odd")
    front = [row for row in picture.rows if row["pareto"]]
    bold = {point for dots in picture.dots if not dots.faint for point in zip(dots.x, dots.y, strict=True)}
    assert bold == {(row["complexity"], row["median"]) for row in front}
    assert {text.color for text in picture.texts} == {row["solver"] for row in front}
    assert all(line.faint != (line.meaning == "Pareto front") for line in picture.lines)


def test_the_best_step_is_the_one_that_the_library_finds_best():
    picture = pictured(ImproveChart, "solvers=cheb2&spectrum=uniform&xi=0&kappa=3&eps=0.001&transform=inner")
    shared = {"spectrum": "uniform", "systems": 96, "transform": "inner"}
    steps = {"now": (3, 0.001), "shots": (3, 0.0005), "kappa": (1.5, 0.001)}
    expected = {
        step: qpoly.error_curves("cheb2", range(1, 33), kappa=kappa, eps=eps, **shared)["median"].min()
        for step, (kappa, eps) in steps.items()
    }
    assert {row["step"]: row["median"] for row in picture.rows} == pytest.approx(expected, rel=0.1)
    first_named = re.search("κ̃|shots", picture.finding)[0]
    assert first_named == ("κ̃" if expected["kappa"] < expected["shots"] else "shots")
    assert sum(text.text.startswith("does not apply") for text in picture.texts) == 2


def test_a_click_on_a_bar_takes_its_step_or_says_why_not():
    def result(task):
        value = 0.1 if task.arguments[1].transform == "outer" else 0.2
        return Optimum(3, value, np.full(RESAMPLES, value))

    links = [box.link for box in pictured(ImproveChart, "kappa=2.5&eps=0.01&xi=0", result).boxes]
    assert links == ["", "eps=0.005", "kappa=1.25", "transform=outer&parity=both&have_b=1"]
    apply_query(state := State(), links[2])
    assert "out of range" in state.notices[0]


def test_every_figure_that_finds_the_best_n_searches_equally_far():
    query = "kappa=60&xi=0.0005&spectrum=uniform&solvers=cheb2"
    plain, mitigated = (pictured(ImproveChart, f"{query}&mitigate={on}").rows[0] for on in (0, 1))
    assert plain["n"] > 32
    by_share = {row["calibration"]: row["median"] for row in pictured(CalibrationChart, query).rows}
    assert (by_share[0], by_share[1]) == (plain["median"], mitigated["median"])
    assert_says(pictured(CalibrationChart, query).finding, "mitigation", "lowers", to_digits(min(by_share.values())))
    by_bound = {row["told_kappa"]: row["median"] for row in pictured(WrongBoundChart, query).rows}
    assert by_bound[60] == plain["median"]


@pytest.mark.parametrize("make", [CalibrationChart, WrongBoundChart])
def test_a_limit_on_n_that_binds_is_named(make):
    def result(task):
        return Optimum(32, 0.1, np.full(RESAMPLES, 0.1), limited=task.arguments[0] == "cap")

    held = sentence_on("limit", pictured(make, "", result).note)
    assert [name for name in ("Cheb2", "CUP", "CAP") if carries(held, name)] == ["CAP"]


def test_the_gain_in_the_sentence_covers_the_peak_between_two_cells():
    def error(name, setting):
        return {"cup": 0.01, "cheb2": 0.02 * (setting.kappa / 12.7), "cheb3": 0.02 * (12.7 / setting.kappa)}.get(
            name, 1
        )

    finding = pictured(RegimeChart, "color=gain&solvers=cup", made_up(error)).finding
    _, highest, *_ = numbers_in(finding)
    assert highest == pytest.approx(2, abs=0.11)


def test_a_constant_polynomial_takes_no_call_and_each_point_has_one_tip():
    picture = pictured(ParetoChart, "parity=even")
    assert min(row["complexity"] for row in picture.rows) == 0
    assert_says(picture.finding, "no call", "constant")
    tips = [tip for dots in picture.dots for tip in dots.tips or []]
    assert len(tips) == len(set(tips)) == len(picture.rows)


def test_the_formula_that_the_sentence_names_is_in_view_and_those_outside_are_listed():
    picture = pictured(PenaltyChart, "kappa=100&xi=0.05&eps=0.1&spectrum=uniform&n=20")
    for dots in (dots for dots in picture.dots if dots.label):
        is_outside = dots.x[0] > picture.x_range[1]
        assert not (is_outside and dots.label in picture.finding)
        assert dots.label in picture.note or not is_outside


@pytest.mark.slow
@pytest.mark.skipif(not catalogue.is_installed(), reason="needs Qiskit")
def test_a_device_is_marked_with_the_size_that_its_xi_is_for():
    picture = pictured(LargestXiChart, "solvers=cup&device=fake_aachen&kappa=3")
    marks = {text.text: text.y for text in picture.texts}
    chain = [[4, -1, 0, 0], [-1, 3, -1, 0], [0, -1, 3, -1], [0, 0, -1, 2]]
    gates = qpoly.design("cheb2", 3, problem=qpoly.load_problem(chain, [1, -2, 3, 1]), device="fake_aachen").gates
    assert marks["Aachen, 2 × 2"] < marks["Aachen, 4 × 4"] == gates.xi < marks["Aachen, 8 × 8"]
    [largest] = [row["largest_xi"] for row in picture.rows if row["kappa"] == 3]
    [size] = re.findall(r"\d+ × \d+", picture.finding)
    assert marks[f"Aachen, {size}"] == max(xi for xi in marks.values() if xi <= largest)


def test_the_largest_xi_needs_no_qiskit(monkeypatch):
    monkeypatch.setattr(catalogue, "is_installed", lambda: False)
    state, chart = state_of("solvers=cheb2&device=fake_aachen&target=0.09"), LargestXiChart()
    assert not chart.options
    assert counted not in {task.function for task in chart.tasks(state)}
    picture = chart.picture(state, results_of(chart, state))
    [largest] = [row["largest_xi"] for row in picture.rows if row["kappa"] == state.kappa]
    assert_says(picture.finding, "shots", "ξ")
    assert numbers_in(picture.finding)[-4:] == pytest.approx([*error_and_in_x(0.09), 160_000, to_digits(largest)])
    assert "qpoly[device]" in picture.note


@pytest.mark.parametrize("make", CHARTS)
def test_moments_alone_give_the_reason_as_the_sentence(make):
    assert pictured(make, "example=moments").finding == NO_TRUTH


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "solvers=cheb2&xi=0&parity=odd&eps=0.02&kappa=1.5&n=1",
        "solvers=cheb2,cup&spectrum=uniform&kappa=100&xi=0.05&eps=0.1&map=eps-xi&parity=odd",
        "solvers=cup&spectrum=fem&kappa=8&transform=inner&eps=0.05&target=1",
        "solvers=cheb1,cup&example=saddle&eps=0.05&map=kappa-eps&xi=0.02&target=1e-30",
        "solvers=cheb1&transform=inner&parity=even",
        "solvers=&eps=0.1&parity=even&xi=0.02",
    ],
)
def test_every_figure_has_one_sentence_in_a_corner(query):
    pictures = [pictured(make, query) for make in CHARTS] + [
        pictured(RegimeChart, f"{query}&color={c}") for c in COLORS
    ]
    for picture in pictures:
        assert picture.finding.endswith(".")
        assert not re.search(r"\. |nan|inf|–|None|So far|\de[+-]\d", picture.finding)
        assert picture.x_range[0] < picture.x_range[1]
        assert picture.y_range[0] < picture.y_range[1]


def test_a_bound_that_is_too_small_is_named_above_every_figure():
    dashboard = Dashboard(WorkQueue(0))
    for study in ("improve", "trust"):
        apply_query(dashboard.state, f"page=tradeoffs&study={study}&example=saddle&kappa=2")
        dashboard.refresh()
        assert_says(dashboard.pages.current.saved_html, "κ̃ = 2", "too small")


@pytest.mark.parametrize("make", CHARTS)
def test_a_saved_figure_names_n_only_if_it_depends_on_it(make):
    assert make.follows_n == (make().tasks(state_of("n=3")) != make().tasks(state_of("n=5")))
