"""The hook that gives a plot that stands alone what options cannot: qpoly's look, tools, muting and colour bar."""

from collections.abc import Sequence
from typing import Any

from bokeh.models import ColorBar, FixedTicker, LinearColorMapper, SaveTool

from .axes import style_figure, style_words
from .elements import layer_of
from .picture import ColorScale, Frame
from .style import FONT, Look, color
from .tools import add_tools, renderers_of


def finish(plot: Any, _: Any, frame: Frame, entries: Sequence[str], scale: ColorScale | None, look: Look) -> None:
    """`entries` has the legend entry of each element."""
    if plot.handles.get("is_finished"):
        return
    plot.handles["is_finished"] = True
    figure, ink, paper = plot.state, color("ink", look), color("paper", look)
    style_figure(figure, look)
    for element, renderer in renderers_of(plot):
        if layer_of(element) == "texts":
            style_words(renderer.glyph, look)
    add_tools(plot, frame, zooms=True)
    figure.add_tools(SaveTool())
    figure.update(sizing_mode=None, background_fill_color=paper, border_fill_color=paper)
    figure.title.update(text_color=ink, text_font=FONT)
    for legend in figure.legend:
        legend.update(label_text_color=ink, label_text_font=FONT, border_line_color=None, glyph_width=34)
        legend.update(background_fill_alpha=0, location="top_left", click_policy="mute")
        legend.update(inactive_fill_color=paper, inactive_fill_alpha=0.45)
    renderers = [renderer for _, renderer in renderers_of(plot)]
    leaders = {renderer.name: renderer for renderer in renderers if renderer.name}
    for entry, renderer in zip(entries, renderers, strict=False):
        if entry in leaders and not renderer.name:
            leaders[entry].js_link("muted", renderer, "muted")
    if scale:
        figure.add_layout(_color_bar(scale, look), "above")


def _color_bar(scale: ColorScale, look: Look) -> Any:
    steps, size = len(scale.colors), f"{round(11 * look.scale)}px"
    labels = {at + 0.5 * (len(scale.labels) == steps): label for at, label in enumerate(scale.labels) if label}
    return ColorBar(
        color_mapper=LinearColorMapper([color(role, look) for role in scale.colors], low=0, high=steps),
        ticker=FixedTicker(ticks=list(labels)), major_label_overrides=labels, major_tick_line_color=None,
        major_label_text_color=color("muted", look), major_label_text_font=FONT, major_label_text_font_size=size,
        title=scale.title, title_text_color=color("ink", look), title_text_font=FONT, title_text_font_size=size,
        title_text_font_style="normal", background_fill_alpha=0, height=round(10 * look.scale), label_standoff=3,
    )  # fmt: skip
