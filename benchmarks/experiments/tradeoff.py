"""Draws docs/estimators.svg: error against time for every method, on two kernels."""

from pathlib import Path

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure

from ..processes.commands import MATERN
from ..processes.matrices import cached
from .dense_network import CLASSES, WIDE, tangent_kernel
from .within import memdet

ORDER = 14_000
METHODS: dict[str, list[list[str]]] = {
    "--within": [[f"--within={per_row * ORDER}"] for per_row in (0.1, 0.003)],
    "FLODANCE": [[]],
    "SLQ": [["--method=slq", "--samples=10"]],
    "Vecchia": [["--method=vecchia", "--neighbours=20"]],
    "Block-diagonal": [["--method=block-diagonal"]],
    "Pseudo-NTK": [["--method=pseudo-ntk"]],
}
#: Errors below this are drawn on it.
FLOOR = 1e-6


def draw() -> None:
    plane = cached(f"plane-{ORDER}", lambda: np.random.default_rng(0).random((ORDER, 2)))
    network = cached(f"wide-{ORDER}", lambda: tangent_kernel(WIDE, ORDER // CLASSES, 400))
    kernels: dict[str, list[object]] = {
        "Matérn 3/2 in the plane": [plane, *MATERN],
        "A wide network's tangent kernel": [network, f"--outputs={CLASSES}"],
    }
    rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (title, matrix) in zip(panels, kernels.items(), strict=True):
        exact = memdet("logdet", *matrix)
        axes.axvline(exact["seconds"], color="#999999", linestyle=":", label="Exact")
        for (name, settings), marker in zip(METHODS.items(), "osD^vx", strict=True):
            runs = [memdet("estimate", *matrix, *flags) for flags in settings]
            errors = [abs(run["logabsdet"] - exact["logabsdet"]) / ORDER for run in runs]
            seconds = [run["seconds"] for run in runs]
            axes.loglog(seconds, np.maximum(errors, FLOOR), marker, label=name)
            print(title, name, np.round(seconds, 1), errors)
        axes.set(title=title, xlabel="Seconds")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Error per row")
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(Path(__file__).parents[2] / "docs/estimators.svg", metadata={"Date": None})
