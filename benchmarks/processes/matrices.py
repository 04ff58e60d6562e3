"""The input files, which are made on first use and kept in the data directory."""

import gzip
import os
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

DATA = Path(os.environ.get("MEMDET_BENCHMARK_DATA", "/var/tmp/memdet-benchmarks"))
FASHION = Path("/usr/share/datasets/fashion-mnist")


def directory() -> Path:
    DATA.mkdir(parents=True, exist_ok=True)
    return DATA


def cached(name: str, build: Callable[[], NDArray[np.floating]]) -> Path:
    path = DATA / f"{name}.npy"
    if not path.exists():
        np.save(directory() / "partial.npy", build())
        (DATA / "partial.npy").rename(path)
    return path


def gaussian(structure: str, order: int) -> Path:
    """Entries that float16 holds exactly, so that every stored type has one determinant."""

    def build() -> Array:
        a = np.random.default_rng(1).standard_normal((order, order), dtype=np.float32)
        if structure != "gen":
            a += a.T.copy()
        if structure == "spd":
            a[np.diag_indices(order)] += 3.2 * order**0.5
        return a.astype(np.float16).astype(np.float64)

    return cached(f"{structure}-{order}", build)


def stored_as(path: Path, dtype: str) -> Path:
    return cached(f"{path.stem}-{dtype}", lambda: np.load(path).astype(dtype))


def by_columns(path: Path) -> Path:
    return cached(f"{path.stem}-fortran", lambda: np.asfortranarray(np.load(path)))


@cache
def fashion(count: int, part: str = "images") -> NDArray[np.uint8]:
    """The first training images of Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017), or labels."""
    header, size, axes = (16, 784, 3) if part == "images" else (8, 1, 1)
    file = FASHION / f"train-{part}-idx{axes}-ubyte.gz"
    if not file.exists():
        raise SystemExit(f"{file} is missing. Install the package dataset-fashion-mnist.")
    with gzip.open(file) as stream:
        data = stream.read(header + count * size)
    return np.frombuffer(data, np.uint8, offset=header).reshape(count, size)


def relu_tangent_kernel(x: Array) -> Array:
    """The tangent kernel of an infinitely wide ReLU network with one hidden layer."""
    norms = np.linalg.norm(x, axis=1)
    cosine = np.clip((x / norms[:, None]) @ (x / norms[:, None]).T, -1, 1)
    cosine = np.tril(cosine) + np.tril(cosine, -1).T
    np.fill_diagonal(cosine, 1)
    shape = (np.sqrt(1 - cosine**2) + 2 * (np.pi - np.arccos(cosine)) * cosine) / np.pi
    return np.asarray(shape * np.outer(norms, norms) / x.shape[1])


def tangent_kernel(order: int) -> Path:
    return cached(f"ntk-{order}", lambda: relu_tangent_kernel(fashion(order) / 255))


def rank_one_update(u: Array, dtype: str) -> Path:
    """Writes I + u·uᵀ, whose determinant is 1 + uᵀ·u, a few rows at a time."""
    order = len(u)
    needed = order**2 * (np.dtype(dtype).itemsize + 5)
    if shutil.disk_usage(directory()).free < needed:
        raise SystemExit(f"{DATA} needs {needed / 1e9:.0f} GB free, for the file and scratch.")
    path = DATA / f"rank-one-{order}.npy"
    with path.open("wb") as file:
        header = {"descr": np.dtype(dtype).str, "fortran_order": False, "shape": (order, order)}
        np.lib.format.write_array_header_1_0(file, header)
        rows = np.empty((16, order), dtype)
        for start in range(0, order, len(rows)):
            block = rows[: order - start]
            np.outer(u[start : start + len(block)].astype(dtype), u.astype(dtype), out=block)
            block[np.arange(len(block)), start + np.arange(len(block))] += 1
            file.write(block.data)
        os.fsync(file.fileno())
    return path
