"""The same look under HoloViews' Matplotlib backend, which shares no option with its Bokeh backend."""

from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.mpl
import numpy as np
from matplotlib import cm, colors, markers, ticker

from .axes import plain, ticks_of
from .elements import layer_of
from .muting import FAINT_ALPHA
from .picture import ColorScale, Frame, Picture
from .style import Look, color

_POINTS_PER_PIXEL, _ASPECT = 0.75, 1.5
_MARKERS = {
    "circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v", "diamond": "d", "hex": "H", "plus": "P",
    "star": "*", "x": "x", "cross": "+",
}  # fmt: skip


def _dash(pixels: str, width: float) -> Any:
    """Matplotlib measures dashes in widths of the line."""
    return "solid" if pixels == "solid" else (0, tuple(int(length) / width for length in pixels.split()))


def _inks(names: Any, alphas: Any, fading: float) -> Any:
    return colors.to_rgba_array(list(names), fading * np.asarray(alphas, dtype=float))


def _paint(plot: Any, element: Any, fading: float) -> None:
    """A hook that gives each mark its own styles. HoloViews' options take one dash, marker and alpha for all."""
    artist, layer = plot.handles["artist"], layer_of(element)
    is_paths = isinstance(element, hv.Path)
    values: dict[str, Any] = {
        value.name: [path[value.name] for path in element.data] if is_paths else element.data[value.name]
        for value in element.vdims
    }
    if layer == "texts":
        for text, ink, align in zip(artist, values["color"], values["align"], strict=True):
            text.set(color=ink, horizontalalignment=align, fontweight="bold", fontsize=9, clip_on=True)
            text.set_bbox({"facecolor": "white", "alpha": 0.85, "linewidth": 0, "boxstyle": "round,pad=0.2"})
        return
    inks = _inks(values["color"], values["alpha"], fading)
    if layer == "lines":
        dashes = [_dash(dash, width) for dash, width in zip(values["dash"], values["width"], strict=True)]
        artist.set(edgecolor=inks, linewidth=_POINTS_PER_PIXEL * np.asarray(values["width"]), linestyle=dashes)
    elif layer == "dots":
        shapes = (markers.MarkerStyle(_MARKERS.get(name, "o")) for name in values["marker"])
        artist.set_paths([shape.get_path().transformed(shape.get_transform()) for shape in shapes])
        artist.set(sizes=(_POINTS_PER_PIXEL * values["size"]) ** 2, linewidth=_POINTS_PER_PIXEL * values["width"])
        artist.set(edgecolor=inks, facecolor=_inks(values["color"], values["fill_alpha"], fading))
    else:
        artist.set(facecolor=inks, edgecolor="none")


def _styles(element: Any) -> dict[str, Any]:
    given = element.opts.get("style", backend="bokeh", defaults=False).kwargs
    fading = FAINT_ALPHA if element.opts.get("plot", backend="bokeh").kwargs.get("muted") else 1
    if not element.label:
        ink = {"facecolor" if isinstance(element, hv.Rectangles) else "color": "black"}
        return {"hooks": [partial(_paint, fading=fading)], "show_legend": False, **ink}
    width = _POINTS_PER_PIXEL * given["line_width"]
    if isinstance(element, hv.Curve):
        dash = _dash(given["line_dash"], given["line_width"])
        return {"color": given["color"], "alpha": fading * given["alpha"], "linewidth": width, "linestyle": dash}
    fill, edge = (colors.to_hex((given["color"], given[name]), True) for name in ("fill_alpha", "line_alpha"))
    marker, size = _MARKERS.get(given["marker"], "o"), (_POINTS_PER_PIXEL * given["size"]) ** 2
    return {"facecolors": fill, "edgecolors": edge, "linewidth": width, "marker": marker, "s": size}


def _shape_axes(plot: Any, _: Any, frame: Frame) -> None:
    """HoloViews' own `aspect` is off by ln 10 where only one axis is logarithmic."""
    axis = plot.handles["axis"]
    if not frame.to_scale:
        axis.set_box_aspect(1 / _ASPECT)
        axis.grid(color=color("grid", Look()))
    for guide in (axis.xaxis, axis.yaxis):
        guide.set_zorder(-1)
        guide.set_minor_formatter(ticker.NullFormatter())


def _add_color_bar(plot: Any, _: Any, scale: ColorScale) -> None:
    axis, steps = plot.handles["axis"], len(scale.colors)
    palette = colors.ListedColormap([color(role, Look()) for role in scale.colors])
    shades = cm.ScalarMappable(colors.Normalize(0, steps), palette)
    bar = axis.figure.colorbar(shades, cax=axis.inset_axes((0, -0.24, 1, 0.04)), location="bottom", label=scale.title)
    bar.set_ticks(np.arange(len(scale.labels)) + 0.5 * (len(scale.labels) == steps), labels=scale.labels)


def style_for_matplotlib(view: Any, picture: Picture, frame: Frame, title: str) -> Any:
    """`view` is the picture's overlay."""
    styles = [_styles(element) for element in view]
    for element, style in zip(view, styles, strict=True):
        element.opts(backend="matplotlib", **style)
    ticks = zip(("xticks", "yticks"), ticks_of(picture, frame), strict=True)
    options: dict[str, Any] = {name: list(labels.items()) for name, labels in ticks if labels}
    options |= {"logx": frame.log_x, "logy": frame.log_y, "xlim": picture.x_range, "ylim": picture.y_range}
    options |= {"xlabel": plain(picture.x_label), "ylabel": plain(picture.y_label), "title": title}
    options |= {"aspect": "equal", "xaxis": None, "yaxis": None} if frame.to_scale else {"aspect": "auto"}
    options |= {"show_grid": not frame.to_scale, "fig_inches": (6, 4), "fontsize": {"title": 10, "legend": 9}}
    # `*` drops an overlay's options, and takes those of its elements.
    own_hooks = [*styles[0].get("hooks", []), partial(_shape_axes, frame=frame)]
    view.get(0).opts(backend="matplotlib", hooks=own_hooks, **options)
    hooks = [own_hooks[-1], *([partial(_add_color_bar, scale=picture.scale)] if picture.scale else [])]
    return view.opts(backend="matplotlib", hooks=hooks, show_legend=True, legend_position="right", **options)
