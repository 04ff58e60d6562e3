"""imate's logdet, with its arguments and results. docs/python.md lists the differences."""

import math
import time
from contextlib import nullcontext
from typing import Any

import numpy as np

from ._estimate import configured, interval
from ._exact import exact
from ._jvm import java
from ._options import caller
from ._sources import is_operator, operator, source
from .detkit import _print_progress

__all__ = ["logdet"]


def logdet(
    A: Any,
    gram: bool = False,
    p: float = 1.0,
    return_info: bool = False,
    method: str = "cholesky",
    **options: Any,
) -> Any:
    """ln det of A to the power p, or of (AᵀA) to that power. It is exact unless method is "slq"."""
    start = time.perf_counter()
    if method not in ("cholesky", "eigenvalue", "slq"):
        raise ValueError(f"method must be 'cholesky', 'eigenvalue' or 'slq', not {method!r}.")
    square = not gram or A.shape[0] == A.shape[1]
    info: dict[str, Any] = {"solver": {"method": method}}
    if method == "slq":
        # Without an absolute tolerance to stop at, the result is only more accurate.
        for name in ("error_atol", "lanczos_tol"):
            options.pop(name, None)
        if options.pop("parameters", None) is not None:
            raise ValueError("parameters is not supported. Call it once for each matrix.")
        options.setdefault("outlier_significance_level", 0.001)
        value, info = _slq_logdet(A.T @ A if gram else A, return_info=True, **options)
        info["error"]["absolute_error"] *= abs(p)
    else:
        call = caller(assume="spd" if method == "cholesky" and not (gram and square) else "auto")
        result = exact(A if square else A.T @ A, call)
        value = float(result.logAbsDet()) * (2 if gram and square else 1)
        if result.sign() < 0 and not gram and p % 2:
            raise np.linalg.LinAlgError("The determinant is negative. Use memdet.slogdet.")
    info["matrix"] = {"gram": gram, "exponent": p, "size": getattr(A, "shape", None)}
    info["time"] = {"tot_wall_time": time.perf_counter() - start}
    return (p * value, info) if return_info else p * value


def _slq_logdet(
    A: Any,
    method: str = "slq",
    *,
    min_num_samples: int = 10,
    max_num_samples: int = 50,
    lanczos_degree: int = 20,
    error_rtol: float = 0.01,
    confidence_level: float = 0.95,
    outlier_significance_level: float = 0.0,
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
    call = caller(
        threads=num_threads or None,
        max_mem=max_mem,
        backend="cuda" if gpu else "cpu",
        progress=_print_progress if verbose else None,
    )

    def work() -> Any:
        slq = configured(
            java("estimate.Slq").defaults(),
            MinSamples=min_num_samples,
            MaxSamples=max_num_samples,
            Degree=lanczos_degree,
            Tolerance=error_rtol,
            Confidence=confidence_level,
            OutlierSignificance=outlier_significance_level,
            Reorthogonalization=orthogonalize,
            Seed=seed,
        )
        return (slq.estimateOperator if held else slq.estimate)(matrix, call.options)

    held = nullcontext(operator(A, {})) if is_operator(A) else None
    with held or source(A, call.options, None, {}) as matrix:
        result = call.report(call(work))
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
