"""The command line of the experiments."""

from argparse import ArgumentParser

from . import calibration, many_points, paper, tradeoff, wide, within

EXPERIMENTS = {
    "wide": wide.run,
    "matern": paper.matern,
    "network": paper.network,
    "calibration": calibration.run,
    "coverage": within.coverage,
    "speed": within.speed,
    "reach": many_points.within,
    "neighbours": many_points.vecchia,
    "tradeoff": tradeoff.draw,
}

parser = ArgumentParser(prog="benchmarks/run experiments", description="See docs/estimators.md.")
parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS))
for name in parser.parse_args().only:
    EXPERIMENTS[name]()
