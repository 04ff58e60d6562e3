"""Log-determinants of dense matrices that do not fit in memory.

A matrix is a path, a NumPy array, or anything with a shape that slices like one.
"""

from ._api import Estimate, SlogdetResult, estimate, slogdet
from ._detkit import FitLogdet, logdet, memdet
from ._jvm import MemdetWarning, ResourceError

__all__ = [
    "Estimate",
    "FitLogdet",
    "MemdetWarning",
    "ResourceError",
    "SlogdetResult",
    "estimate",
    "logdet",
    "memdet",
    "slogdet",
]
