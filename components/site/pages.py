"""The HTML of a saved view, of a published lesson and of the course's index, and the files that the course shares."""

import re
import zlib
from collections.abc import Sequence
from functools import cache
from html import escape
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from bokeh.util.paths import static_path

from ..course.lesson_text import lesson_html
from ..markup.terms import glossary_html
from ..model.assets import asset_text, style_sheet
from ..model.lessons import Lesson
from .film import Film

INDEX = "index.html"
# Bokeh's MathJax is a plug-in of BokehJS, which the course needs for nothing else.
_MATHS = ("bokeh.min.js", "bokeh-mathjax.min.js")
_FORMULA = re.compile(r'<span data-tex="[^"]*" data-display="0">')
_LONGEST_NAME = 60


class Link(NamedTuple):
    file: str
    text: str
    rel: str = ""
    tip: str = ""


def _style() -> str:
    return style_sheet() + asset_text("site.css")


def _script() -> str:
    return "\n".join(asset_text(name) for name in ("lesson.js", "site-plot.js", "site.js"))


@cache
def _template() -> jinja2.Template:
    options: dict[str, Any] = {"autoescape": True, "trim_blocks": True, "lstrip_blocks": True}
    return jinja2.Template(asset_text("site.html"), **options)


def _page(**parts: Any) -> str:
    return _template().render(logo=asset_text("logo.svg"), glossary=glossary_html(), **parts)


def view_page(heading: str, film: Film, text: str, theme: str) -> str:
    """One file that needs no other. `text` is HTML that is already escaped.

    It has no MathJax. It lists the formulas of all its frames, and parts.js typesets those as it saves the file.
    """
    changing = {plot[axis]["label"] for shot in film.shots for plot in shot.plots for axis in "xy"}
    formulas = set(_FORMULA.findall("".join(changing | {shot.text for shot in film.shots})))
    return _page(
        title=f"qpoly · {heading}",
        heading=heading,
        film=film,
        text=text,
        theme=theme,
        layout="beside" if "data-lesson=" in text else "view",
        formulas="".join(f"{formula}</span>" for formula in sorted(formulas)),
        style=_style(),
        script=_script(),
    )


@cache
def shared_files() -> dict[str, bytes]:
    maths = {name: (static_path() / "js" / name).read_bytes() for name in _MATHS}
    return maths | {"site.css": _style().encode(), "site.js": _script().encode()}


@cache
def _shared_links() -> dict[str, Any]:
    # With its checksum in the address, a browser's cache cannot pair a new page with an old script.
    links = {name: f"{name}?{zlib.crc32(contents):08x}" for name, contents in shared_files().items()}
    return {"style": links["site.css"], "script": links["site.js"], "maths": [links[name] for name in _MATHS]}


def file_name(lesson: Lesson) -> str:
    """By its name, which stays when lessons are added. It is ASCII, which survives any zip and any web space."""
    plain = re.sub(r"[^a-z0-9_-]+", "", lesson.name)[:_LONGEST_NAME]
    checksum = f"-{zlib.crc32(ascii(lesson.name).encode()):08x}" * (plain != lesson.name)
    return f"lesson-{plain}{checksum}.html"


def _named(lesson: Lesson) -> str:
    return f"Lesson {lesson.number}: {lesson.title}"


def lesson_page(lesson: Lesson, film: Film, before: Lesson | None, after: Lesson | None) -> str:
    back = Link(file_name(before) if before else INDEX, "← Back", "prev", _named(before) if before else "All lessons")
    onward = (
        Link(file_name(after), "Next →", "next", _named(after))
        if after
        else Link(INDEX, "Contents", "contents", "All lessons")
    )
    end = "" if after else '<p class="sheet last">This was the last lesson.</p>'
    return _page(
        title=f"{lesson.title} · qpoly",
        heading=_named(lesson),
        film=film,
        text=lesson_html(lesson, film.opening.values) + end,
        layout="beside" if film.titles else "reading",
        links=[back, onward],
        shared=_shared_links(),
    )


def index_page(course: Sequence[Lesson]) -> str:
    entries = "".join(
        f'<li><a data-page href="{quote(file_name(lesson))}"><b>{escape(lesson.number)}</b>'
        f"<span>{escape(lesson.title)}</span></a></li>"
        for lesson in course
    )
    title = "Polynomials for quantum linear solvers"
    text = (
        f'<div class="sheet prose"><h1>{title}</h1><p>A quantum computer solves <i>Ax</i> = <i>b</i> by applying a '
        "polynomial of <i>A</i>. These lessons show how, and which polynomial survives the noise. In each, predict "
        f'what will happen, and then move the controls to see.</p><ol class="contents">{entries}</ol></div>'
    )
    start = Link(file_name(course[0]), "Start →", "next", _named(course[0]))
    return _page(
        title=f"{title} · qpoly", film=Film(), text=text, layout="reading", links=[start], shared=_shared_links()
    )
