import csv
import json

import pytest

from qpoly import InputError, Moments, design, export, load_design
from qpoly.readers.load import File
from tests.support import DATA, definite_matrix

SOURCES = [
    {"spectrum": "clustered", "kappa": 7, "seed": 3},
    {"spectrum": "fem", "transform": "inner"},
    {"spectrum": [(0.2, 1), (0.9, 0.5)], "mitigate": True},
    {"problem": 40 * definite_matrix(5)},
    {"moments": Moments([1, 0.6, -0.2, -0.7, -0.6, -0.1], 1000, "A"), "kappa": 4},
]


@pytest.mark.parametrize("source", SOURCES, ids=range(5))
def test_json_loads_back_whole(source):
    original = design("cap", 2, xi=0.01, **source)
    text = export(original)
    loaded = load_design(File("design.json", text.encode()))
    assert export(loaded) == text
    eigenvalues = [0.4 * original.scale, original.scale]
    assert loaded(eigenvalues) == pytest.approx(original(eigenvalues))
    assert (loaded.source, loaded.setting, loaded.scale) == (original.source, original.setting, original.scale)


def test_a_design_of_format_version_1_opens():
    loaded, stored = load_design(DATA / "design_v1.json"), json.loads((DATA / "design_v1.json").read_text())
    assert loaded.polynomial.coef.tolist() == stored["chebyshev"]
    assert loaded.parts[1].phases_reflection == pytest.approx(stored["parts"][1]["phases_reflection"])
    assert (loaded.solver, loaded.scale, loaded.setting.xi) == ("cap", stored["scale"], 0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 3}, "upgrade"),
        ({"chebyshev": [1]}, "damaged|wrong type|match"),
        ({"chebyshev": [1, 2, 3]}, "do not match"),
        ({"parts": []}, "do not match"),
        ({"kappa": "x"}, "kappa"),
        ({"source": 3}, "wrong type"),
    ],
)
def test_a_damaged_design_is_refused(change, cause):
    document = json.loads(export(design("cheb1", 3))) | change
    with pytest.raises(InputError, match=cause):
        load_design(File("design.json", json.dumps(document).encode()))


def test_csv_holds_the_coefficients_and_both_conventions():
    result = design("cheb1", 3)
    rows = list(csv.DictReader(export(result, "csv").splitlines()))

    def column(quantity, part=""):
        return [float(row["value"]) for row in rows if (row["quantity"], row["part"]) == (quantity, part)]

    assert column("chebyshev") == result.polynomial.coef.tolist()
    assert column("phases_wx", "0") == result.parts[0].phases_wx.tolist()
    assert column("phases_reflection", "1") == result.parts[1].phases_reflection.tolist()


@pytest.mark.parametrize(
    "change", [{"eigenvalues": [0.5, 2]}, {"weights": [-0.5, 1.5]}, {"weights": [1, 1]}, {"shares": [1, 1]}]
)
def test_a_stored_spectrum_must_be_a_scaled_one(change):
    document = json.loads(export(design("cheb1", 3, problem=definite_matrix(2))))
    document["source"] |= change
    with pytest.raises(InputError, match=r"spectrum.*scaled"):
        load_design(File("design.json", json.dumps(document).encode()))


def test_a_design_of_version_2_opens():
    loaded, stored = load_design(DATA / "design_v2.json"), json.loads((DATA / "design_v2.json").read_text())
    assert loaded.polynomial.coef.tolist() == stored["chebyshev"]
    assert (loaded.setting.parity, loaded.source.kind) == ("odd", "indefinite")
    assert loaded.source.signs.tolist() == stored["source"]["signs"]
