"""From the dictionaries that readers fill to the tuples that a `Problem` holds."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import repeat
from operator import itemgetter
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


def packed(row: dict[int, mpq], is_ordered: bool = False) -> Sparse:
    """Return `sparse(row)`, more quickly. `is_ordered` promises that the columns increase."""
    if is_ordered or len(row) < 2:
        columns, values = tuple(row), tuple(row.values())
    else:
        columns = tuple(sorted(row))
        values = itemgetter(*columns)(row)
    return (columns, values) if all(values) else sparse(row)
