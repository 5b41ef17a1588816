"""An LP's optimum as a short sum of its rows and bounds.

Any optimal multipliers give such a sum. Where they are not unique, they are the points of a
polyhedron: weights on the limits that are tight at the optimum, which add up to the objective. A
few LPs look in it for few and small weights, each charging a weight the more, the smaller it was
before (the reweighted 1-norm of Candès, Wakin and Boyd).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactlp.analysis.conflict import Member
from exactlp.analysis.derivation_text import derivation_latex, derivation_text
from exactlp.analysis.sides import Limit, finite_limits
from exactlp.analysis.solved import is_about_integers, require_status, solved
from exactlp.certificate import Optimal, Status
from exactlp.checker import accepts
from exactlp.errors import InputError, InternalError
from exactlp.events import Progress
from exactlp.matrix import Sparse, clear_denominators, products, reduced_costs, transpose
from exactlp.pacing import paced
from exactlp.problem import Problem, plain_lp
from exactlp.rational import ONE, ZERO, format_rational, format_short, to_fraction
from exactlp.result import Result
from exactlp.run import Run
from exactlp.solver import solve
from exactlp.text import counted
from exactlp.vector import Vector

_ROUNDS = 3
_LONGEST_DIVISOR = 10**6  # past it, fractions are easier to read than the whole numbers


@dataclass(frozen=True, repr=False)
class DerivedBound:
    """The members, each times its multiplier, add up to `divisor` times the objective's bound.

    The sum reads >= for a minimum and <= for a maximum, and leaves out the objective's constant.
    A multiplier is negative where its member points the other way.
    """

    members: tuple[Member, ...]
    divisor: int
    objective: Fraction
    problem: Problem = field(compare=False)

    @property
    def rows(self) -> tuple[str, ...]:
        return tuple([member.name for member in self.members if member.kind == "row"])

    def latex(self) -> str:
        """Return the sum as a display that needs only amsmath."""
        return derivation_latex(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "members": [member.to_dict() for member in self.members],
            "divisor": format_rational(self.divisor),
            "objective": format_rational(self.objective),
            "latex": self.latex(),
        }

    def __str__(self) -> str:
        return derivation_text(self)

    def __repr__(self) -> str:
        lines = counted(len(self.members), "line")
        return f"<DerivedBound of {format_short(self.objective)} in {lines}>"


def derivation(
    model: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> DerivedBound:
    """Write an LP's optimum as a sum of named rows and bounds that a person can add up.

    It takes a result, or a model, which `method` then solves. Raises `NotAvailable` unless the
    status is optimal. If the time runs out after that, the sum is right but may be longer.
    """
    result, run = solved(model, method, False, time_limit, progress)
    if is_about_integers(result):
        raise InputError("a derivation is for linear programs; solve the relaxation (relax=True)")
    require_status(result, Status.OPTIMAL, "derivation")
    problem, outcome = result.problem.relaxation(), result.certificate.outcome
    assert isinstance(outcome, Optimal) and outcome.dual is not None
    candidates = [outcome.dual, *_shorter(result, problem, outcome, run)]
    best = min(candidates, key=lambda y: _size(_weights(problem, y)))
    if not accepts(problem, Optimal(outcome.objective, outcome.primal, best)):
        raise InternalError("the checker refused a derivation; this is a bug in exactlp")
    weights = _weights(problem, best)
    divisor = int(clear_denominators(weights)[1])
    divisor = divisor if divisor <= _LONGEST_DIVISOR else 1
    members = [_member(problem, k, divisor * weight) for k, weight in enumerate(weights) if weight]
    return DerivedBound(tuple(members), divisor, to_fraction(outcome.objective), problem)


def _weights(problem: Problem, y: Vector) -> list[mpq]:
    return [*y, *reduced_costs(problem.rows, problem.costs, y)]


def _size(weights: list[mpq]) -> tuple[int, int]:
    """Fewer lines come first, and then fewer digits."""
    used = [weight for weight in weights if weight]
    whole = Vector.of(used)
    return len(used), sum(
        [v.numerator.bit_length() for v in (*whole.numerators, whole.denominator)]
    )


def _member(problem: Problem, place: int, weight: mpq) -> Member:
    is_column = place >= problem.row_count
    sign = problem.sense.sign * (1 if weight > 0 else -1)
    limit = Limit(is_column, place - is_column * problem.row_count, sign)
    numbers = to_fraction(limit.value(problem)), to_fraction(weight)
    return Member(limit.kind, limit.name(problem), limit.side, *numbers)


def _shorter(result: Result, problem: Problem, optimum: Optimal, run: Run) -> Iterator[Vector]:
    """Yield other optimal multipliers of the rows."""
    if run.seconds_left <= 0:
        return
    x, sign = optimum.primal, problem.sense.sign
    levels = products(problem.rows, x), x
    tight = [  # each limit's place among the rows and then the columns, and its multiplier's sign
        (limit.position + is_column * problem.row_count, sign * limit.sign)
        for is_column in (False, True)
        for limit in finite_limits(problem, is_column)
        if limit.value(problem) == levels[is_column][limit.position]
    ]
    lines: list[Sparse] = [*problem.rows, *[((j,), (ONE,)) for j in range(problem.column_count)]]
    signed = [(lines[k][0], tuple([s * a for a in lines[k][1]])) for k, s in paced(tight)]
    count = len(tight)
    rows, bounds = transpose(signed, problem.column_count), ((ZERO,) * count, (None,) * count)
    multipliers = plain_lp((ONE,) * count, rows, (problem.costs, problem.costs), bounds)
    # A named method may not suit this LP's size, and must not be followed by floating point.
    method = "auto" if result.method == "auto" else "simplex"
    for _ in range(_ROUNDS if count else 0):
        found = solve(multipliers, method, time_limit=run.limit_left).certificate.outcome
        if not isinstance(found, Optimal):
            return
        y = [ZERO] * len(lines)
        for (k, s), weight in zip(tight, found.primal):
            y[k] += s * weight
        yield Vector.of(y[: problem.row_count])
        largest = max(found.primal) or ONE
        charges = [mpq(100 // (1 + 100 * weight / largest) + 1) for weight in found.primal]
        multipliers = multipliers.replace(costs=tuple(charges))
