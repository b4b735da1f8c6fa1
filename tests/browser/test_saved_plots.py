"""What a saved plot looks like, and what a plot looks like after a change of theme."""

import base64
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

_SVG = "{http://www.w3.org/2000/svg}"
_AXIS_TITLES = """() => [...Bokeh.index.all_views()].filter(view => view.model.type == "Figure")
    .flatMap(plot => plot.axis_views.map(axis => {
        const { left, top } = plot.el.getBoundingClientRect(), { x, y, width, height } = axis._axis_label_view.bbox();
        return [left + x, top + y, left + x + width, top + y + height] }))"""


def saved(tab, name, kind):
    return tab.download(lambda: tab.page.locator(f"[data-do='save-{name}:{kind}']").click())


def rendered(tab, svg):
    page = tab.context.new_page()
    page.set_content(f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">')
    pixels = page.locator("img").screenshot()
    page.close()
    return pixels


def inked_share(png):
    """How much of the width, and of the height, lies between the first and the last mark."""
    grey = np.asarray(Image.open(io.BytesIO(png)).convert("L"), dtype=int)[2:-2, 2:-2]
    ink = np.abs(grey - grey[0, 0]) > 20
    return [np.ptp(np.flatnonzero(ink.any(axis))) / ink.shape[1 - axis] for axis in (0, 1)]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        (
            "solvers=cheb2,cup",
            {
                "errors": {"95 % lie below", "best n", "n = 6, as chosen", "CUP"},
                "residuals": {"eigenvalues, by weight", "spectral interval"},
                "density": {"true weights"},
            },
        ),
        ("page=circuit&theme=dark", {"circuit-bloch": {"axis of a call, U", "before the call"}}),
    ],
    ids=["explore", "circuit"],
)
def test_a_saved_plot_fills_its_picture_and_explains_its_marks(visit, query, words):
    tab = visit(query).settled()
    for name, expected in words.items():
        svg = saved(tab, name, "svg")
        root = ElementTree.fromstring(svg)
        assert expected <= {text.text for text in root.iter(f"{_SVG}text")}
        width, height = (float(root.get(side)) for side in ("width", "height"))
        assert root.get("viewBox") == f"0 0 {width:g} {height:g}"
        # The last clipping path is the frame.
        frame = [*root.iter(f"{_SVG}clipPath")][-1][0].get("d").split()
        assert float(frame[4]) - float(frame[1]) > 0.6 * width
        png = saved(tab, name, "png")
        assert min(*inked_share(rendered(tab, svg)), *inked_share(png)) > 0.88
        assert np.divide(*Image.open(io.BytesIO(png)).size) == pytest.approx(width / height, rel=0.05)


def test_the_residuals_csv_has_three_plain_columns(visit):
    header, *rows = saved(visit("solvers=cup"), "residuals", "csv").decode().splitlines()
    assert header == "series,eigenvalue y,|1 - y P(y)|"
    assert {(row.split(",")[0], row.count(",")) for row in rows} == {("CUP", 2)}


def test_axis_titles_follow_the_theme(visit):
    tab = visit("solvers=cheb2").settled()

    def contrasts():
        picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("L")
        return [np.ptp(picture.crop(box).getextrema()) for box in tab.page.evaluate(_AXIS_TITLES)]

    for theme in ("dark", None):
        before = tab.data("polynomials")
        tab.page.keyboard.press("t")
        tab.until(
            lambda theme=theme, before=before: tab.state.get("theme") == theme and tab.data("polynomials") != before
        )
        tab.settled()
        assert tab.until(lambda: len(found := contrasts()) == 8 and min(found) > 120)


def test_plots_and_best_degrees_have_names(visit):
    tab = visit("solvers=cup").settled()
    plots = tab.page.get_by_role("img", name="Plot: ")
    assert plots.count() == 4
    assert plots.last.get_attribute("aria-label") == (
        "Plot: Error curves, err = (error in x)² against degree n. It shows CUP."
    )
    button = tab.page.get_by_role("button", name="Go to the best degree of CUP, n = ")
    best = button.get_attribute("aria-label").split()[-1]
    button.click()
    assert tab.has(n=best)
