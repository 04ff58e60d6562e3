"""Who races whom."""

import json
import os
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import median

import numpy as np

from . import matrices
from .race import Entrant, alone, measure, race

LAUNCHER = str(Path(__file__).parents[2] / "memdet")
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


def unit_square(points: int) -> Path:
    return matrices.cached(f"points-{points}", lambda: np.random.default_rng(2).random((points, 2)))


def matern_file(order: int) -> Path:
    file = matrices.DATA / f"matern-{order}.npy"
    if not file.exists():
        measure([LAUNCHER, "generate", str(file), "--from", unit_square(order), *MATERN, "--json"])
    return file


def chosen(entrants: Sequence[Entrant], args: Namespace) -> list[Entrant]:
    return [entrant for entrant in entrants if not args.only or entrant.name in args.only]


def targets(structure: str, args: Namespace) -> None:
    """One structure against LAPACK and detkit, on an eighth of the matrix's size."""
    order = args.order or 16_000
    budget = order**2
    with alone():
        file = matrices.gaussian(structure, order)
    entrants = [
        Entrant("lapack", peer("lapack", structure, file, openblas())),
        Entrant("memdet", memdet(file, structure, budget)),
        Entrant("in-memory", memdet(file, structure, None)),
        Entrant("float32", memdet(file, structure, budget, "--precision=float32"), "memdet", 1e-3),
        Entrant("detkit", peer("detkit", structure, file, budget), "memdet", 1e-6),
    ]
    race(structure, chosen(entrants, args), args.rounds)


def storage(args: Namespace) -> None:
    """Stored types, layouts and triangles, against the case that needs no conversion."""
    order = args.order or 16_000
    with alone():
        file = matrices.gaussian("spd", order)
        single, half = (matrices.stored_as(file, dtype) for dtype in ("float32", "float16"))
    plain: Command = [LAUNCHER, "logdet", file, f"--max-mem={order**2}", "--json"]
    entrants = [
        Entrant("upper", memdet(file, "spd", order**2)),
        Entrant("lower", memdet(file, "spd", order**2, "--triangle=l")),
        Entrant("both, auto", plain),
        Entrant("float32", memdet(single, "spd", order**2)),
        Entrant("float16", memdet(half, "spd", order**2)),
    ]
    race("storage", chosen(entrants, args), args.rounds)


def layout(args: Namespace) -> None:
    """A general matrix by rows, which must be transposed, against the same by columns."""
    order = args.order or 16_000
    with alone():
        file = matrices.gaussian("gen", order)
        files = {"columns": matrices.by_columns(file), "rows": file}
    race("layout", [Entrant(k, memdet(f, "gen", order**2)) for k, f in files.items()], args.rounds)


def formats(args: Namespace) -> None:
    """A Matérn matrix from .npy, against the same from Zarr, from HDF5 and from its formula."""
    import h5py
    import zarr

    order = args.order or 16_000
    file = matern_file(order)
    store, container = file.with_suffix(".zarr"), file.with_suffix(".h5")
    with alone():
        if not container.exists():
            matrix = np.load(file, mmap_mode="r")
            zarr.create_array(store, data=matrix, overwrite=True)
            with h5py.File(container, "w") as hdf5:
                hdf5["kernel"] = matrix
    entrants = [Entrant(f.suffix[1:], memdet(f, "spd", order**2)) for f in (file, store, container)]
    entrants.append(Entrant("generated", memdet(unit_square(order), "spd", order**2, *MATERN)))
    race("formats", chosen(entrants, args), args.rounds)


def slq(args: Namespace) -> None:
    """SLQ at degree 30 with 10 probes. imate's probes are unseeded, so runs agree roughly."""
    file = matern_file(args.order or 10_000)
    ours: Command = [
        LAUNCHER,
        "estimate",
        file,
        "--method=slq",
        "--degree=30",
        "--samples=10",
        "--json",
    ]
    commands = {"imate": peer("imate", "spd", file), "memdet": ours}
    entrants = [Entrant(name, command, tolerance=0.02) for name, command in commands.items()]
    race("slq", entrants, args.rounds)
    exact = measure(memdet(file, "spd", None)).answer["logabsdet"]
    print("  errors:", [f"{e.runs[0].answer['logabsdet'] / exact - 1:.1%}" for e in entrants])


def checkpoint(args: Namespace) -> None:
    order, directory = args.order or 16_000, matrices.DATA / "checkpoint"
    for structure in args.only or STRUCTURES:
        with alone():
            file = matrices.gaussian(structure, order)
        kept = memdet(file, structure, order**2, f"--checkpoint={directory}")
        plain = Entrant("plain", memdet(file, structure, order**2))
        race(
            f"checkpoint-{structure}", [plain, Entrant("kept", kept, leaves=directory)], args.rounds
        )


def python(args: Namespace) -> None:
    """The Python package, on a memory-mapped array, against the command."""
    order = args.order or 16_000
    with alone():
        file = matrices.gaussian("spd", order)
        install = ["-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps"]
        subprocess.run([sys.executable, *install, Path(LAUNCHER).with_name("python")], check=True)
    command = Entrant("command", memdet(file, "spd", order**2))
    race(
        "python", [command, Entrant("package", peer("memdet", "spd", file, order**2))], args.rounds
    )


