"""The controls that step through a circuit's calls and fire its shots, by hand or on a timer."""

from typing import Any

import panel as pn

from ..markup import html
from ..model.circuit import call_value, calls_made, depth, fixed, signal_naming
from ..model.scales import SCALES
from ..model.state import State
from ..tab.context import TabContext
from .inputs import Slider

_MOST_SHOTS = int(SCALES["fired"].stops[-1])
_VOLLEYS = (1, 10, 100, 1000)
# While playing, each frame adds this share of the shots so far, which is an even pace on a log axis.
_GROWTH = 0.12


class PlayedSlider(Slider):
    """A slider at a figure, with a button that moves it on a timer until it ends or goes out of sight."""

    milliseconds = 0

    def __init__(self, context: TabContext, key: str) -> None:
        self._timer: Any = None
        self._place: tuple[str, ...] = ()
        super().__init__(context.state, key, at_figure=True)
        context.actions[f"play-{key}"] = lambda _: self._toggle()

    def advance(self) -> None:
        raise NotImplementedError

    def has_ended(self) -> bool:
        raise NotImplementedError

    def play_button(self) -> str:
        return html.button("■ stop" if self.state.running == self.key else "▶ play", do=f"play-{self.key}", kind="play")

    def _where(self) -> tuple[str, ...]:
        return self.state.page, self.state.stage, self.state.lesson

    def _toggle(self) -> None:
        if self.state.running == self.key:
            self._stop()
            return
        self._stop()
        self._place = self._where()
        self.state.param.update(running=self.key, **({self.key: 0} if self.has_ended() else {}))
        self._timer = pn.state.add_periodic_callback(self.frame, self.milliseconds)

    def frame(self) -> None:
        going = self.state.running == self.key and self._where() == self._place
        if going:
            self.advance()
        if not going or self.has_ended():
            self._stop()

    def _stop(self) -> None:
        if self._timer is not None:
            self._timer.stop()
            self._timer = None
        if self.state.running == self.key:
            self.state.running = ""


class CallSlider(PlayedSlider):
    """It ends at the last call of the circuit on show."""

    milliseconds = 650

    def __init__(self, context: TabContext) -> None:
        super().__init__(context, "call")
        context.actions["call"] = lambda direction: self.advance(-1 if direction == "-1" else 1)

    def advance(self, direction: int = 1) -> None:
        self.state.call = call_value(calls_made(self.state) + direction, depth(self.state))

    def has_ended(self) -> bool:
        return calls_made(self.state) == depth(self.state)

    def spell(self, value: Any) -> str:
        return str(call_value(int(value) - 1, depth(self.state)))

    def wanted(self) -> int:
        return calls_made(self.state) + 1

    def refresh(self, **params: Any) -> None:
        degree = depth(self.state)
        # A slider needs two stops.
        super().refresh(end=max(degree, 1) + 1, disabled=not degree)

    def number(self) -> float:
        return calls_made(self.state)

    def reading(self) -> str:
        return f"{calls_made(self.state)} of {depth(self.state)}"

    def extra(self) -> str:
        back = html.button("← back", do="call:-1", tip="Undo a call")
        return back + html.button("step →", do="call:1", tip="Make the next call") + self.play_button()


class ShotSlider(PlayedSlider):
    milliseconds = 160

    def __init__(self, context: TabContext) -> None:
        super().__init__(context, "fired")
        context.actions["shoot"] = self._shoot

    def _shoot(self, volley: str) -> None:
        if volley in map(str, _VOLLEYS):
            self._add(int(volley))

    def _add(self, shots: int) -> None:
        self.state.fired = min(self.state.fired + shots, _MOST_SHOTS)

    def advance(self) -> None:
        self._add(max(1, round(_GROWTH * self.state.fired)))

    def has_ended(self) -> bool:
        return bool(self.state.fired == _MOST_SHOTS)

    def reading(self) -> str:
        return f"<i>N</i> = {self.state.fired:,}"

    def extra(self) -> str:
        volleys = (html.button(f"+{shots}", do=f"shoot:{shots}", tip=f"Fire {shots} more") for shots in _VOLLEYS)
        return "".join(volleys) + self.play_button() + html.button("clear", link="fired=0", kind="quiet")


class EigenvalueSlider(Slider):
    def __init__(self, state: State) -> None:
        super().__init__(state, "eigenvalue", at_figure=True)

    def title(self) -> str:
        noun = signal_naming(self.state.scene).noun
        return noun[0].upper() + noun[1:]

    def reading(self) -> str:
        return f"<i>y</i> = {fixed(self.state.eigenvalue)}"
