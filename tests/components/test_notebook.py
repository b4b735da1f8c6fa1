"""`qpoly.plot`, and the figures of a view, under both of HoloViews' backends."""

import holoviews as hv
import matplotlib.pyplot as plt
import numpy as np
import pytest
from bokeh.models import HoverTool
from matplotlib.colors import to_hex
from qpoly.components.charts.solution import SolutionChart
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.state import State
from qpoly.components.plots.style import DASHES, cue
from qpoly.components.views import figures

import qpoly


@pytest.fixture(scope="module")
def table():
    return qpoly.sweep(["cheb2", "cup"], [1, 3, 5], kappa=[2, 30], xi=[0, 0.01], shots=[10**4, 10**6], systems=5)


def curves(view):
    return {curve.label: curve for curve in view if type(curve) is hv.Curve}


def test_a_notebook_plot_has_its_curves_tips_and_a_legend_that_mutes_their_dots():
    table = qpoly.error_curves("cup", systems=5)
    plot = qpoly.plot(table)
    assert plot.Curve.CUP.dimension_values(1) == pytest.approx(table["median"].to_numpy())
    figure = hv.render(plot)
    assert figure.legend[0].click_policy == "mute"
    (curve,) = next(item for item in figure.legend[0].items if item.label.value == "CUP").renderers
    followers = [callback.args["other"] for callback in curve.js_property_callbacks["change:muted"]]
    (dots,) = (follower for follower in followers if "tip" in follower.data_source.data)
    assert dots.data_source.data["tip"][0].startswith("CUP, n = 1: median")
    assert any(dots in hover.renderers for hover in figure.select(HoverTool))


def test_a_notebook_plot_keeps_its_axes_under_another_element():
    plot = qpoly.plot(qpoly.design("cheb2", 5), "residuals")
    alone, combined = hv.render(plot), hv.render(plot * hv.VLine(0.5))
    assert type(combined.y_scale).__name__ == "LogScale"
    assert (combined.frame_width, combined.y_range.start) == (alone.frame_width, alone.y_range.start)


@pytest.mark.parametrize(("column", "scale"), [("kappa", "LogScale"), ("xi", "LinearScale"), ("shots", "LogScale")])
def test_a_sweep_is_drawn_over_a_setting_at_the_best_n(table, column, scale):
    fixed = {name: table[name].iloc[0] for name in ("kappa", "xi", "shots") if name != column}
    rows = table.query(" and ".join(f"{name} == {value}" for name, value in fixed.items()))
    view = qpoly.plot(rows, column)
    assert type(view) is hv.Overlay
    assert type(hv.render(view, backend="bokeh").x_scale).__name__ == scale
    cup = rows[rows.solver == "cup"]
    lowest = [[value, min(cup[cup[column] == value]["median"])] for value in sorted(set(cup[column]))]
    assert curves(view)["CUP"].array([0, 1]).tolist() == lowest
    # With one n, the setting that varies is the axis by itself.
    assert curves(qpoly.plot(rows[rows.n == 3]))["CUP"].dimension_values(0).tolist() == sorted(set(cup[column]))


def test_a_sweep_is_drawn_over_names_and_costs():
    table = qpoly.sweep("cheb2", [1, 3], spectrum=["uniform", "clustered"], systems=5)
    ticks = hv.render(qpoly.plot(table, "spectrum"), backend="bokeh").below[0].major_label_overrides
    assert set(ticks.values()) == {"uniform", "clustered"}
    rows = table[table.spectrum == "uniform"]
    assert curves(qpoly.plot(rows, "normalization"))["Cheb2"].dimension_values(0).tolist() == list(rows.normalization)


@pytest.mark.parametrize(
    ("change", "column", "named"),
    [
        (lambda table: table, "kappa", "select one xi"),
        (lambda table: table, "colour", "kappa"),
        (lambda table: table[:0], None, "no row"),
        (lambda table: table.assign(solver="mine"), None, "mine"),
        (lambda table: table.drop(columns="p95"), None, "p95"),
    ],
)
def test_a_table_that_cannot_be_drawn_is_told_why(table, change, column, named):
    with pytest.raises(qpoly.InputError, match=named):
        qpoly.plot(change(table), column)


