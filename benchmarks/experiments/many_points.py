"""Matérn kernels of more points in the plane than the exact method can take on a small machine."""

from statistics import median

from ..processes.commands import unit_square
from .within import ROUNDS, memdet


def matern(points: int) -> list[object]:
    """The length scale shrinks with the points' spacing, so that each has as many close to it."""
    return [unit_square(points), "--kernel=matern", f"--length-scale={4 / points**0.5}"]


def within() -> None:
    points = 200_000
    answer = memdet("estimate", *matern(points), f"--within={0.001 * points}", "--max-mem=2GB")
    print({key: answer[key] for key in ("interval", "preconditioner", "passes", "seconds")})


def vecchia() -> None:
    flags = ["--method=vecchia", "--neighbours=30"]
    rounds = [
        [memdet("estimate", *matern(points), *flags)["seconds"] for points in (10**5, 10**6)]
        for _ in range(ROUNDS)
    ]
    print(
        f"A million points take {median(large for _, large in rounds):.1f} s,"
        f" {median(large / small for small, large in rounds):.1f} times as long as 100,000."
    )
