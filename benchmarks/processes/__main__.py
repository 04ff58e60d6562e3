"""The command line of the whole-process suites."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module

from . import applications, suites
from .commands import STRUCTURES
from .survival import survival
from .targets import targets

SUITES: dict[str, Callable[[Namespace], None]] = {
    **{structure: partial(targets, structure) for structure in STRUCTURES},
    "formats": suites.formats,
    "slq": suites.slq,
    "sparse": applications.sparse_slq,
    "gp": applications.gaussian_process,
    "text": suites.text,
    "traffic": suites.traffic,
    "growth": suites.growth,
    "survival": survival,
    "peers": suites.peers,
    "startup": suites.startup,
    "ntk": suites.ntk,
    "large": suites.large,
    "ones": suites.ones,
    "chart": lambda _: import_module(".chart", __package__).draw(),
}

parser = ArgumentParser(prog="benchmarks/run", description="See docs/performance.md.")
parser.add_argument("suites", nargs="+", choices=SUITES)
parser.add_argument("--rounds", type=int, default=5)
parser.add_argument("--order", type=int, help="in place of the suite's own")
parser.add_argument("--only", nargs="+", metavar="ENTRANT")
arguments = parser.parse_args()
for name in arguments.suites:
    SUITES[name](arguments)
