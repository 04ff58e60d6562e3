"""A small convolutional network trained on Fashion-MNIST, and its Jacobian."""

from typing import Any

import jax
import numpy as np
from jax import numpy as jnp
from jax.flatten_util import ravel_pytree
from numpy.typing import NDArray

from ..processes.matrices import fashion

CLASSES = 10
SHAPES = [(5, 5, 1, 16), (3, 3, 16, 32), (7 * 7 * 32, 14), (14, CLASSES)]


def logits(weights: Any, images: Any) -> Any:
    """Two strided convolutions and two dense layers, with 27,100 weights."""
    x = images
    for kernel in weights[:2]:
        layout = ("NHWC", "HWIO", "NHWC")
        x = jax.lax.conv_general_dilated(x, kernel, (2, 2), "SAME", dimension_numbers=layout)
        x = jax.nn.gelu(x)
    return jax.nn.gelu(x.reshape(len(x), -1) @ weights[2]) @ weights[3]


def loss(weights: Any, images: Any, labels: Any) -> Any:
    return -jax.nn.log_softmax(logits(weights, images))[jnp.arange(len(labels)), labels].mean()


def jacobian(points: int) -> NDArray[np.float32]:
    """Trains on so many images, and returns the Jacobian on them, shaped (n, d, weights)."""
    random = np.random.default_rng(0)
    images = (fashion(points).reshape(-1, 28, 28, 1) / 255).astype(np.float32)
    labels = fashion(points, "labels")[:, 0].astype(np.int32)
    weights = [jnp.array(random.normal(0, (2 / np.prod(s[:-1])) ** 0.5, s)) for s in SHAPES]
    gradient = jax.jit(jax.grad(loss))
    for _ in range(10):
        for batch in random.permutation(points).reshape(-1, 20):
            steps = gradient(weights, images[batch], labels[batch])
            weights = [w - 0.05 * step for w, step in zip(weights, steps, strict=True)]
    print(f"training accuracy {(logits(weights, images).argmax(axis=1) == labels).mean():.0%}")

    flat, unflatten = ravel_pytree(weights)
    of_one = jax.jit(jax.jacrev(lambda w, image: logits(unflatten(w), image[None])[0]))
    result = np.empty((points, CLASSES, len(flat)), np.float32)
    for index, image in enumerate(images):
        result[index] = of_one(flat, image)
    return result
