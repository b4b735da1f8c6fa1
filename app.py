"""The dashboard: `panel serve app.py`."""

from qpoly.components.dashboard import Dashboard

Dashboard().servable()
