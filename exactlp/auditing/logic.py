"""How far a point is from meeting the logical constraints, and the indicator behind a big M."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.logic import Indicator
from exactlp.matrix import Sparse, products
from exactlp.modeling.display import AS_IN_LP_FILES
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO, format_decimal
from exactlp.text import clipped
from exactlp.vector import Vector


class Miss(NamedTuple):
    """At the point, `line` has a `value` that should not pass `limit`."""

    name: str
    line: Sparse
    value: mpq
    limit: mpq


def logical_misses(problem: Problem, point: Vector) -> dict[str, list[Miss]]:
    """Return them by the kind of `Violation` that each makes."""
    return {
        "indicator": list(_of_indicators(problem, point)),
        "set": list(_of_sets(problem, point)),
        "semi-continuous": list(_of_ranges(problem, point)),
    }


def _of_indicators(problem: Problem, point: Vector) -> Iterator[Miss]:
    """A binary that is not whole counts as the nearer value. Its own miss is one of integrality."""
    for name, z, value, row, lower, upper in problem.indicators:
        if round(point[z]) == value:
            level = products([row], point)[0]
            if lower is not None and level < lower:
                yield Miss(name, row, level, lower)
            elif upper is not None and level > upper:
                yield Miss(name, row, level, upper)


def _of_sets(problem: Problem, point: Vector) -> Iterator[Miss]:
    """Yield the largest member that must be 0, with the others chosen to make that one small."""
    for name, kind, columns, _ in problem.sets:
        ranked = sorted(range(len(columns)), key=lambda k: -abs(point.numerators[columns[k]]))
        for count, k in enumerate(ranked[: kind + 1], 1):
            if max(ranked[:count]) - min(ranked[:count]) >= kind:
                if value := point[columns[k]]:
                    yield Miss(name, ((columns[k],), (ONE,)), value, ZERO)
                break


def _of_ranges(problem: Problem, point: Vector) -> Iterator[Miss]:
    for semi in problem.semicontinuous:
        j, value = semi.column, point[semi.column]
        lower, upper = problem.column_lower[j], problem.column_upper[j]
        breaks_bound = (lower is not None and value < lower) or (
            upper is not None and value > upper
        )
        if value and not (semi.spans(value) or breaks_bound):
            allowed = [ZERO, *[end for end in semi[1:] if end is not None and semi.spans(end)]]
            nearest = min(allowed, key=lambda end: abs(end - value))
            yield Miss(problem.column_names[j], ((j,), (ONE,)), value, nearest)


def indicator_advice(problem: Problem, i: int, z: int) -> str:
    """Return a sentence with the indicator for which row i is a big M on column z, or ""."""
    terms, lower, upper = dict(zip(*problem.rows[i])), problem.row_lower[i], problem.row_upper[i]
    if not problem.is_binary(z) or (lower is None) == (upper is None) or len(terms) < 2:
        return ""
    big_m = terms.pop(z)
    value = int((big_m > 0) == (lower is None))  # at which the row is the tighter
    lower, upper = (None if side is None else side - big_m * value for side in (lower, upper))
    indicator = Indicator("", z, value, (tuple(terms), tuple(terms.values())), lower, upper)
    text = AS_IN_LP_FILES.logical(indicator, problem.column_names.__getitem__)
    return f" The indicator '{text}' can replace the row."


def logical_differences(problem: Problem, copy: Problem, holder: str) -> Iterator[str]:
    """Name the logical constraints that only one of the two has, up to rounding to doubles."""
    ours, theirs = _described(problem), _described(copy)
    for label in dict.fromkeys([label for key, label in ours.items() if key not in theirs]):
        yield f"{label} is missing from {holder}, or differs there"
    if ours.keys() <= theirs.keys():
        for label in dict.fromkeys([label for key, label in theirs.items() if key not in ours]):
            yield f"{label} is only in {holder}"


def _described(problem: Problem) -> dict[object, str]:
    names = problem.column_names
    found: dict[object, str] = {}

    def near(number: mpq | None) -> str | None:
        return None if number is None else format_decimal(number, 14)

    for name, z, value, row, *sides in problem.indicators:
        for sign, side in zip((1, -1), sides):
            if side is not None:
                terms = frozenset([(names[j], near(sign * a)) for j, a in zip(*row)])
                found[names[z], value, terms, near(sign * side)] = f"indicator {clipped(name)}"
    for name, kind, columns, _ in problem.sets:
        members = [names[j] for j in columns]
        found[kind, *(sorted(members) if kind == 1 else members)] = f"set {clipped(name)}"
    for j, *ends in problem.semicontinuous:
        found[names[j], *map(near, ends)] = f"the semi-continuous range of {clipped(names[j])}"
    return found
