"""Markdown with typeset maths."""

import re
from functools import lru_cache
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .html import Html

NO_PICTURES = "A lesson cannot show pictures. Link to the picture, or describe it."
# A dollar sign and a digit, where the next dollar sign opens something too: "$5 and $10", "$5-$10", "$5 for $x$".
# So "$ x $" and "$2x $" are still maths.
_PRICE = re.compile(r"\$\d[^$]*(?:(?<!\\)\$\d|\s\$[\w\\])")


def _maths(source: str, options: dict[str, Any]) -> str:
    # parts.js typesets these with the MathJax that Bokeh ships, so it works offline.
    return f'<span data-tex="{escape(source)}" data-display="{int(options["display_mode"])}">{escape(source)}</span>'


def _price(state: StateInline, silent: bool) -> bool:
    if not _PRICE.match(state.src, state.pos):
        return False
    state.pending += "" if silent else "$"
    state.pos += 1
    return True


def _picture(_: Any, tokens: list[Any], at: int, *__: Any) -> str:
    name = tokens[at].content or tokens[at].attrs["src"][:60]
    return f'<em class="no-picture">[“{escape(name)}” is left out. {NO_PICTURES}]</em>'


# Raw HTML is off and a picture becomes a note: a lesson stays text, and loads nothing from outside.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin, renderer=_maths)
_MARKDOWN.inline.ruler.before("math_inline", "price", _price)
_MARKDOWN.add_render_rule("image", _picture)


@lru_cache(maxsize=256)
def rendered(markdown: str, inline: bool = False) -> str:
    return _MARKDOWN.renderInline(markdown) if inline else _MARKDOWN.render(markdown)


@lru_cache(maxsize=64)
def paragraphs(markdown: str) -> tuple[str, ...]:
    """The HTML in pieces. A formula, a list or a table stays with the paragraph that leads up to it."""
    references: dict[str, Any] = {}
    pieces: list[list[Any]] = []
    for token in _MARKDOWN.parse(markdown, references):
        opens = token.level == 0 and token.type in ("paragraph_open", "heading_open")
        if not pieces or (opens and pieces[-1][-1].type != "heading_close"):
            pieces.append([])
        pieces[-1].append(token)
    return tuple(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, references) for tokens in pieces)


class Prose:
    """`hint` ends the last paragraph, and says what to do on the live page. A saved page drops it."""

    def __init__(self, markdown: str, hint: str = "") -> None:
        self.saved_html, live = (
            f'<div class="sheet prose">{rendered(text)}</div>' for text in (markdown, f"{markdown} {hint}")
        )
        self.layout = Html(live)

    def refresh(self) -> None:
        """The text is fixed."""
