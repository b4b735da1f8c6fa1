"""A plot on a page: a HoloViews pane, whose frames go through a stream."""

from typing import Any

import holoviews as hv
import panel as pn
from holoviews.plotting.bokeh import BokehRenderer

from .columns import LAYERS, Columns, same
from .elements import axes_of, element
from .layers import Layers, Stage
from .picture import Picture
from .style import Look


class LivePlot:
    """Without a `height` it fills its box."""

    def __init__(self, stage: Stage, height: int | None = None) -> None:
        self._stage = stage
        self._made: dict[str, tuple[Columns, list[Any], Any]] = {}
        self._pipe = hv.streams.Pipe()
        self._shown: tuple[Any, ...] = ()
        self.pane = pn.pane.HoloViews(
            backend="bokeh", renderer=BokehRenderer.instance(theme=None, webgl=False), linked_axes=False,
            sizing_mode="stretch_width" if height else "stretch_both", height=height, margin=0,
            min_height=None if stage.zooms else height or 150, css_classes=["zooms"] * stage.zooms,
        )  # fmt: skip

    def show(self, picture: Picture, look: Look, spoken: str = "") -> None:
        """A frame that equals the last is not sent."""
        # The ranges go with the frame, so that a new range needs no new elements.
        axes = axes_of(picture, with_ranges=False)
        elements = [self._element(layer, picture, look, axes) for layer in self._stage.frame.layers]
        ends = tuple(picture.x_range), tuple(picture.y_range)
        shown = *map(id, elements), *ends, picture.x_ticks, picture.y_ticks, look, spoken
        if shown == self._shown:
            return
        self._shown = shown
        self._pipe.send(Layers(elements, stage=self._stage, picture=picture, look=look, spoken=spoken))
        if self.pane.object is None:
            self.pane.object = hv.DynamicMap(lambda data: data, streams=[self._pipe])

    def forget(self) -> None:
        """The browser has changed the plot, so the next frame is sent in any case."""
        self._shown = ()

    def _element(self, layer: str, picture: Picture, look: Look, axes: list[Any]) -> Any:
        """Making one is most of a frame's time, so a layer that has not changed keeps its own."""
        columns, made = LAYERS[layer](picture, look), self._made.get(layer)
        is_kept = made and all(axis is kept for axis, kept in zip(axes, made[1], strict=True))
        if not (made and is_kept and all(same(values, made[0][name]) for name, values in columns.items())):
            made = self._made[layer] = columns, axes, element(layer, columns, axes)
        return made[2]
