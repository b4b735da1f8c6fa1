"""Pictures as files: CSV, an offline HTML page, and the figure from which the browser makes SVG or PNG."""

import csv
import html
import io
from typing import Any

import holoviews as hv
from bokeh.embed import file_html, json_item
from bokeh.layouts import column, grid
from bokeh.models import Div
from bokeh.resources import INLINE

from .picture import Frame, Picture
from .still import overlay
from .style import FONT, Look, color


def csv_text(rows: list[dict[str, Any]]) -> str:
    """Cells hold numbers and qpoly's own words, never a user's text."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _figure(picture: Picture, frame: Frame, title: str, look: Look, backend: str) -> Any:
    figure = hv.render(overlay(picture, frame, title, look), backend="bokeh")
    figure.update(output_backend=backend, toolbar_location=None)
    return figure


def slide(picture: Picture, frame: Frame, title: str, theme: str, format: str) -> Any:
    look = Look(theme, 1.5 if format == "svg" else 2.4)
    figure = _figure(picture, frame, title, look, "svg" if format == "svg" else "canvas")
    figure.title.text_font_size = f"{round(11 * look.scale)}px"
    for legend in figure.legend:
        legend.update(label_text_font_size=f"{round(12 * look.scale)}px", glyph_width=round(28 * look.scale))
    return json_item(figure)


def html_page(pictures: list[tuple[Picture, Frame, str]], heading: str, body: str, style: str, look: Look) -> str:
    """One file with BokehJS inside it. `body` is HTML that is already escaped."""
    plots = []
    for picture, frame, title in pictures:
        note = Div(text=html.escape(picture.note), width=600, disable_math=True, styles={"color": color("muted", look)})
        plots.append(column(_figure(picture, frame, title, look, "canvas"), note))
    rows = grid(plots, ncols=2) if plots else Div()
    template = """{% block preamble %}<style>{{ style }}</style>{% endblock %}
        {% block contents %}
        <main class="saved"><h1>{{ heading | e }}</h1>{{ super() }}{{ body }}</main>
        {% endblock %}"""
    page = file_html(
        rows,
        INLINE,
        heading,
        template=template,
        template_variables={"heading": heading, "body": body, "style": style + f"body {{ font-family: {FONT}; }}"},
    )
    return page.replace("<html ", f'<html data-theme="{look.theme}" ', 1)
