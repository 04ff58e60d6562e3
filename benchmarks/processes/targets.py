"""The standard case of one structure, in an eighth of its size, and all that is held against it."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from . import matrices
from .commands import LAUNCHER, STRUCTURES, Command, install_package, java, memdet, openblas, peer
from .race import Entrant, alone, measure, race
from .standalone import standalone

USUAL = ["lapack", "memdet", "in-memory", "float32", "detkit"]
TOLERANCES = {"float32": 1e-3, "detkit": 1e-6}


def contenders(
    structure: str, file: Path, budget: int, kept: Path, running: ExitStack
) -> dict[str, Callable[[], Command]]:
    """Each makes what it needs only when it is chosen."""

    def package() -> Command:
        install_package()
        return peer("memdet", structure, file, budget)

    def stored_as(dtype: str) -> Callable[[], Command]:
        return lambda: memdet(matrices.stored_as(file, dtype), structure, budget)

    def ours(*flags: str) -> Command:
        return memdet(file, structure, budget, *flags)

    return {
        "lapack": lambda: peer("lapack", structure, file, openblas()),
        "memdet": ours,
        "in-memory": lambda: memdet(file, structure, None),
        "float32": lambda: ours("--precision=float32"),
        "detkit": lambda: peer("detkit", structure, file, budget),
        "stored-float32": stored_as("float32"),
        "stored-float16": stored_as("float16"),
        "by-columns": lambda: memdet(matrices.by_columns(file), structure, budget),
        "lower": lambda: ours("--triangle=l"),
        "auto": lambda: [LAUNCHER, "logdet", file, f"--max-mem={budget}", "--json"],
        "checkpoint": lambda: ours(f"--checkpoint={kept}"),
        "python": package,
        "throttled": lambda: java(
            "Contender", "throttled", file, STRUCTURES[structure], str(budget)
        ),
        "spark": lambda: running.enter_context(standalone()).submit(
            *ours(f"--checkpoint={kept}")[2:]
        ),
    }


def targets(structure: str, args: Namespace) -> None:
    order, kept = args.order or 16_000, matrices.DATA / "checkpoint"
    names = args.only or USUAL
    with ExitStack() as running:
        with alone():
            file = matrices.gaussian(structure, order)
        known = contenders(structure, file, order**2, kept, running)
        if not set(names) <= known.keys():
            raise SystemExit(f"The contenders are {', '.join(known)}.")
        entrants = [
            Entrant(
                name,
                known[name](),
                against="lapack" if name in ("memdet", "in-memory") else "memdet",
                tolerance=TOLERANCES.get(name, 1e-10),
                leaves=kept if name in ("checkpoint", "spark") else None,
                self_timed=name == "spark",
            )
            for name in names
        ]
        race(structure, entrants, args.rounds)
    for entrant in entrants:
        if entrant.name == "throttled":
            alone_seconds = median(run.answer["transferSeconds"] for run in entrant.runs)
            print(f"  The throttled transfers alone take {alone_seconds:.1f} s.")
        if entrant.name == "spark":
            flags = memdet(file, structure, order**2)[2:]
            model = measure([LAUNCHER, "plan", *flags, "--nodes=2", "--threads=1"]).answer
            print(f"  plan --nodes 2 expects Spark to take {model['expectedSeconds']:.1f} s.")
