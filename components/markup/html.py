"""Light HTML for text and buttons, which changes without making Bokeh lay out the plots again."""

from collections.abc import Mapping
from html import escape
from typing import Any

import param

from ..model.links import spelled
from ..plots.picture import Area, ColorScale, Dots, Line
from ..plots.style import DASHES, Look, color, cue
from .component import Component, script

_SHAPES = {
    "circle": "●", "square": "■", "triangle": "▲", "inverted_triangle": "▼", "diamond": "◆", "hex": "⬢",
    "plus": "✚", "star": "★",
}  # fmt: skip
_HOLLOW = {"circle": "○", "square": "□", "diamond": "◇"}


class Html(Component):
    """`html` is trusted: whoever fills it escapes users' text. parts.js passes clicks on its buttons to the server."""

    html = param.String(default="")

    _esm = script("renderHtml")

    def __init__(self, html: str = "", **params: Any) -> None:
        super().__init__(html=html, **({"margin": 0, "sizing_mode": "stretch_width"} | params))


def button(text: str, *, link: str = "", do: str = "", on: bool | None = None, tip: str = "", kind: str = "") -> str:
    """A button that applies the query string `link`, or runs the action `do`."""
    target = f'data-set="{escape(link)}"' if link else f'data-do="{escape(do)}"'
    pressed = "" if on is None else f' aria-pressed="{str(on).lower()}"'
    title = f' title="{escape(tip)}"' if tip else ""
    return f'<button class="{kind}" {target}{pressed}{title}>{escape(text)}</button>'


def choices(key: str, options: Mapping[Any, str], current: object, kind: str = "segments") -> str:
    buttons = (button(text, link=f"{key}={spelled(value)}", on=value == current) for value, text in options.items())
    return f'<span class="{kind}" role="group" aria-label="{escape(key)}">{"".join(buttons)}</span>'


def swatch(mark: Line | Dots | Area, look: Look) -> str:
    ink = color(mark.color, look)
    if isinstance(mark, Line):
        dash = " ".join(map(str, DASHES[mark.dash or cue(mark.color).dash]))
        stroke = (
            f'stroke="{ink}" stroke-width="{min(mark.width, 3) + 0.3}" stroke-dasharray="{dash}" opacity="{mark.alpha}"'
        )
        return f'<svg class="swatch" viewBox="0 0 34 10" aria-hidden="true"><path d="M0 5H34" {stroke}/></svg>'
    if isinstance(mark, Dots):
        shape = (_HOLLOW if mark.hollow else _SHAPES).get(mark.marker or cue(mark.color).marker, "●")
        return f'<span style="color:{ink};opacity:{max(mark.alpha, 0.55)}" aria-hidden="true">{shape}</span>'
    return f'<span class="patch" style="background:{ink};opacity:{min(mark.alpha + 0.08, 1):.2f}"></span>'


def legend(
    marks: list[Line | Dots | Area],
    look: Look,
    *,
    scale: ColorScale | None = None,
    switches: Mapping[str, bool] | None = None,
    action: str = "",
) -> str:
    """An entry in `switches` is a button, which runs `action` with its label, or is left to site-plot.js."""

    def entry(mark: Line | Dots | Area) -> str:
        words = f"{swatch(mark, look)} {escape(mark.label)}"
        if not switches or mark.label not in switches:
            return f"<span>{words}</span>"
        is_on = switches[mark.label]
        target = f'data-do="{escape(f"{action}:{mark.label}")}"' if action else f'data-entry="{escape(mark.label)}"'
        tip = "Click to fade it or to bring it out"
        return f'<button {target} aria-pressed="{str(is_on).lower()}" title="{tip}">{words}</button>'

    return f'<div class="legend">{_color_bar(scale, look) if scale else ""}{"".join(map(entry, marks))}</div>'


def _color_bar(scale: ColorScale, look: Look) -> str:
    steps = "".join(f'<i style="background:{color(role, look)}"></i>' for role in scale.colors)
    shift = 0.5 * (len(scale.labels) == len(scale.colors))
    labels = "".join(
        f'<small style="left:{100 * (at + shift) / len(scale.colors):.1f}%">{escape(label)}</small>'
        for at, label in enumerate(scale.labels)
    )
    return f'<span class="scale">{escape(scale.title)}<span>{steps}{labels}</span></span>'


def notices(sentences: list[str]) -> str:
    lines = "".join(f"<p>{escape(sentence)}</p>" for sentence in sentences)
    return lines and f'<div class="notices" role="alert"><div>{lines}</div>{button("OK", do="dismiss")}</div>'


def progress(share: float) -> str:
    return f'<progress max="100" value="{int(100 * share)}" aria-label="progress"></progress>'


def facts(rows: Mapping[str, object]) -> str:
    return (
        f"<dl>{''.join(f'<dt>{escape(name)}</dt><dd>{escape(str(value))}</dd>' for name, value in rows.items())}</dl>"
    )


def bar(left: str, actions: str) -> str:
    return f'<div class="bar-row">{left}<span class="actions">{actions}</span></div>'
