"""Show a HoloViews object from a script or a notebook, with no network.

HoloViews' own display and `save` ask a CDN for Panel's style sheets, even when told to inline everything.
"""

import json
import sys
import webbrowser
from html import escape
from pathlib import Path
from typing import Any

import holoviews as hv
from bokeh.embed import json_item
from bokeh.util.paths import static_path

from .notebooks import in_notebook


def show(view: Any, path: str = "qpoly-view.html") -> None:
    """Below the cell in a notebook. Anywhere else it is written to `path` and opened in the browser."""
    item = json.dumps(json_item(hv.render(view, backend="bokeh"), "view")).replace("<", "\\u003c")
    library = (static_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8")
    page = (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>qpoly</title><script>{library}</script>'
        f'</head><body><div id="view"></div><script>Bokeh.embed.embed_item({item})</script></body></html>'
    )
    if in_notebook():
        frame = f'<iframe title="qpoly" srcdoc="{escape(page)}" style="width: 100%; height: 800px; border: 0"></iframe>'
        sys.modules["IPython"].display.display_html(frame, raw=True)
        return
    file = Path(path).resolve()
    file.write_text(page, encoding="utf-8")
    print("The plots are in", file.as_uri())
    webbrowser.open(file.as_uri())
