"""detkit 0.12's determinants, with its arguments and results. docs/python.md has the details."""

import math
import os
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._errors import translated
from ._exact import exact
from ._jvm import bridge, doubles
from ._options import caller, size

__all__ = [
    "FitLogdet",
    "get_instructions_per_flop",
    "logdet",
    "loggdet",
    "logpdet",
    "memdet",
    "ortho_complement",
    "orthogonalize",
]


def memdet(
    A: Any,
    t: float = 1.0,
    d: ArrayLike = 0.0,
    max_mem: float | str = math.inf,
    num_blocks: int = 1,
    assume: str = "gen",
    triangle: str | None = None,
    mixed_precision: DTypeLike = "float64",
    parallel_io: str | None = None,
    scratch_dir: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    return_info: bool = False,
    check: bool = False,
    flops: bool = False,
    verbose: bool = False,
) -> tuple[Any, ...]:
    """Returns ld, sign, diag, perm and, if asked, info, for the matrix t·A + diag(d)."""
    call = caller(
        assume=assume,
        triangle=triangle,
        scale=t,
        shift=d,
        max_mem=None if max_mem == math.inf else size(max_mem, 1024),
        num_blocks=num_blocks if max_mem == math.inf and num_blocks != 1 else None,
        precision=mixed_precision,
        scratch_dir=scratch_dir,
        progress=_print_progress if verbose else None,
    )
    result = exact(A, call)
    pivots = np.array(result.pivots())
    diag = np.sqrt(pivots) if assume == "spd" else pivots
    answer = (
        float(result.logAbsDet()),
        int(result.sign()),
        diag,
        np.array(result.permutation(), np.int64),
    )
    return (
        (*answer, _info(result, assume, triangle, np.dtype(mixed_precision)))
        if return_info
        else answer
    )


def logdet(
    A: Any, sym_pos: bool = False, overwrite_A: bool = False, use_scipy: bool = True
) -> tuple[float, int]:
    """Returns ln |det A| and the sign. With sym_pos, only the lower triangle is read."""
    try:
        result = exact(A, caller(assume="spd", triangle="l") if sym_pos else caller())
    except np.linalg.LinAlgError as error:
        raise RuntimeError(str(error)) from None
    return float(result.logAbsDet()), int(result.sign())


def loggdet(
    A: ArrayLike,
    X: ArrayLike,
    Xp: ArrayLike | None = None,
    method: str = "legacy",
    sym_pos: bool = False,
    X_orth: bool = False,
    flops: bool = False,
    use_scipy: bool = False,
) -> tuple[float, int]:
    """Returns ln |det A·det(XᵀA⁻¹X)| and the sign.

    Every method gives it as the determinant of A bordered by X, which needs no inverse.
    """
    if method not in ("legacy", "proj", "comp"):
        raise ValueError(f"method must be 'legacy', 'proj' or 'comp', not {method!r}.")
    if flops:
        raise RuntimeError("Memdet does not count hardware instructions. Leave out flops.")
    if sym_pos and method == "legacy":
        logdet(A, sym_pos=True)
    design = np.reshape(X, (len(np.asarray(X)), -1)).astype(float)
    bordered = np.block([[np.asarray(A), design], [-design.T, np.zeros((design.shape[1],) * 2)]])
    return logdet(bordered)


def logpdet(
    A: ArrayLike,
    X: ArrayLike,
    Xp: ArrayLike | None = None,
    method: str = "legacy",
    sym_pos: bool = False,
    X_orth: bool = False,
    flops: bool = False,
    use_scipy: bool = False,
) -> tuple[float, int]:
    """Returns ln |pseudo-determinant| of A⁻¹ − A⁻¹X(XᵀA⁻¹X)⁻¹XᵀA⁻¹ and the sign."""
    value, sign = loggdet(A, X, Xp, method, sym_pos, X_orth, flops)
    design = np.reshape(X, (len(np.asarray(X)), -1)).astype(float)
    return logdet(design.T @ design)[0] - value, sign


