"""Pictures as HoloViews objects: their marks, muting, zoom and memory."""

import gc
import weakref
from dataclasses import replace

import holoviews as hv
import numpy as np
import panel as pn
import pytest
from bokeh.document import Document
from bokeh.models import ColorBar, Title
from bokeh.themes import built_in_themes
from qpoly.components.charts.chart import Chart, gather
from qpoly.components.charts.paper import ComparisonChart, OptimalChart
from qpoly.components.dashboard import Dashboard
from qpoly.components.jobs.queue import WorkQueue
from qpoly.components.jobs.tasks import Task
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.state import State
from qpoly.components.plots.layers import Layers, Stage
from qpoly.components.plots.live import LivePlot
from qpoly.components.plots.muting import FAINT_ALPHA, switches, toggled
from qpoly.components.plots.picture import MARKS, Area, Box, ColorScale, Dots, Frame, Line, Picture, Text
from qpoly.components.plots.ranges import log_ticks
from qpoly.components.plots.saving import slide
from qpoly.components.plots.still import overlay
from qpoly.components.plots.style import Look
from qpoly.components.site.drawing import drawing

HOLE = ([3, 4, 4], [3, 3, 4])
PICTURE = Picture(
    "a",
    "b",
    lines=[
        Line([1, 9], [1, 9], "cup", "CUP", faint=True),
        Line([2, 8], [1, 9], "cup", "CUP", faint=True),
        Line([1, 2], [5, 5], "cup", width=4),
        Line([1, 9], [9, 1], "cap", "CAP"),
        Line([5, 5], [1, 9], "ink"),
    ],
    dots=[Dots([2], [8], "cap", tips=["one\ntwo"]), Dots([3], [8], "ink", group="CUP", faint=True)],
    areas=[Area([2, 8, 8, 2], [2, 2, 8, 8], "#112233", holes=(HOLE,))],
    boxes=[Box((1, 2), (1, 2), "ink", "a cell", alpha=0)],
    texts=[Text(5, 5, "here", align="left")],
    finding="It shows this.",
    scale=ColorScale("depth", ["#112233", "#445566"], ["0", "1", "2"]),
)


def shown(picture, zooms=True, layers=MARKS, moved=print, **frame):
    """A plot, with the `figure` that a page would have of it."""
    plot = LivePlot(Stage("s", Frame(layers, **frame), zooms, moved=moved))
    plot.show(picture, Look())
    plot.root = plot.pane.get_root(Document())
    (plot.figure,) = plot.root.children
    return plot


def source(plot, name):
    return plot.figure.select_one({"name": name}).data


def seen(plot):
    return tuple((span.start, span.end) for span in (plot.figure.x_range, plot.figure.y_range))


def test_a_click_brings_out_a_faint_entry_and_fades_another():
    assert switches(PICTURE) == {"CUP": False, "CAP": True}
    clicked = toggled(PICTURE, {"CUP", "CAP"})
    assert [line.faint for line in clicked.lines] == [False, False, False, True, False]
    assert [dots.faint for dots in clicked.dots] == [True, False]
    assert switches(clicked) == {"CUP": True, "CAP": False}


def test_a_frame_is_one_element_a_layer_with_every_mark():
    plot = shown(PICTURE)
    layers = plot.pane.object[()]
    assert [type(element) for element in layers] == [hv.Polygons, hv.Rectangles, hv.Contours, hv.Points, hv.Labels]
    assert [axis.label for axis in layers.get(2).kdims] == ["a", "b"]
    assert [path.dimension_values("b").tolist() for path in layers.get(2).split()] == [line.y for line in PICTURE.lines]
    assert source(plot, "s")["alpha"] == [FAINT_ALPHA, FAINT_ALPHA, 1, 1, 1]
    assert source(plot, "s-dots")["tip"] == ["one\ntwo", ""]
    ((_, hole),) = source(plot, "s-areas")["xs"][0]
    assert set(hole) == {3, 4}


def test_many_lines_that_look_alike_are_one_path_and_a_gap_ends_an_outline():
    lines = [Line([at, at], [1, 2], "ink") for at in range(100)]
    area = Area([1, 2, 2, np.nan, 5, 6, 6], [1, 1, 2, np.nan, 1, 1, 2], "ink")
    plot = shown(Picture(lines=lines, areas=[area]))
    (xs,) = source(plot, "s")["xs"]
    np.testing.assert_array_equal(xs[:5], [0, 0, np.nan, 1, 1])
    assert [outline[0][0].tolist() for outline in source(plot, "s-areas")["xs"]] == [[1, 2, 2], [5, 6, 6]]


