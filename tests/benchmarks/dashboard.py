"""What a user waits for, measured inside Chromium."""

import random
import time

import numpy as np

from tests.benchmarks.measuring import report
from tests.browser.chromium import chromium
from tests.browser.server import PANEL_SERVE, Server
from tests.browser.tab import Tab
from tests.support import QPOLY

BARE = [part.replace("app.py", "tests/benchmarks/bare_app.py") for part in PANEL_SERVE]
ALL = "solvers=qsvt,cheb1,cheb2,cheb3,cup,cap"
IDLE = "window.Bokeh?.documents[0]?.is_idle"

# From the key's own time stamp to the new data, and to the end of the frame that shows it.
_ARM = """() => { window.timing = new Promise(resolve => {
    const source = Bokeh.documents[0].get_model_by_name("polynomials");
    addEventListener("keydown", ({ timeStamp }) => {
        const arrived = () => {
            source.properties.data.change.disconnect(arrived);
            const data = performance.now() - timeStamp;
            const painted = () => resolve([data, performance.now() - timeStamp]);
            setTimeout(() => requestAnimationFrame(() => setTimeout(painted)));
        };
        source.properties.data.change.connect(arrived);
    }, { once: true, capture: true });
}) }"""
_WATCH = """element => { const root = element.getRootNode(); window.seen = {};
    addEventListener("keydown", event => (window.pressed = event.timeStamp), { once: true, capture: true });
    window.watcher?.disconnect();
    window.watcher = new MutationObserver(() => {
        const word = root.querySelector(".figure-note").textContent.match(/Provisional|Median/)?.[0];
        if (word) seen[word] ??= performance.now() - pressed;
    });
    watcher.observe(root, { childList: true, subtree: true }) }"""


def key_latency(tab, key):
    tab.page.evaluate(_ARM)
    tab.press("n", key)
    return tab.page.evaluate("window.timing")


def latency(browser, server, bare):
    floors = {
        "bare Bokeh": Tab(browser, bare.url),
        "bare Bokeh behind Panel's slider": Tab(browser, bare.url, "panel=1"),
    }
    for floor in floors.values():
        floor.page.wait_for_function(IDLE)
    tab = Tab(browser, server.url).ready().settled()
    for page, place in (
        ("Learn", None),
        ("Your problem", None),
        ("Trade-offs", None),
        ("Paper", "Appendix: clustered"),
    ):
        tab.click(page, within="nav")
        tab.page.wait_for_timeout(1000)
        if place:
            tab.click(place)
    tab.click("Explore", within="nav")
    tab.choose("preset", "Opening view")
    tab.page.wait_for_timeout(1000)
    cases = {"Explore, all pages open, Paper and the map computing": tab, "Explore, error curves computing": None}
    for name, tab in cases.items():
        if tab is None:
            next(iter(cases.values())).close()
            tab = Tab(browser, server.url).ready().settled()
        times = {other: [] for other in (name, *floors)}
        for step in range(24):
            key = "ArrowRight" if step % 8 < 4 else "ArrowLeft"
            tab.press("xi")
            tab.page.wait_for_timeout(150)
            times[name].append(key_latency(tab, key))
            tab.page.wait_for_timeout(300)
            for other, floor in floors.items():
                times[other].append(key_latency(floor, key))
                floor.page.wait_for_timeout(60)
        medians = {other: np.median(values, axis=0) for other, values in times.items()}
        report(f"{name}: data, painted", "{:.0f} ms, {:.0f} ms".format(*medians[name]))
        for other in floors:
            report(
                f"  {other}, and the ratios",
                "{:.0f} ms, {:.0f} ms; {:.2f}×, {:.2f}×".format(*medians[other], *medians[name] / medians[other]),
            )
    for opened in (tab, *floors.values()):
        opened.close()


def curves(browser, server, n):
    tab, times = Tab(browser, server.url, f"{ALL}&n={n}&seed={n}").ready().settled(), []
    for control in ("kappa", "eps", "xi") * 3:
        tab.page.locator("[data-figure=errors]").evaluate(_WATCH)
        tab.press(control)
        tab.page.wait_for_function("window.seen.Median", polling=200)
        seen = tab.page.evaluate("window.seen")
        times.append((seen.get("Provisional", seen["Median"]), seen["Median"]))
        tab.page.wait_for_timeout(300)
    report(
        f"Six error curves to n = {max(n, 16)}: provisional, final",
        "{:.2f} s, {:.2f} s".format(*np.median(times, axis=0) / 1000),
    )
    tab.close()


def opening(browser, url):
    tab = Tab(browser, url)
    seconds = tab.page.wait_for_function(f"{IDLE} && performance.now()").json_value() / 1000
    tab.ready().settled().close()
    return seconds


def first_map(browser, server):
    tab = Tab(browser, server.url, "seed=123").ready().settled()
    start = time.perf_counter()
    tab.click("Trade-offs")
    tab.page.wait_for_function("Bokeh.documents[0].get_model_by_name('regimes-boxes')?.get_length()", polling=30)
    first = time.perf_counter() - start
    tab.settled()
    report("Regime map: first picture, all 169 cells", f"{first:.1f} s, {time.perf_counter() - start:.0f} s")
    tab.close()


def memory(browser):
    with Server() as server:
        tab, dice, sizes = Tab(browser, server.url, ALL).ready().settled(), random.Random(0), []
        for step in range(1, 1001):
            tab.press(dice.choice(["kappa", "n", "eps", "xi"]), dice.choice(["ArrowLeft", "ArrowRight"]))
            tab.page.wait_for_timeout(80)
            if step % 200 == 0:
                sizes.append(f"{server.megabytes():.0f}")
        report("Server and workers after 200, 400, … 1,000 changes", ", ".join(sizes) + " MB")


def main():
    with chromium() as browser:
        with Server() as plain:
            report("First plots, `panel serve`: the very first visit", f"{opening(browser, plain.url):.1f} s")
        with Server([*QPOLY, "serve"]) as server, Server(BARE, path="bare_app") as bare:
            time.sleep(3)
            first, *later = (opening(browser, server.url) for _ in range(6))
            report("First plots, `make run`: the first visit, later ones", f"{first:.1f} s, {np.median(later):.1f} s")
            curves(browser, server, 6)
            curves(browser, server, 32)
            first_map(browser, server)
            latency(browser, server, bare)
        memory(browser)
