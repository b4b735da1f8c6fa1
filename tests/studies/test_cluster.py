"""Each test has its own scheduler and workers on 127.0.0.1."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

from qpoly import InputError, sweep
from tests.sentences import assert_says
from tests.support import QPOLY, ROOT, free_port, wait_until

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
LONG = ["--solver", "cap", "-n", "1:8", "--systems", "60", "--xi", ",".join(str(step / 5000) for step in range(200))]
SHORT = ["--solver", "cheb2", "-n", "1", "--systems", "5"]
# Dask's command line, where some packages are not installed.
DASK = "import sys; sys.modules.update(dict.fromkeys({})); from dask.__main__ import main; main()"


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, port = folder, stack, free_port()
        self.address, self.out, self.log = f"tcp://127.0.0.1:{port}", folder / "out.csv", folder / "log"
        shutil.copytree(ROOT / "qpoly", folder / "qpoly", ignore=shutil.ignore_patterns("__pycache__"))
        ready = folder / "scheduler.json"
        self.scheduler = self.dask(["qpoly"], "scheduler", "--port", str(port), "--scheduler-file", ready)
        wait_until(ready.exists)

    def start(self, *command, cwd=None, stderr=subprocess.DEVNULL, **options):
        process = subprocess.Popen(command, cwd=cwd or self.folder, stderr=stderr, **options)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def dask(self, lacking, *arguments, cwd=None):
        return self.start(sys.executable, "-c", DASK.format(lacking), *arguments, *LOCAL, cwd=cwd)

    def worker(self, lacking=(), cwd=None):
        return self.dask(lacking, "worker", self.address, "--nthreads", "1", "--no-nanny", cwd=cwd)

    def sweep(self, grid, wait=120):
        environment = os.environ | {"QPOLY_WORKER_WAIT": str(wait), "QPOLY_PROGRESS": "0"}
        with self.log.open("w") as log:
            command = [*QPOLY, "sweep", *grid, "--scheduler", self.address, "--out", self.out]
            return self.start(*command, stderr=log, env=environment)

    def rows(self):
        return self.out.read_text().count("\n") - 1 if self.out.exists() else 0

    def said(self):
        """Every line but the bar's."""
        return [line for line in self.log.read_text(errors="replace").splitlines() if line.strip() and "%|" not in line]


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


@pytest.mark.slow
def test_without_workers_a_sweep_says_so_and_gives_up(cluster):
    assert cluster.sweep(SHORT, wait=1).wait(120) == 1
    waiting, ending = cluster.said()
    assert_says(waiting.replace(cluster.address, ""), "no worker", "QPOLY_WORKER_WAIT", 1)
    assert_says(ending, "no worker", cluster.address, "dask worker")


@pytest.mark.slow
def test_a_late_worker_is_waited_for(cluster):
    command = cluster.sweep(SHORT)
    wait_until(cluster.said)
    cluster.worker()
    assert (command.wait(120), cluster.rows(), len(cluster.said())) == (0, 1, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lacking", "cause"),
    [("qpoly", "cannot import qpoly"), ("daqp", "cannot import daqp"), ("qpoly.studies.cluster", "another version")],
)
def test_a_worker_that_lacks_a_module_is_named(cluster, lacking, cause):
    cluster.worker([lacking])
    assert cluster.sweep(LONG).wait(120) == 1
    assert cause in cluster.said()[-1]
    assert "worker at tcp://127.0.0.1" in cluster.said()[-1]
    assert len(cluster.said()) <= 2


@pytest.mark.slow
def test_a_worker_with_other_code_writes_no_row(cluster, tmp_path):
    other = shutil.copytree(tmp_path / "qpoly", tmp_path / "other" / "qpoly")
    with (other / "setting.py").open("a") as file:
        file.write("DEFAULT_EPS = 0.01\n")
    cluster.worker(cwd=other.parent)
    assert (cluster.sweep(SHORT).wait(120), cluster.rows()) == (1, 0)
    assert "another version" in cluster.said()[-1]


@pytest.mark.slow
@pytest.mark.parametrize(("victim", "cause"), [("worker", "no worker joined"), ("scheduler", "lost the Dask")])
def test_a_cluster_that_dies_leaves_the_finished_rows(cluster, victim, cause):
    from distributed import Client

    worker = cluster.worker()
    with Client(cluster.address, timeout=120, set_as_default=False) as client:
        client.wait_for_workers(1, timeout=120)
    command = cluster.sweep(LONG, wait=1)
    wait_until(lambda: cluster.rows() > 0, pause=0.01)
    before = cluster.out.read_text()
    (worker if victim == "worker" else cluster.scheduler).kill()
    assert command.wait(120) == 1
    assert cause in cluster.said()[-1]
    assert len(cluster.said()) == (2 if victim == "worker" else 1)
    assert cluster.out.read_text().startswith(before)


@pytest.mark.parametrize("text", ["soon", "-1", "nan"])
def test_the_wait_is_a_number_of_seconds(monkeypatch, text):
    monkeypatch.setenv("QPOLY_WORKER_WAIT", text)
    with pytest.raises(InputError, match="QPOLY_WORKER_WAIT"):
        sweep("cheb2", 1, scheduler=f"tcp://127.0.0.1:{free_port()}")
