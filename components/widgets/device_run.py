"""A whole solve on a device, in a process of its own that can be cancelled."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import panel as pn

from qpoly.studies.device_solution import DeviceSolution

from ..jobs.scheduler import is_served
from ..jobs.tasks import Failure
from ..model.circuit import chosen_solver
from ..model.on_device import current_work, measured
from ..tab.context import TabContext

_JOB = "device-run"
_POLL_MILLISECONDS = 400
# The stages of `solve`, in order.
_STAGES = ("starting", "compiling the encoding", "counting gates", "measuring the moments", "running the circuit")


class DeviceRun:
    """`changed` is called when there is something new to say."""

    def __init__(self, context: TabContext, changed: Callable[[], None]) -> None:
        self._context, self._changed = context, changed
        self._folder: TemporaryDirectory[str] | None = None
        self._timer: Any = None
        self._started, self._reached = 0.0, 0
        self.failure = ""

    @property
    def is_running(self) -> bool:
        return self._folder is not None

    @property
    def progress(self) -> tuple[str, float]:
        stage = _STAGES[self._reached]
        return f"{stage.capitalize()}… {time.monotonic() - self._started:.0f} s", (self._reached + 0.5) / len(_STAGES)

    def start(self) -> None:
        self.cancel()
        state = self._context.state
        self._folder, self._started, self._reached = TemporaryDirectory(ignore_cleanup_errors=True), time.monotonic(), 0
        question = current_work(state).question

        def finished(result: DeviceSolution | Failure) -> None:
            self.cancel()
            if isinstance(result, Failure):
                self.failure = result.cause
                self._changed()
            elif (work := current_work(state)).question == question:
                state.device_work = replace(work, solution=result)

        arguments = question, chosen_solver(state), state.seed, str(self._stage_file)
        self._context.run_privately(_JOB, measured, *arguments, then=finished)
        if is_served():
            self._timer = pn.state.add_periodic_callback(self._poll, _POLL_MILLISECONDS)

    def cancel(self) -> None:
        self._context.cancel_private_work(_JOB)
        if self._timer:
            self._timer.stop()
        if self._folder:
            self._folder.cleanup()
        self._timer, self._folder, self.failure = None, None, ""

    @property
    def _stage_file(self) -> Path:
        assert self._folder is not None
        return Path(self._folder.name) / "stage"

    def _poll(self) -> None:
        if not self.is_running:
            return
        if self._stage_file.exists() and (stage := self._stage_file.read_text(encoding="utf-8")) in _STAGES:
            self._reached = _STAGES.index(stage)
        self._changed()
