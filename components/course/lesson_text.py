"""A lesson as one article, the same live and published. It needs lesson.css and lesson.js, and no server."""

import re
from collections.abc import Mapping
from html import escape

from ..markup.prose import paragraphs, rendered
from ..markup.terms import marked
from ..model.lessons import Lesson
from ..model.readings import LIVE_NUMBER

_NOT_WORDS = re.compile(r"(<span data-tex.*?</span>|<code.*?</code>|<a .*?</a>|<[^>]*>)", re.DOTALL)
_HOLDS_NUMBER = re.compile(f"({LIVE_NUMBER.pattern})")


def _enlivened(html: str, values: Mapping[str, str], seen: set[str] | None) -> str:
    """With its live numbers, and with the terms that are not in `seen`, unless that is None."""

    def words(text: str) -> str:
        return text if seen is None else marked(text, seen)

    pieces = _NOT_WORDS.split(html)
    for at in range(0, len(pieces), 2):
        first, *rest = _HOLDS_NUMBER.split(pieces[at])
        pieces[at] = words(first)
        for written, name, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            pieces[at] += f'<span data-value="{name}">{escape(values[name])}</span>' if name in values else written
            pieces[at] += words(after)
    return "".join(pieces)


def _steps(lesson: Lesson, values: Mapping[str, str]) -> list[tuple[str, str]]:
    """The kind and the HTML of each step."""
    seen: set[str] = set()

    def line(markdown: str, terms: bool = True) -> str:
        return _enlivened(rendered(markdown, inline=True), values, seen if terms else None)

    def reveal(summary: str, text: str) -> str:
        return f"<details><summary>{summary}</summary><p>{text}</p></details>"

    steps = [("text", _enlivened(html, values, seen)) for html in paragraphs(lesson.text)]
    if not lesson.do:
        return steps
    guesses = "".join(
        f'<label{" data-right" * (at == lesson.right)}><input type="radio" name="guess">'
        f"<span>{line(guess, terms=False)}</span></label>"
        for at, guess in enumerate(lesson.guesses, start=1)
    )
    if lesson.predict:
        offered = guesses and f'<div class="guesses" role="radiogroup" aria-label="Your prediction">{guesses}</div>'
        steps.append(("predict", f"<p><b>Predict.</b> {line(lesson.predict)}</p>{offered}"))
    return [
        *steps,
        ("do", f"<p><b>Do this.</b> {line(lesson.do)}</p>"),
        ("watch", reveal("Show what to watch", f"<b>Watch.</b> {line(lesson.watch)}")),
        ("question", f"<p><b>Question.</b> {line(lesson.question)}</p>"),
        ("answer", reveal("Show the answer", line(lesson.answer))),
    ]


def step_count(lesson: Lesson) -> int:
    """With the first, in which a presented lesson shows only its title and its figure."""
    return 1 + len(_steps(lesson, {}))


def lesson_html(lesson: Lesson, values: Mapping[str, str]) -> str:
    faults = "".join(f'<p class="caution">{escape(fault)}</p>' for fault in lesson.faults)
    steps = "".join(f'<section class="step {kind}">{html}</section>' for kind, html in _steps(lesson, values))
    return (
        f'<article class="sheet prose lesson" data-lesson="{escape(lesson.name)}">'
        f'<h1 data-number="{escape(lesson.number)}">{escape(lesson.title)}</h1>{faults}{steps}</article>'
    )
