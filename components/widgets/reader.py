"""Which of a visitor's files are read, and with which options. A bad one leaves the previous problem in place."""

from collections.abc import Callable
from dataclasses import replace

from qpoly.problems.measured import Moments
from qpoly.readers.arguments import READINGS
from qpoly.readers.load import File

from ..jobs.tasks import Failure
from ..model.intake import Doubt, Intake, Request, answer_to
from ..model.navigation import apply, apply_intake
from ..tab.context import TabContext

_JOB = "upload"


class Reader:
    """`pending` is being read. `readings` are those to choose from, if that is what the `refusal` asks for."""

    def __init__(self, context: TabContext, on_change: Callable[[], None]) -> None:
        self._context, self._state, self._on_change = context, context.state, on_change
        self.pending: Request | None = None
        # It may have been refused only for want of a right-hand side, or of a choice between two readings.
        self._refused: Request | None = None
        self.waiting_rhs: File | None = None
        self.moments_of = "A"
        self.refusal = ""
        self.readings: tuple[str, ...] = ()
        self._state.param.watch(lambda *_: self.follow_options(), ["jacobi", "scale"])

    @property
    def accepted(self) -> Request | None:
        return self._state.upload.request if self._state.upload else None

    @property
    def latest(self) -> Request | None:
        return self.pending or self._refused or self.accepted

    def open_example(self, name: str) -> None:
        self.waiting_rhs = None
        self._start_afresh()
        apply(self._state, [("example", name), ("scale", "0")])
        self._on_change()

    def open_file(self, file: File) -> None:
        request = self._with_options(Request(file, self.waiting_rhs))
        # The scale of the previous matrix says nothing about this one.
        is_old = self.accepted is not None and self.accepted.scale == request.scale
        notice = (
            f"The scale {request.scale:g} was that of the previous matrix, so it is cleared." if request.scale else ""
        )
        if is_old:
            self._read(request._replace(scale=None), notice)
        else:
            self._read(request)

    def use_rhs(self, rhs: File | None) -> None:
        if rhs and self._state.spectrum == "fem":
            self.refusal = "The finite-element problem has its own b. Load a matrix first."
            self._on_change()
            return
        # It also waits for the next matrix, in case that is the one it belongs to.
        self.waiting_rhs = rhs
        if self.latest:
            self._read(self.latest._replace(rhs=rhs))
        self._on_change()

    def read_as(self, reading: str) -> None:
        if self.latest and reading in READINGS:
            self._read(self.latest._replace(read_as=reading))

    def follow_options(self) -> None:
        if (current := self.pending or self.accepted or self._refused) is None:
            return
        wanted = self._with_options(current)
        if current is self.accepted and not isinstance(self._state.upload.source, Moments):
            wanted = wanted._replace(moments_of=current.moments_of)
        if wanted != current:
            self._read(wanted)
        elif current is self.accepted:
            self._start_afresh()

    def refuse(self, cause: str) -> None:
        self.refusal = cause + (" The previous problem is still in place." if self._state.upload else "")
        self._on_change()

    def _with_options(self, request: Request) -> Request:
        return request._replace(jacobi=self._state.jacobi, scale=self._state.scale or None, moments_of=self.moments_of)

    def _start_afresh(self) -> None:
        self._context.cancel_private_work(_JOB)
        self.pending, self._refused, self.refusal, self.readings = None, None, "", ()

    def _read(self, request: Request, notice: str = "") -> None:
        def finished(result: Intake | Doubt | Failure) -> None:
            self.pending = None
            if isinstance(result, Intake):
                self.waiting_rhs = None
                apply_intake(self._state, replace(result, request=request))
                if notice:
                    self._state.notices = [*self._state.notices, notice]
            else:
                self._refused, self.readings = request, result.readings if isinstance(result, Doubt) else ()
                blamed = request.rhs if "right-hand side" in result.cause else None
                self.refuse(result.cause + (f" The right-hand side is {blamed.name}." if blamed else ""))

        self._start_afresh()
        self.pending = request
        self._context.run_privately(_JOB, answer_to, request, then=finished)
        self._on_change()
