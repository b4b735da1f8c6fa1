"""The ways in: a dropped file, pasted numbers or an example."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from qpoly.problems.fem import fem_problem
from qpoly.readers.arguments import READINGS
from qpoly.readers.load import File

from ..markup import html
from ..model.examples import EXAMPLES, NO_EXAMPLE
from ..model.literals import PASTED, PASTED_RHS
from ..tab.context import TabContext
from .dropper import MOST_MEGABYTES, Dropper
from .inputs import Entry, Switch, label, styled, tick_box
from .layouts import Fold, card
from .reader import Reader

_FORMATS = "Any matrix or Pauli sum, eigenvalues, moments, or an exported design."
_RHS = "One column in any of the same formats. The default is the b stored beside A, or else equal entries."
_PASTE = "A matrix as a program prints it, a Pauli sum, or a table with a header such as eigenvalue,weight or k,mu."
_SCALE = "The normalization of your own block encoding, in the units of A. It is at least ‖A‖."
_PRIVATE = "Your file stays in this tab: nobody else sees it, and a link does not carry it."


def _text_box(placeholder: str, css_class: str) -> Any:
    rows = placeholder.count("\n") + 1
    return pn.widgets.TextAreaInput(
        placeholder=placeholder, rows=rows, max_length=2_000_000, css_classes=[css_class], **styled()
    )


def _contents(box: Any) -> bytes:
    return str(box.value_input or box.value).encode(errors="replace")


class _DropPlace:
    """A dropper that lets go of its file when that is no longer the one in use."""

    def __init__(self, on_file: Callable[[File], None], on_refusal: Callable[[str], None], css_class: str) -> None:
        self._on_file = on_file
        self._shown: File | None = None
        self.layout = Dropper(self._take, on_refusal, css_class)
        # Panel has no way to empty it from the server, so a change of class asks the browser to.
        self.layout.jscallback(css_classes="Bokeh.index.find_one(cb_obj)?._file_pond?.removeFiles()")

    def _take(self, file: File) -> None:
        self._shown = file
        self._on_file(file)

    def keep_only(self, *files: File | None) -> None:
        if self._shown and not any(file is self._shown for file in files):
            self._shown = None
            self.layout.css_classes = sorted({*self.layout.css_classes} ^ {"emptied"})


class UploadPanel:
    def __init__(self, context: TabContext) -> None:
        self._state, self._reader = context.state, Reader(context, self.refresh)
        reader = self._reader
        self._status, self._examples = html.Html(), html.Html()
        self._pasted, self._pasted_rhs = _text_box("4 1 0\n1 3 1\n0 1 2", "paste"), _text_box("1 0 2", "paste-rhs")
        self._in_b = tick_box("Moments were measured with B")
        self._controls = [
            Switch(self._state, "jacobi", "Precondition (Jacobi)"),
            Entry(self._state, "scale", "Scale of your encoding", tooltip=_SCALE, blank="0", placeholder="‖A‖"),
        ]
        self._in_b.param.watch(self._encoding_changed, "value")
        self._drop = _DropPlace(reader.open_file, reader.refuse, "drop-problem")
        self._drop_rhs = _DropPlace(reader.use_rhs, reader.refuse, "drop-rhs")
        self._unfold = html.Html(styles={"display": "var(--phone-only)"})
        self._options = Fold(
            html.Html(label("Right-hand side (optional)", _RHS)),
            self._drop_rhs.layout,
            html.Html(label("Or paste b", "One row or one column.", extra=html.button("Use this b", do="paste-rhs"))),
            self._pasted_rhs,
            *self._controls[1].parts,
            *self._controls[0].parts,
            self._in_b,
            gap=4,
        )
        self.layout = card(
            html.Html(label("Matrix, spectrum or moments", f"{_FORMATS} Up to {MOST_MEGABYTES} MB.")),
            self._drop.layout,
            self._status,
            html.Html(label("Or paste numbers", _PASTE, extra=html.button("Use these", do="paste"))),
            self._pasted,
            self._examples,
            self._unfold,
            self._options.layout,
            html.Html(f'<p class="fine">{_PRIVATE}</p>'),
            gap=4,
            padding="4px 12px 8px",
        )
        context.actions |= {
            "paste": self._paste,
            "paste-rhs": self._paste_rhs,
            "example": reader.open_example,
            "forget-rhs": self._forget_rhs,
            "read-as": reader.read_as,
            "upload-options": self._toggle_options,
        }

    def _toggle_options(self, _: str) -> None:
        self._options.is_open = not self._options.is_open
        self.refresh()

    def _paste(self, _: str) -> None:
        if (rhs := _contents(self._pasted_rhs)).strip():
            self._reader.waiting_rhs = File(PASTED_RHS, rhs)
        self._reader.open_file(File(PASTED, _contents(self._pasted)))

    def _paste_rhs(self, _: str) -> None:
        self._reader.use_rhs(File(PASTED_RHS, _contents(self._pasted_rhs)))

    def _forget_rhs(self, _: str) -> None:
        self._pasted_rhs.param.update(value="", value_input="")
        self._reader.use_rhs(None)

    def _encoding_changed(self, event: Any) -> None:
        self._reader.moments_of = "B" if event.new else "A"
        self._reader.follow_options()

    def _choice(self) -> str:
        """The two readings of an ambiguous file. Any other file of the visitor's can be read another way too."""
        reader, latest = self._reader, self._reader.latest
        if latest is None or reader.pending or (latest is reader.accepted and self._state.example != NO_EXAMPLE):
            return ""
        buttons = "".join(
            html.button(reading, do=f"read-as:{reading}", on=reading == latest.read_as)
            for reading in reader.readings or READINGS
        )
        kind = "" if reader.readings else "segments"
        return f'<div class="examples readings"><small>Read as</small><span class="{kind}">{buttons}</span></div>'

    def _example_buttons(self) -> str:
        state = self._state
        shown = state.example if state.spectrum == "problem" else ""
        return "".join(
            html.button(example.label, do=f"example:{name}", on=name == shown, tip=example.about)
            for name, example in EXAMPLES.items()
        ) + html.button("finite elements", link=f"spectrum=fem&kappa={fem_problem().kappa}", on=state.spectrum == "fem")

    def refresh(self) -> None:
        reader, parts = self._reader, []
        for control in self._controls:
            control.refresh()
        latest = reader.latest
        self._drop.keep_only(latest.file if latest else None)
        self._drop_rhs.keep_only(reader.waiting_rhs, latest.rhs if latest else None)
        self._unfold.html = (
            f'<button class="fold" data-do="upload-options" aria-expanded="{str(self._options.is_open).lower()}">'
            "Right-hand side, scale and Jacobi</button>"
        )
        self._examples.html = f'<div class="examples"><small>Examples</small>{self._example_buttons()}</div>'
        if reader.pending:
            parts.append('<p role="status">Reading… <progress aria-label="reading"></progress></p>')
        if reader.refusal:
            kind = "caution" if reader.readings else "refusal"
            parts.append(f'<p class="{kind}" role="alert">{escape(reader.refusal)}</p>')
        parts.append(self._choice())
        in_use = reader.accepted.rhs if reader.accepted and self._state.spectrum == "problem" else None
        if rhs := reader.waiting_rhs or in_use:
            waits = " (not in use; it waits for a matrix of its size)" * (rhs != in_use and not reader.pending)
            parts.append(
                f'<p class="fine">Right-hand side: {escape(rhs.name)}{waits} '
                f"{html.button('remove', do='forget-rhs', kind='quiet')}</p>"
            )
        self._status.html = f'<div class="summary">{"".join(parts)}</div>'
