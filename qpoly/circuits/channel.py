"""The `channel` engine: the paper's noise in closed form.

Shots are independent, so only the mean of an observable matters, and averaged over Haar flips a flip
depolarises. Terms of relative size 1/d are neglected.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array, chebyshev_nodes, chebyshev_values, interpolation
from ..polynomials.transforms import Polynomials
from ..problems.systems import Systems
from .circuit import Circuits, Pair
from .shots import Observables, sample


def noise_free(polynomials: Polynomials, systems: Systems) -> Observables:
    """(x̂·p)² and ‖p‖² − (x̂·p)² for p = P(A)b."""
    response = polynomials.response
    n = response.shape[1] - 1
    along = (response * systems.solution_moments(n)).sum(axis=1) / systems.solution_norms
    squared = chebyshev_values(response, chebyshev_nodes(2 * n + 1)) ** 2 @ interpolation(2 * n + 1)
    length = (squared * systems.moments(2 * n, "B")).sum(axis=1)
    return Observables(along**2, np.maximum(length - along**2, 0))


def floor(circuits: Circuits, systems: Systems, xi: float | Array) -> Array:
    """What the flipped shots add to γ²(q∥ + q⊥). `xi` may differ from system to system."""
    high, low = circuits.part_normalizations
    incoherent = (1 - (1 - xi) ** circuits.degrees) * (high**2 + low**2) / 4
    return incoherent + high * low * coherences(circuits, systems, xi)


def coherences(circuits: Circuits, systems: Systems, xi: float | Array, *, mirror: bool = False) -> Array:
    """Re mean_λ X₀₀(λ), which is zero for a polynomial of one parity. `mirror` negates the low part's angles."""
    result = np.zeros(max(len(circuits), len(systems.weights), np.size(xi)))
    for pair in circuits.pairs if np.any(xi) else ():
        rows = pair.rows if len(circuits) > 1 else slice(None)
        order = 2 * pair.low.shape[1] - 1
        weighted, traced, rates = (
            table if len(table) == 1 else table[rows]
            for table in (systems.moments(order, "A"), systems.trace_moments(order), np.reshape(xi, (-1, 1)))
        )
        result[rows] = _coherence(replace(pair, low=-pair.low) if mirror else pair, weighted, traced, rates)
    return result


def _coherence(pair: Pair, weighted: Array, traced: Array, xi: Array) -> Array:
    m = pair.low.shape[1]
    # Every sum over λ is of an even or an odd polynomial of degree below 2m, so m nodes carry it exactly.
    y = chebyshev_nodes(2 * m)[:m]
    s = np.sqrt(1 - y**2)
    rules = [2 * interpolation(2 * m)[:m, parity::2].T for parity in (0, 1)]
    b_rule = [weighted[:, parity::2] @ rules[parity] for parity in (0, 1)]
    mean_rule = [traced[:, parity::2] @ rules[parity] for parity in (0, 1)]

    def reflect(top: Array, bottom: Array) -> tuple[Array, Array]:
        return y * top + s * bottom, s * top - y * bottom

    turn_high = np.exp(1j * pair.high.T)[..., None]
    turn_low = np.exp(1j * np.vstack([pair.low.T, np.zeros(len(pair.low))]))[..., None]
    zero = np.zeros((1, m), dtype=complex)
    high, low = (turn_high[0] + zero, zero), (turn_low[0] + zero, zero)
    x00 = x01 = x10 = x11 = zero
    for t in range(1, m + 1):
        last = int(t == m)
        high, (x00, x10), (x01, x11) = reflect(*high), reflect(x00, x10), reflect(x01, x11)
        if not last:
            low, (x00, x01), (x10, x11) = reflect(*low), reflect(x00, x01), reflect(x10, x11)
        overlap = (low[0].conj() * high[0] + low[1].conj() * high[1]) * b_rule[last]
        gain = ((1 - xi) ** (t - 1) * overlap + (x00 + x11) * mean_rule[last]).sum(axis=1, keepdims=True) * xi / 2
        up, down = turn_high[t], turn_low[t]
        if last:
            break
        same, opposite = up * down.conj(), up * down
        x00, x11 = ((1 - xi) * x00 + gain) * same, ((1 - xi) * x11 + gain) * same.conj()
        x01, x10 = x01 * ((1 - xi) * opposite), x10 * ((1 - xi) * opposite.conj())
        high, low = (high[0] * up, high[1] * up.conj()), (low[0] * down, low[1] * down.conj())
    # The last flip adds a constant to an odd polynomial, so the two are averaged apart.
    return (((1 - xi) * (x00 * mean_rule[1]).sum(axis=1, keepdims=True) + gain) * up).real[:, 0]


def floor_shares(amount: Array, dimension: int) -> Observables:
    return Observables(amount / dimension, amount * (1 - 1 / dimension))


def means(circuits: Circuits, systems: Systems, xi: float) -> Observables:
    survival = (1 - xi) ** circuits.degrees
    shares = floor_shares(floor(circuits, systems, xi), systems.dimension)
    ideal = noise_free(circuits.polynomials, systems)
    return Observables(*(survival * value + share for value, share in zip(ideal, shares, strict=True)))


def measure(circuits: Circuits, systems: Systems, shots: int, xi: float) -> Observables:
    scale = np.maximum(circuits.normalizations**2, 1e-300)
    measured = scale * sample(np.array(means(circuits, systems, xi)) / scale, shots, systems.shot_deviates[:2])
    return Observables(*measured)


def moment_damping(order: int, variable: str, xi: float) -> Array:
    k = np.arange(order + 1)
    return (1 - xi) ** (k // 2 if variable == "A" else k)


def measure_moments(systems: Systems, order: int, variable: str, shots: int, xi: float) -> Array:
    """μ_0…μ_order for each system."""
    damped = systems.moments(order, variable) * moment_damping(order, variable, xi)
    measured = np.ones((len(systems), order + 1))
    measured[:, 1:] = sample(damped[:, 1:], shots, systems.moment_deviates(order)[:, 1:])
    return measured


def measure_echo(systems: Systems, calls: Array, variable: str, shots: int, xi: float) -> Array:
    """q∥ along b after an even number of calls that undo each other."""
    survival = (1 - xi) ** calls
    return sample(survival + (1 - survival) / (4 * systems.dimension), shots, systems.shot_deviates[2])
