"""The open tabs, and the rest that follows when the last has gone."""

import time
from collections.abc import Callable

from ..model.circuit import forget_circuits
from ..model.scene import forget_outcomes
from .queue import shared_queue

_open: set[int] = set()
# Those whose browser has not yet drawn them, and when they were opened.
_opening: dict[int, float] = {}
_RUSH, _RUSH_SECONDS = 3, 10
# What else the owner of the process wants done then.
AT_REST: list[Callable[[], None]] = []


def opened(tab: int) -> None:
    _open.add(tab)
    _opening[tab] = time.monotonic()


def drawn(tab: int) -> None:
    _opening.pop(tab, None)


def is_rush() -> bool:
    """Whether several tabs are opening at once, as when a class is given a link."""
    return sum(at > time.monotonic() - _RUSH_SECONDS for at in _opening.values()) >= _RUSH


def closed(tab: int) -> None:
    _open.discard(tab)
    _opening.pop(tab, None)


def rest_if_alone() -> None:
    """Results stay in the shared cache for later visitors, and the workers start again with the next task."""
    if _open:
        return
    shared_queue().rest()
    forget_outcomes()
    forget_circuits()
    for chore in AT_REST:
        chore()
