"""The likely cause of a wrong answer, where the model or the claim makes one plain.

These sentences are guesses from solvers' usual defaults. No verdict depends on them.
"""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from exactlp.auditing.findings import RoundingFindings, Verdict
from exactlp.auditing.logic import indicator_advice
from exactlp.auditing.names import continuous_columns
from exactlp.auditing.truth import ADVICE_NODES, AuditProver
from exactlp.auditing.verdict import Trial
from exactlp.certificate import Infeasible, Optimal, Status
from exactlp.checker.linear import crossed_limits, proven_bound
from exactlp.formats.solutions.listing import Stated
from exactlp.formats.solutions.precision import AS_WRITTEN
from exactlp.formats.spelling import NO_LIMIT
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO, format_decimal, to_rational
from exactlp.text import clipped

_DROPPED = mpq(1, 10**9)  # HiGHS's small_matrix_value, SCIP's epsilon
_INFINITE = 10**20
# How other tools and our writers spell infinity. GLPK reads either as a number.
_NO_LIMITS = (mpq(10) ** 30, mpq(NO_LIMIT))
_TOLERANCE = mpq(1, 10**7)  # of primal and of dual feasibility
_SLIGHT = mpq(1, 10**5)  # the loosest integrality tolerance in common use
_GAP = mpq(1, 10**4)
_WIDE_RANGE = 10**9
_LOGICAL = ("indicator", "set", "semi-continuous")


def likely_cause(
    trial: Trial, verdict: Verdict, rounding: RoundingFindings | None, prover: AuditProver
) -> str | None:
    """Return one sentence, the most specific that fits."""
    problem = trial.problem
    return (
        _other_objective(trial)
        or _infinity_read_as_number(trial)
        or _stopped(trial)
        or _relaxed(trial)
        or _possible_mip_start(trial)
        or _big_m_leak(trial, rounding)
        or _dropped_coefficient(trial)
        or _infinite_limit(trial)
        or _beyond_doubles(problem)
        or _barely_infeasible(trial)
        or _tiny_costs(trial, verdict)
        or _stated_objective_differs(trial, verdict)
        or _gap(trial, verdict)
        or _other_sense(trial, verdict, prover)
        or _too_good(trial, verdict)
        or _slight_beside_terms(trial)
        or _wide_range(problem)
        or _dual_infeasible(trial)
    )


def _short(value: mpq) -> str:
    return format_decimal(value, 3)


def _other_objective(trial: Trial) -> str | None:
    problem, claim = trial.problem, trial.claim
    if claim.sense not in (None, problem.sense):
        return f"The solver was set to {claim.sense}, but the model says {problem.sense}."
    for name, theirs, ours in zip(problem.column_names, claim.costs or (), problem.costs):
        if theirs is not None and abs(theirs - ours) > _TOLERANCE * abs(ours) + _DROPPED:
            return (
                f"The file gives {clipped(name)} the cost {format_decimal(theirs)} and the model "
                f"{format_decimal(ours)}, so the solver had another version of the model."
            )
    return None


def _stated_objective_differs(trial: Trial, verdict: Verdict) -> str | None:
    if verdict is Verdict.WRONG_STATUS or not trial.stated_disagrees:
        return None
    return (
        "The stated objective is not the point's own, so the file was changed or the solver had "
        "another version of the model."
    )


def _infinity_read_as_number(trial: Trial) -> str | None:
    measured = trial.measured
    if measured is None or trial.outcome.status is not Status.UNBOUNDED:
        return None
    levels = [*measured.point, *measured.activities]
    for limit in _NO_LIMITS:
        if any(abs(abs(level) / limit - 1) <= _SLIGHT for level in levels):
            return (
                f"The point stops at {format_decimal(limit)}, so the solver took as a number "
                "what here means no limit."
            )
    return None


def _stopped(trial: Trial) -> str | None:
    if trial.claim.status is Stated.STOPPED:
        return "The solver stopped early, and does not claim that this point is optimal."
    status, measured = trial.outcome.status, trial.measured
    is_far_off = status is Status.INFEASIBLE and measured is not None and not measured.passes
    if trial.claim.status is Stated.UNSTATED and (status is Status.UNBOUNDED or is_far_off):
        return f"This format has no status, and solvers write a point for {status} models too."
    return None


def _dual_infeasible(trial: Trial) -> str | None:
    if trial.claim.status is Stated.INFEASIBLE and trial.outcome.status is Status.UNBOUNDED:
        return "Some presolvers say infeasible when they have only found that no optimum exists."
    return None


