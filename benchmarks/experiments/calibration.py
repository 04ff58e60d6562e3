"""How often FLODANCE's interval holds the exact value, on seeds that played no part in tuning."""

import numpy as np
from scipy.special import gammaln

from ..processes.matrices import DATA, Array
from ..processes.race import measure
from ..processes.suites import LAUNCHER
from .families import FAMILIES, POINTS, sequence

SAMPLES = POINTS // 10
#: Seeds below 200 were used to tune the prior.
SEEDS = [*range(200, 220), *range(300, 340)]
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


def run() -> None:
    rows, fixed = [], []
    for family in FAMILIES:
        for seed in SEEDS:
            minors = sequence(family, seed)
            file = DATA / f"sequence-{family}-{seed}.npy"
            command = [
                LAUNCHER,
                "estimate",
                str(file),
                "--sequence",
                f"--samples={SAMPLES}",
                "--json",
            ]
            answer = measure(command).answer
            low, high = answer["interval"]
            error = abs(answer["logabsdet"] - minors[-1])
            rows.append(
                (
                    error,
                    (high - low) / 2,
                    low <= minors[-1] <= high,
                    abs(minors[-1]),
                    len(answer["warnings"]),
                )
            )
            fixed.append([abs(published(minors, *setting) - minors[-1]) for setting in SETTINGS])
        ours = measure([*command, "--burn-in=10", "--terms=2"]).answer["logabsdet"]
        assert abs(ours / published(minors, 10, 2) - 1) < 1e-8
        summarize(family, np.array(rows[-len(SEEDS) :]))
    summarize("all", np.array(rows))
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
