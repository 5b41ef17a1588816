"""Aggregated mixed-integer rounding (Marchand and Wolsey, 2001).

A few rows are added up to remove continuous columns, and the others are measured from variable
bounds such as x <= 9y. On a network with fixed charges, that gives the flow cover cuts.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from gmpy2 import mpq

from exactlp.mip.cuts.point import NEAR, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT, Base, Distance
from exactlp.mip.proof.fragment import Cut

_Weights = dict[int, int]  # by row id


def mir_cuts(point: FractionalPoint) -> Iterator[Cut]:
    return point.from_rows("mir", partial(_from_row, point))


def _from_row(point: FractionalPoint, row_id: int) -> list[Cut]:
    weights: _Weights | None = {row_id: 1}
    while weights is not None and len(weights) <= point.parameters.aggregated_rows + 1:
        total = point.rows.combine(weights, weights.values())
        if len(total) > point.longest:
            break
        if cuts := list(_roundings(point, weights, total)):
            return cuts
        weights = _aggregate(point, weights, total)
    return []


def _roundings(point: FractionalPoint, weights: _Weights, total: dict[int, int]) -> Iterator[Cut]:
    """Yield a cut for each direction of flow.

    An unused arc is at both its bound and its variable bound. The latter suits the arcs that
    could bring what is lacking, and only weakens the cut on those that lead the other way.
    """
    tried = []
    for on_ties in (1, -1):
        bounded = _with_variable_bounds(point, weights, total, on_ties)
        if bounded not in tried:
            tried.append(bounded)
            terms = point.distances(bounded, point.rows.combine(bounded, bounded.values()))
            found = terms and _best_divisor(point, terms)
            if found and (cut := point.cut(*found[1:])):
                yield cut


def _best_divisor(point: FractionalPoint, terms: list[Distance]) -> tuple[mpq, Base, int] | None:
    inside = [k for k, term in enumerate(terms) if term.is_whole and term.distance > NEAR]
    if not inside:
        return None
    base = Base(terms)
    divisors = list(dict.fromkeys(abs(terms[k].coefficient) for k in inside))
    divisors = divisors[: point.parameters.divisors]
    divisors.append(max(abs(term.coefficient) for term in terms if term.is_whole))
    quality, divisor = max((base.quality(d * base.scale), d) for d in divisors)
    if not quality:
        return None
    # Eighths of the divisor need the whole equation eight times as large.
    terms = [Distance(term.key, 8 * term.coefficient, *term[2:]) for term in terms]
    base = Base(terms)
    quality, divisor = max(
        (base.quality(k * divisor * base.scale), k * divisor) for k in (8, 4, 2, 1)
    )
    for k in sorted(inside, key=lambda k: -terms[k].distance)[: point.parameters.flips]:
        flipped = point.flipped(terms[k])
        if flipped is not None:
            other = Base([*terms[:k], flipped, *terms[k + 1 :]])
            if (found := other.quality(divisor * other.scale)) > quality:
                quality, base, terms = found, other, list(other.terms)
    return quality, base, divisor * base.scale


def _aggregate(point: FractionalPoint, weights: _Weights, total: dict[int, int]) -> _Weights | None:
    """Add a row that removes the continuous column which is farthest from its bounds.

    Those that rest on a variable bound come last.
    """
    rows, rows_of = point.rows, point.memory.rows_of
    inside = [(*_room(point, j), j) for j, a in total.items() if a and j in rows_of]
    for room, plain_room, j in sorted(inside, reverse=True):
        unused = [row_id for row_id in rows_of[j] if row_id not in weights]
        if unused and plain_room > NEAR:
            row_id = min(unused, key=lambda i: (_gap(point, i, j) // NEAR, len(rows[i].columns)))
            if _gap(point, row_id, j) < max(room, NEAR):
                return _eliminate(point, weights, {j: row_id}, total)
    return None


def _with_variable_bounds(
    point: FractionalPoint, weights: _Weights, total: dict[int, int], on_ties: int
) -> _Weights:
    """Measure each continuous column from a variable bound, if that is nearer than its own.

    If it is as near, only the columns whose coefficient has the sign `on_ties` are.
    """
    chosen, bounds = {}, point.memory.variable_bounds
    for j, a in total.items():
        if a and j in bounds:
            gap, row_id = min((_gap(point, row_id, j), row_id) for row_id in bounds[j])
            side = point.column_side(j)
            margin = NEAR if a * on_ties > 0 else -NEAR
            if row_id not in weights and (side is None or gap < side[2] + margin):
                chosen[j] = row_id
    return _eliminate(point, weights, chosen, total) if chosen else weights


def _eliminate(
    point: FractionalPoint, weights: _Weights, row_of: dict[int, int], total: dict[int, int]
) -> _Weights:
    """Add to the weights a multiple of each row that cancels its column."""
    pivots = {j: _coefficient(point, row_id, j) for j, row_id in row_of.items()}
    scale = math.lcm(*(a // math.gcd(a, total[j]) for j, a in pivots.items()))
    added = {row_of[j]: -total[j] * scale // a for j, a in pivots.items()}
    return {row_id: weight * scale for row_id, weight in weights.items()} | added


def _room(point: FractionalPoint, j: int) -> tuple[int, int]:
    """Return a column's distance from its nearest bound, with and without variable ones."""
    side = point.column_side(j)
    plain_room = side[2] if side else UNIT * UNIT
    gaps = [_gap(point, row_id, j) for row_id in point.memory.variable_bounds.get(j, ())]
    room = min([plain_room, *gaps])
    return room if room > NEAR else 0, plain_room


def _gap(point: FractionalPoint, row_id: int, j: int) -> int:
    """Return how far column j alone would have to move to make the row tight."""
    return point.row_side(row_id)[2] // abs(_coefficient(point, row_id, j))


def _coefficient(point: FractionalPoint, row_id: int, j: int) -> int:
    row = point.rows[row_id]
    return row.coefficients[row.columns.index(j)]
