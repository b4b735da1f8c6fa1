"""The floor: four bare Bokeh plots with trivial maths. `?panel=1` puts Panel's slider in front of them."""

import numpy as np
from bokeh.io import curdoc
from bokeh.layouts import grid, row
from bokeh.models import ColumnDataSource, Slider
from bokeh.plotting import figure

Y = np.linspace(-1, 1, 400)


def columns(n):
    return {"x": Y, **{f"y{k}": np.cos((n + k) * Y) for k in range(4)}}


sources = [ColumnDataSource(columns(6), name=name) for name in ("polynomials", "residuals", "density", "errors")]
plots = [figure(width=530, height=240, toolbar_location=None) for _ in sources]
for plot, source in zip(plots, sources, strict=True):
    for k in range(4):
        plot.line("x", f"y{k}", source=source, line_width=2.5)


def update(n):
    for source in sources:
        source.data = columns(n)


options = {"start": 1, "end": 32, "value": 6, "step": 1, "css_classes": ["control-n"], "width": 220}
if "panel" in curdoc().session_context.request.arguments:
    import panel as pn

    slider = pn.widgets.IntSlider(**options)
    slider.param.watch(lambda event: update(event.new), "value")
    pn.Row(slider, grid(plots, ncols=2)).servable()
else:
    slider = Slider(**options)
    slider.on_change("value", lambda attribute, old, new: update(new))
    curdoc().add_root(row(slider, grid(plots, ncols=2)))
