"""Idle workers compute the neighbouring slider positions, at no cost to any request."""

import itertools
import operator
import os
import sys
from concurrent.futures import BrokenExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from qpoly.components.jobs.curves import all_curve_tasks
from qpoly.components.jobs.guesses import CROWD, GUESS_BYTES, MOST_GUESSES
from qpoly.components.jobs.neighbours import Lookahead, neighbours
from qpoly.components.jobs.queue import WorkQueue
from qpoly.components.jobs.tab_jobs import TabJobs
from qpoly.components.jobs.tasks import Failure, Lane, Task
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.scales import SCALES
from qpoly.components.model.state import State
from qpoly.components.widgets.inputs import Slider

from tests.components.fake_workers import FakeServer, finish_all, finish_one
from tests.support import wait_until

AUTOGROUP = Path("/proc/sys/kernel/sched_autogroup_enabled")


def negatives(*numbers, **options):
    return [Task(operator.neg, (number,), **options) for number in numbers]


@pytest.fixture
def server():
    return FakeServer()


def test_a_guess_that_is_asked_for_is_there_at_once(server):
    tab, tasks = server.tab(), negatives(1, 2, 3)
    tab.guess(tasks)
    assert finish_all(server.guesses) == [(1,), (2,), (3,)]
    assert list(server.tab().request("curves", tasks).values()) == [-1, -2, -3]
    assert not server.real
    tab.guess(tasks)
    assert not server.guesses


@pytest.mark.parametrize("lane", list(Lane))
def test_no_guess_starts_while_there_is_real_work(server, lane):
    guesser, other = server.tab(), server.tab()
    guesser.guess(negatives(1, 2))
    other.request("work", negatives(7, 8, 9, lane=lane))
    finish_one(server.guesses)
    for _ in range(3):
        assert server.real
        assert not server.guesses
        finish_one(server.real)
    assert finish_all(server.guesses) == [(2,)]


def test_a_request_gets_every_worker_and_ends_although_its_guess_hangs(server):
    tab, tasks = server.tab(), negatives(1, 2, 3)
    tab.guess(tasks)
    tab.request("curves", tasks)
    assert len(server.real) == server.queue.workers
    finish_all(server.real)
    assert len(server.guesses) == 1
    assert len(tab.request("curves", tasks)) == 3


def test_a_request_takes_a_running_guess_that_ends_first(server):
    tab, tasks = server.tab(), negatives(1)
    tab.guess(tasks)
    tab.request("curves", tasks)
    finish_one(server.guesses)
    assert tab.request("curves", tasks) == {tasks[0]: -1}


def test_a_class_switches_guessing_off_until_it_leaves(server):
    here = [True]
    teacher = server.tab()
    students = [server.tab(present=lambda: here[0]) for _ in range(CROWD)]
    for tab in (teacher, *students):
        tab.request("curves", [])
    teacher.guess(negatives(1))
    assert not server.guesses
    here[0] = False
    teacher.guess(negatives(1))
    assert server.guesses


def test_guesses_are_bounded_and_evict_nothing_in_use(server):
    tab, used = server.tab(), negatives(1)
    tab.request("curves", used)
    finish_all(server.real)
    tab.guess(Task(bytes, (2**18 + size,)) for size in itertools.count())
    assert len(finish_all(server.guesses)) == MOST_GUESSES
    assert server.queue.guesser.results.currsize <= GUESS_BYTES
    assert list(server.queue.cache) == used


@pytest.mark.parametrize("how", ["closed", "disconnected"])
def test_guesses_stop_with_their_tab(server, how):
    here = [True]
    tab = server.tab(present=lambda: here[0])
    tab.guess(negatives(1, 2, 3))
    tab.close() if how == "closed" else here.__setitem__(0, False)
    assert finish_all(server.guesses) == [(1,)]
    server.queue.rest()
    assert not any(pool.is_open for pool in server.pools)


