"""The density plot with handles, with which a visitor draws the spectrum."""

import math
from dataclasses import replace

from qpoly.problems.ensembles import MAX_CLUSTERS

from ..model.links import LIGHTEST_CLUSTER
from ..plots.columns import Columns
from ..plots.layers import Stage
from ..plots.picture import Picture
from .figure import Figure


class DrawableFigure(Figure):
    """A handle's place is its cluster's, and its height is the weight. plots.js moves them."""

    def stage(self) -> Stage:
        stage = super().stage()
        return replace(stage, frame=replace(stage.frame, layers=(*stage.frame.layers, "handles")), moved=self._moved)

    @property
    def _is_active(self) -> bool:
        state = self._context.state
        return bool(state.spectrum == "drawn" and not state.moments)

    def drawn(self) -> Picture:
        state = self._context.state
        domain, clusters = state.scene.setting.domain, state.clusters if self._is_active else ()
        return replace(self.picture, handles=[(domain.at(place), weight) for place, weight in clusters])

    def _moved(self, columns: Columns) -> None:
        state = self._context.state
        domain = state.scene.setting.domain
        clusters = [
            (round(min(max(domain.place_of(float(x)), 0.0), 1.0), 3), round(min(float(y), 1.0), 2))
            for x, y in zip(columns["x"], columns["y"], strict=False)
            if math.isfinite(x) and y >= LIGHTEST_CLUSTER
        ]
        if self._is_active and 1 <= len(clusters) <= MAX_CLUSTERS:
            state.clusters = tuple(clusters)
        elif self._is_active:
            state.notices = [f"A drawn spectrum has from 1 to {MAX_CLUSTERS} clusters."]
        # Whatever was refused must snap back.
        self.plot.forget()
        state.param.trigger("clusters")
