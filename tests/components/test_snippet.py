"""What "Copy as Python" gives runs anywhere, and holds the problem that the page shows."""

import gzip
import io
import os
import site
import subprocess
import venv
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import holoviews as hv
import numpy as np
import pytest
from qpoly.components.charts.chart import gather
from qpoly.components.dashboard import Dashboard
from qpoly.components.jobs.queue import WorkQueue
from qpoly.components.model.examples import EXAMPLES
from qpoly.components.model.intake import Request, take_in
from qpoly.components.model.literals import PASTED, numbers
from qpoly.components.model.navigation import apply_intake, apply_query
from qpoly.components.model.snippet import python_snippet, snippet_title
from qpoly.components.model.state import State
from qpoly.components.widgets.advice import AdviceCard

import qpoly
from qpoly.readers.load import File
from tests.support import ROOT, run_script

MATRIX = b"4 1\n1 3"
HOSTILE = 'a\'"""\\\n\r\0); raise SystemExit # κ\ud800.csv'


def npy(values):
    np.save(buffer := io.BytesIO(), values)
    return buffer.getvalue()


def dropped_design(**source):
    return File("design.json", qpoly.export(qpoly.design("cap", 2, kappa=5, **source)).encode())


CASES = {
    **{example.file: example.files for example in EXAMPLES.values()},
    "pasted": lambda: (File(PASTED, MATRIX), None),
    "long paste": lambda: (File(PASTED, b"eigenvalue\n" + b"1.00000000000000000000\n2.0\n" * 3000), None),
    "right-hand side": lambda: (File(PASTED, MATRIX), File("b.txt", "1\r\n5".encode("utf-16"))),
    "binary": lambda: (File("a.gz", gzip.compress(MATRIX)), File("b.npy", npy([1.0, 7.0]))),
    "hostile": lambda: (File(HOSTILE, '# κ """ \\N \\\r\n4 1\r\n1 3\r\n# "'.encode()), File(HOSTILE, b"1\n2")),
    "design": lambda: (dropped_design(problem=[[4, 1], [1, 3]]), None),
    "design for moments": lambda: (dropped_design(moments=ROOT / "assets/examples/moments.csv"), None),
    "design for an ensemble": lambda: (dropped_design(spectrum="clustered"), None),
}


def state_with(file, rhs=None, query="", jacobi=False):
    state = State()
    apply_intake(state, take_in(file, rhs, jacobi, "A"))
    apply_query(state, f"spectrum=problem&n=2&solvers=cheb2,cap&{query}")
    return state


def assert_same_designs(state):
    designs = run_script(python_snippet(state).split("\ncurves =")[0].split("\nview =")[0])["designs"]
    shown = [outcome.normalization for outcome in state.scene.outcomes]
    assert [design.normalization for design in designs] == pytest.approx(shown)


