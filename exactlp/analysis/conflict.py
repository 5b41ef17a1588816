"""An irreducible set of rows and bounds that cannot all hold.

Write every limit as aₖ·x >= bₖ. A Farkas witness is a set of positive weights with
Σ wₖ·(aₖ, bₖ) = (0, β) and β > 0. While the vectors (aₖ, bₖ) in use are dependent, the weights can
move along a dependency, which keeps that sum, until one of them is 0 (Carathéodory). Each move
drops a limit, so this ends, and no LP is solved on the way.

The vectors that remain are independent, so the witness is the only dependency among their aₖ.
Without any one member the aₖ are independent, and the other members can all be met, even as
equations. That proves every member necessary (Gleeson and Ryan, 1990).
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.analysis.conflict_text import conflict_text
from exactlp.analysis.integer_conflict import IntegerConflict, integer_conflict
from exactlp.analysis.record import Record
from exactlp.analysis.sides import Limit, limits_alone, sides_of
from exactlp.analysis.solved import require_status, solved
from exactlp.certificate import Infeasible, Status
from exactlp.checker import accepts
from exactlp.errors import InternalError
from exactlp.events import Progress
from exactlp.linalg.lu import OverBudget, SparseLU
from exactlp.matrix import Sparse, coprime_integers, sparse
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO, format_rational, to_fraction
from exactlp.result import Result
from exactlp.run import STOPS, Run
from exactlp.solver import INTEGER_METHODS, solve
from exactlp.text import counted
from exactlp.vector import Vector, exact_sum

__all__ = ["Conflict", "IntegerConflict", "Member", "conflict"]

_UPDATES_PER_FACTORING = 30
_LONGEST_WHOLE_WEIGHT = 10**12


@dataclass(frozen=True, repr=False)
class Member(Record):
    """One side of a row, or one bound of a column."""

    kind: Literal["row", "column"]
    name: str
    side: Literal["lower", "upper"]
    limit: Fraction
    multiplier: Fraction  # positive for a lower limit, negative for an upper one


@dataclass(frozen=True, repr=False)
class Conflict:
    """The members, each times its multiplier, add up to `0 >= total` with a positive total."""

    members: tuple[Member, ...]
    total: Fraction
    irreducible: bool  # false only if a limit cut the search short
    problem: Problem = field(compare=False)  # the members alone, as an infeasible LP

    @property
    def rows(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(m.name for m in self.members if m.kind == "row"))

    @property
    def bounds(self) -> tuple[tuple[str, str], ...]:
        """Each as a column's name and "lower" or "upper"."""
        return tuple((m.name, m.side) for m in self.members if m.kind == "column")

    @property
    def integers(self) -> tuple[str, ...]:
        """None: these rows and bounds conflict even without integrality."""
        return ()

    @property
    def logical(self) -> tuple[tuple[str, str], ...]:
        """None: these rows and bounds conflict even without logical constraints."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        members = [member.to_dict() for member in self.members]
        total = format_rational(self.total)
        return {"irreducible": self.irreducible, "members": members, "total": total}

    def __str__(self) -> str:
        return conflict_text(self)

    def __repr__(self) -> str:
        return f"<Conflict: {counted(len(self.rows), 'row')}, {counted(len(self.bounds), 'bound')}>"


def conflict(
    model: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Conflict | IntegerConflict:
    """Name rows and bounds that cannot all hold, although they can without any one of them.

    A model is solved first, by `method`. If its relaxation is feasible, the members include
    integrality demands or logical constraints. Raises `NotAvailable` unless the model is proven
    infeasible. If the time runs out after that, the conflict is still proven, but `irreducible`
    is false.
    """
    result, run = solved(model, method, True, time_limit, progress)
    is_feasible = result.status in (Status.OPTIMAL, Status.UNBOUNDED)
    if is_feasible and result is not model and not result.problem.is_linear:
        return _of_integrality(model, result.problem, method, run, progress)
    require_status(result, Status.INFEASIBLE, "conflict among the rows and bounds")
    outcome = result.certificate.outcome
    assert isinstance(outcome, Infeasible) and outcome.farkas is not None
    run.stage = "reducing the conflict"
    return linear_conflict(result.problem, outcome.farkas, run.checkpoint)


def linear_conflict(
    problem: Problem, farkas: Vector, checkpoint: Callable[[], None], budget: float = math.inf
) -> Conflict:
    """Reduce a Farkas witness, as far as a limit and the `budget` of `SparseLU`'s work allow."""
    weights = _crossed_pair(problem) or _weights(problem, farkas)
    irreducible = False
    with contextlib.suppress(OverBudget, *STOPS):
        while not irreducible:
            vectors = {k: _vector(problem, limit) for k, limit in enumerate(weights)}
            lu = SparseLU(vectors, problem.column_count + 1, checkpoint=checkpoint, budget=budget)
            weights = _drop_dependent(weights, vectors, lu, checkpoint)
            irreducible, budget = not lu.dependent, budget - lu.work
    return _describe(problem, _rescaled(weights), irreducible)


