"""An audit's steps: gather the claim, measure it, prove the truth, and judge."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactlp.auditing.claim import make_claim
from exactlp.auditing.completion import complete
from exactlp.auditing.findings import Audit, DualFindings, Verdict
from exactlp.auditing.inputs import Inputs, gather
from exactlp.auditing.judge import Judge, Judgement
from exactlp.auditing.measure import measure_duals
from exactlp.auditing.truth import AuditProver, has_open_sides
from exactlp.auditing.verdict import DEFAULT_TOLERANCE, Trial
from exactlp.certificate import Certificate, Optimal, Status, Unknown
from exactlp.errors import InputError
from exactlp.events import Progress
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.solutions.listing import Stated, solver_number
from exactlp.pacing import LimitReached
from exactlp.problem import EMPTY_PROBLEM, Problem
from exactlp.rational import ZERO, Floats, format_decimal, to_fraction
from exactlp.text import clipped


def audit(
    model: Any,
    *solutions: Any,
    status: str | None = None,
    tolerance: Any = None,
    gap: Any = None,
    data_tolerance: Any = None,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    limits: ReadLimits = DEFAULT_LIMITS,
    progress: Callable[[Progress], None] | None = None,
) -> Audit:
    """Prove or refute what a floating-point solver said. The result is true if the answer holds.

    Args:
        model: a Model, a Problem, a path, or another library's model. A solved one carries its
            own answer, and then no solution is needed.
        *solutions: the parts of one answer: paths of values, duals and a basis; a dict or a
            sequence of values; the result of SciPy, MathOpt, Pyomo or COBRApy; a solved model.
        status: a claim that comes without a file: "infeasible", "unbounded",
            "infeasible-or-unbounded", or "optimal" beside values.
        tolerance: for violations and for the value, relative above 1. The default is 1e-6.
        gap: the relative gap that the solver was allowed. It excuses no violation.
        data_tolerance: how far each side and bound may move, relative above 1.
        time_limit: seconds, after which what is not settled is `undecided`.
        floats: what a float means in a model that comes from another library.
        limits: what a file may ask of its reader.
        progress: called a few times a second.
    """
    allowed, prover = checked_tolerance(tolerance), AuditProver(time_limit, progress)
    allowed_gap = checked_allowance("gap", gap)
    slack = checked_allowance("data tolerance", data_tolerance)
    problem = model if isinstance(model, Problem) else EMPTY_PROBLEM
    try:
        with prover.finishing():
            inputs = gather(model, solutions, status, floats, limits)
            problem = inputs.problem
            return _judged(inputs, allowed, allowed_gap, slack, prover)
    except LimitReached as limit:
        return _cut_short(problem, allowed, limit.reason)


def _judged(
    inputs: Inputs, allowed: mpq, allowed_gap: mpq, slack: mpq, prover: AuditProver
) -> Audit:
    problem = inputs.problem
    for listing in inputs.listings:
        if listing.activities and len(listing.activities.items) == problem.row_count + 1:
            from exactlp.auditing.objective_row import drop_objective_row

            drop_objective_row(problem, listing)
    claim = make_claim(problem, inputs.listings)
    if note := complete(problem, claim, allowed, prover):
        inputs.notes.append(note)
    judge = Judge(claim, allowed, allowed_gap, prover)
    own = judge.rule(problem)
    judgement = judge.rule_nearby(own, slack) if slack and not own.verdict.holds else own
    return _findings(judgement, judge, inputs, slack)


def _cut_short(problem: Problem, tolerance: mpq, reason: str) -> Audit:
    """Return an audit with no findings. If even the model was not read, it has an empty one."""
    nothing: dict[str, Any] = dict.fromkeys(field.name for field in fields(Audit))
    nothing |= dict.fromkeys(("writers", "violations", "differences", "notes"), ())
    return replace(
        Audit(**nothing),
        verdict=Verdict.UNDECIDED,
        reason=f"{reason} while the answer was read or measured",
        status=Status.UNKNOWN,
        tolerance=to_fraction(tolerance),
        claimed_status=Stated.UNSTATED.value,
        claimed_status_text="",
        violation_count=0,
        problem=problem,
        certificate=Certificate.of(problem, Unknown(reason)),
    )


def checked_tolerance(tolerance: Any) -> mpq:
    return DEFAULT_TOLERANCE if tolerance is None else checked_allowance("tolerance", tolerance)


def checked_allowance(name: str, given: Any) -> mpq:
    try:
        value = ZERO if given is None else solver_number(name, given)
        if value >= 0:
            return value
    except InputError:
        pass
    raise InputError(f"the {name} must be a number, 0 or more, not {clipped(repr(given))}")


def _findings(judgement: Judgement, judge: Judge, inputs: Inputs, slack: mpq) -> Audit:
    trial, truth, verdict, reason = judgement
    problem, claim, measured, outcome = trial.problem, trial.claim, trial.measured, trial.outcome
    cause = duals = None
    is_moved, advice = problem is not inputs.problem, []
    if verdict.accuses:
        from exactlp.auditing.causes import likely_cause
        from exactlp.auditing.rounded_model import with_rounding

        (verdict, reason), rounded = with_rounding(trial, (verdict, reason))
        advice = [rounded]
        with contextlib.suppress(LimitReached):  # the verdict stands without advice
            advice.append(judge.gap_advice(judgement))
            advice.append(None if slack else judge.data_advice(judgement))
            if verdict.accuses:
                cause = likely_cause(trial, verdict, truth.rounding, judge.prover)
    if is_moved:
        advice.append(
            f"Sides and bounds were moved by at most {format_decimal(slack)} (relative above 1). "
            "The truth above, and its proof, are of that nearby model."
        )
    if measured and claim.duals and problem.is_linear:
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
        tolerance=to_fraction(judge.tolerance),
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
        notes=(*inputs.notes, *filter(None, advice), *_notes(trial, duals)),
        problem=problem,
        certificate=Certificate.of(problem, outcome),
        gap=_outward(judge.gap or None),
        data_tolerance=_outward(slack or None),
        has_moved_limits=is_moved or None,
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
    if not trial.problem.is_linear and trial.measured and (claim.duals or claim.column_places):
        yield "Duals and bases say nothing of an integer optimum, and are not judged."
    if trial.measured and claim.point is None and has_open_sides(trial.problem, claim):
        yield (
            "The basis does not say at which side its ranged rows stand, so the side nearer to "
            "the optimum is taken. Give the file of values too, to settle that."
        )
