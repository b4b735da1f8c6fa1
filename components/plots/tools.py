"""What a plot does under a pointer: tips, highlights and zoom. Bokeh shows a column's value as text, never as HTML."""

from typing import Any

from bokeh.models import BoxZoomTool, HoverTool, PanTool, ResetTool, WheelZoomTool

from .elements import layer_of
from .picture import Frame

_HIGHLIGHTS: dict[str, dict[str, Any]] = {
    "lines": {"line_alpha": 1},
    "dots": {"line_alpha": 1, "line_width": 3},
    # It shows on both themes, and on every colour of a map.
    "boxes": {"line_color": "#7f8aa0", "line_width": 1.5, "line_alpha": 1},
}


def renderers_of(plot: Any) -> list[tuple[Any, Any]]:
    """Each element of an overlay's plot, with the Bokeh renderer that draws it."""
    return [(each.hmap.last, each.handles["glyph_renderer"]) for each in plot.subplots.values()]


def line_hover(frame: Frame, label: str = "@label", **options: Any) -> Any:
    """Without names for x and y it says nothing, but a faint line still stands out."""
    where = f"<b>{label}</b><br>{frame.hover[0]} = $snap_x{{%.4g}}<br>{frame.hover[1]} = $snap_y{{%.4g}}"
    formatters = {"$snap_x": "printf", "$snap_y": "printf"}
    tooltips = where if frame.hover[0] else None
    return HoverTool(tooltips=tooltips, formatters=formatters, line_policy="nearest", limit=3, **options)


def tip_hover(**options: Any) -> Any:
    return HoverTool(tooltips='<div style="white-space: pre-line">@tip</div>', limit=3, **options)


def add_tools(plot: Any, frame: Frame, *, zooms: bool) -> None:
    """A plot that `zooms` also brings out the mark under the pointer."""
    curves, paths, tipped = list[Any](), list[Any](), list[Any]()
    for element, renderer in renderers_of(plot):
        # Only the entries of a legend have labels.
        layer, renderer.name = layer_of(element), element.label or None
        if layer == "lines" and (zooms or frame.hover[0]):
            (curves if renderer.name else paths).append(renderer)
        elif layer in ("dots", "boxes") and not renderer.name:
            tipped.append(renderer)
        if zooms and layer in _HIGHLIGHTS and not renderer.name:
            renderer.hover_glyph = renderer.glyph.clone(**_HIGHLIGHTS[layer])
    tools = [line_hover(frame, "$name", renderers=curves, visible=False)] if curves else []
    tools += [line_hover(frame, renderers=paths, visible=False)] if paths else []
    tools += [tip_hover(renderers=tipped, visible=False)] if tipped else []
    box = wheel = None
    if zooms:
        # Without the key, the wheel scrolls the page.
        wheel = WheelZoomTool(modifiers={"ctrl": True}, visible=False)
        box = BoxZoomTool(dimensions="both", description="Drag a box to zoom, or hold Ctrl and scroll")
        tools = [box, PanTool(description="Drag to move"), wheel, ResetTool(description="Show all"), *tools]
        # HoloViews activates these again with every frame.
        plot.active_tools = [box, wheel]
    plot.state.toolbar.update(tools=tools, active_drag=box, active_scroll=wheel, logo=None)
