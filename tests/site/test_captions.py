"""A saved file names the settings of its own page."""

import pytest
from qpoly.components.markup.captions import saved_caption
from qpoly.components.model.lessons import lessons
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.state import State

from tests.sentences import assert_says, carries


def caption_of(query, **options):
    state = State()
    apply_query(state, query)
    return saved_caption(state, **options)


@pytest.mark.parametrize("lesson", lessons().values(), ids=lambda lesson: lesson.name)
def test_a_lesson_is_named_with_its_own_controls_only(lesson):
    moved = "&".join(f"{control.key}={control.values[-1]}" for control in lesson.controls)
    name, values = caption_of(f"lesson={lesson.name}&page=learn&{moved}").split(" · ")
    assert name == f"Lesson {lesson.number}: {lesson.title}"
    for words, control in zip(values.split(", "), lesson.controls, strict=True):
        assert words.endswith(control.reading(control.values[-1]))


def test_a_change_in_the_sidebar_is_named_too():
    _, own, changed = caption_of("page=learn&lesson=1&xi=0.01").split(" · ")
    assert_says(own, "n = 1", "κ̃ = 5")
    assert_says(changed, "changed", "ξ", 0.01)


def test_a_circuit_names_its_solver_and_any_slack():
    plain = caption_of("page=circuit&solver=cheb1&n=3")
    slack = caption_of("page=circuit&solver=cup&extra_gamma=2", moving=["n"])
    assert_says(plain, "Cheb1", "clustered", "κ̃ = 5", "n = 3")
    assert_says(slack, "CUP", "γ", "clustered", 2, 5)
    assert (carries(plain, "γ"), carries(slack, "n =")) == (False, False)