def _relaxed(trial: Trial) -> str | None:
    broken = [v for v in trial.measured.violations if not v.excused_by] if trial.measured else []
    if broken and all(v.kind == "integrality" for v in broken) and broken[0].absolute > _GAP:
        return "Only integrality is broken, as when a solver is given the LP relaxation."
    if broken and all(v.kind in _LOGICAL for v in broken) and broken[0].absolute > _GAP:
        return "Only logical constraints are broken, as when a solver or a file leaves them out."
    return None


def _possible_mip_start(trial: Trial) -> str | None:
    point, problem = trial.claim.point, trial.problem
    if point is None or trial.claim.objective is not None or not problem.has_integers:
        return None
    if not (rest := continuous_columns(problem)) or not point.omitted.issuperset(rest):
        return None
    return (
        "The file lists no continuous column, so all count as 0. If it is only a start, its "
        "stated objective would show that, but it has none."
    )


def _big_m_leak(trial: Trial, rounding: RoundingFindings | None) -> str | None:
    """Find the nearly whole column whose rounding moves some row the most."""
    problem, measured = trial.problem, trial.measured
    if measured is None or rounding is None:
        return None
    if rounding.objective is not None:
        change = abs(to_rational(rounding.objective) - measured.value)
        if change <= _SLIGHT * max(1, abs(measured.value)):
            return None
    leaks = [
        (abs(a) * distance, j, i, a)
        for j, value in enumerate(measured.point)
        if problem.integer[j] and 0 < (distance := abs(value - round(value))) <= _SLIGHT
        for i, a in zip(*problem.columns[j])
    ]
    if not leaks or (leak := max(leaks))[0] <= _SLIGHT:
        return _hidden_big_m_leak(trial)
    effect, j, i, a = leak
    value = measured.point[j]
    return (
        f"A big-M leak: {clipped(problem.column_names[j])} = {format_decimal(value, 15)} passes as "
        f"{format_decimal(round(value), 15)}, but its coefficient {_short(a)} in row "
        f"{clipped(problem.row_names[i])} turns the difference into {_short(effect)}."
        f"{indicator_advice(problem, i, j)}"
    )


def _hidden_big_m_leak(trial: Trial) -> str | None:
    """The solver may round its integer columns before it prints them."""
    problem = trial.problem
    for violation in paced(trial.measured.violations if trial.measured else ()):
        if violation.kind == "row" and not violation.excused_by:
            for j, a in zip(*problem.rows[problem.row_index[violation.name]]):
                needed = to_rational(violation.absolute) / abs(a)
                if problem.integer[j] and needed <= _SLIGHT:
                    column, row = clipped(problem.column_names[j]), clipped(violation.name)
                    return (
                        f"A big-M leak: with its coefficient {_short(a)}, a change of "
                        f"{_short(needed)} in the integer column {column} satisfies row {row}, "
                        "and solvers accept that as whole."
                        f"{indicator_advice(problem, problem.row_index[violation.name], j)}"
                    )
    return None


def _dropped_coefficient(trial: Trial) -> str | None:
    problem, rows = trial.problem, list(range(trial.problem.row_count))
    if trial.measured is not None and not trial.measured.passes:
        broken = (v for v in trial.measured.violations if v.kind == "row" and not v.excused_by)
        rows = [problem.row_index[violation.name] for violation in broken]
    for i in paced(rows):
        for j, a in zip(*problem.rows[i]):
            if abs(a) <= _DROPPED:
                return (
                    f"The coefficient {_short(a)} of {clipped(problem.column_names[j])} in row "
                    f"{clipped(problem.row_names[i])} is so small (1e-09 or less) that solvers "
                    "drop it."
                )
    return None


def _limits(problem: Problem) -> Iterator[tuple[str, mpq]]:
    for kind, names, *sides in (
        ("row", problem.row_names, problem.row_lower, problem.row_upper),
        ("column", problem.column_names, problem.column_lower, problem.column_upper),
    ):
        for name, *limits in paced(zip(names, *sides)):
            yield from ((f"{kind} {clipped(name)}", limit) for limit in limits if limit)


def _infinite_limit(trial: Trial) -> str | None:
    if trial.claim.status.denies_optimum or trial.claim.point is None:
        for owner, limit in _limits(trial.problem):
            if abs(limit) >= _INFINITE:
                return (
                    f"The limit {_short(limit)} of {owner} is so large (1e+20 or more) that "
                    "solvers read it as infinite."
                )
    return None


def _beyond_doubles(problem: Problem) -> str | None:
    for owner, limit in _limits(problem):
        if abs(limit) < _INFINITE and (shift := abs(mpq(float(limit)) - limit)) > _TOLERANCE:
            return (
                f"A double cannot hold the limit {format_decimal(limit, 20)} of {owner}: "
                f"rounding moves it by {_short(shift)}."
            )
    return None


