"""A lesson's text on the live page."""

import param

from ..markup.html import Html
from ..model.lessons import Lesson
from .lesson_text import lesson_html


class Article(Html):
    """It is written once for each lesson. After that only its numbers and its presented `step` are sent."""

    numbers = param.Dict(default={})
    step = param.Integer(default=None, allow_None=True)

    _esm = "export function render(context) { qpolyParts.renderHtml(context); qpolyLesson.follow(context) }"
    _lesson: Lesson | None = None

    def show(self, lesson: Lesson, numbers: dict[str, str], step: int | None) -> None:
        html = self.html if lesson == self._lesson else lesson_html(lesson, numbers)
        self._lesson = lesson
        self.param.update(html=html, numbers=numbers, step=step)
