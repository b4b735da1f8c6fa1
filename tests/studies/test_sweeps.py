import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import pandas as pd
import pytest

from qpoly import load_problem, sweep
from qpoly.studies import sweeps
from tests.sentences import assert_says, to_digits, user_warnings
from tests.support import QPOLY, free_port, run_qpoly, wait_until

SMALL = {"solver": ["cheb2", "cap"], "n": range(1, 4), "xi": [0, 0.01], "systems": 12}


LONG = [
    "sweep",
    "--solver",
    "cap,cup",
    "-n",
    "1:12",
    "--xi",
    ",".join(str(step / 500) for step in range(16)),
    "--systems",
    "60",
]


def lines(path):
    return path.read_text().count("\n") if path.exists() else 0


@pytest.fixture(scope="module")
def long_result():
    return run_qpoly(*LONG, "--workers", 1).stdout


def test_only_combinations_that_exist_have_rows():
    table = sweep(["cheb1", "cheb2"], [1, 2], transform=["none", "outer"], systems=5)
    assert set(zip(table.solver, table["transform"], table.n, table.degree, strict=True)) == {
        ("cheb1", "none", 1, 1), ("cheb1", "none", 2, 2), ("cheb2", "none", 1, 1), ("cheb2", "outer", 1, 2),
    }  # fmt: skip


@pytest.mark.parametrize(
    "options",
    [
        {},
        pytest.param({"engine": "trajectory", "dimension": 8, "shots": 2000, "mitigate": True}, marks=pytest.mark.slow),
    ],
)
def test_the_rows_ignore_the_worker_count(options):
    pd.testing.assert_frame_equal(sweep(**SMALL, **options), sweep(**SMALL, **options, workers=2), check_exact=True)


def test_a_resume_computes_only_what_is_missing(tmp_path, monkeypatch):
    path, computed, original = tmp_path / "out.csv", [], sweeps.run_rows
    sweep("cup", [1, 2], systems=5, out=path)
    monkeypatch.setattr(sweeps, "run_rows", lambda run: computed.append(run.ns) or original(run))
    assert sweep("cup", [2, 3], systems=5, out=path).n.tolist() == [2, 3]
    assert computed == [(3,)]
    assert pd.read_csv(path).n.tolist() == [1, 2, 3]


def test_a_failed_solve_leaves_a_row_without_figures():
    with pytest.warns(UserWarning, match="grows past"):
        table = sweep("cheb1", [1, 600], kappa=10, systems=2)
    assert table["median"].isna().tolist() == [False, True]


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_command_resumes(tmp_path, long_result, stop):
    path = tmp_path / "out.csv"
    command = [*LONG, "--workers", "2", "--out", str(path)]
    process = subprocess.Popen(
        [*QPOLY, *command],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: lines(path) > 30, pause=0.01)
    os.killpg(process.pid, stop)
    assert "Traceback" not in process.communicate()[1]
    assert lines(path) < long_result.count("\n")
    assert run_qpoly(*command).returncode == 0
    assert path.read_text() == long_result


@pytest.mark.slow
def test_dask_gives_the_same_rows_although_a_worker_dies(tmp_path, long_result):
    from distributed import Client

    port, path = free_port(), tmp_path / "out.csv"
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:

        def start(*command):
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        dask = [sys.executable, "-m", "dask"]
        start(*dask, "scheduler", "--port", str(port), *local)
        workers = [start(*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local) for _ in range(2)]
        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        command = start(*QPOLY, *LONG, "--scheduler", address, "--out", str(path))
        wait_until(lambda: lines(path) > 30, pause=0.01)
        workers[0].kill()
        assert lines(path) < long_result.count("\n")
        assert command.wait(300) == 0
    assert path.read_text() == long_result


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{}, {"mitigate": True}, {"engine": "trajectory", "dimension": 4, "shots": 500}])
def test_rows_of_this_qpoly_resume_without_a_note(tmp_path, options):
    first, resumed = (sweep(**SMALL, **options, out=tmp_path / "out.csv") for _ in range(2))
    pd.testing.assert_frame_equal(resumed, first, check_exact=True)


@pytest.mark.parametrize(
    "touched", ["n > 0", "n == 3", "shots > 1e9", "shots < 1e9", "xi > 0", "kappa == 5", "transform == 'inner'"]
)
def test_a_solver_that_changed_at_one_end_of_the_grid_is_named(tmp_path, touched):
    path = tmp_path / "out.csv"
    grid = {"kappa": [3, 4, 5], "shots": [1e4, 1e10], "xi": [0, 0.01], "transform": ["none", "inner"], "systems": 2}
    table = sweep(["cheb1", "cheb2"], [1, 3], **grid)
    table.loc[table.eval(touched) & (table.solver == "cheb2"), "median"] *= 1.001
    table.to_csv(path, index=False)
    before = path.read_bytes()
    with pytest.warns(UserWarning, match="changed") as notes:
        pd.testing.assert_frame_equal(sweep(["cheb1", "cheb2"], [1, 3], **grid, out=path), table)
    [note] = user_warnings(notes)
    assert_says(note, "cheb2", "delete")
    assert "cheb1" not in note
    assert path.read_bytes() == before


@pytest.mark.parametrize("row", range(5))
def test_one_changed_row_of_a_small_sweep_is_found(tmp_path, row):
    table = sweep("cheb1", range(1, 6), systems=2)
    true = table.loc[row, "p95"]
    table.loc[row, "p95"] *= 1.001
    table.to_csv(tmp_path / "out.csv", index=False)
    with pytest.warns(UserWarning, match="changed") as notes:
        sweep("cheb1", range(1, 6), systems=2, out=tmp_path / "out.csv")
    assert_says(user_warnings(notes)[0], "p95", row + 1, to_digits(1.001 * true, 6), to_digits(true, 6))


def test_old_rows_are_named_again_after_new_ones_have_joined_them(tmp_path):
    sweep("cheb1", 2, systems=2).assign(p95=0.123456).to_csv(tmp_path / "out.csv", index=False)
    for degrees in ([3], [1, 2, 3, 4], [1, 2, 3, 4]):
        with pytest.warns(UserWarning, match="cheb1 has changed"):
            sweep("cheb1", degrees, systems=2, out=tmp_path / "out.csv")


def test_a_stored_failure_that_would_now_succeed_is_named(tmp_path):
    table = sweep("cheb1", [1, 2, 3], systems=2)
    table.loc[1, ["median", "p95", "normalization"]] = float("nan")
    table.to_csv(tmp_path / "out.csv", index=False)
    with pytest.warns(UserWarning, match="no longer fails"):
        sweep("cheb1", [1, 2, 3], systems=2, out=tmp_path / "out.csv")


def test_several_problems_keep_their_own_rows():
    problems = [load_problem([1.0, top]) for top in (2, 3)]
    alone = [sweep("cup", 3, spectrum=problem, systems=3)["median"][0] for problem in problems]
    assert sweep("cup", 3, spectrum=problems, systems=3)["median"].tolist() == alone
    assert alone[0] != alone[1]
