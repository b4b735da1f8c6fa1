import inspect
import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from qpoly.components.model import links

import qpoly
from qpoly import InputError
from qpoly.cli import main
from qpoly.setting import FIELDS
from qpoly.studies import advice
from tests.support import DATA, ROOT


def test_eps_and_shots_are_one_quantity():
    assert qpoly.export(qpoly.design("cap", 2, shots=10_000)) == qpoly.export(qpoly.design("cap", 2, eps=0.02))
    assert qpoly.advise(shots=400, solvers="cheb2") == qpoly.advise(eps=0.1, solvers="cheb2")
    by_shots = qpoly.sweep("cup", 2, shots=[10_000, 400], systems=5)
    pd.testing.assert_frame_equal(qpoly.sweep("cup", 2, eps=[0.02, 0.1], systems=5), by_shots)
    pd.testing.assert_frame_equal(qpoly.error_curves("cup", 2, shots=10_000, systems=5), by_shots[:1])


@pytest.mark.parametrize("shots", [1, 7, 123_456_789, 4 * 10**14])
def test_a_design_has_exactly_the_shots_that_it_was_given(shots):
    assert qpoly.design("cheb2", 1, shots=shots).setting.shots == shots


@pytest.mark.parametrize(
    "command",
    [
        "design cup -n 2",
        pytest.param("advise --solver cheb2", marks=pytest.mark.slow),
        "sweep --solver cup -n 2 --workers 1",
    ],
)
def test_each_command_takes_either_but_not_both(command, capsys):
    printed = []
    for flags, status in (("--eps 0.02", 0), ("--shots 1e4", 0), ("", 0), ("--eps 0.02 --shots 1e4", 2)):
        assert main(f"{command} {flags}".split()) == status
        printed.append(capsys.readouterr().out)
    assert printed[0] == printed[1] != printed[2]


@pytest.mark.parametrize("call", [qpoly.design, qpoly.sweep, qpoly.error_curves])
def test_both_at_once_are_refused(call):
    with pytest.raises(InputError, match="only one"):
        call("cup", 2, eps=0.02, shots=10_000)


def test_every_field_is_an_argument_and_a_key_of_a_link():
    assert set(FIELDS) <= set(inspect.signature(qpoly.design).parameters)
    assert set(FIELDS) - {"transform"} <= set(inspect.signature(qpoly.advise).parameters)
    assert set(FIELDS) <= set(links.SETTING_KEYS)


def test_a_design_file_without_one_of_the_first_fields_is_damaged(tmp_path):
    document = json.loads((DATA / "design_v1.json").read_text())
    del document["xi"]
    (tmp_path / "design.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="has no 'xi'"):
        qpoly.load_design(tmp_path / "design.json")


WITH_A_NEW_FIELD = """
import numpy as np
import pandas as pd
import pytest

import qpoly
from components.model import links
from components.model.navigation import apply_preset, apply_query
from components.model.snippet import python_snippet
from components.model.state import State
from qpoly.cli import main

assert qpoly.load_design("design_v1.json").setting.drift == 0
stored = pd.read_csv("sweep_v1.csv")
assert len(qpoly.sweep("cup", [1, 2, 3], systems=10, out="sweep_v1.csv")) == 3
assert pd.read_csv("sweep_v1.csv")[:2].equals(stored)
with pytest.raises(qpoly.InputError, match="made with drift 0"):
    qpoly.sweep("cup", 1, systems=10, out="sweep_v1.csv", drift=0.5)
assert main("sweep --solver cup -n 1 --drift 0.5 --workers 1 --out new.csv".split()) == 0
assert pd.read_csv("new.csv").drift.tolist() == [0.5]

state = State()
apply_query(state, "drift=0.5")
assert state.scene.setting.drift == 0.5
assert "drift=0.5" in links.query(state) and "drift=0.5" in python_snippet(state)
apply_preset(state, "Opening view")
assert state.drift == 0
"""


def test_a_new_field_reaches_files_flags_and_links_and_old_files_still_open(tmp_path):
    for folder in ("qpoly", "components", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("design_v1.json", "sweep_v1.csv"):
        shutil.copy(DATA / name, tmp_path)
    additions = {
        "qpoly/setting.py": ("    def __post_init__", 'drift: float = _parameter(0.0, _between(0, 1), "a test")'),
        "components/model/state.py": ("    zoom =", "drift = param.Number(default=0, bounds=(0, 1))"),
    }
    for name, (before, line) in additions.items():
        text = (tmp_path / name).read_text(encoding="utf-8")
        (tmp_path / name).write_text(text.replace(before, f"    {line}\n{before}"), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-c", WITH_A_NEW_FIELD], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", FIELDS)
def test_every_field_reaches_a_design_and_the_advisor(name, monkeypatch):
    default, words = FIELDS[name].default, {"transform": "inner", "parity": "odd"}
    value = words[name] if name in words else not default if isinstance(default, bool) else 1.5 * default or 0.125
    assert getattr(qpoly.design("cheb2", 1, **{name: value}).setting, name) == value
    if name != "transform":
        asked, answer = [], advice.answer
        monkeypatch.setattr(advice, "answer", lambda question: asked.append(question.setting) or answer(question))
        monkeypatch.setattr(advice, "own_solver_notes", lambda *_: ())
        qpoly.advise(solvers="cheb2", **{name: value})
        assert getattr(asked[0], name) == value


@pytest.mark.parametrize(
    ("value", "meaning"), [("false", False), ("No", False), ("0", False), (0, False), ("yes", True), (np.True_, True)]
)
def test_a_switch_in_words_has_its_obvious_meaning(value, meaning):
    matrix = np.diag([1.0, 4.0])
    assert qpoly.design("cheb2", 1, mitigate=value).setting.mitigate is meaning
    assert qpoly.sweep("cheb2", 1, mitigate=value, systems=2)["mitigate"][0] == meaning
    assert qpoly.inspect(matrix, jacobi=value)["jacobi"] is meaning
    assert qpoly.inspect(qpoly.load_problem(matrix), jacobi=value)["jacobi"] is meaning


@pytest.mark.parametrize("value", ["maybe", "", 2, 0.5, [False]])
def test_any_other_switch_is_refused(value):
    for call in (
        lambda: qpoly.design("cheb2", 1, mitigate=value),
        lambda: qpoly.load_problem(np.eye(2), jacobi=value),
        lambda: qpoly.advise(have_b=value),
    ):
        with pytest.raises(InputError, match=r"True.*False"):
            call()
