"""The Learn page as a student and a lecturer see it."""

import pytest
from playwright.sync_api import expect
from qpoly.components.charts.course import lesson_state, live_values
from qpoly.components.course.lesson_text import step_count
from qpoly.components.model.lessons import lessons

from tests.browser.server import Server

COURSE = list(lessons().values())
TOUCH = {"has_touch": True, "is_mobile": True}
_DRAWN = """name => JSON.stringify(Bokeh.documents[0].get_model_by_name(name + "-plot").renderers
    .map(({data_source: {data}}) => data instanceof Map ? [...data] : data))"""
_OVERFLOW = """article => {
    const box = article.getBoundingClientRect();
    const parts = [...article.querySelectorAll("svg, p, td, label")].filter(part => part.checkVisibility());
    const cut = [...article.querySelectorAll(".math, table")].some(part => part.scrollWidth > part.clientWidth + 1);
    return cut || box.bottom > innerHeight || box.right > innerWidth
        || parts.some(part => part.getBoundingClientRect().right > box.right)}"""


def shows(tab, lesson):
    expect(tab.page.locator(".lesson h1")).to_have_text(lesson.title)
    expect(tab.page.locator(".lesson [data-tex]:not(:has(svg))")).to_have_count(0)
    assert tab.page.locator(".lesson svg").count()
    assert not tab.page.locator(".lesson [data-mml-node=merror], .lesson .caution").count()
    tab.until(lambda: len(tab.plots) == len(lesson.figures) and all(plot["marks"] for plot in tab.plots))


def numbers(tab):
    pairs = "spans => spans.map(span => [span.dataset.value, span.textContent])"
    return dict(tab.page.locator(".lesson [data-value]").evaluate_all(pairs))


def handle(tab, control):
    if control.is_slider:
        return tab.slider(f"lesson-{control.key}")
    return tab.page.locator(".lesson-choice button").last


def is_in_view(tab, locator):
    box, size = locator.bounding_box(), tab.page.viewport_size
    return box["y"] >= 0 and box["y"] + box["height"] <= size["height"] and box["x"] + box["width"] <= size["width"]


def test_predict_then_try_then_reveal(visit):
    tab, lesson = visit("page=learn&lesson=1"), lessons()["inverse"]
    shows(tab, lesson)
    watch, guess = tab.page.locator(".watch p"), tab.page.get_by_label("It takes off a fixed amount")
    mark = "label => getComputedStyle(label, '::after').content"
    expect(watch).to_be_hidden()
    guess.check()
    assert tab.page.locator("[data-right]").evaluate(mark) == "none"
    tab.page.get_by_text("Show what to watch").click()
    assert "✓" in tab.page.locator("[data-right]").evaluate(mark)
    before = tab.data("learn-polynomials")
    tab.press("lesson-n", times=2)
    expect(watch).to_contain_text("= 3 it misses by at most 4.3")
    expect(watch).to_be_visible()
    expect(guess).to_be_checked()
    assert tab.data("learn-polynomials") != before


def test_a_value_typed_at_the_figure_stays_on_its_slider(visit):
    tab = visit("page=learn&lesson=2a")
    tab.type("lesson-eigenvalue", "-0.5")
    tab.see("eigenvalue = -0.5 is out of range and was set to 0.1.")
    tab.has(eigenvalue=0.1)
    tab.type("lesson-eigenvalue", "0.45")
    tab.has(eigenvalue=0.45)
    expect(tab.page.locator(".notices")).to_have_count(0)
    tab.type("lesson-eigenvalue", "much")
    tab.see("was ignored")


def test_going_back_from_a_presented_lesson_leads_to_the_last_step_before_it(visit):
    tab = visit("page=learn&lesson=2&present=1")
    shows(tab, lessons()["chebyshev"])
    tab.page.keyboard.press("PageUp")
    shows(tab, lessons()["solution"])
    expect(tab.page.locator(".lesson .answer p")).to_be_visible()
    tab.page.keyboard.press("PageDown")
    shows(tab, lessons()["chebyshev"])
    expect(tab.page.locator(".lesson .step:visible")).to_have_count(0)


def test_a_term_opens_the_glossary_at_its_entry(visit):
    tab = visit("page=learn&lesson=block")
    entry = tab.page.locator("#glossary .current")
    tab.page.locator(".lesson .term", has_text="block encoding").click()
    expect(entry).to_contain_text("top left block")
    expect(entry).to_be_in_viewport(ratio=1)
    entry.locator(".term", has_text="unitary").press("Enter")
    expect(entry).to_contain_text("keeps the length")
    tab.page.keyboard.press("Escape")
    expect(entry).to_be_hidden()


