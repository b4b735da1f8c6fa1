"""The line between the server and page.js: the address bar, the page's look, files to save, clicks and keys."""

from collections.abc import Callable
from typing import Any

import param

from ..markup.component import Component
from .locking import under_lock


class Browser(Component):
    address = param.Dict(default={})
    values = param.String(default="", doc="The settings in words, while controls are hidden.")
    look = param.Dict(default={})

    _esm = "export function render({ model }) { window.qpoly.connect(model) }"

    def __init__(self, on_message: Callable[[Any], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_message = on_message

    def _handle_msg(self, data: Any) -> None:
        under_lock(self._on_message, data)

    def download(self, name: str, text: str) -> None:
        self._send_msg({"kind": "download", "name": name, "text": text})

    def save_image(self, name: str, format: str, figure: str) -> None:
        """`figure` is a Bokeh JSON item, which the browser draws off screen."""
        self._send_msg({"kind": "image", "name": name, "format": format, "figure": figure})

    def offer_copy(self, title: str, text: str) -> None:
        self._send_msg({"kind": "copy", "title": title, "text": text})
