"""Teachers' files, lessons' numbers, the glossary, and what a visit to Learn leaves behind."""

import re

import pytest
from qpoly.components.charts.course import lesson_state, live_values
from qpoly.components.course.lesson_text import lesson_html, step_count
from qpoly.components.markup.terms import glossary_html, linked
from qpoly.components.model import links
from qpoly.components.model.examples import EXAMPLES
from qpoly.components.model.glossary import glossary, glossary_page
from qpoly.components.model.intake import take_in
from qpoly.components.model.lessons import FIGURES, find_lesson, lessons
from qpoly.components.model.navigation import apply_intake, apply_preset, apply_query
from qpoly.components.model.readings import READINGS
from qpoly.components.model.state import State

from tests.sentences import assert_says
from tests.support import ROOT


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setenv("QPOLY_LESSONS", str(tmp_path))

    def lesson_file(stem, text="Hi", encoding="utf-8", **fields):
        head = dict.fromkeys(("title", "do", "watch", "question", "answer"), "some words") | {"figure": "errors"}
        lines = "".join(f"{key}: {value}\n" for key, value in (head | fields).items())
        (tmp_path / f"{stem}.md").write_text(f"---\n{lines}---\n{text}", encoding)
        return list(lessons().values())[-1]

    return lesson_file


def opened(*queries):
    state = State()
    for query in queries:
        apply_query(state, query)
    return state


def test_the_first_eight_numbers_keep_their_lessons():
    names = ["inverse", "chebyshev", "normalization", "noise", "cup", "moments", "cap", "transforms"]
    assert [opened(f"page=learn&lesson={number}").lesson for number in range(1, 9)] == names
    assert opened("page=learn&lesson=2A").lesson == "block"
    assert "no lesson" in opened("page=learn&lesson=9").notices[0]


def test_a_teachers_lessons_count_on_from_nine_in_the_order_of_their_numbers(write):
    for stem in ("10-tenth", "plain", "100-late"):
        write(stem)
    write("9-Mine", encoding="utf-16", settings="{n: 9, solvers: [cup, qsvt]}")
    assert [find_lesson(str(number)).name for number in range(9, 13)] == ["mine", "tenth", "late", "plain"]
    assert list(lessons())[-5:] == ["device", "mine", "tenth", "late", "plain"]
    assert (opened("page=learn&lesson=mine").n, opened("page=learn&lesson=9").solvers) == (9, ["qsvt", "cup"])


def test_a_teachers_file_keeps_its_name(write):
    write("noise", title="My noise")
    write("9-shots", title="My shots")
    assert (find_lesson("4").title, find_lesson("noise").number) == ("My noise", "4")
    assert (find_lesson("shots").title, find_lesson("shots").number) == ("My shots", "9")
    assert_says(find_lesson("2c").title, "shots", "success")


@pytest.mark.parametrize(
    ("fields", "keys"),
    [
        ({"do": r"Lower $\tilde\kappa$ to 3.", "settings": "{kappa: 7.7}"}, ["kappa"]),
        ({"do": r"Raise $\xi$, then $n$, then $\varepsilon$."}, ["xi", "n"]),
        ({"figure": "ritz", "do": "Switch the transform."}, ["moment_count", "transform"]),
        ({}, ["n"]),
    ],
)
def test_a_file_without_controls_gets_those_of_its_task(write, fields, keys):
    lesson = write("old", **fields)
    assert [control.key for control in lesson.controls] == keys
    assert all(getattr(lesson_state(lesson), control.key) in control.values for control in lesson.controls)


@pytest.mark.parametrize(
    ("fields", "remedy"),
    [
        ({"figure": "pie"}, ("figure", *FIGURES)),
        ({"figure": "pile, pile"}, ("figure", "two")),
        ({"controls": "n"}, ("controls", "one", "two")),
        ({"controls": "{n: 1 to 3, xi: 0 to 0.01, eps: 0.01 to 0.1}"}, ("controls", "one", "two")),
        ({"controls": "{theme: dark}"}, ("theme", "control", "kappa")),
        ({"controls": "{n: 1 to 99}"}, ("range", 99)),
        ({"controls": "{n: {a: b}}"}, ("number",)),
        ({"controls": "{n: 6}"}, ("two", "values")),
        ({"controls": "{n: 1 to 32, xi: 0 to 0.05}"}, ("positions", 32 * 101)),
        ({"predict": "Which?", "guesses": "[a, b]", "right": 3}, ("right", 1, 2)),
        ({"predict": "Which?", "guesses": "a"}, ("guesses", "list")),
    ],
)
def test_a_broken_file_says_why(write, fields, remedy):
    lesson = write("broken", **fields)
    assert_says(lesson.faults[0], *remedy)
    assert step_count(lesson) == 1


