"""A picture as an ordinary HoloViews overlay: for notebooks and saved files."""

from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any, Literal

import holoviews as hv
import numpy as np
from holoviews.plotting.bokeh import BokehRenderer

from .axes import plain, ticks_of
from .columns import LAYERS
from .elements import axes_of, element, legend_entry
from .finishing import finish
from .muting import Mark, entry_finder
from .notebooks import prepare_notebook
from .picture import MARKS, Area, Dots, Frame, Line, Picture
from .style import Look

Place = Literal["notebook", "image"]


def overlay(
    picture: Picture, frame: Frame, title: str = "", look: Look | None = None, *, place: Place = "notebook"
) -> Any:
    """In an image nothing can be muted."""
    look = look or Look()
    elements, entries = zip(*_by_entry(picture, look, place), strict=True)
    options = {"logx": frame.log_x, "logy": frame.log_y, "show_grid": not frame.to_scale, "shared_axes": False}
    options |= _own_frame(picture, frame, title, look)
    # `*` drops an overlay's options, and takes those of its elements.
    elements[0].opts(backend="bokeh", **options)
    hook = partial(finish, frame=frame, entries=entries, scale=picture.scale, look=look)
    whole = hv.Overlay(list(elements))
    return whole.opts(hooks=[hook], legend_position="right", show_legend=True, backend="bokeh", **options)


def for_notebook(picture: Picture, frame: Frame, title: str) -> Any:
    """An `overlay` that looks the same under Matplotlib, if that is installed."""
    prepare_notebook()
    view = overlay(picture, frame, title)
    if not find_spec("matplotlib"):
        return view
    from .matplotlib_styles import style_for_matplotlib

    return style_for_matplotlib(view, picture, frame, _literal(title))


def _literal(title: str) -> str:
    """HoloViews would take braces for fields to fill in."""
    return title.replace("{", "(").replace("}", ")")


def rendered(view: Any) -> Any:
    """Its HoloViews plot, whose `state` is the Bokeh figure. `holoviews.render` would tie it to the tab for good."""
    plot = BokehRenderer.instance(theme=None, webgl=False).get_plot(view)
    plot.document = None
    return plot


def _by_entry(picture: Picture, look: Look, place: Place) -> list[tuple[Any, str]]:
    """Each element with the legend entry that mutes it. A listed line is a `Curve` with its label and its data."""
    drawn, axes = _without_empty_marks(picture), axes_of(picture)
    entry_of, listed = entry_finder(picture), picture.legend

    def made(layer: str, marks: list[Any]) -> Any:
        return element(layer, LAYERS[layer](_with(drawn, layer, marks), look), axes)

    curves = [mark for mark in listed if isinstance(mark, Line) and len(mark.x)]
    elements = []
    for layer in MARKS:
        groups: dict[str, list[Any]] = {}
        for mark in getattr(drawn, layer):
            if not any(mark is curve for curve in curves):
                groups.setdefault(entry_of(mark) if place != "image" and isinstance(mark, Mark) else "", []).append(
                    mark
                )
        for entry, marks in groups.items():
            if not any(mark.faint for mark in listed if mark.label == entry):
                elements.append((made(layer, marks), entry))
                continue
            # A faint entry starts muted with its faint marks. Its other marks always stand out.
            if pale := [replace(mark, faint=False) for mark in marks if mark.faint]:
                elements.append((made(layer, pale).opts(muted=True, backend="bokeh"), entry))
            if bold := [mark for mark in marks if not mark.faint]:
                elements.append((made(layer, bold), ""))
        if layer == "lines":
            elements += [(legend_entry(curve, axes, look), curve.label) for curve in curves]
    samples = [mark for mark in (*listed, *picture.explained) if not any(mark is curve for curve in curves)]
    elements += [(legend_entry(_sample(mark), axes, look), mark.label) for mark in samples]
    return elements or [(hv.Curve([], *axes), "")]


def _without_empty_marks(picture: Picture) -> Picture:
    for layer in ("areas", "lines", "dots"):
        picture = _with(picture, layer, [mark for mark in getattr(picture, layer) if len(mark.x)])
    return picture


def _with(picture: Picture, layer: str, marks: Any) -> Picture:
    return replace(picture, **{layer: marks})


def _own_frame(picture: Picture, frame: Frame, title: str, look: Look) -> dict[str, Any]:
    """The frame's size is fixed, so that a long legend cannot take the plot's room."""
    wanted = zip(("xticks", "yticks"), ticks_of(picture, frame), strict=True)
    size = {"frame_width": round(450 * look.scale), "frame_height": round(290 * look.scale)}
    return {
        "title": _literal(title),
        "xlabel": plain(picture.x_label),
        "ylabel": plain(picture.y_label),
        "ylim": picture.y_range,
        **{name: list(labels.items()) for name, labels in wanted if labels},
        **(_to_scale(picture, look) if frame.to_scale else size | {"xlim": picture.x_range}),
    }


def _to_scale(picture: Picture, look: Look) -> dict[str, Any]:
    """A frame of fixed size, with the range of x widened to fill it."""
    width, height = round(490 * look.scale), round(325 * look.scale)
    middle, half = sum(picture.x_range) / 2, (picture.y_range[1] - picture.y_range[0]) * width / height / 2
    size = {"frame_width": width, "frame_height": height}
    return size | {"xlim": (middle - half, middle + half), "xaxis": None, "yaxis": None}


def _sample(mark: Mark) -> Line | Dots:
    """A mark that shows only in the legend."""
    nowhere = [np.nan]
    if isinstance(mark, Area):
        alpha = max(mark.alpha, 0.15)
        return Dots(nowhere, nowhere, mark.color, mark.label, size=12, marker="square", alpha=alpha, faint=mark.faint)
    if isinstance(mark, Dots):
        # A mark that is black on any background would vanish from a dark legend.
        role = "ink" if mark.color == "#000000" else mark.color
        return replace(mark, x=nowhere, y=nowhere, size=float(np.max(mark.size, initial=Dots.size)), color=role)
    return replace(mark, x=nowhere, y=nowhere)
