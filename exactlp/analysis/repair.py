"""The least weighted change of sides and bounds that makes a model feasible.

Each limit that may move gets a column for how far it gives way, and the weighted sum of those
columns is minimised (Chinneck's elastic program). The proof of that optimum shows that no smaller
change is enough. Integrality and logical constraints stay as they are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.adapters import any_problem
from exactlp.analysis.record import Record
from exactlp.analysis.repair_text import repair_text
from exactlp.analysis.repair_weights import limit_weights
from exactlp.analysis.sides import Limit, finite_limits, sides_of
from exactlp.certificate import Certificate, Status, Unknown
from exactlp.checker import accepts
from exactlp.errors import InternalError, NotAvailable
from exactlp.events import Progress
from exactlp.formats.certificate_json import certificate_to_dict
from exactlp.matrix import Sparse, products
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense, unique_names
from exactlp.rational import ONE, ZERO, Floats, format_rational, format_short, to_fraction
from exactlp.result import Result, Values
from exactlp.solver import new_run, solve
from exactlp.text import counted
from exactlp.vector import Vector, exact_sum

__all__ = ["LimitChange", "Repair", "repair"]


@dataclass(frozen=True, repr=False)
class LimitChange(Record):
    """A side or a bound that moves. An equation's two sides move together, as "both"."""

    kind: Literal["row", "column"]
    name: str
    side: Literal["lower", "upper", "both"]
    old: Fraction
    new: Fraction
    weight: Fraction


@dataclass(frozen=True, repr=False)
class Repair:
    """Changes that make a model feasible. `total` adds up each one's size times its weight."""

    changes: tuple[LimitChange, ...]
    total: Fraction
    least: bool  # false only if a limit cut the search short
    problem: Problem = field(compare=False)  # the model after the changes, with its own objective
    values: Values = field(compare=False)  # a feasible point of it
    elastic: Problem = field(compare=False)  # the model whose optimum is the least total
    certificate: Certificate = field(compare=False)  # of that optimum

    def to_dict(self) -> dict[str, Any]:
        return {
            "least": self.least,
            "total": format_rational(self.total),
            "changes": [change.to_dict() for change in self.changes],
            "certificate": certificate_to_dict(self.certificate, omit_proof=True),
        }

    def __str__(self) -> str:
        return repair_text(self)

    def __repr__(self) -> str:
        return f"<Repair: {counted(len(self.changes), 'change')}, total {format_short(self.total)}>"


def repair(
    model: Any,
    *,
    weights: Mapping[Any, Any] | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    floats: Floats = "decimal",
) -> Repair:
    """Find the least weighted change of sides and bounds that makes a model feasible.

    A feasible model needs no change. Raises `NotAvailable` if no change of what may move is
    enough, or if a limit is reached before any is found.

    Args:
        model: what `solve` takes, or a `Result`.
        weights: the price of moving by one unit, 1 unless given. A key is a row, a variable or
            its name, alone or in a pair with "lower" or "upper". `None` or infinity forbids a move.
        method, time_limit, progress, floats: as for `solve`.
    """
    clock = new_run(time_limit=time_limit, progress=progress)
    if isinstance(model, Result):
        problem = model.problem.relaxation() if model.certificate.relaxed else model.problem
    else:
        problem = any_problem(model, floats)
    prices = limit_weights(problem, weights)
    elastic = _elastic(problem, prices)
    result = solve(elastic, method, time_limit=clock.limit_left, progress=progress)
    if result.status is Status.INFEASIBLE:
        raise NotAvailable("no repair: what may not move is infeasible by itself")
    if (found := getattr(result.certificate.outcome, "primal", None)) is None:
        raise NotAvailable(f"no repair was found: {result.reason}")
    point = Vector(found.numerators[: problem.column_count], found.denominator)
    moves = dict(_moves(problem, prices, point))
    repaired = _moved(problem, moves)
    if not accepts(repaired, Unknown("", repaired.value(point), point)):
        raise InternalError("the checker refused the repair; this is a bug in exactlp")
    total = exact_sum([prices[k] * abs(level - k.value(problem)) for k, level in moves.items()])
    return Repair(
        tuple([_change(problem, k, level, prices[k]) for k, level in moves.items()]),
        to_fraction(total),
        result.status is Status.OPTIMAL,
        repaired,
        Values("column", repaired, point),
        elastic,
        result.certificate,
    )


def _elastic(problem: Problem, prices: dict[Limit, mpq]) -> Problem:
    """Give each side a row of its own, since two sides may cross. So does a bound that may move."""
    n = problem.column_count
    slack = {limit: n + k for k, limit in enumerate(prices)}
    limits = [*finite_limits(problem, False), *[limit for limit in prices if limit.is_column]]
    rows: list[Sparse] = []
    for limit in paced(limits):
        j = limit.position
        indices, values = ((j,), (ONE,)) if limit.is_column else problem.rows[j]
        if limit in slack:
            indices, values = (*indices, slack[limit]), (*values, mpq(limit.sign))
        rows.append((indices, values))

    def bounds(sign: int) -> list[mpq | None]:
        own = sides_of(problem, True)[sign < 0]
        return [None if Limit(True, j, sign) in slack else value for j, value in enumerate(own)]

    def label(limit: Limit) -> str:
        return f"{limit.name(problem)}_{limit.side}{'_bound' * limit.is_column}"

    names = [*problem.column_names, *[f"{label(limit)}_change" for limit in prices]]
    return problem.replace(
        sense=Sense.MINIMIZE,
        costs=(ZERO,) * n + tuple(prices.values()),
        constant=ZERO,
        rows=tuple(rows),
        row_lower=tuple([k.value(problem) if k.sign > 0 else None for k in limits]),
        row_upper=tuple([k.value(problem) if k.sign < 0 else None for k in limits]),
        column_lower=(*bounds(1), *[ZERO] * len(prices)),
        column_upper=(*bounds(-1), *[None] * len(prices)),
        integer=problem.integer + (False,) * len(prices),
        row_names=unique_names(list(map(label, limits)), "r"),
        column_names=unique_names(names, "x"),
        clusters=(),
    )


def _moves(
    problem: Problem, prices: dict[Limit, mpq], point: Vector
) -> Iterator[tuple[Limit, mpq]]:
    """Yield each limit that the point breaks, and the level to which it must give way."""
    activities = products(problem.rows, point)
    for limit in paced(prices):
        level = (point if limit.is_column else activities)[limit.position]
        if limit.sign * (level - limit.value(problem)) < 0:
            yield limit, level


def _is_equation(problem: Problem, limit: Limit) -> bool:
    lower, upper = sides_of(problem, limit.is_column)
    return bool(lower[limit.position] == upper[limit.position])


def _moved(problem: Problem, moves: dict[Limit, mpq]) -> Problem:
    fields = {
        f"{kind}_{side}": list(getattr(problem, f"{kind}_{side}"))
        for kind in ("row", "column")
        for side in ("lower", "upper")
    }
    for limit, level in moves.items():
        for side in ("lower", "upper") if _is_equation(problem, limit) else (limit.side,):
            fields[f"{limit.kind}_{side}"][limit.position] = level
    return problem.replace(**{name: tuple(values) for name, values in fields.items()})


def _change(problem: Problem, limit: Limit, level: mpq, price: mpq) -> LimitChange:
    numbers = map(to_fraction, (limit.value(problem), level, price))
    is_equation = _is_equation(problem, limit)
    return LimitChange(
        limit.kind, limit.name(problem), "both" if is_equation else limit.side, *numbers
    )
