"""FLODANCE on a trained network with a million weights, from a tenth of its points."""

import numpy as np
from scipy.linalg import cholesky

from ..processes.commands import LAUNCHER
from ..processes.matrices import Array, cached
from ..processes.race import measure
from .dense_network import CLASSES, WIDE, tangent_kernel

POINTS = 2000
SUBSAMPLES = 8
#: Seeds below 400 were used in tuning.
SEEDS = (400, 401, 402)


def corners(seed: int) -> tuple[list[Array], float]:
    """Random tenths of one network's kernel, and SciPy's ln det of all of it."""
    kernel, random = tangent_kernel(WIDE, POINTS, seed), np.random.default_rng(seed)
    chosen = [random.choice(POINTS, POINTS // 10, replace=False) for _ in range(SUBSAMPLES)]
    rows = [(some[:, None] * CLASSES + np.arange(CLASSES)).ravel() for some in chosen]
    tenths = [kernel[np.ix_(some, some)] for some in rows]
    factor = cholesky(kernel.T, overwrite_a=True, check_finite=False)
    return tenths, float(2 * np.log(factor.diagonal()).sum())


def run() -> None:
    rows = []
    for seed in SEEDS:
        tenths, exact = corners(seed)
        for k, tenth in enumerate(tenths):
            file = cached(f"wide-{seed}-{k}", tenth.copy)
            flags = [f"--outputs={CLASSES}", f"--points={POINTS}", "--json"]
            answer = measure([LAUNCHER, "estimate", str(file), *flags]).answer
            low, high = answer["interval"]
            rows.append([answer["logabsdet"] - exact, (high - low) / 2, low <= exact <= high])
    errors, half_widths, covered = np.array(rows).T
    error = np.median(np.abs(errors))
    print(
        f"too high in {(errors > 0).sum()} of {len(rows)}, covered {covered.sum():.0f};"
        f" median error {error / POINTS / CLASSES:.3f} per row;"
        f" half-width {np.median(half_widths) / error:.1f} times that"
    )
