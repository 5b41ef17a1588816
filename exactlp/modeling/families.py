"""The keys of a family of variables or rows, and the arguments that vary with them."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from exactlp.errors import InputError
from exactlp.modeling.intake import in_order
from exactlp.text import clipped


class Family:
    """One collection's keys, or the product of several, with the last one running fastest."""

    def __init__(self, collections: tuple[Any, ...]) -> None:
        axes = [_axis(collection) for collection in collections]
        self.keys: list[Any] = axes[0] if len(axes) == 1 else list(itertools.product(*axes))
        self._shape = [len(axis) for axis in axes]
        self._has_order = not any(isinstance(c, set | frozenset) for c in collections)

    def values(self, argument: str, given: Any, read: Callable[[Any], Any]) -> list[Any]:
        """Return a value for each key, from one value, a mapping, or an array of this shape."""
        if hasattr(given, "keys"):
            try:
                return [read(given[key]) for key in self.keys]
            except KeyError as error:
                missing = clipped(str(error))
                raise InputError(f"{argument} has no entry for the key {missing}") from None
        if in_order(given) is None:
            return [read(given)] * len(self.keys)
        if not self._has_order:
            raise InputError(f"{argument} must be a mapping, since a set of keys has no order")
        entries = [given]
        for size in self._shape:
            lines = [list(itertools.islice(in_order(e) or (), size + 1)) for e in entries]
            if any(len(line) != size for line in lines):
                shape = " by ".join(map(str, self._shape))
                raise InputError(f"{argument} must have the shape of the keys, {shape}")
            entries = list(itertools.chain.from_iterable(lines))
        return list(map(read, entries))


def keyed(members: Any) -> Iterable[tuple[Any, Any]]:
    """Pair each member with its key or its position, which in a matrix is a tuple."""
    if isinstance(members, Mapping):
        return members.items()
    if getattr(members, "ndim", 1) > 1 and hasattr(members, "flat"):
        return zip(itertools.product(*map(range, members.shape)), members.flat)
    return enumerate(members)


def _axis(collection: Any) -> list[Any]:
    if isinstance(collection, Iterable) and getattr(collection, "ndim", 1) != 0:
        axis = list(collection)
    else:
        try:
            count = operator.index(collection)
        except TypeError:
            count = -1
        if count < 0:
            raise InputError(f"keys must be collections or counts, not {clipped(repr(collection))}")
        axis = list(range(count))
    try:
        if len(set(axis)) != len(axis):
            raise InputError("keys must be distinct")
    except TypeError as error:
        raise InputError(f"keys must be hashable ({error})") from None
    return axis
