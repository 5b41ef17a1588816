"""The three facts that every LP claim is made of: a feasible point, a ray, and a bound.

Sums run over a vector's numerators, so no long fraction is reduced along the way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactlp.checker.logic import check_logic
from exactlp.errors import InvalidCertificate
from exactlp.matrix import line_products
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO, format_decimal, format_short
from exactlp.text import clipped
from exactlp.vector import Vector, exact_sum


def check_point(problem: Problem, point: Vector) -> None:
    """Require that the point meets every bound, row, integrality and logical condition."""
    scale = point.denominator
    for kind, name, value, lower, upper in paced(_quantities(problem, point)):
        if lower is not None and value < (lower and lower * scale):
            raise _violation(kind, name, value / mpq(scale), "is below lower", lower)
        if upper is not None and value > (upper and upper * scale):
            raise _violation(kind, name, value / mpq(scale), "exceeds upper", upper)
    for j, is_integer in enumerate(paced(problem.integer)):
        if is_integer and point[j].denominator != 1:
            raise InvalidCertificate(
                f"column {clipped(problem.column_names[j])}: "
                f"value {format_short(point[j])} is not an integer"
            )
    if problem.has_logic:
        check_logic(problem, point)


def check_ray(problem: Problem, ray: Vector, start: Vector | None = None) -> None:
    """Require that the ray leaves no limit and improves the objective.

    Integer columns need nothing more: some multiple of a rational ray is integral. What a logical
    constraint asks of a ray depends on the point where it starts.
    """
    for kind, name, value, lower, upper in _quantities(problem, ray):
        side, limit = ("lower", lower) if value < 0 else ("upper", upper)
        if value and limit is not None:
            raise InvalidCertificate(
                f"{kind} {clipped(name)}: the ray changes it by "
                f"{format_short(value / mpq(ray.denominator))} a step, "
                f"which leaves its {side} bound {format_short(limit)}"
            )
    change = ray.dot(problem.costs)
    if problem.sense.sign * change >= 0:
        raise InvalidCertificate(
            f"the ray changes the objective by {format_short(change)} a step, which is no gain"
        )
    if problem.has_logic:
        if start is None:
            raise InvalidCertificate("with logical constraints a ray needs its starting point")
        check_logic(problem, start, ray)


def proven_bound(problem: Problem, multipliers: Vector) -> mpq:
    """Return the bound on the objective that the row multipliers prove."""
    return problem.constant + _bound(problem, multipliers, problem.costs, problem.sense)


def check_farkas(problem: Problem, multipliers: Vector) -> None:
    """Require that the multipliers prove a positive lower bound on the zero objective."""
    bound = _bound(problem, multipliers, (ZERO,) * problem.column_count, Sense.MINIMIZE)
    if bound <= 0:
        raise InvalidCertificate(
            f"the Farkas multipliers prove 0 >= {format_short(bound)}, which is no contradiction"
        )


def crossed_limits(problem: Problem) -> str | None:
    """Describe the first column or row whose own limits cross, if there is one."""
    for kind, names, lowers, uppers in (
        ("column", problem.column_names, problem.column_lower, problem.column_upper),
        ("row", problem.row_names, problem.row_lower, problem.row_upper),
    ):
        for name, lower, upper in zip(names, lowers, uppers):
            if lower is not None and upper is not None and lower > upper:
                return (
                    f"{kind} {clipped(name)}: lower bound {format_short(lower)} "
                    f"exceeds upper bound {format_short(upper)}"
                )
    return None


def _bound(problem: Problem, y: Vector, costs: Sequence[mpq], sense: Sense) -> mpq:
    """c·x = y·Ax + d·x with d = c - Aᵀy, and each term is bounded by one of its sides."""
    _require_length(y, problem.row_count, "row")
    scale, sign = y.denominator, sense.sign
    d = (c * scale - total for c, total in zip(costs, line_products(problem.columns, y)))
    terms = []
    for kind, factor_name, names, factors, lowers, uppers in (
        (
            "row",
            "multiplier",
            problem.row_names,
            y.numerators,
            problem.row_lower,
            problem.row_upper,
        ),
        (
            "column",
            "reduced cost",
            problem.column_names,
            d,
            problem.column_lower,
            problem.column_upper,
        ),
    ):
        for name, factor, lower, upper in paced(zip(names, factors, lowers, uppers, strict=True)):
            if not factor:
                continue
            side, limit = ("lower", lower) if (factor > 0) == (sign > 0) else ("upper", upper)
            if limit is None:
                raise InvalidCertificate(
                    f"{kind} {clipped(name)}: {factor_name} {format_short(factor / mpq(scale))} "
                    f"should be 0 or of the other sign, since there is no {side} bound"
                )
            if limit:
                terms.append(factor * limit)
    return exact_sum(terms) / scale


def _quantities(
    problem: Problem, x: Vector
) -> Iterator[tuple[str, str, mpq, mpq | None, mpq | None]]:
    """Yield each column's value and each row's activity, times x's denominator, with its limits."""
    _require_length(x, problem.column_count, "column")
    for column in zip(
        problem.column_names, x.numerators, problem.column_lower, problem.column_upper
    ):
        yield ("column", *column)
    for row in zip(
        problem.row_names, line_products(problem.rows, x), problem.row_lower, problem.row_upper
    ):
        yield ("row", *row)


def _require_length(vector: Vector, size: int, kind: str) -> None:
    if len(vector) != size:
        raise InvalidCertificate(f"a vector has {len(vector)} entries for {size} {kind}s")


def _violation(kind: str, name: str, value: mpq, verb: str, limit: mpq) -> InvalidCertificate:
    quantity = "activity" if kind == "row" else "value"
    return InvalidCertificate(
        f"{kind} {clipped(name)}: {quantity} {format_short(value)} {verb} bound "
        f"{format_short(limit)} by {format_decimal(abs(value - limit), 3)}"
    )
