"""Inequalities, each times a weight, laid out as a sum that a person can add up."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol

from gmpy2 import mpq

from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import to_fraction, to_rational
from exactlp.report.columns import aligned
from exactlp.vector import exact_sum

Terms = Sequence[tuple[str, Fraction]]


class WeightedLimit(Protocol):
    """One side of a row or one bound of a column, with its weight in a sum."""

    @property
    def kind(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def side(self) -> str: ...
    @property
    def limit(self) -> Fraction: ...
    @property
    def multiplier(self) -> Fraction: ...


class Addend(NamedTuple):
    """`terms` `relation` `limit`. A negative weight turns the relation round."""

    label: str
    terms: Terms
    relation: str
    limit: Fraction
    weight: Fraction


class Spelling(NamedTuple):
    """How numbers and users' names are written, and how many terms of a sum are."""

    number: Callable[[Fraction], str]
    name: Callable[[str], str]
    most_terms: int | None = None

    def addend(self, problem: Problem, member: WeightedLimit) -> Addend:
        label = self.name(member.name)
        if member.kind == "row":
            row = problem.rows[problem.row_index[member.name]]
            terms = [(problem.column_names[j], to_fraction(a)) for j, a in zip(*row)]
            label = f"row {label}"
        else:
            terms, label = [(member.name, Fraction(1))], f"{member.side} bound of {label}"
        relation = ">=" if member.side == "lower" else "<="
        return Addend(label, terms, relation, member.limit, member.multiplier)

    def sum(self, terms: Terms) -> str:
        parts: list[str] = []
        for name, a in terms[: self.most_terms]:
            factor = "" if abs(a) == 1 else f"{self.number(abs(a))} "
            sign = ("- " if a < 0 else "+ ") if parts else "-" * (a < 0)
            parts.append(f"{sign}{factor}{self.name(name)}")
        if len(terms) > len(parts):
            parts.append(f"+ ... ({len(terms):,} terms)")
        return " ".join(parts) or "0"

    def stated(self, addend: Addend) -> str:
        return f"{self.sum(addend.terms)} {addend.relation} {self.number(addend.limit)}"

    def multiplied(self, addend: Addend, relation: str) -> list[str]:
        """Return the cells of one line: the weight, the label, and both sides of the product."""
        weight = addend.weight
        product = self.sum([(name, _times(weight, a)) for name, a in paced(addend.terms)])
        side = f"{relation} {self.number(_times(weight, addend.limit))}"
        return [f"{self.number(weight)} *", addend.label, product, side]


def added(addends: Iterable[Addend]) -> tuple[Terms, Fraction]:
    """Return both sides of the weighted sum."""
    products: dict[str, list[mpq]] = {}
    sides = []
    for addend in paced(addends):
        weight = to_rational(addend.weight)
        sides.append(weight * to_rational(addend.limit))
        for name, a in addend.terms:
            products.setdefault(name, []).append(weight * to_rational(a))
    totals = [(name, exact_sum(terms)) for name, terms in paced(products.items())]
    return [(name, to_fraction(a)) for name, a in totals if a], to_fraction(exact_sum(sides))


def sum_table(lines: Sequence[Sequence[str]], widest: int) -> list[str]:
    """Lay out weights, labels, left and right sides. Left sides past `widest` are not aligned."""
    if all(len(line[2]) <= widest for line in lines):
        return aligned(lines, "><><")
    return aligned([[a, b, f"{c} {d}"] for a, b, c, d in lines], "><<")


def _times(a: Fraction, b: Fraction) -> Fraction:
    """Python's own gcd is quadratic in the length of the numbers, and GMP's is not."""
    return to_fraction(to_rational(a) * to_rational(b))
