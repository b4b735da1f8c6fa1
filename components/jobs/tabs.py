"""The open tabs, and the rest that follows when the last has gone."""

from collections.abc import Callable

from ..model.circuit import forget_circuits
from ..model.scene import forget_outcomes
from .queue import shared_queue

_open: set[int] = set()
# What else the owner of the process wants done then.
AT_REST: list[Callable[[], None]] = []


def opened(tab: int) -> None:
    _open.add(tab)


def closed(tab: int) -> None:
    _open.discard(tab)


def rest_if_alone() -> None:
    """Results stay in the shared cache for later visitors, and the workers start again with the next task."""
    if _open:
        return
    shared_queue().rest()
    forget_outcomes()
    forget_circuits()
    for chore in AT_REST:
        chore()
