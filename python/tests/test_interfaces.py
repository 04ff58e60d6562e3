"""The interfaces of detkit and imate, the estimators, and the examples in the docs."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import memdet

RANDOM = np.random.default_rng(1)
G = RANDOM.standard_normal((90, 90))
SPD = G @ G.T / 90 + np.eye(90)


def test_spd_gives_the_diagonal_of_the_cholesky_factor():
    shift = np.arange(90.0)
    ld, sign, diag, perm = memdet.memdet(
        np.triu(SPD), 2, shift, assume="spd", triangle="u", num_blocks=3
    )
    assert diag == pytest.approx(np.linalg.cholesky(2 * SPD + np.diag(shift)).diagonal())
    assert (ld, sign, list(perm)) == (pytest.approx(2 * np.log(diag).sum()), 1, list(range(90)))


def test_gen_gives_the_pivots_of_the_permuted_rows():
    ld, sign, diag, perm, info = memdet.memdet(
        G,
        max_mem="32KB",
        parallel_io="dask",
        overwrite=True,
        return_info=True,
        check=True,
        flops=True,
    )
    assert (sign, ld) == pytest.approx(np.linalg.slogdet(G))
    assert np.log(np.abs(diag[:40])).sum() == pytest.approx(np.linalg.slogdet(G[perm][:40, :40])[1])
    assert info["memory"]["alloc_mem_peak"] <= 32 * 1024
    assert info["process"]["flops"] == pytest.approx(90**3 / 3, rel=0.05)


def test_sym_gives_pivots_whose_logarithms_add_up(capsys):
    ld, sign, diag, _ = memdet.memdet(
        G + G.T, assume="sym", mixed_precision=np.float32, verbose=True
    )
    assert (sign, ld) == pytest.approx(np.linalg.slogdet(G + G.T), rel=1e-4)
    assert np.log(np.abs(diag)).sum() == pytest.approx(ld)
    assert "100%" in capsys.readouterr().err


def law(x):
    return np.array([math.lgamma(n + 1) * (-2.5 + 0.7 / n) + 3 * n + 1 for n in x])


@pytest.mark.parametrize("settings", [{}, {"q": 4}, {"m": 1, "n": 2, "alpha": 1.0}])
def test_fit_logdet_recovers_a_law_in_its_basis(settings):
    fit = memdet.FitLogdet(**settings)
    fit.fit(np.arange(0, 300), [0, *law(range(1, 300))])
    assert fit.eval([0, 1e3, 5e3]) == pytest.approx([0, *law([1e3, 5e3])], rel=1e-7)


def test_fit_logdet_straightens_under_a_penalty_and_needs_enough_points():
    fit, x = memdet.FitLogdet(), np.arange(1.0, 50)
    fit.fit(x, law(x), lam=1e9, smooth_interval=(1, 50))
    assert fit.eval(x) == pytest.approx(np.polyval(np.polyfit(x, law(x), 1), x), abs=0.1)
    with pytest.raises(ValueError, match="5 terms"):
        fit.fit([1, 2], [1, 2])


def test_logdet_takes_the_options_of_the_papers_listing():
    ld, info = memdet.logdet(
        SPD,
        method="slq",
        min_num_samples=100,
        max_num_samples=400,
        lanczos_degree=30,
        error_rtol=0.02,
        confidence_level=0.999,
        outlier_significance_level=0.001,
        orthogonalize=-1,
        num_threads=0,
        num_gpu_devices=0,
        gpu=False,
        verbose=False,
        return_info=True,
        plot=True,
    )
    assert abs(ld - np.linalg.slogdet(SPD)[1]) < info["error"]["absolute_error"]
    assert info["convergence"]["converged"]


def test_estimate_reaches_every_method():
    exact = np.linalg.slogdet(SPD)[1]
    assert memdet.estimate(SPD, "vecchia", neighbours=89).logabsdet == pytest.approx(exact)
    assert memdet.estimate(SPD, "pseudo-ntk").logabsdet == pytest.approx(exact)
    assert memdet.estimate(SPD, "block-diagonal").logabsdet == pytest.approx(
        np.log(SPD.diagonal()).sum()
    )
    for result in (
        memdet.estimate(SPD, "slq", samples=30),
        memdet.estimate(SPD[:60, :60], points=90),
    ):
        assert result.interval[0] < exact < result.interval[1]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_docs_run(page, tmp_path, monkeypatch, capsys):
    examples = re.findall(
        r"```python\n(.*?)```", (Path(__file__).parents[2] / page).read_text(), re.S
    )
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})
    assert re.search(r"\d\.\d", capsys.readouterr().out)
