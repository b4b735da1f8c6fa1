"""What pages and their tabs have in common."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any

from ..markup import html
from ..tab.context import TabContext
from ..widgets.figure import Figure
from ..widgets.layouts import View, ViewSwitcher, stack

# Each page's class, in the module of the page's name. A visit imports only the pages that it opens.
_PAGES = {
    "explore": "Explore",
    "learn": "Learn",
    "circuit": "Circuit",
    "tradeoffs": "Tradeoffs",
    "problem": "YourProblem",
    "paper": "Paper",
}


class Page:
    """Some views in a layout. `saved_html` is the text that goes into a saved copy, below the figures."""

    def __init__(self, layout: Any, *views: Any) -> None:
        self.layout, self._views = layout, views

    @property
    def figures(self) -> list[Figure]:
        return [figure for view in self._views for figure in getattr(view, "figures", [])]

    @property
    def saved_html(self) -> str:
        return "".join(getattr(view, "saved_html", "") for view in self._views)

    def refresh(self) -> None:
        for view in self._views:
            view.refresh()

    def take_in_results(self, names: set[str]) -> None:
        """Redraw only the figures whose work has arrived, if nothing else was waiting."""
        waiting = [figure for figure in self.figures if figure.name in names]
        for view in waiting if len(waiting) == len(names) else [self]:
            view.refresh()

    def step(self, direction: int) -> None:
        """A presenter's next or previous."""


def page_class(name: str) -> Callable[[TabContext], Page]:
    return getattr(import_module(f".{name}", __package__), _PAGES[name])


def neighbour(options: list[str], current: str, direction: int) -> str:
    return options[(options.index(current) + direction) % len(options)]


class TabbedPage(Page):
    """The state's `key` picks the tab. The views `above` are shown with every tab."""

    def __init__(
        self,
        context: TabContext,
        key: str,
        tabs: Mapping[str, str],
        build: Callable[[str], Page],
        above: Sequence[View] = (),
    ) -> None:
        self._state, self._key, self._tabs, self._above = context.state, key, tabs, above
        self._bar, self._switcher = html.Html(), ViewSwitcher(build)
        super().__init__(stack(self._bar, *(view.layout for view in above), self._switcher.layout))

    def beside_tabs(self) -> str:
        return ""

    def refresh(self) -> None:
        current = getattr(self._state, self._key)
        tabs = html.choices(self._key, self._tabs, current, "tabs")
        self._bar.html = f'<div class="tab-row">{html.bar(tabs, self.beside_tabs())}</div>'
        for view in self._above:
            view.refresh()
        self._switcher.show(current)
        self._views = (*self._above, self._switcher.current)

    def step(self, direction: int) -> None:
        setattr(self._state, self._key, neighbour(list(self._tabs), getattr(self._state, self._key), direction))
