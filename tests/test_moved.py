"""Programs that import the modules of a release keep working."""

import re
import subprocess
import sys
import warnings
from importlib import import_module

import pytest

import qpoly
from qpoly.moved import MOVED, RENAMED
from tests.support import DATA, ROOT

RELEASED = {}
for listing in sorted(DATA.glob("modules_*.txt")):
    for module, *names in map(str.split, listing.read_text().splitlines()):
        RELEASED.setdefault(module, set()).update(names)
# The insides of the dashboard that have gone. No manual named them.
DELETED = {f"qpoly.components.{name}" for name in (DATA / "deleted_private.txt").read_text().split()}

STILL_THERE = {
    old for old in MOVED if (ROOT / re.sub("^(?!components)", "qpoly/", old.replace(".", "/") + ".py")).exists()
}


def python(code, *flags):
    return subprocess.run([sys.executable, *flags, "-c", code], cwd=ROOT, capture_output=True, text=True, check=False)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_module_imports_and_has_its_names():
    assert len(RELEASED) > 120
    missing = [
        f"{module}.{name}"
        for module, names in RELEASED.items()
        if module not in DELETED
        for found in [import_module(module)]
        for name in names
        if not hasattr(found, name)
    ]
    assert set(missing) - DELETED == set()


def test_the_table_holds_only_what_was_released():
    assert {f"qpoly.{old}" for old in MOVED} <= set(RELEASED)
    assert set(RENAMED) <= {name for names in RELEASED.values() for name in names}


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("from qpoly.experiments.designs import design, told", "moved to qpoly.designs.design"),
        ("from qpoly.experiments.designs import *; told, Design", "moved to qpoly.designs.design"),
        ("from qpoly.circuits import channel; channel.moment_damping", "moved to qpoly.noise.channel"),
        ("from qpoly.problems.files import load; load.File", "moved to qpoly.readers.load"),
        ("from qpoly.problems.sources import choose_source", "is now qpoly.readers.choice.choose_source"),
        ("import qpoly; qpoly.experiments.designs.design_for", "moved to qpoly.designs.design"),
        ("import qpoly; qpoly.design; qpoly.circuits.channel.floor", "moved to qpoly.noise.channel"),
        ("from components.jobs.desk import Desk", "moved to qpoly.components.jobs.tab_jobs"),
        ("from qpoly.components.widgets import html; html.Html", "moved to qpoly.components.markup.html"),
    ],
)
def test_an_old_path_warns_in_the_program_that_uses_it(statement, message):
    done = python(statement)
    assert done.returncode == 0, done.stderr
    assert any("DeprecationWarning" in line and message in line for line in done.stderr.splitlines())


def test_an_old_path_leads_to_the_same_objects_and_passes_a_patch_on(monkeypatch):
    with warnings.catch_warnings(action="ignore"):
        from qpoly.experiments import designs, sweeps
    assert designs.Design is qpoly.Design
    monkeypatch.setattr(sweeps, "run_rows", print)
    assert import_module("qpoly.studies.sweeps").run_rows is print


def test_a_path_that_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("qpoly.circuits.absent")
    with pytest.raises(AttributeError):
        import_module("qpoly.problems.sources").absent  # noqa: B018


def test_qpoly_itself_uses_no_old_path():
    walk = "[importlib.import_module(m.name) for m in pkgutil.walk_packages(top.__path__, top.__name__ + '.') if"
    code = "import importlib, pkgutil, sys, qpoly, components\nfor top in qpoly, components:\n"
    code += f"    {walk} not m.name.endswith(('__main__', '.app'))]\n"
    code += f"old = {set(MOVED) - STILL_THERE}\n"
    code += "print(*(name for name in sys.modules if name.removeprefix('qpoly.') in old))"
    done = python(code)
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr


@pytest.mark.parametrize("first", ["components.dashboard", "qpoly.components.dashboard"])
def test_both_names_of_the_dashboard_are_one_module(first):
    done = python(
        f"import {first}, components.jobs.queue as short, qpoly.components.jobs.queue as full, sys\n"
        "from components.dashboard import Dashboard\n"
        "assert short is full and Dashboard.__module__ == 'qpoly.components.dashboard'\n"
        "print(sum(type(finder).__module__.startswith('qpoly') for finder in sys.meta_path))"
    )
    assert (done.returncode, done.stdout.strip()) == (0, "1"), done.stderr


def test_another_programs_components_stay_its_own(tmp_path):
    (tmp_path / "components" / "jobs").mkdir(parents=True)
    (tmp_path / "components" / "__init__.py").touch()
    (tmp_path / "components" / "jobs" / "clock.py").write_text("OWNER = 'host'")
    code = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import qpoly.components.jobs.tasks\n"
    done = python(code + "from components.jobs.clock import OWNER; print(OWNER)")
    assert done.stdout.strip() == "host", done.stderr
