"""Learn: one idea, one live figure and one question at a time."""

from html import escape

from param.parameterized import batch_call_watchers

from ..charts.course import CHARTS, live_values
from ..course.article import Article
from ..course.lesson_controls import TYPED_HERE, LessonControls
from ..course.lesson_text import lesson_html, step_count
from ..markup import html
from ..model.lessons import Lesson, lessons
from ..model.navigation import apply
from ..tab.context import TabContext
from ..widgets.drawing import DrawableFigure
from ..widgets.figure import Figure
from ..widgets.layouts import ViewSwitcher, stack
from .page import Page

THE_END = "That was the last lesson. On Explore every control is yours, and Your problem takes a matrix of your own."

# The figure and its controls stay in view however long the text is: beside it, or on an upright screen above it.
# lesson.css sets the variables.
_UPRIGHT = "@media (max-width: 640px), (max-width: 900px) and (min-height: 501px)"
_BODY = f"""
    :host {{ display: grid !important; grid-template-columns: var(--lesson-columns); align-items: start; }}
    :host {{ flex: none !important; height: auto !important; max-height: none !important; }}
    {_UPRIGHT} {{ :host {{ display: flex !important; }} }}"""
_FIGURES = f"""
    :host {{ position: sticky !important; top: 0; order: var(--lesson-figure-order); }}
    :host {{ height: var(--lesson-height) !important; }}
    {_UPRIGHT} {{ :host {{ display: contents !important; }} }}"""
_STAGE = f"""
    :host {{ flex: 1.3 1 0 !important; }}
    {_UPRIGHT} {{
        :host {{ position: var(--lesson-stage) !important; top: -7px; z-index: 2; order: -1; }}
        :host {{ background: var(--page); padding-block: 4px; }}
    }}"""
_SECOND = f":host {{ flex: 1 1 0 !important; }} {_UPRIGHT} {{ :host {{ order: 1; }} }}"
_TEXT = f"{_UPRIGHT} {{ :host {{ display: contents !important; }} }}"
# Stacked, each part takes the height that its contents need.
_NATURAL = f"""{_UPRIGHT} {{
    :host, :host > * {{ flex: none !important; height: auto !important; max-height: none !important; }}
}}"""


def _contents(course: list[Lesson], current: Lesson) -> str:
    buttons = (
        f'<button data-set="lesson={escape(lesson.name)}" title="{escape(lesson.title)}" aria-label="Lesson'
        f' {lesson.number}: {escape(lesson.title)}" aria-pressed="{str(lesson is current).lower()}"'
        f"{' data-current' * (lesson is current)}>{lesson.number}</button>"
        for lesson in course
    )
    return f'<span class="tabs scroll" role="group" aria-label="lessons"><b>Lesson</b>{"".join(buttons)}</span>'


def _move(text: str, direction: int, *, possible: bool) -> str:
    return html.button(text, do=f"step:{direction}") if possible else f"<button disabled>{text}</button>"


def _onwards(lesson: Lesson, following: list[Lesson]) -> str:
    """Under the text: what comes next, or that nothing does."""
    tools = (
        html.button("Reset the figure", link=f"lesson={lesson.name}", kind="quiet")
        + '<button class="quiet" data-term="">Glossary</button>'
    )
    if following:
        ahead = html.button(f"Next: {following[0].title}", link=f"lesson={following[0].name}", kind="primary")
    else:
        ahead = f"<p>{THE_END}</p>{html.button('Go to Explore', link='page=explore', kind='primary')}"
    return f'<div class="onwards">{html.bar(ahead, tools)}</div>'


class Learn(Page):
    def __init__(self, context: TabContext) -> None:
        self._context, self._state = context, context.state
        self._bar, self._text, self._onwards = html.Html(), Article(), html.Html(styles={"order": "2"})
        self._controls = LessonControls(context.state)
        self._enter_elsewhere, context.actions["type"] = context.actions["type"], self._enter
        self._first = ViewSwitcher(lambda name: self._figure(name, "learn"))
        self._second = ViewSwitcher(lambda name: self._figure(name, "learn-second"))
        self._second.layout.stylesheets = [*self._second.layout.stylesheets, _SECOND, _NATURAL]
        self._first.layout.stylesheets = [*self._first.layout.stylesheets, _NATURAL]
        stage = stack(self._first.layout, self._controls.layout, gap=4, stylesheets=[_STAGE, _NATURAL])
        figures = stack(stage, self._second.layout, gap=4, stylesheets=[_FIGURES])
        text = stack(self._text, self._onwards, grow=False, stylesheets=[_NATURAL, _TEXT])
        body = stack(text, figures, stylesheets=[_BODY])
        super().__init__(stack(self._bar, body, gap=6))

    def _enter(self, argument: str) -> None:
        enter = self._controls.enter if argument.startswith(TYPED_HERE) else self._enter_elsewhere
        enter(argument.removeprefix(TYPED_HERE))

    def _figure(self, name: str, place: str) -> Page:
        figure = (DrawableFigure if name == "density" else Figure)(self._context, CHARTS[name](), place)
        return Page(figure.layout, figure)

    def _place(self) -> tuple[list[Lesson], int]:
        known = lessons()
        return list(known.values()), list(known).index(self._state.lesson) if self._state.lesson in known else 0

    @property
    def saved_html(self) -> str:
        course, at = self._place()
        return lesson_html(course[at], self._text.numbers)

    def refresh(self) -> None:
        state, (course, at) = self._state, self._place()
        lesson = course[at]
        is_over = lesson is course[-1] and not self._has_step(lesson, 1)
        moves = _move("← Back", -1, possible=at > 0 or self._has_step(lesson, -1))
        moves += _move("The end" if is_over else "Next →", 1, possible=not is_over)
        self._bar.html = f'<div class="course">{html.bar(_contents(course, lesson), moves)}</div>'
        self._onwards.html = "" if state.present else _onwards(lesson, course[at + 1 :])
        self._controls.show(lesson.controls)
        shown = list(zip((self._first, self._second), lesson.figures, strict=False))
        for switcher, name in shown:
            switcher.show(name)
        self._second.layout.visible = len(shown) == 2
        self._views = tuple(switcher.current for switcher, _ in shown)
        self._text.show(lesson, live_values(lesson, state, {}), state.passage if state.present else None)

    def _has_step(self, lesson: Lesson, direction: int) -> bool:
        return self._state.present and 0 <= self._state.passage + direction < step_count(lesson)

    def step(self, direction: int) -> None:
        state, (course, at) = self._state, self._place()
        if self._has_step(course[at], direction):
            state.param.update(passage=state.passage + direction, notices=[])
        elif at + direction == len(course):
            state.notices = [THE_END]
        elif at + direction >= 0:
            with batch_call_watchers(state):
                apply(state, [("lesson", course[at + direction].name)])
                if state.present and direction < 0:
                    state.passage = step_count(course[at + direction]) - 1
