"""Python's matrices as the library's sources, none of them copied whole."""

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import jpype
import numpy as np

from ._jvm import BRIDGE, java, translated


@contextmanager
def source(matrix: Any, options: Any, dataset: str | None = None) -> Iterator[Any]:
    """A source that is valid until the block ends."""
    reading = java("formats.ReadOptions").defaults()
    if _is_whole_file(matrix):
        layout = (
            java("Layout").ROW_MAJOR if matrix.flags.c_contiguous else java("Layout").COLUMN_MAJOR
        )
        raw = java("formats.RawFormat").of(matrix.dtype.str, layout, matrix.offset)
        matrix, reading = matrix.filename, reading.withRaw(raw)
    if isinstance(matrix, str | os.PathLike):
        with _opened(
            matrix, reading if dataset is None else reading.withDataset(dataset), options
        ) as file:
            yield file
        return
    if np.ma.is_masked(matrix):
        raise ValueError("The matrix has masked entries. Fill them first.")
    # Tensors in memory convert without a copy. Lazy arrays must not be asked to.
    if not hasattr(matrix, "shape") or hasattr(matrix, "__dlpack__") or hasattr(matrix, "iloc"):
        matrix = np.asarray(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise np.linalg.LinAlgError(f"The shape {tuple(matrix.shape)} is not a square matrix.")
    yield _in_place(matrix) if isinstance(matrix, np.ndarray) else _sliced(matrix)


def path(name: str | os.PathLike[str]) -> Any:
    return java("java.io.File")(os.path.abspath(name)).toPath()


@contextmanager
def _opened(name: str | os.PathLike[str], reading: Any, options: Any) -> Iterator[Any]:
    os.stat(name)
    if options.maxMemory().isPresent():
        reading = reading.withMaxMemory(options.maxMemory().get())
    if options.scratchDirectory().isPresent():
        reading = reading.withScratchDirectory(options.scratchDirectory().get())
    with translated():
        file = java("formats.MatrixFiles").open(path(name), reading)
    try:
        yield file
    finally:
        file.close()


def _is_whole_file(matrix: Any) -> bool:
    """Such a memmap is read from its file, since touching its pages would pass any budget."""
    return (
        isinstance(matrix, np.memmap)
        and isinstance(matrix.base, mmap.mmap)
        and matrix.mode != "c"
        and matrix.dtype.kind in "fiub"
        and matrix.shape == matrix.shape[:1] * 2
        and matrix.filename is not None
        and os.path.exists(matrix.filename)
        and os.path.getsize(matrix.filename) == matrix.offset + matrix.nbytes
    )


def _format(dtype: np.dtype[Any]) -> Any:
    code = dtype.name if dtype.name == "bfloat16" else dtype.str
    with translated():
        return java("formats.RawFormat").of(code, java("Layout").ROW_MAJOR, 0)


def _in_place(array: np.ndarray[Any, Any]) -> Any:
    stored = _format(array.dtype)
    return java(BRIDGE).strided(
        array.ctypes.data, len(array), *array.strides, stored.type(), stored.byteOrder()
    )


def _sliced(array: Any) -> Any:
    stored = _format(np.asarray(array[:1, :1]).dtype)

    def read(region: Any, into: Any) -> None:
        row, column = region.row(), region.column()
        block = array[row : row + region.rows(), column : column + region.columns()]
        entries = np.ascontiguousarray(block, np.float64).ravel()
        into[: len(entries)] = entries

    methods = {
        "order": lambda: array.shape[0],
        "read": read,
        "layout": stored.layout,
        "elementType": stored.type,
        # Few large slices decode each chunk of a chunked array only a few times.
        "prefersSquares": lambda: True,
    }
    return jpype.JProxy(java("MatrixSource"), dict=methods)