def test_a_teachers_text_stays_text_around_its_live_numbers(write):
    text = "<script>x</script> $<b>{{n}}$ `{{n}} shot` {{n}} {{n n=3}} {{nothing}} {{n n=x}} [a shot](a.html) a shot"
    lesson = write("mine", text, title="<i>")
    html = lesson_html(lesson, live_values(lesson, lesson_state(lesson), {}))
    assert not re.search("<(script|b|i)>", html.partition("</section>")[0])
    assert re.findall(r'data-value="(.*?)">(.*?)<', html) == [("n", "6"), ("n n=3", "3")]
    assert "{{nothing}} {{n n=x}}" in html
    assert '<a href="a.html">a shot</a> a <span class="term"' in html


def test_the_manuals_lesson_works_and_its_tables_are_complete(write, tmp_path):
    manual = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    assert all(f"| {lesson.number} | `{name}` |" in manual for name, lesson in lessons().items())
    assert all(f"`{name}`" in manual for name in (*FIGURES, *READINGS))
    assert not any(opened(link).notices for link in re.findall(r"\| `\?(.*?)`", manual))
    (tmp_path / "9-bounds.md").write_text(re.search("```markdown\n(.*?)```", manual, re.DOTALL)[1], "utf-8")
    lesson = find_lesson("9")
    values = live_values(lesson, lesson_state(lesson, kappa=3), {})
    assert float(values["error.cheb2"].split()[0]) > float(values["error.cheb2 kappa=8"].split()[0])


def test_learn_gives_back_the_visitors_settings():
    own = "kappa=20&n=9&xi=0.01&spectrum=drawn&clusters=0.4:1&solvers=cup&mitigate=1&zoom=1"
    state = opened(own, "page=learn", "n=3", "lesson=cap", "lesson=indefinite", "theme=dark", "page=explore")
    assert links.query(state) == links.query(opened(own, "theme=dark")).replace("&theme", "&lesson=indefinite&theme")
    assert state.upload is None
    apply_query(state, "page=learn")
    assert (state.lesson, state.example, state.spectrum, state.n) == ("indefinite", "saddle", "problem", 1)
    apply_query(state, "page=circuit&n=4")
    assert (state.kappa, state.n) == (20, 4)


def test_a_link_into_a_lesson_leaves_explore_its_opening_view():
    assert opened("page=learn&lesson=noise&xi=0.02", "page=explore").scene == State().scene
    state = opened("n=9", "page=learn")
    apply_preset(state, "qpoly: mitigation")
    assert (state.n, state.set_aside) == (5, {})


@pytest.mark.parametrize("arrives_late", [False, True])
def test_an_upload_outlasts_a_lesson_with_a_problem_of_its_own(arrives_late):
    intake = take_in(*EXAMPLES["springs"].files(), False, "A")
    state = opened("page=learn&lesson=indefinite" if arrives_late else "page=problem")
    apply_intake(state, intake)
    if not arrives_late:
        apply_query(state, "page=learn&lesson=indefinite")
    assert state.example == "saddle"
    assert state.upload is not intake
    apply_query(state, "page=problem")
    assert (state.upload, state.spectrum, state.example) == (intake, "problem", "none")


@pytest.mark.parametrize("name", list(lessons()))
def test_a_lessons_link_reopens_it(name):
    lesson = lessons()[name]
    state = lesson_state(lesson, **{control.key: control.values[-1] for control in lesson.controls})
    again = opened(links.query(state))
    assert (links.query(again), again.notices) == (links.query(state), [])


def test_the_manual_has_the_glossary_of_the_page():
    assert (ROOT / "docs/glossary.md").read_text(encoding="utf-8") == glossary_page()
    assert glossary_html().count("data-entry") == len(glossary())
    words = [word.lower() for term in glossary() for word in term.words]
    assert len(words) == len(set(words))


def test_terms_are_marked_once_and_qsvt_has_two_meanings():
    html = linked("Shots <b>, a shot, a cup, overshot, QSVT and the QSVT solver")
    assert re.findall(r'data-term="(.*?)">(.*?)<', html) == [
        ("shot", "Shots"),
        ("QSVT, the circuit", "QSVT"),
        ("QSVT, the solver", "QSVT solver"),
    ]
    assert "&lt;b&gt;" in html
