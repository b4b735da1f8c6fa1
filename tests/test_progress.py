import io
import subprocess
import sys

import pytest

from qpoly import inspect, progress
from qpoly.cli import main
from tests.sentences import numbers_in
from tests.support import laplacian, wait_until


class Screen(io.StringIO):
    def __init__(self, terminal=False):
        super().__init__()
        self.now, self.isatty = 0, lambda: terminal
        self.listener = progress.Listener(self, lambda: self.now)

    def at(self, seconds):
        self.now = seconds
        self.listener.tick()
        return self.getvalue()


def test_nothing_is_said_when_nobody_listens(capsys):
    with progress.stage("simulating", total=2) as advance:
        advance()
    assert capsys.readouterr() == ("", "")


def test_the_innermost_stage_is_shown_after_two_seconds():
    screen = Screen()
    with progress.listening(screen.listener):
        with progress.stage("searching"):
            with progress.stage("simulating", total=40) as advance:
                advance()
                advance(2)
                assert screen.at(1.9) == ""
                screen.at(2)
            screen.at(7)
        lines = screen.at(14).splitlines()
    assert [numbers_in(line) for line in lines] == [[3, 40, 2], [7], [14]]
    assert [("simulating" in line, "searching" in line) for line in lines] == [(1, 0), (0, 1), (0, 0)]


def test_a_log_gets_few_lines():
    screen = Screen()
    for seconds in range(600):
        screen.at(seconds)
    assert 10 < screen.getvalue().count("\n") < 16
    assert "\r" not in screen.getvalue()


def test_a_terminal_keeps_one_line_that_is_wiped_for_other_text():
    screen = Screen(terminal=True)
    with progress.listening(screen.listener):
        screen.at(2)
        with progress.making_way("a note\n"):
            assert screen.getvalue().endswith(" \r")
        assert "working… 5 s" in screen.at(5)
    assert screen.getvalue().endswith(" \r")
    assert "\n" not in screen.getvalue()


def test_a_bar_is_never_drawn_over():
    screen = Screen(terminal=True)
    with screen.listener.making_way("\r 10%|#"):
        pass
    assert screen.at(100) == ""


def test_a_failure_closes_its_stage():
    with progress.listening(Screen().listener) as listener:
        with pytest.raises(ZeroDivisionError), progress.stage("dividing"):
            raise ZeroDivisionError
        assert listener.stages == []


def test_reading_and_lanczos_name_their_stages(tmp_path):
    class Recorded(list):
        def append(self, stage):
            seen.append(stage)
            super().append(stage)

    seen, listener = [], Screen().listener
    listener.stages = Recorded()
    (tmp_path / "a.csv").write_text("2,1\n1,2\n")
    with progress.listening(listener):
        inspect(tmp_path / "a.csv")
        inspect(laplacian(52, 52))
    assert "reading the numbers" in map(str, seen)
    assert any(stage.name == "Lanczos step" and stage.done > 10 for stage in seen)


def test_a_slow_command_shows_progress_by_itself(monkeypatch, capsys):
    monkeypatch.delenv("QPOLY_PROGRESS", raising=False)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr("qpoly.cli.inspect.run", lambda _: wait_until(lambda: "working…" in capsys.readouterr().err))
    assert main(["inspect", "a.mtx"]) == 0


def test_the_module_imports_nothing_heavy():
    code = "import sys, qpoly.progress, qpoly.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
