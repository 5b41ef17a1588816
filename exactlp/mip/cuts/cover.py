"""Cover cuts: round a knapsack row, with a cover's columns measured from their upper bounds.

The rounding also lifts the other columns.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from gmpy2 import mpq

from exactlp.mip.cuts.point import NEAR, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT, Base, Distance
from exactlp.mip.proof.fragment import Cut
from exactlp.proof import Number


def cover_cuts(point: FractionalPoint) -> Iterator[Cut]:
    return point.from_rows("cover", partial(_cover, point))


def _cover(point: FractionalPoint, row_id: int) -> list[Cut]:
    domain, row = point.domain, point.rows[row_id]
    if len(set(map(abs, row.coefficients))) < 2 or not domain.are_integer(row.columns):
        return []
    point.kernel.reporter.work += 20 + 5 * len(row.columns)
    sign, side, _ = point.row_side(row_id)
    # As a knapsack, items·t + slack = room, with every item heavy side up.
    items = []
    for j, a in zip(row.columns, row.coefficients):
        if domain.width(j) != 1:
            return []
        direction, bound = (1, domain.lower[j]) if a * sign < 0 else (-1, domain.upper[j])
        assert bound is not None
        items.append(
            Distance(j, a, direction, bound, True, direction * (point.values[j] - bound * UNIT))
        )
    room = sign * (sum([item.coefficient * item.bound for item in items]) - side)
    best: tuple[mpq, Base, int] | None = None
    for order in (
        lambda item: (-(item.distance + NEAR) // (2 * NEAR), -abs(item.coefficient)),
        lambda item: (UNIT - item.distance) * UNIT // abs(item.coefficient),
    ):
        cover = _minimal_cover(sorted((i for i in items if i.distance > NEAR), key=order), room)
        if not cover:
            return []
        chosen = {item.key for item in cover}
        terms = [point.flipped(item) or item if item.key in chosen else item for item in items]
        base = Base([*terms, point.slack(row_id, 1)])
        for divisor in {max(abs(item.coefficient) for item in group) for group in (cover, items)}:
            quality = base.quality(divisor * base.scale, any_fraction=True)
            if quality and (best is None or quality > best[0]):
                best = quality, base, divisor * base.scale
    return [cut] if best and (cut := point.cut(*best[1:])) else []


def _minimal_cover(items: list[Distance], room: Number) -> list[Distance]:
    """Take items in order until they overflow the room, and then put back all that are spare."""
    cover = []
    for item in items:
        cover.append(item)
        room -= abs(item.coefficient)
        if room < 0:
            for spare in sorted(cover, key=lambda item: item.distance):
                if room + abs(spare.coefficient) < 0:
                    room += abs(spare.coefficient)
                    cover.remove(spare)
            return cover
    return []
