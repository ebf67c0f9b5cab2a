"""Exceptions and warnings."""

import re
import sys
import warnings
from pathlib import Path
from types import FrameType
from typing import Any

_FLAG = re.compile(r"""("(?:[^"\\]|\\.)*")|'--([a-z-]+)(?: <[^']*)?'|(?<![^\s(])--([a-z][a-z-]*)(?: <[A-Z]+>)?""")
_ADVICE = re.compile(
    r"""("(?:[^"\\]|\\.)*")|(?<=give |, or )--(geographic)\b|--(unit|crs) (m|km|ft|s|min|local|EPSG:CODE)\b"""
)


def _keyword(found: re.Match[str]) -> str:
    return found[1] or ("geographic=True" if found[2] else f'{found[3]}="{found[4]}"')


def reword(message: str) -> str:
    """Turns the command's flags into keywords. Names, which are in quotes, stay as they are."""
    message = _ADVICE.sub(_keyword, message)
    return _FLAG.sub(lambda found: found[1] or f"`{(found[2] or found[3]).replace('-', '_')}`", message)


class InputError(ValueError):
    """A file, an array or an option cannot be used. The message names the place and the cause."""

    def __init__(self, message: str) -> None:
        super().__init__(reword(message))


class InputWarning(UserWarning):
    """Something was assumed, rounded or left out."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the `Result` or the `Curve` so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(reword(message), InputWarning, stacklevel=level)
