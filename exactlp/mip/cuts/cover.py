"""Cover cuts: round a knapsack row, with a cover's columns measured from their upper bounds.

The rounding also lifts the other columns.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from gmpy2 import mpq

from exactlp.mip.cuts.point import NEAR, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT, Base, Distance
from exactlp.mip.proof.fragment import ProvenRow
from exactlp.proof import Number


def cover_cuts(point: FractionalPoint) -> Iterator[ProvenRow]:
    return point.from_rows("cover", partial(_covers, point), point.memory.knapsacks)


def _covers(point: FractionalPoint, row_id: int) -> list[ProvenRow]:
    slack = point.slack(row_id, 1)
    signs = (1, -1) if point.rows[row_id].is_equation else (slack.sign,)
    return [cut for sign in signs if (cut := _cover(point, slack, sign))]


def _cover(point: FractionalPoint, slack: Distance, sign: int) -> ProvenRow | None:
    domain, row = point.domain, point.rows[~slack.key]
    point.kernel.reporter.work += 20 + 4 * len(row.columns)
    # As a knapsack, items·t + slack = room, with every item heavy side up. Columns that take more
    # than two values stay at their nearest bounds.
    items, others = [], [slack]
    for j, a in zip(row.columns, row.coefficients):
        if domain.is_binary(j):
            x = point.values[j]
            items.append(
                Distance(j, a, 1, 0, True, x)
                if a * sign < 0
                else Distance(j, a, -1, 1, True, UNIT - x)
            )
        elif (side := point.column_side(j)) is None:
            return None
        else:
            others.append(Distance(j, a, side[0], side[1], domain.integer[j], side[2]))
    room = sign * sum([term.coefficient * term.bound for term in (*items, *others)])
    best: tuple[mpq, Base, int] | None = None
    for order in (
        lambda item: (-(item.distance + NEAR) // (2 * NEAR), -abs(item.coefficient)),
        lambda item: (UNIT - item.distance) * UNIT // abs(item.coefficient),
    ):
        cover = _minimal_cover(sorted((i for i in items if i.distance > NEAR), key=order), room)
        if not cover:
            return None
        chosen = {item.key for item in cover}
        terms = [point.flipped(item) or item if item.key in chosen else item for item in items]
        base = Base([*terms, *others])
        for divisor in {max(abs(item.coefficient) for item in group) for group in (cover, items)}:
            quality = base.quality(divisor * base.scale, any_fraction=True)
            if quality and (best is None or quality > best[0]):
                best = quality, base, divisor * base.scale
    return best and point.cut(*best[1:])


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
