"""Containers."""

from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

import panel as pn

from qpoly.moved import forwarder

__getattr__ = forwarder(__name__)

# The same media queries as in style.css. On a phone and an upright tablet the sidebar is a dock under the page.
PHONE = "(max-width: 640px)"
TABLET = "(min-width: 641px) and (max-width: 900px) and (min-height: 501px)"


def stack(*children: Any, grow: bool = True, gap: int = 8, **params: Any) -> Any:
    styles = {"gap": f"{gap}px", "min-width": "0", **params.pop("styles", {})}
    # Panel's scroll button is an invisible last child, which would take up a gap or a cell.
    params["stylesheets"] = [".scroll-button { display: none; }", *params.get("stylesheets", [])]
    return pn.Column(
        *children, sizing_mode="stretch_both" if grow else "stretch_width", margin=0, styles=styles, **params
    )


def grid(
    *children: Any,
    columns: str,
    rows: str = "minmax(230px, 1fr)",
    narrow: int = 900,
    stacked: int = 300,
    tablet: str = "",
    grow: bool = True,
) -> Any:
    """A CSS grid, which becomes one column of rows at least `stacked` high in a window of up to `narrow` pixels.

    `tablet` gives it columns again on an upright tablet, where no sidebar takes from the width.
    """
    tall = f"minmax({stacked}px, 1fr)" if "min-content" not in rows else "minmax(min-content, auto)"
    sheet = f"""
        :host {{ display: grid !important; min-height: min-content !important; }}
        :host {{ grid-template-columns: {columns}; grid-auto-rows: {rows}; }}
        @media (max-width: {narrow}px) {{
            :host {{ grid-template-columns: minmax(0, 1fr); grid-auto-rows: {tall}; }}
        }}
        @media (max-width: 900px) {{ :host {{ grid-auto-rows: var(--rows, {tall}); }} }}"""
    if tablet:
        sheet += f"@media {TABLET} {{ :host {{ grid-template-columns: {tablet}; }} }}"
    # The wrapper is what gets hidden, because the grid's own `display` has to be forced.
    return stack(stack(*children, grow=grow, stylesheets=[sheet]), grow=grow, styles={"min-height": "min-content"})


def card(*children: Any, grow: bool = True, gap: int = 0, padding: str = "6px 8px 4px") -> Any:
    styles = {
        "background": "var(--card)",
        "border": "1px solid var(--line)",
        "border-radius": "10px",
        "padding": padding,
    }
    # On a small screen a plot has a height of its own, and its card grows with the legend and the notes.
    plots = ".bk-Figure, .bk-Spacer"
    plot = f"@media (max-width: 900px) {{ {plots} {{ min-height: var(--plot, 150px); flex-basis: 0; }} }}" * grow
    # There a study's toolbar is above its plot.
    plot += f"@media {PHONE} {{ .zooms {{ min-height: calc(var(--plot, 150px) + 30px); }} }}"
    # A finger scrolls the page up and down, and drags sideways within the plot.
    plot += f"{plots} {{ touch-action: pan-y pinch-zoom; }}"
    # Panel would add up the `min_height` of six studies, although they stand in two rows.
    sheet = ".zooms { min-height: 150px; }" + plot
    return stack(*children, grow=grow, gap=gap, styles=styles, stylesheets=[sheet])


class Fold:
    """Parts that a phone shows only on demand. Larger screens always show them."""

    def __init__(self, *parts: Any, gap: int = 6) -> None:
        sheet = f"@media {PHONE} {{ :host(.folded) {{ display: none !important; }} }}"
        self.layout = stack(*parts, grow=False, gap=gap, stylesheets=[sheet], css_classes=["folded"])

    @property
    def is_open(self) -> bool:
        return not self.layout.css_classes

    @is_open.setter
    def is_open(self, is_open: bool) -> None:
        self.layout.css_classes = [] if is_open else ["folded"]


class View(Protocol):
    """A page, or a part of one. `refresh` brings it up to date with the state and with finished work."""

    layout: Any

    def refresh(self) -> None: ...


Shown = TypeVar("Shown", bound=View)


class ViewSwitcher(Generic[Shown]):
    """Shows one view at a time, and builds each when it is first wanted."""

    def __init__(self, build: Callable[[str], Shown]) -> None:
        self.layout = stack(gap=0, styles={"min-height": "min-content"})
        self._build = build
        self._views: dict[str, Shown] = {}
        self.current: Shown

    def show(self, name: str) -> None:
        is_new = name not in self._views
        if is_new:
            self._views[name] = self._build(name)
        self.current = self._views[name]
        self.current.refresh()
        for view in self._views.values():
            view.layout.visible = view is self.current
        if is_new:
            self.layout.append(self.current.layout)
