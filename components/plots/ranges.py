"""Axis ranges that move in steps, so that an axis holds still while a slider is dragged."""

import math

import numpy as np

from qpoly.arrays import Array

from .picture import Range

_STEPS = (1, 1.5, 2, 3, 4, 6, 8, 10)


def round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(max(value, 1e-12)))
    return next((step * power for step in _STEPS if step * power >= value), 10 * power)


def log_range(values: Array | list[float], lowest: float = 1e-12, highest: float = 1e12) -> Range:
    """Half-decades around the positive values, within the given limits."""
    logs = np.log10(np.clip([value for value in values if 0 < value < math.inf] or [0.01, 1], lowest, highest))
    low, high = math.floor(2 * logs.min() - 0.1) / 2, math.ceil(2 * logs.max() + 0.1) / 2
    return 10 ** min(low, high - 1), 10**high


def decade_ticks(low: float, high: float) -> dict[float, str]:
    """Ticks for an axis that holds log₁₀ of a value."""
    superscripts = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
    return {power: "10" + str(power).translate(superscripts) for power in range(math.ceil(low), math.floor(high) + 1)}


def degree_ticks(largest: int) -> dict[float, str]:
    return {n: str(n) for n in (1, *range(0, largest + 1, 2 if largest <= 18 else 4)) if n}
