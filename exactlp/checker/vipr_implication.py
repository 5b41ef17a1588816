"""Decide, soundly but not completely, whether a constraint follows from a list of others.

It follows when the list has a multiple of it that is at least as tight, or when the columns'
bounds imply it. Those bounds are rounded on integer columns and tightened by the list's own rows,
for a fixed number of rounds at most. Every tightened bound holds at every feasible point.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.matrix import Sparse
from exactlp.rational import ZERO, bit_length
from exactlp.vector import exact_sum

_ROUNDS = 30
_LONGEST_BITS = 4000  # bounds that only creep towards a limit would grow without end

# Each premise and each question is one side, read as: terms <= side.
_Half = tuple[Sparse, mpq]


class Line(NamedTuple):
    label: str
    terms: Sparse
    lower: mpq | None
    upper: mpq | None


class Implications:
    def __init__(self, premises: Sequence[Line], integer: Sequence[bool]) -> None:
        self._integer = integer
        self._sides: dict[Sparse, mpq] = {}
        # (j, True) -> the upper bound of column j; (j, False) -> its lower bound.
        self._bounds: dict[tuple[int, bool], mpq] = {}
        self._is_empty = False  # no point meets the premises
        self._rounds_left = _ROUNDS
        for line in premises:
            for terms, side in _halves(line):
                self._sides[terms] = min(side, self._sides.get(terms, side))

    def imply(self, line: Line) -> bool:
        return all(self._imply_half(terms, side) for terms, side in _halves(line))

    def _imply_half(self, terms: Sparse, side: mpq) -> bool:
        if terms in self._sides and self._sides[terms] <= side:
            return True
        while not self._is_empty:
            highest = self._extremes(terms, highest=True)
            if None not in highest and _total(highest) <= side:
                return True
            if not self._rounds_left:
                return False
            changes = [self._tighten(*half) for half in self._sides.items()]
            self._rounds_left = self._rounds_left - 1 if any(changes) else 0
        return True

    def _extremes(self, terms: Sparse, *, highest: bool) -> list[mpq | None]:
        """Return each term's highest or lowest value, `None` where it has none."""
        bounds = (self._bounds.get((j, (a > 0) == highest)) for j, a in zip(*terms))
        return [None if bound is None else a * bound for a, bound in zip(terms[1], bounds)]

    def _tighten(self, terms: Sparse, side: mpq) -> bool:
        """Bound each term by the side minus the lowest value of the others."""
        lowest = self._extremes(terms, highest=False)
        open_terms = lowest.count(None)
        slack = side - _total(lowest)
        if not open_terms and slack < 0:
            self._is_empty = True
            return True
        changed = False
        for j, a, own in zip(*terms, lowest):
            if open_terms == (own is None):
                changed |= self._offer(j, a > 0, (slack + (own or ZERO)) / a)
        return changed

    def _offer(self, j: int, is_upper: bool, bound: mpq) -> bool:
        if self._integer[j]:
            bound = mpq(bound // 1 if is_upper else -(-bound // 1))
        known = self._bounds.get((j, is_upper))
        if known is not None and (
            (bound >= known if is_upper else bound <= known) or bit_length(bound) > _LONGEST_BITS
        ):
            return False
        self._bounds[j, is_upper] = bound
        return True


def _total(values: list[mpq | None]) -> mpq:
    return exact_sum([value for value in values if value is not None])


def _halves(line: Line) -> Iterator[_Half]:
    """Yield each side of a line as <=, scaled so that its first coefficient is 1 or -1."""
    indices, values = line.terms
    size = abs(values[0]) if values else 1
    for side, scale in ((line.upper, size), (line.lower, -size)):
        if side is not None:
            yield (indices, tuple([a / scale for a in values])), side / scale
