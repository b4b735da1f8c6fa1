"""A file dropper that hands over raw bytes, keeps nothing, and enforces its limit on the server too."""

from collections.abc import Callable
from typing import Any

import panel as pn

from qpoly.readers.load import File

from ..tab.locking import under_lock
from .inputs import styled

MOST_MEGABYTES = 128
_TOO_LARGE = f"The file is larger than the page's limit of {MOST_MEGABYTES} MB; gzip it, or use the command line."


class Dropper(pn.widgets.FileDropper):
    def __init__(self, on_file: Callable[[File], None], on_refusal: Callable[[str], None], css_class: str) -> None:
        # Small chunks keep the event loop free for other visitors.
        super().__init__(
            chunk_size=2_000_000, previews=[], width=None, min_height=78, css_classes=[css_class], **styled()
        )
        self._on_file, self._on_refusal = on_file, on_refusal
        self._chunks: list[bytes] | None = None
        self.param.watch(self._take_whole, "value")

    def _take_whole(self, event: Any) -> None:
        """The documented way, which a Panel without `_process_event` would take. It holds the whole file first."""
        for name in list(event.new):
            contents = event.new.pop(name)
            if len(contents) > MOST_MEGABYTES * 10**6:
                under_lock(self._on_refusal, _TOO_LARGE)
            else:
                under_lock(
                    self._on_file, File(name[:200], contents.encode() if isinstance(contents, str) else contents)
                )

    def _process_event(self, event: Any) -> None:
        """Panel's own would keep a file of any size, and decode a text as UTF-8."""
        data = event.data
        if event.event_name != "upload_event":
            return
        if data["chunk"] == 1:
            self._chunks = []
        if self._chunks is None:
            return
        self._chunks.append(bytes(data["data"]))
        if max(sum(map(len, self._chunks)), (data["total_chunks"] - 1) * self.chunk_size) > MOST_MEGABYTES * 10**6:
            self._chunks = None
            under_lock(self._on_refusal, _TOO_LARGE)
        elif data["chunk"] >= data["total_chunks"]:
            chunks, self._chunks = self._chunks, None
            under_lock(self._on_file, File(str(data["name"])[:200], b"".join(chunks)))
