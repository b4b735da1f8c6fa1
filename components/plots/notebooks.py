"""What a notebook needs before it can show a plot."""

import sys

import holoviews as hv


def in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def prepare_notebook() -> None:
    """The scripts go into the notebook itself, so that it needs no network. The user's choice of backend stays."""
    # Without this private flag they would only be loaded more often.
    if in_notebook() and not getattr(hv.extension, "_loaded", False):
        hv.extension(*dict.fromkeys([hv.Store.current_backend, "bokeh"]), inline=True, logo=False)
