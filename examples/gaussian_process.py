"""Fits a Gaussian process by maximum likelihood, and predicts with it.

Usage: python gaussian_process.py [POINTS]
"""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import identity

import memdet

Array = NDArray[np.float64]


def data(count: int) -> tuple[Array, Array]:
    """Points that fill the unit square evenly, and a wave with a rough error on top."""
    i = np.arange(count)
    x = np.stack([i * 0.7548776662466927 % 1, i * 0.5698402909980532 % 1], axis=1)
    return x, np.sin(6 * x[:, 0]) * np.cos(4 * x[:, 1]) + 0.2 * np.sin(i * i)


def likelihood(logs: Array, x: Array, y: Array, max_mem: str = "1GB") -> tuple[float, Array]:
    """The log likelihood, and its gradient by ln length scale and by ln noise variance."""
    length, noise = np.exp(logs)
    kernel = memdet.Matern(x, 2.5, length)
    (slope,) = kernel.derivatives()
    with memdet.factor(kernel, shift=noise, max_mem=max_mem) as factor:
        weights = factor.solve(y)
        traces = factor.derivatives([slope, identity(len(y))])
        fits = np.array([weights @ (slope @ weights), weights @ weights])
        return factor.log_marginal_likelihood(y), np.exp(logs) * (fits - traces) / 2


def fit(x: Array, y: Array) -> Array:
    def loss(logs: Array) -> tuple[float, Array]:
        value, gradient = likelihood(logs, x, y)
        return -value, -gradient

    best = minimize(loss, np.log([0.3, 0.1]), jac=True, method="L-BFGS-B")
    return np.array(np.exp(best.x))


def predict(x: Array, y: Array, length: float, noise: float, new: Array) -> tuple[Array, Array]:
    """The posterior's mean and variance at new points."""
    kernel = memdet.Matern(x, 2.5, length)
    cross = kernel.cross(new)
    with memdet.factor(kernel, shift=noise) as factor:
        return cross.T @ factor.solve(y), 1 - factor.quadratic_form(cross)


if __name__ == "__main__":
    x, y = data(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
    length, noise = fit(x, y)
    mean, variance = predict(x, y, length, noise, np.array([[0.25, 0.75]]))
    print(f"length {length:.4f} noise {noise:.5f} mean {mean[0]:.4f} variance {variance[0]:.5f}")
