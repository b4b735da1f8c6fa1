"""An overlay that can follow a drag, and the plot class with which HoloViews draws it.

HoloViews' own `OverlayPlot` works out ranges, options and legends for every frame, which takes ten times as long.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import holoviews as hv
import param
from bokeh.events import RangesUpdate, Tap
from bokeh.models import ColumnDataSource, DataRange1d, Range1d, Scatter
from holoviews.plotting.bokeh import OverlayPlot
from holoviews.plotting.util import get_plot_frame

from .axes import Axes, style_figure, style_words
from .columns import Columns, same
from .elements import layer_of
from .picture import Frame, Range
from .sources import fill_source, source_columns
from .style import Look
from .tools import add_tools, renderers_of

_TOOLBAR = """
    :host { --bokeh-icon-color: var(--muted); }
    .bk-OnOffButton, .bk-ClickButton { --highlight-color: var(--accent); --hover-color: var(--tint); }
    .bk-divider { display: none; }"""
_HEAVIEST_HANDLE = 1.08


@dataclass(frozen=True)
class Stage:
    """What all frames of a plot share. The source of its lines carries `name`, and the others `name-layer`.

    `clicked` gets x, y and the two ranges in view, and `moved` the handles' columns.
    """

    name: str
    frame: Frame
    zooms: bool = False
    clicked: Callable[[float, float, tuple[Range, Range]], None] = lambda *_: None
    moved: Callable[[Columns], None] = lambda _: None


class Layers(hv.Overlay):
    """One element for each layer of the stage's frame, even if it is empty, and always in that order."""

    stage = param.Parameter(doc="A `Stage`.")
    picture = param.Parameter(doc="The `Picture`, for its ranges, labels and ticks.")
    look = param.Parameter(doc="A `Look`.")
    spoken = param.String(default="", doc="The plot's name for a screen reader.")


