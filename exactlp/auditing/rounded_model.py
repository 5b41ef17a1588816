"""An answer is not blamed for what the rounding of the model's file may have done.

The solver's own model is then unknown, so the answer is not cleared either: it is `undecided`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.auditing.findings import Verdict, Violation
from exactlp.auditing.measure import Measured
from exactlp.auditing.verdict import Ruling, Trial
from exactlp.certificate import Status
from exactlp.formats.rounded_files import rounding_writer
from exactlp.formats.solutions.precision import Precision
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import ZERO, to_rational
from exactlp.vector import exact_sum


class _RoundingWriter(NamedTuple):
    precision: Precision
    call: str  # the audit that needs no file


_WRITERS = {
    "OR-Tools": _RoundingWriter(Precision(digits=6), "exactlp.audit(solver)"),
    "CBC": _RoundingWriter(Precision(places=5), "exactlp.audit(model), from python-mip,"),
}
# An optimum is taken to move by up to so many times the worst relative rounding of the data.
_AMPLIFICATION = 10


def with_rounding(trial: Trial, ruling: Ruling) -> tuple[Ruling, str | None]:
    """Return the ruling that a rounded file allows, and a note if it was rounded."""
    name = rounding_writer(trial.problem)
    if name is None or not ruling[0].accuses:
        return ruling, None
    precision, call = _WRITERS[name]
    numbers = set(paced(_numbers(trial.problem)))
    rounded = [n for n in paced(numbers) if _may_be_rounded(n, precision)]
    note = (
        f"The model file {'was' if rounded else 'may have been'} rounded: {name} writes "
        f"{precision}. The adapter reads every digit, so call {call} on the solved object instead."
    )
    if rounded and _explains(trial, precision, rounded):
        reason = f"{ruling[1]}, but the model file was rounded by enough to explain that"
        return (Verdict.UNDECIDED, reason), note
    return ruling, note


def _numbers(problem: Problem) -> Iterator[mpq]:
    limits = problem.row_lower + problem.row_upper + problem.column_lower + problem.column_upper
    yield from filter(None, (*limits, *problem.costs, problem.constant))
    for _, values in problem.rows:
        yield from values


def _may_be_rounded(number: mpq, precision: Precision) -> bool:
    """Whether it uses the last digit that the writer keeps, or that digit is not even the units."""
    unit = 2 * precision._replace(doubles=False).error(number)
    return bool(unit > 1 or (number / (10 * unit)).denominator != 1)


def _explains(trial: Trial, precision: Precision, rounded: list[mpq]) -> bool:
    measured = trial.measured
    if measured is None or trial.outcome.status is Status.UNBOUNDED:
        return False
    for violation in paced(measured.violations):
        if not violation.excused_by and violation.absolute > _reach(measured, violation, precision):
            return False
    size = exact_sum(abs(cost * value) for cost, value in zip(trial.problem.costs, measured.point))
    worst = max([precision.error(number) / abs(number) for number in paced(rounded)])
    return not trial.error or abs(trial.error) <= _AMPLIFICATION * worst * max(1, size)


def _reach(measured: Measured, violation: Violation, precision: Precision) -> mpq:
    """Return how much of a violation the rounding of its side and coefficients can make."""
    if violation.kind not in ("row", "bound"):
        return ZERO
    limit = to_rational(violation.limit)
    reach = precision.error(limit) + measured.tolerance * max(1, abs(limit))
    if violation.kind == "row":
        row = measured.problem.rows[measured.problem.row_index[violation.name]]
        reach += exact_sum(precision.error(a) * abs(measured.point[j]) for j, a in zip(*row))
    return reach
