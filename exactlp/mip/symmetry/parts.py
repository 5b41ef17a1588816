"""Find the parts of a symmetric model: sets of columns that many of its symmetries keep.

In a model about graphs on n vertices, the edges among n - 1 of them are a part, and so are those
among n - 2. Parts are found without knowing what the columns mean. Start from one row's columns,
and keep adding the row that needs the fewest new ones. A part is complete where that number jumps.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence

from exactlp.pacing import checkpoint, paced


def nested_parts(rows: Sequence[Sequence[int]]) -> Iterator[frozenset[int]]:
    """Yield ever larger sets of columns, given each row's columns."""
    rows_of: dict[int, list[int]] = {}
    for i, columns in enumerate(paced(rows)):
        for j in columns:
            rows_of.setdefault(j, []).append(i)
    missing = list(map(len, rows))
    part: set[int] = set()
    waiting = [(min(missing), 0, missing.index(min(missing)))] if rows else []
    latest = 0  # the new columns that the previous row brought
    while waiting:
        count, _, i = heapq.heappop(waiting)
        if count != missing[i] or not count:
            continue
        checkpoint()
        if part and count > latest:
            yield frozenset(part)
        latest, new = count, set(rows[i]) - part
        part |= new
        touched = [k for j in new for k in rows_of[j]]
        for k in touched:
            missing[k] -= 1
        for k in set(touched):
            if missing[k]:
                heapq.heappush(waiting, (missing[k], -len(rows[k]), k))
