"""Measure a point and its duals exactly, as printed.

A violation is excused when a point that meets the tolerance could have been printed so: the
tolerance and the effect of the writer's rounding add up.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactlp.auditing.claim import Printed
from exactlp.auditing.findings import DualFindings, Violation
from exactlp.auditing.logic import Miss, logical_misses
from exactlp.matrix import Sparse, reduced_costs, weighted_sum
from exactlp.pacing import paced
from exactlp.problem import Limits, Problem
from exactlp.rational import ZERO, to_fraction, to_rational
from exactlp.vector import Vector, exact_sum

_LISTED = 5  # of each kind, besides those that nothing excuses


class _Breach(NamedTuple):
    relative: mpq
    absolute: mpq
    position: int
    value: mpq
    limit: mpq


class Measured:
    """A point on a model. `printed` is `None` for a basis's point, which has no rounding."""

    def __init__(
        self, problem: Problem, point: Vector, printed: Printed | None, tolerance: mpq
    ) -> None:
        self.problem, self.point, self.printed, self.tolerance = problem, point, printed, tolerance

    @cached_property
    def value(self) -> mpq:
        return self.problem.value(self.point)

    @cached_property
    def activities(self) -> Vector:
        return activities_at(self.problem, self.point)

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """All that nothing excuses, and the worst others of each kind. The gravest come first."""
        problem = self.problem
        rows, bounds, integrality = self._breaches
        return _gravest_first(
            _listed("row", problem.row_names, rows, self.tolerance, self._row_error),
            _listed("bound", problem.column_names, bounds, self.tolerance, self._error),
            _listed("integrality", problem.column_names, integrality, self.tolerance, self._error),
            *[self._logical(kind, misses) for kind, misses in self._misses.items()],
        )

    @property
    def violation_count(self) -> int:
        return sum(map(len, self._breaches)) + sum(map(len, self._misses.values()))

    @property
    def passes(self) -> bool:
        return all(violation.excused_by for violation in self.violations)

    @cached_property
    def value_error(self) -> mpq:
        """How much of the objective the writer's rounding can account for."""
        costs = self.problem.costs
        return exact_sum(
            [abs(cost) * self._error(j) for j, cost in paced(enumerate(costs)) if cost]
        )

    @cached_property
    def _breaches(self) -> tuple[list[_Breach], list[_Breach], list[_Breach]]:
        problem = self.problem
        fractional = []
        for j, is_integer in paced(enumerate(problem.integer)):
            if is_integer and (value := self.point[j]).denominator != 1:
                # Never relative: 1000000.4 is no nearer to an integer than 0.4 is.
                distance = abs(value - round(value))
                fractional.append(_Breach(distance, distance, j, value, mpq(round(value))))
        return (
            list(_outside(self.activities, problem.row_lower, problem.row_upper)),
            list(_outside(self.point, problem.column_lower, problem.column_upper)),
            fractional,
        )

    @cached_property
    def _misses(self) -> dict[str, list[Miss]]:
        return logical_misses(self.problem, self.point)

    def _logical(self, kind: str, misses: list[Miss]) -> Iterator[Violation]:
        def error(k: int) -> mpq:
            return _line_error(misses[k].line, self._error)

        breaches = [_breach(k, miss.value, miss.limit) for k, miss in enumerate(misses)]
        return _listed(kind, [miss.name for miss in misses], breaches, self.tolerance, error)

    def _error(self, j: int) -> mpq:
        # An integer column shown as 0 is off: a trace of it times a big M excuses nothing.
        if self.printed is None or (self.problem.integer[j] and not self.printed.values[j]):
            return ZERO
        return self.printed.error(j)

    def _row_error(self, i: int) -> mpq:
        return _line_error(self.problem.rows[i], self._error)


def activities_at(problem: Problem, point: Vector) -> Vector:
    totals = weighted_sum(problem.columns, point, problem.row_count)
    return Vector(tuple(totals), point.denominator)