@pytest.mark.parametrize("view", ["", "page=learn", "page=circuit", "page=tradeoffs", "page=problem&example=ring"])
def test_every_figure_is_a_holoviews_pane_of_its_picture(view):
    dashboard = Dashboard(WorkQueue(0))
    apply_query(dashboard.state, view)
    dashboard.refresh()
    page = dashboard.pages.current
    assert not page.layout.select(pn.pane.Bokeh)
    frames = [pane.object[()] for pane in page.layout.select(pn.pane.HoloViews)]
    assert len(frames) == len(page.figures) > 0
    assert all(isinstance(frame, Layers) for frame in frames)
    lines = {figure.name: figure.picture.lines for figure in page.figures}
    for frame in frames:
        drawn = sum(np.nansum(element.dimension_values(1)) for element in frame if type(element) is hv.Contours)
        assert drawn == pytest.approx(sum(np.nansum(line.y) for line in lines[frame.stage.name]))


def test_marks_come_and_go_and_every_style_has_its_column():
    plot = shown(Picture())
    two_areas = replace(PICTURE, areas=[*PICTURE.areas, Area(*HOLE, "cap", alpha=1)])
    for picture in (PICTURE, two_areas, Picture(dots=PICTURE.dots), two_areas, PICTURE):
        plot.show(picture, Look("dark"))
        for layer, renderer in zip(MARKS, plot.figure.renderers, strict=True):
            data = renderer.data_source.data
            assert renderer.data_source.name == f"s-{layer}".replace("-lines", "")
            assert {len(column) for column in data.values()} == {len(getattr(picture, layer))}
            styles = renderer.glyph.properties_with_values(include_defaults=False).values()
            assert {style.field for style in styles if hasattr(style, "field")} <= set(data)


def test_a_frame_sends_only_what_has_changed_with_its_ranges_and_ticks():
    plot, changes = shown(PICTURE, zooms=False), []
    (document := Document()).add_root(plot.root)
    document.on_change(changes.append)
    plot.show(replace(PICTURE, note="other words"), Look())
    assert changes == []
    plot.show(replace(PICTURE, lines=[replace(line, y=[2, 3]) for line in PICTURE.lines]), Look())
    assert [(change.model.name, change.cols) for change in changes] == [("s", ["ys"])]
    plot.show(replace(PICTURE, y_range=(0, 4), y_ticks={2: "two"}, y_label="c"), Look())
    axis = plot.figure.left[0]
    assert (seen(plot)[1], axis.ticker.ticks, axis.major_label_overrides) == ((0, 4), [2], {2: "two"})
    assert axis.axis_label == "c"


def test_a_pane_that_is_shown_later_has_the_latest_frame():
    plot = LivePlot(Stage("s", Frame(MARKS)))
    for top in (5, 6, 7):
        plot.show(Picture(y_range=(0, top), lines=[Line([1, 2], [1, top], "ink")]), Look())
        if top > 5:
            figure = (root := plot.pane.get_root(Document())).children[0]
            assert (figure.y_range.end, figure.select_one({"name": "s"}).data["ys"][0][1]) == (top, top)
            plot.pane._cleanup(root)


def test_a_documents_dark_theme_hides_neither_axes_nor_grid():
    plot = shown(PICTURE)
    Document(theme=built_in_themes["dark_minimal"]).add_root(plot.root)
    axis, grid = plot.figure.left[0], plot.figure.ygrid[0]
    assert min(axis.axis_line_alpha, axis.major_tick_line_alpha, grid.grid_line_alpha) > 0.99


def test_a_refused_move_of_a_handle_snaps_back():
    moves, picture = [], Picture(handles=[(2, 0.5)])
    plot = shown(picture, zooms=False, layers=("handles",), moved=lambda columns: moves.append(columns["x"]))
    plot.show(picture := replace(picture, handles=[(3, 0.5)]), Look())
    assert moves == []
    plot.figure.select_one({"name": "s-handles"}).data = {**source(plot, "s-handles"), "x": [7.0]}
    assert moves == [[7.0]]
    plot.forget()
    plot.show(picture, Look())
    assert (list(source(plot, "s-handles")["x"]), moves) == ([3], [[7.0]])