def orthogonalize(A: NDArray[Any]) -> None:
    """Makes the columns orthonormal in place, as Gram–Schmidt would."""
    q, r = np.linalg.qr(A)
    A[:] = q * np.sign(r.diagonal())


def ortho_complement(Xp: NDArray[Any], X: ArrayLike, X_orth: bool = False) -> None:
    """Overwrites Xp with orthonormal columns that are orthogonal to those of X."""
    both = np.hstack([X, Xp])
    orthogonalize(both)
    Xp[:] = both[:, np.shape(X)[1] :]


def get_instructions_per_flop(*_: Any, **__: Any) -> float:
    """NaN, which is detkit's answer where hardware instructions cannot be counted."""
    return math.nan


class FitLogdet:
    """Fits log-determinants y at sizes x, and extrapolates them.

    The paper's q stands for m = q, with the paper's weights, alpha = 1/2, unless alpha is given.
    """

    def __init__(
        self,
        m: int = 2,
        n: int = 0,
        alpha: float | None = None,
        scale_x: float = 1.0,
        scale_y: float = 1.0,
        *,
        q: int | None = None,
    ) -> None:
        self.m, self.n = m if q is None else q, n
        self.alpha = (0.0 if q is None else 0.5) if alpha is None else alpha
        self.scale_x, self.scale_y = scale_x, scale_y
        self.param: NDArray[np.float64] | None = None

    def fit(
        self,
        x: ArrayLike,
        y: ArrayLike,
        lam: float = 0.0,
        smooth_interval: tuple[float, float] | None = None,
        verbose: bool = False,
    ) -> None:
        """Leaves out any x that is not positive. A penalty lam needs a smooth_interval."""
        sizes, values = np.asarray(x, float), np.asarray(y, float)
        kept = ~(sizes <= 0)
        penalty = 0.0 if smooth_interval is None else float(lam)
        with translated():
            points = doubles(sizes[kept] * self.scale_x), doubles(values[kept] * self.scale_y)
            self.param = np.array(bridge().fitCurve(self.m, self.n, self.alpha, *points, penalty))
        if verbose:
            print(f"coefficients: {self.param}")

    def eval(self, x: ArrayLike) -> NDArray[np.float64]:
        if self.param is None:
            raise RuntimeError("Call fit before eval.")
        values = bridge().evaluateCurve(
            self.m, self.n, doubles(self.param), doubles(np.multiply(x, self.scale_x).ravel())
        )
        return np.asarray(np.reshape(values, np.shape(x)) / self.scale_y, np.float64)


def _print_progress(done: float) -> None:
    print(f"\rmemdet: {done:.0%}", end="\n" * (done == 1), file=sys.stderr)


def _info(result: Any, assume: str, triangle: str | None, dtype: np.dtype[Any]) -> dict[str, Any]:
    report = result.report()
    plan, traffic = report.plan(), report.traffic()
    order, blocks, width = int(result.order()), int(plan.blocks()), int(plan.blockSize())
    slabs = str(result.factorization()) == "LU"
    shape = (order if slabs else width, width)
    return {
        "matrix": {"matrix_shape": (order, order), "triangle": triangle, "assume": assume},
        "process": {
            "tot_wall_time": float(report.seconds()),
            "load_wall_time": float(report.readSeconds()),
            "store_wall_time": float(report.writeSeconds()),
            # detkit counts a multiply-add as one.
            "flops": int(report.flops()) // 2,
        },
        "block": {
            "block_nbytes": math.prod(shape) * dtype.itemsize,
            "block_shape": shape,
            "matrix_blocks": (1 if slabs else blocks, blocks),
        },
        "scratch": {
            "num_scratch_blocks": int(plan.scratchBlocks()),
            "scratch_nbytes": int(plan.scratchBytes()),
            "num_block_loads": int(traffic.blockReads()),
            "num_block_stores": int(traffic.blockWrites()),
        },
        "memory": {"alloc_mem_peak": int(report.peakMemoryBytes()), "mem_unit": "1 bytes"},
        "solver": {
            "method": f"{str(result.factorization()).lower()} decomposition",
            "dtype": dtype.name,
        },
    }
