import csv
import io
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing, suppress
from http.client import HTTPConnection

import psutil
import pytest

from qpoly.cli import main
from tests.sentences import assert_says
from tests.support import QPOLY, ROOT, free_port, run_qpoly, wait_until

EXAMPLES = ROOT / "assets" / "examples"


@pytest.fixture
def qpoly(capsys):
    def run(command):
        status = main(command.replace("@", f"{EXAMPLES}/").split())
        return status, *capsys.readouterr()

    return run


def test_design_prints_the_promised_fields(qpoly):
    status, out, err = qpoly("design cheb2 --kappa 4 -n 6 --eps 0.01 --xi 0.005 --transform inner --seed 2")
    document = json.loads(out)
    assert (status, document["format_version"], document["variable"], document["degree"]) == (0, 1, "B", 10)
    assert {"chebyshev", "normalization", "scale", "kappa", "n", "eps", "xi"} <= set(document)
    assert {"normalization", "phases_wx", "phases_reflection"} <= set(document["parts"][0])
    assert_says(err, "odd", 6, 5)


@pytest.mark.parametrize(
    "flags",
    ["--problem @springs.mtx --jacobi", "--problem @ring.mtx", "--problem @spectrum.csv", "--spectrum fem --mitigate"],
)
def test_design_on_each_example(qpoly, flags):
    assert json.loads(qpoly(f"design cap -n 6 {flags}")[1])["error"]["total"] < 0.05


def test_moments_alone_give_an_estimate_and_no_true_error(qpoly):
    document = json.loads(qpoly("design cap -n 3 --kappa 5 --moments @moments.csv --moments-of A --transform inner")[1])
    assert document["error"] is None
    assert document["estimated_error"]["high"] < 0.1


def test_inspect_and_advise(qpoly):
    report = json.loads(qpoly("inspect @springs.mtx --jacobi")[1])
    assert report["kappa"] < 5 < report["kappa_before_jacobi"]
    assert {"solver", "transform", "n", "predicted_error"} <= set(json.loads(qpoly("advise --eps 0.01 --xi 0.02")[1]))


def test_sweep_keeps_progress_off_standard_output(qpoly):
    _, out, err = qpoly("sweep --solver cup,cheb2 --kappa 3,5 -n 1:3 --shots 1e4 --xi 0 --systems 5 --workers 1")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert len(rows) == 2 * (3 + 2)
    assert {
        "solver",
        "transform",
        "spectrum",
        "kappa",
        "n",
        "degree",
        "shots",
        "xi",
        "systems",
        "median",
        "p95",
        "complexity",
    } <= set(rows[0])
    assert "10/10" in err


@pytest.mark.slow
def test_paper_gives_every_cell_and_table_1(tmp_path):
    printed = run_qpoly("paper", "--systems", 4, "--out", tmp_path / "paper.csv").stdout
    rows = list(csv.DictReader((tmp_path / "paper.csv").read_text().splitlines()))
    assert (len(rows), sum(bool(row["table_1_xi"]) for row in rows)) == (612, 72)
    assert "Table 1" in printed
    assert sum(line.startswith(("uniform", "clustered")) for line in printed.splitlines()) == 612 + 72


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sweep --solver cup -n 16:1", "1:16"),
        ("sweep --solver cup -n 1:100000", "from 1 to 2,047"),
        ("sweep --solver cupp", "choose from qsvt"),
        ("sweep --solver cup --xi 5", "from 0 to 0.5"),
        ("sweep --solver cup --kappa 3,", "not a number"),
        ("sweep --solver cheb2 -n 2", "no combination"),
        ("sweep --solver cup --workers 0", "workers"),
        ("sweep --solver cup --engine trajectory --dimension 5000", "channel engine"),
        ("design cup -n 100000", "from 1 to 511"),
        ("design cup", "-n"),
        ("design cup -n 3 --eps 0", "eps"),
        ("design cup -n 3 --jacobi", "--problem"),
        ("design cup -n 3 --problem @moments.csv", "--moments"),
        ("design cap -n 30 --moments @moments.csv", "n ≤ 6"),
        ("inspect @absent.mtx", "cannot read"),
        ("advise --target 7", "target"),
        ("paper --out @springs.mtx", "left alone"),
        ("dessign", "design"),
    ],
)
def test_a_slip_gets_one_line_and_status_2(qpoly, command, cause):
    status, out, err = qpoly(command)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.slow
def test_serve_listens_on_loopback_by_default(tmp_path):
    port = free_port()
    with subprocess.Popen([*QPOLY, "serve", "--port", str(port)], cwd=tmp_path, start_new_session=True) as process:

        def listening():
            assert process.poll() is None
            # The command first tries the port and lets it go, so wait until it answers.
            with suppress(OSError), closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
                connection.request("GET", "/favicon.ico")
                connection.getresponse()
                sockets = psutil.Process(process.pid).net_connections()
                return {tuple(found.laddr) for found in sockets if found.status == psutil.CONN_LISTEN}

        try:
            assert wait_until(listening) == {("127.0.0.1", port)}
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def test_serve_names_a_busy_port(qpoly):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        status, _, err = qpoly(f"serve --port {busy.getsockname()[1]}")
    assert status == 2
    assert "another --port" in err


def test_the_command_line_does_not_import_the_dashboards_packages():
    commands = ["sweep --solver cap -n 1 --workers 1", "design cap -n 2"]
    code = f"import sys; from qpoly.cli import main; [main(c.split()) for c in {commands}]; print(*sys.modules)"
    modules = (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
        .stdout.splitlines()[-1]
        .split()
    )
    assert not {"panel", "holoviews", "bokeh", "param", "pandas", "dask"} & set(modules)
