"""Seeded kernel matrices of six families, reduced to a corner and the leading log-determinants."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from scipy.linalg import cholesky
from scipy.spatial.distance import cdist

from ..processes.matrices import Array, cached, fashion, relu_tangent_kernel
from ..processes.race import alone

POINTS = 4000
SAMPLES = POINTS // 10
Generator = np.random.Generator


def images(random: Generator, count: int) -> tuple[Array, Array]:
    chosen = random.choice(20_000, count, replace=False)
    labels = fashion(20_000, "labels")[chosen, 0]
    return fashion(20_000)[chosen] / 255, np.where(labels < 5, 1.0, -1.0)


def distances(random: Generator, dimension: int, scale: float) -> Array:
    x = random.random((POINTS, dimension)) / scale
    return np.asarray(cdist(x, x))


def matern_rough(random: Generator) -> Array:
    return np.exp(-distances(random, random.integers(1, 4).item(), random.uniform(0.05, 0.5)))


def matern_smooth(random: Generator) -> Array:
    r = 3**0.5 * distances(random, 2, random.uniform(0.04, 0.2))
    return (1 + r) * np.exp(-r)


def rbf_with_noise(random: Generator) -> Array:
    r = distances(random, random.integers(5, 11).item(), random.uniform(0.4, 0.8))
    return np.asarray(np.exp(-(r**2) / 2))


def rbf_on_images(random: Generator) -> Array:
    x = images(random, POINTS)[0] / random.uniform(5, 15)
    squares = (x**2).sum(axis=1)
    return np.asarray(np.exp(x @ x.T - squares / 2 - squares[:, None] / 2))


def relu_tangent(random: Generator) -> Array:
    return relu_tangent_kernel(images(random, POINTS)[0])


def trained_network(random: Generator) -> Array:
    """The empirical tangent kernel of a network with one hidden layer, after one epoch."""
    x, y = images(random, POINTS)
    width = random.integers(32, 129).item()
    w, v = random.standard_normal((784, width)) / 28, random.standard_normal(width) / width**0.5
    for batch in np.split(np.arange(POINTS), POINTS // 20):
        hidden = np.maximum(x[batch] @ w, 0)
        residual = (hidden @ v - y[batch]) / len(batch)
        w -= 0.005 * x[batch].T @ (np.outer(residual, v) * (hidden > 0))
        v -= 0.005 * hidden.T @ residual
    hidden = np.maximum(x @ w, 0)
    gates = (hidden > 0) * v
    return np.asarray(hidden @ hidden.T + (x @ x.T) * (gates @ gates.T))


FAMILIES: dict[str, Callable[[Generator], Array]] = {
    family.__name__: family
    for family in (
        matern_rough,
        matern_smooth,
        rbf_with_noise,
        rbf_on_images,
        relu_tangent,
        trained_network,
    )
}


#: What is added to the diagonal. Memdet is told of it, as a user would tell it.
SHIFTS = {"rbf_with_noise": 1e-4}


def files(family: str, seed: int) -> tuple[Path, Path]:
    """The leading SAMPLES points, and SciPy's ln det of every leading submatrix up to POINTS."""

    @cache
    def kernel() -> Array:
        return FAMILIES[family](np.random.default_rng([seed, len(family)]))

    def minors() -> Array:
        shifted = kernel() + SHIFTS.get(family, 0) * np.eye(POINTS)
        return np.cumsum(2 * np.log(cholesky(shifted.T, overwrite_a=True).diagonal()))

    with alone():
        corner = cached(f"leading-{family}-{seed}", lambda: kernel()[:SAMPLES, :SAMPLES].copy())
        return corner, cached(f"sequence-{family}-{seed}", minors)
