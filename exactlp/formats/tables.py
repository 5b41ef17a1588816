"""From the dictionaries that readers fill to the tuples that a `Problem` holds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any

from gmpy2 import mpq

from exactlp.problem import Sense, Sparse, sparse

SENSES = {
    stem + ending: sense
    for stem, sense in (("min", Sense.MINIMIZE), ("max", Sense.MAXIMIZE))
    for ending in ("", "imize", "imise", "imum")
}


def dense(entries: Mapping[int, Any], size: int, default: Any) -> tuple[Any, ...]:
    if not entries:
        return (default,) * size
    return tuple(map(entries.get, range(size), repeat(default)))


def matrix(rows: Iterable[Mapping[int, mpq]], is_ordered: bool) -> tuple[Sparse, ...]:
    """Return the rows without zeros. `is_ordered` promises that each lists its columns in order."""
    return tuple(
        [
            (tuple(row), values)
            if is_ordered and all(values := tuple(row.values()))
            else sparse(row)
            for row in rows
        ]
    )
