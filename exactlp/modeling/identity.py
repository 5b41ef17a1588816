"""Which variable or row of a model stands where in a frozen problem.

Names cannot tell: two models may both have an `x`, and default names move. So each variable and
row has a key, unique across processes, and a problem carries the keys of its columns and rows.
They are no part of its meaning. They lie among its cached values, which pickling keeps and which
`Problem.replace` drops when the matrix or the names change.
"""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from exactlp.problem import Problem

_CACHE_ENTRY = "_model_keys"
_counter: Iterator[int]


@dataclass(frozen=True)
class Keys:
    columns: Sequence[int]
    rows: Sequence[int]

    @cached_property
    def row_index(self) -> Mapping[int, int]:
        return {key: i for i, key in enumerate(self.rows)}


def new_key() -> int:
    return next(_counter)


def keys_of(problem: Problem) -> Keys:
    """Return the problem's keys. One that no model has made gets new ones, in constant time."""
    if _CACHE_ENTRY not in vars(problem):
        start = _random_start()
        middle = start + problem.column_count
        attach_keys(problem, Keys(range(start, middle), range(middle, middle + problem.row_count)))
    keys: Keys = vars(problem)[_CACHE_ENTRY]
    return keys


def attach_keys(problem: Problem, keys: Keys) -> None:
    vars(problem).setdefault(_CACHE_ENTRY, keys)


def _random_start() -> int:
    return int.from_bytes(os.urandom(15))


def _restart_counter() -> None:
    global _counter
    _counter = itertools.count(_random_start())


_restart_counter()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restart_counter)
