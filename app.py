"""The dashboard: `panel serve app.py`."""

from qpoly.components.dashboard import Dashboard
from qpoly.components.server.process import tune_process

tune_process()
Dashboard().servable()
