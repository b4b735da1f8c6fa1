"""A chart on a page: its title, switches and note, its plot, and the buttons that save it."""

import json
import math
from collections.abc import Sequence
from html import escape
from typing import Any

import panel as pn
from bokeh.events import Pan, Tap

from qpoly.solvers.table import SOLVERS

from ..charts.chart import Chart, gather
from ..jobs.tasks import Results, Task
from ..markup import html
from ..model.navigation import apply_query
from ..plots.axes import spoken
from ..plots.live import LivePlot
from ..plots.muting import switches, toggled
from ..plots.picture import Dots, Picture
from ..tab.context import TabContext
from .layouts import card
from .study_pane import StudyPane

# A click this close to a dot, as a share of the plot's height, is a click on it.
_REACH = 0.07


class Figure:
    def __init__(
        self, context: TabContext, chart: Chart, page: str = "", *, legend: bool = True, controls: Sequence[Any] = ()
    ) -> None:
        self.chart, self.name = chart, f"{page}-{chart.name}" if page else chart.name
        self._context, self._legend = context, legend
        self.picture = self._fresh = Picture(x_ticks={}, y_ticks={})
        self._results: Results = {}
        self._toggled: set[str] = set()
        self._head = html.Html()
        # In a lesson every figure follows a slider.
        is_study = chart.zoomable and not page.startswith("learn")
        self.study = StudyPane(self.name, chart.frame, self._clicked) if is_study else None
        self.layout = card(self._head, self.study.pane if self.study else self._live_pane(), *controls)
        context.actions[f"mute-{self.name}"] = self._toggle
        context.actions[f"save-{self.name}"] = self._save
        context.actions[f"pause-{self.name}"] = lambda _: context.toggle_pause(self.name)

    def _live_pane(self) -> Any:
        self.plot = LivePlot(self.name, self.chart.frame)
        for gesture in (Tap, Pan)[: 1 + self.chart.draggable]:
            self.plot.figure.on_event(gesture, self._clicked)
        return pn.pane.Bokeh(self.plot.figure, sizing_mode="stretch_both", margin=0, min_height=150)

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
        look, label = self._context.look, spoken(self.chart.title, self.picture)
        if self.study:
            self.study.show(fresh, look, label, is_stale=picture is None)
        else:
            self.plot.show(self.picture, look)
            self.plot.figure.html_attributes = {"role": "img", "aria-label": label}
        self._head.html = self._heading(len(results) / len(tasks) if tasks else 1, paused)

    def _toggle(self, label: str) -> None:
        if self.study and label in switches(self.picture):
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
        mutable = switches(picture) if self.study else None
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

    def _clicked(self, event: Any) -> None:
        frame, picture = self.chart.frame, self.picture
        if event.x is None or event.y is None:
            return

        x_range, y_range = self.study.plot.seen if self.study else (picture.x_range, picture.y_range)

        def gap(a: float, b: float, ends: tuple[float, float], log: bool) -> float:
            scale = (lambda value: math.log(max(value, 1e-300))) if log else float
            return (scale(a) - scale(b)) / (scale(ends[1]) - scale(ends[0]))

        # An optimum's ring is drawn large, so it also catches clicks from further away.
        targets = [
            (
                math.hypot(2 * gap(x, event.x, x_range, frame.log_x), gap(y, event.y, y_range, frame.log_y))
                / (1.5 if dots.hollow else 1),
                link,
            )
            for dots in picture.dots
            for x, y, link in zip(dots.x, dots.y, dots.links or [], strict=False)
        ]
        distance, link = min(targets, default=(math.inf, ""))
        if distance >= _REACH:
            under = (box.link for box in picture.boxes if box.link and box.holds(event.x, event.y))
            link = next(under, "") or self.chart.link_at(self._context.state, event.x, event.y)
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
