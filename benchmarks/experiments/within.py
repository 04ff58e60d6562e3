"""Whether --within's interval holds, and what it saves against the exact run."""

import statistics
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import cholesky

from ..processes.commands import LAUNCHER, MATERN, java
from ..processes.matrices import Array, cached, directory
from ..processes.race import measure
from . import families
from .dense_network import CLASSES, WIDE, tangent_kernel

NARROW = (49, 64, 64, CLASSES)
#: It has 52,000 weights. With 31,000, its kernel of order 30,000 is singular.
LARGE_NARROW = (49, 200, 200, CLASSES)
COVERAGE_ORDER = 6000
SEEDS = range(400, 402)
SPEED_ORDER = 30_000
ROUNDS = 3


def memdet(*arguments: object) -> dict[str, Any]:
    return measure([LAUNCHER, *map(str, arguments), "--json"]).answer


def kernels() -> dict[str, Callable[[int], Array]]:
    def of_family(name: str) -> Callable[[int], Array]:
        shift = families.SHIFTS.get(name, 0) * np.eye(COVERAGE_ORDER)
        return lambda seed: families.FAMILIES[name](np.random.default_rng(seed)) + shift

    def distances(seed: int, dimension: int, scale: float) -> Array:
        return families.distances(np.random.default_rng(seed), dimension, scale)

    def matern(seed: int) -> Array:
        r = 3**0.5 * distances(seed, 2, 0.04)
        return (1 + r) * np.exp(-r)

    return {name: of_family(name) for name in families.FAMILIES} | {
        "matern_plane": matern,
        "rbf_space": lambda seed: (
            np.exp(-(distances(seed, 3, 0.12) ** 2) / 2) + 1e-4 * np.eye(COVERAGE_ORDER)
        ),
        "wide_network": lambda seed: tangent_kernel(WIDE, COVERAGE_ORDER // CLASSES, seed),
        # Units that training has switched off leave this one singular without a shift.
        "narrow_network": lambda seed: (
            tangent_kernel(NARROW, COVERAGE_ORDER // CLASSES, seed) + 1e-2 * np.eye(COVERAGE_ORDER)
        ),
    }


def coverage() -> None:
    """At this order factoring is mostly quicker, so the ladder is told that it is not."""
    families.POINTS = COVERAGE_ORDER
    file = directory() / "within-coverage.npy"
    for name, build in kernels().items():
        tally: Counter[str] = Counter()
        for seed in SEEDS:
            matrix = build(seed)
            np.save(file, matrix)
            exact = 2 * np.log(cholesky(matrix.T, overwrite_a=True).diagonal()).sum()
            for run in measure(java("LadderSweep", file)).answer["runs"]:
                tally[f"{run['perRow']} {run['rung']}"] += 1
                tally[f"{run['perRow']} held"] += run["low"] <= exact <= run["high"]
                assert run["high"] - run["low"] <= 2 * run["perRow"] * COVERAGE_ORDER
                assert run["flops"] <= COVERAGE_ORDER**3 / 2
            file.unlink()
        print(
            f"{name:16}", ", ".join(f"{key}: {n}" for key, n in sorted(tally.items())), flush=True
        )


def speed_cases() -> dict[str, tuple[list[object], float]]:
    points = SPEED_ORDER // CLASSES
    plane = cached("plane-30000", lambda: np.random.default_rng(0).random((SPEED_ORDER, 2)))
    wide = cached("wide-30000", lambda: tangent_kernel(WIDE, points, 400))
    narrow = cached("narrow-30000", lambda: tangent_kernel(LARGE_NARROW, points, 400))
    return {
        "Matérn 3/2": ([plane, *MATERN], 0.01),
        "wide network": ([wide, "--assume=spd"], 0.01),
        "narrow network": ([narrow, "--assume=spd", "--shift=0.1"], 0.003),
    }


def speed() -> None:
    for name, (matrix, per_row) in speed_cases().items():
        ratios = []
        for seed in range(ROUNDS):
            exact = memdet("logdet", *matrix, "--max-mem=2GB")
            flags = [f"--within={per_row * SPEED_ORDER}", f"--seed={seed}", "--max-mem=2GB"]
            estimate = memdet("estimate", *matrix, *flags)
            ratios.append(estimate["seconds"] / exact["seconds"])
        error = (estimate["logabsdet"] - exact["logabsdet"]) / SPEED_ORDER
        print(
            f"{name}: {statistics.median(ratios):.2f} of {exact['seconds']:.0f} s,"
            f" by {estimate['preconditioner']} in {estimate['passes']} passes;"
            f" error {error:+.1e} per row",
            flush=True,
        )
