"""Writes the readers' test files with the libraries that users write theirs with.

Run it by scripts/make-fixtures. The tests know the matrices by the same formulas.
"""

import gzip
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import zarr

ROOT = Path(__file__).parents[1] / "resources/fixtures"


def general(order):
    i, j = np.indices((order, order))
    return ((7 * i + 3 * j * j + i * j) % 11 + 5 * (i == j)).astype(np.float64)


def directory(name):
    shutil.rmtree(ROOT / name, ignore_errors=True)
    (ROOT / name).mkdir(parents=True)
    return ROOT / name


def npy():
    good, bad, a = directory("npy"), directory("npy-bad"), general(7)
    for code in ["f8", "f4", "f2", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]:
        np.save(good / f"{code}-little-c.npy", a.astype("<" + code))
        np.save(good / f"{code}-big-f.npy", np.asfortranarray(a.astype(">" + code)))
    for version in (2, 3):
        with (good / f"version-{version}.npy").open("wb") as file:
            np.lib.format.write_array(file, a, version=(version, 0))
    other = directory("numpy")
    np.save(other / "bool.npy", a > 5)
    np.save(other / "vector.npy", a[0])
    np.save(other / "empty.npy", np.zeros((0, 0)))
    raw = np.memmap(other / "raw-f4-f.bin", ">f4", "w+", offset=16, shape=a.shape, order="F")
    raw[:] = a
    np.save(bad / "complex.npy", a.astype(complex))
    np.save(bad / "oblong.npy", a[:3])
    np.save(bad / "objects.npy", a.astype(object))
    np.save(bad / "records.npy", np.zeros((2, 2), [("x", "f8"), ("y", "i4")]))
    np.save(bad / "strings.npy", np.full((2, 2), "1"))


def banded(order):
    """Has whole chunks of the fill value, 3, which the writers leave out."""
    i, j = np.indices((order, order))
    return np.where(abs(i - j) < 3, general(order), 3)


def tensor():
    return general(6).reshape(3, 2, 3, 2).transpose(0, 2, 1, 3)


def zarr_2():
    """Written by zarr-python 2. Names start with the order, or with banded."""
    from numcodecs import LZ4, Blosc, Delta, GZip, Shuffle, Zlib, Zstd

    good, bad, a = directory("zarr-2"), directory("zarr-2-bad"), general(7)

    def save(name, data, **settings):
        zarr.array(data, store=zarr.DirectoryStore(good / name), **settings)

    save("7-default", a)
    save("7-plain-f-big", a.astype(">f4"), chunks=(4, 5), compressor=None, order="F")
    save("7-nested-zlib", a, chunks=(4, 7), compressor=Zlib(), dimension_separator="/")
    save("7-gzip-shuffle", a.astype("i2"), compressor=GZip(), filters=[Shuffle(2)])
    save("7-lz4", a.astype("f2"), compressor=LZ4())
    save("7-zstd", a.astype("u1"), compressor=Zstd())
    save("banded", banded(9), chunks=(3, 3), fill_value=3, write_empty_chunks=False)
    for name in ("blosclz", "lz4", "lz4hc", "zlib", "zstd"):
        for shuffle in (0, 1, 2):
            save(f"40-blosc-{name}-{shuffle}", general(40), compressor=Blosc(name, 5, shuffle))
    save("131-blosc-blocks", general(131), compressor=Blosc("zstd", 1, 2, blocksize=4096))
    save("131-blosc-far", general(131), compressor=Blosc("blosclz", 9, 0))
    with zarr.ZipStore(good / "7-group.zip", mode="w") as store:
        group = zarr.group(store)
        group["labels"], group["run/kernel"] = a[0], a
    zarr.array(a, store=str(bad / "delta"), filters=[Delta("f8")])


def zarr_3():
    from zarr import codecs

    good, other, a = directory("zarr-3"), directory("zarr-3-other"), general(7)

    def save(path, data, **settings):
        zarr.create_array(path, shape=data.shape, dtype=data.dtype, **settings)[:] = data

    save(good / "7-default", a)
    save(good / "7-version-2", a, zarr_format=2)
    dots = {"name": "default", "separator": "."}
    save(
        good / "7-dots-gzip",
        a,
        chunks=(4, 7),
        chunk_key_encoding=dots,
        compressors=codecs.GzipCodec(),
    )
    save(good / "7-old-keys", a.astype("f4"), chunk_key_encoding={"name": "v2"}, compressors=None)
    save(
        good / "7-transposed-big-checked",
        a,
        chunks=(4, 5),
        filters=codecs.TransposeCodec(order=(1, 0)),
        serializer=codecs.BytesCodec(endian="big"),
        compressors=[codecs.BloscCodec(), codecs.Crc32cCodec()],
    )
    save(good / "banded-shards", banded(9), chunks=(2, 3), shards=(6, 6), fill_value=3)
    first = {"shape": (8, 8), "index_location": "start"}
    save(good / "7-index-first", a, chunks=(4, 4), shards=first)
    with zarr.storage.ZipStore(good / "7-shards.zip", mode="w") as store:
        save(store, a, chunks=(4, 4), shards=(8, 8))
    save(other / "tensor", tensor(), chunks=(2, 3, 1, 2))
    save(other / "checked", a, compressors=codecs.Crc32cCodec())
    save(other / "complex", a.astype(complex))
    group = zarr.open_group(other / "several", mode="w")
    group["a"], group["deep/b"] = a, general(5)


