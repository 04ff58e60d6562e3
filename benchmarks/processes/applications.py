"""Whole tasks against the tools that users have for them. Each entrant times itself, so that
starting Python and making the data are left out. Run as a program, this file is one entrant."""

import json
import runpy
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from .commands import ROOT, install_package
from .race import Entrant, race

LOGS = np.log([0.2, 0.05])
GRID_SHIFT = 0.1


def process_likelihood(name: str, points: int) -> Callable[[], float]:
    """The likelihood of the example's data, plus its gradient, so that both are compared."""
    example = runpy.run_path(str(ROOT / "examples/gaussian_process.py"))
    x, y = example["data"](points)
    evaluate = partial(example["likelihood"], LOGS, x, y, "700MB")
    if name == "scikit-learn":
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.gaussian_process.kernels import Matern, WhiteKernel

        model = GaussianProcessRegressor(Matern(nu=2.5) + WhiteKernel(), alpha=0, optimizer=None)
        # A fit to all the points would factor the matrix once more.
        model.fit(x[:2], y[:2])
        model.X_train_, model.y_train_ = x, y
        evaluate = partial(model.log_marginal_likelihood, LOGS, eval_gradient=True)
    return lambda: float(np.hstack(evaluate()).sum())


def grid_laplacian(name: str, order: int) -> Callable[[], float]:
    """SLQ at degree 20 with 16 probes, on the shifted Laplacian of a square grid."""
    line = sparse.diags([-1.0, 2 + GRID_SHIFT / 2, -1.0], [-1, 0, 1], (round(order**0.5),) * 2)
    matrix = sparse.csr_matrix(sparse.kronsum(line, line))
    counts = {"min_num_samples": 16, "max_num_samples": 16, "lanczos_degree": 20}
    if name == "imate":
        from imate import logdet
    else:
        from memdet.imate import logdet
    return lambda: float(logdet(matrix, method="slq", **counts))


def entrant(task: str, name: str, argument: object, tolerance: float = 1e-8) -> Entrant:
    command = [sys.executable, "-m", __name__, task, name, str(argument)]
    return Entrant(name, command, tolerance=tolerance, self_timed=True)


def gaussian_process(args: Namespace) -> None:
    install_package()
    points = args.order or 12_000
    race("gp", [entrant("gp", name, points) for name in ("scikit-learn", "memdet")], args.rounds)


def sparse_slq(args: Namespace) -> None:
    install_package()
    order = args.order or 10**6
    entrants = [entrant("sparse", name, order, tolerance=0.01) for name in ("imate", "memdet")]
    race("sparse", entrants, args.rounds)
    side = round(order**0.5)
    line = 2 + GRID_SHIFT / 2 - 2 * np.cos(np.pi * np.arange(1, side + 1) / (side + 1))
    exact = np.log(line[:, None] + line).sum()
    print("  errors:", [f"{e.runs[0].answer['logabsdet'] / exact - 1:.3%}" for e in entrants])


if __name__ == "__main__":
    task, name, size = sys.argv[1:]
    work = {"gp": process_likelihood, "sparse": grid_laplacian}[task](name, int(size))
    start = time.perf_counter()
    print(json.dumps({"logabsdet": work(), "seconds": time.perf_counter() - start}))
