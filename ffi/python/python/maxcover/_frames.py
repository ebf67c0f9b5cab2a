"""A data frame's columns, checked, with messages that name its rows."""

from typing import Any

from ._errors import InputError, warn
from ._labels import Labels, plain
from ._numbers import Array, checked, exact


class Frame:
    """A data frame, whose rows are known in messages by its index."""

    def __init__(self, frame: Any, what: str) -> None:
        if not hasattr(frame, "columns") or not hasattr(frame, "index"):
            raise TypeError(f"`{what}` should be a pandas data frame")
        self.frame, self.what = frame, what

    def where(self, row: int) -> str:
        index = self.frame.index
        return f"`{self.what}`, row {plain(index[row])!r}" if index.is_unique else f"`{self.what}`, position {row}"

    def column(self, heading: str) -> Any:
        headings = list(self.frame.columns)
        if headings.count(heading) != 1:
            raise InputError(f"`{self.what}` should have one column {heading!r}, but its columns are {headings}")
        return self.frame[heading]

    def numbers(self, heading: str) -> Array:
        return exact(checked(self.column(heading), lambda row: f"{self.where(row)}, column {heading!r}"))

    def keys(self, heading: str, noun: str) -> Labels:
        return Labels.distinct(noun, self.column(heading), self.where)

    def note_unused(self, heading: str, switch: str) -> None:
        if heading in self.frame.columns and self.frame[heading].nunique() > 1:
            warn(f"`{self.what}`: the column {heading!r} is not used without {switch}=True")
