"""Writes test files as the users of PyTorch, SciPy, xarray, h5py, Octave, R and PLINK save them.

Run it by scripts/make-fixtures. The tests know the matrices by the same formulas.
"""

import argparse
import bz2
import ctypes
import gzip
import lzma
import subprocess
import zipfile

import h5py
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
import torch
import xarray as xr
from make_fixtures import directory, general

A = general(7)
OCTAVE_A = "[j, i] = meshgrid(0:6); A = mod(7*i + 3*j.^2 + i.*j, 11) + 5*(i == j);"
R_A = "A <- outer(0:6, 0:6, function(i, j) (7*i + 3*j^2 + i*j) %% 11 + 5*(i == j));"


def run(folder, *command):
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def pytorch(good, bad):
    a = torch.tensor(A)
    wide = torch.zeros(16, 23)
    wide[2::2, 1:22:3] = a
    tensors = {
        "plain.pt": a,
        "bfloat16.pt": a.bfloat16(),
        "transposed.pt": a.T.contiguous().T,
        "strided.pt": wide[2::2, 1:22:3],
        "batch.pt": a[None].int(),
        "list.pth": [torch.arange(3), torch.nn.Parameter(a)],
        "dict.pth": {"run": {"ntk": a.half()}, "loss": np.float64(2), "args": argparse.Namespace()},
    }
    for name, value in tensors.items():
        torch.save(value, good / name)
    torch.save({"k": a}, good / "protocol-4.pt", pickle_protocol=4)
    torch.save([a[0].float(), a], good / "old.pt", _use_new_zipfile_serialization=False)
    torch.save(torch.nn.Linear(7, 7), bad / "module.pt")
    torch.save(a.to(torch.complex64), bad / "complex.pt")


def matlab(good, bad):
    scipy.io.savemat(good / "scipy.mat", {"A": A, "n": 7, "title": "kernel"})
    scipy.io.savemat(good / "structure.mat", {"s": {"y": A[0], "K": A}}, do_compression=True)
    scipy.io.savemat(bad / "version-4.mat", {"A": A}, format="4")
    saves = """S = sparse(A); F = single(A); C = {1, 'x', A}; v = A(1, :);
        save -v7 octave-7.mat A v; save -v6 octave-6.mat F; save -v7 cell.mat C;
        save -v7 sparse-7.mat S; save -v6 sparse-6.mat S;
        save_header_format_string('# Created by Octave');
        save octave.txt v A; save octave-sparse.txt S; I = int32(A); save octave-int.txt I"""
    run(good, "octave", "--eval", OCTAVE_A + saves)
    run(bad, "octave", "--eval", OCTAVE_A + "save -binary octave.bin A")


def sparse(good):
    for kind in ("csr", "csc", "coo", "dia", "bsr"):
        matrix = scipy.sparse.csr_array(A).asformat(kind)
        scipy.sparse.save_npz(good / f"{kind}.npz", matrix, compressed=kind != "csc")


def tables(good, bad):
    frame = pd.DataFrame(A, columns=list("abcdefg"))
    text = frame.to_csv(index=False).encode()
    (good / "table.csv.bz2").write_bytes(bz2.compress(text))
    (good / "table.csv.xz").write_bytes(lzma.compress(text))
    frame.to_csv(good / "table.csv.zst")
    with zipfile.ZipFile(good / "table.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", text)
    (good / "plain.pt.gz").write_bytes(gzip.compress((good / "plain.pt").read_bytes(), mtime=0))
    writes = """ids <- c(101, 205, 309, 410, 555, 678, 790); dimnames(A) <- list(ids, ids);
        write.table(A, 'r-ids.txt'); write.csv(A, 'r-ids.csv');
        names <- c('%fat', '#a', 'NA', 'age', '7', 'b', 'c'); dimnames(A) <- list(names, names);
        write.table(A, 'r-odd-labels.tsv', sep = '\\t', quote = FALSE, col.names = NA)"""
    run(good, "Rscript", "-e", R_A + writes.replace("\n", " "))
    run(bad, "Rscript", "-e", R_A + "saveRDS(A, 'r.rds'); save(A, file = 'r.RData')")
    frame.to_parquet(bad / "table.parquet")
    frame.to_feather(bad / "table.feather")
    frame.to_excel(bad / "table.xlsx")
    xr.Dataset({"a": (("i", "j"), A)}).to_netcdf(bad / "classic.nc", format="NETCDF3_CLASSIC")


