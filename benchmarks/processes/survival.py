"""Kills an executor of a real cluster in the middle of a run, and checks the answer."""

import json
import os
import signal
import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path

import numpy as np

from . import matrices
from .commands import LAUNCHER, STRUCTURES, memdet
from .race import measure
from .standalone import Cluster, standalone, wait_until

BLOCKS = 8


def survive(cluster: Cluster, structure: str, order: int, work: Path) -> None:
    file, kept, log = matrices.gaussian(structure, order), work / structure, work / "driver.log"
    command = memdet(file, structure, order**2 * 4, f"--num-blocks={BLOCKS}")
    expected = measure(command).answer
    steps = 1 + (BLOCKS if structure == "gen" else BLOCKS * (BLOCKS + 1) // 2)

    def finished() -> int:
        return len(list(kept.glob("memdet.steps/*")))

    submit = cluster.submit(*command[2:], f"--checkpoint={kept}")
    with log.open("wb") as errors:
        driver = subprocess.Popen(submit, stdout=subprocess.PIPE, stderr=errors)
    try:
        wait_until(lambda: finished() >= steps // 3 or driver.poll() is not None, "the steps")
        assert driver.poll() is None, log.read_text()
        os.kill(cluster.executors()[0], signal.SIGKILL)
        before = finished()
        output = driver.communicate(timeout=600)[0]
    finally:
        driver.kill()
    assert driver.returncode == 0, log.read_text()
    assert before < steps and "Lost executor" in log.read_text(), "The kill came too late."

    answer = json.loads(output)
    error = abs(answer["logabsdet"] / expected["logabsdet"] - 1)
    np.save(work / "y.npy", np.ones(order))
    solved = measure([LAUNCHER, "solve", str(kept), work / "y.npy", "--json"]).answer
    print(
        f"  {structure}: killed an executor after {before} of {steps} steps. The answer differs"
        f" from one machine's by {error:.1e}, and a solve's residual is {solved['residual']:.1e}."
    )
    assert error < 1e-12 and answer["sign"] == expected["sign"] and solved["residual"] < 1e-6


def survival(args: Namespace) -> None:
    with standalone() as cluster, tempfile.TemporaryDirectory(dir=matrices.directory()) as work:
        for structure in args.only or STRUCTURES:
            survive(cluster, structure, args.order or 4000, Path(work))
