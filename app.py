"""The dashboard: `panel serve app.py`."""

from components.dashboard import Dashboard

Dashboard().servable()