def hdf5():
    import h5py
    import hdf5plugin

    good, other, a = directory("hdf5"), directory("hdf5-other"), general(7)

    def save(path, data, libver="earliest", **settings):
        with h5py.File(path, "w", libver=libver) as file:
            file.create_dataset("run/kernel", data=data, **settings)

    save(good / "7-contiguous.h5", a)
    save(good / "7-big-half.h5", a.astype(">f2"))
    save(good / "7-gzip.h5", a, chunks=(4, 5), compression="gzip", shuffle=True, fletcher32=True)
    save(good / "7-indexed.h5", a.astype("u2"), "v114", chunks=(4, 5), compression="gzip")
    save(good / "7-lzf-skipped.h5", a.astype("i1"), chunks=(2, 2), compression="lzf")
    save(good / "40-lzf.h5", general(40), chunks=(40, 16), compression="lzf")
    save(good / "40-blosc.h5", general(40), **hdf5plugin.Blosc())
    save(good / "40-zstd.h5", general(40), **hdf5plugin.Zstd())
    for libver in ("earliest", "latest"):
        with h5py.File(good / f"banded-{libver}.h5", "w", libver=libver) as file:
            data = file.create_dataset("k", (9, 9), "f4", chunks=(3, 3), fillvalue=3)
            for rows in (slice(0, 6), slice(3, 9)):
                data[rows, rows] = banded(9)[rows, rows]
    # The layout that MATLAB's save -v7.3 gives: a text header, and every array transposed.
    for name, settings in (("plain", {}), ("deflated", {"chunks": (5, 4), "compression": "gzip"})):
        path = good / f"7-matlab-{name}.mat"
        with h5py.File(path, "w", userblock_size=512) as file:
            file.create_dataset("K", data=a.T, **settings)
            file["n"], file["#refs#/a"] = [[7.0]], a
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file")
    save(other / "complex.h5", a.astype(complex))
    save(other / "scaled.h5", a, scaleoffset=2)
    save(other / "newest.h5", a, "latest", compression="gzip")
    save(other / "checked.h5", a, fletcher32=True)


def containers():
    import ml_dtypes
    from safetensors.numpy import save_file

    good, other, a = directory("containers"), directory("containers-other"), general(7)
    for name, dtype in (("bf16", ml_dtypes.bfloat16), ("f64", "f8"), ("u8", "u1")):
        save_file(
            {"bias": a[0], "k": a.astype(dtype)}, good / f"7-{name}.safetensors", {"by": "us"}
        )
    np.savez(good / "7-stored.npz", labels=np.array(["x"]), kernel=np.asfortranarray(a))
    np.savez_compressed(good / "7-deflated.npz", a.astype("f4"))
    (good / "7.npy.gz").write_bytes(
        gzip.compress((ROOT / "npy/version-2.npy").read_bytes(), mtime=0)
    )
    np.savez(other / "several.npz", a=a, b=general(5))
    np.save(other / "tensor-c.npy", np.ascontiguousarray(tensor()))
    np.save(other / "tensor-f.npy", np.asfortranarray(tensor()))
    np.save(other / "jacobian.npy", general(6).reshape(3, 2, 6))
    (other / "matrix.pkl").write_bytes(pickle.dumps(a))


def market():
    from scipy import io, sparse

    folder, a = directory("market"), general(7)
    for kind, data in (("general", a), ("symmetric", a + a.T), ("skew-symmetric", a - a.T)):
        io.mmwrite(folder / f"{kind}.array.mtx", data, comment="made for tests", symmetry=kind)
        io.mmwrite(
            folder / f"{kind}.coordinate.mtx", sparse.coo_array(data.astype(int)), symmetry=kind
        )
    io.mmwrite(folder / "pattern.mtx", sparse.coo_array(a * (a > 5)), field="pattern")
    io.mmwrite(folder / "complex.mtx", a + 1j)
    packed = gzip.compress((folder / "general.array.mtx").read_bytes(), mtime=0)
    (folder / "general.mtx.gz").write_bytes(packed)


def text():
    """Every file holds a quarter of the general matrix, so that there are decimals."""
    import csv

    import pandas as pd

    folder, a = directory("text"), general(7) / 4
    np.savetxt(folder / "numpy.txt", a, header="a kernel")
    np.savetxt(folder / "numpy.csv.gz", a, delimiter=",")
    np.savetxt(folder / "aligned.txt", a, fmt="%10.3f", newline="\r")
    numbered = pd.DataFrame(a)
    named = pd.DataFrame(a, [f"row {i}" for i in range(7)], [f"x, {j}" for j in range(7)])
    numbered.to_csv(folder / "pandas.csv")
    numbered.to_csv(folder / "pandas-header.csv", index=False)
    numbered.to_csv(folder / "pandas-index.csv", header=False)
    numbered.to_csv(folder / "pandas-corner.csv", index_label="id")
    named.to_csv(folder / "named.csv", encoding="utf-8-sig", lineterminator="\r\n")
    named.to_csv(folder / "utf-16.tsv", sep="\t", encoding="utf-16")
    named.to_csv(folder / "decimal-commas.csv", sep=";", decimal=",", encoding="cp1252")
    numbered.to_csv(folder / "quoted-commas.csv", decimal=",", header=False, index=False)
    # As R's write.table lays it out: quoted names, and no corner.
    named.to_csv(folder / "r.txt", sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC)
    (folder / "printed.txt").write_text(numbered.to_string())


if __name__ == "__main__":
    if sys.argv[1:] == ["zarr-2"]:
        assert zarr.__version__.startswith("2.")
        zarr_2()
    else:
        for write in (npy, zarr_3, hdf5, containers, market, text):
            write()
