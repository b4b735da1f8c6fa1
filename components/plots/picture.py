"""A plot as plain data. Colours are roles, such as a solver's name or "ink", and the theme decides the rest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

Range = tuple[float, float]
# The layers of a picture, from the bottom up.
MARKS = ("areas", "boxes", "lines", "dots", "texts")


@dataclass(frozen=True)
class Frame:
    """What never changes about a plot. `hover` names x and y in the tooltip of a line, if lines have one.

    A plot `to_scale` has no axes, and shows at least its ranges, with a unit equally long in x and in y.
    """

    layers: tuple[str, ...] = ("areas", "lines", "dots")
    log_x: bool = False
    log_y: bool = False
    hover: tuple[str, str] = ("x", "y")
    to_scale: bool = False


@dataclass(frozen=True)
class Line:
    """A line with a label is data: it has a legend entry unless `legend` is false, and goes into the CSV.

    The `meaning` of any mark is its entry in a saved legend, where no pointer or page can explain it.
    A `faint` mark stays pale until it is pointed at, or chosen in the legend. `group` is the legend entry that it is
    muted with. By default that is its own label, or else that of the entry with its colour.
    """

    x: Any
    y: Any
    color: str
    label: str = ""
    width: float = 2.5
    dash: str | None = None
    alpha: float = 1.0
    legend: bool = True
    meaning: str = ""
    faint: bool = False
    group: str = ""


@dataclass(frozen=True)
class Dots:
    """`tips` and `links` have one entry a dot. A click on a dot applies its link."""

    x: Any
    y: Any
    color: str
    label: str = ""
    size: Any = 7
    marker: str | None = None
    alpha: float = 1.0
    hollow: bool = False
    tips: list[str] | None = None
    links: list[str] | None = None
    legend: bool = True
    meaning: str = ""
    faint: bool = False
    group: str = ""


@dataclass(frozen=True)
class Area:
    """A filled outline. Each of its `holes` is another outline, as (x, y)."""

    x: Any
    y: Any
    color: str
    label: str = ""
    alpha: float = 0.15
    legend: bool = True
    meaning: str = ""
    holes: tuple[tuple[Any, Any], ...] = ()
    faint: bool = False
    group: str = ""


@dataclass(frozen=True)
class Box:
    """With an alpha of 0, a box is only a place to point at. Any tip may have several lines. A click applies `link`."""

    x: Range
    y: Range
    color: str
    tip: str = ""
    alpha: float = 1.0
    link: str = ""

    def holds(self, x: float, y: float) -> bool:
        return self.x[0] <= x <= self.x[1] and self.y[0] <= y <= self.y[1]


@dataclass(frozen=True)
class Text:
    """With `align` "left" it starts just right of x, and with "right" it ends just left of it."""

    x: float
    y: float
    text: str
    color: str = "muted"
    align: str = "center"


@dataclass(frozen=True)
class ColorScale:
    """A stepped colour bar. It has a label for each colour, or one more than that to label the edges between them."""

    title: str
    colors: Sequence[str]
    labels: Sequence[str]


@dataclass
class Picture:
    """`finding` is the computed sentence that says what the plot shows, and `note` is the smaller print under it.

    `rows` or `columns`, if given, replace the marks in the CSV.
    `hint` says what the pointer does, so only the live page shows it.
    `handles` are points that a visitor moves, each as x and a weight from 0 to 1.
    """

    x_label: str = ""
    y_label: str = ""
    x_range: Range = (1, 10)
    y_range: Range = (1, 10)
    x_ticks: dict[float, str] | None = None
    y_ticks: dict[float, str] | None = None
    lines: list[Line] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    key: list[Area] = field(default_factory=list)
    note: str = ""
    hint: str = ""
    optima: dict[str, int] = field(default_factory=dict)
    rows: list[dict[str, Any]] | None = None
    columns: dict[str, Any] | None = None
    finding: str = ""
    scale: ColorScale | None = None
    handles: list[tuple[float, float]] = field(default_factory=list)

    def faded(self, note: str) -> "Picture":
        """The same picture, looking stale and no longer clickable."""
        return replace(
            self,
            lines=[replace(line, alpha=0.2 * line.alpha) for line in self.lines],
            dots=[replace(dots, alpha=0.2 * dots.alpha, links=None) for dots in self.dots],
            boxes=[replace(box, alpha=0.2 * box.alpha, link="") for box in self.boxes],
            areas=[replace(area, alpha=0.2 * area.alpha) for area in self.areas],
            texts=[],
            finding="",
            note=note,
            hint="",
            optima={},
            rows=[],
        )

    @property
    def legend(self) -> list[Line | Dots | Area]:
        marks: list[Line | Dots | Area] = [*self.lines, *self.dots, *self.areas, *self.key]
        return list({mark.label: mark for mark in reversed(marks) if mark.label and mark.legend}.values())[::-1]

    @property
    def explained(self) -> list[Line | Dots | Area]:
        """One labelled sample for each meaning. Where several colours share a meaning, the sample is grey."""
        groups: dict[str, list[Line | Dots | Area]] = {}
        marks: list[Line | Dots | Area] = [*self.lines, *self.dots, *self.areas]
        for mark in marks:
            if len(mark.x) and (meaning := mark.meaning or mark.label * (not mark.legend)):
                groups.setdefault(meaning, []).append(mark)
        listed = {mark.label for mark in self.legend}
        return [
            replace(first, label=meaning, color=first.color if all(m.color == first.color for m in rest) else "muted")
            for meaning, (first, *rest) in groups.items()
            if meaning not in listed
        ]

    def table(self) -> list[dict[str, Any]]:
        if self.rows is not None:
            return self.rows
        if self.columns is not None:
            return [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]
        x_name, y_name = _heading(self.x_label), _heading(self.y_label)
        marks: list[Line | Dots] = [*self.lines, *self.dots]
        return [
            {"series": mark.label, x_name: float(x), y_name: float(y)}
            for mark in marks
            if mark.label
            for x, y in zip(mark.x, mark.y, strict=True)
        ]


def _heading(label: str) -> str:
    """An axis label without its TeX, and without a comma, which would have to be quoted."""
    words = re.sub(r"\\mathrm\{(.*?)\}", r"\1", label).replace(r"\tilde\kappa", "kappa_tilde").replace(r"\,", " ")
    return re.sub(r"[$\\,]", "", words)


def band(x: Range, y: Range, color: str, label: str = "", alpha: float = 0.15) -> Area:
    return Area([x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]], color, label, alpha=alpha)
