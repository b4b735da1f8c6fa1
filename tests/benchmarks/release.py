"""This checkout beside release 0.2, taking turns in one run. Each figure is the median of its turns.

Options name the rows to measure, as in `release:map,step`. `short` only tries them out.
"""

import asyncio
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from itertools import count

import numpy as np

from qpoly.studies.workers import core_count
from tests.benchmarks import waiting
from tests.benchmarks.measuring import measured_command, report
from tests.benchmarks.students import Student, heavy_work
from tests.benchmarks.versions import beside
from tests.benchmarks.waiting import ALL, JUMPS, STEPS, until_idle
from tests.browser.chromium import chromium
from tests.browser.server import PANEL_SERVE
from tests.browser.tab import Tab
from tests.support import QPOLY

COMMIT = "8bf887a"
SERVE = [*QPOLY, "serve"]
_CAP_CURVE = """
import json, time
from threadpoolctl import threadpool_limits
from qpoly.studies.curves import Run, error_curve
from qpoly.problems.sources import resolve
from qpoly.setting import Setting
def curve(kappa, ns): return error_curve(Run("cap", Setting(kappa=kappa, xi=0.003), resolve("clustered", kappa), ns))
curve(2, (2,))
threadpool_limits(1)
start = time.perf_counter()
median = curve(5, tuple(range(1, 33))).median
print(json.dumps([time.perf_counter() - start, median.min()]))"""


class Comparison:
    def __init__(self, versions, browser, is_short):
        self.versions, self.browser, self.is_short = versions, browser, is_short

    def compare(self, names, measure, turns, subjects=None):
        """`measure(subject, turn)` gives a figure for each of the `names`, which have their units."""
        subjects, figures = subjects or self.versions, [[], []]
        for number, turn in enumerate(list(turns)[: 1 if self.is_short else None]):
            for side in (0, 1)[:: -1 if number % 2 else 1]:
                figures[side].append(np.atleast_1d(measure(subjects[side], turn)))
        for (name, unit), old, new in zip(names.items(), *np.median(figures, axis=1), strict=True):
            ratio = f"{new / old:.2f}×" if old else ""
            report(name, f"{f'{old:.3g} {unit}':>10} {f'{new:.3g} {unit}':>14} {ratio:>7}")

    @contextmanager
    def servers(self):
        with ExitStack() as stack:
            yield [stack.enter_context(version.server(SERVE)) for version in self.versions]

    @contextmanager
    def tabs(self, query):
        """Yields a tab for each version, and a function that waits until both servers are idle."""
        with self.servers() as servers:
            tabs = [Tab(self.browser, server.url, query).ready().settled() for server in servers]
            yield tabs, lambda: until_idle(*servers)
            for tab in tabs:
                tab.close()


def regime_map(run):
    def measure(server, seed):
        until_idle(*servers)
        return waiting.map_seconds(run.browser, server, seed)[::-1]

    with run.servers() as servers:
        run.compare({"The whole regime map": "s", "  its first picture": "s"}, measure, (1, 2), servers)


def cap_curve(run):
    names = {"A CAP curve to n = 32, on one core": "s", "  its lowest median error": ""}
    run.compare(names, lambda version, _: version.result_of(_CAP_CURVE), range(3))


def _curves(run, name, n, moves):
    def measure(tab, move):
        wait()
        return waiting.curve_seconds(tab, *move)[::-1]

    with run.tabs(f"{ALL}&n={n}") as (tabs, wait):
        run.compare({name: "s", "  their first look": "s"}, measure, moves, tabs)


@contextmanager
def _busy_cores():
    """Other programs, each in a session of its own, as on a laptop in a video call."""
    spin = [sys.executable, "-c", "while True: pass"]
    programs = [subprocess.Popen(spin, start_new_session=True) for _ in range(core_count())]
    try:
        yield
    finally:
        for program in programs:
            program.kill()
            program.wait()


