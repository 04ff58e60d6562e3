"""The suites that do not start from one structure's standard case."""

import json
from argparse import Namespace
from collections.abc import Sequence
from statistics import median

import numpy as np

from . import matrices
from .commands import (
    LAUNCHER,
    MATERN,
    STRUCTURES,
    Command,
    java,
    matern_file,
    memdet,
    openblas,
    peer,
    unit_square,
)
from .race import Entrant, alone, measure, race


def chosen(entrants: Sequence[Entrant], args: Namespace) -> list[Entrant]:
    return [entrant for entrant in entrants if not args.only or entrant.name in args.only]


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


def text(args: Namespace) -> None:
    """Reading a CSV file with 17 digits. The readers time themselves, from a cold start."""
    order = args.order or 3000
    file = matrices.DATA / f"text-{order}.csv"
    with alone():
        if not file.exists():
            np.savetxt(file, np.random.default_rng(1).random((order, order)), "%.17g", ",")
    commands = {name: peer(name, "gen", file) for name in ("pandas", "pyarrow.csv")}
    commands["memdet"] = java("Contender", "read", file)
    entrants = [Entrant(name, command, self_timed=True) for name, command in commands.items()]
    race("text", chosen(entrants, args), args.rounds)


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


def growth(args: Namespace) -> None:
    """LU's bytes as the budget shrinks, over m³/√S entries. The quotient should level off."""
    order = args.order or 4000
    file = matrices.gaussian("gen", order)
    for times in (16, 32, 64, 128, 256):
        io = measure(memdet(file, "gen", 8 * order**2 // times)).answer["io"]
        entries = (io["bytesRead"] + io["bytesWritten"]) / 8
        print(f"  {times:4} times the budget: {entries / (order**2 * times**0.5):.2f}")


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
