"""What every chart has in common."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import ClassVar

from qpoly.problems.measured import Moments

from ..jobs.tasks import Failure, Results, Task
from ..model.state import State
from ..plots.picture import Frame, Picture, Text

# For a key of the state, the text on the button for each of its values.
Options = dict[str, dict[object, str]]

NO_TRUTH = "The true error cannot be known from moments alone, so none is shown."


class Chart:
    """A chart names the slow work that it needs, and makes a picture of whatever has arrived."""

    name = ""
    title = ""
    frame = Frame()
    options: ClassVar[Options] = {}
    cancellable = False
    follows_controls = follows_n = True
    # Whether a drag across the plot counts as a click at each point on its way.
    draggable = False
    # Whether it has zoom, and a legend that mutes.
    zoomable = False

    def tasks(self, state: State) -> list[Task]:
        return []

    def more_tasks(self, state: State, results: Results) -> list[Task]:
        """The next round of work. It is asked for whenever all tasks so far have a result, until it adds nothing."""
        return []

    def picture(self, state: State, results: Results) -> Picture | None:
        """None means that nothing has arrived yet, so the last picture stays and looks stale."""
        raise NotImplementedError

    def link_at(self, state: State, x: float, y: float) -> str:
        """What a click away from any dot does."""
        return ""


def gather(chart: Chart, state: State, request: Callable[[list[Task]], Results]) -> tuple[list[Task], Results]:
    """The chart's tasks, up to the first round that `request` leaves unfinished, and the results so far."""
    tasks = list(dict.fromkeys(chart.tasks(state)))
    results = request(tasks)
    while tasks and all(task in results for task in tasks):
        if not (more := [task for task in dict.fromkeys(chart.more_tasks(state, results)) if task not in results]):
            break
        tasks = [*tasks, *more]
        results = request(tasks)
    return tasks, results


def knows_truth(state: State) -> bool:
    return not isinstance(state.scene.source, Moments)


def blank(message: str, picture: Picture | None = None) -> Picture:
    """Empty axes that say why they are empty."""
    picture = picture or Picture()
    (left, right), (low, high) = picture.x_range, picture.y_range
    middle = Text((left + right) / 2, (low * high) ** 0.5 if low > 0 else (low + high) / 2, "Nothing to show")
    return replace(picture, x_ticks={}, y_ticks={}, texts=[middle], note=message)


def finished(results: Results, tasks: Iterable[Task]) -> list[Task]:
    return [task for task in tasks if task in results and not isinstance(results[task], Failure)]


def first_failure(results: Results) -> str:
    return next((result.cause for result in results.values() if isinstance(result, Failure)), "")


class Study(Chart):
    """A chart of errors that is made entirely of slow work, and grows as that arrives."""

    cancellable = zoomable = True

    def plan(self, state: State) -> list[Task]:
        raise NotImplementedError

    def draw(self, state: State, done: list[Task], results: Results) -> Picture:
        raise NotImplementedError

    def tasks(self, state: State) -> list[Task]:
        return self.plan(state) if knows_truth(state) else []

    def picture(self, state: State, results: Results) -> Picture | None:
        if not (tasks := self.tasks(state)):
            return blank(state.scene.why_empty if knows_truth(state) else NO_TRUTH)
        if not (done := finished(results, dict.fromkeys([*tasks, *results]))):
            return blank(first_failure(results)) if len(results) == len(tasks) else None
        picture = self.draw(state, done, results)
        return replace(picture, note=f"{picture.note} {first_failure(results)}".strip())
