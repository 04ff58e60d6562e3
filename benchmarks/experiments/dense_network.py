"""The tangent kernel of a trained, fully connected network, with no Jacobian.

It is a sum over layers of (hᵢ·hⱼ)·Gᵢ·Gⱼᵀ, where h is the layer's input and G is the derivative of
the outputs by its pre-activation.
"""

import itertools

import numpy as np
from scipy.special import softmax

from ..processes.matrices import Array, fashion

CLASSES = 10
#: 1.2 million weights, as in the paper's regime of far more weights than rows.
WIDE = (784, 768, 768, CLASSES)
TRAINING_IMAGES = 10_000


def inputs(weights: list[Array], images: Array) -> list[Array]:
    """What each layer takes in."""
    layers = [images]
    for w in weights[:-1]:
        layers.append(np.maximum(layers[-1] @ w, 0))
    return layers


def train(widths: tuple[int, ...], images: Array, random: np.random.Generator) -> list[Array]:
    targets = np.eye(CLASSES)[fashion(len(images), "labels")[:, 0]]
    weights = [random.normal(0, (2 / m) ** 0.5, (m, n)) for m, n in itertools.pairwise(widths)]
    for _ in range(3):
        for batch in random.permutation(len(images)).reshape(-1, 100):
            layers = inputs(weights, images[batch])
            error = (softmax(layers[-1] @ weights[-1], axis=1) - targets[batch]) / len(batch)
            for w, h in zip(weights[::-1], layers[::-1], strict=True):
                step = h.T @ error
                error = (error @ w.T) * (h > 0)
                w -= 0.1 * step
    return weights


def tangent_kernel(widths: tuple[int, ...], points: int, seed: int) -> Array:
    """On so many of the training images, in random order, with CLASSES rows for each."""
    random = np.random.default_rng(seed)
    images = fashion(TRAINING_IMAGES) / 255
    if widths[0] == 49:
        images = images.reshape(-1, 7, 4, 7, 4).mean(axis=(2, 4)).reshape(-1, 49)
    weights = train(widths, images, random)
    layers = inputs(weights, images[random.choice(len(images), points, replace=False)])
    kernel = np.zeros((points, CLASSES, points, CLASSES))
    slopes = np.tile(np.eye(CLASSES), (points, 1, 1))
    for w, h in zip(weights[::-1], layers[::-1], strict=True):
        rows = slopes.reshape(points * CLASSES, -1)
        for first in range(0, points, 100):
            some = slice(first, first + 100)
            block = slopes[some].reshape(-1, rows.shape[1]) @ rows.T
            block = block.reshape(-1, CLASSES, points, CLASSES)
            kernel[some] += block * (h[some] @ h.T)[:, None, :, None]
        slopes = (slopes @ w.T) * (h > 0)[:, None, :]
    return kernel.reshape(points * CLASSES, -1)
