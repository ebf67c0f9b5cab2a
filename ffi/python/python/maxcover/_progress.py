"""A search's progress."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np


@dataclass(frozen=True)
class Progress:
    """Where a search stands. `incumbent` and `bound` are values or costs, as `objective` says."""

    seconds: float
    stage: str | None
    objective: Literal["value", "cost"]
    incumbent: float | None
    bound: float
    _line: str = field(repr=False)

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s  {self._line}"


Watcher: TypeAlias = bool | Callable[[Progress], object] | None


@contextmanager
def watching(progress: Watcher) -> Iterator[Callable[..., bool] | None]:
    """The native half's callback, which returns whether to stop."""
    width = 0

    def draw(*figures: Any) -> bool:
        nonlocal width
        line = str(Progress(*figures))
        print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
        width = len(line)
        return False

    def call(*figures: Any) -> bool:
        # A file's `write` and the like return a number, and do not mean to stop.
        verdict = progress(Progress(*figures)) if callable(progress) else False
        return verdict is True or verdict is np.True_

    try:
        yield call if callable(progress) else draw if progress else None
    finally:
        if width:
            print(file=sys.stderr)