def test_a_zoom_outlasts_new_results_but_not_new_axes():
    plot = shown(PICTURE)
    plot.show(replace(PICTURE, x_range=(0, 20)), Look())
    assert seen(plot) == ((0, 20), (1, 10))
    plot.figure.x_range.update(start=3, end=4)
    plot.show(replace(PICTURE, x_range=(0, 30)), Look("dark"))
    assert seen(plot) == ((3, 4), (1, 10))
    assert plot.figure.x_range.reset_end == 30
    plot.show(replace(PICTURE, x_label="other"), Look())
    assert seen(plot) == ((1, 10), (1, 10))


def test_a_zoomed_logarithmic_axis_has_ticks():
    ticks = log_ticks((0.0231, 0.0262))
    assert len(ticks) >= 3
    assert all(0.0231 <= tick <= 0.0262 and float(text) == pytest.approx(tick) for tick, text in ticks.items())


def test_a_zoom_past_a_pictures_own_ticks_gets_others():
    plot = shown(picture := replace(PICTURE, y_ticks={1: "one", 10: "ten"}), log_y=True)
    assert plot.figure.left[0].ticker.ticks == [1, 10]
    plot.figure.y_range.update(start=1.5, end=9)
    plot.show(replace(picture, texts=[]), Look())
    assert plot.figure.left[0].ticker.ticks == [2, 5]


def test_an_axis_without_a_label_gets_none():
    assert not hv.render(overlay(replace(PICTURE, y_label=""), Frame())).left[0].axis_label


def test_redraws_and_closed_plots_leave_nothing_behind():
    def held(plot):
        gc.collect()
        return len(hv.Store.custom_options(backend="bokeh")), len(plot.figure.references())

    plot, counts = shown(PICTURE), []
    for _ in range(2):
        for at in range(4):
            plot.show(replace(PICTURE, texts=[Text(at, 1, "a")]), Look(("light", "dark")[at % 2]))
        counts.append(held(plot))
    assert counts[0] == counts[1]
    figure = weakref.ref(plot.figure)
    # As a closing tab does.
    plot.pane._cleanup(plot.root)
    pn.state._views.pop(plot.root.ref["id"])
    del plot
    gc.collect()
    assert figure() is None


def test_saved_files_have_the_finding_the_scale_and_the_holes():
    assert hv.render(overlay(PICTURE, Frame())).select_one(ColorBar).major_label_overrides == {0: "0", 1: "1", 2: "2"}
    saved = str(slide(PICTURE, Frame(), "title", "light", "svg"))
    assert all(word in saved for word in (PICTURE.finding, ColorBar.__name__, Title.__name__))
    static = drawing(PICTURE, Frame(), is_study=True)
    assert static["finding"] == PICTURE.finding
    assert "depth" in static["legend"]
    assert 'data-entry="CUP" aria-pressed="false"' in static["legend"]
    assert static["marks"][0]["x"].split().count("x") == 1


def test_a_chart_is_asked_for_more_only_when_a_round_is_complete():
    class Halving(Chart):
        def tasks(self, state):
            return [Task(abs, (8,))]

        def more_tasks(self, state, results):
            return [Task(abs, (max(min(results.values()) // 2, 1),))]

    def rounds(least):
        tasks, results = gather(
            Halving(), State(), lambda tasks: {task: task.arguments[0] for task in tasks if task.arguments[0] >= least}
        )
        return [task.arguments[0] for task in tasks], len(results)

    assert rounds(1) == ([8, 4, 2, 1], 4)
    assert rounds(8) == ([8, 4], 1)


def test_the_papers_findings_agree_with_their_lines():
    picture = OptimalChart().picture(State(), {})
    (dots,), line = picture.dots, picture.lines[-1]
    weights, y = (dots.size - 2) ** 2, np.asarray(dots.x)
    error = weights @ (np.interp(y, line.x, line.y) - 1 / y) ** 2 / (weights @ y**-2)
    assert f"degree 2 leaves err = {error:.2g} " in picture.finding
    for label in ("CUP", "CAP"):
        picture = ComparisonChart(label.lower()).picture(State(), {})
        peak = np.abs(next(line.y for line in picture.lines if line.label == label)).max()
        assert picture.finding.split(". ")[0].endswith(f"peaks at {peak:.2g}")
