"""An audit's steps: gather the claim, measure it, prove the truth, and judge."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactlp.auditing.claim import make_claim
from exactlp.auditing.findings import Audit, DualFindings, Verdict
from exactlp.auditing.inputs import Inputs, gather
from exactlp.auditing.measure import Measured, measure_duals
from exactlp.auditing.truth import Prover, Truth, has_open_sides
from exactlp.auditing.verdict import DEFAULT_TOLERANCE, Trial
from exactlp.certificate import Certificate, Optimal, Unknown
from exactlp.errors import InputError
from exactlp.events import Progress
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.rational import Floats, to_fraction, to_rational
from exactlp.text import clipped
from exactlp.vector import Vector


def audit(
    model: Any,
    *solutions: Any,
    tolerance: Any = None,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    limits: ReadLimits = DEFAULT_LIMITS,
    progress: Callable[[Progress], None] | None = None,
) -> Audit:
    """Prove or refute what a floating-point solver said. The result is true if the answer holds.

    Args:
        model: a Model, a Problem or a path. A solved `highspy.Highs` or PuLP problem carries its
            own answer, and then no solution is needed.
        *solutions: the parts of one answer: paths of values, duals and a basis; a dict or a
            sequence of values; SciPy's `OptimizeResult`; a `highspy.Highs`; a PuLP problem.
        tolerance: for violations and for the value, relative above 1. The default is 1e-6.
        time_limit: seconds, after which what is not settled is `undecided`.
        floats: what a float means in a model that comes from highspy or PuLP.
        limits: what a file may ask of its reader.
        progress: called a few times a second.
    """
    allowed, prover = checked_tolerance(tolerance), Prover(time_limit, progress)
    inputs = gather(model, solutions, floats, limits, False)
    problem = inputs.problem
    for listing in inputs.listings:
        if listing.activities and len(listing.activities.items) == problem.row_count + 1:
            from exactlp.auditing.objective_row import drop_objective_row

            drop_objective_row(problem, listing)
    claim = make_claim(problem, inputs.listings)
    measured = None
    if claim.point is not None:
        measured = Measured(problem, Vector.of(claim.point.values), claim.point, allowed)
    truth = prover.prove(problem, claim, measured)
    if truth.basis_point is not None:
        measured = Measured(problem, truth.basis_point, None, allowed)
    return _findings(Trial(problem, claim, measured, truth.outcome), truth, inputs, allowed, prover)


def checked_tolerance(tolerance: Any) -> mpq:
    try:
        value = DEFAULT_TOLERANCE if tolerance is None else to_rational(tolerance)
        if value >= 0:
            return value
    except InputError:
        pass
    raise InputError(f"the tolerance must be a number, 0 or more, not {clipped(repr(tolerance))}")


def _findings(trial: Trial, truth: Truth, inputs: Inputs, tolerance: mpq, prover: Prover) -> Audit:
    problem, claim, measured, outcome = trial.problem, trial.claim, trial.measured, trial.outcome
    verdict, reason = trial.ruling()
    cause = duals = None
    if verdict not in (Verdict.EXACT, Verdict.ACCURATE, Verdict.UNDECIDED):
        from exactlp.auditing.causes import likely_cause

        cause = likely_cause(trial, verdict, truth.rounding, prover)
    if measured and claim.duals and not problem.has_integers:
        duals = measure_duals(measured, claim.duals)
    return Audit(
        verdict=verdict,
        reason=reason,
        status=outcome.status,
        optimum=to_fraction(outcome.objective) if isinstance(outcome, Optimal) else None,
        incumbent=_outward(outcome.objective) if isinstance(outcome, Unknown) else None,
        bound=_outward(outcome.bound) if isinstance(outcome, Unknown) else None,
        writers=tuple(claim.writers),
        precision=str(claim.point.precision) if claim.point else None,
        tolerance=to_fraction(tolerance),
        claimed_status=claim.status.value,
        claimed_status_text=claim.status_text,
        stated_objective=_outward(claim.objective),
        point_objective=_outward(measured.value if measured else None),
        error=_outward(trial.error),
        correct_digits=trial.correct_digits,
        violations=measured.violations if measured else (),
        violation_count=measured.violation_count if measured else 0,
        duals=duals,
        basis=truth.basis,
        rounding=truth.rounding,
        cause=cause,
        differences=inputs.differences,
        notes=(*inputs.notes, *_notes(trial, duals)),
        problem=problem,
        certificate=Certificate.of(problem, outcome),
    )


def _outward(value: mpq | None) -> Fraction | None:
    return None if value is None else to_fraction(value)


def _notes(trial: Trial, duals: DualFindings | None) -> Iterator[str]:
    claim = trial.claim
    if claim.writers == ["GLPK"] and claim.status_text == "undefined":
        if trial.problem.has_integers:
            yield "GLPK records no status for an integer model whose relaxation has no optimum."
        else:
            yield "GLPK's presolver records no status when it finds no optimum; try --nopresol."
    if trial.convention:
        yield f"The stated objective {trial.convention[1]}. That is not held against it."
    if duals and not all(violation.excused_by for violation in duals.violations):
        yield "The duals are not feasible, so they prove nothing. The verdict is on the point."
    if trial.problem.has_integers and trial.measured and (claim.duals or claim.column_places):
        yield "Duals and bases say nothing of an integer optimum, and are not judged."
    if trial.measured and claim.point is None and has_open_sides(trial.problem, claim):
        yield (
            "The basis does not say at which side its ranged rows stand, so the side nearer to "
            "the optimum is taken. Give the file of values too, to settle that."
        )
