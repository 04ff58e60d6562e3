"""Paths and memory maps as the library's open files."""

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, TypedDict

import numpy as np

from ._errors import translated
from ._jvm import java, path
from ._options import constant


class Reading(TypedDict, total=False):
    """What a matrix does not say about itself."""

    #: The order of a matrix or operator that is given as a function.
    order: int | None
    axes: Literal["nndd", "ndnd"] | None
    packed: Literal["lower", "upper", "none"] | None
    header: bool | None
    row_labels: bool | None
    delimiter: str | None
    decimal: str | None


@contextmanager
def opened(matrix: Any, options: Any, dataset: str | None, how: Reading) -> Iterator[Any]:
    """Opens a path, or the file behind a memmap."""
    reading = java("formats.ReadOptions").defaults()
    settings = {
        "Dataset": dataset,
        "Axes": how.get("axes") and constant("formats.Axes", str(how["axes"])),
        "Packed": how.get("packed") and constant("formats.Packing", str(how["packed"])),
        "Header": how.get("header"),
        "RowLabels": how.get("row_labels"),
        "Delimiter": how.get("delimiter"),
        "Decimal": how.get("decimal"),
        "MaxMemory": options.maxMemory().orElse(None),
        "ScratchDirectory": options.scratchDirectory().orElse(None),
    }
    if isinstance(matrix, np.memmap):
        layout = constant("Layout", "row_major" if matrix.flags.c_contiguous else "column_major")
        settings["Raw"] = java("formats.RawFormat").of(matrix.dtype.str, layout, matrix.offset)
        settings["Packed"], matrix = java("formats.Packing").NONE, matrix.filename
    for name, value in settings.items():
        reading = reading if value is None else getattr(reading, f"with{name}")(value)
    os.stat(matrix)
    with translated():
        file = java("formats.MatrixFiles").open(path(matrix), reading)
    try:
        yield file
    finally:
        file.close()


def is_file(matrix: Any) -> bool:
    """A memmap is read from its file if it can be: touching its pages would pass any budget."""
    return isinstance(matrix, str | os.PathLike) or (
        isinstance(matrix, np.memmap)
        and isinstance(matrix.base, mmap.mmap)
        and matrix.mode != "c"
        and matrix.dtype.kind in "fiub"
        and matrix.shape == matrix.shape[:1] * 2
        and matrix.filename is not None
        and _mapped_path(matrix.ctypes.data) == os.path.realpath(matrix.filename)
        and os.path.getsize(matrix.filename) == matrix.offset + matrix.nbytes
    )


def _mapped_path(address: int) -> str | None:
    """The file that is mapped there, where Linux says. One that was replaced has another name."""
    maps = Path("/proc/self/maps")
    for line in os.fsdecode(maps.read_bytes()).splitlines() if maps.exists() else []:
        fields = line.split(maxsplit=5)
        start, end = (int(bound, 16) for bound in fields[0].split("-"))
        if start <= address < end:
            return fields[-1]
    return None
