"""qpoly leaves its host's process and libraries as they are."""

import asyncio
import gc
import json
import re
import subprocess
import sys

import pytest
from qpoly.components.server import process
from qpoly.components.widgets import dropper
from tornado.websocket import WebSocketClosedError

from tests.support import ROOT

_IN_A_SERVER = """
import asyncio, gc, inspect, json, logging, socket, sys, types
import bokeh.plotting, holoviews as hv, holoviews.plotting.bokeh, panel as pn, panel.command, param, scipy.linalg
from bokeh.settings import settings
from threadpoolctl import threadpool_info
from tests.benchmarks.students import Student
from tests.support import free_port

def state():
    # Functions, methods and properties. Classes also keep their own caches and counters.
    found = {"gc": (gc.get_threshold(), gc.get_freeze_count()), "filters": [*logging.getLogger("asyncio").filters]}
    found |= {pool["filepath"]: pool["num_threads"] for pool in threadpool_info()}
    found |= {"checks": (settings.perform_document_validation(), settings.perform_error_diagnostics())}
    found |= {"busy": [*pn.reactive.Syncable._busy__ignore], "signatures": pn.config.apply_signatures}
    for name, module in list(sys.modules.items()):
        if name.split(".")[0] in ("bokeh", "holoviews", "panel", "param", "tornado"):
            for owner in (module, *(each for each in vars(module).values() if isinstance(each, type))):
                for key, value in list(vars(owner).items()):
                    if isinstance(value, (types.FunctionType, classmethod, property)):
                        found[f"{name}.{owner.__name__}.{key}"] = value
    return found

def page():
    import qpoly
    from qpoly.components.dashboard import Dashboard
    qpoly.plot(qpoly.error_curves("cheb2", [1, 3], systems=2))
    qpoly.explore("cheb2").servable()
    Dashboard().servable()

async def visit():
    port = free_port()
    server = pn.serve({"app": page}, port=port, address="127.0.0.1", start=False, show=False, verbose=False)
    server.start()
    before, path = state(), [*sys.path]
    student = await Student(f"http://localhost:{port}/app", "solvers=cheb2").join()
    await student.take_part(1, pause=0)
    from qpoly.components.jobs.scheduler import sockets_of
    [[handler]] = [sockets_of(session.document) for session in server.get_sessions()]
    assert handler.ws_connection.stream.socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
    after = state()
    changed = [key for key, value in before.items() if after[key] != value]
    print(json.dumps({"watched": len(before), "changed": changed, "path": sys.path == path}))

asyncio.run(visit())
"""
_PRIVATE_HOOKS = ("_bundle_path", "_priority_changes", "_process_event", "_file_pond", "_loaded", "_socket")


def printed(code):
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
def test_a_served_dashboard_and_explorer_change_no_library_and_do_not_tune_the_process():
    found = printed(_IN_A_SERVER)
    assert found.pop("watched") > 5000
    assert found == {"changed": [], "path": True}


def test_no_script_reaches_into_a_prototype():
    scripts = {path.name: path.read_text() for path in (ROOT / "assets").glob("*.js")}
    assert len(scripts) > 5
    assert [name for name, text in scripts.items() if re.search(r"prototype|\w\._[a-z]", text)] == []


def test_the_manual_lists_each_private_hook():
    listed = (ROOT / "docs" / "architecture.md").read_text().partition("## Private hooks")[2].partition("\n## ")[0]
    assert all(hook in listed for hook in _PRIVATE_HOOKS)
    assert len(re.findall(r"^\| `", listed, re.MULTILINE)) <= 8


@pytest.mark.slow
def test_the_opening_page_needs_none_of_the_slow_imports():
    code = "import json, runpy, sys; runpy.run_path('app.py'); print(json.dumps(list(sys.modules)))"
    assert not {"matplotlib.pyplot", "scipy.interpolate", "scipy.optimize", "qiskit"} & {*printed(code)}


def test_a_write_to_a_closed_tab_is_not_a_fault_but_any_other_failure_is(caplog):
    async def fail(fault):
        raise fault

    async def leave_unattended():
        await asyncio.wait([asyncio.ensure_future(fail(kind)) for kind in (WebSocketClosedError, KeyError)])

    asyncio.run(leave_unattended())
    gc.collect()
    records = [record for record in caplog.records if record.name == "asyncio"]
    assert {record.exc_info[0]: process._is_a_fault(record) for record in records} == {
        WebSocketClosedError: False,
        KeyError: True,
    }


def test_a_dropper_works_through_panels_documented_value_alone(monkeypatch):
    monkeypatch.setattr(dropper, "MOST_MEGABYTES", 1e-5)
    files, refusals = [], []
    widget = dropper.Dropper(files.append, refusals.append, "drop")
    for contents in ("4 1", b"1 3", b"too many bytes"):
        widget.value = {"a.txt": contents}
    assert ([file.data for file in files], len(refusals), widget.value) == ([b"4 1", b"1 3"], 1, {})
