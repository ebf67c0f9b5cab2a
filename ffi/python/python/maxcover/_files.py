"""Problems from files, and from what a problem file holds."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np

from ._errors import InputError, reword, warn
from ._flags import flags, split
from ._labels import Labels
from ._native import Model
from ._numbers import Number, scalar
from ._problem import Problem
from ._rules import Rules
from ._systems import system_name

File: TypeAlias = str | os.PathLike[str]

_SUMMARY = re.compile(r': read (the sheet ".*" )?as ')


class Input(TypedDict, total=False):
    format: str | None
    transpose: bool | None
    costs: File | None
    weights: File | None
    scenarios: File | None
    nodemap: File | None
    header: bool | None
    encoding: str | None
    column: Mapping[str, str] | str | Iterable[str] | None
    limit: Mapping[str, Number | str] | str | Iterable[str] | None
    decimal: Literal["point", "comma"] | None
    targets: File | None
    sites: File | None
    walls: File | None
    radius: Number | str | None
    unit: str | None
    geographic: bool | None
    crs: Any
    heading: Number | None
    fov: Number | None
    orientations: int | None
    falloff: Number | None


class InputAndRules(Input, Rules, total=False):
    pass


def _problem(model: Model, notes: Iterable[str] = ()) -> Problem:
    return Problem(model, Labels("sensor", model.set_names()), Labels("target", model.element_names()), notes)


def read(path: File, **options: Unpack[InputAndRules]) -> Problem:
    """Reads a problem in any form that the command does. Keywords are its flags, and labels are texts.

    What a reader assumes or leaves out is an `InputWarning`. `Problem.notes` also says how each file was read.
    """
    reading, rules = split(options, Input, Rules)
    for name in ("costs", "weights", "scenarios", "nodemap", "targets", "sites", "walls"):
        if not isinstance(reading.get(name, ""), str | os.PathLike):
            raise TypeError(f"`{name}` should be the path of a file; Problem.replace and Problem.placed take arrays")
    reading["crs"] = system_name(reading.get("crs"), "crs")
    model, notes = Model.read([*flags(reading, "transpose", "geographic"), "--", os.fsdecode(path)])
    for note in notes:
        if not _SUMMARY.search(note):
            warn(note)
    return _problem(model, map(reword, notes))._edit(rules)


def _json(thing: Any, path: str) -> str:
    """Numbers keep their digits, and NumPy's are taken too."""
    if isinstance(thing, Mapping):
        entries = (f"{json.dumps(str(key))}:{_json(item, f'{path}[{key!r}]')}" for key, item in thing.items())
        return "{" + ",".join(entries) + "}"
    if isinstance(thing, str) or thing is None:
        return json.dumps(thing)
    if isinstance(thing, bool | np.bool_):
        return json.dumps(bool(thing))
    if np.iterable(thing):
        return "[" + ",".join(_json(item, f"{path}[{position}]") for position, item in enumerate(thing)) + "]"
    return str(thing) if type(thing) is int else scalar(thing, path, signed=True)


def from_dict(problem: Mapping[str, Any]) -> Problem:
    """A problem with the keys of a problem file. It can state everything, offers with costs of their own included."""
    text = _json(problem, "problem")
    try:
        return _problem(Model.from_json("problem", text))
    except InputError as error:
        raise InputError(re.sub(r"^problem, line 1[^:]*: ", "", str(error))) from None
