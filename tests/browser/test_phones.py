"""Phones and upright tablets, by touch."""

import pytest

from tests.browser.finger import Finger, centre
from tests.browser.tab import expect

PHONE, SMALL_PHONE, SIDEWAYS, TABLET, LARGE_TABLET = (390, 844), (360, 640), (844, 390), (768, 1024), (820, 1180)
SIZES = [PHONE, SMALL_PHONE, SIDEWAYS, TABLET, LARGE_TABLET]
FINGER = 40
# The least that WCAG allows. A legend has too many entries to give each a whole finger.
LEGEND_ENTRY = 24

_BOX = "el => el.getBoundingClientRect().toJSON()"
_TARGETS = """targets => targets.map(el => {
    const {width, height, left, right} = el.getBoundingClientRect();
    return {text: el.textContent, width, height, left, right, scrolls: !!el.closest(".scroll"),
        inLegend: !!el.closest(".legend")}})"""


@pytest.fixture
def touch(visit):
    return lambda query="", size=PHONE: visit(query, size=size, has_touch=True, is_mobile=True)


def tap(tab, name, within="body"):
    tab.page.locator(within).get_by_role("button", name=name).first.tap()


def resize(tab, size):
    tab.page.set_viewport_size({"width": size[0], "height": size[1]})


def box(tab, selector):
    return tab.page.locator(f"{selector}:visible").first.evaluate(_BOX)


def scrolled(tab):
    return tab.page.locator("main").evaluate("main => main.scrollTop")


def lies_within(inner, outer):
    return all(inner[side] >= outer[side] - 1 for side in ("top", "left")) and all(
        inner[side] <= outer[side] + 1 for side in ("bottom", "right")
    )


def faults_of_layout(tab, size):
    sideways = "el => el.scrollWidth > el.clientWidth"
    faults = [name for name in ("html", "main", "aside", "header nav") if tab.page.locator(name).evaluate(sideways)]
    room = box(tab, "main")["height"]
    faults += [
        plot
        for plot in tab.plots
        if plot["width"] < 230 or not 130 < plot["height"] < room - 40 or plot["right"] > size[0]
    ]
    # A number that can be typed, or a term in a sentence, is as large as its text.
    targets = tab.page.locator(":is(button:not(.typable, .term), select, summary):visible").evaluate_all(_TARGETS)
    return faults + [
        target
        for target in targets
        if min(target["width"], target["height"]) < (LEGEND_ENTRY if target["inLegend"] else FINGER) - 0.5
        or not (target["scrolls"] or (target["left"] >= -1 and target["right"] <= size[0] + 1))
    ]


def assert_laid_out(tab, size):
    """Plots follow a new size a few frames later."""
    for _ in range(40):
        if not (faults := faults_of_layout(tab, size)):
            return
        tab.page.wait_for_timeout(100)
    pytest.fail(f"{size} at {tab.page.url}: {faults}")


