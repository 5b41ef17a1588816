"""A model as sparse inequalities in whole numbers, and the bits that it takes to write down."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq, mpz

from exactlp.problem import Problem, Sparse, as_problem, clear_denominators
from exactlp.rational import ONE, ZERO, to_rational

if TYPE_CHECKING:
    from exactlp.modeling import Model


@dataclass(frozen=True, slots=True)
class Inequality:
    """One side of a row or a column, times `scale`, which is negative for a lower side."""

    line: int  # the rows count first, then the columns
    columns: tuple[int, ...]
    entries: list[mpz]
    side: mpz
    scale: mpz


def size(number: Any) -> int:
    """Return the bits of p/q in lowest terms: one for the sign, and those of |p| and of q.

    >>> size(0), size(1), size("-200/7")
    (2, 3, 12)
    """
    value = to_rational(number)
    return int(1 + value.numerator.bit_length() + value.denominator.bit_length())


def encoding_length(model: Model | Problem) -> int:
    """Return the bits of A, b and c, written densely, when the model is max c·x with Ax <= b.

    Each entry counts its `size` and one more. A bound is a row, and an equation is two.
    """
    problem = as_problem(model)
    n = problem.column_count
    total = sum(map(size, problem.costs)) + n
    for _, (_, values), side, _ in _sides(problem):
        total += sum(map(size, values)) + size(ZERO) * (n - len(values)) + size(side) + n + 1
    return total


def inequalities(problem: Problem) -> list[Inequality]:
    """Return the rows that the exact methods start from, without their zeros."""
    found = []
    for line, (columns, values), side, sign in _sides(problem):
        whole, scale = clear_denominators((*values, side))
        *entries, last = [sign * entry for entry in whole]
        found.append(Inequality(line, columns, entries, last, sign * scale))
    return found


def _sides(problem: Problem) -> Iterator[tuple[int, Sparse, mpq, int]]:
    units = [((j,), (ONE,)) for j in range(problem.column_count)]
    uppers = problem.row_upper + problem.column_upper
    lowers = problem.row_lower + problem.column_lower
    for line, (entries, upper, lower) in enumerate(zip([*problem.rows, *units], uppers, lowers)):
        for side, sign in ((upper, 1), (lower, -1)):
            if side is not None:
                yield line, entries, side, sign
