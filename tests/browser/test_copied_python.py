"""The copied code draws its plots offline, as a script and in a notebook."""

import subprocess
import sys

import nbclient
import nbformat

from tests.browser.tab import Tab

DRAWN = """() => [...(window.Bokeh?.index?.all_views() ?? [])]
    .filter(view => view.model.type == "Figure" && view.el.offsetWidth).length == 3"""


def as_html(output):
    data = output.get("data", {})
    return data.get("text/html") or f"<script>{data.get('application/javascript', '')}</script>"


def test_an_example_leaves_as_code_that_shows_its_plots(visit, browser, tmp_path, monkeypatch):
    tab = visit("page=problem&solvers=cheb2")
    tab.click("springs")
    tab.see("12 × 12")
    tab.share("Copy as Python")
    tab.see("This view in Python")
    code = tab.page.locator("#copy textarea").input_value()

    monkeypatch.setenv("BROWSER", "true")
    (tmp_path / "view.py").write_text(code, encoding="utf-8")
    subprocess.run([sys.executable, "view.py"], cwd=tmp_path, check=True)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    outputs = nbclient.execute(notebook, cwd=str(tmp_path), timeout=600).cells[0].outputs
    cell = "<!DOCTYPE html><meta charset=utf-8><body>" + "".join(map(as_html, outputs))
    (tmp_path / "cell.html").write_text(cell, encoding="utf-8")

    for name in ("qpoly-view.html", "cell.html"):
        shown = Tab(browser, (tmp_path / name).as_uri())
        shown.until(lambda shown=shown: shown.faults or shown.page.frames[-1].evaluate(DRAWN))
        assert not shown.faults, name
        shown.close()
