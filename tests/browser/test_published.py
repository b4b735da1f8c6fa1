"""The published course and a saved view, opened from file:// with no network, against the live pages."""

import json
import os
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect
from qpoly.components.model.lessons import lessons
from qpoly.components.model.links import spelled

from tests.browser.tab import PATIENCE, Tab
from tests.support import run_qpoly

OWN = list(lessons().values())
ODD_TEXT = "</script><script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"
TEACHERS = {
    "1-mine.md": (
        f'---\ntitle: "{ODD_TEXT}"\nfigure: residuals\nsettings: {{solvers: cup, n: 3}}\n'
        "do: Raise $n$, then change the transform.\nwatch: It falls.\nquestion: Why?\nanswer: So.\n---\n"
        f"{ODD_TEXT} $x^2$ $\\href{{other.html}}{{y}}$ $\\frac{{$ ![picture](picture.png)"
    ),
    "2-faulty.md": "No head at all.",
}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}

# The points of each line, as shares of the plot's width and height.
_LINES = """card => {
    const {x, y, width, height} = card.querySelector("svg.marks").viewBox.baseVal;
    return [...card.querySelectorAll(".line")].map(line => line.getAttribute("d").split(/[ML]/).slice(1)
        .map(point => point.split(" ")).map(([across, down]) => [(across - x) / width, 1 - (down - y) / height]))}"""
_LIVE_LINES = """name => {
    const view = [...Bokeh.index.all_views()].find(view => view.model.name == name + "-plot");
    const {x_scale, y_scale, bbox} = view.frame, source = Bokeh.documents[0].get_model_by_name(name);
    return [...source?.get_column("xs") ?? []].map((xs, line) => [...xs]
        .map((x, at) => [(x_scale.compute(x) - bbox.left) / bbox.width,
            (bbox.bottom - y_scale.compute(source.get_column("ys")[line][at])) / bbox.height])
        .filter(([x, y]) => isFinite(x + y)))}"""
_PRESS = """link => {
    const button = document.body.appendChild(document.createElement("button"));
    button.dataset.set = link;
    button.click();
    button.remove()}"""
_NUMBERS = "spans => spans.map(span => [span.dataset.value, span.textContent])"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The only whole build of the suite. It has a teacher's lessons, and no Qiskit."""
    home = tmp_path_factory.mktemp("published")
    for name, text in TEACHERS.items():
        (home / name).write_text(text, encoding="utf-8")
    # The build may be over before a log's second line of progress is due.
    often = "import qpoly.progress\nqpoly.progress._LONGEST_SILENCE = qpoly.progress.QUIET_SECONDS = 0.1\n"
    (home / "sitecustomize.py").write_text(f"import sys\nsys.modules['qiskit'] = None\n{often}")
    environment = os.environ | {"QPOLY_LESSONS": str(home), "PYTHONPATH": str(home), "QPOLY_PROGRESS": "1"}
    built = run_qpoly("publish", home / "the course", env=environment)
    assert (built.returncode, built.stdout) == (0, f"{home / 'the course' / 'index.html'}\n"), built.stderr
    assert re.search(r"lesson \d+ of \d+", built.stderr)
    remarks = [line for line in built.stderr.splitlines() if not re.search(r"… \d+ s$|wrote \d+ lessons", line)]
    assert [remark.split(" cannot")[0] for remark in remarks] == [
        "qpoly: lesson 9, 'mine': A lesson",
        "qpoly: lesson 10, 'faulty': 2-faulty.md",
    ]
    return home / "the course"


@pytest.fixture
def offline(browser):
    """Opens files. Afterwards none may have had a script error, or asked for anything outside its folder."""
    contexts, faults = [], []

    def open_file(path, address="", **options):
        contexts.append(browser.new_context(offline=True, **({"viewport": {"width": 1366, "height": 768}} | options)))
        page, allowed = contexts[-1].new_page(), ("data:", path.parent.as_uri())
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(allowed) or faults.append(request.url))
        return opened(page, path, address)

    yield open_file
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture(scope="module")
def live(browser, server):
    """One tab for all lessons, since loading it takes longer than any comparison."""
    tab = Tab(browser, server.url, "page=learn").ready()
    yield tab
    tab.close()
    assert not tab.faults


