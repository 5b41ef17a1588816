"""Fill in what an answer leaves out by design: a writer's own columns, and the rest of a start."""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.auditing.claim import Claim, Printed
from exactlp.auditing.measure import Measured
from exactlp.auditing.names import added_columns, continuous_columns
from exactlp.auditing.truth import AuditProver
from exactlp.auditing.verdict import Trial
from exactlp.certificate import Unknown
from exactlp.errors import InputError
from exactlp.problem import Problem
from exactlp.rational import ZERO
from exactlp.text import clipped, counted
from exactlp.vector import Vector, exact_sum


def complete(problem: Problem, claim: Claim, tolerance: mpq, prover: AuditProver) -> str | None:
    """Change the claim's point, and return a note if its continuous columns were solved for."""
    if claim.point is None or not claim.point.omitted:
        return None
    added = [j for j in added_columns(problem) if j in claim.point.omitted]
    point = claim.point = _with(claim.point, {j: _implied(problem, claim.point, j) for j in added})
    rest = continuous_columns(problem)
    if not (problem.has_integers and rest and point.omitted.issuperset(rest)):
        return None
    # A start looks like a sparse solution, unless zeros would contradict its stated objective.
    zeros = Measured(problem, Vector.of(point.values), point, tolerance)
    if not (claim.is_start or Trial(problem, claim, zeros, Unknown("")).stated_disagrees):
        if claim.lists_zeros:
            raise InputError(
                f"nothing is given for column '{clipped(problem.column_names[rest[0]])}' or any "
                "other continuous one; this format lists every column, so the answer is cut short"
            )
        return None
    outcome = prover.solve_rest(problem, zeros.point)
    columns = counted(len(rest), "continuous column")
    if isinstance(outcome, Unknown):
        claim.point = claim.objective = None
    if (solved := getattr(outcome, "primal", None)) is None or claim.point is None:
        return f"The file lists only integer columns, and with them the rest is {outcome.status}."
    claim.point = _with(point, {j: solved[j] for j in rest})
    return (
        f"The file lists only integer columns, like a start. The rest ({columns}) was solved for."
    )


def _with(point: Printed, given: dict[int, mpq]) -> Printed:
    values = tuple([given.get(j, value) for j, value in enumerate(point.values)])
    return point._replace(values=values, omitted=point.omitted - given.keys())


def _implied(problem: Problem, point: Printed, j: int) -> mpq:
    """A constant's column is fixed, and a range's takes up what its equation lacks."""
    lower, upper = problem.column_lower[j], problem.column_upper[j]
    if lower == upper and lower is not None:
        return lower
    (i,), (coefficient,) = problem.columns[j]
    activity = exact_sum([a * point.values[k] for k, a in zip(*problem.rows[i]) if k != j])
    value = ((problem.row_lower[i] or ZERO) - activity) / coefficient
    # What lies beyond its bounds then shows as a violation of the user's own row.
    value = value if lower is None else max(value, lower)
    return value if upper is None else min(value, upper)