@pytest.mark.parametrize(("size", "course"), [((1024, 768), COURSE), ((1920, 1080), COURSE[-2:])], ids=["all", "large"])
def test_a_presented_lesson_fits_at_every_step_and_the_last_one_ends(visit, size, course):
    tab = visit(f"page=learn&present=1&lesson={course[0].name}", size=size)
    article = tab.page.locator(".lesson")
    for lesson in course:
        shows(tab, lesson)
        expect(article.locator(".step:visible")).to_have_count(0)
        tab.until(lambda: all(plot["bottom"] <= size[1] and plot["height"] > 110 for plot in tab.plots))
        assert all(plot["width"] > 0.45 * size[0] and plot["right"] < article.bounding_box()["x"] for plot in tab.plots)
        assert all(is_in_view(tab, handle(tab, control)) for control in lesson.controls)
        for step in range(1, step_count(lesson)):
            tab.page.keyboard.press("PageDown")
            expect(article).to_have_attribute("data-step", str(step))
            assert not article.evaluate(_OVERFLOW), (lesson.name, step)
        expect(article.locator(".answer p")).to_be_visible()
        expect(article.locator(".question")).to_be_visible()
        tab.page.keyboard.press("PageDown")
    expect(tab.page.locator(".notices")).to_contain_text("That was the last lesson")
    expect(article.locator("h1")).to_have_text(lesson.title)
    tab.page.keyboard.press("PageUp")
    expect(article.locator(".answer p")).to_be_hidden()
    expect(tab.page.locator(".notices")).to_have_count(0)


@pytest.mark.parametrize(("size", "course"), [((390, 844), COURSE), ((768, 1024), COURSE[-3:])], ids=["all", "tablet"])
def test_a_finger_moves_every_lessons_figure_and_numbers_while_both_are_in_view(visit, size, course):
    tab = visit(f"page=learn&lesson={course[0].name}", size=size, **TOUCH)
    for lesson in course:
        shows(tab, lesson)
        source, control = f"learn-{lesson.figures[0]}", lesson.controls[0]
        assert tab.page.evaluate("document.querySelector('main').scrollWidth") <= size[0]
        tab.page.locator(".lesson .watch").evaluate("step => step.scrollIntoView({block: 'end'})")
        plot = next(plot for plot in tab.plots if plot["name"] == f"{source}-plot")
        assert plot["width"] > 0.65 * size[0]
        assert 130 < plot["height"] < plot["bottom"] - 40
        assert plot["bottom"] < handle(tab, control).bounding_box()["y"]
        assert is_in_view(tab, handle(tab, control))
        assert handle(tab, control).bounding_box()["y"] < tab.page.locator(".lesson .watch").bounding_box()["y"]

        # The finger goes to the far end of the slider.
        before = tab.page.evaluate(_DRAWN, source)
        at_end = lesson.settings[control.key] in control.values[len(control.values) // 2 :]
        if control.is_slider:
            track = tab.page.locator(f".control-lesson-{control.key} .noUi-base").bounding_box()
            tab.page.touchscreen.tap(track["x"] + (2 if at_end else track["width"] - 2), track["y"] + 3)
        else:
            handle(tab, control).tap()
        moved = lesson_state(lesson, **{control.key: control.values[0 if at_end else -1]})
        wanted = live_values(lesson, moved, {})
        tab.until(lambda: tab.page.evaluate(_DRAWN, source) != before and numbers(tab) == wanted)  # noqa: B023
        expect(tab.page.locator(".lesson .answer p")).to_be_hidden()
        tab.page.get_by_text("Show the answer").dispatch_event("click")
        expect(tab.page.locator(".lesson .answer p")).to_be_visible()
        tab.page.locator(".onwards .primary").tap()
    tab.has(page="explore")


def test_explore_is_as_it_was_after_a_visit_to_learn(visit):
    tab = visit("kappa=20&n=9&xi=0.01&spectrum=drawn&clusters=0.4:1&solvers=cup")
    settings, drawn = tab.state, tab.data("polynomials")
    tab.click("Learn")
    tab.has(lesson="inverse", kappa=5)
    tab.press("lesson-n")
    tab.page.get_by_role("button", name="Lesson 7:").click()
    tab.has(lesson="cap", kappa=10)
    tab.click("Explore")
    tab.has(**settings)
    tab.until(lambda: tab.data("polynomials") == drawn)


def test_a_tenth_lesson_comes_last_and_says_that_the_course_is_over(visit, tmp_path):
    for stem in ("9-ninth", "10-tenth"):
        fields = "".join(f"{name}: {stem}\n" for name in ("title", "do", "watch", "question", "answer"))
        (tmp_path / f"{stem}.md").write_text(f"---\n{fields}figure: residuals\n---\nHi")
    with Server(env={"QPOLY_LESSONS": str(tmp_path)}) as server:
        tab = visit("page=learn&lesson=9", url=server.url)
        expect(tab.page.locator(".lesson h1")).to_have_text("9-ninth")
        assert tab.page.locator(".course .tabs button").all_inner_texts()[-4:] == ["8", "8a", "9", "10"]
        tab.click("Next →")
        expect(tab.page.locator(".lesson h1")).to_have_text("10-tenth")
        expect(tab.page.get_by_role("button", name="The end")).to_be_disabled()
        tab.see("That was the last lesson")
        tab.press("lesson-n")
        tab.has(lesson="tenth", n=7)
        tab.page.goto("about:blank")


def test_without_bokehs_mathjax_a_formula_shows_as_tex(visit):
    tab = visit("solvers=cheb2")
    tab.page.evaluate("Bokeh.require = undefined")
    tab.click("Learn", within="nav")
    formula = tab.page.locator(".lesson [data-tex]").first
    expect(formula).to_have_text(formula.get_attribute("data-tex"))
