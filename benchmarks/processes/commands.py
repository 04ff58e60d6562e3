"""The entrants' command lines, and the inputs that Memdet itself writes."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np

from . import matrices
from .race import measure

ROOT = Path(__file__).parents[2]
LAUNCHER = str(ROOT / "memdet")
STRUCTURES = {"spd": "POSITIVE_DEFINITE", "sym": "SYMMETRIC", "gen": "GENERAL"}
MATERN = ["--kernel=matern", "--smoothness=1.5", "--length-scale=0.04"]
Command = list[str | Path]


@cache
def openblas() -> str:
    return str(measure([LAUNCHER, "doctor", "--json"]).answer["library"].split(" (")[0])


def memdet(file: Path, structure: str, budget: int | None, *flags: str) -> Command:
    """Unless told otherwise it reads one triangle of a symmetric matrix, as LAPACK does."""
    limit = [] if budget is None else [f"--max-mem={budget}"]
    if structure != "gen" and not any(flag.startswith("--triangle") for flag in flags):
        limit.append("--triangle=u")
    return [LAUNCHER, "logdet", file, f"--assume={structure}", *limit, *flags, "--json"]


def peer(name: str, structure: str, file: Path | str, argument: object = "") -> Command:
    return [sys.executable, "-m", "benchmarks.processes.peer", name, structure, file, str(argument)]


def java(main: str, *arguments: str | Path) -> Command:
    return [
        f"{os.environ['JAVA_HOME']}/bin/java",
        "--enable-native-access=ALL-UNNAMED",
        "-cp",
        os.environ["BENCHMARK_CLASS_PATH"],
        f"dev.memdet.benchmarks.{main}",
        *arguments,
    ]


def install_package() -> None:
    install = ["-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps"]
    subprocess.run([sys.executable, *install, ROOT / "python"], check=True)


def unit_square(points: int) -> Path:
    return matrices.cached(f"points-{points}", lambda: np.random.default_rng(2).random((points, 2)))


def matern_file(order: int) -> Path:
    file = matrices.DATA / f"matern-{order}.npy"
    if not file.exists():
        measure([LAUNCHER, "generate", str(file), "--from", unit_square(order), *MATERN, "--json"])
    return file
