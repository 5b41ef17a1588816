"""A problem as: maximise c·x subject to Ax <= b, with whole data and free variables.

Each side of a row or column becomes one inequality, times a positive integer. x is not changed.
The certificates of this form, which the methods here map back to the problem's own signs:

    optimal      Ax <= b,  y >= 0,  Aᵀy = c,  b·y = c·x
    infeasible   y >= 0,  Aᵀy = 0,  b·y < 0
    unbounded    Ax <= b,  Ad <= 0,  c·d > 0

The data are plain `int`, which is the fastest type for short numbers. Divide them with `mpq`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from operator import neg
from typing import NamedTuple

from gmpy2 import mpq, mpz

from exactlp.basis import Basis, Place
from exactlp.certificate import Infeasible, Optimal, Unbounded
from exactlp.matrix import Sparse, clear_denominators
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO
from exactlp.run import Run
from exactlp.vector import Vector

Numbers = Iterable[mpq | int]
# One multiplier for each inequality, or only the non-zero ones by position.
Multipliers = Numbers | Mapping[int, mpq]


class WholeSide(NamedTuple):
    """One side of a row or a column, times `scale`, which is negative for a lower side."""

    line: int  # the rows count first, then the columns
    columns: tuple[int, ...]
    entries: list[mpz]
    side: mpz
    scale: mpz


@dataclass(frozen=True)
class Origin:
    """The side of a row or column that an inequality stands for."""

    is_row: bool
    index: int
    is_upper: bool
    name: str


@dataclass(frozen=True, repr=False)
class Inequalities:
    """Inequality k is `rows[k]·x <= sides[k]`. Rows come first, then bounds; upper before lower."""

    problem: Problem
    costs: tuple[int, ...]
    cost_scale: int  # `costs` over the problem's costs: negative when it minimises
    rows: list[tuple[int, ...]]  # dense; a row may be zero
    sides: list[int]
    # Inequality k is line `lines[k]` times `scales[k]`, which is negative for a lower side.
    # Line i is row i, and line m + j is column j.
    lines: list[int]
    scales: list[int]
    equations: list[int]  # each k whose opposite is k + 1

    @classmethod
    def of(cls, problem: Problem, run: Run | None = None) -> Inequalities:
        """Convert a problem, within the time limit of `run` if there is one."""
        n = problem.column_count
        costs, scale = whole_multiple(problem.costs)
        sign = -problem.sense.sign
        form = cls(problem, tuple([sign * c for c in costs]), sign * scale, [], [], [], [], [])
        stride = 1 + 10_000 // (n + 1)
        for k, (line, columns, entries, side, factor) in enumerate(whole_sides(problem)):
            if run is not None and not k % stride:
                run.checkpoint()
            row = list(map(int, entries))
            if len(row) < n:
                row, short = [0] * n, row
                for j, value in zip(columns, short):
                    row[j] = value
            if (
                k
                and form.lines[-1] == line
                and (form.scales[-1], form.sides[-1]) == (-factor, -side)
            ):
                form.equations.append(k - 1)
            form.rows.append(tuple(row))
            form.sides.append(int(side))
            form.lines.append(line)
            form.scales.append(int(factor))
        return form

    def origin(self, k: int) -> Origin:
        line, m, is_upper = self.lines[k], self.problem.row_count, self.scales[k] > 0
        if line < m:
            return Origin(True, line, is_upper, self.problem.row_names[line])
        return Origin(False, line - m, is_upper, self.problem.column_names[line - m])

    def value(self, objective: mpq | int) -> mpq:
        """Turn a value of c·x into the problem's own objective."""
        return mpq(objective) / self.cost_scale + self.problem.constant

    def optimal(self, x: Numbers, y: Multipliers) -> Optimal:
        point = Vector.of(x)
        return Optimal(self.problem.value(point), point, self._by_row(y, ONE / self.cost_scale))

    def infeasible(self, y: Multipliers) -> Infeasible:
        return Infeasible(self._by_row(y, -ONE))

    def unbounded(self, x: Numbers, ray: Numbers) -> Unbounded:
        return Unbounded(Vector.of(x), Vector.of(ray))

    def basis(self, tight: Iterable[int]) -> Basis:
        """Return the simplex basis of the vertex where n independent inequalities are tight."""
        m = self.problem.row_count
        places = [Place.BASIC] * (m + self.problem.column_count)
        for k in tight:
            places[self.lines[k]] = Place.UPPER if self.scales[k] > 0 else Place.LOWER
        return Basis.of(self.problem, tuple(places[m:]), tuple(places[:m]))

    def _by_row(self, y: Multipliers, factor: mpq) -> Vector:
        """Add up the two sides of each row. Bounds need no multiplier: theirs is a reduced cost."""
        m = self.problem.row_count
        totals: dict[int, mpq] = {}
        for k, multiplier in y.items() if isinstance(y, Mapping) else enumerate(y):
            if multiplier and (i := self.lines[k]) < m:
                totals[i] = totals.get(i, ZERO) + factor * multiplier * self.scales[k]
        packed = Vector.of(totals.values())
        numerators = list(Vector.zeros(m).numerators)
        for i, numerator in zip(totals, packed.numerators):
            numerators[i] = numerator
        return Vector(tuple(numerators), packed.denominator)


def whole_multiple(values: tuple[mpq, ...]) -> tuple[list[int], int]:
    """Return what `clear_denominators` does, as plain `int`."""
    whole, scale = clear_denominators(values)
    return list(map(int, whole)), int(scale)


def whole_sides(problem: Problem) -> Iterator[WholeSide]:
    for line, (columns, values), side, sign in sides(problem):
        whole, scale = clear_denominators((*values, side))
        if sign < 0:
            whole, scale = list(map(neg, whole)), -scale
        last = whole.pop()
        yield tuple.__new__(WholeSide, (line, columns, whole, last, scale))  # twice as fast


def sides(problem: Problem) -> Iterator[tuple[int, Sparse, mpq, int]]:
    """Yield each side's line, entries and value, with 1 if it is an upper side and else -1."""
    units = (((j,), (ONE,)) for j in range(problem.column_count))
    uppers = problem.row_upper + problem.column_upper
    lowers = problem.row_lower + problem.column_lower
    for line, (entries, upper, lower) in enumerate(zip(chain(problem.rows, units), uppers, lowers)):
        if upper is not None:
            yield line, entries, upper, 1
        if lower is not None:
            yield line, entries, lower, -1
