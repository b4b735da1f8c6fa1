import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from qpoly import design, sweep
from qpoly.circuits.circuit import Circuits
from qpoly.designs.evaluation import Plan, error_split, plan
from qpoly.noise import channel
from qpoly.polynomials.density import uniform_density
from qpoly.polynomials.transforms import from_coefficients
from qpoly.problems.sources import resolve
from qpoly.setting import Setting
from qpoly.solvers.adaptive import undamped
from qpoly.solvers.aware import hedged_density
from qpoly.solvers.table import PAPER_SOLVERS, SOLVERS


def test_they_are_marked_as_qpolys_own_and_leave_the_papers_alone():
    assert [name for name in SOLVERS if name not in PAPER_SOLVERS] == ["cup-aware", "cap-aware"]
    assert design("cup", 4, xi=0.04).polynomial == design("cup", 4, xi=0).polynomial


@given(st.floats(2, 30), st.integers(1, 6), st.floats(0.002, 0.04), st.sampled_from(["none", "inner"]))
@settings(max_examples=25)
def test_cup_aware_is_no_worse_than_cup_on_the_spectrum_that_it_assumes(kappa, n, xi, transform):
    setting, flat = Setting(kappa, xi=xi, transform=transform), hedged_density(kappa, n).as_systems()
    aware, plain = (error_split(plan(SOLVERS[name], n, setting, flat), flat).total[0] for name in ("cup-aware", "cup"))
    assert aware <= 1.01 * plain


def test_it_reaches_the_optimum_of_a_direct_search():
    setting, flat = Setting(4, xi=0.02, transform="inner"), uniform_density(4, 2).as_systems()

    def predicted(coefficients):
        circuits = Circuits(from_coefficients(coefficients[None], "inner"))
        return error_split(Plan(SOLVERS["cup"], 2, setting, circuits), flat).total[0]

    searched = optimize.minimize(
        predicted, design("cup", 2, kappa=4, transform="inner").response.coef, method="Nelder-Mead"
    )
    assert predicted(design("cup-aware", 2, kappa=4, xi=0.02, transform="inner").response.coef) <= 1.01 * searched.fun


def test_undamping_recovers_the_moments():
    system = resolve("clustered").systems(0, range(1))
    measured = channel.measure_moments(system, 9, "A", 10**14, 0.04)
    assert undamped(measured, np.ones(10), Setting(xi=0.04))[0] == pytest.approx(system.moments(9, "A"), abs=1e-5)


def test_cap_aware_beats_the_papers_best():
    table = sweep([*PAPER_SOLVERS, "cap-aware"], range(1, 5), kappa=6, xi=0.02, spectrum="clustered", seed=77)
    best = table.groupby("solver")["median"].min()
    assert best["cap-aware"] < best.drop("cap-aware").min()


def test_undamping_scales_the_variances_as_it_scales_the_noise():
    runs = resolve("fem").systems(0, range(2000))
    measured = channel.measure_moments(runs, 9, "B", 10**4, 0.1)
    moments, variances = undamped(measured, measured.var(axis=0), Setting(xi=0.1, transform="inner"))
    assert variances == pytest.approx(moments.var(axis=0))


def test_with_mitigation_it_does_not_overshoot_to_make_up_for_lost_signal():
    aware, plain = (design(name, 4, kappa=4, xi=0.04, mitigate=True).error["total"] for name in ("cup-aware", "cup"))
    assert aware <= 1.01 * plain


def test_it_overshoots_by_just_what_the_flips_take_away():
    setting, flat = Setting(2, xi=0.04, transform="inner"), uniform_density(2, 2).as_systems()
    coefficients = design("cup-aware", 2, kappa=2, xi=0.04, transform="inner").response.coef

    def predicted(factor):
        circuits = Circuits(from_coefficients(factor * coefficients[None], "inner"))
        return error_split(Plan(SOLVERS["cup"], 2, setting, circuits), flat).total[0]

    assert optimize.minimize_scalar(predicted, bounds=(0.8, 1.2)).x == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("spectrum", ["uniform", "clustered"])
@pytest.mark.parametrize(
    ("solver", "kappa", "shots", "xi", "ns"),
    [
        ("cup-aware", 10, 10**8, 0, [32, 48, 64]),
        ("cup-aware", 100, 10**4, 0, [3, 12, 383]),
        pytest.param("cup-aware", 100, 10**8, 0, [127, 319, 511], marks=pytest.mark.slow),
        ("cup-aware", 100, 10**6, 0.01, [2, 3, 6]),
        pytest.param("cap-aware", 10, 10**6, 0, [32, 48], marks=pytest.mark.slow),
        ("cap-aware", 100, 10**4, 0.01, [2, 3]),
    ],
)
def test_at_its_best_n_it_does_not_lose_to_a_formula(solver, kappa, shots, xi, ns, spectrum):
    shared = {"kappa": kappa, "shots": shots, "xi": xi, "spectrum": spectrum, "seed": 2026, "systems": 100}
    ladder = [n for n in (*range(3, 64, 4), *range(79, 512, 32)) if n < 6 * kappa and n * xi < 0.3]
    formulas = min(sweep("cheb2", ladder, **shared)["median"].min(), sweep("cheb1", [1, 2], **shared)["median"].min())
    assert sweep(solver, ns, **shared)["median"].min() <= 1.15 * formulas


def test_a_high_degree_has_one_parity_and_loses_little_once_the_fit_is_good():
    below, above = (design("cup-aware", n, kappa=20) for n in (128, 130))
    assert (len(below.parts), len(above.parts)) == (2, 1)
    assert above.error["total"] == pytest.approx(below.error["total"], rel=0.1)


def test_a_systems_polynomial_ignores_its_batch():
    setting, source = Setting(6, xi=0.01), resolve("clustered", 6)
    whole, part = (plan(SOLVERS["cap-aware"], 3, setting, source.systems(0, rows)) for rows in (range(8), range(6, 7)))
    assert whole.circuits.polynomials.circuit[6] == pytest.approx(part.circuits.polynomials.circuit[0], abs=1e-5)
