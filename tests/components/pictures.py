"""Compute what a chart asks for, and check the picture that it makes."""

from functools import cache

import numpy as np
from qpoly.components.plots.saving import csv_text


@cache
def result_of(task):
    """Shared by all tests, so one that patches the numerics must call the task itself."""
    return task.function(*task.arguments)


def computed(tasks):
    return {task: result_of(task) for task in tasks}


def line(picture, label):
    return next(line for line in picture.lines if line.label == label)


def plotted(values):
    """A plot gets single precision, in which a huge number is infinite."""
    return np.asarray(values, dtype=np.float32)


def assert_finite(picture):
    assert np.isfinite([*picture.x_range, *picture.y_range]).all()
    assert all(
        not np.isinf(y := plotted(line.y)).any() and np.isfinite(y).any() for line in picture.lines if len(line.x)
    )
    assert all(np.isfinite(plotted(dots.y)).all() for dots in picture.dots)


def marks(picture):
    return [mark for mark in (*picture.lines, *picture.dots, *picture.boxes) if len(mark.x)]


def assert_drawable(picture, solvers=()):
    """Words alone do not count, and each of these solvers must have a mark."""
    assert marks(picture), f"nothing is drawn: {picture.finding} {picture.note}"
    assert set(solvers) <= {mark.color for mark in marks(picture)}
    assert_finite(picture)
    csv_text(picture.table())


def assert_blank(picture, reason):
    assert not marks(picture)
    assert reason in (picture.finding, picture.note)
    assert_finite(picture)
    csv_text(picture.table())
