"""Thirty Bokeh clients on loopback, each changing a control every two seconds for two minutes.

The clients are BokehJS's own protocol, spoken by `bokeh.client`. Each keeps its copy of the document current.
With `busy`, a regime map and a run on a device go on all the while.
"""

import asyncio
import gc
import random
import time
from contextlib import nullcontext

import numpy as np
from bokeh.client import ClientSession
from bokeh.client.util import websocket_url_for_server_url
from bokeh.document.events import MessageSentEvent
from bokeh.events import DocumentReady
from bokeh.models import Slider
from qpoly.components.charts.polynomials import polynomials_picture
from qpoly.components.dashboard import warm_up  # noqa: F401  (registers the models that the page uses)
from qpoly.components.model.scales import SCALES
from qpoly.components.model.state import State
from tornado.ioloop import IOLoop

from tests.benchmarks.measuring import report
from tests.benchmarks.students import heavy_work
from tests.browser.server import Server
from tests.support import QPOLY

CLIENTS, PAUSE, CHANGES = 30, 2.0, 60
OPTIONS = ("busy", "short")


class Student:
    def __init__(self, url, number):
        self.dice, self.state, self.waits = random.Random(number), State(seed=number), []
        self.session = ClientSession(
            websocket_url=websocket_url_for_server_url(url), io_loop=IOLoop.current(), arguments={"seed": str(number)}
        )
        self.session.pull()
        self.source = self.session.document.get_model_by_name("polynomials")
        self.sliders = {
            slider.css_classes[0].removeprefix("control-"): slider
            for slider in self.session.document.select({"type": Slider})
        }
        self.changed = asyncio.Event()
        self.source.on_change("data", lambda attr, old, new: self.changed.set())

    async def _listen(self):
        """Bokeh's own loop recurses for each message, and would overflow the stack."""
        while message := await self.session._connection._pop_message():
            if message.msgtype == "PATCH-DOC":
                self.session._handle_patch(message)

    async def take_part(self, changes):
        document = self.session.document
        listening = asyncio.ensure_future(self._listen())
        document.callbacks.trigger_on_change(MessageSentEvent(document, "bokeh_event", DocumentReady()))
        await asyncio.sleep(1 + PAUSE * self.dice.random())
        for _ in range(changes):
            key = self.dice.choice(["kappa", "n", "eps", "xi"])
            slider, start = self.sliders[key], time.perf_counter()
            stop = self.dice.choice([stop for stop in (slider.value - 2, slider.value + 2) if 2 <= stop <= slider.end])
            setattr(self.state, key, SCALES[key].stops[stop - 1])
            self.changed.clear()
            slider.value = stop
            try:
                await asyncio.wait_for(self.changed.wait(), 10)
                self.waits.append(time.perf_counter() - start)
            except TimeoutError:
                self.waits.append(np.inf)
            await asyncio.sleep(max(PAUSE - (time.perf_counter() - start), 0))
        self.stayed = self.session.connected and not listening.done()

    @property
    def is_current(self):
        expected = polynomials_picture(self.state.scene).lines[-1].y
        return np.allclose(self.source.data["ys"][-1], expected, rtol=1e-4, atol=1e-4)


async def lesson(url, students, changes, is_busy):
    async with heavy_work(url) if is_busy else nullcontext() as others:
        await asyncio.gather(*(student.take_part(changes) for student in students))
    if is_busy:
        report("  Maps and device runs begun meanwhile", ", ".join(str(other.rounds) for other in others))


def main(*options):
    clients, changes, waves, rest = (4, 5, (1,), 1) if "short" in options else (CLIENTS, CHANGES, (1, 2), 45)
    # Bokeh's client formats every array that it receives for a log, which was most of this process's time.
    np.set_printoptions(threshold=2, edgeitems=1)
    with Server([*QPOLY, "serve"]) as server:
        asyncio.set_event_loop(loop := asyncio.new_event_loop())
        time.sleep(5)
        report("Memory before", f"{server.megabytes():.0f} MB")
        for wave in waves:
            start = time.perf_counter()
            students = [Student(server.url, wave * CLIENTS + number) for number in range(clients)]
            report(f"Class {wave}: all {clients} joined after", f"{time.perf_counter() - start:.0f} s")
            # One process plays all thirty, and its own collections would be counted as the server's delay.
            gc.freeze()
            loop.run_until_complete(lesson(server.url, students, changes, "busy" in options))
            waits = np.concatenate([student.waits for student in students])
            report(
                "  New polynomials: median, 95th percentile, worst",
                "{:.2f} s, {:.2f} s, {:.2f} s".format(*np.percentile(waits, [50, 95, 100], method="lower")),
            )
            lost = np.isinf(waits).sum() + sum(not student.is_current for student in students)
            report(
                f"  Lost updates of {len(waits)}, dropped clients",
                f"{lost}, {sum(not student.stayed for student in students)}",
            )
            report("  Memory with the class", f"{server.megabytes():.0f} MB")
            for student in students:
                student.session.close()
            loop.run_until_complete(asyncio.sleep(rest))
            report(f"  Memory {rest} s after it left", f"{server.megabytes():.0f} MB")
        report("Tracebacks in the server's log", server.log.count("Traceback"))
