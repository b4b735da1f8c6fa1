"""Imports go one way, and each shared rule of the numerics has one home."""

import ast
import re

import pytest

from tests.support import ROOT

# A module may import from its own entry and from earlier ones.
LAYERS = [
    *(f"qpoly.{name}" for name in ("errors", "moved", "progress", "arrays", "limits", "randomness")),
    *(f"qpoly.{name}" for name in ("problems", "setting")),
    *(f"qpoly.{name}" for name in ("readers", "polynomials", "circuits", "noise", "solvers", "devices")),
    *(f"qpoly.{name}" for name in ("designs", "files", "studies")),
    *(f"components.{name}" for name in ("model", "jobs", "plots", "charts", "markup", "tab", "widgets", "course")),
    *(f"components.{name}" for name in ("site", "pages", "server", "dashboard")),
    *(f"components.{name}" for name in ("explorer", "notebook", "views", "app")),
    "qpoly.cli",
    "qpoly.__main__",
]
DASHBOARD_PACKAGES = ("panel", "holoviews", "bokeh", "param")
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text(encoding="utf-8")
    for top in ("qpoly", "components")
    for path in (ROOT / top).rglob("*.py")
    if path != ROOT / top / "__init__.py"
}


def imported(module, source):
    """Each import as a full dotted name. A wheel's `qpoly.components` is the checkout's `components`."""
    package = module.split(".")[:-1]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level = getattr(node, "level", 0)
            base = [*package[: len(package) - level + 1 if level else 0], getattr(node, "module", None)]
            for alias in node.names:
                yield re.sub(r"^qpoly\.(?=components\b)", "", ".".join(filter(None, [*base, alias.name])))


def layer(name):
    module, package = (".".join(name.split(".")[:depth]) for depth in (3, 2))
    return module if module in LAYERS else package


def violations(module, source):
    own = LAYERS.index(layer(module))
    forbidden = LAYERS[own + 1 :]
    outside = (*DASHBOARD_PACKAGES, "components") if own <= LAYERS.index("qpoly.studies") else ()
    return [name for name in imported(module, source) if layer(name) in forbidden or name.split(".")[0] in outside]


def test_imports_go_one_way():
    assert {layer(module) for module in SOURCES} == set(LAYERS)
    assert {module: found for module, source in SOURCES.items() if (found := violations(module, source))} == {}


@pytest.mark.parametrize(
    ("module", "statement"),
    [
        ("qpoly.studies.curves", "from ..components import notebook"),
        ("qpoly.studies.curves", "from .. import components"),
        ("qpoly.studies.curves", "from ..components.model.state import State"),
        ("qpoly.studies.curves", "import qpoly.components.notebook"),
        ("qpoly.files.scripts.payload", "from ...studies import sweeps"),
        ("qpoly.noise.model", "def late():\n    import holoviews as hv"),
        ("qpoly.problems.__init__", "from ..readers.load import File"),
        ("qpoly.setting", "from .solvers.table import SOLVERS"),
        ("components.model.state", "from ..pages import learn"),
        ("components.jobs.queue", "from qpoly.components.dashboard import Dashboard"),
        ("components.widgets.figure", "from ..site.drawing import drawing"),
        ("components.markup.html", "from ..widgets.inputs import label"),
        ("components.jobs.queue", "from qpoly.cli import say"),
    ],
)
def test_a_backward_import_is_caught(module, statement):
    assert violations(module, statement)


@pytest.mark.parametrize(
    ("pattern", "home"),
    [(r"\(1 - [\w.]*xi\)", "qpoly.noise.model"), (r"1 / [\w.]*kappa\b", "qpoly.problems.domain")],
    ids=["survival", "spectral domain"],
)
def test_a_rule_is_spelled_out_in_one_module(pattern, home):
    assert [module for module, source in SOURCES.items() if re.search(pattern, source)] == [home]
