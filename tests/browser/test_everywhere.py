"""Every page, preset and corner, and a random walk. The `visit` fixture fails on any error."""

import itertools
import json
import random

import pytest
from qpoly.components.model.presets import PRESETS

from tests.browser.tab import expect

PLOTS = {"tradeoffs": [1, 1, 2, 2, 2, 1], "paper": [0, 0, 0, 6, 6, 4, 2, 0]}
ALL = "solvers=qsvt,cheb1,cheb2,cheb3,cup,cap"


def assert_drawn(tab):
    tab.settled()
    # With no solver chosen, the error plot says so instead of drawing.
    explained = {"errors-plot"} if not tab.state["solvers"] else set()
    assert tab.until(
        lambda: all((plot["marks"] or plot["name"] in explained) and plot["height"] > 100 for plot in tab.plots)
    )
    assert "failed" not in tab.page.locator("main").inner_text() + " ".join(
        tab.page.locator(".figure-note").all_inner_texts()
    )


def test_every_preset(visit):
    tab = visit("n=2")
    for name in PRESETS:
        before = tab.state
        tab.choose("preset", name)
        tab.until(lambda before=before: tab.state != before)
        assert_drawn(tab)
        assert tab.plots
        assert not tab.page.locator(".notices").count()


@pytest.mark.parametrize(("page", "count"), [("tradeoffs", 6), ("paper", 8)])
def test_every_tab(visit, page, count):
    tab = visit(f"page={page}&solvers=cheb2,cup&theme=dark")
    tabs = tab.page.locator(".tabs button")
    expect(tabs).to_have_count(count)
    for position in range(count):
        tabs.nth(position).click()
        expect(tabs.nth(position)).to_have_attribute("aria-pressed", "true")
        assert_drawn(tab)
        assert len(tab.plots) == PLOTS[page][position]
        if tab.plots:
            assert b"<svg" in tab.download(lambda: tab.click("SVG"))


def test_the_corners_of_the_sliders(visit):
    tab, position = visit(ALL), {}
    ends = {"kappa": (1.5, 100), "eps": (0.0001, 0.1), "xi": (0, 0.05), "n": (1, 32)}
    for corner in itertools.product((0, 1), repeat=4):
        for name, end in zip(ends, corner, strict=True):
            if position.get(name) != end:
                tab.press(name, "End" if end else "Home")
                position[name] = end
        tab.has(**{name: ends[name][end] for name, end in position.items()})
        assert len(json.loads(tab.data("polynomials"))["label"]) == 7
        assert "null" not in tab.data("polynomials") + tab.data("residuals") + tab.data("density")
    assert_drawn(tab)


@pytest.mark.parametrize(
    "query",
    [
        "%",
        "n=1&n=nan&&==",
        "page=learn&lesson=../../README",
        "spectrum=drawn&clusters=9:9,a",
        "spectrum=problem&solvers=",
        "seed=" + "9" * 400,
        "theme=</script><script>throw 1</script>",
    ],
    ids=range(7),
)
def test_mangled_links(visit, query):
    tab = visit(query)
    expect(tab.page.locator(".notices")).to_be_visible()
    assert_drawn(tab)


def test_a_random_walk_ends_on_the_picture_of_its_link(visit):
    tab, dice = visit(), random.Random(2026)
    tab.click("More")
    tab.see("New system")
    skipped = (
        "Present",
        "Controls",
        "More",
        "play",
        "SVG",
        "PNG",
        "Pin",
        "Check",
        "Qiskit",
        "PennyLane",
        "QASM",
        "JSON",
    )
    for _ in range(80):
        roll = dice.random()
        if roll < 0.4:
            tab.press(
                dice.choice(["kappa", "n", "eps", "xi", "penalty_scale"]),
                dice.choice(["ArrowLeft", "ArrowRight", "ArrowRight", "PageDown", "Home"]),
            )
        elif roll < 0.5:
            tab.page.locator(".control-spectrum select").select_option(index=dice.randrange(4))
        elif roll < 0.6:
            boxes = tab.page.locator("aside input:is([type=checkbox], [type=radio])")
            boxes.nth(dice.randrange(boxes.count())).dispatch_event("click")
        else:
            # Pages change under the walker, so it picks and clicks in one step.
            scope = "nav button" if roll < 0.7 else "main button:visible"
            tab.page.locator(scope).evaluate_all(
                """(buttons, [pick, skipped]) => {
                    const usable = buttons.filter(b => !skipped.some(word => b.textContent.includes(word)));
                    usable[Math.floor(pick * usable.length)]?.click() }""",
                [dice.random(), skipped],
            )
        tab.page.wait_for_timeout(40)
        if tab.page.locator("#glossary[open]").count():
            tab.page.keyboard.press("Escape")
    tab.settled().click("Explore", within="nav")
    tab.choose("spectrum", "uniform")
    tab.has(page="explore", spectrum="uniform")
    assert_drawn(tab)
    fresh = visit(url=tab.page.evaluate("location.href")).settled()
    for source in ("polynomials", "residuals", "density", "errors"):
        assert tab.data(source) == fresh.data(source)
