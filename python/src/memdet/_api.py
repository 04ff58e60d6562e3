"""The package's own two functions."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Unpack

from ._jvm import interruptible, java, warn
from ._options import Options, options
from ._sources import source


class SlogdetResult(NamedTuple):
    sign: float
    logabsdet: float


@dataclass(frozen=True)
class Estimate:
    logabsdet: float
    #: At 95%, if the method has one.
    interval: tuple[float, float] | None
    method: str


def slogdet(a: Any, *, dataset: str | None = None, **settings: Unpack[Options]) -> SlogdetResult:
    """The sign and ln |det| of a matrix, as numpy.linalg.slogdet gives them, within a budget."""
    result = exact(a, options(**settings), dataset)
    warn(result)
    return SlogdetResult(float(result.sign()), float(result.logAbsDet()))


def estimate(
    a: Any,
    method: Literal["flodance", "slq", "vecchia", "block-diagonal", "pseudo-ntk"] = "flodance",
    *,
    outputs: int | None = None,
    points: int | None = None,
    samples: int | None = None,
    burn_in: int | None = None,
    terms: int | None = None,
    degree: int | None = None,
    seed: int | None = None,
    neighbours: int = 60,
    dataset: str | None = None,
    **settings: Unpack[Options],
) -> Estimate:
    """An estimate of ln |det|. The arguments are the flags of the command memdet estimate."""

    def work(run: Any) -> Any:
        d = matrix.outputs() if outputs is None else outputs
        available = matrix.order() // max(d, 1)
        wanted = available if points is None else points
        if method == "flodance":
            usual = available if wanted > available else min(wanted, max(50, wanted // 10))
            count = usual if samples is None else samples
            fit = configured("Flodance", Outputs=d, Samples=count, BurnIn=burn_in, Terms=terms)
            return fit.fit(matrix, run).estimate(wanted)
        if wanted != available:
            raise ValueError(f"points is {points}, but {method} needs the whole matrix.")
        if method == "slq":
            slq = configured(
                "Slq", MinSamples=samples, MaxSamples=samples, Degree=degree, Seed=seed
            )
            return slq.estimate(matrix, run)
        simple = java("estimate.Approximations")
        if method == "pseudo-ntk":
            return simple.pseudoNtk(matrix, d, run)
        if method in ("vecchia", "block-diagonal"):
            return simple.vecchia(matrix, d, neighbours if method == "vecchia" else 0, run)
        raise ValueError(f"There is no method {method!r}.")

    run = options(**settings)
    with source(a, run, dataset) as matrix:
        result = interruptible(work, run)
    warn(result)
    return Estimate(float(result.logAbsDet()), interval(result), method)


def exact(a: Any, run: Any, dataset: str | None = None) -> Any:
    with source(a, run, dataset) as matrix:
        return interruptible(lambda cancellable: java("Memdet").logDet(matrix, cancellable), run)


def configured(estimator: str, **settings: float | None) -> Any:
    result = java(f"estimate.{estimator}").defaults()
    for name, value in settings.items():
        result = result if value is None else getattr(result, f"with{name}")(value)
    return result


def interval(result: Any) -> tuple[float, float] | None:
    ends = result.interval().orElse(None)
    return None if ends is None else (float(ends.low()), float(ends.high()))