def conventions(good):
    missing = directory("cf-missing")
    packed = {"dtype": "int16", "scale_factor": 0.125, "add_offset": 1.0, "_FillValue": -999}
    holed = np.where(np.arange(49).reshape(7, 7) == 9, np.nan, A)
    for folder, values, name, encoding in [
        (good, A, "packed", packed),
        (missing, holed, "packed", packed),
        (missing, holed, "real", {"dtype": "float32", "_FillValue": 1e20}),
    ]:
        data, encodings = xr.Dataset({"a": (("i", "j"), values)}), {"a": encoding}
        data.to_netcdf(folder / f"{name}.nc", encoding=encodings)
        for version in (2, 3):
            store = folder / f"{name}-{version}.zarr"
            data.to_zarr(store, encoding=encodings, zarr_format=version, consolidated=False)


def plink():
    """Every form of one relationship matrix, of 8 individuals."""
    folder, random = directory("plink"), np.random.default_rng(0)
    (folder / "in.map").write_text("".join(f"1 s{k} 0 {k + 1}\n" for k in range(60)))
    rows = (" ".join(random.choice(["A", "C"], 120)) for _ in range(8))
    (folder / "in.ped").write_text("".join(f"f{i} p{i} 0 0 1 1 {r}\n" for i, r in enumerate(rows)))
    forms = ["square", "triangle", "square0", "triangle gz", "square bin", "triangle bin4"]
    for flags in [["--make-rel", *form.split()] for form in forms] + [["--make-grm-bin"]]:
        run(folder, "plink1.9", "--file", "in", *flags, "--out", "-".join(flags[1:]) or "gcta")
    for file in list(folder.iterdir()):
        if file.suffix in (".log", ".map", ".ped") or ".N." in file.name:
            file.unlink()


def hdf5_sweep(path, count, largest, seed):
    """Datasets with random chunks, largest shapes, filters and gaps, beside what h5py reads."""
    random = np.random.default_rng(seed)
    library = ctypes.CDLL(h5py.h5p.__file__)
    with h5py.File(path, "w", libver=("v110", "latest")) as file:
        for k in range(count):
            n = largest if k % 8 == 7 else int(random.integers(2, 25))
            chunks = (1, 1) if k % 8 == 7 else tuple(random.integers(1, n + 1, 2).tolist())
            limits = tuple([n, n + 9, None][choice] for choice in (k % 3, k // 3 % 3))
            settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
            settings.set_chunk(chunks)
            if random.random() < 0.3:
                library.H5Pset_chunk_opts(ctypes.c_int64(settings.id), 2)  # Edges skip filters.
            if random.random() < 0.3:
                settings.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            compression = random.choice([None, None, "gzip", "lzf"])
            data = file.create_dataset(
                f"chunked/{k}",
                (n, n),
                "i2",
                chunks=chunks,
                maxshape=limits,
                compression=compression,
                fillvalue=k % 2,
                dcpl=settings,
            )
            values = np.arange(n * n).reshape(n, n) % 30_000 // 3
            first = int(random.integers(0, n)) if random.random() < 0.5 else 0
            data[first:, : n - first // 2] = values[first:, : n - first // 2]
            file[f"expected/{k}"] = data[:]


def main():
    good, bad = directory("users"), directory("users-unread")
    pytorch(good, bad)
    matlab(good, bad)
    sparse(good)
    tables(good, bad)
    conventions(good)
    plink()
    sweep = directory("hdf5-sweep") / "sweep.h5"
    hdf5_sweep(sweep, 72, 36, 0)
    sweep.with_suffix(".h5.xz").write_bytes(lzma.compress(sweep.read_bytes()))
    sweep.unlink()


if __name__ == "__main__":
    main()
