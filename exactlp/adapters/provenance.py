"""Look up another library's variables, expressions and constraints in a result.

A problem remembers its columns and rows by keys. A key is plain data, such as a position with a
name, so a result can be pickled and keeps none of the library's objects alive.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from exactlp.adapters.libraries import adapter_class, library_of
from exactlp.errors import InputError
from exactlp.modeling.intake import Intake
from exactlp.rational import Floats, to_fraction
from exactlp.text import clipped
from exactlp.vector import Vector

Key = Any  # anything hashable that can be pickled
Terms = Iterable[tuple[Key, Any]]  # each a column's key and its coefficient


class Affine(NamedTuple):
    """What a variable or a linear expression stands for."""

    terms: list[tuple[Key, Any]]
    constant: Any = 0


class RowKey(NamedTuple):
    """What a constraint stands for."""

    key: Key


@dataclass(frozen=True, repr=False)
class Provenance:
    """The library that a problem was read from, and where that library's objects stand in it."""

    library: str
    floats: Floats
    columns: Mapping[Key, int]
    rows: Mapping[Key, int]

    def knows(self, thing: Any) -> bool:
        """Whether it is that library's object, or a collection that may hold such objects."""
        is_collection = isinstance(thing, dict | list | tuple) or _is_array(thing)
        return is_collection or library_of(thing) == self.library

    def evaluate(self, thing: Any, point: Vector) -> Any:
        """Return the value of a variable or an expression, or a collection of such values."""
        intake = Intake(self.floats, warnings=0)

        def value(part: Any, shown: Any) -> Any:
            if not isinstance(part, Affine):
                raise InputError(f"{_shown(shown)} is not a variable or a linear expression")
            total = intake.number(part.constant)
            for key, coefficient in part.terms:
                total += intake.number(coefficient) * point[_found(self.columns, key, shown)]
            return to_fraction(total)

        return self._map(thing, value, thing)

    def entry(self, thing: Any, kind: Literal["row", "column"], vector: Vector) -> Any:
        """Return a variable's or a constraint's entry, or a collection of such entries."""
        return self._map(
            thing, lambda part, shown: to_fraction(vector[self._position(part, kind, shown)]), thing
        )

    def spread(self, thing: Any, values: Any) -> Iterator[tuple[int, Any]]:
        """Pair the columns of a variable, or of an array of variables, with their values."""
        positions = self._map(
            thing, lambda part, shown: self._position(part, "column", shown), thing
        )
        if isinstance(positions, int):
            return iter([(positions, values)])
        if not _is_array(positions) or positions.shape != _array(values).shape:
            raise InputError(f"the values for {_shown(thing)} do not have its shape")
        return zip(positions.flat, _array(values).flat)

    def places(self, thing: Any) -> list[tuple[bool, int]]:
        """List the columns and rows that it stands for: whether a column, and the position."""
        found = []

        def add(part: Any, shown: Any) -> None:
            is_column = not isinstance(part, RowKey)
            found.append((is_column, self._position(part, "column" if is_column else "row", shown)))

        self._map(thing, add, thing)
        return found

    def _position(self, part: Any, kind: Literal["row", "column"], shown: Any) -> int:
        if kind == "row" and isinstance(part, RowKey):
            return _found(self.rows, part.key, shown)
        is_variable = isinstance(part, Affine) and [a for _, a in part.terms] == [1]
        if kind == "column" and is_variable and not part.constant:
            return _found(self.columns, part.terms[0][0], shown)
        raise InputError(f"key: {_shown(shown)} is not a {kind}")

    def _map(self, thing: Any, leaf: Callable[[Any, Any], Any], shown: Any) -> Any:
        """Apply `leaf` to what each object stands for, and keep the shape of any collection."""
        if library_of(thing) == self.library:
            shown, resolved = thing, adapter_class(self.library).resolve(thing, self.floats)
            thing = thing if resolved is None else resolved
        if isinstance(thing, Affine | RowKey):
            return leaf(thing, shown)
        if isinstance(thing, dict):
            return {index: self._map(part, leaf, shown) for index, part in thing.items()}
        if isinstance(thing, list | tuple):
            return [self._map(part, leaf, shown) for part in thing]
        if _is_array(thing):
            return object_array([self._map(part, leaf, shown) for part in thing.flat], thing.shape)
        return leaf(None, shown)


def object_array(items: Iterable[Any], shape: tuple[int, ...]) -> Any:
    """Return a NumPy array that holds the items as they are, or the item alone for no dimension."""
    import numpy as np

    return np.fromiter(items, dtype=object).reshape(shape)[()]


def _array(values: Any) -> Any:
    import numpy as np

    return np.asarray(values, dtype=object)


def _is_array(thing: Any) -> bool:
    return any(kind.__name__ == "ndarray" for kind in type(thing).__mro__)


def _found(index: Mapping[Key, int], key: Key, shown: Any) -> int:
    if key not in index:
        raise KeyError(f"{_shown(shown)} is not of the model that was solved")
    return index[key]


def _shown(thing: Any) -> str:
    return clipped(str(thing))
