from dataclasses import replace

import numpy as np
import pytest

import qpoly
from qpoly.problems.sources import resolve
from qpoly.setting import Setting
from qpoly.studies.levers import fewest_shots, largest_xi, levers
from tests.sentences import assert_says


def obstacles(setting, source):
    return {lever.name: lever.obstacle for lever in levers(setting.for_source(source), source) if lever.obstacle}


def test_each_lever_changes_its_own_parameter():
    setting, source = Setting(8, xi=0.01), resolve("uniform", 8)
    now, xi, shots, kappa, b = levers(setting, source)
    assert (now.settings, xi.settings) == ((setting,), (replace(setting, xi=0.005),))
    assert shots.settings[0].shots == 4 * setting.shots
    assert (kappa.settings[0].kappa, kappa.source.kappa) == (4, 4)
    assert [each.transform for each in b.settings] == ["inner", "outer"]


def test_a_step_that_does_not_apply_says_why():
    fem, saddle = resolve("fem"), qpoly.load_problem(np.diag([1, -0.5]))
    assert set(obstacles(Setting(2, transform="inner"), resolve("uniform", 2))) == {"xi", "kappa", "b"}
    [(lever, why)] = obstacles(Setting(10, xi=0.01), fem).items()
    assert lever == "kappa"
    assert_says(why, "κ̃", 8)
    assert obstacles(Setting(16, xi=0.01), fem) == {}
    [(lever, why)] = obstacles(Setting(4, xi=0.01), saddle).items()
    assert lever == "b"
    assert_says(why, "definite")


def lowest(solver, **setting):
    return qpoly.error_curves(solver, range(1, 25), spectrum="uniform", systems=48, **setting)["median"].min()


@pytest.mark.parametrize("solver", ["cheb2", "cup"])
def test_the_thresholds_separate_reaching_the_target_from_missing_it(solver):
    setting, source, target = Setting(4, xi=0.001), resolve("uniform", 4), 0.03
    xi, shots = (search(solver, setting, source, 0, target).value for search in (largest_xi, fewest_shots))
    assert lowest(solver, kappa=4, xi=xi / 1.25) < target < lowest(solver, kappa=4, xi=1.25 * xi)
    fewer, more = (lowest(solver, kappa=4, xi=0.001, shots=round(shots * factor)) for factor in (1 / 1.5, 1.5))
    assert more < target < fewer


@pytest.mark.parametrize("search", [largest_xi, fewest_shots])
def test_a_target_can_be_out_of_reach_or_met_at_once(search):
    arguments = "cup", Setting(1.5, xi=0.01), resolve("uniform", 1.5), 0
    assert search(*arguments, 1e-6) is None
    assert search(*arguments, 0.9).at_once
