"""Keyword arguments as the library's options. They mean what the command's flags mean."""

import math
import os
import re
from collections.abc import Callable
from typing import Any, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._calls import Caller, Progress
from ._errors import translated
from ._jvm import doubles, java, path

STRUCTURES = {"auto": "AUTO", "gen": "GENERAL", "sym": "SYMMETRIC", "spd": "POSITIVE_DEFINITE"}


class Options(TypedDict, total=False):
    assume: str
    triangle: str | None
    scale: float
    shift: ArrayLike
    jitter: Literal["auto"] | None
    max_mem: int | float | str | None
    num_blocks: int | None
    precision: DTypeLike
    scratch_dir: str | os.PathLike[str] | None
    checkpoint: str | os.PathLike[str] | None
    extend: str | os.PathLike[str] | None
    backend: Literal["auto", "cpu", "cuda"]
    threads: int | None
    #: Called with the share of the work that is done.
    progress: Progress | None


def caller(**given: Unpack[Options]) -> Caller:
    steps: dict[str, Callable[[Any, Any], Any]] = {
        "assume": lambda o, v: o.withStructure(constant("Structure", v, STRUCTURES)),
        "triangle": lambda o, v: o.withTriangle(
            constant("Triangle", v, {"l": "LOWER", "u": "UPPER"})
        ),
        "scale": lambda o, v: o.withScale(float(v)),
        "shift": lambda o, v: (
            o.withDiagonalShift(doubles(np.ravel(v))) if np.ndim(v) else o.withShift(float(v))
        ),
        "jitter": lambda o, v: o.withAutoJitter(_choice(v, {"auto": True})),
        "max_mem": lambda o, v: o if v == math.inf else o.withMaxMemory(size(v, 1000)),
        "num_blocks": lambda o, v: o.withBlocks(whole(v, "num_blocks")),
        "precision": lambda o, v: o.withPrecision(constant("Precision", np.dtype(v).name)),
        "scratch_dir": lambda o, v: o.withScratchDirectory(path(v)),
        "checkpoint": lambda o, v: o.withCheckpoint(path(v)),
        "extend": lambda o, v: o.withExtension(path(v)),
        "backend": lambda o, v: o.withBackend(constant("Backend", v)),
        "threads": lambda o, v: o.withThreads(whole(v, "threads")),
        "progress": lambda o, _: o,
    }
    result = java("Options").defaults()
    for name, value in given.items():
        if name not in steps:
            raise TypeError(f"Unexpected keyword argument {name!r}.")
        with translated():
            result = result if value is None else steps[name](result, value)
    return Caller(result, given.get("progress"))


def whole(value: float, name: str) -> int:
    """A count, which may be written as 1e6."""
    if not math.isfinite(value) or value != int(value):
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def size(value: float | str, kilo: int) -> int:
    """Bytes, from a number or from text such as 256MB, where M is kilo squared, or 4GiB."""
    if not isinstance(value, str):
        return min(int(value), 1 << 62)
    match = re.fullmatch(r"(\d+\.?\d*) ?(?:([KMGTP])(I?))?B?", value.strip().upper())
    if match is None:
        raise ValueError(f"{value!r} is not a size such as 256MB or 4GiB.")
    return int(float(match[1]) * (1024 if match[3] else kilo) ** " KMGTP".index(match[2] or " "))


def constant(enum: str, value: str, names: dict[str, str] | None = None) -> Any:
    """A constant by its name in lower case, or by one of some other names."""
    names = names or {str(one.name()).lower(): str(one.name()) for one in java(enum).values()}
    return java(enum).valueOf(_choice(value, names))


def _choice(value: str, choices: dict[str, Any]) -> Any:
    if value not in choices:
        raise ValueError(f"{value!r} is none of {', '.join(choices)}.")
    return choices[value]
