"""The look of a figure's axes, which all plots share."""

import re
from typing import Any

from bokeh.models import FixedTicker

from .picture import Frame, Picture
from .ranges import log_ticks
from .style import FONT, Look, color

# Bokeh takes its own default of 1 as unset, and Panel's dark theme would then hide the axes.
_OPAQUE = 0.999
_PLAIN = {
    r"\tilde\kappa": "κ̃", r"\varepsilon": "ε", r"\xi": "ξ", r"\gamma": "γ", r"\rho": "ρ", r"\lambda": "λ",
    r"\sigma": "σ", r"\mu_k": "μₖ", r"\mathrm{err}": "err", r"\,": " ", "^2": "²", "_i": "ᵢ", "-": "−", "$": "",
}  # fmt: skip


def typeset(label: str, look: Look | None = None) -> str:
    """For MathJax: words in sans-serif, and maths as maths.

    Bokeh keeps a formula's image until its text changes, so the text names the colour of the `look`.
    """
    if "$" not in label or (look and not look.typesets):
        return plain(label)
    pieces = re.split(r"\$(.*?)\$", label)
    formula = "".join(piece if at % 2 else rf"\textsf{{{piece}}}" for at, piece in enumerate(pieces) if piece)
    ink = r"\color[RGB]{{{},{},{}}}".format(*bytes.fromhex(color("ink", look)[1:])) if look else ""
    return f"$${ink}{formula}$$"


def plain(label: str) -> str:
    """For saved files, where a label should stay editable text."""
    pieces = re.split(r"(\$.*?\$)", label)
    for at in range(1, len(pieces), 2):
        for code, character in _PLAIN.items():
            pieces[at] = pieces[at].replace(code, character)
    return "".join(pieces)


def spoken(title: str, picture: Picture) -> str:
    """A plot's name for a screen reader."""
    axes = f", {plain(picture.y_label)} against {plain(picture.x_label)}" * bool(picture.x_label and picture.y_label)
    series = "; ".join(mark.label for mark in picture.legend)
    return f"Plot: {title}{axes}." + f" It shows {series}." * bool(series) + f" {picture.finding}".rstrip()


def ticks_of(picture: Picture, frame: Frame) -> list[dict[float, str] | None]:
    """For x and y. None leaves the choice to Bokeh."""
    axes = (picture.x_ticks, frame.log_x, picture.x_range), (picture.y_ticks, frame.log_y, picture.y_range)
    return [log_ticks(ends) if ticks is None and log else ticks for ticks, log, ends in axes]


def style_figure(figure: Any, look: Look) -> None:
    muted, figure.outline_line_color = color("muted", look), None
    for line in figure.grid:
        line.update(grid_line_color=color("grid", look), grid_line_alpha=_OPAQUE)
    for axis in figure.axis:
        axis.update(
            axis_line_color=muted,
            axis_line_alpha=_OPAQUE,
            major_tick_line_alpha=_OPAQUE,
            major_tick_line_color=muted,
            minor_tick_line_color=None,
            major_tick_in=0,
            major_tick_out=4,
            major_label_text_color=muted,
            major_label_text_font=FONT,
            major_label_text_font_size=f"{round(12 * look.scale)}px",
            axis_label_text_color=color("ink", look),
            axis_label_text_font=FONT,
            axis_label_text_font_style="normal",
            axis_label_text_font_size=f"{round(13 * look.scale)}px",
            axis_label_standoff=3,
        )


def style_words(glyph: Any, look: Look) -> None:
    """HoloViews has no option for the patch of paper behind a text, or for its offset in pixels."""
    glyph.update(background_fill_color=color("paper", look), background_fill_alpha=0.85, padding=3, border_radius=3)
    glyph.update(text_font_size=f"{round(12 * look.scale)}px", x_offset="offset")


class Axes:
    """The typeset labels and the ticks of a plot on the page, which change with its picture."""

    def __init__(self, figure: Any, frame: Frame) -> None:
        self._axes, self._grids, self._frame = (figure.below[0], figure.left[0]), list(figure.grid), frame
        self._tickers = [(axis.ticker, FixedTicker(ticks=[])) for axis in self._axes]
        self._ticks: list[dict[float, str] | None] = [None, None]

    def show(self, picture: Picture, look: Look) -> None:
        labels = picture.x_label, picture.y_label
        for at, (axis, label, ticks) in enumerate(zip(self._axes, labels, ticks_of(picture, self._frame), strict=True)):
            axis.axis_label = typeset(label, look)
            if ticks != self._ticks[at]:
                self._ticks[at] = ticks
                automatic, fixed = self._tickers[at]
                fixed.ticks = list(ticks or {})
                axis.update(ticker=automatic if ticks is None else fixed, major_label_overrides=ticks or {})
                self._grids[at].ticker = axis.ticker
