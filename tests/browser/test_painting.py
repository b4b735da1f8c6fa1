"""New data and a new layout in one patch. The `visit` fixture fails on any error."""

import json

import pytest
from playwright.sync_api import Error

_PLOT = """name => [...Bokeh.index.all_views()].find(view => view.model.name == name + "-plot")"""
# What a patch from the server does, in one task: every layer gets `count` marks, and then a border moves.
_PATCH = """(view, count) => {
    const mark = at => ({
        x: 0.2 + at / 10, y: 1, xs: [0.2 + at / 10, 0.3 + at / 10, 0.3], ys: [0.1, 0.1, 1], color: "red", alpha: 1,
        fill_alpha: 1, width: 2, size: 9, dash: "solid", fill: "red", marker: "circle", text: `text ${at}`,
        label: "", tip: "", align: "center", offset: 0});
    for (const { data_source: source, glyph } of view.model.renderers) {
        const isNested = name => glyph.type == "MultiPolygons" && /^.s$/.test(name);
        const cell = (name, at) => isNested(name) ? [[mark(at)[name]]] : mark(at)[name];
        const column = name => [name, Array.from({ length: count }, (_, at) => cell(name, at))];
        source.setv({ data: Object.fromEntries(source.columns().map(column)) }, { sync: false });
    }
    view.model.setv({ min_border_top: view.model.min_border_top + 5 }, { sync: false }) }"""
# A checksum. It leaves out the half-covered outermost pixels, which darken with every paint.
_PIXELS = """view => {
    const { canvas, ctx } = view.canvas_view.primary;
    const { data } = ctx.getImageData(1, 1, canvas.width - 2, canvas.height - 2);
    return data.reduce((sum, byte) => (31 * sum + byte) | 0, 0) }"""
_REPAINT = "view => new Promise(resolve => { view.repainted.connect(() => resolve()); view.request_repaint() })"
_FAIL_ONCE = """view => {
    const { glyph } = view.views.get_one(view.model.renderers[1]);
    glyph._paint = () => { delete glyph._paint; throw new Error("a broken glyph") } }"""


def density_plot(tab):
    return tab.settled().page.evaluate_handle(_PLOT, "density")


def test_layers_change_length_while_the_layout_changes(visit):
    tab = visit("n=2&solvers=cheb1")
    # This sentence comes last, and may resize the plot between two readings.
    tab.see("would reach")
    plot, seen = density_plot(tab), set()
    for count in (5, 2, 0, 3):
        # Read before the next frame, so a canvas that the new layout left blank or stale would show.
        at_once = plot.evaluate(
            f"""async (view, count) => {{
                ({_PATCH})(view, count);
                for (let turn = 0; turn < 1000; turn++) await null;
                return ({_PIXELS})(view) }}""",
            count,
        )
        plot.evaluate(_REPAINT)
        assert not tab.faults
        assert at_once == plot.evaluate(_PIXELS)
        seen.add(at_once)
    assert len(seen) == 4


def test_bokeh_throws_without_the_hold(visit):
    """When this fails, Bokeh has mended its bug, and `paintOnlyWholeData` can go."""
    tab = visit("n=2&solvers=cheb1")
    plot = density_plot(tab)
    plot.evaluate("view => Object.defineProperty(view.model, 'hold_render', {value: false})")
    for count in (5, 2, 0, 3):
        try:
            plot.evaluate(_PATCH, count)
        except Error as thrown:
            tab.faults.append(thrown.message)
        tab.page.wait_for_timeout(100)
    assert tab.faults
    tab.page.close()
    tab.faults.clear()


@pytest.mark.parametrize(
    ("start", "link", "layer"),
    [("solvers=cheb1", "moments=1", "density-areas"), ("solvers=", "solvers=cheb1", "errors-texts")],
)
def test_a_page_comes_back_with_fewer_marks(visit, start, link, layer):
    tab = visit(f"n=2&{start}").settled()
    assert len(json.loads(tab.data(layer))["color"]) == 1
    tab.click("Your problem", within="nav")
    tab.has(page="problem")
    tab.until(lambda: "density-plot" not in [plot["name"] for plot in tab.plots])
    button = tab.page.locator("nav [data-page=explore]")
    button.evaluate("(button, link) => (button.dataset.set += `&${link}`)", link)
    button.click()
    tab.has(page="explore")
    tab.settled()
    assert json.loads(tab.data(layer))["color"] == []


@pytest.mark.parametrize(
    "paint", ["view => view.request_repaint()", f"view => ({_PATCH})(view, 2)"], ids=["plain", "held"]
)
def test_a_single_failed_paint_is_a_fault(visit, paint):
    tab = visit("n=2&solvers=cheb1")
    plot = density_plot(tab)
    plot.evaluate(_FAIL_ONCE)
    plot.evaluate(paint)
    tab.until(lambda: tab.faults)
    assert all("a broken glyph" in fault for fault in tab.faults)
    # Bokeh reports the same error again with each later paint.
    tab.page.close()
    tab.faults.clear()
