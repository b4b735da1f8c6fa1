"""What a saved file says of where it comes from: only the settings that belong to its page."""

from collections.abc import Collection

from qpoly.solvers.table import SOLVERS

from ..charts.course import lesson_state
from ..model import links
from ..model.circuit import chosen_solver
from ..model.lesson_controls import LessonControl
from ..model.lessons import Lesson, find_lesson
from ..model.on_device import OWN, chosen_system
from ..model.relevance import idle_controls
from ..model.scales import SCALES
from ..model.small_systems import SMALL_SYSTEMS
from ..model.state import State
from ..model.words import caption, number


def shown_lesson(state: State) -> Lesson | None:
    """Learn falls back on the first lesson."""
    return (find_lesson(state.lesson) or find_lesson("")) if state.page == "learn" else None


def saved_caption(state: State, *, moving: Collection[str] = (), follows_controls: bool = True) -> str:
    """It leaves out the keys in `moving`, for which the file has controls of its own."""
    if lesson := shown_lesson(state):
        return _of_lesson(state, lesson, moving)
    if (state.page, state.stage) == ("circuit", "device"):
        name = chosen_system(state)
        system = state.upload.name if name == OWN else SMALL_SYSTEMS[name].label
        return f"{system} on {state.device}, {state.encoding} encoding"
    if not follows_controls:
        return ""
    settings = caption(state.scene, with_n="n" not in {*moving, *idle_controls(state)})
    if state.page != "circuit":
        return settings
    slack = f", γ raised {number(state.extra_gamma)}×" * (state.extra_gamma != 1)
    return f"{SOLVERS[chosen_solver(state)].label}{slack} · {settings}"


def _of_lesson(state: State, lesson: Lesson, moving: Collection[str]) -> str:
    own, opening = {control.key: control for control in lesson.controls}, lesson_state(lesson)
    values = [_named(control, getattr(state, key)) for key, control in own.items() if key not in moving]
    # The sidebar still works in a lesson.
    changes = [
        _named(LessonControl(key, ()), value) if key in SCALES else f"{key} = {links.spelled(value)}"
        for key in dict.fromkeys([*links.SETTING_KEYS, *lesson.settings])
        if key not in (*own, *moving) and (value := getattr(state, key)) != getattr(opening, key)
    ]
    changed = f"changed from the lesson: {', '.join(changes)}" * bool(changes)
    return " · ".join(filter(None, [f"Lesson {lesson.number}: {lesson.title}", ", ".join(values), changed]))


def _named(control: LessonControl, value: object) -> str:
    reading = control.reading(value)
    return reading if " = " in reading else f"{control.label}: {reading}"
