"""From the dictionaries that readers fill to the tuples that a `Problem` holds."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import repeat
from typing import Any

from exactlp.problem import Sense

SENSES = {
    stem + ending: sense
    for stem, sense in (("min", Sense.MINIMIZE), ("max", Sense.MAXIMIZE))
    for ending in ("", "imize", "imise", "imum")
}


def dense(entries: Mapping[int, Any], size: int, default: Any) -> tuple[Any, ...]:
    if not entries:
        return (default,) * size
    return tuple(map(entries.get, range(size), repeat(default)))
