import json
import os

import pytest
from qpoly.components.site import folder
from qpoly.components.site.folder import RECORD, write_folder

from qpoly.cli import main
from qpoly.errors import InputError
from tests.sentences import assert_says

OLD = {"index.html": b"old index", "lesson-a.html": b"old a", "lesson-gone.html": b"gone"}
NEW = {"index.html": b"new index", "lesson-a.html": b"new a", "lesson-b.html": b"b"}


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir() if file.is_file() and file.name != RECORD}


def test_a_second_build_replaces_its_own_files_and_keeps_the_users(tmp_path):
    site = tmp_path / "new" / "site"
    write_folder(site, OLD | {"lesson-edited.html": b"as written"})
    users = {"notes.pdf": b"mine", "lesson-mine.html": b"mine", "lesson-edited.html": b"edited"}
    for name, text in users.items():
        (site / name).write_bytes(text)
    (site / "slides").mkdir()
    write_folder(site, NEW)
    assert contents(site) == NEW | users
    assert (site / "slides").is_dir()


@pytest.mark.parametrize("name", ["lesson-a.html", "lesson-b.html"], ids=["edited", "added"])
def test_a_users_file_under_one_of_its_names_stops_the_build(tmp_path, name):
    write_folder(tmp_path, OLD)
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(InputError, match=f"{name}.*move"):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == OLD | {name: b"mine"}


@pytest.mark.parametrize("record", [None, "{", "[]", '{"files": {}}', '{"format": "qpoly site 1", "files": 3}'])
def test_a_folder_that_it_did_not_write_is_refused_before_any_work(tmp_path, capsys, record):
    (tmp_path / "thesis.tex").write_bytes(b"mine")
    if record:
        (tmp_path / RECORD).write_text(record)
    assert main(["publish", str(tmp_path)]) == 2
    assert_says(capsys.readouterr().err.replace(str(tmp_path), ""), "files", "empty folder")
    assert contents(tmp_path) == {"thesis.tex": b"mine"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["file"], "not a folder"),
        (["file/site"], "not a folder"),
        ([""], "name a folder"),
        (["a", "--workers", "0"], "workers"),
    ],
)
def test_bad_arguments_get_one_line(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_bytes(b"mine")
    assert main(["publish", *arguments]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line
    assert os.listdir(tmp_path) == ["file"]


def test_a_missing_folder_of_lessons_is_not_passed_over(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("QPOLY_LESSONS", str(tmp_path / "misspelt"))
    assert main(["publish", str(tmp_path / "site")]) == 2
    assert "QPOLY_LESSONS" in capsys.readouterr().err


def test_links_and_names_that_lead_out_of_the_folder_are_left_alone(tmp_path):
    site, outside = tmp_path / "site", tmp_path / "outside"
    write_folder(site, OLD)
    outside.write_bytes(OLD["lesson-gone.html"])
    record = json.loads((site / RECORD).read_text())
    record["files"]["../outside"] = record["files"]["lesson-gone.html"]
    (site / RECORD).write_text(json.dumps(record))
    (site / "lesson-gone.html").unlink()
    (site / "lesson-gone.html").symlink_to(outside)
    write_folder(site, NEW)
    assert (site / "lesson-gone.html").read_bytes() == b"gone"


@pytest.mark.parametrize("earlier", [{}, OLD], ids=["first build", "second build"])
@pytest.mark.parametrize("stop", range(len(NEW) + 2))
def test_an_interrupted_build_loses_nothing_and_can_be_repeated(tmp_path, monkeypatch, earlier, stop):
    if earlier:
        write_folder(tmp_path, earlier)
    writes, replace = iter(range(stop)), folder._replace

    def killed(path, text):
        if next(writes, None) is None:
            (tmp_path / f".qpoly-{'0' * 32}.part").write_bytes(text[:2])
            raise KeyboardInterrupt
        replace(path, text)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patched.setattr(folder, "_replace", killed)
        write_folder(tmp_path, NEW)
    for name in NEW.keys() & earlier.keys():
        assert contents(tmp_path)[name] in (OLD[name], NEW[name])
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW
