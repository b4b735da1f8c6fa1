"""Each claim that a lesson makes, over the values of its own controls."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev
from qpoly.components.charts.course import CHARTS, lesson_charts, lesson_state, live_values
from qpoly.components.charts.polynomials import graphs
from qpoly.components.course.lesson_text import lesson_html
from qpoly.components.model.block import START, block_unitary
from qpoly.components.model.budget import call_flip_rate, errors_in_x
from qpoly.components.model.circuit import shown_circuit
from qpoly.components.model.lessons import COURSE, FIGURES, lessons
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.readings import LIVE_NUMBER, READINGS, spoken
from qpoly.components.model.spectrum import spectrum_of
from qpoly.components.model.state import State
from qpoly.components.plots.style import cue
from scipy.io import mmread
from scipy.signal import find_peaks
from scipy.sparse.linalg import cg
from scipy.stats import binom

from qpoly import decompose, solve
from tests.devices.systems import random_system
from tests.sentences import assert_says, numbers_in, sentence_on
from tests.support import ROOT

NAMES = [stem.split("-", 1)[1] for stem in COURSE]


def at(name, **values):
    state = lesson_state(lessons()[name], **values)
    assert not state.notices
    return state


def stops(name, key):
    return next(control.values for control in lessons()[name].controls if control.key == key)


def along(name, key, **values):
    return [at(name, **values, **{key: value}) for value in stops(name, key)]


def figure(state, which=0):
    return lesson_charts(lessons()[state.lesson])[which].picture(state, {})


def says(state, expression):
    """A live number as the student reads it. The lesson must quote it."""
    [value] = numbers_in(live_values(lessons()[state.lesson], state, {})[expression])
    return value


def rounded(value):
    """As a number with two digits."""
    return pytest.approx(value, rel=0.05)


def right_guess(name):
    return lessons()[name].guesses[lessons()[name].right - 1]


def curve(state, role):
    return next(graph for graph in graphs(state.scene, tuple(state.overlays)) if graph.role == role).at


def residuals(state, role, y=None):
    """1 − y P(y), at the eigenvalues by default."""
    y = state.scene.system.row(0)[0] if y is None else y
    return 1 - y * curve(state, role)(y)


def error_in_x(state, role):
    y, weights = state.scene.system.row(0)
    x = np.sqrt(weights[y > 0]) / y[y > 0]
    return np.linalg.norm(x * residuals(state, role)[y > 0]) / np.linalg.norm(x)


def chebyshev_bound(n, kappa):
    return 1 / np.cosh((n + 1) * np.arccosh((kappa + 1) / (kappa - 1)))


def falls(values):
    return bool((np.diff(values) < 0).all())


def rises(values):
    return falls(-np.array(values))


def test_the_course_is_whole():
    assert list(lessons()) == NAMES
    assert set(FIGURES) == set(CHARTS)
    for lesson in lessons().values():
        assert not lesson.faults
        assert lesson.predict
        assert lesson.right
        assert 1 <= len(lesson.controls) <= 2


@pytest.mark.parametrize("name", NAMES)
def test_every_number_is_live_or_on_a_control_or_an_axis(name):
    lesson, state = lessons()[name], at(name)
    on_controls = {float(value) for control in lesson.controls if control.is_slider for value in control.values}
    degrees = set(range(1, 16)) if figure(state).x_label == "degree $n$" else set()
    words = LIVE_NUMBER.sub("", f"{lesson.predict} {lesson.do} {lesson.watch} {lesson.question} {lesson.answer}")
    words = re.sub(r"\d+×\d+|1/|\^2|Cheb\d|degree [13]\b|length 1", "", words)
    quoted = {float(text.replace(",", "")) for text in re.findall(r"\d+(?:[.,]\d+)*", words)}
    assert quoted <= on_controls | degrees
    for corner in product(*((control.values[0], control.values[-1]) for control in lesson.controls)):
        state = at(name, **{control.key: value for control, value in zip(lesson.controls, corner, strict=True)})
        values = live_values(lesson, state, {})
        assert not any("–" in text for text in values.values())
        assert "{{" not in re.sub(r"<span data-tex.*?</span>", "", lesson_html(lesson, values))


@pytest.mark.parametrize(
    "term",
    [
        *("positive definite", "spectrum", "weight", "err", "residual", "Chebyshev polynomial", "sup-norm", "state"),
        *("qubit", "amplitude", "unitary", "block encoding", "measurement", "phase", "circuit", "QSVT", "shot"),
        *("normalization", "flip", "survival", "penalty", "density", "moment", "singular value", "gate"),
        "noise",
    ],
)
def test_a_term_is_defined_where_it_is_first_used(term):
    course = " ".join(
        f"{lesson.text} {lesson.predict} {lesson.do} {lesson.watch} {lesson.question} {lesson.answer}"
        for lesson in lessons().values()
    )
    course = LIVE_NUMBER.sub("", course)
    first = re.search(rf"\b{term}s?\b", course)
    assert course[first.start() - 2 : first.end() + 2] == f"**{first[0]}**"


@pytest.mark.parametrize("query", ["example=moments", "example=convection", "solvers=", "transform=outer&n=2&xi=0.05"])
def test_a_number_that_does_not_exist_is_a_dash(query):
    state = State()
    apply_query(state, query)
    for name, solver in product(READINGS, ("", ".cheb1", ".cg", ".nobody")):
        assert re.fullmatch(r"–|[−\d][\d.,×⁰¹²³⁴⁵⁶⁷⁸⁹⁻]*(\s%)?", spoken(name + solver, state)), name + solver


def test_inverse():
    for kappa in stops("inverse", "kappa"):
        for state in along("inverse", "n", kappa=kappa):
            assert says(state, "residual") == rounded(chebyshev_bound(state.n, kappa))
    misses = np.array([np.abs(residuals(state, "cheb1", np.linspace(0.2, 1))).max() for state in along("inverse", "n")])
    assert misses[:-1] / misses[1:] == pytest.approx(misses[-2] / misses[-1], rel=0.03)
    inverse, line = figure(at("inverse")).lines
    assert np.polyval(np.polyfit(line.x, line.y, 1), line.x) == pytest.approx(line.y)
    assert (cue(inverse.color).dash, cue(line.color).dash) == ("solid", "short")
    assert "factor" in right_guess("inverse")
    steep = at("inverse", n=8, kappa=50)
    assert says(steep, "lowest kappa=50") == pytest.approx(steep.scene.system.row(0)[0].min())
    assert says(steep, "residual n=8 kappa=50") > 100 * misses[-1]


def test_solution():
    states, matrix = along("solution", "n"), mmread(ROOT / "assets/examples/springs.mtx").toarray()
    assert rises(np.diag(matrix))
    gaps = []
    for state in states:
        picture = figure(state)
        _, exact, ours = picture.columns.values()
        assert matrix @ exact == pytest.approx(np.full(12, (matrix @ exact)[0]))
        assert says(state, "error") == rounded(np.linalg.norm(ours - exact) / np.linalg.norm(exact))
        assert "noise" not in picture.note
        assert "success" not in str([line.label for line in picture.lines])
        assert says(state, "error") == rounded(error_in_x(state, "cheb1"))
        assert says(state, "error") <= says(state, "residual")
        assert error_in_x(state, "cheb1") < chebyshev_bound(state.n, state.kappa)
        gaps.append(np.abs(ours - exact).max() / exact.max())
    assert falls(gaps)
    assert gaps[-1] < gaps[0] / 20
    assert right_guess("solution").startswith("No")


def test_chebyshev():
    states = along("chebyshev", "n")
    for state in states:
        y, cheb1, cheb2 = figure(state).columns.values()
        shifted = Chebyshev.basis(state.n + 1, domain=[1 / 5, 1])
        assert 1 - y * cheb1 == pytest.approx(shifted(y) / shifted(0), abs=1e-8)
        assert says(state, "sup.cheb1") == rounded(shifted(-1) / shifted(0) - 1)
        assert says(state, "sup.cheb2") == rounded(np.abs(cheb2).max())
        assert_says(sentence_on("clipped", figure(state).note), "Cheb1")
        assert "Cheb2" not in figure(state).note
        assert says(state, "residual.cheb2") == rounded(np.abs(1 - y * cheb2)[y >= 1 / 5].max())
        assert says(state, "residual.cheb2") > 3 * says(state, "residual.cheb1")
        free = [np.count_nonzero(outcome.plan.circuits.polynomials.circuit) for outcome in state.scene.outcomes]
        assert free == [state.n + 1, (state.n + 1) / 2]
    assert rises([says(state, "sup.cheb1") / says(state, "sup.cheb2") for state in states])
    assert "explodes" in right_guess("chebyshev")


def test_block():
    below, chances = [], []
    for state in along("block", "eigenvalue"):
        *columns, before, after = figure(state).columns.values()
        unitary = np.column_stack(columns)
        matrix = unitary[:2, :2]
        assert np.linalg.norm(unitary, axis=0) == pytest.approx(1)
        assert np.linalg.eigvalsh(matrix).max() == pytest.approx(state.eigenvalue)
        assert after[:2] == pytest.approx(matrix @ before[:2])
        assert says(state, "top_half") == rounded(after[:2] @ after[:2])
        below.append(np.linalg.norm(unitary[2:, :2]))
        chances.append(says(state, "top_half"))
        twice = figure(at("block", eigenvalue=state.eigenvalue, call=2))
        assert twice.columns["after"] == pytest.approx(before)
        assert "Ab" not in [text.text for text in twice.texts]
    assert falls(below)
    assert rises(chances)
    assert "take up" in right_guess("block")


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(-1, 1), st.integers(0, 64))
def test_the_block_encoding_is_a_reflection(largest, calls):
    unitary = block_unitary(largest, calls)
    assert unitary.T @ unitary == pytest.approx(np.eye(4), abs=1e-12)
    assert unitary @ START == pytest.approx(block_unitary(largest, calls % 2) @ START, abs=1e-12)


def test_phases():
    gaps = []
    for state in along("phases", "call"):
        y, so_far, goal = figure(state).columns.values()
        coefficients = Chebyshev.fit(y, so_far, 7, domain=[-1, 1]).coef
        orders = np.flatnonzero(np.abs(coefficients) > 1e-9)
        assert orders.max() == state.call
        assert set(orders % 2) == {state.call % 2}
        gaps.append(np.abs(so_far - goal).max())
        for moved in along("phases", "eigenvalue", call=state.call):
            assert says(moved, "amplitude") == pytest.approx(Chebyshev(coefficients)(moved.eigenvalue), abs=0.0051)
            assert [row["phase"] for row in figure(moved, 1).rows] == [row["phase"] for row in figure(state, 1).rows]
    assert gaps[-1] < 1e-9
    assert min(gaps[:-1]) > 0.5
    assert not falls(gaps)
    *before, end = (says(state, "amplitude") for state in along("phases", "call"))
    assert np.count_nonzero(np.diff(np.abs(np.array(before) - end)) > 0.2) == 2
    assert "block" not in lesson_charts(lessons()["phases"])[1].title
    assert "wander" in right_guess("phases")


def test_shots():
    start = at("shots")
    y, weights = start.scene.system.row(0)
    chance = weights @ curve(start, "cheb2")(y) ** 2 / shown_circuit(start).circuit.normalization ** 2
    assert says(start, "success extra_gamma=1") == pytest.approx(chance, rel=0.005)
    assert says(start, "success extra_gamma=2") == pytest.approx(chance / 4, rel=0.005)
    assert "quarter" in right_guess("shots")
    for factor in stops("shots", "extra_gamma"):
        spreads = {}
        for state in along("shots", "fired", extra_gamma=factor):
            expected = state.fired * chance / factor**2
            assert says(state, "kept") == figure(state).rows[0]["shots"]
            assert abs(says(state, "kept") - expected) < 4 * expected**0.5 + 1
            spreads[state.fired] = figure(state, 1).columns["sigma"][-1]
            picture = figure(state, 1)
            assert picture.y_range[0] < picture.dots[0].y[0] < picture.y_range[1]
        assert spreads[1000] / spreads[100_000] == pytest.approx(10)
    truth, limit = (line.y[0] for line in figure(start, 1).lines[:2])
    assert truth == pytest.approx((weights @ y**-2) ** 0.5)
    assert limit == pytest.approx((weights @ curve(start, "cheb2")(y) ** 2) ** 0.5)
    assert 0.01 < abs(limit / truth - 1) < 0.1


def test_the_funnel_holds_about_95_percent_of_estimates():
    state = at("shots", fired=1000)
    funnel, shown = figure(state, 1).areas[0], shown_circuit(state)
    high, low = funnel.y[funnel.x == funnel.x[np.abs(funnel.x - 1000).argmin()]]
    shots = int(funnel.x[np.abs(funnel.x - 1000).argmin()])
    kept = np.arange(shots + 1)
    estimates = shown.circuit.normalization * np.sqrt(kept / shots)
    inside = binom.pmf(kept, shots, shown.chances.kept)[(low <= estimates) & (estimates <= high)].sum()
    assert inside == pytest.approx(0.95, abs=0.01)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(1, 700), st.integers(0, 1000), st.sampled_from([1, 4, 10]))
def test_a_pile_is_as_high_as_its_count_and_the_estimate_is_in_view(fired, seed, factor):
    state = at("shots", fired=fired, seed=seed, extra_gamma=factor)
    pile, estimate = figure(state), figure(state, 1)
    kept = pile.rows[0]["shots"]
    for place, count in enumerate((kept, fired - kept)):
        height = max((box.y[1] for box in pile.boxes if abs(box.x[0] - place) < 0.5), default=0)
        assert count - min(0.061 * count, 1.3) <= height <= count
    assert estimate.y_range[0] < estimate.dots[0].y[0] < estimate.y_range[1]


def test_normalization():
    gammas = []
    for state in along("normalization", "n"):
        total, even, odd = (line.y for line in figure(state).lines[:3])
        gammas.append(1.01 * (np.abs(even).max() + np.abs(odd).max()))
        assert says(state, "gamma") == pytest.approx(gammas[-1], rel=0.005)
        assert says(state, "gamma4") == rounded(gammas[-1] ** 4)
        assert curve(state, "cheb1")(np.linspace(0.2, 1)).max() <= says(state, "kappa")
        if state.n >= 3:
            assert abs(total[-1]) < 0.05 * min(abs(even[-1]), abs(odd[-1]))
            assert [even[-1], -odd[-1]] == pytest.approx([total[0] / 2] * 2, rel=0.05)
        room, *sizes, gamma = map(float, re.findall(r"\d[\d.]*", figure(state).note.replace(",", ""))[:4])
        assert room * sum(sizes) == pytest.approx(gamma, rel=0.005)
    assert f"= {room}" in lessons()["normalization"].text
    assert rises(gammas)
    assert gammas[2] > 10 * says(state, "kappa")
    assert "ten times" in right_guess("normalization")


def test_noise():
    best = []
    for state in along("noise", "xi"):
        rows = figure(state).rows
        ns, totals = np.array([(row["n"], row["approximation"] + row["shots"] + row["hardware"]) for row in rows]).T
        best.append(says(state, "best_n"))
        assert best[-1] == ns[totals.argmin()]
        assert falls([row["approximation"] for row in rows])
        assert not figure(state).lines
        assert falls(totals) == (state.xi == 0)
        if state.xi:
            assert rises([row["hardware"] for row in rows])
            assert falls(totals[ns <= best[-1]])
            assert rises(totals[ns >= best[-1]])
            assert min(totals[0], totals[-1]) > 2 * totals.min()
    assert best == sorted(best, reverse=True)
    assert "between" in right_guess("noise")
    assert says(state, "survival n=15 xi=0.02") == pytest.approx(0.98**15, abs=0.005)
    few, many = (says(state, f"err n=15 xi=0.02 eps={eps}") for eps in (0.005, 0.0001))
    assert few == rounded(many) == rounded(figure(at("noise", xi=0.02)).dots[0].y[-1])
    assert says(state, "shots eps=0.0001") == 4e8


def test_cup():
    path = []
    for state in along("cup", "eps"):
        picture = figure(state)
        marks, (line,) = {dots.label: (dots.x[0], dots.y[0]) for dots in picture.dots}, picture.lines
        assert set(marks) == {"Cheb1", "Cheb2", "CUP"}
        assert marks["CUP"] in zip(line.x, line.y, strict=True)
        assert marks["CUP"] == rounded((says(state, "gamma.cup"), says(state, "error.cup")))
        assert marks["CUP"][1] == pytest.approx(error_in_x(state, "cup"))
        assert marks["Cheb1"][1] < min(line.y)
        assert picture.x_range[0] < marks["Cheb1"][0] < picture.x_range[1]
        assert says(state, "err.cheb1") > 100 * says(state, "err.cup")
        path.append(marks["CUP"])
    assert [(line.x[0], line.y[0]), (line.x[-1], line.y[-1])] == [path[0], path[-1]]
    assert_says(line.label, "CUP", "ε", 0.0001, 0.1)
    normalizations, errors = np.transpose(path)
    assert falls(normalizations)
    assert rises(errors)
    assert "larger" in right_guess("cup")
    assert cue("cup").marker == "diamond"


def test_moments():
    states = along("moments", "moment_count")
    assert falls(figure(states[0]).lines[0].y)
    centres = 1 / 5 + 4 / 5 * np.array([0.15, 0.7])
    for state in states[4:]:
        picture = figure(state)
        density = picture.lines[0]
        assert density.x[find_peaks(density.y, prominence=2)[0]] == pytest.approx(centres, abs=0.03)
        assert density.y.min() >= 0
        assert 1 / 5 <= density.x.min() < density.x.max() <= 1
    assert_says(sentence_on("both", lessons()["moments"].watch), "clusters", states[4].moment_count)
    assert "handful" in right_guess("moments")
    exact, measured = (len(dots.x) for dots in picture.dots)
    assert 0 < measured < exact
    assert_says(sentence_on("complex", picture.note), "Ritz", "outside", exact - measured, exact)


def test_cap_nears_cg_on_each_cluster_at_every_step():
    states = along("cap", "eps")[::-1]
    y, weights = states[0].scene.system.row(0)
    b = np.sqrt(weights)
    x, _ = cg(np.diag(y), b, maxiter=2, rtol=0)
    assert x == pytest.approx(b * curve(states[0], "cg")(y))
    assert says(states[0], "error.cg") == rounded(np.linalg.norm(x - b / y) / np.linalg.norm(b / y))
    for cluster in (y < 0.5, y > 0.5):
        for path in (states, [at("cap", penalty_scale=scale) for scale in (1, 1 / 3, 0.1, 0.01)]):
            assert falls([np.linalg.norm((b * curve(state, "cap")(y) - x)[cluster]) for state in path])
    grid = np.linspace(0.1, 1, 2000)
    dips = grid[np.flatnonzero(np.diff(np.sign(residuals(states[-1], "cap", grid))))]
    assert dips == pytest.approx([0.19, 0.73], abs=0.02)
    assert np.abs(residuals(states[-1], "cap", grid) - residuals(states[-1], "cg", grid)).max() < 0.02
    assert "clusters" in right_guess("cap")


def test_cap_pays_less_than_cg():
    for state in along("cap", "eps"):
        assert says(state, "error.cg") <= says(state, "error.cap") < says(state, "error.cup")
        assert says(state, "gamma.cg n=3") > 10 * says(state, "gamma.cap n=3")
    ends = curve(state, "cg")(np.array([0.0, 1]))
    assert says(state, "gamma.cg") == rounded(decompose([ends[0], ends[1] - ends[0]]).normalization)


def test_indefinite():
    states = along("indefinite", "n")
    negative = [y for y in spectrum_of(states[0].scene)[0] if y < 0]
    assert len(negative) == 3
    assert np.ptp(negative) < 0.005
    for state in states:
        y, values = figure(state).columns.values()
        _, exact, ours = figure(state, 1).columns.values()
        assert values == pytest.approx(-values[::-1], abs=1e-9)
        assert np.abs(values).max() < 1.2 * state.kappa
        assert says(state, "error") == rounded(np.linalg.norm(ours - exact) / np.linalg.norm(exact))
    assert np.abs(1 - y * values)[np.abs(y) >= 1 / state.kappa].max() < 0.03
    assert falls([says(state, "error") for state in states])
    assert "zero" in right_guess("indefinite")
    definite = says(state, "residual.cheb1 n=7 spectrum=uniform")
    assert definite == rounded(chebyshev_bound(7, state.kappa))
    assert says(state, "residual n=7") > 100 * definite


def test_transforms():
    plain, inner = along("transforms", "transform")
    y, weights = inner.scene.system.row(0)
    before, after = (figure(state).columns for state in (plain, inner))
    assert np.ptp(before["CAP"]) < 1e-9
    assert np.array_equal(np.isnan(after["CAP"]), after["y"] < 0)
    assert falls(after["CAP"][after["y"] >= 0])
    assert "Tilt" in right_guess("transforms")
    was, now, cup = (
        says(plain, f"error.{name}") for name in ("cap transform=none", "cap transform=inner", "cup transform=inner")
    )
    assert (was, now) == rounded((error_in_x(plain, "cap"), error_in_x(inner, "cap")))
    assert now < was < cup
    assert (says(inner, "heaviest"), says(inner, "highest")) == rounded((weights.max(), y.max()))
    empty = np.linspace(y.max(), 1, 50)
    assert np.abs(residuals(inner, "cup", empty)).mean() < np.abs(residuals(inner, "cap", empty)).mean()
    assert inner.scene.outcome("cup").plan.circuits.degrees == [2 * plain.n]


def test_device():
    small, medium, large = states = along("device", "gates")
    for state in states:
        xi = 1 - 0.998**state.gates
        assert says(state, "device_xi") == rounded(xi)
        assert figure(state).lines[0].y == pytest.approx((1 - xi) ** np.arange(1, 16))
    best = [min(errors, key=errors.get) for errors in map(errors_in_x, (small, medium))]
    assert falls(best)
    assert "falls" in right_guess("device")
    scene = replace(medium.scene.with_setting(xi=call_flip_rate(medium)), n=best[1])
    assert says(medium, "device_error") == rounded(scene.outcome("cup").error ** 0.5)
    assert live_values(lessons()["device"], large, {})["device_error"] == "out of reach"
    today = min(errors_in_x(small).values())
    better = {p: errors_in_x(at("device", gates=360, gate_error=p)) for p in (0.0001, 0.00005)}
    assert min(better[0.00005].values()) < today < min(better[0.0001].values()) < 1.1 * today


def test_the_model_of_gates_is_near_the_figures_that_the_lesson_quotes():
    rows = [line.strip("| ").split(" | ")[1:] for line in lessons()["device"].text.splitlines() if line[:1] == "|"]
    gates, measured = (list(map(float, row)) for row in rows[2:4])
    assert gates == list(stops("device", "gates"))
    assert list(map(call_flip_rate, along("device", "gates"))) == pytest.approx(measured, abs=0.03)
    assert [says(at("device"), cell.strip("{}")) for cell in rows[4]] == rounded([1 - 0.998**g for g in gates])


@pytest.mark.slow
def test_tomography_does_as_well_as_the_last_lesson_says():
    """One system of each size, at the middle κ. `make bench ARGS=device` has the medians over many."""
    assert_says(sentence_on("typically", lessons()["device"].text), "Aachen", 0.02, 4, 10, 0.2, 8)
    for size, low, high in ((4, 0.01, 0.03), (8, 0.1, 0.2)):
        matrix, rhs = random_system(size, 4, "definite", 1)
        exact = np.linalg.solve(matrix, rhs)
        x = solve(matrix, rhs, device="fake_aachen", seed=1).x
        assert low < np.linalg.norm(x - exact) / np.linalg.norm(exact) < high


def test_the_opening_picture_of_a_class_is_a_deep_u():
    (link,) = set(re.findall(r"\| 0–\d \| `\?(.*?)`", (ROOT / "docs/teaching.md").read_text(encoding="utf-8")))
    state = State()
    apply_query(state, link)
    errors = [replace(state.scene, n=n).outcome(*state.solvers).error for n in range(1, 16, 2)]
    assert not state.notices
    assert min(errors[0], errors[-1]) > 5 * min(errors)
