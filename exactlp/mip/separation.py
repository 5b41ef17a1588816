"""Choose what to round, so as to cut off a point.

A Gomory cut rounds a row of the simplex tableau. A mixed-integer rounding cut rounds a model row,
to which a few others are added to remove continuous columns. A cover cut rounds a knapsack row
with the cover's columns measured from their upper bounds; the rounding also lifts the others.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from gmpy2 import mpq

from exactlp.mip.rounding import UNIT, Base, Cut, Term, round_base
from exactlp.mip.system import Bound, System, floor
from exactlp.proof import Number

_NEAR = UNIT >> 20
_NOISE_BITS = 24
_MOST_AGGREGATED = 5
_MOST_DIVISORS = 6
_MOST_FLIPS = 6


class Separator:
    """Finds cuts for one point, from the rows with these ids."""

    def __init__(
        self, system: System, numbers: Sequence[int], point: Sequence[Bound], longest: int
    ) -> None:
        self.point = [floor(2 * UNIT * x + 1) // 2 for x in point]
        self._system, self._longest = system, longest
        self._activities: dict[int, Number] = {}
        self._whole: dict[int, bool] = {}
        self._column_sides: dict[int, tuple[int, Number, int] | None] = {}
        # For continuous columns: the rows that hold it with one integer column, and the others.
        self._switches: dict[int, list[int]] = {}
        self._rows_of: dict[int, list[int]] = {}
        for number in numbers:
            columns = system.rows[number].columns
            continuous = [j for j in columns if not system.integer[j]]
            is_switch = len(columns) == 2 and len(continuous) == 1
            for j in continuous:
                (self._switches if is_switch else self._rows_of).setdefault(j, []).append(number)

    def rows_near(self, fractional: Sequence[int], numbers: Sequence[int]) -> list[int]:
        """Keep the rows that hold one of these columns, or a continuous one that it switches."""
        rows, reached = self._system.rows, set(fractional)
        reached.update(
            [
                j
                for j, switches in self._switches.items()
                if any(not reached.isdisjoint(rows[number].columns) for number in switches)
            ]
        )
        return [number for number in numbers if not reached.isdisjoint(rows[number].columns)]

    def gomory(self, weights: Mapping[int, int], column: int) -> Cut | None:
        total = self._system.combine(weights, weights.values())
        noise = abs(total.get(column, 0)) >> _NOISE_BITS
        length = sum([abs(a) > noise for a in total.values()])
        terms = self._terms(weights, total) if length <= self._longest else None
        if terms is None or not total.get(column):
            return None
        base = Base(terms)
        divisor = abs(total[column]) * base.scale
        return self._cut(base, divisor) if base.quality(divisor) else None

    def rounded(self, number: int, checkpoint: Callable[[], None]) -> Iterator[tuple[str, Cut]]:
        """Yield the cuts that start from this row, each with its kind."""
        checkpoint()
        cover = self._cover(number)
        if cover is not None:
            yield "cover", cover
        weights = {number: 1}
        for _ in range(_MOST_AGGREGATED + 1):
            total = self._system.combine(weights, weights.values())
            if len(total) > self._longest:
                return
            cuts = list(self._roundings(weights, total))
            yield from (("mixed-integer rounding", cut) for cut in cuts)
            if cuts:
                return
            following = self._aggregate(weights, total)
            if following is None:
                return
            weights = following

    def efficacy(self, cut: Cut) -> mpq:
        """Return the squared distance by which a cut misses the point, in units of 1/UNIT."""
        row = cut.row
        violation = row.side(1) * UNIT - row.activity(self.point)
        norm = sum([a * a for a in row.coefficients]) or 1
        return mpq(violation * violation) / norm if violation > 0 else mpq(0)

    def _cut(self, base: Base, divisor: int) -> Cut | None:
        cut = round_base(self._system, base, divisor, self.point)
        return cut if cut is not None and len(cut.row.columns) <= self._longest else None

    def _roundings(self, weights: dict[int, int], total: dict[int, int]) -> Iterator[Cut]:
        """Yield a cut for each direction of flow.

        An unused arc is at both its bound and its variable bound. The latter suits the arcs that
        could bring what is lacking, and only weakens the cut on those that lead the other way.
        """
        tried = []
        for on_ties in (1, -1):
            switched = self._with_switches(weights, total, on_ties)
            if switched in tried:
                continue
            tried.append(switched)
            terms = self._terms(switched, self._system.combine(switched, switched.values()))
            found = terms and self._best_divisor(terms)
            if found and (cut := self._cut(*found[1:])):
                yield cut

    def _best_divisor(self, terms: list[Term]) -> tuple[mpq, Base, int] | None:
        inside = [k for k, term in enumerate(terms) if term.is_whole and term.distance > _NEAR]
        if not inside:
            return None
        base = Base(terms)
        divisors = list(dict.fromkeys(abs(terms[k].coefficient) for k in inside))
        divisors = divisors[:_MOST_DIVISORS]
        divisors.append(max(abs(term.coefficient) for term in terms if term.is_whole))
        quality, divisor = max((base.quality(d * base.scale), d) for d in divisors)
        if not quality:
            return None
        # Eighths of the divisor need the whole equation eight times as large.
        terms = [Term(term.key, 8 * term.coefficient, *term[2:]) for term in terms]
        base = Base(terms)
        quality, divisor = max(
            (base.quality(k * divisor * base.scale), k * divisor) for k in (8, 4, 2, 1)
        )
        for k in sorted(inside, key=lambda k: -terms[k].distance)[:_MOST_FLIPS]:
            flipped = self._flipped(terms[k])
            if flipped is not None:
                other = Base([*terms[:k], flipped, *terms[k + 1 :]])
                if (found := other.quality(divisor * other.scale)) > quality:
                    quality, base, terms = found, other, list(other.terms)
        return quality, base, divisor * base.scale

    def _cover(self, number: int) -> Cut | None:
        system = self._system
        row = system.rows[number]
        if not self._is_whole(number) or len(set(map(abs, row.coefficients))) < 2:
            return None
        sign, side, _ = self._row_side(number)
        # As a knapsack, items·t + slack = room, with every item heavy side up.
        items = []
        for j, a in zip(row.columns, row.coefficients):
            if system.width(j) != 1:
                return None
            from_lower = a * sign < 0
            bound = system.lower[j] if from_lower else system.upper[j]
            assert bound is not None
            direction = 1 if from_lower else -1
            items.append(
                Term(j, a, direction, bound, True, direction * (self.point[j] - bound * UNIT))
            )
        room = sign * (sum([item.coefficient * item.bound for item in items]) - side)
        best: tuple[mpq, Base, int] | None = None
        for order in (
            lambda item: (-(item.distance + _NEAR) // (2 * _NEAR), -abs(item.coefficient)),
            lambda item: (UNIT - item.distance) * UNIT // abs(item.coefficient),
        ):
            cover = _minimal_cover(
                sorted((i for i in items if i.distance > _NEAR), key=order), room
            )
            if not cover:
                return None
            chosen = {item.key for item in cover}
            terms = [self._flipped(item) or item if item.key in chosen else item for item in items]
            base = Base([*terms, self._slack(number, 1)])
            for divisor in {
                max(abs(item.coefficient) for item in group) for group in (cover, items)
            }:
                quality = base.quality(divisor * base.scale, any_fraction=True)
                if quality and (best is None or quality > best[0]):
                    best = quality, base, divisor * base.scale
        return best and self._cut(*best[1:])

    def _aggregate(self, weights: dict[int, int], total: dict[int, int]) -> dict[int, int] | None:
        """Add a row that removes the continuous column which is farthest from its bounds.

        Those that rest on a variable bound come last.
        """
        rows = self._system.rows
        inside = [(*self._room(j), j) for j, a in total.items() if a and j in self._rows_of]
        for room, plain_room, j in sorted(inside, reverse=True):
            unused = [number for number in self._rows_of[j] if number not in weights]
            if unused and plain_room > _NEAR:
                number = min(unused, key=lambda i: (self._gap(i, j) // _NEAR, len(rows[i].columns)))
                if self._gap(number, j) < max(room, _NEAR):
                    return self._eliminate(weights, {j: number}, total)
        return None

    def _with_switches(
        self, weights: dict[int, int], total: dict[int, int], on_ties: int
    ) -> dict[int, int]:
        """Measure each continuous column from a variable bound, such as x <= 9y, if nearer.

        If it is as near, only the columns whose coefficient has the sign `on_ties` are.
        """
        chosen = {}
        for j, a in total.items():
            if a and j in self._switches:
                gap, number = min((self._gap(number, j), number) for number in self._switches[j])
                side = self._column_side(j)
                margin = _NEAR if a * on_ties > 0 else -_NEAR
                if number not in weights and (side is None or gap < side[2] + margin):
                    chosen[j] = number
        return self._eliminate(weights, chosen, total) if chosen else weights

    def _eliminate(
        self, weights: dict[int, int], rows: dict[int, int], total: dict[int, int]
    ) -> dict[int, int]:
        """Add to the weights a multiple of each row that cancels its column."""
        pivots = {j: self._coefficient(number, j) for j, number in rows.items()}
        scale = math.lcm(*(a // math.gcd(a, total[j]) for j, a in pivots.items()))
        added = {rows[j]: -total[j] * scale // a for j, a in pivots.items()}
        return {number: weight * scale for number, weight in weights.items()} | added

    def _terms(self, weights: Mapping[int, int], total: dict[int, int]) -> list[Term] | None:
        """Measure every column and activity from its nearest bound."""
        integer = self._system.integer
        terms = [self._slack(number, weight) for number, weight in weights.items()]
        for j, a in total.items():
            if a:
                side = self._column_side(j)
                if side is None:
                    if not integer[j]:
                        return None
                    side = 0, 0, self.point[j]
                terms.append(Term(j, a, side[0], side[1], integer[j], side[2]))
        return terms

    def _slack(self, number: int, weight: int) -> Term:
        sign, side, distance = self._row_side(number)
        is_equation = self._system.rows[number].is_equation
        is_whole = not is_equation and side.denominator == 1 and self._is_whole(number)
        return Term(~number, -weight, sign, side, is_whole, 0 if is_equation else distance)

    def _flipped(self, term: Term) -> Term | None:
        """Measure a column from its other bound."""
        width = None if term.key < 0 else self._system.width(term.key)
        if width is None:
            return None
        bound, distance = term.bound + term.sign * width, int(width * UNIT) - term.distance
        return Term(term.key, term.coefficient, -term.sign, bound, term.is_whole, distance)

    def _column_side(self, j: int) -> tuple[int, Number, int] | None:
        if j not in self._column_sides:
            system = self._system
            self._column_sides[j] = _nearest(self.point[j], system.lower[j], system.upper[j])
        return self._column_sides[j]

    def _row_side(self, number: int) -> tuple[int, Number, int]:
        row = self._system.rows[number]
        if number not in self._activities:
            self._activities[number] = row.activity(self.point)
        side = _nearest(self._activities[number], row.lower, row.upper)
        assert side is not None  # a relaxation holds no row without a side
        return side

    def _room(self, j: int) -> tuple[int, int]:
        """Return a column's distance from its nearest bound, with and without variable ones."""
        side = self._column_side(j)
        plain_room = side[2] if side else UNIT * UNIT
        room = min([plain_room, *[self._gap(number, j) for number in self._switches.get(j, ())]])
        return room if room > _NEAR else 0, plain_room

    def _gap(self, number: int, j: int) -> int:
        """Return how far column j alone would have to move to make the row tight."""
        return self._row_side(number)[2] // abs(self._coefficient(number, j))

    def _coefficient(self, number: int, j: int) -> int:
        row = self._system.rows[number]
        return row.coefficients[row.columns.index(j)]

    def _is_whole(self, number: int) -> bool:
        if number not in self._whole:
            self._whole[number] = self._system.is_whole(self._system.rows[number])
        return self._whole[number]


def _nearest(
    value: Number, lower: Number | None, upper: Number | None
) -> tuple[int, Number, int] | None:
    """Return the sign, the bound and the distance for the nearer of two bounds."""
    if lower is not None and (upper is None or 2 * value <= (lower + upper) * UNIT):
        return 1, lower, max(0, int(value - lower * UNIT))
    return None if upper is None else (-1, upper, max(0, int(upper * UNIT - value)))


def _minimal_cover(items: list[Term], room: Number) -> list[Term]:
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
