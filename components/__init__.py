"""The dashboard: model (state and derived data) → jobs → plots → charts → markup → widgets → pages."""

import sys
from importlib import import_module

if __name__ == "components":
    # In a checkout this folder has a second name. Both must lead to the same modules, with one queue and one cache.
    sys.modules[__name__] = import_module("qpoly.components")
