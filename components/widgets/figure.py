"""A chart on a page: its title, switches and note, its plot, and the buttons that save it."""

import json
import math
from collections.abc import Sequence
from contextlib import suppress
from html import escape
from typing import Any

import param

from qpoly.solvers.table import SOLVERS

from ..charts.chart import Chart, gather
from ..jobs.tasks import Results, Task
from ..markup import html
from ..markup.component import script
from ..model.navigation import apply_query
from ..plots.axes import spoken
from ..plots.layers import Stage
from ..plots.live import LivePlot
from ..plots.muting import switches, toggled
from ..plots.picture import Dots, Picture, Range
from ..tab.context import TabContext
from .layouts import card

# A click this close to a dot, as a share of the plot's height, is a click on it.
_REACH = 0.07
# A host's page gives a plot no height to fill.
_HOSTED_HEIGHT = 230


class PlotHeading(html.Html):
    """Its script also looks after the plot under it."""

    drag_action = param.String(default="", doc="The action that gets each point of a drag across the plot.")

    _esm = script("renderHead")


class Figure:
    def __init__(
        self, context: TabContext, chart: Chart, page: str = "", *, legend: bool = True, controls: Sequence[Any] = ()
    ) -> None:
        self.chart, self.name = chart, f"{page}-{chart.name}" if page else chart.name
        self._context, self._legend = context, legend
        self.picture = self._fresh = Picture(x_ticks={}, y_ticks={})
        self._results: Results = {}
        self._toggled: set[str] = set()
        # In a lesson every figure follows a slider, and keeps its axes.
        self.is_study = chart.zoomable and not page.startswith("learn")
        self._head, self.plot = PlotHeading(), LivePlot(self.stage(), _HOSTED_HEIGHT if context.is_hosted else None)
        self.layout = card(self._head, self.plot.pane, *controls, grow=not context.is_hosted)
        context.actions[f"mute-{self.name}"] = self._toggle
        context.actions[f"save-{self.name}"] = self._save
        context.actions[f"pause-{self.name}"] = lambda _: context.toggle_pause(self.name)
        if chart.draggable:
            self._head.drag_action = f"drag-{self.name}"
            context.actions[self._head.drag_action] = self._dragged

    def stage(self) -> Stage:
        return Stage(self.name, self.chart.frame, self.is_study, self._clicked)

    def drawn(self) -> Picture:
        return self.picture

    @property
    def figures(self) -> list["Figure"]:
        return [self]

    def refresh(self) -> None:
        state = self._context.state
        paused = self.name in state.paused
        tasks, results = self._request(paused)
        picture = self.chart.picture(state, results)
        self._fresh = picture or self._fresh
        self.picture = fresh = toggled(self._fresh, self._toggled)
        if picture is None:
            waiting = "Out of date: recomputing…" if fresh.x_label else "Computing…"
            self.picture = fresh.faded("Cancelled." if paused else waiting)
        if not self._context.is_seen:
            return
        if self.name not in self._context.held_back:
            self.plot.show(self.drawn(), self._context.look, spoken(self.chart.title, self.picture))
        self._head.html = self._heading(len(results) / len(tasks) if tasks else 1, paused)

    def _toggle(self, label: str) -> None:
        if self.is_study and label in switches(self.picture):
            self._toggled ^= {label}
            self.refresh()

    def _request(self, paused: bool) -> tuple[list[Task], Results]:
        def request(tasks: list[Task]) -> Results:
            return self._context.jobs.request(self.name, tasks, paused=paused)

        def unless_finished(tasks: list[Task]) -> Results:
            # To ask for a finished round alone would cancel the round that is running.
            known = self._results
            return {task: known[task] for task in tasks} if all(task in known for task in tasks) else request(tasks)

        tasks, _ = gather(self.chart, self._context.state, unless_finished)
        self._results = request(tasks)
        return tasks, self._results

    def _heading(self, progress: float, paused: bool) -> str:
        chart, picture, state = self.chart, self.picture, self._context.state
        options = "".join(html.choices(key, texts, getattr(state, key)) for key, texts in chart.options.items())
        tools = "".join(
            html.button(kind.upper(), do=f"save-{self.name}:{kind}", tip=f"Save {chart.title} as {kind.upper()}")
            for kind in ("svg", "png", "csv")
        )
        trailer = ""
        if progress < 1 and chart.cancellable:
            trailer = html.progress(progress) + html.button("Resume" if paused else "Cancel", do=f"pause-{self.name}")
        elif picture.optima:
            trailer = "best n:" + "".join(self._optimum(name, n) for name, n in picture.optima.items())
        note = escape(f"{picture.note} {picture.hint}".strip())
        # A stale finding stays, dimmed, so that the plot under it keeps its size.
        stale = " stale" * (not picture.finding)
        finding = f'<p class="finding{stale}">{escape(self._fresh.finding)}</p>' * bool(self._fresh.finding)
        mutable = switches(picture) if self.is_study else None
        legend = html.legend(
            picture.legend, self._context.look, scale=picture.scale, switches=mutable, action=f"mute-{self.name}"
        )
        return (
            f'<div class="figure-head"><h2>{escape(chart.title)}</h2>{options}<span class="tools">{tools}</span></div>'
            f'{finding}<div class="figure-note {"roomy" if self._legend else ""}" data-figure="{self.name}">'
            f'<span title="{note}">{note}</span><span class="tools">{trailer}</span></div>'
        ) + legend * self._legend

    def _optimum(self, solver: str, n: int) -> str:
        marker = html.swatch(Dots([], [], solver), self._context.look)
        name = escape(f"Go to the best degree of {SOLVERS[solver].label}, n = {n}")
        return f'<button data-set="n={n}" title="{name}" aria-label="{name}">{marker}{n}</button>'

    def _dragged(self, point: str) -> None:
        with suppress(ValueError):
            x, y = map(float, point.split(","))
            if math.isfinite(x + y):
                self._clicked(x, y, (self.picture.x_range, self.picture.y_range))

    def _clicked(self, at_x: float, at_y: float, seen: tuple[Range, Range]) -> None:
        frame, picture, (x_range, y_range) = self.chart.frame, self.picture, seen

        def gap(a: float, b: float, ends: tuple[float, float], log: bool) -> float:
            scale = (lambda value: math.log(max(value, 1e-300))) if log else float
            return (scale(a) - scale(b)) / (scale(ends[1]) - scale(ends[0]))

        # An optimum's ring is drawn large, so it also catches clicks from further away.
        targets = [
            (
                math.hypot(2 * gap(x, at_x, x_range, frame.log_x), gap(y, at_y, y_range, frame.log_y))
                / (1.5 if dots.hollow else 1),
                link,
            )
            for dots in picture.dots
            for x, y, link in zip(dots.x, dots.y, dots.links or [], strict=False)
        ]
        distance, link = min(targets, default=(math.inf, ""))
        if distance >= _REACH:
            under = (box.link for box in picture.boxes if box.link and box.holds(at_x, at_y))
            link = next(under, "") or self.chart.link_at(self._context.state, at_x, at_y)
        if link:
            apply_query(self._context.state, link)

    def _save(self, kind: str) -> None:
        from ..markup.captions import saved_caption
        from ..plots import saving

        browser, name, state = self._context.browser, f"qpoly-{self.chart.name}.{kind}", self._context.state
        if kind == "csv":
            if not (rows := self.picture.table()):
                state.notices = ["This plot has no data yet. Save it when it has finished."]
                return
            browser.download(name, saving.csv_text(rows))
        elif kind in ("svg", "png"):
            origin = saved_caption(
                state, moving=["n"] * (not self.chart.follows_n), follows_controls=self.chart.follows_controls
            )
            title = self.chart.title + f" · {origin}" * bool(origin)
            browser.save_image(
                name, kind, json.dumps(saving.slide(self.picture, self.chart.frame, title, state.theme, kind))
            )
