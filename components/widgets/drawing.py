"""Handles on the density plot with which a visitor draws the spectrum."""

import math
from typing import Any

from bokeh.models import ColumnDataSource, PointDrawTool, Range1d, Scatter

from qpoly.problems.ensembles import MAX_CLUSTERS

from ..model.links import LIGHTEST_CLUSTER
from ..plots.style import color
from ..tab.context import TabContext
from .figure import Figure


class ClusterHandles:
    """A handle's place is its cluster's, and its height is the weight."""

    def __init__(self, context: TabContext, figure: Figure) -> None:
        self._context, self._writing = context, False
        self._source = ColumnDataSource({"x": [], "y": []}, name=f"{figure.name}-handles")
        plot, handle = figure.plot.figure, Scatter(x="x", y="y", line_width=2.5, fill_alpha=0.7)
        plot.extra_y_ranges = {"weight": Range1d(0, 1.08)}
        self._renderer = plot.add_glyph(self._source, handle, y_range_name="weight", nonselection_glyph=None)
        plot.toolbar.active_tap = tool = PointDrawTool(renderers=[self._renderer])
        plot.add_tools(tool)
        self._source.on_change("data", self._moved)

    def refresh(self) -> None:
        state, look = self._context.state, self._context.look
        active = state.spectrum == "drawn" and not state.moments
        self._renderer.visible = active
        self._renderer.glyph.update(
            size=18 * look.scale, line_color=color("ink", look), fill_color=color("paper", look)
        )
        domain, clusters = state.scene.setting.domain, state.clusters if active else ()
        data = {"x": [domain.at(place) for place, _ in clusters], "y": [weight for _, weight in clusters]}
        if {name: list(values) for name, values in self._source.data.items()} != data:
            self._writing = True
            self._source.data = data
            self._writing = False

    def _moved(self, attribute: str, old: Any, new: Any) -> None:
        state = self._context.state
        if self._writing:
            return
        domain = state.scene.setting.domain
        clusters = [
            (round(min(max(domain.place_of(x), 0.0), 1.0), 3), round(min(float(y), 1.0), 2))
            for x, y in zip(new["x"], new["y"], strict=False)
            if math.isfinite(x) and y >= LIGHTEST_CLUSTER
        ]
        if self._renderer.visible and 1 <= len(clusters) <= MAX_CLUSTERS:
            state.clusters = tuple(clusters)
        elif self._renderer.visible:
            state.notices = [f"A drawn spectrum has from 1 to {MAX_CLUSTERS} clusters."]
        # Whatever was refused must snap back.
        state.param.trigger("clusters")