def test_a_solution_is_drawn_over_the_exact_one():
    matrix, rhs = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]]), [1, 2, 3]
    solution = qpoly.solve(matrix, rhs, solver="cheb2", n=5)
    drawn = curves(qpoly.plot(solution))
    assert drawn["exact"].dimension_values(1) == pytest.approx(np.linalg.solve(matrix, rhs))
    assert drawn["Cheb2 at n = 5"].dimension_values(1) == pytest.approx(solution.x)
    assert "Cheb2" in curves(qpoly.plot(solution, "residuals"))


def test_a_decomposition_is_drawn_as_its_parts_or_its_phases():
    circuit = qpoly.decompose(np.polynomial.Polynomial([0.1, 0.2, 0.3, 0.4]))
    drawn = curves(qpoly.plot(circuit))
    y = drawn["P"].dimension_values(0)
    assert drawn["even part"].dimension_values(1) == pytest.approx(0.1 + 0.3 * y**2)
    assert drawn["odd part"].dimension_values(1) == pytest.approx(0.2 * y + 0.4 * y**3)
    phases = curves(qpoly.plot(circuit, "phases"))["odd part"].dimension_values(1)
    assert phases == pytest.approx(circuit.parts[0].phases_wx)
    with pytest.raises(qpoly.InputError, match="phases"):
        qpoly.plot(circuit, "density")


def test_matplotlib_draws_the_same_colours_dashes_labels_and_axes(tmp_path):
    view = qpoly.plot(qpoly.error_curves(["cheb2", "cup"], [1, 3, 5], systems=5))
    (axis,) = (figure := hv.render(view, backend="matplotlib")).axes
    assert (axis.get_yscale(), axis.get_xlabel()) == ("log", "degree n")
    assert [text.get_text() for text in axis.get_legend().get_texts()][:2] == ["Cheb2", "CUP"]
    for name, line in zip(("cheb2", "cup"), axis.get_lines(), strict=False):
        assert to_hex(line.get_color()) == cue(name).light
        dash = line._unscaled_dash_pattern[1]
        assert np.divide(dash, dash[0]) == pytest.approx(np.divide(DASHES[cue(name).dash], DASHES[cue(name).dash][0]))
    assert {to_hex(each.get_edgecolor()[0]) for each in axis.collections} >= {cue("cheb2").light, cue("cup").light}
    plt.close(figure)
    hv.save(view, tmp_path / "figure.pdf", backend="matplotlib")
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")


def test_matplotlib_keeps_a_plots_axes_under_an_overlay_and_in_a_layout():
    residuals = qpoly.plot(qpoly.design("cheb2", 5), "residuals")
    for view in (residuals, residuals * hv.HLine(0.1), (residuals + residuals).cols(1)):
        (figure := hv.render(view, backend="matplotlib")).canvas.draw()
        axis, box = figure.axes[0], figure.axes[0].get_window_extent()
        assert (axis.get_yscale(), to_hex(axis.get_xgridlines()[0].get_color())) == ("log", cue("grid").light)
        # Under `*`, HoloViews makes it square.
        assert 0.99 < box.width / box.height < 2
        plt.close(figure)


def test_the_figures_of_a_view_are_its_pictures():
    apply_query(state := State(), "page=problem&example=ring&n=3&solvers=cup")
    wanted = SolutionChart().picture(state, {})
    problem = qpoly.load_problem(state.upload.request.file)
    for view in figures(page="problem", example="ring", n=3, solvers=["cup"]), figures(problem, page="problem", n=3):
        line = wanted.lines[1]
        np.testing.assert_allclose(curves(view.values()[0])[line.label].dimension_values(1), line.y)


@pytest.mark.parametrize(
    ("keys", "named"),
    [({"kappa": 1000}, r"out of range\.$"), ({"kapa": 3}, r"unknown\.$"), ({"page": "paper"}, "no figure")],
)
def test_a_view_that_cannot_be_drawn_is_told_why(keys, named):
    with pytest.raises(qpoly.InputError, match=named):
        figures(**keys)
