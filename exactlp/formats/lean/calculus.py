"""Clauses over linear inequalities, each with its reason, as Refutation.lean checks them.

An atom is a linear form with whole coefficients. Literal 2a says that atom a is at least 0, and
2a + 1 that it is less, so `literal ^ 1` is the opposite. Every clause is true of every
counterexample, whatever case is open: what it rests on is among its literals.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.proof import Number

CONSTANT = -1  # the column that is always 1
Form = tuple[tuple[int, int], ...]  # (column, coefficient), by column and without zeros
Terms = Iterable[tuple[int, Number]]
Hints = list[tuple[int, int]]  # (literal, the clause that leaves only it)


class Premise(NamedTuple):
    """The literal is true unless one of the `doubts` is. An assumption needs no clause."""

    literal: int
    clause: int | None
    doubts: tuple[int, ...]


Parts = list[tuple[Premise, Number]]  # facts with positive weights


class Chain(NamedTuple):
    hints: Hints
    last: int


class Cancellation(NamedTuple):
    hints: Hints
    weights: list[tuple[int, int]]  # (weight, a false literal)
    slack: int


class Definition(NamedTuple):
    column: int


class Invariance(NamedTuple):
    """Unless a literal of `escape` is true, the map sends counterexamples to counterexamples."""

    map: Mapping[int, int]  # from a column that moves to k for x[k], or ~k for 1 - x[k]
    escape: tuple[int, ...]
    witnesses: list[int]  # for each axiom, a clause that starts with its image


class Mirror(NamedTuple):
    invariance: int
    source: int


Reason = Chain | Cancellation | Definition | Invariance | Mirror


class Deduction(NamedTuple):
    """Axioms, and then clauses with their reasons, of which the last is empty."""

    integer: Sequence[bool]  # the defined columns follow the model's
    definitions: Sequence[int]
    atoms: Sequence[Form]
    clauses: Sequence[tuple[int, ...]]
    reasons: Sequence[Reason]
    chosen: Sequence[int]  # each axiom's place among the clauses that Lean makes of the model

    @property
    def axiom_count(self) -> int:
        return len(self.clauses) - len(self.reasons)


def cited(reason: Reason | None) -> list[int]:
    """Return the clauses that a reason rests on."""
    match reason:
        case Chain(hints, last):
            return [last, *[k for _, k in hints]]
        case Cancellation(hints):
            return [k for _, k in hints]
        case Invariance():
            return reason.witnesses
        case Mirror():
            return list(reason)
    return []


def assumed(literal: int) -> Premise:
    return Premise(literal, None, (literal ^ 1,))


class Calculus:
    def __init__(self, integer: Sequence[bool]) -> None:
        self.integer = list(integer)  # the defined columns follow the model's
        self.column_count = len(integer)
        self.definitions: list[int] = []  # each defined column's atom
        self.atoms: list[Form] = []
        self.clauses: list[tuple[int, ...]] = []
        self.reasons: list[Reason | None] = []  # an axiom has none
        self.work = 0  # the entries held
        self._atom_numbers: dict[Form, int] = {}
        self._clause_numbers: dict[tuple[int, ...], int] = {}
        self._forms: dict[int, Form] = {}
        self.plain((), 1)  # Lean gives a symmetry the clause of literals 0 and 1

    def plain(self, terms: Terms, side: Number) -> int:
        """Return the even literal of terms·x >= side, times its denominators' least multiple."""
        entries = [(j, a) for j, a in (*terms, (CONSTANT, -side)) if a]
        scale = math.lcm(*[int(a.denominator) for _, a in entries])
        form = tuple(sorted([(j, int(a * scale)) for j, a in entries]))
        if form not in self._atom_numbers:
            self._atom_numbers[form] = len(self.atoms)
            self.atoms.append(form)
            self.work += len(form)
        return 2 * self._atom_numbers[form]

    def literal(self, terms: Sequence[tuple[int, int]], side: Number) -> int:
        """The same, but x <= k for an integer column is the opposite of x >= k + 1."""
        if len(terms) == 1 and side.denominator == 1:
            j, a = terms[0]
            if a == -1 and self.integer[j]:
                return self.plain([(j, 1)], 1 - side) ^ 1
        return self.plain(terms, side)

    def form(self, literal: int) -> Form:
        """Return what is at least 0 if the literal is true. Over integers it is rounded."""
        if not literal & 1:
            return self.atoms[literal >> 1]
        if literal not in self._forms:
            form = {j: -a for j, a in self.atoms[literal >> 1]}
            if not self.is_strict(literal):
                form[CONSTANT] = form.get(CONSTANT, 0) - 1
            self._forms[literal] = tuple(sorted(form.items()))
        return self._forms[literal]

    def is_strict(self, literal: int) -> bool:
        columns = (j for j, _ in self.atoms[literal >> 1] if j != CONSTANT)
        return bool(literal & 1) and not all(map(self.integer.__getitem__, columns))

    def total(self, parts: Parts) -> dict[int, Number]:
        """Add up what the facts say."""
        total: dict[int, Number] = {}
        for fact, weight in parts:
            for j, a in self.form(fact.literal):
                total[j] = total.get(j, 0) + weight * a
        return total

    def add(self, literals: tuple[int, ...], reason: Reason | None, size: int = 0) -> int:
        """Return the number of a clause. One that is known already keeps its first reason."""
        if literals in self._clause_numbers and not isinstance(reason, Invariance | None):
            return self._clause_numbers[literals]
        if not isinstance(reason, Invariance):  # its own clause says nothing
            self._clause_numbers.setdefault(literals, len(self.clauses))
        self.clauses.append(literals)
        self.reasons.append(reason)
        self.work += len(literals) + size
        return len(self.clauses) - 1

    def fact(self, literal: int, clause: int) -> Premise:
        return Premise(literal, clause, tuple([k for k in self.clauses[clause] if k != literal]))

    def chain(self, hints: Hints, last: int) -> int:
        """Resolve clause `last` with the hints, and leave out the hints that it does not need."""
        literals, used = set(self.clauses[last]), []
        for literal, clause in reversed(hints):
            if literal ^ 1 in literals:
                used.append((literal, clause))
                literals.remove(literal ^ 1)
                literals.update([k for k in self.clauses[clause] if k != literal])
        if not used:
            return last
        return self.add(tuple(sorted(literals)), Chain(used[::-1], last), len(used))

    def starting_with(self, first: tuple[int, ...], clause: int) -> int:
        """Put these literals at the front of a clause."""
        rest = [k for k in self.clauses[clause] if k not in first]
        return self.add((*first, *rest), Chain([], clause))

    def contradiction(self, parts: Parts, slack: Number) -> int:
        """Return the clause of the facts' doubts, given that the facts and `slack` add up to 0."""
        scale = math.lcm(int(slack.denominator), *[int(w.denominator) for _, w in parts])
        whole = [int(weight * scale) for _, weight in parts]
        divisor = math.gcd(int(slack * scale), *whole)
        weights = [(w // divisor, fact.literal ^ 1) for w, (fact, _) in zip(whole, parts)]
        doubts: set[int] = set()
        for fact, _ in parts:
            doubts.update(fact.doubts)
        reason = Cancellation(
            hints_of(fact for fact, _ in parts), weights, int(slack * scale) // divisor
        )
        return self.add(tuple(sorted(doubts)), reason, 2 * len(parts))


def hints_of(facts: Iterable[Premise]) -> Hints:
    return [(fact.literal, fact.clause) for fact in facts if fact.clause is not None]


def over(weight: Number, divisor: Number) -> Number:
    return weight if divisor == 1 else mpq(weight) / divisor
