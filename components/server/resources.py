"""The page's scripts and style sheets come from this server, and small enough for a crowded network."""

import gzip
import os
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.server.views.multi_root_static_handler import MultiRootStaticHandler
from bokeh.server.views.static_handler import StaticHandler
from bokeh.util.paths import static_path

_LARGE_SCRIPTS = (
    *(static_path() / "js" / f"bokeh{part}.min.js" for part in ("", "-widgets", "-tables", "-mathjax")),
    pn.io.resources.DIST_DIR / "panel.min.js",
)
_begun: dict[str, Future[bytes]] = {}
if hasattr(os, "register_at_fork"):
    # A fork does not copy the thread that would finish them.
    os.register_at_fork(after_in_child=_begun.clear)


def serve_locally(document: Any) -> None:
    """Call it before any widget is rendered."""
    # Panel says where its style sheets are only when it writes the page, and otherwise names a CDN. It writes none
    # for a session that a socket opens: after a slow load, or in another process under --num-procs.
    document.template_variables["dist_url"] = pn.io.resources.LOCAL_DIST
    _compress_static_files()


@cache
def _compress_static_files() -> None:
    # `panel serve` has no switch for this, and Tornado's own would compress 5 MB anew for every visitor.
    StaticHandler.prepare = MultiRootStaticHandler.prepare = _prepare
    # These take a fifth of a second, which another core can spend while the first page is being built.
    thread = ThreadPoolExecutor(1)
    _begun.update({str(path): thread.submit(_gzipped, str(path)) for path in _LARGE_SCRIPTS})
    thread.shutdown(wait=False)


def _gzipped(path: str) -> bytes:
    return gzip.compress(Path(path).read_bytes(), compresslevel=6, mtime=0)


@lru_cache(maxsize=64)
def _compressed(path: str) -> bytes:
    return _begun[path].result() if path in _begun else _gzipped(path)


def _prepare(handler: Any) -> None:
    """Only the contents are replaced. Tornado still finds and checks the path."""
    headers = handler.request.headers
    if not handler.request.path.endswith((".js", ".css")):
        return
    handler.set_header("Vary", "Accept-Encoding")
    if "gzip" in headers.get("Accept-Encoding", "") and "Range" not in headers:
        handler.get_content = lambda path, *_: _compressed(path)
        handler.get_content_size = lambda: len(_compressed(handler.absolute_path))
        handler.set_extra_headers = lambda _: handler.set_header("Content-Encoding", "gzip")
