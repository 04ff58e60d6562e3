"""The Gaussian processes in examples/, against scikit-learn's."""

import os
import runpy
import subprocess
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern, WhiteKernel

ROOT = Path(__file__).parents[2]
EXAMPLE = runpy.run_path(str(ROOT / "examples/gaussian_process.py"))
X, Y = EXAMPLE["data"](200)
NEW = np.array([[0.25, 0.75]])
MODEL = GaussianProcessRegressor(Matern(0.3, nu=2.5) + WhiteKernel(0.1), alpha=0).fit(X, Y)


def expected():
    length, noise = np.exp(MODEL.kernel_.theta)
    mean, deviation = MODEL.predict(NEW, return_std=True)
    return [length, noise, mean[0], deviation[0] ** 2 - noise]


def test_the_python_example():
    logs = np.log([0.2, 0.05])
    theirs = MODEL.log_marginal_likelihood(logs, eval_gradient=True)
    assert_allclose(np.hstack(EXAMPLE["likelihood"](logs, X, Y, "100kB")), np.hstack(theirs))
    best = EXAMPLE["fit"](X, Y)
    assert_allclose(np.hstack([best, *EXAMPLE["predict"](X, Y, *best, NEW)]), expected(), rtol=1e-3)


def test_the_java_example():
    java = [f"{os.environ['JAVA_HOME']}/bin/java", "--enable-native-access=ALL-UNNAMED"]
    command = [*java, "-cp", f"{ROOT}/target/app/lib/*", "examples/GaussianProcess.java", "200"]
    words = subprocess.check_output(command, cwd=ROOT, text=True).split()
    assert_allclose(np.array(words[1::2], float), expected(), rtol=5e-3)
