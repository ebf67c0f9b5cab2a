"""What the user calls the sensors and the targets, and how a list of numbers is matched with them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Self

import numpy as np

from ._errors import InputError
from ._numbers import Array, Ids, Where, as_array, checked, exact, ids


def is_pandas(thing: Any) -> bool:
    return hasattr(thing, "iloc")


def plain(label: Any) -> Any:
    return label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label


def check_label(label: Any, where: str) -> None:
    try:
        hash(label)
    except TypeError:
        raise InputError(f"{where}: a {type(label).__name__} cannot be a label") from None
    # NaN, NaT and NA are not equal to themselves.
    if label is None or plain(label == label) is not True:  # noqa: PLR0124
        raise InputError(f"{where}: the label is missing")


class Labels:
    """Distinct labels, in the order of the model. `noun` says what they stand for."""

    def __init__(self, noun: str, labels: list[Any], *, given: bool = True) -> None:
        self.noun, self.labels, self.given = noun, labels, given

    @classmethod
    def numbered(cls, noun: str, count: int) -> Self:
        return cls(noun, list(range(count)), given=False)

    @classmethod
    def distinct(cls, noun: str, labels: Iterable[Any], where: Where) -> Self:
        first: dict[Any, int] = {}
        for position, label in enumerate(map(plain, labels)):
            check_label(label, where(position))
            if first.setdefault(label, position) != position:
                raise InputError(f"{where(position)}: the {noun} {label!r} is repeated from {where(first[label])}")
        return cls(noun, list(first))

    @classmethod
    def of_rows(cls, noun: str, table: Any, count: int, what: str) -> Self:
        """The index of a frame or a series, or else positions."""
        if is_pandas(table):
            return cls.distinct(noun, table.index, lambda row: f"`{what}`, row {row}")
        return cls.numbered(noun, count)

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def positions(self) -> dict[Any, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached_property
    def names(self) -> list[str]:
        """The labels as the model and its reports have them."""
        names = [str(label) for label in self.labels]
        if len(set(names)) < len(names):
            name = Counter(names).most_common(1)[0][0]
            alike = " and ".join(repr(label) for label in self.labels if str(label) == name)
            raise InputError(f"the {self.noun}s {alike} differ only in type; give their labels one type")
        return names

    @cached_property
    def by_name(self) -> dict[str, Any]:
        return dict(zip(self.names, self.labels, strict=True))

    def __contains__(self, label: Any) -> bool:
        # True equals 1, but is no more likely to mean it than to be part of a mask.
        try:
            known = self.labels[self.positions[label]]
        except (KeyError, TypeError):
            return False
        return isinstance(plain(label), bool) == isinstance(known, bool)

    def find(self, label: Any, where: str) -> int:
        if label in self:
            return self.positions[label]
        near = get_close_matches(str(label), self.names, n=1, cutoff=0.75)
        hint = f" (did you mean {self.by_name[near[0]]!r}?)" if near else ""
        raise InputError(f"{where}: there is no {self.noun} {plain(label)!r}{hint}")

    def listed(self, labels: Any, what: str) -> list[Any]:
        """The labels in one label, a collection of them, or a mask of booleans."""
        if labels in self or isinstance(labels, str) or not isinstance(labels, Iterable):
            return [labels]
        if getattr(labels, "ndim", 1) != 1:
            raise InputError(f"`{what}` should be a list of {self.noun}s, and not a table")
        items = [plain(item) for item in (labels.values() if isinstance(labels, Mapping) else labels)]
        if items and all(isinstance(item, bool) for item in items):
            mask = labels if isinstance(labels, Mapping) or is_pandas(labels) else items
            return [self.labels[position] for position in np.flatnonzero(self.numbers(mask, what))]
        if isinstance(labels, Mapping) and items:
            raise InputError(f"`{what}` should be a list of {self.noun}s, or map each to a boolean")
        seen: set[Any] = set()
        for position, item in enumerate(items):
            check_label(item, f"`{what}`, item {position}")
            if item in seen:
                hint = "; a mask needs booleans, as from .astype(bool)" if item in (0, 1) else ""
                raise InputError(f"`{what}`, item {position}: the {self.noun} {item!r} is named twice{hint}")
            seen.add(item)
        return items

    def find_all(self, labels: Any, what: str) -> Ids:
        return ids([self.find(label, f"`{what}`") for label in self.listed(labels, what)])

    def order(self, keys: Iterable[Hashable], what: str, *, partial: bool = False) -> Ids:
        """The position of each key. There is one for each label or, if `partial`, at most one."""
        own = Labels.distinct(self.noun, keys, lambda row: f"`{what}`, row {row}")
        order = ids([self.find(key, f"`{what}`, row {row}") for row, key in enumerate(own.labels)])
        if len(own) < len(self) and not partial:
            missing = next(label for label in self.labels if label not in own)
            raise InputError(f"`{what}` has no row for the {self.noun} {missing!r}")
        return order

    def order_of_index(self, index: Any, what: str) -> Ids:
        """The positions of a pandas index: by label if there are labels, and else in turn."""
        if self.given:
            return self.order(index, what)
        self.check_count(len(index), what)
        keys = list(index)
        if keys != self.labels and set(keys) == set(self.labels):
            row = next(row for row, key in enumerate(keys) if key != row)
            raise InputError(
                f"`{what}`, row {row}: its index is {keys[row]!r}, so it may be meant by label or by position; "
                "give .sort_index() for the one, or .to_numpy() for the other"
            )
        return ids(self.labels)

    def check_count(self, count: int, what: str) -> None:
        if count != len(self):
            raise InputError(f"`{what}` has {count} rows, for {len(self)} {self.noun}s")

    def numbers(self, values: Any, what: str, *, signed: bool = False, partial: bool = False) -> Array:
        """A number for each label, from one for all, a sequence, a mapping or a series.

        If `partial`, a mapping or a labelled series may leave out those whose number is 0.
        """
        if isinstance(values, AbstractSet):
            raise InputError(f"`{what}` is a set, which has no order")
        keys = None
        if isinstance(values, Mapping):
            keys, values = list(values), list(values.values())
            order = self.order(keys, what, partial=partial)
        elif is_pandas(values):
            keys = list(values.index)
            order = self.order(keys, what, partial=True) if partial and self.given else self.order_of_index(keys, what)
        array = as_array(values)
        if array.ndim == 0:
            return np.repeat(exact(checked(array, lambda _: f"`{what}`", signed=signed)), len(self))
        if array.shape[1:] not in ((), (1,)):
            raise InputError(f"`{what}` should have one number for each {self.noun}, but its shape is {array.shape}")
        if keys is None:
            self.check_count(len(array), what)
            keys, order = self.labels, ids(range(len(self)))

        def where(row: int) -> str:
            return f"`{what}`, row {row}" + (f" ({plain(keys[row])!r})" if keys[row] != row else "")

        numbers = exact(checked(array, where, signed=signed))
        placed = np.zeros(len(self), numbers.dtype)
        placed[order] = numbers
        return placed