def follow(tab, link):
    tab.page.evaluate(_PRESS, urlencode(link))
    tab.has(lesson=link["lesson"])
    return tab.settled()


def ready(page):
    page.wait_for_function("document.documentElement.dataset.ready")
    return page


def opened(page, path, address=""):
    page.goto(path.as_uri() + address)
    return ready(page)


def set_dial(page, key, position):
    dial = page.locator(f".dial[data-key={key}]")
    if dial.locator("[type=range]").count():
        dial.locator("input").fill(str(position))
    else:
        dial.locator("input").nth(position).check()


def assert_same_lines(card, tab, name):
    """To a pixel or so, wherever a line is inside its plot."""
    lines, live = card.evaluate(_LINES), tab.page.evaluate(_LIVE_LINES, name)
    assert [len(line) for line in lines] == [len(line) for line in live]
    if "round" not in card.get_attribute("class"):
        for line, expected in zip(lines, live, strict=True):
            assert np.clip(line, -1, 2) == pytest.approx(np.clip(expected, -1, 2), abs=0.003)


def in_view(page, selector):
    size = page.viewport_size
    boxes = [part.bounding_box() for part in page.locator(f"{selector} >> visible=true").all()]
    return boxes and all(
        min(box["x"], box["y"]) >= 0
        and box["x"] + box["width"] <= size["width"] + 1
        and box["y"] + box["height"] <= size["height"] + 1
        for box in boxes
    )


def test_the_site_is_small_and_holds_every_lesson(site):
    assert sum(file.stat().st_size for file in site.iterdir()) <= 25e6
    assert len(list(site.glob("lesson-*.html"))) == len(OWN) + len(TEACHERS)
    assert {*json.loads((site / "qpoly-site.json").read_text())["files"], "qpoly-site.json"} == {*os.listdir(site)}


@pytest.mark.parametrize("lesson", OWN, ids=lambda lesson: lesson.name)
def test_a_lesson_has_the_live_numbers_lines_and_words(site, offline, live, lesson):
    page = offline(site / f"lesson-{lesson.name}.html")
    opening = page.locator(".canvas").evaluate_all("boxes => boxes.map(box => box.innerHTML)")
    moved = {}
    for control, back in zip(lesson.controls, (1, 2), strict=False):
        others = [value for value in control.values if value != lesson.settings[control.key]]
        moved[control.key] = value = others[-min(back, len(others))]
        set_dial(page, control.key, control.values.index(value))
    assert page.locator(".canvas").evaluate_all("boxes => boxes.map(box => box.innerHTML)") != opening
    tab = follow(live, {"lesson": lesson.name} | {key: spelled(value) for key, value in moved.items()})

    numbers = page.locator("[data-value]").evaluate_all(_NUMBERS)
    assert bool(numbers) == ("{{" in repr(lesson))
    assert numbers == tab.page.locator("[data-value]").evaluate_all(_NUMBERS)
    for card, place, figure in zip(
        page.locator(".plot").all(), ("learn", "learn-second"), lesson.figures, strict=False
    ):
        assert_same_lines(card, tab, f"{place}-{figure}")
        assert card.locator(".note").inner_text() in tab.page.locator(f"[data-figure={place}-{figure}]").text_content()
    live_legend = {entry.strip() for entry in tab.page.locator(".legend > span:visible").all_text_contents()}
    assert live_legend <= {entry.strip() for entry in page.locator(".legend > span").all_text_contents()}
    assert page.locator("[data-tex]").count() == page.locator("[data-tex] > svg").count() > 0


