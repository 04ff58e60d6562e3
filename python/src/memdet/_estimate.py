"""Estimates."""

import warnings
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, Literal, Unpack

from numpy.typing import ArrayLike

from ._errors import MemdetWarning
from ._exact import Settings
from ._jvm import java
from ._options import caller, whole
from ._sources import is_operator, operator, source, take_reading

#: The arguments that each method heeds, of those that not all do.
HEEDED = {
    "flodance": {"samples", "burn_in", "terms"},
    "slq": {"samples", "degree", "seed"},
    "vecchia": {"neighbours"},
    "block-diagonal": set(),
    "pseudo-ntk": set(),
    "within": {"seed"},
}
USUAL_NEIGHBOURS = 60


@dataclass(frozen=True)
class Estimate:
    logabsdet: float
    #: At 95%, if the method has one.
    interval: tuple[float, float] | None
    #: With within=, it is "slq" or "exact".
    method: str
    #: These two are given with within=.
    preconditioner: str | None = None
    passes: int | None = None
    flops: float | None = None


def estimate(
    a: Any,
    method: Literal["flodance", "slq", "vecchia", "block-diagonal", "pseudo-ntk"] | None = None,
    *,
    within: float | str | None = None,
    outputs: int | None = None,
    points: int | None = None,
    samples: int | None = None,
    burn_in: int | None = None,
    terms: int | None = None,
    degree: int | None = None,
    seed: int | None = None,
    neighbours: int = USUAL_NEIGHBOURS,
    diagonal: ArrayLike | None = None,
    dataset: str | None = None,
    **settings: Unpack[Settings],
) -> Estimate:
    """An estimate of ln |det|. The arguments are the flags of the command memdet estimate.

    within is the error to reach, such as 2.5 or "0.1%". Without it or a method, that is FLODANCE,
    or SLQ for a sparse matrix or an operator. An operator is a SciPy LinearOperator, or a function
    from an array of columns to their products. Give its diagonal if you know it.
    """
    products = is_operator(a)
    if within is not None and method is not None:
        raise ValueError("within picks its own method, so leave out method.")
    usual = "slq" if products or hasattr(a, "tocsr") else "flodance"
    name = "within" if within is not None else method or usual
    if name not in HEEDED or (products and name not in ("slq", "within")):
        raise ValueError(f"There is no method {name!r}{' for an operator' * products}.")
    given = {"samples": samples, "burn_in": burn_in, "terms": terms, "degree": degree, "seed": seed}
    given["neighbours"] = None if neighbours == USUAL_NEIGHBOURS else neighbours
    counts = {key: whole(value, key) for key, value in given.items() if value is not None}
    for key in sorted(counts.keys() - HEEDED[name]):
        warnings.warn(f"{key} has no effect with {name}.", MemdetWarning, stacklevel=2)

    def work() -> Any:
        d = 1 if products else matrix.outputs() if outputs is None else whole(outputs, "outputs")
        available = matrix.order() // max(d, 1)
        wanted = available if points is None else whole(points, "points")
        if name == "flodance":
            fit = java("estimate.Flodance").defaults().withSamplesFor(wanted, available)
            fit = configured(fit, Outputs=d, Samples=counts.get("samples"))
            fit = configured(fit, BurnIn=counts.get("burn_in"), Terms=counts.get("terms"))
            return fit.fit(matrix, call.options).estimate(wanted)
        if wanted != available:
            raise ValueError(f"points is {points}, but {name} needs the whole matrix.")
        if name in ("slq", "within"):
            sampler = configured(_sampler(within, counts), Seed=counts.get("seed"))
            run = sampler.estimateOperator if products else sampler.estimate
            return run(matrix, call.options)
        if name == "pseudo-ntk":
            return java("estimate.Approximations").pseudoNtk(matrix, d, call.options)
        nearest = whole(neighbours, "neighbours") if name == "vecchia" else 0
        return java("estimate.Approximations").vecchia(matrix, d, nearest, call.options)

    how = take_reading(settings)
    call = caller(**settings)  # type: ignore[misc]
    held = nullcontext(operator(a, how, diagonal)) if products else None
    with held or source(a, call.options, dataset, how) as matrix:
        result = call.report(call(work))
    value, flops = float(result.logAbsDet()), float(result.flops())
    if name != "within":
        return Estimate(value, interval(result), name, flops=flops)
    route = "exact" if result.isExact() else "slq"
    rung, passes = str(result.preconditioner()), int(result.passes())
    return Estimate(value, interval(result), route, rung, passes, flops)


def configured(estimator: Any, **settings: float | None) -> Any:
    for name, value in settings.items():
        estimator = estimator if value is None else getattr(estimator, f"with{name}")(value)
    return estimator


def interval(result: Any) -> tuple[float, float] | None:
    ends = result.interval().orElse(None)
    return None if ends is None else (float(ends.low()), float(ends.high()))


def _sampler(within: float | str | None, counts: dict[str, int]) -> Any:
    if within is None:
        probes, slq = counts.get("samples"), java("estimate.Slq").defaults()
        return configured(slq, MinSamples=probes, MaxSamples=probes, Degree=counts.get("degree"))
    if isinstance(within, str) and within.strip().endswith("%"):
        return java("estimate.Within").relative(float(within.strip()[:-1]) / 100)
    return java("estimate.Within").absolute(float(within))
