"""A factorization that is kept, for solves, likelihoods and their gradients."""

import os
import weakref
from contextlib import ExitStack
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calls import Caller
from ._exact import Settings
from ._jvm import bridge, doubles, java, path, real
from ._options import Options, caller
from ._sources import source, take_reading

Array = NDArray[np.float64]


class Factor:
    """The factor of a matrix A. Close it, or use it in a with statement, to release its tiles.

    Its methods take a vector, or a matrix whose columns are vectors.
    """

    def __init__(self, handle: Any, call: Caller) -> None:
        self._handle, self._call = handle, call
        self._release = weakref.finalize(self, _close, handle, os.getpid())
        self._release.atexit = False
        result = call.report(handle.logDet())
        self.order = int(result.order())
        self.sign = float(result.sign())
        self.logabsdet = float(result.logAbsDet())
        #: What jitter="auto" added to the diagonal.
        self.jitter = float(result.jitter())
        #: The share of the work that a checkpoint already held.
        self.resumed_fraction = float(result.report().resumedFraction())

    def solve(self, y: ArrayLike, *, transposed: bool = False) -> Array:
        """A⁻¹·y, or A⁻ᵀ·y."""
        return self._apply("SOLVE_TRANSPOSED" if transposed else "SOLVE", y)

    def solve_lower(self, y: ArrayLike, *, transposed: bool = False) -> Array:
        """L⁻¹·y or L⁻ᵀ·y, where A = L·Lᵀ. The first whitens samples whose covariance is A."""
        return self._apply("SOLVE_LOWER_TRANSPOSED" if transposed else "SOLVE_LOWER", y)

    def multiply_lower(self, z: ArrayLike) -> Array:
        """L·z, which gives white noise the covariance A."""
        return self._apply("MULTIPLY_LOWER", z)

    def quadratic_form(self, y: ArrayLike) -> Any:
        """yᵀ·A⁻¹·y: a float, or an array with one for each column."""
        forms = np.array(self._call(lambda: self._handle.quadraticForms(_columns(y))))
        return forms if np.ndim(y) > 1 else float(forms[0])

    def log_marginal_likelihood(self, y: ArrayLike) -> float:
        """The log density of a vector under a Gaussian with mean zero and covariance A."""
        return float(self._call(lambda: self._handle.logMarginalLikelihood(_vector(y))))

    def log_generalized_det(self, design: ArrayLike) -> float:
        """ln |det A| + ln |det Xᵀ·A⁻¹·X| for a design X."""
        return float(self._call(lambda: self._handle.logGeneralizedDet(_columns(design))))

    def restricted_log_likelihood(self, design: ArrayLike, y: ArrayLike) -> float:
        """REML's likelihood of a vector whose mean is in the span of the design's columns."""
        likelihood = self._handle.restrictedLogLikelihood
        return float(self._call(lambda: likelihood(_columns(design), _vector(y))))

    def inverse_diagonal(self) -> Array:
        return np.array(self._call(self._handle.inverseDiagonal))

    def save_inverse(self, file: str | os.PathLike[str]) -> None:
        """Writes A⁻¹ as a .npy file."""
        self._call(lambda: self._handle.writeInverse(path(file)))

    def derivative(self, d: Any) -> float:
        """tr(A⁻¹·D), which is the derivative of ln |det A| if the matrix D is that of A."""
        return float(self.derivatives([d])[0])

    def derivatives(self, matrices: list[Any]) -> Array:
        """The same for several matrices, with one inversion for them all."""
        with ExitStack() as stack:
            sources = java("java.util.ArrayList")()
            for d in matrices:
                held = source(d, self._call.options, None, {"order": self.order})
                sources.add(self._call.report(stack.enter_context(held)))
            return np.array(self._call(lambda: self._handle.derivatives(sources)))

    def close(self) -> None:
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _apply(self, operation: str, y: ArrayLike) -> Array:
        x = np.array(real(y), np.float64, order="F")
        if x.ndim not in (1, 2) or len(x) != self.order:
            raise ValueError(
                f"The shape {x.shape} does not go with a matrix of order {self.order}."
            )
        count = x.shape[1] if x.ndim == 2 else 1
        self._call(lambda: bridge().apply(self._handle, operation, x.ctypes.data, count))
        return x


def factor(a: Any, *, dataset: str | None = None, **settings: Unpack[Settings]) -> Factor:
    """Factors a matrix, and keeps the factor: in memory if it fits max_mem, or else on disk."""
    how = take_reading(settings)
    call = caller(**settings)  # type: ignore[misc]
    with source(a, call.options, dataset, how) as matrix:
        return Factor(call(lambda: java("Memdet").factor(matrix, call.options)), call)


def open_factor(directory: str | os.PathLike[str], **settings: Unpack[Options]) -> Factor:
    """The factor in a finished checkpoint directory."""
    call = caller(**settings)
    return Factor(call(lambda: java("Memdet").openFactor(path(directory), call.options)), call)


def _close(handle: Any, owner: int) -> None:
    if os.getpid() == owner:
        handle.close()


def _columns(values: ArrayLike) -> Any:
    if np.ndim(values) not in (1, 2):
        raise ValueError(f"The shape {np.shape(values)} is neither a vector nor a matrix.")
    return doubles(np.atleast_2d(np.transpose(values)))


def _vector(values: ArrayLike) -> Any:
    if np.ndim(values) != 1:
        raise ValueError(f"The shape {np.shape(values)} is not a vector.")
    return doubles(values)
