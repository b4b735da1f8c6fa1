"""What `qpoly serve` runs from an installed wheel, where this folder is `qpoly.components`."""

from qpoly.components.dashboard import Dashboard

Dashboard().servable()
