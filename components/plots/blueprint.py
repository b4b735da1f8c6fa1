"""An empty plot for each frame, which HoloViews composes once and every tab then copies.

Composing takes about 150 ms, during which the server answers nobody. Copying takes a few.
"""

from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.core.properties import field, value, without_property_validation
from bokeh.model import Model
from bokeh.models import HoverTool, Patches, Plot, Range1d

from .columns import BINDINGS, LAYERS
from .picture import Frame, Picture
from .style import FONT, Look

_PLACEHOLDERS = {
    "areas": lambda: hv.Polygons([[(1, 1), (2, 1), (2, 2)]]),
    "boxes": lambda: hv.Rectangles([(1, 1, 2, 2)]).opts(line_color=None, backend="bokeh"),
    "lines": lambda: hv.Path([[(1, 1), (2, 2)]]).opts(line_join="round", backend="bokeh"),
    "dots": lambda: hv.Points([(1, 1)]),
    "texts": lambda: hv.Labels([(1, 1, "")]).opts(text_font_style="bold", backend="bokeh"),
}


def _composed(frame: Frame) -> Any:
    overlay = hv.Overlay([_PLACEHOLDERS[layer]() for layer in frame.layers]).opts(
        responsive=True, logx=frame.log_x, logy=frame.log_y, show_grid=True, show_legend=False, toolbar=None,
        default_tools=[], active_tools=[], shared_axes=False, backend="bokeh",
    )  # fmt: skip
    figure = hv.render(overlay, backend="bokeh")
    figure.update(x_range=Range1d(1, 10), y_range=Range1d(1, 10), output_backend="canvas", title=None, tools=[])
    figure.update(min_border_left=8, min_border_bottom=4, align="start")
    renderers = dict(zip(frame.layers, figure.renderers, strict=True))
    if "areas" in renderers:
        # HoloViews draws polygons with holes, whose nested columns cost more to send.
        renderers["areas"].glyph = Patches(line_color=None)
    if "texts" in renderers:
        renderers["texts"].glyph.update(text_font=value(FONT), background_fill_alpha=0.85, padding=3, border_radius=3)
    for layer, renderer in renderers.items():
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        renderer.data_source.data = LAYERS[layer](Picture(), Look())
        renderer.glyph.update(**{attribute: field(column) for attribute, column in BINDINGS[layer].items()})

    if "lines" in renderers and frame.hover[0]:
        where = f"<b>@label</b><br>{frame.hover[0]} = $snap_x{{%.4g}}<br>{frame.hover[1]} = $snap_y{{%.4g}}"
        hover = HoverTool(renderers=[renderers["lines"]], tooltips=where, line_policy="nearest", limit=3)
        hover.formatters = {"$snap_x": "printf", "$snap_y": "printf"}
        figure.add_tools(hover)
    if tipped := [renderers[layer] for layer in ("dots", "boxes") if layer in renderers]:
        figure.add_tools(HoverTool(renderers=tipped, tooltips="@tip", limit=3))
    return figure


@cache
def _blueprint(frame: Frame) -> tuple[Any, dict[Any, dict[str, Any]]]:
    figure = _composed(frame)
    changed = {model: model.properties_with_values(include_defaults=False) for model in figure.references()}
    return figure, {model: {name: getattr(model, name) for name in names} for model, names in changed.items()}


@without_property_validation
def empty_plot(frame: Frame) -> Any:
    """A new Bokeh plot with one renderer for each of the frame's layers, in order."""
    figure, properties = _blueprint(frame)
    copies: dict[Any, Any] = {}

    def copy(item: Any) -> Any:
        if isinstance(item, list):
            return [copy(entry) for entry in item]
        if isinstance(item, dict):
            return {name: copy(entry) for name, entry in item.items()}
        if not isinstance(item, Model):
            return item
        if item not in copies:
            # A `figure` would add axes and tools of its own.
            copies[item] = (Plot if item is figure else type(item))(**copy(properties[item]))
        return copies[item]

    return copy(figure)
