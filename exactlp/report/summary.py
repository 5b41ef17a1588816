"""A result in a few lines for a person: status, objective, values, and how it was proven."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from gmpy2 import mpq

from exactlp.certificate import Infeasible, Optimal, Outcome, Unbounded, Unknown
from exactlp.checker.linear import crossed_limits
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import format_decimal, format_short
from exactlp.report.columns import aligned
from exactlp.result import Result
from exactlp.text import clipped, counted
from exactlp.vector import Vector

_LISTED = 20
_SOLUTIONS_LISTED = 100


def summarise(result: Result, *, listings: bool = True, bound: mpq | None = None) -> str:
    """Long numbers and lists are shortened; the certificate has them whole."""
    problem, outcome = result.problem, result.certificate.outcome
    name = f"{clipped(problem.name)}: " if problem.name else ""
    facts = [
        ("Model", f"{name}{problem.sense}, {problem.describe_size()}"),
        *_claims(result),
        *_answers(result, bound),
        ("Method", _method(result)),
    ]
    lines = [_fact(*fact) for fact in facts]
    if not listings:
        return "\n".join(lines)
    if (listed := result.certificate.solutions) is not None and listed.points:
        return "\n".join([*lines, "", *_solutions(problem, listed.points)])
    point = "Values" if isinstance(outcome, Optimal) else "Feasible point"
    for title, attribute, names in (
        (point, "primal", problem.column_names),
        ("Ray", "ray", problem.column_names),
        ("Farkas multipliers", "farkas", problem.row_names),
    ):
        vector = getattr(outcome, attribute, None)
        if vector is not None and (attribute != "farkas" or any(vector.numerators)):
            lines += ["", *_listing(title, names, vector)]
    return "\n".join(lines)


def summarise_unread(reason: str) -> str:
    """The summary of a run that ended before its model was read."""
    return _fact("Status", f"unknown: {reason} while reading")


def _fact(label: str, text: str) -> str:
    return f"{label:<10} {text}"


def exact_and_decimal(value: mpq, width: int = 40) -> str:
    """Return "1/3  ~ 0.3333333333"; a short integer stands alone."""
    exact = format_short(value, width)
    return f"{exact}  {_decimal(value, exact)}".rstrip()


def _decimal(value: mpq, exact: str) -> str:
    if exact.lstrip("-").isdigit() and len(exact) <= 15:
        return ""
    decimal = format_decimal(value)
    is_whole_story = 10**30 % value.denominator == 0 and decimal == format_decimal(value, 60)
    return f"{'=' if is_whole_story and '...' not in exact else '~'} {decimal}"


def _claims(result: Result) -> Iterator[tuple[str, str]]:
    outcome = result.certificate.outcome
    scope = " for the LP relaxation" if result.certificate.relaxed else ""
    if isinstance(outcome, Optimal | Infeasible | Unbounded):
        yield "Status", f"{outcome.status}, proven{scope}"
        if isinstance(outcome, Optimal):
            yield "Objective", exact_and_decimal(outcome.objective)
        yield "Proof", f"{_evidence(result, outcome)}, checked exactly"
        return
    yield "Status", f"unknown: {outcome.reason}"
    if outcome.objective is not None:
        yield "Best point", exact_and_decimal(outcome.objective)
    if outcome.bound is not None:
        yield "Bound", f"{exact_and_decimal(outcome.bound)}, proven{scope}"


def _answers(result: Result, bound: mpq | None) -> Iterator[tuple[str, str]]:
    """Answer `--bound` and `--all`."""
    if bound is not None:
        verdicts = {
            False: "no point beats {}, proven",
            True: "some point beats {}, proven",
            None: "whether any point beats {} is not settled",
        }
        yield "Answer", verdicts[result.beats(bound)].format(format_short(bound))
    if (listed := result.certificate.solutions) is not None:
        count = f"{len(listed.points):,}"
        if listed.proof is not None:
            yield "Solutions", f"{count}, and a proof that there is no other"
        elif listed.points:
            yield "Solutions", f"{count} so far; the list is not complete"
        elif isinstance(result.certificate.outcome, Unknown):
            yield "Solutions", "none found"
        else:
            yield "Solutions", "none is optimal"


def _solutions(problem: Problem, points: Sequence[Vector]) -> Iterator[str]:
    yield "Solutions (the integer columns that are not 0; a name alone is 1)"
    for number, point in enumerate(points[:_SOLUTIONS_LISTED], 1):
        used = [j for j, top in enumerate(point.numerators) if top and problem.integer[j]]
        cells = [
            clipped(problem.column_names[j], 30)
            + f"={format_short(point[j], 22)}" * (point[j] != 1)
            for j in used[:_LISTED]
        ]
        more = f" ... and {len(used) - _LISTED:,} more" * (len(used) > _LISTED)
        yield f"  {number:>3}  {' '.join(cells) or 'all 0'}{more}"
    if len(points) > _SOLUTIONS_LISTED:
        more = f"{len(points) - _SOLUTIONS_LISTED:,} more"
        yield f"  ... and {more}: --json and --certificate have them all"


def _evidence(result: Result, outcome: Outcome) -> str:
    has_tree = getattr(outcome, "proof", None) is not None
    kind = "feasible" if result.problem.has_logic else "integer"
    if isinstance(outcome, Unbounded):
        return "a feasible point and a ray that improves it for ever"
    if isinstance(outcome, Optimal):
        if has_tree:
            some = "a feasible" if result.problem.has_logic else "an integer"
            return f"{some} point and a branch-and-cut proof that none is better"
        return "a feasible point and dual multipliers of the same value"
    if has_tree:
        return f"a branch-and-cut proof that no {kind} point exists"
    return crossed_limits(result.problem) or "row multipliers that add up to a contradiction"


def _method(result: Result) -> str:
    figures = result.statistics
    route = f" ({figures['route']})" if "route" in figures else ""
    parts = [result.method + route]
    if "nodes" in figures:
        parts.append(counted(figures["nodes"], "node"))
    elif figures["iterations"]:
        parts.append(counted(figures["iterations"], "iteration"))
    return ", ".join([*parts, f"{figures['seconds']:.2f} s"])


def _listing(title: str, names: Sequence[str], vector: Vector) -> Iterator[str]:
    nonzero = [k for k, numerator in enumerate(vector.numerators) if numerator]
    if not nonzero:
        yield f"{title}: all 0"
        return
    yield f"{title} ({len(nonzero):,} of {len(names):,} non-zero)"
    cells = []
    for k in paced(islice(nonzero, _LISTED)):
        value = vector[k]
        exact = format_short(value, 22)
        cells.append((clipped(names[k], 30), exact, _decimal(value, exact)))
    yield from aligned(cells, "<<<")
    if len(nonzero) > _LISTED:
        yield f"  ... and {len(nonzero) - _LISTED:,} more: --json and --certificate have them all"
