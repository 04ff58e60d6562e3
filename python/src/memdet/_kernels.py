"""Kernels of points, whose entries are computed as they are needed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import translated
from ._jvm import bridge, doubles, java


class Computed:
    """A matrix that the library computes."""

    def __init__(self, source: Any) -> None:
        self._source = source
        self.shape = (int(source.order()),) * 2

    def __matmul__(self, vector: ArrayLike) -> NDArray[np.float64]:
        if np.ndim(vector) != 1:
            raise ValueError(f"The shape {np.shape(vector)} is not a vector.")
        with translated():
            return np.array(java("Matrices").multiply(self._source, doubles(vector)))


class Kernel(Computed):
    def derivatives(self) -> list[Computed]:
        """The matrix's derivative by each length scale, for Factor.derivative."""
        return [Computed(one) for one in java("Kernels").lengthScaleDerivatives(self._source)]

    def cross(self, others: ArrayLike) -> NDArray[np.float64]:
        """The covariances with other points: a row for each of its own, a column for each other."""
        with translated():
            table = java("Kernels").crossCovariance(self._source, _points(others))
            order: Any = "C" if str(table.layout()) == "ROW_MAJOR" else "F"
            result = np.empty((table.rows(), table.columns()), order=order)
            bridge().read(table, result.ctypes.data)
        return result


class Matern(Kernel):
    """The Matérn correlations of points, which are rows. There may be a length scale per column."""

    def __init__(
        self, points: ArrayLike, smoothness: float = 1.5, length_scale: ArrayLike = 1.0
    ) -> None:
        with translated():
            scales = doubles(np.ravel(length_scale))
            super().__init__(java("Kernels").matern(_points(points), float(smoothness), scales))


class RBF(Kernel):
    """exp(−r²/2) for points, which are rows, at a distance of r length scales."""

    def __init__(self, points: ArrayLike, length_scale: ArrayLike = 1.0) -> None:
        with translated():
            super().__init__(java("Kernels").rbf(_points(points), doubles(np.ravel(length_scale))))


def _points(points: ArrayLike) -> Any:
    array = np.asarray(points)
    if array.ndim not in (1, 2):
        raise ValueError(f"Points must be a vector or the rows of a matrix, not {array.shape}.")
    return doubles(array[:, None] if array.ndim == 1 else array)
