"""The whole course as static files, within a budget that no teacher's lesson can break."""

import os
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from qpoly import progress
from qpoly.errors import InputError, SolveError
from qpoly.limits import shown
from qpoly.studies.workers import process_pool

from ..markup.prose import NO_PICTURES
from ..model.lessons import Lesson, lessons
from .film import Film
from .folder import check_folder, write_folder
from .pages import INDEX, file_name, index_page, lesson_page, shared_files
from .studio import Studio, TooSlow

_TEACHERS_FOLDER = "QPOLY_LESSONS"
_LONGEST_TEXT = 200_000
# What is held back for each lesson that is still to come.
_HELD_BYTES, _HELD_SECONDS = 100_000, 2.0


@dataclass(frozen=True)
class Budget:
    """`size` is the whole site's, in bytes. The seconds are CPU time for teachers' lessons: for all, and for one."""

    size: int = 25_000_000 - 100_000  # the rest is for the folder's record
    seconds: float = 100.0
    seconds_each: float = 30.0


def _share(left: float, lessons_left: int, held: float) -> float:
    return max(left / lessons_left, left - held * (lessons_left - 1))


def _own_lessons() -> list[Lesson]:
    folder = os.environ.pop(_TEACHERS_FOLDER, None)
    try:
        return [replace(lesson, name="") for lesson in lessons().values()]
    finally:
        os.environ.update({} if folder is None else {_TEACHERS_FOLDER: folder})


def _with_fault(lesson: Lesson, fault: str) -> Lesson:
    return replace(lesson, faults=(*lesson.faults, fault))


def _bare(lesson: Lesson) -> Lesson:
    title = lesson.title if len(lesson.title) <= 200 else lesson.title[:199] + "…"
    return Lesson(lesson.name, title, number=lesson.number, faults=("This lesson is too long to publish. Shorten it.",))


def _within(
    studio: Studio, lesson: Lesson, page: Callable[[Lesson, Film], bytes], size: float, seconds: float, name: str
) -> tuple[Lesson, Film]:
    """As much of a teacher's lesson as fits: its text, then its figure, then one control after the other."""
    if len(page(lesson, Film())) > size:
        return _bare(lesson), Film()
    film, until = Film(), studio.seconds + seconds
    for dials in range(len(lesson.controls) + 1 if lesson.controls else 0):
        lacks = " and ".join(f"the control “{control.label}”" for control in lesson.controls[dials - 1 :])
        left_out = f"This page leaves out {lacks if dials else 'the figure'}"
        remedy = "List fewer values under controls, or use fewer solvers or a lower n."
        try:
            fuller = studio.film(lesson, dials, until=until, name=name)
        except TooSlow:
            return _with_fault(lesson, f"{left_out}, which takes too long to compute. {remedy}"), film
        except BrokenExecutor:
            raise
        except Exception as failure:  # one lesson must not cost a teacher all the others
            cause = failure if isinstance(failure, InputError | SolveError) else type(failure).__name__
            return _with_fault(lesson, f"{left_out}, which failed ({cause}). Check its settings on Learn."), film
        if len(page(lesson, fuller)) > size:
            return _with_fault(lesson, f"{left_out}, for which the site has no room. {remedy}"), film
        film = fuller
    return lesson, film


def site_files(course: Sequence[Lesson], studio: Studio, budget: Budget) -> dict[str, bytes]:
    """A warning names each lesson that has a fault or was cut down."""
    own = _own_lessons()
    course = [_bare(lesson) if len(repr(lesson)) > _LONGEST_TEXT else lesson for lesson in course]
    files, index = dict(shared_files()), _encoded(index_page(course))
    # qpoly's own come first, and the teacher's share what they leave.
    added = [at for at, lesson in enumerate(course) if replace(lesson, name="") not in own]
    seconds_left = budget.seconds
    for done, at in enumerate([*(at for at in range(len(course)) if at not in added), *added]):
        lesson, name, left = course[at], f"lesson {done + 1} of {len(course)}", len(course) - done
        neighbours = [course[near] if 0 <= near < len(course) else None for near in (at - 1, at + 1)]

        def page(lesson: Lesson, film: Film, neighbours: list[Lesson | None] = neighbours) -> bytes:
            return _encoded(lesson_page(lesson, film, *neighbours))

        with progress.stage(name):
            if at in added:
                size = _share(budget.size - len(index) - sum(map(len, files.values())), left, _HELD_BYTES)
                seconds, start = min(_share(seconds_left, left, _HELD_SECONDS), budget.seconds_each), studio.seconds
                lesson, film = _within(studio, lesson, page, size, seconds, name)
                seconds_left -= studio.seconds - start
            else:
                film = studio.film(lesson, len(lesson.controls), name=name)
            files[file_name(lesson)] = page(lesson, film)
        for fault in (*lesson.faults, *[NO_PICTURES] * (NO_PICTURES.encode() in files[file_name(lesson)])):
            warnings.warn(f"lesson {lesson.number}, {shown(lesson.name)}: {fault}", stacklevel=2)
    files[INDEX] = index
    if sum(map(len, files.values())) > budget.size:
        raise InputError(f"{len(course):,} lessons do not fit in 25 MB; take some out of {_TEACHERS_FOLDER}.")
    return files


def _encoded(page: str) -> bytes:
    # A file's name can hold stray bytes.
    return page.encode("utf-8", "replace")


def publish(folder: Path, workers: int) -> dict[str, bytes]:
    """Nothing is written until every page is ready."""
    if (teachers := os.environ.get(_TEACHERS_FOLDER)) and not Path(teachers).is_dir():
        raise InputError(f"{_TEACHERS_FOLDER} is {shown(teachers)}, which is not a folder; correct it or unset it.")
    course = list(lessons().values())
    check_folder(folder, [*shared_files(), *map(file_name, course), INDEX])
    pool = process_pool(workers, idle_seconds=120)
    try:
        files = site_files(course, Studio(pool, workers), Budget())
    except BrokenExecutor:
        raise SolveError("a worker process was killed, perhaps for lack of memory; try fewer --workers.") from None
    finally:
        pool.shutdown(wait=True, kill_workers=True)
    with progress.stage("writing the pages"):
        write_folder(folder, files)
    return files