def _of_integrality(
    model: Any,
    problem: Problem,
    method: str,
    run: Run,
    progress: Callable[[Progress], None] | None,
) -> IntegerConflict:
    """The relaxation is feasible, so integrality or logic must take part in any conflict."""
    if isinstance(model, Result):
        result = model
    else:
        bare = problem.replace(costs=(ZERO,) * problem.column_count)
        method = method if method in INTEGER_METHODS else "auto"
        result = solve(bare, method, time_limit=run.limit_left, progress=progress)
    require_status(result, Status.INFEASIBLE, "conflict")
    return integer_conflict(result, run, progress)


def _crossed_pair(problem: Problem) -> dict[Limit, mpq]:
    for is_column in (True, False):
        for k, (low, high) in enumerate(zip(*sides_of(problem, is_column))):
            if low is not None and high is not None and low > high:
                return {Limit(is_column, k, 1): ONE, Limit(is_column, k, -1): ONE}
    return {}


def _weights(problem: Problem, farkas: Vector) -> dict[Limit, mpq]:
    """Spell out a witness: what its rows leave of a column, that column's bound cancels."""
    factors: dict[tuple[bool, int], mpq] = {}
    for i, y in enumerate(farkas.numerators):
        if y:
            factors[False, i] = mpq(y)
            for j, a in zip(*problem.rows[i]):
                factors[True, j] = factors.get((True, j), ZERO) - a * y
    return {Limit(*key, 1 if f > 0 else -1): abs(f) for key, f in factors.items() if f}


def _vector(problem: Problem, limit: Limit) -> Sparse:
    """Return (a, b), with b at position n."""
    line = ((limit.position,), (ONE,)) if limit.is_column else problem.rows[limit.position]
    entries = dict(zip(*line)) | {problem.column_count: limit.value(problem)}
    return sparse({j: limit.sign * entry for j, entry in entries.items()})


def _drop_dependent(
    witness: dict[Limit, mpq],
    vectors: dict[int, Sparse],
    lu: SparseLU,
    checkpoint: Callable[[], None],
) -> dict[Limit, mpq]:
    """Return a witness with fewer members if its vectors, which `lu` factors, are dependent."""
    weights = list(witness.values())
    for row in list(lu.uncovered):  # these never take part: every vector is in the span already
        lu.cover(row, -1 - row)
    updates = 0
    for k in lu.dependent:
        checkpoint()
        parts = lu.solve_column(vectors[k])
        step, emptied = min(
            [(weights[k], k), *[(weights[i] / -part, i) for i, part in parts.items() if part < 0]]
        )
        weights[k] -= step
        for i, part in parts.items():
            weights[i] += step * part
        if emptied != k:
            if (updates := updates + 1) > _UPDATES_PER_FACTORING and step:
                break
            lu.replace(emptied, k, vectors[k])
    return {limit: weight for limit, weight in zip(witness, weights) if weight}


def _rescaled(weights: dict[Limit, mpq]) -> dict[Limit, mpq]:
    """Scale to coprime integers if those are short, and otherwise to a largest weight of 1."""
    whole = coprime_integers(list(weights.values()))
    unit = max(whole) if max(whole) > _LONGEST_WHOLE_WEIGHT else 1
    return dict(sorted(zip(weights, [mpq(weight, unit) for weight in whole])))


def _describe(problem: Problem, weights: dict[Limit, mpq], irreducible: bool) -> Conflict:
    alone = limits_alone(problem, list(weights))
    by_row = {k.position: k.sign * w for k, w in weights.items() if not k.is_column}
    if not accepts(alone, Infeasible(Vector.of(by_row.values()))):
        raise InternalError("the checker refused the conflict; this is a bug in exactlp")
    members = tuple(
        Member(
            limit.kind,
            limit.name(problem),
            limit.side,
            to_fraction(limit.value(problem)),
            to_fraction(limit.sign * weight),
        )
        for limit, weight in weights.items()
    )
    total = exact_sum([k.sign * weight * k.value(problem) for k, weight in weights.items()])
    return Conflict(members, to_fraction(total), irreducible, alone)
