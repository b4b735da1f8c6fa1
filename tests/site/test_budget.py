"""Teachers' lessons on the site. These build a few pages in this process; tests/browser builds the whole course."""

import re
from concurrent.futures import Future
from itertools import count

import numpy as np
import pytest
from qpoly.components.model.lessons import lessons
from qpoly.components.site import studio
from qpoly.components.site.course import Budget, site_files
from qpoly.components.site.studio import Studio

import qpoly
from qpoly.studies.workers import process_pool
from tests.sentences import assert_says, carries, user_warnings
from tests.site.unpacking import frames_of, values_on

HEAD = "title: {title}\nfigure: {figure}\ndo: Move it.\nwatch: It is {{{{n}}}}.\nquestion: Why?\nanswer: So.\n"


class Inline:
    def __init__(self):
        self.calls = []

    def submit(self, function, *arguments):
        self.calls.append(arguments)
        future = Future()
        try:
            future.set_result(function(*arguments))
        except Exception as failure:
            future.set_exception(failure)
        return future


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Writes a lesson for each name, and gives their pages. Every call in a worker counts as one second."""
    monkeypatch.setenv("QPOLY_LESSONS", str(tmp_path))
    monkeypatch.setattr(studio.time, "process_time", count().__next__)

    def pages(heads, budget=None, executor=None, figure="polynomials", text="Words."):
        for at, (name, more) in enumerate(heads.items()):
            head = HEAD.format(title=name, figure=figure)
            (tmp_path / f"{at}-{name}.md").write_text(f"---\n{head}{more}\n---\n{text}", encoding="utf-8")
        course = [lesson for lesson in lessons().values() if lesson.name in heads]
        files = site_files(course, Studio(executor or Inline(), 1), budget or Budget())
        return {name: page.decode() for name, page in files.items() if name.endswith(".html")}, sum(
            map(len, files.values())
        )

    return pages


SMALL = "settings: {solvers: cheb1, n: 2}\ncontrols: {n: 1 to 3}"
LARGE = 'settings: {solvers: cheb1, n: 2, kappa: 3}\ncontrols: {n: 1 to 6, kappa: "2 to 10"}'


def test_each_frame_is_the_librarys_polynomial(build):
    pages, _ = build({"mine": 'settings: {solvers: cup, n: 2, xi: 0}\ncontrols: {n: "2, 5", kappa: "3, 5, 8"}'})
    readings, shots = frames_of(pages["lesson-mine.html"])
    assert readings == [["n = 2", "n = 5"], ["κ̃ = 3", "κ̃ = 5", "κ̃ = 8"]]
    for (n, kappa), ([plot], values, _) in zip([(n, k) for n in (2, 5) for k in (3, 5, 8)], shots, strict=True):
        [line] = [mark for mark in plot["marks"] if mark.get("label") == "CUP"]
        x, y = values_on(plot["x"], line["x"]), values_on(plot["y"], line["y"])
        design = qpoly.design("cup", n, kappa=kappa, eps=0.005)
        assert y[x > 0.2] == pytest.approx(design.polynomial(x[x > 0.2]), abs=1e-3 * np.ptp(plot["y"]["ends"]))
        assert values == [["n", str(n)]]


def test_equal_tasks_run_once_across_frames_and_lessons(build):
    executor, head = Inline(), "settings: {solvers: cheb1, n: 2}\ncontrols: {n: 1 to 8}"
    pages, _ = build({"one": head, "two": head}, executor=executor, figure="errors")
    tasks = [arguments[0] for function, arguments in executor.calls if function is studio._result]
    assert 0 < len(tasks) == len(set(tasks))
    assert "200 systems" in frames_of(pages["lesson-two.html"])[1][-1][0][0]["note"]


@pytest.mark.slow
def test_a_worker_process_draws_the_same_from_simulations(build):
    heads = {"curves": "settings: {solvers: cheb1, n: 2}\ncontrols: {n: 1 to 2}"}
    with process_pool(1) as pool:
        assert build(heads, executor=pool, figure="errors") == build(heads, figure="errors")


def test_a_slow_lesson_loses_a_control_and_the_next_is_whole(build):
    executor = Inline()
    with pytest.warns(UserWarning, match="'slow'.*Condition bound.*too long"):
        pages, _ = build({"slow": LARGE, "quick": SMALL}, Budget(seconds=12, seconds_each=4), executor)
    assert [len(frames_of(pages[f"lesson-{name}.html"])[1]) for name in ("slow", "quick")] == [6, 3]
    assert_says(pages["lesson-slow.html"], "Condition bound", "too long")
    assert len(executor.calls) <= 12


@pytest.mark.slow
def test_a_large_lesson_cannot_pass_the_size(build):
    _, whole = build({"large": LARGE})
    with pytest.warns(UserWarning, match="no room"):
        pages, size = build({"large": LARGE}, Budget(size=whole - 1000))
    assert size <= whole - 1000
    assert len(frames_of(pages["lesson-large.html"])[1]) == 6


def test_an_endless_text_is_left_out(build):
    with pytest.warns(UserWarning, match="too long"):
        pages, _ = build({"endless": SMALL}, text="word " * 100_000)
    assert len(pages["lesson-endless.html"]) < 50_000


def test_a_faulty_lesson_says_why_and_costs_no_other(build, monkeypatch):
    whole = studio.shot_of
    monkeypatch.setattr(
        studio, "shot_of", lambda lesson, *rest: 1 / 0 if lesson.name == "fails" else whole(lesson, *rest)
    )
    with pytest.warns(UserWarning, match="lesson") as warned:
        pages, _ = build({"unread": "controls: {colour: red}", "fails": SMALL, "good": SMALL})
    assert len(user_warnings(warned)) == 2
    assert any(carries(part, "colour", "control") for part in pages["lesson-unread.html"].split("</p>"))
    assert re.search("figure[^.<]* failed", pages["lesson-fails.html"])
    assert len(frames_of(pages["lesson-good.html"])[1]) == 3


def test_any_name_gets_a_plain_file_of_its_own(build):
    pages, _ = build(dict.fromkeys(["index", "größe", "grüße"], SMALL))
    assert len(pages) == 4
    assert all(name.isascii() and f'href="{name}"' in pages["index.html"] for name in pages)
