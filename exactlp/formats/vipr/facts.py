"""The constraints of a VIPR proof that is being written, and the log that numbers them.

A derived constraint is written only once a written one cites it, so bounds that a solver found
and never used cost nothing. The DER section needs its length first and each step's last use, so
the steps wait in a temporary file.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import IO, NamedTuple, TextIO

from gmpy2 import mpq

from exactlp.matrix import Sparse, sparse
from exactlp.problem import Problem
from exactlp.rational import ONE, format_rational
from exactlp.vipr import AT_LEAST, AT_MOST, EQUAL, LETTERS, Rule, token

# Facts, each with its multiplier: a number, or its text. For `uns` the multipliers mean nothing.
Reasons = Sequence[tuple["Fact", mpq | str]]


@dataclass(eq=False, slots=True)
class Fact:
    sense: int
    side: mpq
    terms: Sparse | None  # None stands for the objective
    rule: Rule = Rule.ASSUME
    reasons: Callable[[], Reasons] = tuple
    number: int | None = None  # until it is written

    def text(self) -> str:
        terms = "OBJ" if self.terms is None else vector_text(*self.terms)
        return f"{LETTERS[self.sense]} {format_rational(self.side)} {terms}"


class Sides(NamedTuple):
    """The two limits of a row or a column. An equation is both."""

    lower: Fact | None
    upper: Fact | None


def absurdity(rule: Rule, reasons: Reasons) -> Fact:
    return Fact(AT_LEAST, ONE, ((), ()), rule, lambda: reasons)


def halves(terms: Sparse, value: mpq) -> tuple[Fact, Fact]:
    """Return the two assumptions of a branch."""
    return Fact(AT_LEAST, value, terms), Fact(AT_MOST, value - 1, terms)


def whole_sparse(terms: Iterable[tuple[int, int]]) -> Sparse:
    return sparse({j: mpq(a) for j, a in terms})


def vector_text(indices: Sequence[int], values: Sequence[mpq | str]) -> str:
    """The values must be texts or gmpy2 numbers, which have no limit on their length."""
    return "".join([str(len(indices)), *[f" {k} {value!s}" for k, value in zip(indices, values)]])


class Givens:
    """The CON section: every bound, then every row. A range takes two constraints."""

    def __init__(self, problem: Problem) -> None:
        self.named: list[tuple[str, Fact]] = []
        self.columns = [
            self._sides(f"{token(name)}~bound", ((j,), (ONE,)), lower, upper)
            for j, (name, lower, upper) in enumerate(
                zip(problem.column_names, problem.column_lower, problem.column_upper)
            )
        ]
        self.bound_count = len(self.named)
        names = map(token, problem.row_names)
        self.rows = list(map(self._row, names, problem.rows, problem.row_lower, problem.row_upper))

    def _row(self, name: str, terms: Sparse, lower: mpq | None, upper: mpq | None) -> Sides:
        if lower is None or lower != upper:
            return self._sides(name, terms, lower, upper)
        equation = self._add(name, EQUAL, lower, terms)
        return Sides(equation, equation)

    def _sides(self, name: str, terms: Sparse, lower: mpq | None, upper: mpq | None) -> Sides:
        low, high = (name, name) if None in (lower, upper) else (f"{name}~low", f"{name}~high")
        return Sides(self._add(low, AT_LEAST, lower, terms), self._add(high, AT_MOST, upper, terms))

    def _add(self, name: str, sense: int, side: mpq | None, terms: Sparse) -> Fact | None:
        if side is None:
            return None
        self.named.append((name, Fact(sense, side, terms, number=len(self.named))))
        return self.named[-1][1]


class Log:
    """The DER section."""

    def __init__(self, spool: IO[str], first_number: int) -> None:
        self._spool, self._first = spool, first_number
        self._last_use = array("q", range(first_number))

    def write(self, goal: Fact) -> Fact:
        """Write a fact, after those of its reasons that are not written yet."""
        waiting: list[tuple[Fact, Reasons | None]] = [(goal, None)]
        while waiting:
            fact, reasons = waiting.pop()
            if fact.number is not None:
                continue
            if reasons is None:
                reasons = fact.reasons()
                waiting.append((fact, reasons))
                waiting.extend([(cited, None) for cited, _ in reasons if cited.number is None])
            else:
                self._append(fact, reasons)
        return goal

    def copy_to(self, file: TextIO) -> None:
        last_uses = self._last_use[self._first :]
        if last_uses:  # a point alone needs no step
            last_uses[-1] = -1
        file.write(f"DER {len(last_uses)}\n")
        self._spool.seek(0)
        for line, last_use in zip(self._spool, last_uses, strict=True):
            file.write(f"{line[:-1]} {last_use}\n")

    def _append(self, fact: Fact, reasons: Reasons) -> None:
        number = fact.number = len(self._last_use)
        fact.reasons = tuple  # lets go of the facts that only this one needed
        self._last_use.append(number)
        multipliers: dict[int, mpq] = {}
        for cited, multiplier in reasons:
            k: int = cited.number  # type: ignore[assignment]
            multipliers[k] = multipliers[k] + multiplier if k in multipliers else multiplier
            self._last_use[k] = number
        details = ""
        if fact.rule is Rule.UNSPLIT:
            details = "".join([f" {cited.number}" for cited, _ in reasons])
        elif fact.rule in (Rule.COMBINE, Rule.ROUND):
            details = " " + vector_text(list(multipliers), list(multipliers.values()))
        self._spool.write(f"~{number} {fact.text()} {{ {fact.rule}{details} }}\n")
