"""A way round a bug of Panel 1.9, for qpoly's own components.

Panel puts off an event while a widget's change is pending, and then runs it without the document's lock. Whatever the
event changes in a Bokeh model is lost.
"""

from collections.abc import Callable
from typing import Any

import panel as pn


def under_lock(handler: Callable[..., None], *arguments: Any) -> None:
    if (document := pn.state.curdoc) and document.session_context:
        document.add_next_tick_callback(lambda: handler(*arguments))
    else:
        handler(*arguments)