def test_a_failed_guess_is_left_for_the_request_to_report(server):
    tab, tasks = server.tab(), [Task(int, ("x",)), *negatives(1)]
    tab.guess(tasks)
    assert len(finish_all(server.guesses)) == 2
    tab.request("curves", tasks)
    assert finish_all(server.real) == [("x",)]
    assert isinstance(tab.request("curves", tasks)[tasks[0]], Failure)


def test_a_dead_worker_ends_the_guesses_until_the_next_move(server):
    tab = server.tab()
    tab.guess(negatives(1, 2))
    server.guesses.pop()[-1].set_exception(BrokenExecutor())
    assert not server.guesses
    tab.guess(negatives(3))
    assert finish_all(server.guesses) == [(3,)]
    assert [pool.is_open for pool in server.pools] == [False, True]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no idle priority")
def test_a_real_guess_runs_at_idle_priority():
    queue, task = WorkQueue(2), Task(os.sched_getscheduler, (0,))
    (tab := TabJobs(queue, lambda: None)).guess([task])
    wait_until(lambda: task in queue.guesser.results)
    assert tab.request("policy", [task]) == {task: os.SCHED_IDLE}
    queue.rest()


@pytest.mark.skipif(not hasattr(os, "nice"), reason="this system has no niceness")
def test_requested_work_runs_at_nearly_the_servers_priority():
    queue, task = WorkQueue(2), Task(os.nice, (0,))
    tab = TabJobs(queue, lambda: None)
    assert wait_until(lambda: tab.request("niceness", [task]))[task] <= os.nice(0) + 1
    queue.rest()


@pytest.mark.skipif(not AUTOGROUP.exists() or AUTOGROUP.read_text() != "1\n", reason="cores are not shared by session")
def test_only_a_guess_yields_to_other_sessions():
    queue, group = WorkQueue(2), Path("/proc/self/autogroup")
    before, real, guessed = group.read_text(), *(Task(Path.read_text, (group, code)) for code in ("ascii", "utf-8"))
    (tab := TabJobs(queue, lambda: None)).guess([guessed])
    wait_until(lambda: guessed in queue.guesser.results)
    results = wait_until(lambda: len(found := tab.request("groups", [real, guessed])) == 2 and found)
    assert (results[real], results[guessed].split()[-1]) == (before, "19")
    assert group.read_text() == before
    queue.rest()


@pytest.mark.parametrize("query", ["", "spectrum=fem&transform=inner", "spectrum=drawn", "example=springs&mitigate=1"])
@pytest.mark.parametrize("key", ["kappa", "n", "eps", "xi", "penalty_scale", "calibration"])
def test_the_first_guess_is_where_the_slider_goes_next(query, key):
    apply_query(state := State(), query)
    assert not state.notices
    slider, count = Slider(state, key).widget, len(SCALES[key].stops)
    for direction in (-1, 1):
        while 1 <= slider.value + direction <= count:
            guessed = next(neighbours(state.scene, (key, direction)))
            slider.value += direction
            assert all_curve_tasks(guessed) == all_curve_tasks(state.scene)


def test_the_slider_last_moved_goes_first_and_only_while_curves_are_on_show(server):
    lookahead, scene = Lookahead(server.tab()), replace(State().scene, solvers=("cheb2",))
    lookahead.follow(scene)
    lookahead.follow(scene := scene.with_setting(eps=0.004))
    finish_one(server.guesses)
    assert [finish_one(server.guesses)[0].setting.eps for _ in range(2)] == [0.003, 0.005]
    lookahead.follow(None)
    assert len(finish_all(server.guesses)) == 1


def test_quiet_results_wait_for_their_lane_and_the_last_one_hurries(server):
    calls = []
    tab = server.tab(lambda: calls.append("wake"), hurry=lambda: calls.append("hurry"))
    tab.request("a", negatives(1, 2, lane=Lane.FIRST_LOOK, quiet=True) + negatives(3, 4, 5))
    heard = []
    while server.real:
        finish_one(server.real)
        heard.append((calls.pop() if calls else None, tab.arrivals()))
    assert heard == [(None, set()), ("hurry", {"a"}), ("wake", {"a"}), ("wake", {"a"}), ("hurry", {"a"})]
