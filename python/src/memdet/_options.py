"""Keyword arguments as the library's options. They mean what the command's flags mean."""

import os
import re
from collections.abc import Callable
from typing import Any, Literal, TypedDict, Unpack

import jpype
import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._jvm import java, translated
from ._sources import path

STRUCTURES = {"auto": "AUTO", "gen": "GENERAL", "sym": "SYMMETRIC", "spd": "POSITIVE_DEFINITE"}


class Options(TypedDict, total=False):
    assume: str
    triangle: str | None
    scale: float
    shift: ArrayLike
    max_mem: int | float | str | None
    num_blocks: int | None
    precision: DTypeLike
    scratch_dir: str | os.PathLike[str] | None
    checkpoint: str | os.PathLike[str] | None
    backend: Literal["auto", "cpu", "cuda"]
    threads: int | None


def options(**given: Unpack[Options]) -> Any:
    steps: dict[str, Callable[[Any, Any], Any]] = {
        "assume": lambda o, v: o.withStructure(_constant("Structure", STRUCTURES, v)),
        "triangle": lambda o, v: o.withTriangle(
            _constant("Triangle", {"l": "LOWER", "u": "UPPER"}, v)
        ),
        "scale": lambda o, v: o.withScale(float(v)),
        "shift": lambda o, v: (
            o.withDiagonalShift(doubles(v)) if np.ndim(v) else o.withShift(float(v))
        ),
        "max_mem": lambda o, v: o.withMaxMemory(size(v, 1000)),
        "num_blocks": lambda o, v: o.withBlocks(int(v)),
        "precision": lambda o, v: o.withPrecision(
            _constant("Precision", {"float64": "FLOAT64", "float32": "FLOAT32"}, np.dtype(v).name)
        ),
        "scratch_dir": lambda o, v: o.withScratchDirectory(path(v)),
        "checkpoint": lambda o, v: o.withCheckpoint(path(v)),
        "backend": lambda o, v: o.withBackend(
            _constant("Backend", {name: name.upper() for name in ("auto", "cpu", "cuda")}, v)
        ),
        "threads": lambda o, v: o.withThreads(int(v)),
    }
    result = java("Options").defaults()
    for name, value in given.items():
        if name not in steps:
            raise TypeError(f"Unexpected keyword argument {name!r}.")
        with translated():
            result = result if value is None else steps[name](result, value)
    return result


def doubles(values: ArrayLike) -> Any:
    return jpype.JArray(jpype.JDouble)(np.ascontiguousarray(values, np.float64).ravel())


def size(value: float | str, kilo: int) -> int:
    """Bytes, from a number or from text such as 256MB, where M is kilo squared, or 4GiB."""
    if not isinstance(value, str):
        return int(value)
    match = re.fullmatch(r"(\d+\.?\d*) ?(?:([KMGTP])(I?))?B?", value.strip().upper())
    if match is None:
        raise ValueError(f"{value!r} is not a size such as 256MB or 4GiB.")
    return int(float(match[1]) * (1024 if match[3] else kilo) ** " KMGTP".index(match[2] or " "))


def _constant(enum: str, names: dict[str, str], value: str) -> Any:
    if value not in names:
        raise ValueError(f"{value!r} is none of {', '.join(names)}.")
    return java(enum).valueOf(names[value])