def crowded_curves(run):
    """This checkout beside itself."""

    def measure(load, move):
        # New systems each time, or the second would find the first's curves in the cache.
        tab = Tab(run.browser, server.url, f"{ALL}&seed={next(seeds)}").ready().settled()
        until_idle(server)
        with load():
            seconds = waiting.curve_seconds(tab, *move)[1]
        tab.close()
        return seconds

    seeds, name = count(1), "Six curves after a jump: alone, and with all cores busy"
    with run.versions[1].server(SERVE) as server:
        run.compare({name: "s"}, measure, JUMPS, (nullcontext, _busy_cores))


def paper(run):
    def measure(version, _):
        return measured_command(*QPOLY, "paper", "--workers", 2, *["--systems", 5] * run.is_short, **version.place)[0]

    run.compare({"The paper's 612 cells, with nothing cached": "s"}, measure, range(2))


def first_visit(run):
    def measure(version, _):
        with version.server(PANEL_SERVE) as server:
            until_idle(server)
            return waiting.opening_seconds(run.browser, server.url)

    run.compare({"The first visit to a plain `panel serve app.py`": "s"}, measure, range(3))


def key_press(run):
    def measure(tab, turn):
        # Two stops at once, so that the curves are being computed and have not been guessed.
        tab.press("xi", times=2)
        tab.page.wait_for_timeout(150)
        times = waiting.key_latency(tab, "ArrowRight" if turn % 8 < 4 else "ArrowLeft")
        wait()
        return times

    with run.tabs("") as (tabs, wait):
        run.compare(
            {"Explore's key press, to the new data": "ms", "  to the painted frame": "ms"}, measure, range(16), tabs
        )


async def _lesson(url, clients, changes, others):
    start = time.perf_counter()
    students = await asyncio.gather(*(Student(url, f"seed={number + 1}", number).join() for number in range(clients)))
    joined = time.perf_counter() - start
    async with others:
        await asyncio.gather(*(student.take_part(changes) for student in students))
    waits = np.concatenate([student.waits for student in students])
    lost = np.isinf(waits).sum() + sum(not student.stayed for student in students)
    for student in students:
        student.leave()
    return joined, *np.percentile(waits, [95, 50], method="lower"), lost


def _classroom(run, is_busy):
    def measure(version, _):
        with version.server(SERVE) as server, ThreadPoolExecutor(1) as thread:
            until_idle(server)
            others = heavy_work(server.url) if is_busy else nullcontext()
            # Playwright's event loop has this thread.
            return thread.submit(asyncio.run, _lesson(server.url, *size, others)).result()[is_busy:]

    size = (4, 3) if run.is_short else (30, 25)
    what = "With a map and a device run" if is_busy else "New polynomials in that class"
    names = {} if is_busy else {"Thirty students who open the page together": "s"}
    names |= {f"{what}, 95th percentile": "s", "  the median": "s", "  lost updates and dropped clients": ""}
    run.compare(names, measure, range(1))


ROWS = {
    "map": regime_map,
    "cap": cap_curve,
    "curves32": lambda run: _curves(run, "All six curves to n = 32, after a jump", 32, JUMPS),
    "curves16": lambda run: _curves(run, "All six curves to n = 16, after a jump", 6, JUMPS),
    "crowded": crowded_curves,
    "paper": paper,
    "step": lambda run: _curves(run, "Six final curves after a step, on an idle server", 6, STEPS),
    "visit": first_visit,
    "class": lambda run: _classroom(run, is_busy=False),
    "busy": lambda run: _classroom(run, is_busy=True),
    "key": key_press,
}
OPTIONS = (*ROWS, "short")


def main(*options):
    with beside(COMMIT) as versions, chromium() as browser:
        report("", f"{versions[0].name:>10} {versions[1].name:>14} {'ratio':>7}")
        for row in [option for option in options if option in ROWS] or ROWS:
            ROWS[row](Comparison(versions, browser, "short" in options))
