"""A plot that HoloViews composes once. After that, new data goes straight into its Bokeh sources.

Letting HoloViews redraw costs 3 to 15 times as much as a bare Bokeh update; this costs the same.
"""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.core.properties import field, value, without_property_validation
from bokeh.models import FixedTicker, HoverTool, Patches, Range1d

from .axes import style_figure, typeset
from .columns import BINDINGS, LAYERS, same
from .picture import Frame, Picture
from .style import FONT, Look, color

_NO_STATES = dict.fromkeys(("selection_glyph", "nonselection_glyph", "muted_glyph", "hover_glyph"))


def _elements() -> dict[str, Any]:
    return {
        "areas": lambda: hv.Polygons([[(1, 1), (2, 1), (2, 2)]]).opts(line_color=None, backend="bokeh"),
        "boxes": lambda: hv.Rectangles([(1, 1, 2, 2)]).opts(line_color=None, backend="bokeh"),
        "lines": lambda: hv.Path([[(1, 1), (2, 2)]]).opts(line_join="round", backend="bokeh"),
        "dots": lambda: hv.Points([(1, 1)]),
        "texts": lambda: hv.Labels([(1, 1, "")]).opts(text_font_style="bold", backend="bokeh"),
    }


class LivePlot:
    """The source of the lines carries `name`, and the others `name-layer`."""

    def __init__(self, name: str, frame: Frame) -> None:
        overlay = hv.Overlay([_elements()[layer]() for layer in frame.layers]).opts(
            responsive=True, logx=frame.log_x, logy=frame.log_y, show_grid=True, show_legend=False,
            toolbar=None, default_tools=[], active_tools=[], shared_axes=False, backend="bokeh",
        )  # fmt: skip
        self.figure = figure = hv.render(overlay, backend="bokeh")
        figure.update(x_range=Range1d(1, 10), y_range=Range1d(1, 10), output_backend="canvas", title=None, tools=[])
        figure.update(min_border_top=6, min_border_right=12, min_border_left=0, min_border_bottom=0, align="start")
        self.renderers = dict(zip(frame.layers, figure.renderers, strict=True))
        if "areas" in self.renderers:
            # HoloViews draws polygons with holes, whose nested columns cost more to send.
            self.renderers["areas"].glyph = Patches(line_color=None)
        for layer, renderer in self.renderers.items():
            renderer.update(**_NO_STATES)
            renderer.data_source.update(
                data=LAYERS[layer](Picture(), Look()), name=name if layer == "lines" else f"{name}-{layer}"
            )
            renderer.glyph.update(**{attribute: field(column) for attribute, column in BINDINGS[layer].items()})
        self._add_hover(frame)
        self._tickers = [axis.ticker for axis in (figure.xaxis[0], figure.yaxis[0])]
        self._ticks: list[dict[float, str] | None] = [None, None]
        self._look: Look | None = None

    def _add_hover(self, frame: Frame) -> None:
        # Bokeh escapes the columns in a tooltip, so a user's text stays text.
        if "lines" in self.renderers and frame.hover[0]:
            where = f"<b>@label</b><br>{frame.hover[0]} = $snap_x{{%.4g}}<br>{frame.hover[1]} = $snap_y{{%.4g}}"
            formatters = {"$snap_x": "printf", "$snap_y": "printf"}
            lines = [self.renderers["lines"]]
            self.figure.add_tools(
                HoverTool(renderers=lines, tooltips=where, formatters=formatters, line_policy="nearest", limit=3)
            )
        if tipped := [self.renderers[layer] for layer in ("dots", "boxes") if layer in self.renderers]:
            self.figure.add_tools(HoverTool(renderers=tipped, tooltips="@tip", limit=3))

    @without_property_validation
    def show(self, picture: Picture, look: Look) -> None:
        if look != self._look:
            self._restyle(look)
        for layer, renderer in self.renderers.items():
            source, columns = renderer.data_source, LAYERS[layer](picture, look)
            if changed := {name: values for name, values in columns.items() if not same(values, source.data[name])}:
                source.data.update(changed)
        figure = self.figure
        figure.x_range.update(start=picture.x_range[0], end=picture.x_range[1])
        figure.y_range.update(start=picture.y_range[0], end=picture.y_range[1])
        axes = (figure.below[0], picture.x_label, picture.x_ticks), (figure.left[0], picture.y_label, picture.y_ticks)
        for index, (axis, label, ticks) in enumerate(axes):
            axis.axis_label = typeset(label)
            if ticks != self._ticks[index]:
                self._ticks[index] = ticks
                ticker = self._tickers[index] if ticks is None else FixedTicker(ticks=list(ticks))
                axis.update(ticker=ticker, major_label_overrides=ticks or {})
                figure.grid[index].ticker = ticker

    def _restyle(self, look: Look) -> None:
        self._look = look
        style_figure(self.figure, look)
        if texts := self.renderers.get("texts"):
            paper = color("paper", look)
            texts.glyph.update(text_font_size=f"{round(12 * look.scale)}px", background_fill_color=paper)
            texts.glyph.update(text_font=value(FONT), background_fill_alpha=0.85, padding=3, border_radius=3)
