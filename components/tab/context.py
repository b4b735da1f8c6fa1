"""What every part of a page needs from the tab that it is in."""

import uuid
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..jobs.tab_jobs import TabJobs
from ..jobs.tasks import Lane, Task
from ..model.navigation import apply_query
from ..model.state import State
from ..plots.style import Look
from .browser import Browser


@dataclass
class TabContext:
    """`actions` are what a button's `do="name:argument"` can run."""

    state: State
    jobs: TabJobs
    browser: Browser
    actions: dict[str, Callable[[str], None]] = field(default_factory=dict)
    # False for the unseen copy from which a view is saved.
    is_seen: bool = True
    # True in someone else's notebook or app, which has no other page of qpoly's and may have no MathJax.
    is_hosted: bool = False
    # The figures whose plots are not built yet.
    held_back: set[str] = field(default_factory=set)
    _awaited: dict[str, tuple[Task, Callable[[Any], None]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.actions["dismiss"] = lambda _: self.state.param.update(notices=[])

    @property
    def look(self) -> Look:
        return Look(self.state.theme, 1.6 if self.state.present else 1.0, typesets=not self.is_hosted)

    def receive(self, message: Any) -> None:
        """A click or key from the browser. It is checked like a link, and can only name a registered action."""
        if not isinstance(message, dict):
            return
        if isinstance(message.get("set"), str):
            apply_query(self.state, message["set"])
        name, _, argument = str(message.get("do", "")).partition(":")
        if action := self.actions.get(name):
            action(argument)

    def run_privately(
        self, name: str, function: Callable[..., Any], *arguments: Any, then: Callable[[Any], None]
    ) -> None:
        """Work on the visitor's own data, which nobody else shares. A newer call with this name replaces it."""
        task = Task(function, arguments, Lane.PRIVATE, owner=uuid.uuid4().hex)
        self._awaited[name] = task, then
        self.jobs.request(name, [task])

    def cancel_private_work(self, name: str) -> None:
        self._awaited.pop(name, None)
        self.jobs.drop(name)

    def is_waiting_for(self, prefix: str) -> bool:
        return any(name.startswith(prefix) for name in self._awaited)

    def toggle_pause(self, name: str) -> None:
        self.state.paused = sorted({*self.state.paused} ^ {name})

    def finish_private_work(self) -> None:
        for name, (task, then) in list(self._awaited.items()):
            # One result can cancel other work.
            if name in self._awaited and task in (results := self.jobs.request(name, [task])):
                del self._awaited[name]
                self.jobs.drop(name)
                then(results[task])


def unseen_context(state: State, jobs: TabJobs) -> TabContext:
    """For a copy of a page that only makes pictures. A page may build on the tab's actions, which here do nothing."""
    return TabContext(state, jobs, Browser(lambda _: None), defaultdict(lambda: lambda _: None), is_seen=False)
