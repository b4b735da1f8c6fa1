from dataclasses import replace
from types import SimpleNamespace

import pytest
from qpoly.components.markup.fact_sheets import upload_sheet
from qpoly.components.model.intake import take_in
from qpoly.components.model.navigation import apply_intake
from qpoly.components.model.state import State
from qpoly.components.model.words import cautions, signed_percent, verdict
from qpoly.components.plots.style import Look
from qpoly.components.widgets.advice import AdviceCard
from qpoly.components.widgets.results import results_table

import qpoly
from qpoly.readers.load import File
from qpoly.studies.remedies import own_solver_errors
from tests.sentences import assert_says, carries, error_and_in_x, sentence_on, sentences


def full_verdict(state):
    scene = state.scene
    return verdict(scene, own_solver_errors(scene.n, scene.setting, scene.source, scene.seed), state.jacobi_kappa)


def test_the_opening_view_names_its_winner_and_nothing_else():
    [sentence] = sentences(full_verdict(State()))
    assert_says(sentence, "CAP wins")


def test_it_says_where_the_papers_penalty_loses_and_what_would_do_better():
    state = State(kappa=30, n=32, xi=0, spectrum="uniform", solvers=["cheb2", "cup"])
    scene = state.scene
    better = min(sum(split) for split in own_solver_errors(32, scene.setting, scene.source, 0).values())
    assert_says(sentence_on("penalty", full_verdict(state)), "CUP", "κ̃", 3)
    assert_says(sentence_on("aware", full_verdict(state)), "More", *error_and_in_x(better))


def test_a_formula_that_beats_cup_shows_that_at_once():
    assert_says(sentence_on("penalty", verdict(State(kappa=10, n=31, xi=0, spectrum="uniform").scene)), "CUP", "CAP")


@pytest.mark.parametrize("values", [{"kappa": 3, "n": 12, "xi": 0}, {"kappa": 8, "n": 2, "xi": 0.03}])
def test_the_penalty_is_not_blamed_elsewhere(values):
    assert "penalty" not in full_verdict(State(spectrum="uniform", **values))


def test_a_solver_that_is_on_show_is_not_suggested():
    state = State(kappa=30, n=32, xi=0, spectrum="uniform", solvers=["cup", "cup-aware", "cap-aware"])
    assert "under More" not in full_verdict(state)


def test_no_winner_is_named_where_nothing_works():
    state = State()
    apply_intake(state, take_in(File("graded", b"1 0.1 0\n0.1 900 1\n0 1 2000"), None, False, "A"))
    words = full_verdict(state)
    assert_says(sentences(words)[0], "no solver", state.n)
    assert "wins" not in words
    assert_says(sentence_on("Jacobi", words), "κ", 2000, 1.01)


def test_where_flips_dominate_the_remedy_is_a_lower_degree():
    state = State(kappa=100, xi=0.05, n=32, spectrum="drawn", clusters=((0.6, 1), (0.9, 1)))
    words = verdict(state.scene)
    failure, remedy, *_ = sentences(words)
    assert_says(failure, "no solver", 32)
    assert_says(remedy, "lower n", "CAP", 1, 0.024)
    state.spectrum = "clustered"
    failure, remedy = sentences(verdict(state.scene))
    assert_says(failure, "hardware noise")
    assert_says(remedy, "lower n", "ξ", "mitigation")


def test_a_bound_is_not_called_the_condition_number():
    words = verdict(State(kappa=100, xi=0, n=1, spectrum="uniform").scene)
    assert_says(sentence_on("bound", words), "κ̃", 100)
    assert "κ =" not in words


def ill_conditioned(kappa=1578.46):
    state = State()
    apply_intake(state, take_in(File("wide", f"1 0\n0 {kappa}".encode()), None, False, "A"))
    return state


@pytest.mark.parametrize(("kappa", "written"), [(1578.46, "1,580"), (1.238e6, "1.24×10⁶")])
def test_kappa_is_written_one_way(kappa, written):
    state = ill_conditioned(kappa)
    assert f">{written}<" in upload_sheet(state.upload, "")
    _, degree, jacobi = sentences(full_verdict(state))
    assert_says(degree, "precondition", written)
    assert_says(jacobi, "Jacobi", written)
    assert_says(cautions(state.scene)[0], "κ̃", written)


def test_the_table_marks_no_winner_at_a_useless_error():
    assert 'class="best"' in results_table(State().scene, Look())
    assert 'class="best"' not in results_table(ill_conditioned().scene, Look())


def test_zero_has_no_sign():
    assert [signed_percent(share) for share in (-1e-4, -0.086, 0.016)] == ["0.0 %", "−8.6 %", "+1.6 %"]


@pytest.mark.parametrize(("error", "word", "names_the_closest"), [(0.9, "nothing", False), (0.1, "reach", True)])
def test_the_heading_of_advice_that_falls_short(error, word, names_the_closest):
    advice = replace(qpoly.advise(solvers="cheb2", xi=0.04), feasible=False, predicted_error=error)
    heading, following, *_ = AdviceCard(SimpleNamespace(state=State()))._described(advice).split("</p>")
    assert_says(heading, word)
    assert carries(following, "closest", "Cheb2") == names_the_closest
