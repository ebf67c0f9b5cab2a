"""Keywords as the command's flags, which the native half parses and checks as the command does."""

import os
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np


def split(options: Mapping[str, Any], *kinds: Any) -> list[dict[str, Any]]:
    """The options of each kind, which is a TypedDict. One that is None counts as not given."""
    known = [name for kind in kinds for name in kind.__annotations__]
    for name in options:
        if name not in known:
            hint = "".join(f"; did you mean {near!r}?" for near in get_close_matches(name, known, n=1))
            raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    given = {name: value for name, value in options.items() if value is not None}
    return [{name: value for name, value in given.items() if name in kind.__annotations__} for kind in kinds]


def flags(options: Mapping[str, Any], *switches: str) -> list[str]:
    """A collection repeats its flag, and a mapping gives `key=value` for each entry. Switches take no value."""
    line = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in switches:
            line += [flag] if value else []
        elif isinstance(value, Mapping):
            line += [f"{flag}={key}={item}" for key, item in value.items()]
        elif isinstance(value, os.PathLike):
            line.append(f"{flag}={os.fsdecode(value)}")
        elif value is not None:
            is_many = np.iterable(value) and not isinstance(value, str)
            line += [f"{flag}={item!s}" for item in (value if is_many else [value])]
    return line
