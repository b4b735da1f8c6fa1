"""The dashboard from a wheel and from a git URL, away from the checkout."""

import shutil
import subprocess
import sys

import pytest

from tests.browser.server import Server
from tests.browser.tab import Tab
from tests.support import ROOT

SHIPPED = {"qpoly": "qpoly", "components": "qpoly/components", "assets": "qpoly/assets"}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_serve_draws_the_dashboard(browser, tmp_path, origin):
    source, target = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "tests"))
    expected = {
        f"{home}/{path.relative_to(source / folder)}"
        for folder, home in SHIPPED.items()
        for path in (source / folder).rglob("*.*")
    }

    def run(*command):
        subprocess.run(command, cwd=source, check=True, capture_output=True)

    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel")
        requirement = str(next(source.glob("dist/*.whl")))
    else:
        run("git", "init")
        run("git", "add", ".")
        run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Snapshot")
        requirement = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", str(target), requirement)
    assert expected <= {str(path.relative_to(target)) for path in target.rglob("*")}
    assert [path.name for path in target.iterdir() if path.name != "bin" and "dist-info" not in path.name] == ["qpoly"]

    (target / "qpoly/assets/formats.md").write_text("Served from the installed copy.")
    with Server([target / "bin" / "qpoly", "serve"], cwd=tmp_path, env={"PYTHONPATH": str(target)}) as server:
        tab = Tab(browser, server.url).ready().settled()
        tab.see("200 systems")
        tab.click("Your problem")
        tab.see("Served from the installed copy.")
        assert not tab.faults
