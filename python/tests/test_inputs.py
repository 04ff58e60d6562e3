"""Every kind of matrix that the package takes, and how its calls end."""

import os
import signal
import subprocess
import sys
import threading

import dask.array
import h5py
import numpy as np
import pytest
import zarr

import memdet

A = np.random.default_rng(1).standard_normal((120, 120))


def agrees(matrix, dense, **settings):
    assert memdet.slogdet(matrix, **settings) == pytest.approx(np.linalg.slogdet(np.float64(dense)))


@pytest.mark.parametrize(
    "view",
    [A, A.T, A[::2, ::-2], A[::-1], A[5:40, 60:95], A[:0, :0], A[:1, :1], A.astype(">f4"), A > 0],
)
def test_arrays_with_any_strides_and_type(view):
    agrees(view, view, max_mem="60kB")


def test_lists_and_a_broadcast_that_would_not_fit_if_copied():
    agrees([[2, 1], [1, 2]], [[2, 1], [1, 2]])
    ones = np.broadcast_to(1.0, (1_000_000, 1_000_000))
    assert memdet.estimate(ones, samples=20, points=20, shift=1).logabsdet == pytest.approx(
        np.log(21)
    )


def test_paths_and_memmaps(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(A))
    np.savez(tmp_path / "two.npz", a=A, b=A[:3, :3])
    mapped = np.load(tmp_path / "a.npy", mmap_mode="r")
    agrees(tmp_path / "a.npy", A)
    agrees(str(tmp_path / "two.npz"), A, dataset="a")
    agrees(mapped, A)
    agrees(mapped[1:, :-1], A[1:, :-1])
    private = np.load(tmp_path / "a.npy", mmap_mode="c")
    private[0] *= -2
    agrees(private, private)


def test_arrays_that_only_slice(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        agrees(file.create_dataset("a", data=A, chunks=(50, 30)), A, num_blocks=3)
    agrees(zarr.create_array(tmp_path / "a.zarr", data=A, chunks=(50, 30)), A, num_blocks=3)
    agrees(dask.array.from_array(A, chunks=50) * 2, 2 * A, num_blocks=3)


def test_errors_and_warnings_are_pythons_own():
    with pytest.raises(ValueError, match="complex"):
        memdet.slogdet(A + 1j)
    with pytest.raises(ValueError, match="row 0, column 1"):
        memdet.slogdet([[1, np.nan], [0, 1]])
    with pytest.raises(np.linalg.LinAlgError, match="square"):
        memdet.slogdet(A[:3])
    with pytest.raises(np.linalg.LinAlgError, match="pivot 0"):
        memdet.slogdet(-np.eye(3), assume="spd")
    with pytest.raises(memdet.ResourceError, match="too small"):
        memdet.slogdet(A, max_mem=100)
    with pytest.raises(FileNotFoundError):
        memdet.slogdet("absent.npy")
    with pytest.raises(TypeError, match="max_memory"):
        memdet.slogdet(A, max_memory=1)
    with pytest.warns(memdet.MemdetWarning, match="singular") as caught:
        assert memdet.slogdet(np.ones((3, 3))) == (0, -np.inf)
    assert caught[0].filename == __file__


class Watched:
    """An identity that calls back on each slice."""

    shape = (4000, 4000)

    def __init__(self, callback):
        self.callback = callback

    def __getitem__(self, key):
        rows, columns = (np.arange(4000)[part] for part in key)
        if len(rows) > 1:
            self.callback()
        return np.float64(rows[:, None] == columns)


def test_an_exception_in_a_slice_comes_back_as_itself():
    with pytest.raises(ZeroDivisionError):
        memdet.slogdet(Watched(lambda: 1 / 0))


def test_ctrl_c_stops_the_run_and_leaves_the_package_usable():
    # A shell's background job starts with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    slices = []

    def interrupt_once():
        slices.append(None)
        if len(slices) == 2:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        memdet.slogdet(Watched(interrupt_once), num_blocks=50)
    assert len(slices) < 1000
    agrees(A, A)


def test_numpy_multiplies_undisturbed_meanwhile():
    big = np.random.default_rng(2).standard_normal((800, 800))
    expected, products = big @ big, []
    other = threading.Thread(target=lambda: products.extend(big @ big for _ in range(5)))
    other.start()
    agrees(big, big)
    other.join()
    assert len(products) == 5
    assert all(np.allclose(product, expected) for product in products)


def test_the_command_needs_no_java_on_the_path(tmp_path):
    (tmp_path / "a.csv").write_text("2,1\n1,2\n")
    command = [
        os.path.join(os.path.dirname(sys.executable), "memdet"),
        "logdet",
        tmp_path / "a.csv",
    ]
    assert b"1.09861228866" in subprocess.check_output(command, env={"PATH": ""})
