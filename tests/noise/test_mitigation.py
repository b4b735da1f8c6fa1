from dataclasses import replace

import numpy as np
import pytest

from qpoly import design, sweep
from qpoly.designs.evaluation import error_split, plan, sampled_errors
from qpoly.noise import channel, mitigation, trajectory
from qpoly.polynomials.density import uniform_density
from qpoly.problems.sources import resolve
from qpoly.setting import Setting
from qpoly.solvers.table import SOLVERS

FLAT = uniform_density(4, 8).as_systems()


@pytest.mark.parametrize("xi", [0, 0.01, 0.2])
def test_the_echo_gives_back_xi_despite_its_own_floor(xi):
    small, calls = replace(FLAT, dimension=4), np.array([6])
    echo = channel.measure_echo(small, calls, "A", 10**14, xi)
    assert mitigation.estimated_xi(echo, calls, 4) == pytest.approx(xi, abs=1e-6)


def test_mitigation_inverts_the_channel_on_a_flat_spectrum():
    circuits = plan(SOLVERS["cup"], 5, Setting(4), FLAT).circuits
    undone = mitigation.mitigated(channel.means(circuits, FLAT, 0.03), circuits, np.array([0.03]), 4, FLAT.dimension)
    assert np.ravel(undone) == pytest.approx(np.ravel(channel.noise_free(circuits.polynomials, FLAT)))


@pytest.mark.parametrize(("n", "echo_calls"), [(4, 4), (5, 6)])
def test_calibration_counts_towards_complexity(n, echo_calls):
    assert design("cheb1", n, eps=0.02, mitigate=True, calibration=0.5).complexity == 10_000 * n + 5_000 * echo_calls


def test_the_calibration_has_shot_noise_of_its_own():
    runs = resolve("fem").systems(0, range(1000))
    measured = channel.measure(plan(SOLVERS["cheb2"], 5, Setting(8), runs).circuits, runs, 10**6, 0.02)
    echo = channel.measure_echo(runs, np.array([6]), "A", 10**6, 0.02)
    assert np.corrcoef([*measured, echo]) == pytest.approx(np.eye(3), abs=3 / np.sqrt(1000))


def test_the_predicted_error_after_mitigation_is_the_mean_over_many_runs():
    runs = resolve("fem").systems(0, range(4000))
    planned = plan(SOLVERS["cheb2"], 21, Setting(8, eps=0.02, xi=0.03, mitigate=True), runs)
    assert error_split(planned, runs).total.mean() == pytest.approx(sampled_errors(planned, runs).mean(), rel=0.02)


def test_mitigation_halves_the_error_under_explicit_flips():
    shared = {"kappa": 4, "shots": 90_000, "xi": 0.03}
    unmitigated = sweep(["cup", "cap", "cheb2"], range(1, 8), **shared)["median"].min()
    assert sweep("cup", 5, **shared, mitigate=True, engine="trajectory", systems=15)["median"][0] < 0.5 * unmitigated


def test_a_poor_calibration_costs_accuracy():
    good, poor = (
        sweep("cup", 5, kappa=4, xi=0.03, mitigate=True, calibration=share)["median"][0] for share in (1, 1e-3)
    )
    assert poor > 1.3 * good


@pytest.mark.parametrize("xi", [0.01, pytest.param(0.15, marks=pytest.mark.slow)])
def test_the_echos_floor_against_explicit_flips(xi):
    systems, calls = resolve("uniform", 3, 8).systems(0, range(60)), np.array([4])
    explicit, closed = (
        engine.measure_echo(systems, calls, "A", 10**6 if xi > 0.1 else 10**9, xi).mean() - (1 - xi) ** 4
        for engine in (trajectory, channel)
    )
    assert explicit == pytest.approx(closed, rel=0.1)
