"""Factors, kernels, stacks, operators and the other packages' interfaces, against NumPy."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from scipy.sparse.linalg import aslinearoperator

import memdet

RANDOM = np.random.default_rng(0)
G = RANDOM.standard_normal((60, 60))
K = G @ G.T + np.eye(60)
Y = RANDOM.standard_normal((60, 3))
VALUE = np.linalg.slogdet(K)[1]
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("settings", [{}, {"num_blocks": 3}, {"max_mem": 9000}])
@pytest.mark.parametrize("a", [K, G + G.T, G])
def test_a_factor_agrees_with_numpy(a, settings, tmp_path):
    inverse = np.linalg.inv(a)
    with memdet.factor(a, **settings) as factor:
        assert_allclose((factor.sign, factor.logabsdet), np.linalg.slogdet(a))
        assert_allclose(factor.solve(Y), inverse @ Y, atol=1e-9)
        assert_allclose(factor.solve(Y[:, 0], transposed=True), Y[:, 0] @ inverse, atol=1e-9)
        assert_allclose(factor.quadratic_form(Y), np.diag(Y.T @ inverse @ Y))
        assert_allclose(factor.inverse_diagonal(), inverse.diagonal())
        assert_allclose(factor.derivative(G.T), np.trace(inverse @ G.T))
        generalized = factor.logabsdet + np.linalg.slogdet(Y.T @ inverse @ Y)[1]
        assert_allclose(factor.log_generalized_det(Y), generalized)
        factor.save_inverse(tmp_path / "inverse.npy")
    assert_allclose(np.load(tmp_path / "inverse.npy"), inverse, atol=1e-9)
    with pytest.raises(ValueError, match="closed"):
        factor.solve(Y)


def test_a_stored_factor_grows_and_gives_its_triangle(tmp_path):
    memdet.slogdet(K[:40, :40], checkpoint=tmp_path / "old")
    memdet.slogdet(K, extend=tmp_path / "old", checkpoint=tmp_path / "new")
    lower = np.linalg.cholesky(K)
    with memdet.open_factor(tmp_path / "new") as factor:
        assert_allclose(factor.multiply_lower(Y), lower @ Y)
        assert_allclose(lower.T @ factor.solve_lower(Y, transposed=True), Y)


def test_kernels_give_their_derivatives_and_cross_covariances():
    def value(scales):
        return memdet.slogdet(memdet.Matern(Y, 2.5, scales), shift=0.1).logabsdet

    scales, steps = np.array([0.7, 1, 2]), 1e-6 * np.eye(3)
    kernel = memdet.Matern(Y, 2.5, scales)
    with memdet.factor(kernel, shift=0.1) as factor:
        slopes = [(value(scales + step) - value(scales - step)) / 2e-6 for step in steps]
        assert_allclose(factor.derivatives(kernel.derivatives()), slopes, rtol=1e-6)
    squares = ((Y[:, None] - Y[:5] - 1) ** 2).sum(axis=2)
    assert_allclose(memdet.RBF(Y, 2).cross(Y[:5] + 1), np.exp(-squares / 8))


def test_slogdet_takes_what_numpy_takes_and_more():
    stack = RANDOM.standard_normal((3, 8, 5, 5))[:, ::-2]
    assert_allclose(memdet.slogdet(stack), np.linalg.slogdet(stack))
    assert memdet.slogdet(np.zeros((0, 2, 2))).sign.shape == (0,)
    blocks = K.reshape(20, 3, 20, 3)
    shares = []
    for a, settings in [
        (scipy.sparse.csc_array(K), {}),
        (pd.DataFrame(K).astype("Float64"), {"max_mem": float("inf")}),
        (lambda rows, columns: K[rows, columns], {"order": 60, "progress": shares.append}),
        (blocks, {"axes": "ndnd", "num_blocks": 7}),
        (blocks.transpose(0, 2, 1, 3), {"axes": "nndd", "num_blocks": 7}),
    ]:
        assert_allclose(memdet.slogdet(a, **settings), (1, VALUE))
    assert shares[-1] == 1
    with pytest.raises(ValueError, match="complex"):
        memdet.slogdet(K + 1j)


def test_a_pseudo_determinant_and_a_jitter():
    sign, value = result = memdet.slogdet(Y @ Y.T, pseudo=True)
    assert (sign, result.rank) == (1, 3)
    assert_allclose(value, np.linalg.slogdet(Y.T @ Y)[1])
    with memdet.factor(np.diag([1, -0.01]), jitter="auto") as factor:
        assert 0.01 < factor.jitter < 0.0201
    result = memdet.slogdet(np.diag([1, -0.01]), jitter="auto")
    assert result.jitter == factor.jitter
    assert_allclose(result, [1, np.log((1 + result.jitter) * (result.jitter - 0.01))])


def test_operators_and_sparse_matrices_are_estimated_within_an_error():
    sparse = scipy.sparse.diags_array([-1.0, 3, -1], offsets=[-1, 0, 1], shape=(5000, 5000))
    exact = np.log(3 - 2 * np.cos(np.arange(1, 5001) * np.pi / 5001)).sum()
    for a in (sparse, aslinearoperator(sparse), lambda x: sparse @ x):
        result = memdet.estimate(a, within="0.5%", order=5000)
        assert result.interval[0] < exact < result.interval[1] < result.interval[0] + exact / 100
    assert_allclose(memdet.estimate(K, within=0.1).logabsdet, VALUE)


def test_failures_name_arguments_and_places():
    with pytest.raises(np.linalg.LinAlgError, match='assume="sym"') as caught:
        memdet.slogdet(np.diag([1.0, 1, -1]), assume="spd")
    assert caught.value.row == 2
    with pytest.raises(ValueError, match=r"shape \(1, 8\)"):
        memdet.slogdet(lambda rows, columns: K[:1, columns], order=60)
    with pytest.warns(memdet.MemdetWarning, match="degree has no effect"):
        memdet.estimate(K, "vecchia", degree=3)
    assert memdet.estimate(memdet.Matern(Y), points=1e6).logabsdet < 0


def test_a_memmap_keeps_its_own_values_when_its_file_is_replaced(tmp_path):
    np.save(tmp_path / "a.npy", K)
    mapped = np.load(tmp_path / "a.npy", mmap_mode="r")
    np.save(tmp_path / "b.npy", G)
    os.replace(tmp_path / "b.npy", tmp_path / "a.npy")
    assert_allclose(memdet.slogdet(mapped).logabsdet, VALUE)


def test_a_forked_child_exits():
    code = "import memdet, os, sys; memdet.slogdet([[2]]); os.fork() or sys.exit(7)\n"
    code += "sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 7


def test_the_interfaces_of_detkit_and_imate():
    sign, value = np.linalg.slogdet(G)
    inner = np.linalg.slogdet(Y.T @ np.linalg.solve(G, Y))
    assert_allclose(memdet.detkit.logdet(G), (value, sign))
    assert_allclose(memdet.detkit.loggdet(G, Y), (value + inner[1], sign * inner[0]))
    inverse = np.linalg.inv(K)
    projected = inverse - inverse @ Y @ np.linalg.solve(Y.T @ inverse @ Y, Y.T @ inverse)
    assert_allclose(memdet.detkit.logpdet(K, Y)[0], np.log(np.linalg.eigvalsh(projected)[3:]).sum())
    assert_allclose(memdet.imate.logdet(K, p=3), 3 * VALUE)
    assert_allclose(memdet.imate.logdet(G, gram=True), 2 * value)