def test_a_student_predicts_reveals_and_looks_up_a_term(site, offline):
    page = offline(site / "index.html")
    page.get_by_role("link", name=OWN[0].title).click()
    ready(page).locator(".guesses input").first.check()
    expect(page.get_by_text("Watch.")).to_be_hidden()
    page.get_by_text("Show what to watch").click()
    before = page.locator(".watch").inner_text()
    page.keyboard.press("ArrowRight")
    expect(page.get_by_text("Watch.")).to_be_visible()
    expect(page.locator(".guesses input").first).to_be_checked()
    assert page.locator(".watch").inner_text() != before

    page.wait_for_url("**#n=*")
    shown = page.locator("output").first.inner_text()
    page.reload()
    assert ready(page).locator("output").first.inner_text() == shown
    page.get_by_role("button", name="Reset").click()
    assert page.locator("output").first.inner_text() != shown

    page.locator("article .term").first.click()
    expect(page.locator("#glossary .current")).to_be_in_viewport()
    page.keyboard.press("Escape")
    page.locator(".dots path").first.hover(force=True)
    expect(page.locator(".tip")).to_contain_text("weight")


def test_the_theme_recolours_the_plot_and_goes_along_to_the_next_lesson(site, offline):
    page = offline(site / "lesson-cap.html", color_scheme="dark")

    def strokes(selector):
        found = page.locator(selector).evaluate_all("lines => lines.map(line => getComputedStyle(line).stroke)")
        return {bytes(round(255 * float(part)) for part in re.findall(r"[\d.]+", color)).hex() for color in found}

    assert "ff8c3a" in strokes(".line") & strokes(".swatch path")
    page.keyboard.press("t")
    assert "d55e00" in strokes(".line") & strokes(".swatch path")
    expect(page.locator(".x-label")).to_have_css("color", "rgb(27, 35, 48)")
    page.get_by_role("link", name="Next").click()
    page.wait_for_url(lambda url: "lesson-cap" not in url)
    expect(ready(page).locator("body")).to_have_css("background-color", "rgb(243, 245, 249)")


@pytest.mark.parametrize(("size", "course"), [((1024, 768), OWN), ((1920, 1080), OWN[:2])], ids=["small", "large"])
def test_a_clicker_walks_through_the_course_and_every_step_fits(site, offline, size, course):
    page = offline(site / "index.html", "#present=1", viewport={"width": size[0], "height": size[1]})
    for at, lesson in enumerate(course):
        page.keyboard.press("PageDown")
        page.wait_for_url(f"**/lesson-{lesson.name}.html#present=1")
        ready(page).locator(".dial input").last.click()
        position = page.locator(".dials").inner_text()
        for step in range(page.locator(".step").count()):
            page.keyboard.press(("PageDown", "ArrowRight", "ArrowDown")[at % 3])
            assert page.locator("article").get_attribute("data-step") == str(step + 1)
            assert in_view(page, ".plot, .dials, article, .current [data-tex] > svg"), (lesson.name, step)
        assert page.locator(".dials").inner_text() == position
    for _ in range(page.locator(".step").count() + 1):
        page.keyboard.press("PageUp")
    page.wait_for_url(f"**/lesson-{course[-2].name}.html*")
    expect(ready(page).locator("article")).to_have_attribute("data-step", str(page.locator(".step").count()))


def test_every_lesson_works_by_touch_on_a_phone(site, offline):
    page = offline(site / "index.html", **PHONE)
    for lesson in OWN:
        page.locator("a[rel=next]").tap()
        page.wait_for_url(f"**/lesson-{lesson.name}.html*")
        assert ready(page).evaluate("document.documentElement.scrollWidth") == 390
        assert in_view(page, ".plot, .dials, .top a, .top button"), lesson.name
        assert all(box.bounding_box()["width"] > 300 for box in page.locator(".canvas").all())
        before, dial = page.locator(".stage").inner_html(), page.locator(".dial").first
        box = dial.locator("input:not(:checked)").last.bounding_box()
        assert box["height"] >= 38
        page.touchscreen.tap(box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2)
        assert page.locator(".stage").inner_html() != before, lesson.name
        for share in (0.5, 1):
            page.evaluate("share => scrollTo(0, share * (document.body.scrollHeight - innerHeight))", share)
            assert in_view(page, ".plot:first-child, .dials"), lesson.name


