"""The Python entrants. Usage: peer.py NAME STRUCTURE FILE ARGUMENT. Each prints one JSON object."""

import ctypes
import json
import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np

COLUMN_MAJOR, PLAIN, TRANSPOSED = 102, 111, 112


def address(array: np.ndarray) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def lapack(structure: str, file: str, library: str) -> float:
    """Loads the file, and calls LAPACK once, in place, in the OpenBLAS that Memdet uses."""
    blas = ctypes.CDLL(library)
    a = np.load(file)
    n, lower = len(a), ctypes.c_char(b"L")
    pivots, work = np.ones(n, np.int32), np.empty(64 * n)
    if structure == "spd":
        blas.LAPACKE_dpotrf_work(COLUMN_MAJOR, lower, n, address(a), n)
        return float(2 * np.log(a.diagonal()).sum())
    if structure == "gen":
        blas.LAPACKE_dgetrf_work(COLUMN_MAJOR, n, n, address(a), n, address(pivots))
    else:
        blas.LAPACKE_dsytrf_work(
            COLUMN_MAJOR, lower, n, address(a), n, address(pivots), address(work), len(work)
        )
    pairs = np.flatnonzero(pivots < 0)[::2]
    blocks = a[pairs, pairs] * a[pairs + 1, pairs + 1] - a[pairs, pairs + 1] ** 2
    return float(np.log(np.abs(np.concatenate([a.diagonal()[pivots > 0], blocks]))).sum())


def dgemm_rate(library: str) -> float:
    """Operations per second in a product large enough to reach the peak."""
    blas, n, one = ctypes.CDLL(library), 6000, ctypes.c_double(1)
    a, c = np.ones((n, n)), np.ones((n, n))
    start = time.perf_counter()
    blas.cblas_dgemm(
        COLUMN_MAJOR,
        PLAIN,
        TRANSPOSED,
        n,
        n,
        n,
        one,
        address(a),
        n,
        address(a),
        n,
        one,
        address(c),
        n,
    )
    seconds = time.perf_counter() - start
    assert c[-1, 0] == n + 1
    return 2 * n**3 / seconds


def read_text(name: str, file: str) -> float:
    """The seconds that reading a CSV file takes, at the library's defaults."""
    module = import_module(name)
    start = time.perf_counter()
    module.read_csv(file)
    return time.perf_counter() - start


def main(name: str, structure: str, file: str, argument: str) -> dict[str, float]:
    if name == "dgemm":
        return {"rate": dgemm_rate(argument)}
    if name in ("pandas", "pyarrow.csv"):
        return {"seconds": read_text(name, file)}
    if name == "lapack":
        return {"logabsdet": lapack(structure, file, argument)}
    if name == "numpy":
        sign, value = np.linalg.slogdet(np.load(file))
        return {"logabsdet": float(value), "sign": float(sign)}
    if name == "scipy":
        from scipy.linalg import lu_factor

        factor, _ = lu_factor(np.load(file).T, overwrite_a=True, check_finite=False)
        return {"logabsdet": float(np.log(np.abs(factor.diagonal())).sum())}
    if name == "imate":
        from imate import logdet

        counts = {"min_num_samples": 10, "max_num_samples": 10, "lanczos_degree": 30}
        return {"logabsdet": float(logdet(np.load(file), method="slq", **counts))}
    # The two have the same interface.
    memdet = import_module(name).memdet

    matrix = np.load(file, mmap_mode="r")
    half = None if structure == "gen" else "u"
    scratch = str(Path(file).parent)
    result = memdet(
        matrix, max_mem=int(argument), assume=structure, triangle=half, scratch_dir=scratch
    )
    return {"logabsdet": float(result[0])}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
