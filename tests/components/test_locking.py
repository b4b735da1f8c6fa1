"""An event that follows a widget's change at once still reaches the browser."""

import asyncio
import sys

import panel as pn
import pytest

from tests.benchmarks.students import Student
from tests.browser.server import Server
from tests.support import wait_until

pytestmark = pytest.mark.slow

_APP = """
import panel as pn
from bokeh.models import Div
from qpoly.components.tab.browser import Browser

text = Div()
browser = Browser(lambda message: text.update(text=message["say"]))
if "plain" in pn.state.session_args:
    browser._handle_msg = browser._on_message
pn.Column(pn.widgets.IntSlider(start=1, end=32, value=9, css_classes=["control-n"]), text, browser).servable()
"""


async def change_and_click(url, query, has_ended):
    student = await Student(url, query).join()
    hearing = asyncio.ensure_future(student._hear("heard"))
    student._move("n")
    student._click(say="heard")
    await asyncio.to_thread(wait_until, lambda: hearing.done() or has_ended())
    student.leave()
    return hearing.done()


def test_panel_loses_it_and_qpolys_component_does_not(tmp_path):
    """Panel 1.11 has mended its bug. Once that is the lowest version, `under_lock` can go."""
    (tmp_path / "app.py").write_text(_APP)
    with Server([sys.executable, "-m", "panel", "serve", tmp_path / "app.py", "--address", "127.0.0.1"]) as server:
        outcomes = [
            asyncio.run(change_and_click(server.url, query, lambda: "document lock" in server.log))
            for query in ("", "plain=1")
        ]
    assert outcomes[0]
    if pn.__version__.startswith("1.9."):
        assert not outcomes[1]
