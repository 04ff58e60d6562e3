"""Log-determinants of dense matrices that do not fit in memory.

A matrix is a path, an array, a sparse matrix, a kernel of points, anything with a shape that slices
like an array, or a function that gives blocks.
"""

from . import detkit, imate
from ._errors import MemdetWarning, ResourceError
from ._estimate import Estimate, estimate
from ._exact import PseudoSlogdetResult, SlogdetResult, slogdet
from ._factor import Factor, factor, open_factor
from ._kernels import RBF, Matern
from .detkit import FitLogdet, memdet
from .imate import _slq_logdet as logdet

__all__ = [
    "RBF",
    "Estimate",
    "Factor",
    "FitLogdet",
    "Matern",
    "MemdetWarning",
    "PseudoSlogdetResult",
    "ResourceError",
    "SlogdetResult",
    "detkit",
    "estimate",
    "factor",
    "imate",
    "logdet",
    "memdet",
    "open_factor",
    "slogdet",
]