@pytest.mark.parametrize("options", [{}, PHONE], ids=["laptop", "phone"])
def test_a_sphere_stays_round(site, offline, options):
    lesson = next(lesson for lesson in OWN if "bloch" in lesson.figures)
    page = offline(site / f"lesson-{lesson.name}.html", **options)
    boxes = [line.bounding_box() for line in page.locator(".round .line").all()]
    outline = max(filter(None, boxes), key=lambda box: box["width"] * box["height"])
    assert outline["width"] == pytest.approx(outline["height"], abs=1)
    assert outline["width"] > 120


def test_a_teachers_lesson_works_and_its_text_stays_text(site, offline):
    page = offline(site / "index.html")
    page.get_by_role("link", name=ODD_TEXT).click()
    expect(ready(page).locator("h1")).to_have_text(ODD_TEXT)
    assert page.evaluate("window.ran") is None
    assert page.locator("img, [data-tex] a").count() == 0
    expect(page.get_by_text("“picture” is left out")).to_be_visible()
    assert page.locator("[data-tex='x^2'] svg").count() == 1
    before = page.locator(".canvas").inner_html()
    page.get_by_role("radio", name="inner").check()
    assert page.locator(".canvas").inner_html() != before
    page.get_by_role("link", name="Next").click()
    expect(page.get_by_text("2-faulty.md cannot be shown")).to_be_visible()
    expect(page.get_by_text("This was the last lesson.")).to_be_visible()


def saved_view(tab, path):
    def save():
        tab.share("Save this view as HTML")
        tab.see("Saving this view")

    path.write_bytes(tab.download(save))
    expect(tab.page.get_by_text("Saving this view")).to_have_count(0)
    return path


def test_a_saved_view_has_a_slider_that_gives_the_live_plots_and_table(visit, offline, tmp_path):
    tab = visit("n=4&solvers=cheb2,cup")
    page = offline(saved_view(tab, tmp_path / "view.html"))
    assert (page.locator("output").inner_text(), tab.state["n"]) == ("n = 4", "4")
    page.get_by_role("slider", name="Degree").fill("8")
    tab.press("n", times=5)
    tab.has(n=9)
    tab.settled()
    for card, name in zip(page.locator(".plot").all(), ("polynomials", "residuals", "density", "errors"), strict=True):
        assert_same_lines(card, tab, name)
    assert page.locator("table.results").text_content() == tab.page.locator("table.results").text_content()
    # Only the live page has a More to look under.
    verdict = page.locator(".verdict").text_content()
    expect(tab.page.locator(".verdict")).to_have_text(verdict.replace(" would reach", ", under More, would reach"))
    assert page.locator(".plot [data-tex]").count() == page.locator(".plot [data-tex] > svg").count() >= 8


def test_a_saved_lesson_has_both_controls_and_its_svg_names_their_values(visit, offline, tmp_path):
    tab = visit("page=learn&lesson=2a&eigenvalue=0.3").settled()
    svg = tab.download(lambda: tab.page.locator("[data-do='save-learn-block:svg']").click()).decode()
    assert ("Lesson 2a" in svg, "y = 0.3" in svg, "clustered" in svg) == (True, True, False)
    page = offline(saved_view(tab, tmp_path / "view.html"))
    seen = {page.locator(".canvas").inner_html()}
    for key in ("eigenvalue", "call"):
        set_dial(page, key, 1)
        seen.add(page.locator(".canvas").inner_html())
    assert len(seen) == 3


def test_a_saved_circuit_is_redrawn_for_each_n_on_a_phone(visit, offline, tmp_path):
    page = offline(saved_view(visit("page=circuit&solver=cheb1&n=3"), tmp_path / "view.html"), **PHONE)
    gates = page.locator(".diagram svg text").count()
    page.get_by_role("slider", name="Degree").fill("6")
    expect(page.locator(".diagram")).to_contain_text("7 calls")
    assert page.locator(".diagram svg text").count() > gates
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert in_view(page, ".dials, .plot.round")
