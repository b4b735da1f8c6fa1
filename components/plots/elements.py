"""The one renderer: a picture's marks as one HoloViews element for each layer, which holds their data and styles."""

from functools import cache, lru_cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

from .axes import plain
from .columns import LAYERS, Columns, dash_of
from .muting import FAINT_ALPHA
from .picture import Dots, Line, Picture
from .sources import fill_source
from .style import FONT, Look, color, cue

_KINDS = {
    "areas": hv.Polygons, "boxes": hv.Rectangles, "lines": hv.Contours, "dots": hv.Points, "texts": hv.Labels,
    "handles": hv.Points,
}  # fmt: skip
# Which value dimension drives which style. Bokeh reads them as they are, so no frame needs options of its own.
_BINDINGS = {
    "areas": {"color": "color", "fill_alpha": "alpha"},
    "boxes": {"fill_color": "color", "fill_alpha": "alpha"},
    "lines": {"color": "color", "line_alpha": "alpha", "line_width": "width", "line_dash": "dash"},
    "dots": {"size": "size", "marker": "marker", "fill_color": "color", "fill_alpha": "fill_alpha"}
    | {"line_color": "color", "line_alpha": "alpha", "line_width": "width"},
    "texts": {"text_color": "color", "text_align": "align"},
    "handles": {"size": "size", "line_color": "color", "fill_color": "fill"},
}
_FIXED: dict[str, dict[str, Any]] = {
    "areas": {"line_color": None, "muted_alpha": 0.03},
    "boxes": {"line_color": None},
    "lines": {"line_join": "round", "muted_alpha": FAINT_ALPHA},
    "dots": {"muted_alpha": FAINT_ALPHA},
    "texts": {"text_font": {"value": FONT}, "text_font_style": "bold", "text_baseline": "middle"},
    "handles": {"line_width": 2.5, "fill_alpha": 0.7},
}
_PLACES = ("x", "y", "x1", "y1", "xs", "ys", "holes")


@lru_cache(maxsize=1024)
def _dimension(name: str, label: str = "", span: tuple[float | None, float | None] = (0, 1)) -> Any:
    # Without a range, HoloViews would search the data for one.
    return hv.Dimension(name, label=label or name, range=span)


def axes_of(picture: Picture, *, with_ranges: bool = True) -> list[Any]:
    """The key dimensions, with the picture's labels."""
    x_label, y_label = plain(picture.x_label), plain(picture.y_label)
    # HoloViews tells dimensions apart by their labels.
    labels = x_label or "x", (y_label or "y") + " " * (y_label in (x_label or "x", "x"))
    ends = zip("xy", labels, (picture.x_range, picture.y_range), strict=True)
    return [
        _dimension(name, label, (float(min(span)), float(max(span))) if with_ranges else (None, None))
        for name, label, span in ends
    ]


@cache
def _styled(layer: str) -> Any:
    """An empty element with the layer's options, which its clones share."""
    values = [name for name in LAYERS[layer](Picture(), Look()) if name not in _PLACES]
    dimensions = [hv.Dimension(name) if name == "text" else _dimension(name) for name in values]
    styles = {style: {"field": name} for style, name in _BINDINGS[layer].items()} | _FIXED[layer]
    empty = _KINDS[layer]([], vdims=dimensions, group=layer.title())
    return empty.opts(hooks=[fill_source], show_legend=False, backend="bokeh", **styles)


def layer_of(element: Any) -> str:
    """The entry of a legend counts with the marks that it stands for."""
    layer = element.group.lower()
    return layer if layer in LAYERS else "dots" if isinstance(element, hv.Points) else "lines"


def element(layer: str, columns: Columns, axes: list[Any]) -> Any:
    styled = _styled(layer)
    if "xs" in columns:
        names = [{"xs": "x", "ys": "y"}.get(name, name) for name in columns]
        data: Any = [dict(zip(names, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    else:
        data = columns
    if layer == "boxes":
        axes = [*axes, *(_dimension(f"{axis.name}1", span=axis.range) for axis in axes)]
    datatype = ["multitabular" if "xs" in columns else "dictionary"]
    return type(styled)(data, axes, styled.vdims, group=styled.group, datatype=datatype, id=styled.id)


def legend_entry(mark: Line | Dots, axes: list[Any], look: Look) -> Any:
    """An element of its own, with the mark's label."""
    points, ink = (np.asarray(mark.x, dtype=float), np.asarray(mark.y, dtype=float)), color(mark.color, look)
    shared = {"color": ink, "muted": mark.faint, "muted_alpha": FAINT_ALPHA, "show_legend": True, "backend": "bokeh"}
    if isinstance(mark, Line):
        stroke = {"line_width": mark.width * look.scale, "line_dash": dash_of(mark, look)}
        return hv.Curve(points, *axes, label=mark.label).opts(alpha=mark.alpha, tools=["hover"], **stroke, **shared)
    filling = {"fill_alpha": 0 if mark.hollow else mark.alpha, "line_width": 2 if mark.hollow else 0}
    marker = mark.marker or cue(mark.color).marker
    return hv.Points(points, axes, label=mark.label).opts(
        size=mark.size * look.scale, marker=marker, line_alpha=mark.alpha, **filling, **shared
    )
