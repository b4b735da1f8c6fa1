"""The card with the circuit's drawing."""

from html import escape

from ..charts.diagram import description, diagram
from ..markup import html
from ..model.circuit import chosen_solver
from ..tab.context import TabContext


class DiagramCard:
    def __init__(self, context: TabContext) -> None:
        self._context, self.layout = context, html.Html()
        context.actions["save-diagram"] = self._save

    @property
    def saved_html(self) -> str:
        return str(self.layout.html)

    def refresh(self) -> None:
        state = self._context.state
        # A run on a device chooses its own circuit.
        if state.stage == "device" and state.page == "circuit":
            self.layout.html = ""
            return
        drawing, words = diagram(state), escape(description(state))
        save = html.button("SVG", do="save-diagram", tip="Save the circuit as SVG")
        head = f'<h2>The circuit</h2><p class="fine">{words}</p><span class="tools">{save}</span>'
        body = f'<div class="figure-head">{head}</div><div class="scroll">{drawing}</div>'
        self.layout.html = (
            f'<div class="sheet diagram">{body}</div>' if drawing else f'<p class="refusal" role="alert">{words}</p>'
        )

    def _save(self, _: str) -> None:
        state = self._context.state
        if drawing := diagram(state):
            self._context.browser.download(f"qpoly-circuit-{chosen_solver(state)}.svg", drawing)