class LayersPlot(OverlayPlot):
    """HoloViews builds the figure and its glyphs. A new frame only sends the columns that have changed."""

    def __init__(self, overlay: Any, **params: Any) -> None:
        # A map's `last` misses the frames that were sent while nothing showed it.
        self._layers = get_plot_frame(overlay, {}) if isinstance(overlay, hv.HoloMap) else overlay
        self._stage: Stage = self._layers.stage
        frame = self._stage.frame
        options = {"logx": frame.log_x, "logy": frame.log_y, "show_grid": True, "show_legend": False}
        options |= {"responsive": True, "shared_axes": False, "show_title": False, "toolbar": "disable"}
        # The picture has the ranges, so nothing need search the data for them.
        super().__init__(overlay, **params | options, normalize=False)
        for subplot in self.subplots.values():
            subplot.normalize = False
        self._drawn: dict[str, Any] = {}
        self._look: Look | None = None

    def get_extents(self, *_: Any, **__: Any) -> tuple[float, float, float, float]:
        (left, right), (bottom, top) = self._layers.picture.x_range, self._layers.picture.y_range
        return left, bottom, right, top

    def initialize_plot(self, ranges: Any = None, plot: Any = None, plots: Any = None) -> Any:
        figure, stage = super().initialize_plot(ranges, plot, plots), self._stage
        figure.update(name=f"{stage.name}-plot", title=None, min_border_left=8, min_border_bottom=4)
        # The card behind it is the paper. A fill would leave a line of its colour after a change of theme.
        figure.update(background_fill_color=None, border_fill_color=None)
        self._renderers = {layer_of(element): renderer for element, renderer in renderers_of(self)}
        for layer, renderer in self._renderers.items():
            renderer.data_source.name = stage.name if layer == "lines" else f"{stage.name}-{layer}"
            # The browser would prepare every frame for these glyphs too.
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        add_tools(self, stage.frame, zooms=stage.zooms)
        figure.on_event(Tap, self._tapped)
        if stage.zooms:
            figure.toolbar_location, figure.toolbar.stylesheets = "right", [_TOOLBAR]
            figure.on_event(RangesUpdate, lambda _: self._show_ticks())
        if handles := self._renderers.get("handles"):
            figure.extra_y_ranges, handles.y_range_name = {"weight": Range1d(0, _HEAVIEST_HANDLE)}, "weight"
            handles.data_source.on_change("data", self._handles_changed)
        self._axes = Axes(figure, stage.frame)
        self._corners = self._keep_to_scale() if stage.frame.to_scale else None
        self._drawn = {layer_of(element): element for element in self._layers}
        self._show(self._layers, zoom=None)
        return figure

    def update_frame(self, key: Any, ranges: Any = None, element: Any = None) -> None:
        layers = get_plot_frame(self.hmap, {}) if element is None else element
        earlier, picture = self._layers.picture, layers.picture
        is_zoomed = self._stage.zooms and self.seen != (tuple(earlier.x_range), tuple(earlier.y_range))
        is_alike = (earlier.x_label, earlier.y_label) == (picture.x_label, picture.y_label)
        self._show(layers, self.seen if is_zoomed and is_alike else None)

    @property
    def seen(self) -> tuple[Range, Range]:
        if not self._stage.zooms:
            return self._layers.picture.x_range, self._layers.picture.y_range
        x, y = self.state.x_range, self.state.y_range
        return (x.start, x.end), (y.start, y.end)

    def _show(self, layers: Layers, zoom: tuple[Range, Range] | None) -> None:
        figure, picture = self.state, layers.picture
        self._layers = self.current_frame = layers
        if layers.look != self._look:
            self._restyle(layers.look)
        for subplot, element in zip(self.subplots.values(), layers, strict=True):
            if self._drawn.get(layer := layer_of(element)) is not element:
                self._drawn[layer] = subplot.current_frame = element
                fill_source(subplot, element)
        figure.html_attributes = {"role": "img", "aria-label": layers.spoken}
        if self._corners is not None:
            if self._corners.data != (corners := {"x": list(picture.x_range), "y": list(picture.y_range)}):
                self._corners.data = corners
            return
        spans, whole = (figure.x_range, figure.y_range), (picture.x_range, picture.y_range)
        for span, (start, end), (first, last) in zip(spans, zoom or whole, whole, strict=True):
            span.update(start=start, end=end)
            if self._stage.zooms:
                span.update(reset_start=first, reset_end=last)
        self._show_ticks()

    def _show_ticks(self) -> None:
        """A logarithmic axis gets ticks for the part that is in view."""
        picture, frame = self._layers.picture, self._stage.frame
        if self._stage.zooms:
            x_range, y_range = self.seen
            picture = replace(picture, x_range=x_range, y_range=y_range)
            picture.x_ticks = _enough(picture.x_ticks, x_range) if frame.log_x else picture.x_ticks
            picture.y_ticks = _enough(picture.y_ticks, y_range) if frame.log_y else picture.y_ticks
        self._axes.show(picture, self._layers.look)

    def _restyle(self, look: Look) -> None:
        self._look = look
        style_figure(self.state, look)
        self.state.update(min_border_top=round(8 * look.scale), min_border_right=round(12 * look.scale))
        if texts := self._renderers.get("texts"):
            style_words(texts.glyph, look)

    def _keep_to_scale(self) -> ColumnDataSource:
        """Bokeh matches the aspect only of ranges that follow data, so they follow two unseen corners."""
        figure, corners = self.state, ColumnDataSource({"x": [], "y": []})
        unseen = figure.add_glyph(corners, Scatter(x="x", y="y", fill_color=None, line_color=None))
        x_range, y_range = (DataRange1d(renderers=[unseen], range_padding=0) for _ in range(2))
        figure.update(x_range=x_range, y_range=y_range, match_aspect=True)
        for guide in (*figure.axis, *figure.grid):
            guide.update(visible=False)
        return corners

    def _tapped(self, event: Any) -> None:
        if event.x is not None and event.y is not None:
            self._stage.clicked(event.x, event.y, self.seen)

    def _handles_changed(self, attr: str, old: Any, new: Any) -> None:
        drawn, columns = self._drawn.get("handles"), self._renderers["handles"].data_source.data
        if drawn is None or not all(same(source_columns(drawn)[name], columns[name]) for name in "xy"):
            # The next frame must reach the browser even if it is the same, so that a refused move snaps back.
            self._drawn.pop("handles", None)
            self._stage.moved(columns)


def _enough(ticks: dict[float, str] | None, seen: Range) -> dict[float, str] | None:
    """A picture's own ticks, unless a zoom has left fewer than two of them."""
    return ticks if not ticks or sum(seen[0] <= tick <= seen[1] for tick in ticks) > 1 else None


hv.Store.register({Layers: LayersPlot}, "bokeh")
