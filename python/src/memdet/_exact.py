"""Exact determinants."""

from typing import Any, NamedTuple, Self, Unpack

import jpype
import numpy as np
from numpy.typing import NDArray

from ._calls import Caller
from ._files import Reading, is_file
from ._jvm import bridge, java
from ._options import Options, caller
from ._sources import as_array, source, stored_format, take_reading


class Settings(Options, Reading, total=False):
    """The keyword arguments that every function takes."""


class SlogdetResult(NamedTuple):
    """Two floats, or two arrays for a stack of matrices."""

    sign: Any
    logabsdet: Any


class PseudoSlogdetResult(SlogdetResult):
    """It unpacks as the same pair, and also has the rank."""

    rank: int = 0

    def _with_rank(self, rank: int) -> Self:
        self.rank = rank
        return self


class JitteredSlogdetResult(SlogdetResult):
    """It unpacks as the same pair, and also has what jitter="auto" added to the diagonal."""

    jitter: float = 0.0

    def _with_jitter(self, jitter: float) -> Self:
        self.jitter = jitter
        return self


def slogdet(
    a: Any,
    *,
    dataset: str | None = None,
    pseudo: bool = False,
    rank_threshold: float | None = None,
    **settings: Unpack[Settings],
) -> SlogdetResult:
    """The sign and ln |det| of a matrix, as numpy.linalg.slogdet gives them, within a budget.

    An array with more than two axes is a stack of matrices, unless axes= says that it is a kernel.
    With pseudo=True, it gives the product of the nonzero eigenvalues of a semidefinite matrix.
    """
    how = take_reading(settings)
    call = caller(**settings)  # type: ignore[misc]
    a = a if is_file(a) else as_array(a)
    if rank_threshold is not None and not pseudo:
        raise ValueError("rank_threshold goes with pseudo=True.")
    if pseudo:
        more = () if rank_threshold is None else (float(rank_threshold),)
        with source(a, call.options, dataset, how) as matrix:
            result = call(lambda: java("Memdet").pseudoLogDet(matrix, call.options, *more))
        call.report(result)
        return PseudoSlogdetResult(1.0, float(result.logAbsDet()))._with_rank(int(result.rank()))
    if len(getattr(a, "shape", ())) > 2 and how.get("axes") is None:
        if settings.get("jitter") is not None:
            raise ValueError("jitter goes with one matrix, not with a stack.")
        return _of_stack(a if isinstance(a, np.ndarray) else np.asarray(a[...]), call)
    result = exact(a, call, dataset, how)
    pair = float(result.sign()), float(result.logAbsDet())
    if settings.get("jitter") is None:
        return SlogdetResult(*pair)
    return JitteredSlogdetResult(*pair)._with_jitter(float(result.jitter()))


def exact(a: Any, call: Caller, dataset: str | None = None, how: Reading | None = None) -> Any:
    with source(a, call.options, dataset, how or {}) as matrix:
        return call.report(call(lambda: java("Memdet").logDet(matrix, call.options)))


def _of_stack(stack: NDArray[Any], call: Caller) -> SlogdetResult:
    *batch, rows, order = stack.shape
    if rows != order:
        raise np.linalg.LinAlgError(f"The shape {stack.shape} is not a stack of square matrices.")
    offsets = np.tensordot(stack.strides[:-2], np.indices(batch), 1).astype(np.int64)
    addresses = jpype.JArray(jpype.JLong)(stack.ctypes.data + offsets.ravel())

    def work() -> Any:
        stored = stored_format(stack.dtype)
        layout = (*stack.strides[-2:], stored.type(), stored.byteOrder())
        return bridge().logDets(addresses, order, *layout, call.options)

    result = call.report(call(work))
    return SlogdetResult(
        *(np.array(v).reshape(batch) for v in (result.signs(), result.logAbsDets()))
    )
