"""How long a user waits, taken inside Chromium from the key's own time stamp."""

import contextlib
import time

import psutil

from tests.browser.tab import Tab

ALL = "solvers=qsvt,cheb1,cheb2,cheb3,cup,cap"
IDLE = "window.Bokeh?.documents[0]?.is_idle"
# Page Up and Page Down move a slider by several stops, to curves that nobody has guessed. None comes up twice.
JUMPS = (("kappa", "PageDown"), ("eps", "PageUp"), ("xi", "PageUp"), ("kappa", "PageUp"), ("eps", "PageDown"))
STEPS = tuple((slider, "ArrowRight") for slider in ("kappa", "kappa", "eps", "eps", "xi", "xi", "kappa", "eps", "xi"))

# To the new data, and to the end of the frame that shows it.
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
# The final curves are the last data to arrive. Their note may read as it did before.
_WATCH = """element => { const root = element.getRootNode(); window.seen = {};
    addEventListener("keydown", event => (window.pressed = event.timeStamp), { once: true, capture: true });
    if (window.note) return;
    window.note = () => root.querySelector(".figure-note").textContent;
    const source = Bokeh.documents[0].get_model_by_name("errors");
    source.properties.data.change.connect(() => (seen.final = performance.now() - pressed));
    new MutationObserver(() => { if (/Provisional/.test(note())) seen.first ??= performance.now() - pressed })
        .observe(root, { childList: true, subtree: true }) }"""
_FINAL = "/Median/.test(note()) && performance.now() - pressed - seen.final > 400"


def until_idle(*servers):
    """Until neither the servers nor their workers compute."""

    def used():
        total = 0.0
        for process in (process for server in servers for process in server.family):
            with contextlib.suppress(psutil.NoSuchProcess):
                total += sum(process.cpu_times()[:2]) + time.monotonic() * (process.status() == psutil.STATUS_RUNNING)
        return total

    before = -1.0
    while abs((now := used()) - before) > 0.025:
        before = now
        time.sleep(0.25)


def key_latency(tab, key):
    """Milliseconds to the new polynomials, and to the painted frame."""
    tab.page.evaluate(_ARM)
    tab.press("n", key)
    return tab.page.evaluate("window.timing")


def curve_seconds(tab, slider, key):
    """To the provisional error curves, and to the final ones."""
    tab.page.locator("[data-figure=errors]").evaluate(_WATCH)
    tab.press(slider, key)
    tab.page.wait_for_function(_FINAL, polling=200)
    seen = tab.page.evaluate("window.seen")
    return seen.get("first", seen["final"]) / 1000, seen["final"] / 1000


def opening_seconds(browser, url):
    tab = Tab(browser, url)
    seconds = tab.page.wait_for_function(f"{IDLE} && performance.now()").json_value() / 1000
    tab.ready().settled().close()
    return seconds


def map_seconds(browser, server, seed):
    """From a click on Trade-offs to the map's first picture, and to the end of all work on that page."""
    tab = Tab(browser, server.url, f"seed={seed}").ready().settled()
    until_idle(server)
    start = time.perf_counter()
    tab.click("Trade-offs")
    tab.page.locator("[data-figure=regimes]").filter(has_not_text="Computing").wait_for()
    first = time.perf_counter() - start
    # Asking more often would take a good part of a core from the workers.
    while tab.page.locator("progress:visible").count():
        tab.page.wait_for_timeout(150)
    whole = time.perf_counter() - start
    tab.close()
    return first, whole
