"""Writes the readers' test files with the libraries that users write theirs with.

Run it by scripts/make-fixtures. The tests know the matrices by the same formulas.
"""

import shutil
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1] / "resources/fixtures"


def general(order):
    i, j = np.indices((order, order))
    return ((7 * i + 3 * j * j + i * j) % 11 + 5 * (i == j)).astype(np.float64)


def directory(name):
    shutil.rmtree(ROOT / name, ignore_errors=True)
    (ROOT / name).mkdir(parents=True)
    return ROOT / name


def npy():
    good, bad, a = directory("npy"), directory("npy-bad"), general(7)
    for code in ["f8", "f4", "f2", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]:
        np.save(good / f"{code}-little-c.npy", a.astype("<" + code))
        np.save(good / f"{code}-big-f.npy", np.asfortranarray(a.astype(">" + code)))
    for version in (2, 3):
        with (good / f"version-{version}.npy").open("wb") as file:
            np.lib.format.write_array(file, a, version=(version, 0))
    other = directory("numpy")
    np.save(other / "bool.npy", a > 5)
    np.save(other / "vector.npy", a[0])
    np.save(other / "empty.npy", np.zeros((0, 0)))
    raw = np.memmap(other / "raw-f4-f.bin", ">f4", "w+", offset=16, shape=a.shape, order="F")
    raw[:] = a
    np.save(bad / "complex.npy", a.astype(complex))
    np.save(bad / "oblong.npy", a[:3])
    np.save(bad / "objects.npy", a.astype(object))
    np.save(bad / "records.npy", np.zeros((2, 2), [("x", "f8"), ("y", "i4")]))
    np.save(bad / "strings.npy", np.full((2, 2), "1"))


if __name__ == "__main__":
    npy()