def overlap(args: Namespace) -> None:
    """Scratch throttled to 300 MB/s, against scratch at the page cache's speed."""
    order = args.order or 16_000
    for structure in args.only or STRUCTURES:
        with alone():
            file = matrices.gaussian(structure, order)
        slow = java("Contender", "throttled", file, STRUCTURES[structure], str(order**2))
        entrants = [Entrant("free", memdet(file, structure, order**2)), Entrant("throttled", slow)]
        race(f"overlap-{structure}", entrants, args.rounds)
        print(f"  the transfers alone take {entrants[1].runs[0].answer['transferSeconds']:.1f} s")


def peers(args: Namespace) -> None:
    """In-memory libraries, at an order that the Java ones can finish."""
    with alone():
        file = matrices.gaussian("spd", args.order or 4000)
    entrants = [Entrant("memdet", memdet(file, "spd", None))]
    entrants += [Entrant(name, peer(name, "spd", file)) for name in ("numpy", "scipy")]
    entrants += [Entrant(name, java("Contender", name, file)) for name in ("ojalgo", "ejml")]
    race("peers", chosen(entrants, args), args.rounds)


def startup(args: Namespace) -> None:
    file = matrices.gaussian("spd", 10)
    one_line = java("OneLine")
    entrants = [
        Entrant("one line", [one_line[0], *one_line[2:]]),
        Entrant("memdet", [LAUNCHER, "logdet", file, "--json"]),
        Entrant("memdet with flags", memdet(file, "spd", 10**6)),
    ]
    race("startup", entrants, 5 * args.rounds)
    check = np.linalg.slogdet(np.load(file))[1]
    assert all(abs(e.runs[0].answer["logabsdet"] - check) < 1e-12 for e in entrants[1:])


def ntk(args: Namespace) -> None:
    """A real kernel: both schedules against NumPy's answer, the default against LAPACK's time."""
    order = args.order or 12_000
    with alone():
        file = matrices.tangent_kernel(order)
    entrants = [Entrant("numpy", peer("numpy", "gen", file))]
    for structure in STRUCTURES:
        for schedule in ("default", "paper"):
            command = memdet(file, structure, order**2, f"--schedule={schedule}")
            entrants.append(Entrant(f"{structure} {schedule}", command))
    race("ntk", entrants, 1)
    values = [entrant.runs[0].answer["logabsdet"] for entrant in entrants]
    print(f"  ln det = {values[0]}, and all agree to {np.ptp(values) / abs(values[0]):.1e}")
    for structure in STRUCTURES:
        pair = [
            Entrant("lapack", peer("lapack", structure, file, openblas())),
            Entrant("memdet", memdet(file, structure, order**2)),
        ]
        race(f"ntk-{structure}", pair, args.rounds)


def traffic(args: Namespace) -> None:
    """Bytes counted in runs of both schedules, on a matrix 64 times the budget."""
    order = args.order or 4000
    for structure in STRUCTURES:
        file = matrices.gaussian(structure, order)
        ours, paper = (
            measure(memdet(file, structure, order**2 // 8, f"--schedule={schedule}")).answer
            for schedule in ("default", "paper")
        )
        assert abs(ours["logabsdet"] / paper["logabsdet"] - 1) < 1e-8
        read, written = (
            np.array([ours["io"][k], paper["io"][k]]) for k in ("bytesRead", "bytesWritten")
        )
        moved = read + written
        print(
            f"  {structure}: moves {moved[0] / moved[1]:.2f}, writes {written[0] / written[1]:.2f}"
        )


def known_answer(u: matrices.Array, dtype: str, budget: int) -> None:
    """One long run on I + u·uᵀ, beside the rate of dgemm before and after it."""
    with alone():
        file = matrices.rank_one_update(u, dtype)
    try:
        dgemm = peer("dgemm", "", "", openblas())
        rates = [measure(dgemm).answer["rate"] for _ in range(2)]
        run = measure(memdet(file, "spd", budget))
        rates += [measure(dgemm).answer["rate"] for _ in range(2)]
    finally:
        file.unlink()
    error = abs(run.answer["logabsdet"] - np.log1p(u @ u))
    rate = len(u) ** 3 / 3 / run.seconds
    print(json.dumps(run.answer))
    print(f"  {run.seconds:.0f} s, {run.peak_megabytes:.0f} MB, error {error:.1e}")
    print(f"  {rate / 1e9:.1f} Gflop/s: {rate / median(rates):.0%} of dgemm's median")
    print("  dgemm:", np.round(np.divide(rates, 1e9), 1))
    assert error < 1e-7


def large(args: Namespace) -> None:
    order = args.order or 60_000
    known_answer(np.cos(np.arange(order, dtype=np.float64)), "float64", 4 * 10**9)


def ones(args: Namespace) -> None:
    known_answer(np.ones(args.order or 50_000), "int8", 10**9)