@pytest.mark.parametrize(
    ("query", "plots"),
    [
        ("page=explore", [4]),
        ("page=circuit", [2, 2, 1]),
        ("page=tradeoffs", [1, 1, 2, 2, 2, 1]),
        ("page=problem", [0]),
        ("page=problem&example=saddle", [3]),
        ("page=paper", [0, 0, 0, 6, 6, 4, 2, 0]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_tab_fits_every_screen_and_a_finger(touch, query, plots):
    tab = touch(f"{query}&solvers=cheb2,cup")
    for position, count in enumerate(plots):
        if len(plots) > 1:
            button = tab.page.locator(".tabs button").nth(position)
            button.tap()
            expect(button).to_have_attribute("aria-pressed", "true")
        tab.until(lambda count=count: len(tab.plots) == count)
        for size in SIZES:
            resize(tab, size)
            assert_laid_out(tab, size)


@pytest.mark.parametrize("size", [PHONE, SMALL_PHONE, TABLET], ids=str)
def test_explore_opens_with_a_whole_plot_above_the_slider_that_moves_it(touch, size):
    tab = touch("solvers=cheb2,cup", size)
    expect(tab.page.locator("#door")).to_be_visible()
    tab.until(lambda: lies_within(box(tab, ".bk-Figure"), box(tab, "main")))
    before = tab.data("polynomials")
    assert box(tab, "main")["bottom"] <= centre(tab.slider("n"))[1] < size[1]
    Finger(tab).swipe(centre(tab.slider("n")), right=60)
    tab.until(lambda: int(tab.state["n"]) > 8 and tab.data("polynomials") != before)
    if size == TABLET:
        assert [plot["bottom"] < box(tab, "main")["bottom"] for plot in tab.plots] == [True] * 4


def test_the_dock_shows_one_control_at_a_time_and_every_value(touch):
    tab = touch("solvers=cheb2&hide=eps")
    expect(tab.page.locator(".dock button")).to_have_text(["κ̃ 5", "n 6", "ξ 0.003", "Setup"])
    tap(tab, "Condition bound: 5", ".dock")
    expect(tab.slider("n")).to_be_hidden()
    expect(tab.slider("kappa")).to_be_visible()
    Finger(tab).swipe(centre(tab.slider("kappa")), right=270)
    tab.has(kappa=100)
    tap(tab, "Condition bound: 100", ".dock")
    tab.until(lambda: box(tab, "aside")["height"] < 60)

    tap(tab, "Setup", ".dock")
    tap(tab, "More", "aside")
    tab.page.get_by_label("QSVT").tap()
    tab.until(lambda: "qsvt" in tab.state["solvers"])
    assert box(tab, "main")["height"] > box(tab, ".bk-Figure")["height"]
    assert lies_within(box(tab, ".dock"), box(tab, "aside"))
    assert_laid_out(tab, PHONE)

    tab.page.locator("header summary").tap()
    assert_laid_out(tab, PHONE)


def test_a_lesson_folds_the_sidebar_away_and_opens_at_its_top(touch):
    tab = touch("solvers=cheb2")
    tab.page.locator("main").evaluate("main => main.scrollTo(0, 300)")
    tap(tab, "Learn", "header")
    expect(tab.page.locator("aside")).to_be_hidden()
    assert scrolled(tab) == 0
    assert box(tab, "main")["bottom"] == PHONE[1]
    tap(tab, "Controls", "header")
    expect(tab.page.locator(".dock")).to_be_visible()
    assert not tab.state.get("hide")


@pytest.mark.parametrize("spectrum", ["clustered", "drawn"])
def test_a_finger_scrolls_the_page_from_every_plot(touch, spectrum):
    tab = touch(f"solvers=cheb2&spectrum={spectrum}&clusters=0.1:0.9").settled()
    finger, before = Finger(tab), tab.state
    for plot in tab.page.locator(".bk-Figure").all():
        plot.evaluate("el => el.scrollIntoView({block: 'center'})")
        start = scrolled(tab)
        finger.swipe(centre(plot), down=100 if start > 100 else -100)
        assert abs(scrolled(tab) - start) > 60
    assert tab.state == before


def test_a_finger_on_a_handle_moves_the_cluster_and_not_the_page(touch):
    tab = touch("solvers=cheb2&spectrum=drawn&clusters=0.5:0.4").settled()
    tab.page.locator(".bk-Figure").nth(2).evaluate("el => el.scrollIntoView({block: 'center'})")
    start, (x, y), (_, higher) = scrolled(tab), *(tab.pixel("density", 0.6, weight, "weight") for weight in (0.4, 0.8))
    Finger(tab).swipe((x, y), down=higher - y)
    tab.until(lambda: tab.state["clusters"] != "0.5:0.4")
    assert [float(part) for part in tab.state["clusters"].split(":")] == pytest.approx([0.5, 0.8], abs=0.05)
    assert scrolled(tab) == pytest.approx(start, abs=25)


@pytest.mark.parametrize("size", [SMALL_PHONE, SIDEWAYS], ids=str)
def test_the_circuit_keeps_each_slider_in_view_with_its_plot(touch, size):
    tab = touch("page=circuit", size)
    for position, name in enumerate(("call", "eigenvalue")):
        plot = tab.page.locator(".bk-Figure").nth(position)
        plot.evaluate("el => el.scrollIntoView({block: 'start'})")
        assert lies_within(plot.evaluate(_BOX), box(tab, "main"))
        assert lies_within(tab.slider(name).evaluate(_BOX), box(tab, "main"))
    Finger(tab).swipe(centre(plot), right=-80)
    tab.until(lambda: float(tab.state.get("eigenvalue", 0.6)) < 0)


def test_a_problem_is_pasted_and_its_circuit_saved_on_a_phone(touch):
    tab = touch("page=problem&solvers=cup", SMALL_PHONE)
    tab.page.locator(".paste textarea").fill("4 1\n1 3")
    tap(tab, "Use these")
    tab.see("2 × 2")
    expect(tab.page.get_by_label("Precondition (Jacobi)")).to_be_hidden()
    tap(tab, "Right-hand side, scale and Jacobi")
    tab.page.get_by_label("Precondition (Jacobi)").tap()
    tab.see("before Jacobi")
    assert not tab.page.locator(".exports").evaluate("el => el.scrollWidth > el.clientWidth")
    assert b"QuantumCircuit" in tab.download(lambda: tap(tab, "Qiskit", ".exports"))
