"""The interfaces of detkit 0.12 and of imate's logdet. docs/python.md lists the differences."""

import math
import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._api import configured, exact, interval
from ._jvm import BRIDGE, interruptible, java, translated, warn
from ._options import doubles, options, size
from ._sources import source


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
    run = options(
        assume=assume,
        triangle=triangle,
        scale=t,
        shift=d,
        max_mem=None if max_mem == math.inf else size(max_mem, 1024),
        num_blocks=num_blocks if max_mem == math.inf and num_blocks != 1 else None,
        precision=mixed_precision,
        scratch_dir=scratch_dir,
    )
    result = exact(A, run.withProgress(_progress()) if verbose else run)
    warn(result)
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
    A: Any,
    method: str = "slq",
    *,
    min_num_samples: int = 10,
    max_num_samples: int = 50,
    lanczos_degree: int = 20,
    error_rtol: float = 0.01,
    confidence_level: float = 0.95,
    outlier_significance_level: float = 0.001,
    orthogonalize: int = 0,
    seed: int | None = None,
    num_threads: int = 0,
    num_gpu_devices: int = 0,
    gpu: bool = False,
    max_mem: float | str | None = None,
    verbose: bool = False,
    return_info: bool = False,
    plot: bool = False,
) -> Any:
    """Returns SLQ's estimate of ln det A and, if asked, a dictionary about it."""
    if method != "slq":
        raise ValueError(f"method must be 'slq', not {method!r}. slogdet gives the exact value.")
    run = options(threads=num_threads or None, max_mem=max_mem, backend="cuda" if gpu else "cpu")
    with translated():
        slq = configured(
            "Slq",
            MinSamples=min_num_samples,
            MaxSamples=max_num_samples,
            Degree=lanczos_degree,
            Tolerance=error_rtol,
            Confidence=confidence_level,
            OutlierSignificance=outlier_significance_level,
            Reorthogonalization=orthogonalize,
            Seed=seed,
        )
    with source(A, run) as matrix:
        run = run.withProgress(_progress()) if verbose else run
        result = interruptible(lambda cancellable: slq.estimate(matrix, cancellable), run)
    warn(result)
    value, ends = float(result.logAbsDet()), interval(result)
    error = math.inf if ends is None else ends[1] - value
    info = {
        "error": {"absolute_error": error, "relative_error": error / abs(value) if value else 0.0},
        "convergence": {
            "converged": bool(result.reachedTolerance()),
            "num_samples_used": int(result.samples()),
            "num_outliers": int(result.outliers()),
        },
        "solver": {"method": method, "lanczos_degree": lanczos_degree},
    }
    return (value, info) if return_info else value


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
            self.param = np.array(
                java(BRIDGE).fitCurve(self.m, self.n, self.alpha, *points, penalty)
            )
        if verbose:
            print(f"coefficients: {self.param}")

    def eval(self, x: ArrayLike) -> NDArray[np.float64]:
        if self.param is None:
            raise RuntimeError("Call fit before eval.")
        values = java(BRIDGE).evaluateCurve(
            self.m, self.n, doubles(self.param), doubles(np.multiply(x, self.scale_x))
        )
        return np.asarray(np.reshape(values, np.shape(x)) / self.scale_y, np.float64)


def _progress() -> Callable[[float], None]:
    return lambda done: print(f"\rmemdet: {done:.0%}", end="\n" * (done == 1), file=sys.stderr)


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
