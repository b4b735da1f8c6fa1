import gzip
import io
import pickle

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from qpoly import InputError, inspect, limits, load_problem
from qpoly.readers.load import File
from tests.support import definite_matrix

MATRIX, RHS = definite_matrix(5), np.arange(1.0, 6)


def saved(write, *values, **options):
    buffer = io.BytesIO()
    write(buffer, *values, **options)
    return File("sample", buffer.getvalue())


@pytest.mark.parametrize(
    "file",
    [
        saved(np.save, MATRIX),
        saved(np.save, np.asfortranarray(MATRIX).astype(">f8")),
        saved(np.savez_compressed, A=MATRIX, x=RHS),
        saved(sparse.save_npz, sparse.csc_array(MATRIX)),
        saved(sparse.save_npz, sparse.coo_matrix(MATRIX)),
        saved(scipy.io.savemat, {"K": MATRIX, "n": 5, "title": "mine"}),
        saved(scipy.io.savemat, {"Problem": {"name": "x", "A": sparse.csc_array(MATRIX)}}, do_compression=True),
        File("sample", gzip.compress(saved(np.save, MATRIX).data)),
    ],
    ids=range(8),
)
def test_binary_matrices(file):
    assert inspect(file)["b_inverse_b"] == pytest.approx(np.linalg.inv(MATRIX).sum() / 5)


@pytest.mark.parametrize(
    "file",
    [
        saved(np.save, RHS),
        saved(np.savez, A=MATRIX, b=RHS),
        saved(sparse.save_npz, sparse.csr_array(RHS[:, None])),
        saved(scipy.io.savemat, {"Problem": {"A": MATRIX, "b": RHS}}),
    ],
    ids=range(4),
)
def test_binary_right_hand_sides(file):
    assert load_problem(MATRIX, file).rhs == pytest.approx(RHS)


def header_only(buffer, shape):
    np.lib.format.write_array_header_1_0(buffer, {"descr": "<f8", "fortran_order": False, "shape": shape})


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (saved(np.save, np.array([{}], dtype=object)), "never unpickles"),
        (saved(np.savez, A=np.array([{}], dtype=object)), "never unpickles"),
        (File("sample", pickle.dumps(MATRIX)), "pickle"),
        (saved(header_only, (10**12, 10**12)), "limit"),
        (saved(header_only, (100, 100)), "cut off"),
        (saved(np.savez, format="csr", shape=[10**12] * 2, data=[1.0], indices=[0], indptr=[0, 1]), "limit"),
        (saved(np.savez, format="csr", shape=[2, 2], data=[1.0], indices=[10**6], indptr=[0, 1, 1]), "damaged"),
        (saved(scipy.io.savemat, {"A": MATRIX, "B": MATRIX}), "2 matrices"),
        (File("sample", saved(scipy.io.savemat, {"A": MATRIX}).data[:-20]), "cut off"),
        (File("sample", b"MATLAB 7.3 MAT-file" + bytes(200)), "-v7"),
    ],
    ids=range(10),
)
def test_refusals(file, cause):
    with pytest.raises(InputError, match=cause):
        load_problem(file)


@pytest.mark.parametrize(
    "file",
    [
        File("sample", gzip.compress(bytes(10**6))),
        saved(np.savez_compressed, A=np.zeros((400, 400))),
        saved(scipy.io.savemat, {"Problem": {"A": np.zeros((400, 400))}}, do_compression=True),
    ],
    ids=["gzip", "npz", "mat"],
)
def test_the_unpacked_size_is_limited(file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**5)
    with pytest.raises(InputError, match=r"unpack.*limit"):
        load_problem(file)


def test_paths_that_cannot_be_read(tmp_path):
    with open(tmp_path / "huge", "wb") as huge:
        huge.truncate(limits.MAX_FILE_BYTES + 1)
    for path, cause in ((tmp_path / "huge", "limit"), (tmp_path / "absent", "cannot read"), (tmp_path, "cannot read")):
        with pytest.raises(InputError, match=cause):
            load_problem(path)
