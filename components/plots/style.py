"""One meaning for each colour, with a dash and a marker as second cues. The hues are Okabe and Ito's."""

from typing import NamedTuple

from qpoly.solvers.table import SOLVERS

FONT = "-apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"


class Cue(NamedTuple):
    light: str
    dark: str
    dash: str = "solid"
    marker: str = "circle"


class Look(NamedTuple):
    theme: str = "light"
    scale: float = 1.0
    # Only qpoly's own page is sure to have MathJax.
    typesets: bool = True


DASHES = {"solid": [], "dashed": [8, 4], "dotted": [2, 4], "dashdot": [9, 3, 2, 3], "long": [15, 4], "short": [4, 3]}

_CUES = {
    "qsvt": Cue("#b07c00", "#f0e442", "dashdot", "square"),
    "cheb1": Cue("#b4528a", "#e394c0", "short", "inverted_triangle"),
    "cheb2": Cue("#008a65", "#2cc79b", "dashed", "triangle"),
    "cheb3": Cue("#3296cf", "#a5dcfa", "dashdot", "hex"),
    "cup": Cue("#0060a8", "#4aa3f0", "long", "diamond"),
    "cap": Cue("#d55e00", "#ff8c3a", "solid", "circle"),
    "cup-aware": Cue("#44309c", "#b3a1ff", "short", "plus"),
    "cap-aware": Cue("#8a1c2c", "#ffc4a8", "dashed", "star"),
    "cg": Cue("#6b5b3e", "#c9b78f", "short"),
    "best": Cue("#4d5866", "#b8c2cf", "dashdot"),
    "solved": Cue("#7a3fa0", "#c08ce6", "dotted", "star"),
    "ink": Cue("#1b2330", "#eef1f6"),
    "muted": Cue("#586274", "#a6b0c0"),
    "grid": Cue("#e6e9ef", "#2b3342"),
    "paper": Cue("#ffffff", "#181e29"),
    "approximation": Cue("#7f8aa0", "#8f9bb3"),
    "shots": Cue("#e0b000", "#f0d042"),
    "hardware": Cue("#7a3fa0", "#c08ce6"),
    "phase": Cue("#0a7c8a", "#4fd0dc"),
    "discarded": Cue("#b9c1ce", "#525d70"),
}
# A solver that is new in the table takes the next of these.
_SPARE = (Cue("#5c7a00", "#b6d957", "short", "square"), Cue("#00727a", "#5fe0e8", "dashed", "hex"))


def cue(role: str) -> Cue:
    if role in _CUES:
        return _CUES[role]
    if role in SOLVERS:
        return _SPARE[[name for name in SOLVERS if name not in _CUES].index(role) % len(_SPARE)]
    return Cue(role, role)


def color(role: str, look: Look) -> str:
    return cue(role).dark if look.theme == "dark" else cue(role).light
