"""Each claim that a lesson makes about its figure."""

import numpy as np
import pytest
from qpoly.components.charts.polynomials import graphs
from qpoly.components.model.lessons import FIGURES, lessons
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.state import State
from qpoly.components.pages.learn import CHARTS
from qpoly.components.widgets.prose import rendered
from scipy.signal import find_peaks

from qpoly import decompose
from qpoly.polynomials.reference import conjugate_gradient


def at(lesson, query=""):
    state = State()
    apply_query(state, f"page=learn&lesson={lesson}&{query}")
    assert not state.notices
    return state


def figure(state):
    chart = CHARTS[lessons()[state.lesson].figure]()
    return chart.picture(state, {task: task.function(*task.arguments) for task in chart.tasks(state)})


def residuals(state, role):
    y, _ = state.scene.system.row(0)
    return np.abs(
        1 - y * next(graph for graph in graphs(state.scene, tuple(state.overlays)) if graph.role == role).at(y)
    )


def test_all_lessons_are_whole():
    assert len(lessons()) == 8
    assert all(not lesson.faults and "$$" in lesson.text for lesson in lessons().values())
    assert set(FIGURES) == set(CHARTS)


def test_a_teacher_adds_a_lesson_and_a_broken_one_says_why(tmp_path, monkeypatch):
    fields = "".join(f"{name}: some words\n" for name in ("title", "do", "watch", "question", "answer"))
    (tmp_path / "9-Mine.md").write_text(
        f"---\n{fields}figure: errors\nsettings:\n  n: 9\n  solvers: [cup, qsvt]\n---\nHi", "utf-16"
    )
    (tmp_path / "broken.md").write_text(f"---\n{fields}figure: pie\n---\n")
    monkeypatch.setenv("QPOLY_LESSONS", str(tmp_path))
    assert (at("mine").n, at("9").solvers) == (9, ["qsvt", "cup"])
    assert "figure must be one of" in lessons()["broken"].faults[0]
    assert "<script" not in rendered("<script>alert(1)</script> $<script>$")


def test_inverse():
    worst = [residuals(at("inverse", f"n={n}"), "cheb1").max() for n in range(1, 7)]
    assert worst == sorted(worst, reverse=True)
    assert worst[-1] < 0.01
    assert residuals(at("inverse", "n=6&kappa=50"), "cheb1").max() > 0.2


def test_chebyshev():
    state = at("chebyshev", "n=7")
    picture = figure(state)
    assert "Clipped: Cheb1" in picture.note
    assert np.abs(picture.columns["Cheb1"]).max() > 5000
    assert np.abs(picture.columns["Cheb2"]).max() < 5
    assert residuals(state, "cheb2").max() > 100 * residuals(state, "cheb1").max()


def test_normalization():
    first, third = (at("normalization", f"n={n}").scene.outcomes[0].normalization for n in (1, 3))
    assert third > 10 * first
    total, even, odd = (line.y[-1] for line in figure(at("normalization", "n=3")).lines[:3])
    assert abs(total) < 0.05 * min(abs(even), abs(odd))


def test_noise():
    picture = figure(at("noise", "xi=0.02"))
    hardware, totals = [row["hardware"] for row in picture.rows], picture.dots[0].y
    assert hardware == sorted(hardware)
    assert min(totals[0], totals[-1]) > 2 * totals.min()
    assert "best at n = 5" in picture.note
    assert "best at n = 9" in figure(at("noise")).note
    few, many = (at("noise", f"xi=0.02&n=15&eps={eps}").scene.outcomes[0].error for eps in (0.005, 0.0001))
    assert abs(many / few - 1) < 0.05


def test_cup():
    def marks(eps):
        picture = figure(at("cup", f"eps={eps}"))
        return {dots.label: (dots.x[0], dots.y[0]) for dots in picture.dots if dots.label}, picture.lines[0]

    (coarse, curve), (fine, _) = marks(0.1), marks(0.0001)
    assert fine["CUP"][0] > coarse["CUP"][0]
    assert fine["CUP"][1] < coarse["CUP"][1]
    for name in ("QSVT", "Cheb2", "Cheb3"):
        assert ((curve.x < coarse[name][0]) & (curve.y < coarse[name][1])).any()
    assert coarse["Cheb1"][0] > 500
    assert coarse["Cheb1"][1] < 1e-4


def test_moments():
    slope = np.diff(figure(at("moments")).lines[0].y)
    assert (slope < 0).all() or (slope > 0).all()
    for count in (5, 13):
        picture = figure(at("moments", f"moment_count={count}"))
        density = picture.lines[0]
        assert density.x[find_peaks(density.y, prominence=2)[0]] == pytest.approx([0.32, 0.76], abs=0.03)
    assert "are complex or outside" in picture.note


def test_cap():
    start = at("cap")
    y, weights = start.scene.system.row(0)
    assert weights @ residuals(start, "cap") < weights @ residuals(start, "cup")
    states = [at("cap", query) for query in ("", "eps=0.0001", "eps=0.0001&penalty_scale=0.01")]
    cg = conjugate_gradient(y, weights, 3)(y)
    distances = [
        weights @ (state.scene.outcome("cap").plan.circuits.polynomials.at(y)[0] - cg) ** 2 for state in states
    ]
    assert distances == sorted(distances, reverse=True)
    assert decompose(conjugate_gradient(y, weights, 3)).normalization > 10 * start.scene.outcome("cap").normalization


def test_transforms():
    plain, inner = at("transforms"), at("transforms", "transform=inner")
    y, weights = inner.scene.system.row(0)
    slopes = [state.scene.outcome("cap").plan.circuits.polynomials.response[0, 1] for state in (plain, inner)]
    assert np.isnan(figure(inner).columns["CAP"][:100]).all()
    assert slopes[1] < -1 < -abs(slopes[0]) * 1e6
    assert residuals(inner, "cap")[weights.argmax()] < 0.1
    assert inner.scene.outcome("cap").error < min(plain.scene.outcome("cap").error, inner.scene.outcome("cup").error)
    assert (round(100 * weights.max()), y.max() < 0.44) == (53, True)