@pytest.mark.parametrize("case", CASES)
def test_the_code_needs_no_file(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_same_designs(state_with(*CASES[case](), jacobi=case == "right-hand side"))


def test_a_large_file_is_named_and_not_copied(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = File("it's κ.npy", npy(np.diag(np.linspace(1, 3, 100))))
    Path(file.name).write_bytes(file.data)
    state = state_with(file)
    assert len(python_snippet(state)) < 2000
    assert_same_designs(state)


def test_numbers_that_have_no_literal():
    assert eval(numbers(np.array([np.inf, 0.1]))) == [np.inf, 0.1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "query"),
    [
        ("moments.csv", ""),
        ("moments.csv", "solvers="),
        ("design for an ensemble", "solvers=cheb2"),
        ("saddle.mtx", "page=problem&solvers=cheb1,cup"),
        ("convection.mtx", "transform=inner"),
        ("springs.mtx", "parity=even&n=3&solvers=cup"),
        ("ring.mtx", "solvers=cheb1&n=4&mitigate=1&axis=complexity"),
    ],
)
def test_the_whole_script_opens_its_plots(case, query, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", (opened := []).append)
    state = state_with(*CASES[case]())
    apply_query(state, query)
    run_script(python_snippet(state))
    assert opened == [(tmp_path / "qpoly-view.html").as_uri()]


@pytest.mark.slow
def test_a_checkout_that_is_not_installed_plots(tmp_path):
    # The libraries without their .pth files, one of which installs qpoly.
    venv.create(tmp_path, symlinks=True)
    next(tmp_path.glob("lib/*/site-packages")).joinpath("libraries.pth").write_text("\n".join(site.getsitepackages()))
    code = (
        "import qpoly, qpoly.assets; qpoly.plot(qpoly.design('cup', 3)); from qpoly.experiments.intake import take_in"
    )
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([tmp_path / "bin/python", "-c", code], cwd=ROOT, env=environment, check=True)


@pytest.mark.parametrize("case", [None, "pasted", "saddle.mtx", "moments.csv"])
def test_the_code_of_the_advice_asks_what_the_card_asks(case, monkeypatch):
    state = state_with(*CASES[case]()) if case else State(transform="inner", mitigate=True, seed=2)
    apply_query(state, "page=tradeoffs&target=0.01&budget=5&have_b=1")
    asked, advice = [], qpoly.advise(solvers="cheb2", xi=0.04)
    monkeypatch.setattr("qpoly.studies.advice.answer", lambda question: asked.append(question) or advice)
    run_script(python_snippet(state).split("\nview =")[0])
    [card] = AdviceCard(SimpleNamespace(state=state))._task().arguments
    assert snippet_title(state) == "This advice in Python"
    assert asked[0].setting.for_source(card.source) == card.setting
    assert replace(asked[0], source=card.source, setting=card.setting) == card


def test_the_code_of_the_hardware_tab_gives_its_bias():
    errors = run_script(python_snippet(State(page="paper", section="hardware", xi=0)).split("\nview =")[0])["errors"]
    assert errors["CAP, with the penalty"].mean() == pytest.approx(-0.086, abs=0.001)


@pytest.mark.parametrize(
    "query",
    [
        "zoom=1&overlays=cg&present=1&focus=residuals",
        "page=tradeoffs&study=improve&solvers=cheb2&spectrum=drawn&clusters=0.2:1,0.7:0.5",
        "page=learn&lesson=2a&eigenvalue=0.3",
        "page=paper&section=polynomials&step=shifted",
        "page=circuit&call=2&solver=cheb2&spectrum=problem",
        "page=problem&spectrum=problem&n=3",
    ],
)
def test_the_code_draws_the_figures_on_show(query):
    dashboard = Dashboard(WorkQueue(0))
    apply_intake(state := dashboard.state, take_in(File(PASTED, MATRIX), None, False, "A"))
    state.upload = replace(state.upload, request=Request(File(PASTED, MATRIX)))
    apply_query(state, f"spectrum=clustered&{query}")
    dashboard.refresh()
    shown = [figure.chart for figure in dashboard.pages.current.figures]
    views = run_script(python_snippet(state).replace("show(view)", ""))["view"].values()
    for view, chart in zip(views, shown, strict=True):
        assert view.opts.get("plot", backend="bokeh").kwargs["title"] == chart.title
        _, results = gather(chart, state, lambda tasks: {task: task.function(*task.arguments) for task in tasks})
        picture = chart.picture(state, results)
        heights = [element.dimension_values(1) for element in view if type(element) in (hv.Curve, hv.Contours)]
        assert sum(map(np.nansum, heights)) == pytest.approx(sum(np.nansum(line.y) for line in picture.lines))


@pytest.mark.parametrize("section", State.param.section.objects)
def test_the_code_asks_for_figures_where_the_paper_page_has_some(section):
    dashboard = Dashboard(WorkQueue(0))
    apply_query(dashboard.state, f"page=paper&section={section}")
    dashboard.refresh()
    assert ("view = figures(" in python_snippet(dashboard.state)) == bool(dashboard.pages.current.figures)
