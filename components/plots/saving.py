"""Pictures as files: CSV, and the figure from which the browser makes SVG or PNG."""

import csv
import io
import textwrap
from typing import Any

from bokeh.embed import json_item
from bokeh.models import Title

from .picture import Frame, Picture
from .still import overlay, rendered
from .style import FONT, Look, color

# As many letters as fit across the frame.
_TITLE_LETTERS, _NOTE_LETTERS = 80, 92


def csv_text(rows: list[dict[str, Any]]) -> str:
    """Cells hold numbers and qpoly's own words, never a user's text."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _figure(picture: Picture, frame: Frame, title: str, look: Look, backend: str) -> Any:
    figure = rendered(overlay(picture, frame, title, look, place="image")).state
    figure.update(output_backend=backend, toolbar_location=None)
    return figure


def _wrapped(text: str, letters: int) -> str:
    """Never inside "n = 6" or "5 %"."""
    glued = text.replace(" = ", "\0=\0").replace(" %", "\0%")
    return textwrap.fill(glued, letters).replace("\0", " ")


def slide(picture: Picture, frame: Frame, title: str, theme: str, format: str) -> Any:
    """It stands alone: the finding and the note are its caption, and the legend explains every mark."""
    look = Look(theme, 1.5 if format == "svg" else 2.4)
    if len(title) > _TITLE_LETTERS:
        title = "\n".join(_wrapped(part, _TITLE_LETTERS) for part in title.split(" · "))
    figure = _figure(picture, frame, title, look, "svg" if format == "svg" else "canvas")
    figure.title.text_font_size = f"{round(11 * look.scale)}px"
    figure.update(min_border=round(10 * look.scale))
    captions = (picture.finding, _TITLE_LETTERS, 11.5, "ink"), (picture.note, _NOTE_LETTERS, 10, "muted")
    for words, letters, size, role in captions:
        if text := _wrapped(words, letters):
            font = {"text_font": FONT, "text_font_style": "normal", "text_font_size": f"{round(size * look.scale)}px"}
            caption = Title(text=text, text_color=color(role, look), text_line_height=1.2, standoff=10, **font)
            figure.add_layout(caption, "below")
    width, height = round(28 * look.scale), round(16 * look.scale)
    for legend in figure.legend:
        legend.update(label_text_font_size=f"{round(11 * look.scale)}px", glyph_width=width, glyph_height=height)
        # Until it is painted an SVG sample is 500 px wide, and Bokeh would leave the legend that much room.
        legend.stylesheets = [f"svg {{ width: {width}px; height: {height}px }}"]
    return json_item(figure)
