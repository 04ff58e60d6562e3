"""The paper's two experiments, at sizes that a small machine can do."""

import subprocess
from pathlib import Path

import numpy as np

from ..processes.commands import LAUNCHER, MATERN, unit_square
from ..processes.matrices import DATA, cached
from ..processes.race import alone, measure

OUTPUTS = 10


def estimates(
    name: str, matrix: list[str | Path], exact: float, order: int, settings: list[str]
) -> None:
    print(f"{name}: order {order}, exact value {exact:.1f}")
    for flags in settings:
        run = measure([LAUNCHER, "estimate", *matrix, *flags.split(), "--json"])
        error = run.answer["logabsdet"] - exact
        interval = np.round(run.answer.get("interval", []))
        errors = f"{abs(error / exact):9.4%}{error / order:+10.5f} per row"
        print(f"  {flags:44} {errors}{run.seconds:7.1f} s  {interval}")


def matern() -> None:
    """The exact value is d·ln det ρ + Σ ln det σ, and the second term is the block-diagonal one."""
    points = 10_000
    scalar: list[str | Path] = [unit_square(points), *MATERN]
    model = [*scalar, f"--outputs={OUTPUTS}"]
    exact = OUTPUTS * measure([LAUNCHER, "logdet", *scalar, "--json"]).answer["logabsdet"]
    blocks = [LAUNCHER, "estimate", *model, "--method=block-diagonal", "--json"]
    exact += measure(blocks).answer["logabsdet"]
    settings = [
        f"--samples=1000 --plot={DATA}/matern.png",
        "--samples=1000 --burn-in=1 --terms=4",
        "--method=vecchia",
        "--method=pseudo-ntk",
        "--method=block-diagonal",
    ]
    estimates("Matérn model", model, exact, points * OUTPUTS, settings)


def network() -> None:
    from .network import jacobian

    points = 2000
    kernel = DATA / "network-kernel.npy"
    with alone():
        file = cached("network-jacobian", lambda: jacobian(points))
        if not kernel.exists():
            subprocess.run(
                [LAUNCHER, "generate", kernel, "--from", file, "--kernel=ntk"], check=True
            )
    matrix: list[str | Path] = [kernel, "--triangle=l", f"--outputs={OUTPUTS}"]
    rows = measure([LAUNCHER, "compare", *matrix, "--json"]).answer["rows"]
    for row in rows:
        print({key: value for key, value in row.items() if key != "warnings"})
    settings = [
        "--samples=100 --burn-in=1 --terms=0",
        "--samples=500 --burn-in=300 --terms=0",
        f"--samples=500 --plot={DATA}/network.png",
    ]
    estimates("Network", matrix, rows[0]["logabsdet"], points * OUTPUTS, settings)
    # From the Jacobian, Memdet knows the rank's bound, and warns.
    of_jacobian: list[str | Path] = [file, "--kernel=ntk"]
    estimates("Jacobian", of_jacobian, rows[0]["logabsdet"], points * OUTPUTS, ["--samples=200"])

    few = points // 4
    leading = [*matrix, f"--points={few}"]
    known = measure([LAUNCHER, "estimate", *leading, f"--samples={few}", "--terms=0", "--json"])
    settings = ["--samples=50", "--samples=125", "--samples=50 --burn-in=1 --terms=0"]
    estimates("Far below the rank", leading, known.answer["logabsdet"], few * OUTPUTS, settings)
