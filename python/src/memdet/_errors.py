"""The library's failures and warnings as Python's own, in the words of Python's arguments."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

import numpy as np

from ._jvm import java

#: Any other remedy is the argument of the same name.
ARGUMENTS = {
    "MAX_MEMORY": "max_mem",
    "MAX_DEVICE_MEMORY": "the GPU's free memory",
    "BLOCKS": "num_blocks",
    "SCRATCH_DIRECTORY": "scratch_dir",
    "EXTENSION": "extend",
    "GENERAL": 'assume="gen"',
    "SYMMETRIC": 'assume="sym"',
    "FLOAT64": 'precision="float64"',
    "CPU": 'backend="cpu"',
    "EXACT": "memdet.slogdet",
    "ESTIMATE_WITHIN": "estimate(within=...)",
    "MIN_SAMPLES": "samples",
    "MAX_SAMPLES": "samples",
    "RAW_TYPE": "numpy.memmap",
}


class MemdetWarning(RuntimeWarning):
    """A reason for caution about a result."""

    #: What it is about, such as "singular" or "ill_conditioned".
    kind: str = ""


class ResourceError(OSError):
    """Memory, disk, a library or a device is lacking."""


@contextmanager
def translated() -> Iterator[None]:
    """Raises a failure as Python's own, with the attributes row, column and bytes_needed."""
    failure = java("MemdetException")
    try:
        yield
    except failure as cause:
        kinds = {"INPUT": ValueError, "NUMERICAL": np.linalg.LinAlgError}
        error = kinds.get(str(cause.kind()), ResourceError)(_words(cause))
        fields = {"row": cause.row(), "column": cause.column(), "bytes_needed": cause.bytesNeeded()}
        for name, field in fields.items():
            setattr(error, name, int(field.orElseThrow()) if field.isPresent() else None)
        raise error from None


def warn(warning: Any) -> None:
    """Raises a warning at the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    translation = MemdetWarning(_words(warning))
    translation.kind = str(warning.kind()).lower()
    warnings.warn(translation, stacklevel=level)


def _words(said: Any) -> str:
    return str(said.message(lambda r: ARGUMENTS.get(str(r.name()), str(r.name()).lower())))
