"""Files and objects that hold more than A: variables, members, sheets and columns."""

import gzip
import struct

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from qpoly import InputError, limits, load_moments, load_problem
from tests.readers.samples import HARWELL_BOEING, POISSON, dense, file, petsc, raw_csr, saved, tar, workbook, zipped

RHS = np.arange(1.0, 5)
TEXT, RHS_TEXT = saved(np.savetxt, POISSON).data, saved(np.savetxt, RHS).data
ROWS = sparse.csr_array(POISSON)
# MATLAB stores a table or a string as class 17, with no dimensions.
OBJECT = (
    struct.pack("<6I", 14, 40, 6, 8, 17, 0) + struct.pack("<HH4s", 1, 1, b"t") + struct.pack("<HH4s", 1, 4, b"MCOS") * 2
)
SYSTEMS = {
    "mat with an object": file(saved(scipy.io.savemat, {"A": POISSON, "b": RHS, "cell": [{}, "x"]}).data + OBJECT),
    "mat 4": saved(scipy.io.savemat, {"K": ROWS, "f": RHS}, format="4"),
    "suitesparse mat": saved(scipy.io.savemat, {"Problem": {"A": ROWS, "b": np.c_[RHS, RHS], "aux": {"M": POISSON}}}),
    "mesh": saved(np.savez, K=POISSON, rhs=RHS, elements=np.eye(3), xy=np.ones((4, 2)), options=np.array([{}])),
    "unnamed": saved(np.savez, POISSON, RHS),
    "csr arrays": saved(np.savez, data=ROWS.data, indices=ROWS.indices, indptr=ROWS.indptr, b=RHS),
    "parts": saved(np.savez, A_real=POISSON, A_imag=0 * POISSON, b=RHS),
    "harwell-boeing": file(HARWELL_BOEING),
    "petsc": saved(petsc, POISSON, RHS),
    "wide complex petsc": saved(petsc, POISSON, RHS, ">i8", ">c16"),
    "tar": saved(tar, {"p/._p.txt": b"x", "p/p_x.txt": RHS_TEXT, "p/p_b.txt": RHS_TEXT, "p/p.txt": TEXT}),
    "zip": saved(zipped, {"README": b"mine", "K.csv": TEXT, "rhs.csv.gz": gzip.compress(RHS_TEXT, mtime=0)}),
    "sheets": saved(workbook, {"notes": [["mine"]], "K": [[], *([None, *row] for row in POISSON)], "b": [list(RHS)]}),
    "column": saved(np.savetxt, np.c_[POISSON, RHS], header="a1 a2 a3 a4 b"),
    "json": file(f'```json\n{{"A": {POISSON.tolist()}, "b": {RHS.tolist()}, "name": "mine"}}\n```'),
    "dictionary": {"A": {"real": POISSON, "imag": 0 * POISSON}, "b": RHS},
}


@pytest.mark.parametrize("form", SYSTEMS)
def test_a_stored_b_is_used_unless_one_is_given(form):
    problem = load_problem(SYSTEMS[form])
    assert dense(problem) == pytest.approx(POISSON)
    assert problem.rhs == pytest.approx(RHS)
    assert any("stored beside A" in note for note in problem.notes)
    assert load_problem(SYSTEMS[form], RHS[::-1]).rhs == pytest.approx(RHS[::-1])


def test_a_stored_vector_that_is_no_b_is_named():
    for name, vector in (("b", np.ones(3)), ("b", np.zeros(4)), ("x", RHS)):
        assert f"not use {name!r}" in " ".join(load_problem(saved(np.savez, A=POISSON, **{name: vector})).notes)


@pytest.mark.parametrize(
    "write",
    [
        raw_csr,
        lambda buffer, matrix: petsc(buffer, matrix, RHS),
        lambda buffer, matrix: workbook(buffer, {"A": matrix.tolist()}),
    ],
    ids=["raw", "petsc", "xlsx"],
)
def test_rows_stay_rows(write):
    matrix = POISSON + 1.234 * np.eye(4, k=2)
    assert dense(load_problem(saved(write, matrix))) == pytest.approx(matrix)


def test_harwell_boeing_against_scipy(tmp_path):
    matrix = sparse.random_array((30, 30), density=0.2, rng=1, format="csc") - sparse.eye_array(30, format="csc")
    scipy.io.hb_write(tmp_path / "a.rua", matrix)
    assert dense(load_problem(tmp_path / "a.rua")) == pytest.approx(matrix.toarray())


def test_data_frames():
    assert dense(load_problem(pd.DataFrame(POISSON, columns=list("abcd")), pd.Series(RHS))) == pytest.approx(POISSON)
    assert load_problem(pd.DataFrame({"weight": [1, 3], "eigenvalue": [1.234, 2]})).weights == pytest.approx(
        [0.25, 0.75]
    )
    entries = pd.DataFrame({"row": [0, 1, 0, 1], "col": [1, 0, 0, 1], "value": [2.0, 3, 1, 1]})
    assert dense(load_problem(entries)).tolist() == [[1, 2], [3, 1]]
    moments = pd.DataFrame({"k": [1, 2, 3], "mu": [0.5, 0.2, 0.1]})
    for source in (moments, moments.set_index("k"), saved(moments.to_excel, engine="openpyxl", index=False)):
        assert load_moments(source).values == (1, 0.5, 0.2, 0.1)
    with pytest.raises(InputError, match="--as eigenvalues"):
        load_problem(pd.DataFrame({"x": [0.5, 2, 3], "y": [1, 1, 2]}))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (saved(tar, {"one.txt": TEXT, "two.txt": TEXT}), "2 files"),
        (file(SYSTEMS["tar"].data[:2048]), "cut off"),
        (saved(zipped, {"inner.tar": SYSTEMS["tar"].data}), "inside an archive"),
        (saved(workbook, {"one": [[1]], "two": [[2]]}), "2 sheets"),
        (saved(workbook, {"A": [[1, "=A1"], [2, "=A2"]]}), "formula"),
        (saved(np.savez, A=np.array([{}]), b=RHS), "never unpickles"),
        (file(saved(raw_csr, POISSON).data[:-8]), "cut off"),
        (file(SYSTEMS["petsc"].data[:-8]), "cut off"),
        (file(SYSTEMS["mat 4"].data[:-8]), "cut off"),
        (file(HARWELL_BOEING[:-30]), "cut off"),
        (file(saved(scipy.io.savemat, {"A": POISSON}).data.replace(b"A\0\0\0\x09", b"A\0\0\0\xf0")), "damaged"),
    ],
    ids=range(11),
)
def test_refusals(source, cause):
    with pytest.raises(InputError, match=cause):
        load_problem(source)


@pytest.mark.parametrize(
    "source",
    [
        file(gzip.compress(saved(tar, {"a.txt": b"1\n" * 10**5}).data)),
        saved(zipped, {"a.txt": b"1\n" * 10**5}),
        saved(workbook, {"A": [[1] * 100] * 100}),
        saved(workbook, {"A": [{"XFD": 1}]}),
    ],
    ids=["tar", "zip", "xlsx", "far cell"],
)
def test_the_unpacked_size_is_limited(source, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**5)
    with pytest.raises(InputError, match=r"unpack.*limit"):
        load_problem(source)