def _barely_infeasible(trial: Trial) -> str | None:
    problem, outcome = trial.problem, trial.outcome
    if not isinstance(outcome, Infeasible):
        return None
    if trial.measured is not None:
        if not trial.measured.passes:
            return None
        worst = max((v.absolute for v in trial.measured.violations), default=0)
        return (
            f"The model is infeasible by less than solvers tolerate: this point misses by only "
            f"{_short(to_rational(worst))}."
        )
    if outcome.farkas is None or crossed_limits(problem):
        return None
    costs = (ZERO,) * problem.column_count
    bare = problem.replace(costs=costs, constant=ZERO, sense=Sense.MINIMIZE)
    margin = proven_bound(bare, outcome.farkas) / max(map(abs, outcome.farkas))
    if margin > _SLIGHT:
        return None
    return f"The rows contradict one another by only {_short(margin)}, which solvers tolerate."


def _shortfall(trial: Trial, verdict: Verdict) -> mpq:
    """How much worse than the optimum a passing point is, relative above 1."""
    outcome, measured = trial.outcome, trial.measured
    if verdict is not Verdict.WRONG_VALUE or measured is None or not isinstance(outcome, Optimal):
        return ZERO
    difference = trial.problem.sense.sign * (measured.value - outcome.objective)
    return difference / max(1, abs(outcome.objective))


def _gap(trial: Trial, verdict: Verdict) -> str | None:
    gap, words = _shortfall(trial, verdict), trial.claim.status_text
    if trial.problem.is_linear or gap <= 0:
        return None
    if "tolerance" in words:
        return f"The solver stopped within its gap tolerance, at a relative gap of {_short(gap)}."
    if gap > _GAP:
        return None
    return (
        f"The relative gap is {_short(gap)}, inside the gap tolerance of 0.0001 at which most "
        "solvers stop and say optimal."
    )


def _other_sense(trial: Trial, verdict: Verdict, prover: AuditProver) -> str | None:
    problem, measured = trial.problem, trial.measured
    if measured is None or _shortfall(trial, verdict) <= 0:
        return None
    other = Sense.MAXIMIZE if problem.sense is Sense.MINIMIZE else Sense.MINIMIZE
    worst = prover.limited(ADVICE_NODES).solve(problem.replace(sense=other))
    if not isinstance(worst, Optimal):
        return None
    if abs(worst.objective - measured.value) > _SLIGHT * max(1, abs(worst.objective)):
        return None
    return f"The point is optimal under {other}, so the solver may have missed the model's sense."


def _tiny_costs(trial: Trial, verdict: Verdict) -> str | None:
    if _shortfall(trial, verdict) > 0 or trial.outcome.status is Status.UNBOUNDED:
        for name, cost in zip(trial.problem.column_names, trial.problem.costs):
            if 0 < abs(cost) <= _TOLERANCE:
                return (
                    f"The cost {_short(cost)} of {clipped(name)} is under the usual dual "
                    "tolerance of 1e-07, so solvers see no gain in it."
                )
    return None


def _too_good(trial: Trial, verdict: Verdict) -> str | None:
    if trial.measured is None or _shortfall(trial, verdict) >= 0:
        return None
    worst = max((v.absolute for v in trial.measured.violations), default=0)
    return (
        f"The model is ill-conditioned: violations of at most {_short(to_rational(worst))} buy a "
        "value that no feasible point has."
    )


def _slight_beside_terms(trial: Trial) -> str | None:
    measured, problem = trial.measured, trial.problem
    if measured is None or measured.passes or measured.violations[0].kind != "row":
        return None
    worst = measured.violations[0]
    row = problem.rows[problem.row_index[worst.name]]
    largest = max([abs(a * measured.point[j]) for j, a in zip(*row)], default=ZERO)
    if to_rational(worst.absolute) > _SLIGHT * largest:
        return None
    why = "solvers apply their tolerance to scaled rows"
    if measured.printed is not None and measured.printed.precision == AS_WRITTEN:
        why = "a plain list gets no allowance for rounded digits"
    return (
        f"The violation is slight beside the row's largest term, {_short(largest)}, and {why}. "
        "A wider tolerance accepts it."
    )


def _wide_range(problem: Problem) -> str | None:
    sizes = [abs(a) for _, values in paced(problem.rows) for a in values]
    if not sizes or max(sizes) < _WIDE_RANGE * min(sizes):
        return None
    return (
        f"The coefficients range from {_short(min(sizes))} to {_short(max(sizes))}, which is more "
        "than floating-point solvers handle reliably."
    )
