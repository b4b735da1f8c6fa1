"""The page under strain: a slow network, several server processes, and workers that die."""

import asyncio
import contextlib
import gzip
import itertools
import re
import shlex
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import psutil
import pytest

from tests.benchmarks.students import Student
from tests.browser.server import PANEL_SERVE, Server
from tests.browser.tab import Tab
from tests.cli.test_serve import alive, assert_all_end_with
from tests.support import QPOLY, ROOT, wait_until

HASTY = ["--check-unused-sessions=100", "--unused-session-lifetime=500"]


def workers(server):
    found = []
    for process in alive(server.family):
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [process] * ("--process-name" in process.cmdline())
    return found


def readme_command():
    [command] = re.findall(r"`(panel serve app\.py [^`]+)`", (ROOT / "README.md").read_text())
    return [sys.executable, "-m", *shlex.split(command)]


@pytest.mark.parametrize("command", [PANEL_SERVE, [*QPOLY, "serve"]], ids=["panel", "qpoly"])
def test_a_page_that_outlasts_its_session_needs_nothing_from_outside(browser, command):
    with Server([*command, *HASTY]) as server:
        tab = Tab(browser, "about:blank")
        received, network = [], tab.context.new_cdp_session(tab.page)
        network.on("Network.loadingFinished", lambda event: received.append(event["encodedDataLength"]))
        network.send("Network.enable")
        # Only `qpoly serve` compresses.
        speed = {"downloadThroughput": (16e6 if command == PANEL_SERVE else 4e6) / 8, "uploadThroughput": 1e6 / 8}
        network.send("Network.emulateNetworkConditions", {"offline": False, "latency": 20, **speed})
        tab.page.goto(f"{server.url}?n=9&solvers=cheb2")
        tab.ready().see("200 systems")
        assert command == PANEL_SERVE or sum(received) < 2e6
        tab.click("Your problem")
        tab.see("Or paste numbers")
        assert tab.has(n=9)
        assert not tab.faults
        tab.click("Explore")
        tab.press("xi")
        wait_until(lambda: workers(server))
        tab.close()
        wait_until(lambda: not workers(server))
        assert "Traceback" not in server.log, server.log


def assert_compresses(server):
    def fetch(path, **headers):
        with urlopen(Request(server.url.removesuffix("app") + path, headers=headers)) as response:
            return response.read()

    for path in ("static/js/bokeh.min.js", "static/extensions/panel/panel.min.js"):
        assert gzip.decompress(fetch(path, **{"Accept-Encoding": "gzip"})) == fetch(path)
        assert fetch(path, **{"Accept-Encoding": "gzip", "Range": "bytes=5-9"}) == fetch(path)[5:10]
    with pytest.raises(HTTPError, match=r"40[34]"):
        fetch("static/extensions/panel/%2e%2e/missing.js")


def test_several_processes_draw_curves_compress_scripts_and_end_with_the_first(browser):
    with Server([*QPOLY, "serve", "--num-procs", "2"]) as server:
        assert_compresses(server)
        tab = Tab(browser, server.url, "solvers=cheb2&seed=5").ready()
        tab.see("200 systems")
        assert not tab.faults
        tab.close()
        assert_all_end_with(server.process)


def test_curves_arrive_although_a_worker_is_killed(visit, server):
    tab = visit("solvers=cap&n=20&seed=77")
    wait_until(lambda: workers(server))[0].kill()
    tab.see("Median and 95 % (dotted) of 200 systems")
    assert not tab.page.get_by_text("Workers keep stopping").count()


def test_in_a_class_the_whole_page_still_follows_a_slider(visit, server):
    tab, stop = visit("solvers=cheb2,cup&seed=31").settled(), threading.Event()

    async def lesson(started):
        students = await asyncio.gather(*(Student(server.url, "solvers=cheb2", at).join() for at in range(6)))
        await asyncio.gather(*(student.take_part(1, pause=0.5) for student in students))
        started.set()
        # They have joined in a rush, so this plot came later. It waits for its turn, which another tab has planned.
        await asyncio.to_thread(wait_until, lambda: all(student.has("residuals") for student in students))
        for step in itertools.count():
            await asyncio.gather(*(each.sees_change(f"kappa={5.01 + step / 100}", "residuals") for each in students))
            if stop.is_set():
                break
            await asyncio.sleep(0.5)
        for student in students:
            student.leave()

    with ThreadPoolExecutor(1) as thread:
        others = thread.submit(asyncio.run, lesson(started := threading.Event()))
        try:
            wait_until(lambda: started.is_set() or others.done())
            tab.press("kappa", times=2)
            tab.has(kappa=6)
            in_class = [tab.settled().data(source) for source in ("polynomials", "residuals", "density", "errors")]
        finally:
            stop.set()
    others.result()
    alone = visit("solvers=cheb2,cup&seed=31&kappa=6").settled()
    assert in_class == [alone.data(source) for source in ("polynomials", "residuals", "density", "errors")]


def test_a_tab_that_opens_in_a_rush_gets_all_its_plots(visit, server):
    for _ in range(3):
        urlopen(f"{server.url}?solvers=cheb2").close()
    query = "solvers=cheb2&spectrum=drawn&clusters=0.5:0.5"
    tab = visit(query)
    tab.until(lambda: [plot["marks"] > 0 for plot in tab.settled().plots] == [True] * 4)
    tab.drag_handle("density", (0.6, 0.5), (0.36, 0.9))
    tab.until(lambda: not tab.state["clusters"].startswith("0.5:"))


def test_the_paper_page_needs_no_worker_after_a_restart(browser, tmp_path):
    tables = []
    for is_first in (True, False):
        with Server(env={"QPOLY_CACHE": str(tmp_path)}) as server:
            tab = Tab(browser, server.url, "page=paper&section=table1").ready().settled()
            tables.append(tab.page.locator("table.published").inner_text())
            assert bool(workers(server)) == is_first
            tab.close()
    assert tables[0] == tables[1]
    assert "…" not in tables[1]


def test_the_panel_command_of_the_readme_listens_on_loopback_only():
    command = readme_command()
    assert command[-2:] == ["--address", "localhost"]
    with Server(command) as server:
        links = psutil.Process(server.process.pid).net_connections()
        assert {link.laddr.ip for link in links if link.status == psutil.CONN_LISTEN} <= {"127.0.0.1", "::1"}
