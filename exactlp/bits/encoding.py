"""The bits that it takes to write a number or a model down."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactlp.adapters import any_problem
from exactlp.methods.inequalities import sides
from exactlp.problem import Problem
from exactlp.rational import ZERO, to_rational

if TYPE_CHECKING:
    from exactlp.modeling import Model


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
    problem = any_problem(model)
    problem.refuse_logic("the encoding length", "measure problem.relaxation()")
    n = problem.column_count
    total = sum(map(size, problem.costs)) + n
    for _, (_, values), side, _ in sides(problem):
        total += sum(map(size, values)) + size(ZERO) * (n - len(values)) + size(side) + n + 1
    return total
