"""The command line of the whole-process suites."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module

from . import suites

SUITES: dict[str, Callable[[Namespace], None]] = {
    **{structure: partial(suites.targets, structure) for structure in suites.STRUCTURES},
    "storage": suites.storage,
    "layout": suites.layout,
    "formats": suites.formats,
    "slq": suites.slq,
    "checkpoint": suites.checkpoint,
    "python": suites.python,
    "overlap": suites.overlap,
    "traffic": suites.traffic,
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
