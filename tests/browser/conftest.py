import pytest

from tests.browser.chromium import chromium
from tests.browser.server import Server
from tests.browser.tab import Tab


@pytest.fixture(scope="package")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens tabs. Afterwards none may have had a script error or an outside request, nor the server a traceback."""
    tabs, logged = [], len(server.log)

    def open_tab(query="", url=server.url, **options):
        tabs.append(Tab(browser, url, query, **options))
        return tabs[-1].ready()

    yield open_tab
    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in tabs:
        tab.close()
    assert "Traceback" not in server.log[logged:], server.log[logged:]
    assert not faults, "\n".join(faults)
