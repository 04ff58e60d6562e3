"""Python's matrices as the library's sources and operators. No dense array is copied whole."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

import jpype
import numpy as np

from ._errors import translated
from ._files import Reading, is_file, opened
from ._jvm import at_address, bridge, doubles, java, real
from ._kernels import Computed
from ._options import whole

Blocks = Callable[[slice, slice], Any]


def take_reading(settings: Any) -> Reading:
    """Removes from keyword arguments those that say how to read the matrix."""
    taken: Any = {name: settings.pop(name) for name in Reading.__annotations__ if name in settings}
    return taken  # type: ignore[no-any-return]


@contextmanager
def source(matrix: Any, options: Any, dataset: str | None, how: Reading) -> Iterator[Any]:
    """A source that is valid until the block ends."""
    if is_file(matrix):
        with opened(matrix, options, dataset, how) as file:
            yield file
        return
    matrix = as_array(matrix)
    with translated():
        converted = _converted(matrix, how)
    yield converted


def as_array(matrix: Any) -> Any:
    """A NumPy array, where that takes no copy or is the only way. Lazy arrays stay as they are."""
    if np.ma.is_masked(matrix):
        raise ValueError("The matrix has masked entries. Fill them first.")
    if hasattr(matrix, "detach"):
        matrix = matrix.detach().cpu().resolve_neg()
        if str(matrix.layout) != "torch.strided":
            plain = matrix.dim() == matrix.sparse_dim() == 2
            return _SparseTensor(matrix) if plain else as_array(matrix.to_dense())
        if str(matrix.dtype) == "torch.bfloat16":
            return _Bfloat16Tensor(matrix)
        return matrix.numpy()
    if hasattr(matrix, "iloc") and not all(isinstance(t, np.dtype) for t in matrix.dtypes):
        return matrix.to_numpy(np.float64, na_value=np.nan)
    eager = hasattr(matrix, "__dlpack__") or hasattr(matrix, "iloc") or not hasattr(matrix, "shape")
    if eager and not callable(matrix):
        matrix = real(matrix)
        return matrix.astype(np.float64) if matrix.dtype == object else matrix
    return matrix


def stored_format(dtype: np.dtype[Any] | str) -> Any:
    if not isinstance(dtype, str) and dtype.char in "SUMmg":
        raise ValueError(f"Entries of the type {dtype} are not supported. Convert them to float64.")
    code = (
        dtype if isinstance(dtype, str) else dtype.name if dtype.name == "bfloat16" else dtype.str
    )
    return java("formats.RawFormat").of(code, java("Layout").ROW_MAJOR, 0)


def is_operator(matrix: Any) -> bool:
    """A function of one argument gives products, and one of two gives blocks."""
    if hasattr(matrix, "matmat"):
        return True
    try:
        inspect.signature(matrix).bind(None)
    except TypeError:
        return False
    except ValueError:
        return callable(matrix)
    return True


def operator(matrix: Any, how: Reading, diagonal: Any = None) -> Any:
    order, multiply = _order(matrix, how), getattr(matrix, "matmat", matrix)

    def products(count: int, address: int) -> bool:
        block = at_address(address, (count, order)).T
        block[:] = _shaped(multiply(block.copy()), block.shape, "The operator")
        return True

    return bridge().operator(order, None if diagonal is None else doubles(diagonal), products)


class _Bfloat16Tensor:
    """NumPy has no such type, so its slices are widened one at a time."""

    stored = "bfloat16"

    def __init__(self, tensor: Any) -> None:
        self._tensor, self.shape = tensor, tuple(tensor.shape)

    def __getitem__(self, index: Any) -> Any:
        return self._tensor[index].float().numpy()


class _SparseTensor:
    """It stands in for one of SciPy's matrices with compressed rows."""

    def __init__(self, tensor: Any) -> None:
        entries = tensor.to_sparse_coo().coalesce()
        rows, self.indices = entries.indices().numpy()
        self.shape = tuple(tensor.shape)
        self.indptr = np.searchsorted(rows, np.arange(self.shape[0] + 1))
        self.data = as_array(entries.values())[:]

    def tocsr(self) -> Self:
        return self


