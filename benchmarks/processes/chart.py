"""Draws docs/performance.svg from the last results of the spd, sym and gen suites."""

import json
from pathlib import Path

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure

from .matrices import DATA

STRUCTURES = {"spd": "Cholesky", "sym": "LDL", "gen": "LU"}
ENTRANTS = {
    "lapack": ("LAPACK, in memory", "#999999"),
    "memdet": ("Memdet, 256 MB budget", "#0072b2"),
    "detkit": ("detkit, 256 MB budget", "#e69f00"),
}


def draw() -> None:
    rcParams["svg.fonttype"] = "none"
    results = [json.loads((DATA / f"{structure}.json").read_text()) for structure in STRUCTURES]
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    panels = {"seconds": "Wall time (s)", "peakMegabytes": "Peak resident memory (MB)"}
    for axes, (key, title) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for index, (name, (label, colour)) in enumerate(ENTRANTS.items()):
            values = [result[name][key] if name in result else np.nan for result in results]
            bars = axes.bar(
                np.arange(3) + 0.28 * (index - 1), values, 0.26, color=colour, label=label
            )
            axes.bar_label(bars, fmt="%.0f", fontsize=8)
        axes.set_xticks(range(3), list(STRUCTURES.values()))
        axes.set_title(title, fontsize=10)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    figure.savefig(
        Path(__file__).parents[2] / "docs/performance.svg", metadata={"Date": None, "Creator": None}
    )
