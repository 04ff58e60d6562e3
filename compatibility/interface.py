"""Checks that all that a release promised is still there: Java and Python names, flags and JSON.

    python compatibility/interface.py check    fails if a line of a file in released/ is gone
    python compatibility/interface.py record   rewrites those files, at a release

Both need a built checkout, and the Python package installed. One line stands for one promise.
"""

import importlib
import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
import typing
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).parents[1]
RELEASED = Path(__file__).parent / "released"

PACKAGES = {
    "core": ["dev/memdet", "dev/memdet/estimate"],
    "formats": ["dev/memdet/formats"],
    "spark": ["dev/memdet/spark"],
}

#: Users implement these, so a new abstract method would break their code.
IMPLEMENTED = {"MatrixSource", "LinearOperator", "Table", "ProgressListener", "spark.MatrixOpener"}

#: Python's users neither call nor name these.
PRIVATE = ("memdet.Factor.__init__", ": is Computed", ": is Kernel")

#: Between them, these runs print every field.
RUNS = [
    "logdet a.npy --verify --checkpoint factor",
    "solve factor b.npy --out x.npy",
    "solve factor b.npy --design b.npy",
    "inverse factor --diagonal diagonal.npy",
    "logdet a.npy --design b.npy --derivative a.npy",
    "logdet a.npy --pseudo",
    "plan a.npy",
    "plan 1000 --nodes 2",
    "estimate a.npy --samples 60 --terms 1",
    "estimate a.npy --within 1%",
    "estimate a.npy --method slq",
    "estimate a.npy --method vecchia",
    "compare a.npy",
    "generate copy.npy --from a.npy",
    "demo --order 100",
    "doctor",
]


def java() -> Iterator[str]:
    classes = [
        file
        for module, packages in PACKAGES.items()
        for package in packages
        for file in (ROOT / "java" / module / "target/classes" / package).glob("*.class")
    ]
    listing = output(Path(os.environ["JAVA_HOME"], "bin/javap"), "-public", *classes)
    listing = re.sub(r"\b(dev\.memdet|java\.lang|java\.util)\.", "", listing)
    for kind, name, parents, body in re.findall(
        r"^public [\w ]*?(class|interface) (\S+)(.*) \{\n((?:  .*\n)*)\}", listing, re.M
    ):
        yield f"{name}: {kind}"
        for parent in re.findall(r"[\w.$]+(?:<[^>]*>)?", re.sub("extends|implements", "", parents)):
            yield f"{name}: is {parent}"
        for member in body.splitlines():
            yield f"{name}: " + re.sub(r"\b(public|abstract|default|final) |;", "", member.strip())
        if name in IMPLEMENTED:
            required = sorted(re.findall(r"abstract .* (\w+)\(", body))
            yield f"{name}: requires only {', '.join(required)}"


def python(module_name: str = "memdet") -> Iterator[str]:
    module = importlib.import_module(module_name)
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from python(value.__name__)
        else:
            lines = python_name(f"{module_name}.{name}", value)
            yield from (line for line in lines if not any(part in line for part in PRIVATE))


def python_name(name: str, value: Any) -> Iterator[str]:
    yield name
    if inspect.isclass(value):
        yield from (f"{name}: is {parent.__name__}" for parent in value.__mro__[1:-1])
        yield from (f"{name}.{field}" for field in inspect.get_annotations(value))
        for member, method in vars(value).items():
            if member == "__init__" or not member.startswith("_"):
                yield from python_name(f"{name}.{member}", method)
    elif inspect.isfunction(value):
        parameters = inspect.signature(value).parameters.values()
        required = [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
        yield f"{name}: requires only {', '.join(required)}"
        for position, parameter in enumerate(parameters):
            if parameter.kind == parameter.VAR_KEYWORD:
                for keywords in typing.get_args(parameter.annotation):
                    yield from (f"{name}: takes {key}" for key in keywords.__annotations__)
            else:
                yield f"{name}: takes {parameter.name}"
            if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
                yield f"{name}: takes {parameter.name} at {position}"


def flags() -> Iterator[str]:
    """From the completion script, which lists the flags of every subcommand in one run."""
    script = output(ROOT / "memdet", "completion")
    for command, body in re.findall(
        r"function _picocli_memdet_(\w+)\(\) \{(.*?)\n\}", script, re.S
    ):
        for names in re.findall(r'local (?:flag|arg)_opts="(.*)"', body):
            yield from (f"{command} {flag}" for flag in names.replace("'", "").split())


def json_fields() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as directory:
        points = np.random.default_rng(0).random(100)
        np.save(Path(directory, "a.npy"), np.exp(-abs(points[:, None] - points)) + np.eye(100))
        np.save(Path(directory, "b.npy"), points)
        for run in RUNS:
            result = json.loads(output(ROOT / "memdet", *run.split(), "--json", cwd=directory))
            yield from (f"{run}: {field}" for field in fields(result))


def fields(value: Any, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from fields(inner, f"{path}.{name}")
    elif isinstance(value, list):
        yield f"{path} list"
        for inner in value:
            yield from fields(inner, f"{path}[]") if isinstance(inner, dict) else ()
    else:
        yield f"{path} {'text' if isinstance(value, str) else 'number'}"


def output(*command: str | Path, cwd: str | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def main(action: str) -> None:
    parts: dict[str, Callable[[], Iterator[str]]] = {
        "java": java,
        "python": python,
        "flags": flags,
        "json": json_fields,
    }
    gone = []
    for part, promises in parts.items():
        file, current = RELEASED / f"{part}.txt", set(promises())
        if action == "record":
            file.write_text("".join(f"{line}\n" for line in sorted(current)))
        gone += [f"{part}: {line}" for line in file.read_text().splitlines() if line not in current]
    if gone:
        sys.exit("\n  ".join(["The release promised these, and they are gone:", *gone]))
    print("The released interface is all there.")


if __name__ == "__main__":
    main(sys.argv[1]) if sys.argv[1:] in (["check"], ["record"]) else sys.exit(__doc__)
