"""A record keeps what was paid for."""

import shutil

import numpy as np
import pytest

import qpoly
from qpoly.devices.machines import Machine
from tests.sentences import assert_says
from tests.support import DATA

SYSTEM = [[2.0, 0.5], [0.5, 1.0]], [1.0, -2.0]


def solve(folder, system=SYSTEM, **options):
    return qpoly.solve(*system, **{"device": "ideal", "shots": 2000, "record": folder} | options)


def allow_jobs(monkeypatch, count):
    jobs, run = iter(range(count)), Machine.run

    def limited(*arguments):
        if next(jobs, None) is None:
            raise KeyboardInterrupt
        return run(*arguments)

    monkeypatch.setattr(Machine, "run", limited)


def test_an_interrupted_run_goes_on_from_its_moments(tmp_path, monkeypatch):
    whole = solve(None)
    with monkeypatch.context() as patch:
        allow_jobs(patch, 1)
        with pytest.raises(KeyboardInterrupt):
            solve(tmp_path)
    allow_jobs(monkeypatch, 1)
    resumed, again = solve(tmp_path), solve(tmp_path, observable="X")
    np.testing.assert_array_equal(resumed.x, whole.x)
    np.testing.assert_array_equal(again.x, whole.x)
    assert_says(again.notes[-1], "record", "moments", "readout")
    assert_says(resumed.notes[-1], "record", "moments")
    assert "readout" not in resumed.notes[-1]


def test_a_stored_record_opens_without_a_shot(tmp_path, monkeypatch):
    allow_jobs(monkeypatch, 0)
    solution = solve(shutil.copytree(DATA / "counts_v1", tmp_path / "record"), device="fake_aachen")
    np.testing.assert_allclose(solution.x, np.linalg.solve(*SYSTEM), atol=0.15)


def test_another_run_or_a_damaged_file_is_refused_and_left_alone(tmp_path, monkeypatch):
    solve(tmp_path)
    allow_jobs(monkeypatch, 0)
    stored = {path: path.read_text() for path in tmp_path.iterdir()}
    for options, cause in (({"shots": 3000}, "shots"), ({"system": (SYSTEM[0], [1, 1])}, "problem")):
        with pytest.raises(qpoly.InputError, match=f"differs in its {cause}"):
            solve(tmp_path, **options)
    assert {path: path.read_text() for path in tmp_path.iterdir()} == stored

    path, text = next(iter(stored.items()))
    path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert solve(tmp_path).relative_error < 0.1
    for damaged in (text[:200], "[]", text.replace('"depth": ', '"depth": 1')):
        path.write_text(damaged)
        with pytest.raises(qpoly.InputError, match="damaged"):
            solve(tmp_path)
    path.write_text(text.replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(qpoly.InputError, match="newer qpoly"):
        solve(tmp_path)
    with pytest.raises(qpoly.InputError, match="cannot write"):
        solve(path)
