"""Find the parts of a symmetric model: sets of columns that many of its symmetries keep.

In a model about graphs on n vertices, the edges among n - 1 of them are a part, and so are those
among n - 2. Parts are found without knowing what the columns mean. Start from one row's columns,
and keep adding the row that needs the fewest new ones. A part is complete where that number jumps.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence

from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.mip.symmetry.group import Map


def nested_parts(rows: Sequence[Sequence[int]]) -> Iterator[frozenset[int]]:
    """Yield ever larger sets of columns, given each row's columns."""
    rows_of: dict[int, list[int]] = {}
    for i, columns in enumerate(rows):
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


def row_orbit(
    row: WholeRow, maps: Sequence[Map], most: int
) -> list[tuple[WholeRow, WholeRow, int]] | None:
    """List the other images of a row, each with an earlier one and the map that leads from it.

    Return `None` if there are more than `most`.
    """
    seen, waiting, found = {row}, [row], []
    for source in waiting:
        for place, pi in enumerate(maps):
            if (image := _image(source, pi)) not in seen:
                seen.add(image)
                waiting.append(image)
                found.append((image, source, place))
        if len(found) > most:
            return None
    return found


def _image(row: WholeRow, pi: Map) -> WholeRow:
    terms = list(zip(map(pi.get, row.columns, row.columns), row.coefficients))
    shift = sum([a for k, a in terms if k < 0])
    sides = (None if side is None else side - shift for side in row[2:])
    return WholeRow(*sorted_terms([(k, a) if k >= 0 else (~k, -a) for k, a in terms]), *sides)
