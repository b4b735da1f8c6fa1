"""What `qpoly serve` runs from an installed wheel, where this folder is `qpoly.components`."""

from qpoly.components.dashboard import Dashboard
from qpoly.components.server.process import tune_process

tune_process()
Dashboard().servable()
