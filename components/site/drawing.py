"""A picture as a drawing that assets/site-plot.js only has to stretch to its box.

Every coordinate is a whole number of `STEPS` across the plot, with any logarithm already taken.
"""

import math
from collections.abc import Callable, Iterator
from html import escape
from itertools import product
from typing import Any

import numpy as np

from qpoly.arrays import Array

from ..markup import html
from ..model.words import number
from ..plots.axes import plain, ticks_of
from ..plots.muting import FAINT_ALPHA, Mark, entry_finder, switches
from ..plots.picture import MARKS, Frame, Picture, Range
from ..plots.style import DASHES, Look, cue
from .themes import in_both_themes, themed

STEPS = 20_000
# A runaway keeps its slope where it leaves the plot, and its numbers stay short.
_FURTHEST = 200
_WANTED_TICKS = 6

Data = dict[str, Any]


class Axis:
    def __init__(self, ends: Range, log: bool) -> None:
        self.ends, self.log = (float(ends[0]), float(ends[1])), log

    def places(self, values: Any) -> Array:
        """NaN for what cannot be drawn."""
        scale: Callable[[Any], Any] = np.log10 if self.log else np.asarray
        with np.errstate(all="ignore"):
            (low, high), scaled = scale(self.ends), scale(np.asarray(values, dtype=float).ravel())
            shares = np.where(np.isfinite(scaled), (scaled - low) / (high - low), np.nan)
        return np.round(STEPS * np.clip(shares, -_FURTHEST, _FURTHEST))

    def packed(self, values: Any) -> str:
        """Each place as its difference from the one before, which compresses well. An x is a gap."""
        places = self.places(values)
        drawn = np.isfinite(places)
        words = np.full(len(places), "x", dtype=object)
        words[drawn] = [str(step) for step in np.diff(places[drawn], prepend=0).astype(int).tolist()]
        return " ".join(words)

    def described(self, label: str, ticks: dict[float, str] | None) -> Data:
        ticks = even_ticks(self.ends) if ticks is None else ticks
        placed = zip(self.places(list(ticks)), ticks.values(), strict=True)
        inside = sorted([int(place), text] for place, text in placed if 0 <= place <= STEPS)
        return {"ends": list(self.ends), "log": self.log, "label": label_html(label), "ticks": inside}


def even_ticks(ends: Range) -> dict[float, str]:
    """About six round values, which is how Bokeh chooses them on the live page."""
    low, high = sorted(ends)
    if not 0 < high - low < math.inf:
        return {}
    power = math.floor(math.log10((high - low) / _WANTED_TICKS))
    steps = (mantissa * 10.0**exponent for exponent, mantissa in product((power, power + 1), (1, 2, 5)))
    step = min(steps, key=lambda step: abs((high - low) / step - _WANTED_TICKS))
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return {count * step: number(count * step, 6) for count in counts}


def label_html(label: str) -> str:
    """What stands between dollars is typeset in the browser, and is plain text until then."""
    return "".join(
        f'<span data-tex="{escape(piece)}" data-display="0">{escape(plain(f"${piece}$"))}</span>'
        if at % 2
        else escape(piece)
        for at, piece in enumerate(label.split("$"))
    )


def _marks(picture: Picture, layer: str, x: Axis, y: Axis) -> Iterator[Data]:
    def mark(color: str, xs: Any, ys: Any, **details: Any) -> Data:
        return {"layer": layer, "color": themed(color), "x": x.packed(xs), "y": y.packed(ys), **details}

    def grouped(of: Mark) -> Data:
        return {"alpha": float(of.alpha), "entry": entry_of(of)} | ({"faint": True} if of.faint else {})

    entry_of = entry_finder(picture)
    if layer == "areas":
        for area in picture.areas:
            # A gap starts the outline of a hole.
            xs, ys = (
                np.concatenate([outline, *(np.append(np.nan, hole[at]) for hole in area.holes)])
                for at, outline in enumerate((area.x, area.y))
            )
            yield mark(area.color, xs, ys, **grouped(area))
    elif layer == "boxes":
        yield from (mark(box.color, box.x, box.y, alpha=float(box.alpha), tips=[box.tip]) for box in picture.boxes)
    elif layer == "texts":
        yield from (mark(text.color, text.x, text.y, text=text.text, align=text.align) for text in picture.texts)
    elif layer == "lines":
        for line in picture.lines:
            style = {"width": line.width, "dash": DASHES[line.dash or cue(line.color).dash]}
            yield mark(line.color, line.x, line.y, label=line.label, **style, **grouped(line))
    elif layer == "dots":
        for dots in picture.dots:
            sizes = np.round(np.nan_to_num(np.ravel(dots.size).astype(float)), 1).tolist()
            style = {"marker": dots.marker or cue(dots.color).marker, "hollow": dots.hollow}
            yield mark(
                dots.color, dots.x, dots.y, sizes=sizes, tips=list(dots.tips or [dots.label]), **style, **grouped(dots)
            )


def drawing(picture: Picture, frame: Frame, *, is_study: bool = False) -> Data:
    """As on the live page, a study has every layer, and the entries of its legend are buttons."""
    x, y = Axis(picture.x_range, frame.log_x), Axis(picture.y_range, frame.log_y)
    x_ticks, y_ticks = ({}, {}) if frame.to_scale else ticks_of(picture, frame)
    explained = [*picture.legend, *picture.explained]
    layers = MARKS if is_study else frame.layers
    keys: Data = {"scale": picture.scale, "switches": switches(picture) if is_study else None}
    return {
        "x": x.described("" if frame.to_scale else picture.x_label, x_ticks),
        "y": y.described("" if frame.to_scale else picture.y_label, y_ticks),
        "round": frame.to_scale,
        "hover": list(frame.hover),
        "marks": [mark for layer in layers for mark in _marks(picture, layer, x, y) if mark["x"]],
        "finding": picture.finding,
        "note": picture.note,
        "faint": FAINT_ALPHA,
        "legend": in_both_themes(*(html.legend(explained, Look(theme), **keys) for theme in ("light", "dark"))),
    }
