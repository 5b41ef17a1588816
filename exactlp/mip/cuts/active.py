"""Rows as seen from a point: only the distances that are not 0 there.

Those alone decide how far a rounding cuts the point off, and they are few. So the search for a
good rounding runs on them, in doubles if the point is a guess. Only its choice is made exact.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactlp.mip.cuts.point import NEAR, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT

Real: TypeAlias = Any  # a float, or an `mpq` where the point is exact


class ActiveSum(NamedTuple):
    """A sum of rows. A key is a column j, or `~i` for the slack of row i."""

    terms: dict[int, Real]  # the coefficient of each distance that is not 0
    inner: dict[int, Real]  # that of each continuous column that is off its own bounds
    largest: tuple[Real, int]  # the largest coefficient of an integer column, and that column

    def plus(self, factor: Real, other: ActiveSum) -> ActiveSum:
        size, j = other.largest
        return ActiveSum(
            _added(self.terms, factor, other.terms),
            _added(self.inner, factor, other.inner),
            max(self.largest, (abs(factor) * size, j)),
        )


class Rounding(NamedTuple):
    """Divide by the coefficient of `key` over `parts`, with `flips` measured from the other end."""

    quality: Real
    key: int
    parts: int
    flips: tuple[int, ...]


class _Column(NamedTuple):
    """A column, less a constant, as a sum of distances."""

    terms: tuple[tuple[int, Real], ...]
    room: int  # from the nearest bound, its own or a variable one
    own_room: int
    bound_row: int | None  # the variable bound that it is measured from
    switch: tuple[Real, int] = (0, 0)  # how far a unit of which integer column moves that bound


class ActiveRows:
    def __init__(self, point: FractionalPoint) -> None:
        self._point = point
        self.one: Real = mpq(1) if point.is_exact else 1.0
        self._values: dict[int, Real] = {}  # by key
        self._whole: set[int] = set()
        self._columns: dict[int, _Column] = {}
        self._rows: dict[int, ActiveSum] = {}

    def row(self, row_id: int) -> ActiveSum:
        if row_id not in self._rows:
            point, integer = self._point, self._point.domain.integer
            terms: dict[int, Real] = dict(self._slack(row_id, -self.one))
            inner, largest = {}, (0, 0)
            for j, a in zip(*point.rows[row_id][:2]):
                column = self._columns.get(j) or self.column(j)
                for key, factor in column.terms:
                    terms[key] = terms.get(key, 0) + a * factor
                if column.own_room > NEAR and not integer[j]:
                    inner[j] = a * self.one
                if abs(a) * column.switch[0] > largest[0]:
                    largest = abs(a) * column.switch[0], column.switch[1]
            point.kernel.reporter.work += 5 + len(point.rows[row_id].columns) // 2
            self._rows[row_id] = ActiveSum(terms, inner, largest)
        return self._rows[row_id]

    def column(self, j: int) -> _Column:
        if j not in self._columns:
            self._columns[j] = self._measured(j)
        return self._columns[j]

    def best_rounding(self, total: ActiveSum) -> Rounding | None:
        """Try a few divisors, then eighths of the best, then other ends (Marchand and Wolsey)."""
        values, whole, parameters = self._values, self._whole, self._point.parameters
        keys, terms, side, outside = [], [], 0, 0
        for key, g in total.terms.items():
            side += g * values[key]
            if key in whole:
                keys.append(key)
                terms.append((g, values[key]))
            elif g > 0:
                outside += g * values[key]
        if not terms:
            return None
        divisors = {abs(g): key for key, (g, _) in zip(keys[: 3 * parameters.divisors], terms)}
        tried = [*list(divisors.items())[: parameters.divisors], total.largest]
        self._point.kernel.reporter.work += 5 + len(tried) * (2 + len(terms) // 2)
        quality, divisor, key = max([(_quality(terms, side, outside, d), d, k) for d, k in tried])
        if not quality:
            return None
        parts = 1
        for k in (2, 4, 8):
            if (found := _quality(terms, side, outside, divisor / k)) > quality:
                quality, parts = found, k
        flips = []
        for k in sorted(range(len(keys)), key=lambda k: -terms[k][1])[: parameters.flips]:
            if (
                keys[k] >= 0
                and (width := self._point.domain.width(keys[k])) is not None
                and width < UNIT
            ):
                g, t = terms[k]
                terms[k] = -g, width - t
                found = _quality(terms, side - g * width, outside, divisor / parts)
                if found > quality:
                    quality, side = found, side - g * width
                    flips.append(keys[k])
                else:
                    terms[k] = g, t
        return Rounding(quality, key, parts, tuple(flips))

    def _measured(self, j: int) -> _Column:
        point, one = self._point, self.one
        side = point.column_side(j)
        sign, own_room = (side[0], side[2]) if side else (1, UNIT * UNIT)
        if point.domain.integer[j]:
            distance = own_room if side else point.values[j] % UNIT
            return _Column(self._distance(j, sign * one, distance, True), 0, 0, None, (one, j))
        bounds = point.memory.variable_bounds.get(j, ())
        gap, row_id = min([(point.gap(i, j), i) for i in bounds], default=(own_room + NEAR, 0))
        if gap >= own_room + NEAR:
            return _Column(self._distance(j, sign * one, own_room, False), own_room, own_room, None)
        entries = dict(point.rows[row_id].terms())
        a = entries.pop(j)
        ((z, b),) = entries.items()
        terms = [(key, -b * factor / a) for key, factor in self.column(z).terms]
        terms += self._slack(row_id, one / a)
        if gap > own_room - NEAR:  # a tie, which the exact rounding settles
            terms = list(self._distance(j, sign * one, own_room, False)) if gap > NEAR else []
        return _Column(tuple(terms), min(gap, own_room), own_room, row_id, (abs(b * one / a), z))

    def _slack(self, row_id: int, factor: Real) -> Iterable[tuple[int, Real]]:
        slack = self._point.slack(row_id, 1)
        return self._distance(~row_id, slack.sign * factor, slack.distance, slack.is_whole)

    def _distance(
        self, key: int, factor: Real, distance: int, is_whole: bool
    ) -> tuple[tuple[int, Real], ...]:
        if distance <= NEAR:
            return ()
        self._values[key] = distance * self.one / UNIT
        if is_whole:
            self._whole.add(key)
        return ((key, factor),)


def _quality(terms: list[tuple[Real, Real]], side: Real, outside: Real, divisor: Real) -> Real:
    """The measure of `Base.quality`, after dividing by the divisor."""
    if not divisor or abs(side) > divisor * 10**9:
        return 0
    floor, f = divmod(side / divisor, 1)
    if not 1 < 200 * f < 199:
        return 0
    violation, norm = f * (floor + 1) - outside / divisor, f * f
    for g, t in terms:
        p, r = divmod(g / divisor, 1)
        coefficient = f * p + (r if r < f else f)
        violation -= coefficient * t
        norm += coefficient * coefficient
    return violation * violation / norm if 1000 * violation > f else 0


def _added(first: dict[int, Real], factor: Real, second: dict[int, Real]) -> dict[int, Real]:
    total = first.copy()
    for key, g in second.items():
        old = total.pop(key, 0)
        if 10**10 * abs(new := old + factor * g) > abs(old):  # else it has cancelled
            total[key] = new
    return total
