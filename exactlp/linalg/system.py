"""Solve one square rational system and its transpose, by whichever technique fits its core.

Rows and columns with a single entry are peeled off first, and solved by substitution. The core
that is left goes to a sparse rational LU, unless its numbers swell: then to lifting, or to FLINT.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from gmpy2 import mpq, mpz

from exactlp.linalg.lu import OverBudget, SparseLU
from exactlp.problem import Sparse, clear_denominators, transpose
from exactlp.rational import ZERO
from exactlp.vector import Vector

Line = dict[int, mpq]

_LU_BUDGET = 250_000  # about the time that importing SciPy takes
_SECONDS_PER_WORK = 5e-7
_DENSE_FROM = 12
_LIFT_FROM = 150
_FLINT_UP_TO = 400  # FLINT cannot be interrupted


class SingularSystem(Exception):
    """The matrix has no inverse."""


class _CoreSolver(Protocol):
    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None: ...


class SquareSystem:
    """A square matrix, given by rows. `technique` names what last solved its core."""

    def __init__(self, rows: list[Line], checkpoint: Callable[[], None]) -> None:
        self.technique = "substitution"
        self._checkpoint = checkpoint
        self._rows = rows
        self._columns: list[Line] = [{} for _ in rows]
        for i, row in enumerate(rows):
            for j, value in row.items():
                self._columns[j][i] = value
        live_rows, live_columns = set(range(len(rows))), set(range(len(rows)))
        self._single_rows = _peel(rows, self._columns, live_rows, live_columns)
        self._single_columns = _peel(self._columns, rows, live_columns, live_rows)
        self._core_rows, self._core_columns = sorted(live_rows), sorted(live_columns)
        self._solvers = self._core_solvers()
        self._solver: _CoreSolver | None = None

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector:
        lines, first, last = self._rows, self._single_rows, self._single_columns
        equations, unknowns = self._core_rows, self._core_columns
        if transposed:
            lines, first, last = self._columns, last, first
            equations, unknowns = unknowns, equations
        x = [ZERO] * len(lines)

        def left_over(i: int, scale: mpz | int) -> mpq:
            return right_side[i] * scale - sum([a * x[j] for j, a in lines[i].items() if x[j]])

        for i, j in first:
            self._checkpoint()
            x[j] = left_over(i, 1) / lines[i][j]
        core = self._solve_core([left_over(i, 1) for i in equations], transposed)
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

    def _core_solvers(self) -> Iterator[tuple[str, _CoreSolver]]:
        """Cheapest first. The last one never gives up."""
        position = {j: k for k, j in enumerate(self._core_columns)}
        rows: list[Sparse] = []
        for i in self._core_rows:
            kept = [j for j in self._rows[i] if j in position]
            rows.append(
                (tuple([position[j] for j in kept]), tuple([self._rows[i][j] for j in kept]))
            )
        size, columns = len(rows), transpose(rows, len(rows))
        dense = size >= _DENSE_FROM and 3 * sum(len(row[0]) for row in rows) > size * size
        if not dense:
            yield "sparse LU", _Elimination(columns, self._checkpoint, patient=False)
        if size >= _LIFT_FROM:
            from exactlp.linalg.lifting import Lifting

            yield "lifting", Lifting(rows, columns, self._checkpoint)
        if size <= _FLINT_UP_TO:
            yield "FLINT", _Flint(rows, columns)
        yield "sparse LU", _Elimination(columns, self._checkpoint, patient=True)


def _peel(
    lines: list[Line], crossing: list[Line], live: set[int], live_crossing: set[int]
) -> list[tuple[int, int]]:
    """Remove lines with one live entry for as long as there are any; return (line, position)."""
    counts = {i: len(live_crossing.intersection(lines[i])) for i in live}
    queue = [i for i, count in counts.items() if count <= 1]
    peeled = []
    for i in queue:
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
    """Sparse rational LU. Unless it is patient, it gives up when its numbers swell.

    Short factors can still have a long solution, so solving is on a clock too. The solution is
    unique: the clock changes only the technique that finds it.
    """

    def __init__(
        self, columns: Sequence[Sparse], checkpoint: Callable[[], None], *, patient: bool
    ) -> None:
        budget = _LU_BUDGET + 10 * sum(len(rows) for rows, _ in columns)
        self._patience = math.inf if patient else budget * _SECONDS_PER_WORK
        self._deadline, self._checkpoint = math.inf, checkpoint
        self._factors: SparseLU | None = None
        with contextlib.suppress(OverBudget):
            self._factors = SparseLU(
                dict(enumerate(columns)),
                len(columns),
                checkpoint=self._watch,
                budget=None if patient else budget,
            )
            if self._factors.dependent:
                raise SingularSystem

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None:
        if self._factors is None:
            return None
        solve = self._factors.solve_transposed if transposed else self._factors.solve
        self._deadline = time.process_time() + self._patience
        try:
            solution = solve({k: value for k, value in enumerate(right_side) if value})
        except OverBudget:
            return None
        return Vector.of([solution.get(k, ZERO) for k in range(len(right_side))])

    def _watch(self) -> None:
        self._checkpoint()
        if self._deadline < math.inf and time.process_time() > self._deadline:
            raise OverBudget


class _Flint:
    """Dense exact solves."""

    def __init__(self, rows: Sequence[Sparse], columns: Sequence[Sparse]) -> None:
        self._rows, self._columns = rows, columns

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector:
        from flint import fmpz_mat

        size = len(right_side)
        matrix, side = [], []
        for (indices, values), value in zip(
            self._columns if transposed else self._rows, right_side
        ):
            whole, scale = clear_denominators(values)
            dense = [0] * size
            for index, entry in zip(indices, map(int, whole)):
                dense[index] = entry
            matrix.append(dense)
            side.append(value * scale)
        whole, multiple = clear_denominators(side)
        try:
            solution = fmpz_mat(matrix).solve(fmpz_mat(size, 1, list(map(int, whole))))
        except ZeroDivisionError:
            raise SingularSystem from None
        numerators, denominator = solution.numer_denom()
        return Vector(
            tuple([mpz(int(entry)) for entry in numerators.entries()]), int(denominator) * multiple
        )
