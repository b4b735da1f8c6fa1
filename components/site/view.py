"""The frames of a live page, read off an unseen copy of it while the copy's controls are moved."""

import re
from collections import deque
from collections.abc import Callable
from html import unescape
from itertools import product
from typing import Any, cast

from ..jobs.curves import largest_degree
from ..jobs.queue import MOST_TASKS
from ..jobs.tab_jobs import TabJobs
from ..jobs.tasks import Results, Task
from ..markup.captions import saved_caption, shown_lesson
from ..model.lesson_controls import LessonControl
from ..model.links import spelled
from ..model.navigation import apply
from ..model.state import PAGES, State
from ..model.words import UNDER_MORE
from ..tab.context import TabContext, unseen_context
from .drawing import drawing
from .film import Film, Shot
from .pages import view_page
from .studio import Position, dial_of
from .themes import in_both_themes

JOB = "save-view"
_LIVE_NUMBER = re.compile(r'(<span data-value="([^"]*)">)([^<]*)')


class Wishes:
    """Stands in for the copy's jobs. It hands out the results that are in, and notes the tasks that are not."""

    def __init__(self) -> None:
        self.results: dict[Task, Any] = {}
        self.missing: list[Task] = []

    def request(self, name: str, tasks: list[Task], *, paused: bool = False) -> Results:
        self.missing += [task for task in tasks if task not in self.results]
        return {task: self.results[task] for task in tasks if task in self.results}

    def drop(self, name: str) -> None:
        """Nothing is queued under the copy's names."""


def _copy_of(state: State) -> State:
    """At rest, and with all of its plots."""
    copy = State(**{name: value for name, value in state.param.values().items() if name != "name"})
    copy.param.update(theme="light", present=False, playing=False, running="", paused=[], hide=[])
    return copy


def _controls(state: State) -> list[LessonControl]:
    """A lesson's own, or else n as far as the error curves go."""
    if (lesson := shown_lesson(state)) and lesson.controls:
        return [_reaching(control, getattr(state, control.key)) for control in lesson.controls]
    # The paper's settings are its own, and a run on a device chooses its n.
    if state.page == "paper" or (state.page, state.stage) == ("circuit", "device"):
        return []
    return [LessonControl("n", tuple(range(1, largest_degree(state.n) + 1)))]


def _reaching(control: LessonControl, value: Any) -> LessonControl:
    """The sidebar or a link can set a value that the lesson does not list."""
    values = dict.fromkeys([*control.values, value])
    return LessonControl(control.key, tuple(sorted(values) if control.is_slider else values))


def _heading(state: State, moving: list[str]) -> str:
    """Without the values that the file's own controls change."""
    settings = saved_caption(state, moving=moving, follows_controls=state.page != "paper")
    return " · ".join(filter(None, [PAGES[state.page] * (state.page != "learn"), settings]))


class ViewRecorder:
    """Each `step` makes one frame, as a move of a slider does. Slow work goes to the tab's queue."""

    def __init__(self, context: TabContext, build_page: Callable[[TabContext], Any]) -> None:
        self._jobs, self._wishes, self._theme = context.jobs, Wishes(), context.state.theme
        self._state = state = _copy_of(context.state)
        self._context = unseen_context(state, cast(TabJobs, self._wishes))
        self._page, self._controls = build_page(self._context), _controls(state)
        self._keys = [control.key for control in self._controls]
        self._start = tuple(getattr(state, key) for key in self._keys)
        self._positions = list(product(*(control.values for control in self._controls)))
        self._heading = _heading(state, self._keys)
        self._untried = deque(self._positions)
        self._waiting: dict[Position, list[Task]] = {}
        self._queued: list[Task] = []
        self._shots: dict[Position, Shot] = {}

    @property
    def is_done(self) -> bool:
        return len(self._shots) == len(self._positions)

    @property
    def progress(self) -> float:
        """A frame that waits for the queue counts by its results."""
        results = self._wishes.results
        partly = sum(sum(task in results for task in tasks) / len(tasks) for tasks in self._waiting.values())
        return (len(self._shots) + 0.8 * partly) / len(self._positions)

    def step(self) -> None:
        results = self._wishes.results
        results.update(self._jobs.request(JOB, self._queued))
        ready = [at for at, tasks in self._waiting.items() if all(task in results for task in tasks)]
        if self._untried or ready:
            self._record(self._untried.popleft() if self._untried else ready[0])
        missing = dict.fromkeys(task for tasks in self._waiting.values() for task in tasks if task not in results)
        if not {*missing} <= {*self._queued}:
            self._queued = list(missing)[:MOST_TASKS]
            results.update(self._jobs.request(JOB, self._queued))

    def _record(self, position: Position) -> None:
        self._waiting.pop(position, None)
        self._wishes.missing = []
        self._context.finish_private_work()
        self._state.theme = "light"
        # As a link does it, because a change of Jacobi reads the example again.
        apply(self._state, zip(self._keys, map(spelled, position), strict=True))
        self._page.refresh()
        if self._wishes.missing:
            self._waiting[position] = self._wishes.missing
            return
        plots = [drawing(each.picture, each.chart.frame, is_study=each.is_study) for each in self._page.figures]
        light = self._text()
        if "#" in light:
            self._state.theme = "dark"
            self._page.refresh()
        values = {unescape(name): unescape(text) for _, name, text in _LIVE_NUMBER.findall(light)}
        self._shots[position] = Shot(plots, values, in_both_themes(light, self._text()))

    def _text(self) -> str:
        return str(self._page.saved_html).replace(UNDER_MORE, "")

    def page(self) -> str:
        """It has no slider if all frames are the same."""
        shots, text = [self._shots[at] for at in self._positions], self._shots[self._start].text
        # A text that changes only in its live numbers stays in place, with whatever the reader has opened.
        if len({_LIVE_NUMBER.sub(r"\1", shot.text) for shot in shots}) == 1:
            shots = [Shot(shot.plots, shot.values) for shot in shots]
        titles = [figure.chart.title for figure in self._page.figures]
        moves = any(shot != shots[0] for shot in shots)
        dials = [dial_of(control, start) for control, start in zip(self._controls, self._start, strict=True)]
        film = Film(titles, dials, shots) if moves else Film(titles, [], shots[:1])
        return view_page(self._heading, film, text, self._theme)
