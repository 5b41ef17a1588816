"""How long the numbers of a vertex or a tableau are, and how long they can become."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactlp.events.subsystem import Halfspace
from exactlp.linalg.dense import dot
from exactlp.matrix import clear_denominators
from exactlp.methods.polynomial.bounds import hadamard
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import ONE, bit_length


def vertex_bit_bound(problem: Problem, more: Iterable[Halfspace] = (), least_side: int = 0) -> int:
    """Bound the bits in any vertex or tableau of the problem, with `more` rows if given.

    Scale each row, bound and the objective, with its sides, to whole numbers. By Cramer's rule
    each number is a quotient of two minors of order at most n + 1, each times one such scale
    (proofs/bounds.md). `least_side` covers a phase that puts sides of that size in their place.
    """
    lines: list[tuple[Sequence[mpq], Sequence[mpq | None]]] = [(problem.costs, ())]
    lines += zip([row[1] for row in problem.rows], zip(problem.row_lower, problem.row_upper))
    lines += [((ONE,), sides) for sides in zip(problem.column_lower, problem.column_upper)]
    lines += [([a for a in h.coefficients if a], (h.side,)) for h in more]
    squares, scales = [], []
    for coefficients, sides in paced(lines):
        whole, scale = clear_denominators([*coefficients, *filter(None, sides)])
        row, side = whole[: len(coefficients)], whole[len(coefficients) :]
        squares.append(dot(row, row) + max([least_side * scale, *map(abs, side)]) ** 2)
        scales.append(scale)
    return int((hadamard(squares, problem.column_count + 1) * max(scales)).bit_length())


def longest(values: Iterable[mpq]) -> int:
    return max(map(bit_length, values), default=0)
