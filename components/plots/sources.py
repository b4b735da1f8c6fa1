"""An element's data as the columns of the Bokeh source that HoloViews has made for it."""

from typing import Any

import holoviews as hv
import numpy as np

from .columns import Columns, same

# HoloViews' names for the corners of a rectangle.
_CORNERS = {"x": "left", "y": "bottom", "x1": "right", "y1": "top"}


def _packed(values: Any) -> Any:
    """Single precision is finer than any screen, and half as much to send."""
    values = np.asarray(values)
    return values.astype(np.float32) if values.size and values.dtype.kind in "fiu" else values.tolist()


def source_columns(element: Any) -> Columns:
    if not isinstance(element, hv.Path):
        names = _CORNERS if isinstance(element, hv.Rectangles) else {}
        return {names.get(name, name): _packed(values) for name, values in element.data.items()}
    columns = {value.name: [path[value.name] for path in element.data] for value in element.vdims}
    for at, name in enumerate("xy"):
        outlines = [_packed(path[name]) for path in element.data]
        if isinstance(element, hv.Polygons):
            holes = ([_packed(hole[:, at]) for hole in path["holes"][0]] for path in element.data)
            outlines = [[[outline, *inner]] for outline, inner in zip(outlines, holes, strict=True)]
        columns[f"{name}s"] = outlines
    return columns


def fill_source(plot: Any, element: Any) -> None:
    """A hook. HoloViews itself sends no dimension that only a style's field or a tip refers to."""
    source, columns = plot.handles["source"], source_columns(element)
    changed = {name: values for name, values in columns.items() if not same(values, source.data.get(name))}
    if len(changed) == len(columns) or source.data.keys() != columns.keys():
        source.data = columns
    elif changed:
        source.data.update(changed)
