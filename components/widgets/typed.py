"""Values that a visitor types. They are turned into a link's keys, and then checked as a link is."""

import math
import re
from html import escape

from qpoly.limits import shown
from qpoly.problems.ensembles import MAX_CLUSTERS
from qpoly.setting import eps_for

from ..model.navigation import apply
from ..model.scales import SCALES
from ..model.state import State
from ..model.words import number

SHOTS = "shots"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def typable(reading: str, key: str, value: float, name: str) -> str:
    """`reading` as a button, which parts.js swaps for a text box."""
    # A phone's keypad for numbers may have no minus.
    keypad = "text" if key in SCALES and SCALES[key].stops[0] < 0 else "decimal"
    return (
        f'<button class="typable" data-type="{key}" data-number="{value:.10g}" inputmode="{keypad}" '
        f'title="Type a value" aria-label="{escape(name)}: {value:.10g}. Type a value">{reading}</button>'
    )


def _plain_number(text: str) -> str:
    """The page writes −0.5 and 160,000, and some keypads have only a decimal comma."""
    text = "".join(text.split()).replace("−", "-")
    return text.replace(",", "" if _THOUSANDS.fullmatch(text) else ".")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def enter(state: State, argument: str) -> None:
    """The action behind a typed value, whose argument is `key:text`."""
    key, _, text = argument.partition(":")
    if key == SHOTS:
        _enter_shots(state, text)
    elif key in SCALES:
        plain = _plain_number(text)
        apply(state, [(key, text if math.isnan(_number(plain)) else plain)])


def _enter_shots(state: State, text: str) -> None:
    shots, (most, fewest) = _number(_plain_number(text)), (round(4 / eps**2) for eps in State.param.eps.bounds)
    if math.isnan(shots):
        state.notices = [f"shots = {shown(text)} was ignored: use a number from {fewest:,} to {most:,}."]
        return
    inside = round(min(max(shots, fewest), most))
    apply(state, [("eps", repr(eps_for(inside)))])
    if not fewest <= shots <= most:
        state.notices = [f"shots = {shots:g} is out of range and was set to {inside:,}."]


def _places(state: State) -> list[tuple[str, float, float]]:
    domain = state.scene.setting.domain
    return [(f"{domain.at(place):.4g}", place, weight) for place, weight in state.clusters]


def clusters_text(state: State) -> str:
    """Each cluster where the plot shows it, as y:weight. A link gives its place in the interval instead."""
    return ", ".join(f"{y}:{weight:g}" for y, _, weight in _places(state))


def enter_clusters(state: State, text: str) -> None:
    domain, unmoved = state.scene.setting.domain, {y: place for y, place, _ in _places(state)}
    clusters = [[part.strip() for part in item.split(":")] for item in text.split(",")]
    if len(clusters) > MAX_CLUSTERS or any(len(parts) != 2 or math.isnan(_number(parts[0])) for parts in clusters):
        wanted = f"write 1 to {MAX_CLUSTERS} clusters as y:weight, such as 0.7:1, 0.9:0.5"
        state.notices = [f"clusters = {shown(text)} was ignored: {wanted}."]
        return
    link, notices = [], []
    for y, weight in clusters:
        place = unmoved.get(y, round(domain.place_of(float(y)), 6))
        inside = min(max(place, 0.0), 1.0)
        if inside != place:
            notices.append(f"y = {float(y):g} is outside [1/κ̃, 1] and was set to {number(domain.at(inside), 4)}.")
        link.append(f"{inside}:{weight}")
    apply(state, [("clusters", ",".join(link))])
    state.notices = [*notices, *state.notices]