def _converted(matrix: Any, how: Reading) -> Any:
    if isinstance(matrix, Computed):
        return matrix._source
    if is_operator(matrix):
        raise TypeError("An operator has no entries to factor. Give it to memdet.estimate.")
    if len(getattr(matrix, "shape", ())) == 4:
        return _of_four_axes(matrix, how.get("axes"))
    order = _order(matrix, how)
    if callable(matrix):
        return _of_blocks(matrix, order, np.dtype(np.float64))
    if hasattr(matrix, "tocsr"):
        rows, integers = matrix.tocsr(), jpype.JArray(jpype.JInt)
        indices = (integers(array.astype(np.int32)) for array in (rows.indptr, rows.indices))
        return java("Matrices").sparse(*indices, doubles(rows.data))
    if isinstance(matrix, np.ndarray):
        stored = stored_format(matrix.dtype)
        address = matrix.ctypes.data
        return bridge().strided(address, order, *matrix.strides, stored.type(), stored.byteOrder())
    dtype = getattr(matrix, "stored", None) or np.asarray(matrix[:1, :1]).dtype
    return _of_blocks(lambda rows, columns: matrix[rows, columns], order, dtype)


def _of_four_axes(array: Any, axes: str | None) -> Any:
    shape = tuple(array.shape)
    fits = {"nndd": shape == (shape[0],) * 2 + (shape[3],) * 2, "ndnd": shape[:2] == shape[2:]}
    possible = [name for name, fit in fits.items() if fit and axes in (None, name)]
    if not possible:
        raise np.linalg.LinAlgError(f"The shape {shape} is not {axes or 'nndd or ndnd'}.")
    if len(possible) > 1 and shape[0] > 1:
        raise ValueError(f'The shape {shape} is ambiguous. Give axes="nndd" or axes="ndnd".')
    d, everything = shape[3], slice(None)

    def blocks(rows: slice, columns: slice) -> Any:
        i, j = (slice(s.start // d, -(-s.stop // d)) for s in (rows, columns))
        if possible[0] == "nndd":
            part = np.asarray(array[i, j]).transpose(0, 2, 1, 3)
        else:
            part = np.asarray(array[i, everything, j])
        flat = part.reshape(len(part) * d, -1)[rows.start % d :, columns.start % d :]
        return flat[: rows.stop - rows.start, : columns.stop - columns.start]

    dtype = getattr(array, "stored", None) or np.asarray(array[:1, :1]).dtype
    return _of_blocks(blocks, shape[0] * d, dtype, d)


def _of_blocks(blocks: Blocks, order: int, dtype: np.dtype[Any] | str, outputs: int = 1) -> Any:
    def read(row: int, column: int, height: int, width: int, address: int) -> bool:
        block = blocks(slice(row, row + height), slice(column, column + width))
        place = f"The slice at row {row}, column {column}"
        at_address(address, (height, width))[:] = _shaped(block, (height, width), place)
        return True

    stored = stored_format(dtype)
    return bridge().callback(order, stored.layout(), stored.type(), outputs, read)


def _shaped(values: Any, shape: tuple[int, ...], name: str) -> Any:
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries. Fill them first.")
    array = real(values)
    if array.shape != shape:
        raise ValueError(f"{name} came with the shape {array.shape}, not {shape}.")
    return array


def _order(matrix: Any, how: Reading) -> int:
    if not hasattr(matrix, "shape"):
        if (order := how.get("order")) is None:
            raise TypeError("A function does not say how large its matrix is. Give order=.")
        return whole(order, "order")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise np.linalg.LinAlgError(f"The shape {tuple(matrix.shape)} is not a square matrix.")
    return int(matrix.shape[0])
