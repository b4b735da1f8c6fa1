"""The plugin with which `qpoly serve` sends scripts and style sheets small enough for a crowded network.

Tornado's own compression would work through 5 MB anew for every visitor.
"""

import gzip
from functools import lru_cache
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.util.paths import static_path
from tornado.web import StaticFileHandler


@lru_cache(maxsize=64)
def _compressed(path: str) -> bytes:
    return gzip.compress(Path(path).read_bytes(), compresslevel=6, mtime=0)


class CompressedFiles(StaticFileHandler):
    """Only the contents are replaced. Tornado still finds and checks the path."""

    def prepare(self) -> None:
        headers = self.request.headers
        self._compresses = "gzip" in headers.get("Accept-Encoding", "") and "Range" not in headers

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Vary", "Accept-Encoding")
        if self._compresses:
            self.set_header("Content-Encoding", "gzip")

    def get_content_size(self) -> int:
        return len(_compressed(str(self.absolute_path))) if self._compresses else super().get_content_size()

    def get_content(self, abspath: str, start: int | None = None, end: int | None = None) -> Any:  # type: ignore[override]
        return _compressed(abspath) if self._compresses else StaticFileHandler.get_content(abspath, start, end)

    @classmethod
    def get_content_version(cls, abspath: str) -> str:
        # Tornado's own would call `get_content` on the class.
        return StaticFileHandler.get_content_version(abspath)


def compress_ahead() -> None:
    """The large scripts take a fifth of a second, which the first visitor need not wait for."""
    for part in ("", "-widgets", "-tables", "-mathjax"):
        _compressed(str(static_path() / "js" / f"bokeh{part}.min.js"))
    _compressed(str(pn.io.resources.DIST_DIR / "panel.min.js"))


ROUTES = [
    (r"/static/extensions/panel/(.*\.(?:js|css))", CompressedFiles, {"path": str(pn.io.resources.DIST_DIR)}),
    (r"/static/(js/.*\.js)", CompressedFiles, {"path": str(static_path())}),
]
