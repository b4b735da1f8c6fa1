"""`qpoly.explore`, twice on a page, in someone else's app and in JupyterLab."""

import json
import os
import re
import secrets
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

import nbformat
import psutil
from playwright.sync_api import expect

from tests.browser.server import PANEL_SERVE, Server
from tests.browser.tab import Tab
from tests.support import free_port, wait_until

_SOURCES = """name => [...Bokeh.index.all_views()].filter(view => view.model.data_source?.name == name)
    .map(view => JSON.stringify(view.model.data_source.data.ys.map(line => Array.from(line))))"""
_HOSTS_OWN = """() => [location.href, history.length, document.title, document.adoptedStyleSheets.length,
    JSON.stringify(document.documentElement.dataset), getComputedStyle(document.body).backgroundColor,
    getComputedStyle(document.body).getPropertyValue("--ink")]"""


def use_both(tab):
    """Each has its own controls, plots and work."""
    page = tab.page
    expect(page.locator(".qpoly[data-ready]")).to_have_count(2)
    first, second = page.locator(".qpoly").all()
    for explorer in (first, second):
        expect(explorer.locator(".bk-Figure")).to_have_count(4)
    expect(first.get_by_text("of 200 systems")).to_be_visible()
    expect(second.locator("[data-set^='n=']").first).to_be_visible()
    before = page.evaluate(_SOURCES, "polynomials")
    first.locator(".control-n [role=slider]").press("ArrowRight")
    first.locator(".control-n [role=slider]").press("ArrowRight")
    expect(first.locator("[data-type=n]")).to_have_text("n = 7")
    tab.until(lambda: page.evaluate(_SOURCES, "polynomials")[0] != before[0])
    assert page.evaluate(_SOURCES, "polynomials")[1] == before[1]

    second.locator("[data-type=xi]").click()
    page.keyboard.type("0.02")
    page.keyboard.press("Enter")
    expect(second.locator("[data-type=xi]")).to_have_text("ξ = 0.02")
    expect(first.locator("[data-type=xi]")).to_have_text("ξ = 0.003")
    assert b"<svg" in tab.download(first.locator("[data-do='save-polynomials:svg']").click)
    assert tab.download(second.locator("[data-do='save-polynomials:csv']").click).startswith(b"y,CUP")


def test_in_another_app(browser):
    command = [word.replace("app.py", "tests/browser/host_app.py") for word in PANEL_SERVE]
    with Server(command, path="host_app") as server:
        tab = Tab(browser, server.url, "mine=1")
        tab.see("The host sees n = 5.")
        own = tab.page.evaluate(_HOSTS_OWN)
        assert own[0].endswith("?mine=1")
        assert own[-1] == ""
        use_both(tab)
        tab.page.locator("#own").click()
        for key in "pth":
            tab.page.keyboard.press(key)
        tab.page.locator(".qpoly .control-spectrum select").first.select_option(label="drawn by you")
        tab.see("Click to add a cluster")
        tab.see("The host sees n = 7.")
        assert tab.page.evaluate(_HOSTS_OWN) == own
        assert not tab.faults
        tab.close()
        assert "Traceback" not in server.log, server.log


@contextmanager
def jupyter_lab(folder):
    """Yields the address of `test.ipynb` in the folder."""
    port, token = free_port(), secrets.token_hex()
    settings = folder / "settings" / "@jupyterlab"
    for name, values in {
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }.items():
        (file := settings / f"{name}.jupyterlab-settings").parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR", "IPYTHONDIR")
    environment = {name: str(folder / name) for name in places} | {"JUPYTERLAB_SETTINGS_DIR": str(settings.parent)}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={token}"]
    options += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    with open(folder / "log", "w") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        process = subprocess.Popen(command, cwd=folder, env=os.environ | environment, stdout=log, stderr=log)

    def answers():
        assert process.poll() is None, (folder / "log").read_text()
        try:
            return build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/api").status == 200
        except URLError:
            return False

    try:
        wait_until(answers, pause=0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/test.ipynb?token={token}"
    finally:
        for each in [*psutil.Process(process.pid).children(recursive=True), process]:
            each.kill()
        process.wait()


def test_in_jupyter_lab(browser, tmp_path):
    cells = [
        "import qpoly\nfirst = qpoly.explore('cheb2', 5, kappa=4)\nfirst",
        "qpoly.explore('cup', problem=[[4.0, 1], [1, 3]])",
        "print('The kernel sees n =', first.setting['n'])",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "test.ipynb")
    with jupyter_lab(tmp_path) as address:
        tab = Tab(browser, address, size=(1366, 1100))
        tab.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        tab.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        tab.see("The kernel sees n = 5")
        use_both(tab)
        tab.page.locator(".jp-Cell .cm-content").last.press("Control+Enter")
        tab.see("The kernel sees n = 7")
        assert not tab.page.locator(".jp-RenderedText[data-mime-type*=stderr]").all_inner_texts()
        # In a notebook Panel asks its CDN for its own style sheets. This browser is offline, and all has worked.
        assert all(re.search(r"/panel/.*\.css$|ERR_NAME_NOT_RESOLVED", fault) for fault in tab.faults), tab.faults
        tab.close()