def measure_duals(measured: Measured, duals: Printed) -> DualFindings:
    """Reduced costs are computed from the duals, whatever the file lists for them."""
    problem, y = measured.problem, Vector.of(duals.values)
    d = reduced_costs(problem.rows, problem.costs, y)
    sign, tolerance = problem.sense.sign, measured.tolerance
    row_part, rows = _priced(y, problem.row_lower, problem.row_upper, sign, None)
    column_part, columns = _priced(
        d, problem.column_lower, problem.column_upper, sign, problem.costs
    )

    def cost_error(j: int) -> mpq:
        return _line_error(problem.columns[j], duals.error)

    violations = _gravest_first(
        _listed("dual", problem.row_names, rows, tolerance, duals.error),
        _listed("reduced cost", problem.column_names, columns, tolerance, cost_error),
    )
    bound = problem.constant + row_part + column_part
    gap = sign * (measured.value - bound)
    return DualFindings(violations, len(rows) + len(columns), to_fraction(bound), to_fraction(gap))


def _priced(
    factors: Vector, lowers: Limits, uppers: Limits, sign: int, costs: Sequence[mpq] | None
) -> tuple[mpq, list[_Breach]]:
    """Return the factors' part of the dual bound, and those that ask for a missing side."""
    total, wrong = ZERO, []
    for k, (factor, lower, upper) in paced(enumerate(zip(factors.numerators, lowers, uppers))):
        if factor:
            limit = lower if (factor > 0) == (sign > 0) else upper
            if limit is None:
                value = factors[k]
                size = max(1, abs(costs[k])) if costs else 1
                wrong.append(_Breach(abs(value) / size, abs(value), k, value, ZERO))
            elif limit:
                total += factor * limit
    return total / factors.denominator, wrong


def _outside(values: Vector, lowers: Limits, uppers: Limits) -> Iterator[_Breach]:
    scale = values.denominator
    for k, (scaled, lower, upper) in paced(enumerate(zip(values.numerators, lowers, uppers))):
        if lower is not None and scaled < (lower and lower * scale):
            yield _breach(k, values[k], lower)
        if upper is not None and scaled > (upper and upper * scale):
            yield _breach(k, values[k], upper)


def _breach(position: int, value: mpq, limit: mpq) -> _Breach:
    absolute = abs(value - limit)
    return _Breach(absolute / max(1, abs(limit)), absolute, position, value, limit)


def _line_error(line: Sparse, error: Callable[[int], mpq]) -> mpq:
    return exact_sum([abs(a) * error(k) for k, a in zip(*line)])


def _listed(
    kind: Any,
    names: Sequence[str],
    breaches: list[_Breach],
    tolerance: mpq,
    error: Callable[[int], mpq],
) -> Iterator[Violation]:
    if not breaches:
        return
    worst = heapq.nlargest(_LISTED, breaches)
    worst.append(max(breaches, key=lambda breach: breach.absolute))
    shown = {breach.position for breach in worst}
    for breach in paced(breaches):
        relative, absolute, position, value, limit = breach
        excuse: Any = "tolerance"
        if relative > tolerance:
            excess = absolute * (1 - tolerance / relative)
            excuse = "precision" if excess <= error(position) else None
        if excuse is None or position in shown:
            level, side = to_fraction(value), to_fraction(limit)
            sizes = to_fraction(absolute), to_fraction(relative)
            yield Violation(kind, names[position], level, side, *sizes, excuse)


def _gravest_first(*groups: Iterable[Violation]) -> tuple[Violation, ...]:
    found = [violation for group in groups for violation in group]
    # A sort cannot be stopped, and compares `mpq` far faster than `Fraction`.
    keys = [(v.excused_by is not None, -to_rational(v.relative)) for v in paced(found)]
    return tuple([found[k] for k in sorted(range(len(found)), key=keys.__getitem__)])
