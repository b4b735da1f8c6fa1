"""The figures of any view of the dashboard, for a script or a notebook. "Copy as Python" writes calls of it."""

import re
from dataclasses import replace
from typing import Any, cast

import holoviews as hv

from qpoly.errors import InputError, SolveError
from qpoly.problems.measured import Moments
from qpoly.problems.problem import Problem
from qpoly.readers.load import File
from qpoly.studies.workers import run_tasks

from .charts.chart import gather
from .jobs.tab_jobs import TabJobs
from .jobs.tasks import Failure, Results, Task
from .model.intake import Request, intake_of
from .model.links import spelled
from .model.navigation import apply, apply_intake
from .model.state import State
from .pages.page import page_class
from .plots.still import for_notebook
from .site.view import Wishes
from .tab.context import unseen_context


def _outcome(task: Task) -> Any:
    try:
        return task.function(*task.arguments)
    except (InputError, SolveError) as refusal:
        return Failure(str(refusal))


def figures(source: Problem | Moments | None = None, /, *, workers: int = 1, **keys: Any) -> hv.Layout:
    """The `keys` are those of a link, and `source` stands for an upload. `workers` processes share the slow work."""
    state, results = State(), dict[Task, Any]()
    if source is not None:
        # A page offers to solve only what came from a file.
        apply_intake(state, replace(intake_of(source), request=Request(File("", b""))))
    apply(state, [(key, spelled(value)) for key, value in keys.items()])
    if state.notices:
        # A page would go on without the key, and says so.
        raise InputError(re.sub(r" (and )?was (ignored|set to .*(?=\.$))", "", state.notices[0]))

    def compute(tasks: list[Task]) -> Results:
        missing = [task for task in tasks if task not in results]
        results.update(zip(missing, run_tasks(_outcome, missing, min(workers, len(missing))), strict=True))
        return {task: results[task] for task in tasks}

    page = page_class(state.page)(unseen_context(state, cast(TabJobs, Wishes())))
    page.refresh()
    plots = []
    for chart in (figure.chart for figure in page.figures):
        if picture := chart.picture(state, gather(chart, state, compute)[1]):
            plots.append(for_notebook(picture, chart.frame, chart.title))
    if not plots:
        raise InputError("this view has no figure.")
    return hv.Layout(plots).cols(1).opts(shared_axes=False, backend="bokeh")
