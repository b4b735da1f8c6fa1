import errno
import os
import shutil
import sys
import warnings

import pandas as pd
import pytest

from qpoly import InputError, sweep
from qpoly.files.sweep_file import open_sweep
from tests.sentences import assert_says
from tests.support import DATA, run_qpoly

SMALL = {"solver": ["cheb2", "cap"], "n": range(1, 4), "xi": [0, 0.01], "systems": 12}


def test_a_file_cut_at_any_byte_resumes_to_the_same_file(tmp_path):
    path = tmp_path / "out.csv"
    table = sweep(**SMALL, out=path)
    whole = path.read_bytes()
    for length in (0, 17, *range(150, len(whole), 97), len(whole) - 1):
        path.write_bytes(whole[:length])
        pd.testing.assert_frame_equal(sweep(**SMALL, out=path), table, check_exact=True)
        assert path.read_bytes() == whole


def test_a_sweep_of_format_version_1_resumes(tmp_path):
    path = shutil.copy(DATA / "sweep_v1.csv", tmp_path)
    assert (
        sweep("cup", [1, 2, 3], systems=10, out=path)["median"][:2].tolist()
        == pd.read_csv(DATA / "sweep_v1.csv")["median"].tolist()
    )


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"engine": "trajectory"},
        {"systems": 13},
        {"dimension": 16},
        {"mitigate": True},
        {"penalty_scale": 1},
    ],
)
def test_other_settings_are_never_mixed_in(tmp_path, change):
    path = tmp_path / "out.csv"
    sweep(**SMALL, out=path)
    path.write_bytes(before := path.read_bytes()[:-5])
    with pytest.raises(InputError, match=f"made with {next(iter(change))}"):
        sweep(**(SMALL | change), out=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "contents",
    [
        b"my thesis",
        b"a,b\n1,2\n",
        b"\n\nnotes",
        bytes(range(256)),
        (DATA / "sweep_v1.csv").read_bytes()
        + b"cup,none,uniform,3.0,three,3,160000,0.0,,,,,10,128,channel,0,1,False,1.0,1\n",
        (DATA / "sweep_v1.csv").read_bytes().replace(b"p95", b"worst"),
    ],
    ids=range(6),
)
def test_what_is_no_sweep_is_never_overwritten(tmp_path, contents):
    (tmp_path / "out.csv").write_bytes(contents)
    with pytest.raises(InputError, match="not a"):
        sweep("cup", 1, systems=10, out=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == contents


def test_a_file_that_a_spreadsheet_saved_resumes(tmp_path):
    path = tmp_path / "out.csv"
    path.write_bytes(saved := b"\xef\xbb\xbf" + (DATA / "sweep_v1.csv").read_bytes().replace(b"\n", b"\r\n"))
    sweep("cup", [1, 2, 3], systems=10, out=path)
    assert path.read_bytes().startswith(saved)
    assert pd.read_csv(path).n.tolist() == [1, 2, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="the file is not locked on Windows")
def test_two_sweeps_never_write_one_file(tmp_path):
    with open_sweep(tmp_path / "out.csv", {}):
        second = run_qpoly("sweep", "--solver", "cheb2", "-n", 1, "--workers", 1, "--out", tmp_path / "out.csv")
    assert second.returncode == 2
    assert_says(second.stderr, "another sweep", "out.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="the file is not locked on Windows")
@pytest.mark.parametrize("name", ["ENOLCK", "ENOSYS", "EOPNOTSUPP", "EINVAL", "EACCES", "EAGAIN"])
def test_only_a_held_lock_stops_a_sweep(tmp_path, monkeypatch, name):
    def lockf(*_):
        raise OSError(getattr(errno, name), os.strerror(getattr(errno, name)))

    monkeypatch.setattr("fcntl.lockf", lockf)
    if name in ("EACCES", "EAGAIN"):
        with pytest.raises(InputError, match="another sweep"):
            sweep("cheb2", 1, systems=2, out=tmp_path / "out.csv")
    else:
        sweep("cheb2", 1, systems=2, out=tmp_path / "out.csv")
        assert len(pd.read_csv(tmp_path / "out.csv")) == 1


AWKWARD = {"solver": "cheb1", "kappa": 10 / 3, "shots": [160_000, 444_444], "xi": [0, 1e-4 / 3], "systems": 4}


def quietly(**arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return sweep(**arguments)


def with_remarks(table):
    return table.assign(remark='gut; "schön",\nja').iloc[::-1, ::-1]


def as_excel_shows_it(table):
    scientific = {name: table[name].map("{:.2E}".format) for name in ("shots", "xi", "median", "complexity")}
    return table.assign(**scientific, mitigate="FALSE", penalty_scale="0.333333333", kappa="3.333333")


@pytest.mark.parametrize(
    ("edit", "style"),
    [
        (as_excel_shows_it, {}),
        (lambda table: table.assign(mitigate="FALSCH"), {"sep": ";", "decimal": ",", "lineterminator": "\r\n"}),
        (with_remarks, {"sep": ";", "decimal": ",", "encoding": "cp1252", "float_format": "%.15g"}),
        (with_remarks, {"decimal": ",", "quoting": 1, "encoding": "utf-8-sig"}),
        (with_remarks, {"sep": "\t", "encoding": "utf-16", "lineterminator": "\r\n"}),
        (lambda table: table, {"encoding": "utf-16-be", "lineterminator": "\r"}),
        (lambda table: table.reindex([0, -1, 1, 2, 3, -2]), {"float_format": "%.9g"}),
        (lambda table: table.reset_index(), {"sep": ";"}),
    ],
)
@pytest.mark.parametrize("last_line_end", [True, False])
def test_a_resaved_sweep_grows_in_its_own_style(tmp_path, edit, style, last_line_end):
    path, encoding = tmp_path / "out.csv", style.get("encoding", "utf-8")
    text = edit(sweep(**AWKWARD, n=1)).to_csv(index=False, **({"lineterminator": "\n"} | style))
    path.write_bytes(saved := (text if last_line_end else text.rstrip("\r\n")).encode(encoding))
    table, expected = quietly(**AWKWARD, n=[1, 2], out=path), sweep(**AWKWARD, n=[1, 2])
    pd.testing.assert_frame_equal(table, expected, rtol=5e-3)
    assert (grown := path.read_bytes()).startswith(saved)
    assert grown.decode(encoding)[len(text) :].count(style.get("lineterminator", "\n")) == 4
    read = pd.read_csv(path, **{name: style[name] for name in ("sep", "decimal", "encoding") if name in style})
    assert read[read.n == 2].p95.tolist() == expected[expected.n == 2].p95.tolist()
    assert read.mitigate.nunique() == 1
    quietly(**AWKWARD, n=[1, 2], out=path)
    assert path.read_bytes() == grown


@pytest.mark.filterwarnings("ignore:ca. has changed")
@pytest.mark.parametrize("marks", [{}, {",": ";", ".": ","}])
def test_the_resaved_sweep_of_release_0_1_resumes_whole(tmp_path, marks):
    path = tmp_path / "out.csv"
    path.write_bytes(
        saved := (DATA / "sweep_resaved.csv").read_bytes().decode().translate(str.maketrans(marks)).encode()
    )
    table = sweep(["cup", "cap"], [1, 2], kappa=[3, 5], xi=[0, 0.005], out=path)
    assert table["median"].tolist() == pd.read_csv(DATA / "sweep_resaved.csv")["median"].tolist()
    assert path.read_bytes() == saved


@pytest.mark.parametrize("remark", ["my own note", "cup, by far\n", "cap\n", ",,,,,,,mean,0.017", "cup,none,uni,,,\n"])
def test_a_title_and_a_last_remark_stay(tmp_path, remark):
    path = tmp_path / "out.csv"
    path.write_bytes(saved := b"sep=,\nMy runs\n\n" + (DATA / "sweep_v1.csv").read_bytes() + remark.encode())
    for _ in range(2):
        sweep("cup", [1, 2, 3], systems=10, out=path)
        assert path.read_bytes().startswith(saved)
        assert path.read_text().count("\ncup,none,uniform") == 3


def test_a_torn_row_in_utf_16_is_dropped(tmp_path):
    path = tmp_path / "out.csv"
    sweep("cheb1", [1, 2], systems=2, out=path)
    whole = path.read_text().encode("utf-16")
    for cut in (1, 2, 3, 4, 41, 80):
        path.write_bytes(whole[:-cut])
        sweep("cheb1", [1, 2], systems=2, out=path)
        assert path.read_bytes() == whole


def test_a_near_value_is_not_taken_for_a_rounded_one(tmp_path):
    path = tmp_path / "out.csv"
    for near in ({}, {"kappa": 3.3301}, {"shots": 160_001}, {"xi": 1.234e-5}):
        quietly(solver="cheb1", n=1, systems=2, out=path, **({"kappa": 3.33, "xi": 1.23e-5} | near))
    assert len(pd.read_csv(path)) == 4


def test_parameters_that_were_rounded_into_each_other_get_a_note(tmp_path):
    sweep("cheb1", 1, xi=[0.006, 0.01], systems=2).round({"xi": 2}).to_csv(tmp_path / "out.csv", index=False)
    with pytest.warns(UserWarning, match=r"line 3\b.*earlier row"):
        sweep("cheb1", 1, xi=0.01, systems=2, out=tmp_path / "out.csv")


def test_a_sweep_of_version_2_resumes(tmp_path):
    path = shutil.copy(DATA / "sweep_v2.csv", tmp_path)
    assert len(sweep(["cheb2", "cup"], [1, 3, 5, 7], parity="odd", systems=20, out=path)) == 8
    assert (tmp_path / "sweep_v2.csv").read_bytes().startswith((DATA / "sweep_v2.csv").read_bytes())
