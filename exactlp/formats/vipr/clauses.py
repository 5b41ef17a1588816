"""Restate learnt clauses and defined columns in VIPR's rules.

A clause becomes a nogood: an absurdity that rests on one assumption for each of its literals.
Resolution is then `uns`, one short line for each hint. VIPR cannot add a column, but it needs none:
to assume a value for a defined column is to assume one side of the inequality that defines it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Sized
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq, mpz

from exactlp.formats.vipr.facts import Fact, Reasons, Sides, absurdity, halves, whole_sparse
from exactlp.proof import Define
from exactlp.rational import ONE, ZERO
from exactlp.vipr import AT_LEAST, AT_MOST, Rule

Terms = list[tuple[int, int]]
Bounds = dict[int, list[Fact | None]]  # for each sense, every column's current bound


class BeyondVipr(Exception):
    """The proof takes a step that cannot be restated."""


class Nogood(NamedTuple):
    fact: Fact  # an absurdity, which assumes that these literals are 0
    literals: frozenset[int]


class ViprRow(NamedTuple):
    """A constraint of the proof: whole `terms`, which are `scale` times those of its facts."""

    terms: Terms
    scale: mpz
    sides: Sides
    nogood: Nogood | None = None
    # With a defined column its facts cannot be written, and it stands for the sum of these.
    parts: Sequence[Part] | None = None


class Part(NamedTuple):
    row: ViprRow
    weight: int
    zero: int | None  # the row holds only while this literal is 0


class Nogoods:
    """Follows the clause steps of a proof. `bounds` belongs to the caller, who keeps it current."""

    def __init__(self, integer: Sequence[bool], bounds: Bounds) -> None:
        self._integer, self._bounds = integer, bounds
        self._assumed: dict[int, Fact] = {}  # "this literal is 0"
        self.units: dict[Fact, Nogood] = {}  # the bounds that a clause of one literal gave

    def is_defined(self, terms: Terms) -> bool:
        return any(j >= len(self._integer) for j, _ in terms)

    def define(self, terms: Terms, step: Define) -> list[ViprRow]:
        """Add the column, and return the two constraints that the step pushes."""
        if self.is_defined(terms):
            raise BeyondVipr
        z = len(self._bounds[AT_LEAST])
        self._bounds[AT_LEAST].append(Fact(AT_LEAST, ZERO, None))
        self._bounds[AT_MOST].append(Fact(AT_MOST, ONE, None))
        rows = []
        for half, zero, far, big in zip(
            halves(whole_sparse(terms), mpq(step.value)),
            (~z, z),
            (step.least, step.value - 1),
            (step.least - step.value, step.value - 1 - step.most),
        ):
            self._assumed[zero] = half
            stated = Fact(half.sense, mpq(far), None)
            part = Part(ViprRow(terms, mpz(1), Sides(half, half)), half.sense, zero)
            rows.append(ViprRow([*terms, (z, big)], mpz(1), Sides(stated, stated), parts=[part]))
        return rows

    def learn(self, literals: Sequence[int], hints: Sequence[ViprRow]) -> ViprRow:
        """Return the constraint that a clause step pushes."""
        nogood = self._refute(literals, hints)
        terms = [(k, 1) if k >= 0 else (~k, -1) for k in literals]
        side = mpq(1 - sum(k < 0 for k in literals))
        if self.is_defined(terms):
            stated = Fact(AT_LEAST, side, None)
            return ViprRow(terms, mpz(1), Sides(stated, stated), nogood, parts=())
        fact = nogood.fact
        if literals:
            floors = [floor for j, a in terms if (floor := self._bounds[a][j])]
            met, broken = halves(whole_sparse(terms), side)
            reasons = partial(self._as_inequality, nogood, met, broken, literals, floors)
            fact = Fact(AT_LEAST, side, met.terms, Rule.UNSPLIT, reasons)
        return ViprRow(terms, mpz(1), Sides(fact, fact), nogood)

    def _as_inequality(
        self, nogood: Nogood, met: Fact, broken: Fact, literals: Sequence[int], floors: list[Fact]
    ) -> Reasons:
        """If the sum of the literals is at most 0 then each one is 0, which the nogood refutes."""
        for k in nogood.literals:
            facts = [self._zero(~k) if m == k else floor for m, floor in zip(literals, floors)]
            reasons = [(fact, mpq(fact.sense)) for fact in (broken, *facts)]
            reason = Nogood(absurdity(Rule.COMBINE, reasons), frozenset([~k]))
            nogood = self._resolve(nogood, k, reason)
        first = Fact(AT_LEAST, met.side, met.terms, Rule.COMBINE, lambda: [(met, ONE)])
        return [(fact, ONE) for fact in (first, met, nogood.fact, broken)]

    def _refute(self, literals: Sequence[int], hints: Sequence[ViprRow]) -> Nogood:
        for k in literals:
            if self._is_fixed(~k):
                return self._unit(~k)
        zeros = dict.fromkeys(literals, 0)  # each with the length of the trail that made it 0
        trail: list[tuple[int, Callable[[int], Nogood]]] = []
        nogood = self._propagate(hints, zeros, trail)
        for k, reason in reversed(trail):
            if k in nogood.literals:
                nogood = self._resolve(nogood, k, reason(k))
        for k in sorted(nogood.literals.difference(literals)):
            if k in nogood.literals:
                nogood = self._resolve(nogood, k, self._unit(k))
        return nogood

    def _propagate(
        self,
        hints: Sequence[ViprRow],
        zeros: dict[int, int],
        trail: list[tuple[int, Callable[[int], Nogood]]],
    ) -> Nogood:
        """Extend the trail, as the checker does, until a hint cannot be met."""
        for row in hints:
            for forced, reason in self._consequences(row, zeros, trail):
                if forced is None:
                    return reason(None)
                if forced not in zeros and not self._is_fixed(forced):
                    trail.append((forced, reason))
                    zeros[forced] = len(trail)
        raise BeyondVipr

    def _consequences(
        self, row: ViprRow, zeros: dict[int, int], trail: Sized
    ) -> Iterator[tuple[int | None, Callable[[int | None], Nogood]]]:
        """Yield each literal that the row makes 0, or `None` if it cannot be met, and why."""
        if (nogood := row.nogood) is not None:
            left = [k for k in nogood.literals if k not in zeros and not self._is_fixed(k)]
            if len(left) <= 1:
                yield ~left[0] if left else None, lambda _: nogood
            return
        for sign, fact in zip((AT_LEAST, AT_MOST), row.sides):
            if fact is None or fact.sense == -sign:
                continue
            slack, free = -sign * fact.side * row.scale, []
            for j, a in row.terms:
                a *= sign
                k, cap = (j, self._bounds[AT_MOST][j]) if a > 0 else (~j, self._bounds[AT_LEAST][j])
                if cap is None:
                    break
                if k in zeros or self._is_fixed(k):
                    slack += min(a, 0)
                elif self._is_binary(j):
                    slack += max(a, 0)
                    free += [] if ~k in zeros else [(~k, abs(a))]
                else:
                    slack += a * cap.side
            else:
                reason = partial(self._explain, row, sign, zeros, len(trail))
                yield from [(None, reason)] if slack < 0 else []
                yield from [(k, reason) for k, a in free if a > slack]

    def _explain(
        self, row: ViprRow, sign: int, zeros: dict[int, int], now: int, forced: int | None
    ) -> Nogood:
        """Add up the row, the assumptions made by then, and the opposite of what it forced."""

        def is_zero(k: int) -> bool:
            return ~k == forced or zeros.get(k, now + 1) <= now or self._is_fixed(k)

        a: dict[int, int] = {}
        reasons, assumed = [], set()
        for part, weight, zero in [Part(row, sign, None)] if row.parts is None else row.parts:
            if zero is None or is_zero(zero):
                assumed.update([] if zero is None else [zero])
                reasons.append((part.sides[weight < 0], mpq(weight * part.scale)))
                for j, coefficient in part.terms:
                    a[j] = a.get(j, 0) + weight * coefficient
        for j, coefficient in a.items():
            k = j if coefficient > 0 else ~j
            if coefficient and is_zero(k):
                assumed.add(k)
                reasons.append((self._zero(k), mpq(-coefficient)))
            elif coefficient:
                reasons.append((self._cap(k), mpq(-coefficient)))
        cited = [(fact, weight) for fact, weight in reasons if fact is not None]
        if len(cited) < len(reasons) or sum([weight * fact.side for fact, weight in cited]) <= 0:
            raise BeyondVipr
        return Nogood(absurdity(Rule.COMBINE, cited), frozenset(assumed))

    def _resolve(self, nogood: Nogood, k: int, reason: Nogood) -> Nogood:
        """Drop the assumption that literal k is 0, which the reason shows."""
        if ~k not in reason.literals:
            return reason
        facts = nogood.fact, self._zero(k), reason.fact, self._zero(~k)
        literals = (nogood.literals - {k}) | (reason.literals - {~k})
        return Nogood(absurdity(Rule.UNSPLIT, [(fact, ONE) for fact in facts]), literals)

    def _unit(self, k: int) -> Nogood:
        """Refute that literal k is 1, where a bound makes it 0."""
        cap = self._cap(k)
        assert cap is not None
        if cap in self.units:
            return self.units[cap]
        reasons = [(fact, mpq(fact.sense)) for fact in (cap, self._zero(~k))]
        return Nogood(absurdity(Rule.COMBINE, reasons), frozenset([~k]))

    def _zero(self, k: int) -> Fact:
        if k not in self._assumed:
            j = max(k, ~k)
            self._assumed[~j], self._assumed[j] = halves(((j,), (ONE,)), ONE)
        return self._assumed[k]

    def _cap(self, k: int) -> Fact | None:
        """Return the bound that limits literal k from above."""
        return self._bounds[AT_MOST][k] if k >= 0 else self._bounds[AT_LEAST][~k]

    def _is_fixed(self, k: int) -> bool:
        """Whether the bounds make this a binary literal that is 0."""
        cap = self._cap(k)
        return cap is not None and cap.side != (k >= 0) and self._is_binary(max(k, ~k))

    def _is_binary(self, j: int) -> bool:
        lower, upper = self._bounds[AT_LEAST][j], self._bounds[AT_MOST][j]
        if lower is None or upper is None or not (j >= len(self._integer) or self._integer[j]):
            return False
        return bool(lower.side >= 0 and upper.side <= 1)
