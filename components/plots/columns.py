"""A picture's marks as one table for each layer, with the colours and sizes that the look gives them."""

from dataclasses import replace
from typing import Any

import numpy as np

from .muting import shown_alpha
from .picture import Area, Line, Picture
from .style import DASHES, Look, color, cue

Columns = dict[str, Any]

# HoloViews checks each path, and a map has hundreds.
_MOST_ROWS = 24


def _numbers(values: Any) -> Any:
    return np.asarray(values, dtype=float)


def dash_of(line: Line, look: Look) -> str:
    return " ".join(str(round(length * look.scale)) for length in DASHES[line.dash or cue(line.color).dash]) or "solid"


def _lines(picture: Picture, look: Look) -> Columns:
    """Where there are many, those that look alike and have one name are one row, with gaps."""
    alike: dict[tuple[Any, ...], list[Line]] = {}
    for at, line in enumerate(line for line in picture.lines if len(line.x)):
        style = color(line.color, look), float(shown_alpha(line)), line.width * look.scale, dash_of(line, look)
        row = at * (len(picture.lines) <= _MOST_ROWS)
        alike.setdefault((*style, line.label or line.meaning or "guide", row), []).append(line)

    def joined(pieces: list[Any]) -> Any:
        return np.concatenate([part for piece in pieces for part in (piece, [np.nan])][:-1], dtype=float)

    styles = ("color", "alpha", "width", "dash", "label")
    return {
        "xs": [joined([line.x for line in lines]) for lines in alike.values()],
        "ys": [joined([line.y for line in lines]) for lines in alike.values()],
        **{name: [style[at] for style in alike] for at, name in enumerate(styles)},
    }


def _dots(picture: Picture, look: Look) -> Columns:
    groups = picture.dots

    def each(values: list[Any]) -> list[Any]:
        return [value for dots, value in zip(groups, values, strict=True) for _ in range(len(dots.x))]

    def joined(values: list[Any]) -> Any:
        spread = [np.broadcast_to(value, len(dots.x)) for dots, value in zip(groups, values, strict=True)]
        return np.concatenate([[], *spread])

    return {
        "x": joined([dots.x for dots in groups]),
        "y": joined([dots.y for dots in groups]),
        "size": joined([np.multiply(dots.size, look.scale) for dots in groups]),
        "alpha": joined([shown_alpha(dots) for dots in groups]),
        "fill_alpha": joined([0 if dots.hollow else shown_alpha(dots) for dots in groups]),
        "width": joined([2 * look.scale if dots.hollow else 0 for dots in groups]),
        "color": each([color(dots.color, look) for dots in groups]),
        "marker": each([dots.marker or cue(dots.color).marker for dots in groups]),
        "tip": [tip for dots in groups for tip in dots.tips or [dots.label] * len(dots.x)],
    }


def _outlines(area: Area) -> list[Area]:
    """A gap ends an outline."""
    x, y = _numbers(area.x), _numbers(area.y)
    pieces = np.ma.clump_unmasked(np.ma.masked_invalid(x + y)) if len(x) else []
    return [replace(area, x=x[piece], y=y[piece]) for piece in pieces]


def _areas(picture: Picture, look: Look) -> Columns:
    areas = [outline for area in picture.areas for outline in _outlines(area)]
    return {
        "xs": [area.x for area in areas],
        "ys": [area.y for area in areas],
        "holes": [[[np.column_stack(hole) for hole in area.holes]] for area in areas],
        "color": [color(area.color, look) for area in areas],
        "alpha": [float(shown_alpha(area)) for area in areas],
        "label": [area.label or area.meaning for area in areas],
    }


def _boxes(picture: Picture, look: Look) -> Columns:
    left, right, bottom, top = _numbers([(*box.x, *box.y) for box in picture.boxes]).reshape(-1, 4).T
    return {
        "x": left,
        "y": bottom,
        "x1": right,
        "y1": top,
        "alpha": _numbers([box.alpha for box in picture.boxes]),
        "color": [color(box.color, look) for box in picture.boxes],
        "tip": [box.tip for box in picture.boxes],
    }


def _texts(picture: Picture, look: Look) -> Columns:
    texts = picture.texts
    return {
        "x": _numbers([text.x for text in texts]),
        "y": _numbers([text.y for text in texts]),
        "text": [text.text for text in texts],
        "color": [color(text.color, look) for text in texts],
        "align": [text.align for text in texts],
        "offset": [{"left": 6, "right": -6}.get(text.align, 0) * look.scale for text in texts],
    }


def _handles(picture: Picture, look: Look) -> Columns:
    x, y = _numbers(picture.handles).reshape(-1, 2).T
    styles = {"size": 18 * look.scale, "color": color("ink", look), "fill": color("paper", look)}
    return {"x": x, "y": y, **{name: [style] * len(x) for name, style in styles.items()}}


# From the bottom up.
LAYERS = {"areas": _areas, "boxes": _boxes, "lines": _lines, "dots": _dots, "texts": _texts, "handles": _handles}


def same(first: Any, second: Any) -> bool:
    """Whether two columns are equal, where a gap equals a gap."""
    if isinstance(first, np.ndarray):
        return isinstance(second, np.ndarray) and first.tobytes() == second.tobytes()
    if not isinstance(second, list) or len(first) != len(second):
        return False
    if first and isinstance(first[0], np.ndarray | list):
        return all(map(same, first, second))
    return bool(first == second)
