"""Share → HTML, without a browser."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from qpoly.components.dashboard import Dashboard
from qpoly.components.markup.prose import Prose
from qpoly.components.model.lessons import find_lesson
from qpoly.components.model.navigation import apply_query
from qpoly.components.site.studio import Studio
from qpoly.components.site.view import ViewRecorder

from tests.sentences import assert_says, carries
from tests.site.unpacking import frames_of, unpacked


class Queue:
    """Runs a task only when the test says so."""

    def __init__(self):
        self.cache, self.wanted = {}, {}

    def submit(self, job, tasks):
        self.wanted[job] = [task for task in tasks if task not in self.cache]
        return {task: self.cache[task] for task in tasks if task in self.cache}

    def cancel(self, job):
        self.wanted.pop(job, None)

    def guess(self, visitor, tasks):
        """Nothing is computed ahead."""

    def work(self):
        for job, tasks in list(self.wanted.items()):
            for task in tasks:
                if task not in self.cache:
                    self.cache[task] = task.function(*task.arguments)
                job.deliver(task, self.cache[task])
        self.wanted.clear()


def recording(query):
    queue = Queue()
    dashboard = Dashboard(queue)
    apply_query(dashboard.state, query)
    dashboard.refresh()
    dashboard.context.jobs.close()
    return dashboard, queue, ViewRecorder(dashboard.context, type(dashboard.pages.current))


def saved(queue, recorder):
    for _ in range(200):
        recorder.step()
        queue.work()
        if recorder.is_done:
            return recorder.page()
    raise AssertionError("it never finished")


@pytest.mark.slow
def test_slow_work_goes_to_the_queue_and_the_live_view_stays_put():
    dashboard, queue, recorder = recording("solvers=cheb1&n=3&theme=dark")
    for _ in range(20):
        recorder.step()
    assert (recorder.is_done, recorder.progress, queue.cache) == (False, 0, {})
    assert (dashboard.state.n, dashboard.state.theme) == (3, "dark")
    dashboard.state.kappa = 20
    page = saved(queue, recorder)
    assert recorder.progress == 1
    [readings], shots = frames_of(page)
    assert readings == [f"n = {n}" for n in range(1, 17)]
    assert [re.search(r"Cheb1</th><td>(\d+)", text)[1] for _, _, text in shots] == [str(n) for n in range(1, 17)]
    assert all(carries(plots[3]["note"], "systems", 200) or "Clipped" in plots[3]["note"] for plots, _, _ in shots)
    assert "κ̃ = 5, ε" in page
    assert 'data-theme="dark"' in page


@pytest.mark.slow
def test_the_advice_is_saved_with_the_map_which_needs_no_slider():
    page = saved(*recording("page=tradeoffs&solvers=cheb1")[1:])
    assert page.count("<h2>What to run</h2>") == 1
    assert "predicted err(A, b)" in page
    assert frames_of(page)[0] == []


def test_a_page_of_text_has_no_frames():
    page = saved(*recording("page=paper&section=notes")[1:])
    assert frames_of(page) == ([], [])
    assert "data-tex" in page
    assert not re.search(r'<(script|link)[^>]* (src|href)="(?!data:)', page)


def test_a_lesson_that_is_not_about_n_keeps_its_own_slider():
    [readings], shots = frames_of(saved(*recording("page=learn&lesson=moments")[1:]))
    assert readings[:2] == ["1", "2"]
    assert shots[0][0] != shots[-1][0]
    assert {text for _, _, text in shots} == {""}


def heading(page):
    return re.search(r'<h1 class="heading">([^<]*)', page)[1]


@pytest.mark.slow
def test_a_lesson_is_saved_with_all_its_controls_as_it_is_published():
    lesson = find_lesson("1")
    page = saved(*recording("page=learn&lesson=1&n=3")[1:])
    with ThreadPoolExecutor(1) as pool:
        readings, published = unpacked(Studio(pool, 1).film(lesson, 2).packed())
    own_readings, shots = frames_of(page)
    assert own_readings == readings
    assert [[plots, sorted(values), text] for plots, values, text in shots] == published
    assert re.findall(r'data-key="(\w+)" data-start="(\d+)"', page) == [("n", "2"), ("kappa", "0")]
    assert heading(page) == f"Lesson 1: {lesson.title}"


def test_a_saved_lesson_opens_at_a_value_that_it_does_not_list():
    page = saved(*recording("page=learn&lesson=3&n=9&kappa=7")[1:])
    [readings], _ = frames_of(page)
    assert readings[int(re.search(r'data-start="(\d+)"', page)[1])] == "n = 9"
    assert_says(heading(page).split(" · ")[-1], "changed", "κ̃", 7)


@pytest.mark.slow
def test_the_device_tab_is_saved_with_its_choices_as_words():
    pytest.importorskip("qiskit")
    page = saved(*recording("page=circuit&stage=device")[1:])
    assert "κ̃" not in heading(page)
    assert "encoding" in heading(page)
    assert re.search(r"<dt>Machine</dt><dd>\w+</dd>", page)
    assert not re.search(r'data-set="(system|device|encoding)=', page)


def test_a_hint_is_only_on_the_live_page():
    prose = Prose("It is so.", hint="Move it.")
    assert "It is so. Move it." in prose.layout.html
    assert "<p>It is so.</p>" in prose.saved_html
