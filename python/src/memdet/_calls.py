"""Calls into the library that can be followed, and cancelled with Ctrl-C."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from ._errors import translated, warn
from ._jvm import bridge, java

T = TypeVar("T")
Progress = Callable[[float], object]


class Caller:
    """Makes calls with one set of options, which it gives a listener and a way to cancel."""

    def __init__(self, options: Any, progress: Progress | None = None) -> None:
        self._warnings: deque[Any] = deque()
        listener = None if progress is None else lambda done: progress(float(done))
        self._observer = bridge().observer(listener, self._warnings.append)
        self.options = self._observer.attachTo(options)

    def __call__(self, work: Callable[[], T]) -> T:
        """Runs work on another thread, so that this one can take Ctrl-C."""

        def run() -> T:
            try:
                with translated():
                    return work()
            finally:
                java("java.lang.Thread").detach()

        self._observer.setCancelled(False)
        with ThreadPoolExecutor(1) as worker:
            try:
                future = worker.submit(run)
                while not wait([future], timeout=0.1).done:
                    self._raise_warnings()
            except BaseException:
                self._observer.setCancelled(True)
                raise
        return future.result()

    def report(self, result: T) -> T:
        """Raises those of a result's warnings that were not raised while it ran."""
        self._observer.report(result.warnings())  # type: ignore[attr-defined]
        self._raise_warnings()
        return result

    def _raise_warnings(self) -> None:
        while self._warnings:
            warn(self._warnings.popleft())
