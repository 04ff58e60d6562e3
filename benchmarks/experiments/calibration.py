"""How often FLODANCE's interval holds the exact value, on seeds that played no part in tuning."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import gammaln

from ..processes.commands import LAUNCHER
from ..processes.matrices import Array
from ..processes.race import measure
from .families import FAMILIES, POINTS, SAMPLES, SHIFTS, files

#: Seeds below 400 were used in tuning.
SEEDS = range(400, 420)
SETTINGS = [(n0, q) for n0 in (1, 10, 40, 100, 200) for q in range(9)]


def published(minors: Array, burn_in: int, terms: int) -> float:
    """The paper's algorithm in NumPy, which also checks Memdet's."""
    n = np.append(np.arange(burn_in, SAMPLES + 1.0), POINTS)
    x = np.stack([1 - 1 / n, *(-gammaln(n + 1) / n ** (i + 1) for i in range(terms + 1))], axis=1)
    x = (x - x[0]) / np.abs(x - x[0]).max(axis=0)
    means = minors[burn_in - 1 : SAMPLES] / n[:-1]
    weight = n[1:-1] / np.sqrt(n[1:-1] - 1)
    beta = np.linalg.lstsq(x[1:-1] * weight[:, None], (means[1:] - means[0]) * weight)[0]
    return float(POINTS * (means[0] + x[-1] @ beta))


def estimate(file: Path, *flags: str) -> dict[str, Any]:
    sizes = [f"--samples={SAMPLES}", f"--points={POINTS}"]
    return measure([LAUNCHER, "estimate", str(file), *sizes, *flags, "--json"]).answer


def score(answer: dict[str, Any], exact: float) -> list[float]:
    low, high = answer["interval"]
    error = abs(answer["logabsdet"] - exact)
    return [error, (high - low) / 2, low <= exact <= high, abs(exact), len(answer["warnings"])]


def run() -> None:
    rows, of_sequences, fixed = [], [], []
    for family in FAMILIES:
        shift = f"--shift={SHIFTS.get(family, 0)}"
        for seed in SEEDS:
            corner, sequence = files(family, seed)
            minors = np.load(sequence)
            rows.append(score(estimate(corner, shift), minors[-1]))
            of_sequences.append(score(estimate(sequence, "--sequence"), minors[-1]))
            fixed.append([abs(published(minors, *setting) - minors[-1]) for setting in SETTINGS])
        ours = estimate(corner, shift, "--burn-in=10", "--terms=2")["logabsdet"]
        assert abs(ours / published(minors, 10, 2) - 1) < 1e-7
        summarize(family, np.array(rows[-len(SEEDS) :]))
    summarize("all", np.array(rows))
    summarize("all, --sequence", np.array(of_sequences))
    sizes = np.array(rows)[:, 3:4]
    for unit, errors in (
        ("per row", np.array(fixed) / POINTS),
        ("%", 100 * np.array(fixed) / sizes),
    ):
        medians = np.median(errors, axis=0)
        print(f"best (burn-in, terms):  {SETTINGS[medians.argmin()]}, {medians.min():.3f} {unit}")


def summarize(name: str, rows: Array) -> None:
    error, half_width, covered, size, warnings = rows.T
    print(
        f"{name:16} covered {covered.sum():.0f} of {len(rows)}, warned {warnings.sum():.0f};"
        f" median error {np.median(error) / POINTS:.3f} per row, {np.median(error / size):.1%};"
        f" half-width {np.median(half_width) / np.median(error):.2f} times that"
    )
