"""Solve one square rational system and its transpose, by whichever technique fits its core.

Rows and columns with a single entry are peeled off first, and solved by substitution. The core
that is left goes to a sparse rational LU, unless its numbers swell: then to lifting, or to FLINT.
Each choice rests on counted work.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import mul
from typing import Protocol

from gmpy2 import mpq, mpz

from exactlp.linalg.lifting import FloatLU, PreciseLifting, WholeLines
from exactlp.linalg.lu import OverBudget
from exactlp.linalg.schur import PartialLU
from exactlp.matrix import Sparse, clear_denominators, sparse, transpose
from exactlp.pacing import paced
from exactlp.rational import ZERO
from exactlp.vector import Vector

Line = dict[int, mpq]

_EXACT_WORK = 30_000  # beyond this, lifting is the faster
_FLINT_WORK = 30_000_000  # under half a second
_LONG_LINE = 4
_SMALL_REST = 60
_DENSE_FROM = 12
_DOUBLES_FROM = 150
# Rational factors nearly always swell if the average row has so many entries. In a huge core they
# are tried all the same, since the attempt costs little beside lifting.
_FILLS_IN, _HUGE = 8, 5000
_BITS = 1024  # lifting is fastest where a product costs as much as the Python around it
_BOOSTS = 3


class SingularSystem(Exception):
    """The matrix has no inverse."""


class _CoreSolver(Protocol):
    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None: ...


class SquareSystem:
    """A square matrix, given by rows. `technique` names what last solved its core."""

    def __init__(
        self,
        rows: list[Line],
        checkpoint: Callable[[], None],
        float_lu: FloatLU | None = None,
        *,
        is_swollen: bool = False,
    ) -> None:
        """A matrix that `is_swollen` is what an exact elimination left, so none is tried first."""
        self.technique = "substitution"
        self._checkpoint = checkpoint
        self._rows = rows
        self._columns: list[Line] = [{} for _ in rows]
        for i, row in enumerate(paced(rows)):
            for j, value in row.items():
                self._columns[j][i] = value
        live_rows, live_columns = set(range(len(rows))), set(range(len(rows)))
        self._single_rows = _peel(rows, self._columns, live_rows, live_columns)
        self._single_columns = _peel(self._columns, rows, live_columns, live_rows)
        self._core_rows, self._core_columns = sorted(live_rows), sorted(live_columns)
        position = {j: k for k, j in enumerate(self._core_columns)}
        core = [
            sparse({position[j]: a for j, a in rows[i].items() if j in position})
            for i in paced(self._core_rows)
        ]
        self._solvers = _core_solvers(core, checkpoint, float_lu, is_swollen)
        self._solver: _CoreSolver | None = None

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector:
        lines, first, last = self._rows, self._single_rows, self._single_columns
        equations, unknowns = self._core_rows, self._core_columns
        if transposed:
            lines, first, last = self._columns, last, first
            equations, unknowns = unknowns, equations
        x = [ZERO] * len(lines)

        def left_over(i: int, scale: mpz | int) -> mpq:
            terms = [(a, x[j]) for j, a in lines[i].items() if x[j]]
            if len(terms) < _LONG_LINE:
                return right_side[i] * scale - sum([a * value for a, value in terms])
            # Whole coefficients spare a gcd for each product with a long numerator.
            whole, unit = clear_denominators([a for a, _ in terms])
            values = Vector.of([value for _, value in terms])
            total = sum(map(mul, whole, values.numerators))
            return right_side[i] * scale - mpq(total) / (unit * values.denominator)

        for i, j in first:
            self._checkpoint()
            x[j] = left_over(i, 1) / lines[i][j]
        core = self._solve_core([left_over(i, 1) for i in paced(equations)], transposed)
        if core.denominator != 1:
            x = [value * core.denominator for value in x]
        for j, numerator in zip(unknowns, core.numerators):
            x[j] = numerator
        for j, i in reversed(last):
            self._checkpoint()
            x[j] = left_over(i, core.denominator) / lines[i][j]
        whole = Vector.of(x)
        return Vector(whole.numerators, whole.denominator * core.denominator)

    def _solve_core(self, side: list[mpq], transposed: bool) -> Vector:
        if not any(side):
            return Vector.zeros(len(side))
        while True:
            if self._solver is not None:
                solution = self._solver.solve(side, transposed=transposed)
                if solution is not None:
                    return solution
            self.technique, self._solver = next(self._solvers)


def _core_solvers(
    rows: list[Sparse], checkpoint: Callable[[], None], float_lu: FloatLU | None, is_swollen: bool
) -> Iterator[tuple[str, _CoreSolver]]:
    """Cheapest first. The last one never gives up."""
    size, columns = len(rows), transpose(rows, len(rows))
    entries = sum(len(indices) for indices, _ in rows)
    is_dense = is_swollen or (size >= _DENSE_FROM and 3 * entries > size * size)
    if size < _DOUBLES_FROM:
        float_lu = None
    will_swell = is_dense or (float_lu is not None and size < _HUGE and entries >= _FILLS_IN * size)
    # Not `suppress`: it would run when this generator is collected, and could swallow Ctrl-C.
    try:
        if not will_swell:
            yield "sparse LU", _Elimination(columns, checkpoint, _EXACT_WORK + 10 * entries)
    except OverBudget:
        pass
    lines = WholeLines(rows, checkpoint), WholeLines(columns, checkpoint)
    if float_lu is not None:
        from exactlp.linalg.doubles import DoubleLifting

        yield "lifting in doubles", DoubleLifting(lines, checkpoint, float_lu)
    yield "FLINT", _Flint(lines)
    bits = max(_BITS, lines[0].determinant_bits // size)
    for _ in range(_BOOSTS):
        yield "lifting", PreciseLifting(lines, checkpoint, bits)
        bits *= 4
    yield "sparse LU", _Elimination(columns, checkpoint, math.inf)


def _peel(
    lines: list[Line], crossing: list[Line], live: set[int], live_crossing: set[int]
) -> list[tuple[int, int]]:
    """Remove lines with one live entry for as long as there are any; return (line, position)."""
    counts = {i: len(live_crossing.intersection(lines[i])) for i in paced(live)}
    queue = [i for i, count in counts.items() if count <= 1]
    peeled = []
    for i in paced(queue):
        if not counts[i]:
            raise SingularSystem
        (j,) = live_crossing.intersection(lines[i])
        peeled.append((i, j))
        live.remove(i)
        live_crossing.remove(j)
        for other in crossing[j]:
            if other in live:
                counts[other] -= 1
                if counts[other] == 1:
                    queue.append(other)
    return peeled


class _Elimination:
    """A rational LU as far as it is cheap. It gives up if much is left, or a solution swells."""

    def __init__(self, columns: Sequence[Sparse], checkpoint: Callable[[], None], work: float):
        self._lu, self._work = PartialLU(columns, checkpoint, work), work
        if len(self._lu.rest) > max(_SMALL_REST, len(columns) // 50):
            raise OverBudget
        self._rest = SquareSystem(self._lu.rest, checkpoint, is_swollen=True)

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None:
        self._lu.allow(3 * self._work)
        try:
            solve_rest = partial(self._rest.solve, transposed=transposed)
            return self._lu.solve_around(right_side, transposed, solve_rest)
        except OverBudget:
            return None


def _flint_work(lines: WholeLines, side_bits: int = 0) -> int:
    """FLINT multiplies the matrix by a vector for each word of the solution."""
    size, words = len(lines.widths), 1 + (lines.determinant_bits + side_bits) // 64
    return size * words * (size * (2 + max(lines.widths) // 64) + words // 8)


class _Flint:
    """Dense exact solves. Nothing can interrupt them, so only short ones are made."""

    def __init__(self, lines: tuple[WholeLines, WholeLines]) -> None:
        self._lines = lines

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None:
        size, lines = len(right_side), self._lines[transposed]
        side, multiple = lines.whole_side(right_side)
        if _flint_work(lines, max(map(abs, side)).bit_length()) > _FLINT_WORK:
            return None
        from flint import fmpz_mat

        matrix = [[0] * size for _ in range(size)]
        for dense, indices, whole in zip(matrix, lines.indices, lines.entries):
            for index, entry in zip(indices, map(int, whole)):
                dense[index] = entry
        try:
            solution = fmpz_mat(matrix).solve(fmpz_mat(size, 1, list(map(int, side))))
        except ZeroDivisionError:
            raise SingularSystem from None
        numerators, denominator = solution.numer_denom()
        return Vector(
            tuple([mpz(int(entry)) for entry in numerators.entries()]), int(denominator) * multiple
        )
