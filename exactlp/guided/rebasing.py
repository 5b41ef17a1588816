"""Guesses for LPs that doubles cannot hold: restate the LP in the current basis, and ask again.

Such an LP is ill-conditioned as seen from the slack basis, but each basis is well-conditioned as
seen from a near one. So the tableau of the current basis is computed in high precision, rounded
to doubles, and given to HiGHS as a new LP whose slack basis is that basis. On a Delsarte LP with
200 rows, five rounds replace 1,700 high-precision pivots and take a twentieth of the time.
"""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import gmpy2
from flint import arb, arb_mat, ctx
from gmpy2 import mpfr, mpq

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.floats import FloatModel
from exactlp.guided.propose import propose
from exactlp.guided.refinement import errors, magnified
from exactlp.guided.scaling import Scaling
from exactlp.guided.vertex import Guess
from exactlp.linalg.rounded_lu import RoundedLU
from exactlp.matrix import sparse
from exactlp.pacing import checkpoint, paced
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO
from exactlp.run import Run

_ROUNDS = 20
_LONGEST_CALL = 5_000_000  # multiplications in one call of FLINT, which nothing can interrupt
_FLINT_LOCK = threading.RLock()  # its precision is global


def rebased_guess(scaled: Problem, start: Basis | None, bits: int, run: Run) -> Guess:
    """Rebase until a basis looks final. If HiGHS loses its way, the status is `unknown`."""
    slack = Basis.slack(scaled)
    matrix = _Matrix(scaled, bits)
    local = (start and matrix.restate(start)) or matrix.restate(slack)
    seen: list[Basis] = []
    while local is not None and local.basis not in seen and len(seen) < _ROUNDS:
        run.checkpoint()
        seen.append(local.basis)
        if local.is_optimal():
            return Guess(local.basis)
        guess = local.improve(run)
        if guess is None:
            break
        if guess.signs:
            return guess
        local = matrix.restate(guess.basis)
    return Guess(seen[-1] if seen else slack, Status.UNKNOWN)


@dataclass(frozen=True)
class _Local:
    """The LP in a basis's own coordinates: its columns are the nonbasics, its rows the basics."""

    problem: Problem
    basis: Basis  # of the original problem
    variables: list[int]  # the original variable of each column, then of each row

    @property
    def places(self) -> tuple[Place, ...]:
        places = self.basis.columns + self.basis.rows
        return tuple(places[k] for k in self.variables)

    def is_optimal(self) -> bool:
        p = self.problem
        return (
            all(low is None or low <= 0 for low in p.row_lower)
            and all(high is None or high >= 0 for high in p.row_upper)
            and all(
                not cost or (low if cost > 0 else high) == 0
                for cost, low, high in zip(p.costs, p.column_lower, p.column_upper)
            )
        )

    def improve(self, run: Run) -> Guess | None:
        n, places = self.problem.column_count, self.places
        model = FloatModel.of(self.problem, Scaling.of(self.problem, equilibrate=True))
        numbers = (
            model.costs + [0.0] * self.problem.row_count,
            model.column_lower + model.row_lower,
            model.column_upper + model.row_upper,
        )
        costs, lower, upper = magnified(*numbers, *errors(*numbers, places))
        model = FloatModel(
            costs[:n], lower[:n], upper[:n], lower[n:], upper[n:],
            model.starts, model.indices, model.values,
        )  # fmt: skip
        start = places[:n], places[n:]
        # Far from its start HiGHS can meet a basis that is singular in doubles, and lose all.
        for pivots in (len(places) + 20, len(places) // 4 + 5, len(places) // 16 + 1):
            guess = propose(model, run, start, pivots=pivots, route="stepwise")
            if guess.places is not None:
                break
        else:
            return None
        moved = dict(zip(self.variables, guess.places[0] + guess.places[1]))
        places = tuple(moved[k] for k in range(len(moved)))
        basis = Basis(places[:n], places[n:], self.basis.column_names, self.basis.row_names)
        return Guess(basis, guess.status, {self.variables[k]: s for k, s in guess.signs.items()})


class _Matrix:
    """The problem's rows, with the costs as one more, in floating point of a given precision."""

    def __init__(self, problem: Problem, bits: int) -> None:
        self._problem, self._bits = problem, bits
        self._noise = 2.0 ** -min(bits // 2, 1000)
        with _precision(bits):
            self._rows = [[arb(0)] * problem.column_count for _ in problem.rows]
            for dense, row in zip(self._rows, problem.rows):
                checkpoint()
                for j, value in zip(*row):
                    dense[j] = _rounded(value)
            self._rows.append([_rounded(problem.sense.sign * cost) for cost in problem.costs])

    def restate(self, basis: Basis) -> _Local | None:
        """Return `None` if the basis is singular at this precision."""
        problem, n = self._problem, self._problem.column_count
        basis = basis.settled(problem)
        places = basis.columns + basis.rows
        nonbasic = [k for k, place in enumerate(places) if place is not Place.BASIC]
        basic = [k for k, place in enumerate(places) if place is Place.BASIC]
        if len(nonbasic) != n:
            return None
        lower = problem.column_lower + problem.row_lower
        upper = problem.column_upper + problem.row_upper
        side = {Place.LOWER: lower, Place.UPPER: upper, Place.ZERO: (ZERO,) * len(places)}
        with _precision(self._bits):
            try:
                tableau = self._tableau(nonbasic, basic)
            except ZeroDivisionError:
                return None
            levels = arb_mat(n, 1, [_rounded(side[places[k]][k]) for k in nonbasic])
            values = levels.entries() + (tableau * levels).entries()
            low, high = (
                [
                    None if limits[k] is None else float(_rounded(limits[k]) - value)
                    for k, value in zip(nonbasic + basic, values)
                ]
                for limits in (lower, upper)
            )
        entries = list(map(float, tableau.entries()))
        sizes = [abs(value) for value in entries + low + high if value]
        if not math.fsum(size * self._noise for size in sizes) < 2.0**16:
            return None
        lines = [self._exact(entries[k : k + n]) for k in paced(range(0, len(entries), n))]
        lows, highs = self._exact(low), self._exact(high)
        local = problem.replace(
            sense=Sense.MINIMIZE,
            costs=lines.pop(),
            rows=tuple(sparse(dict(enumerate(line))) for line in lines),
            column_lower=lows[:n],
            column_upper=highs[:n],
            row_lower=lows[n:],
            row_upper=highs[n:],
        )
        return _Local(local, basis, nonbasic + basic)

    def _tableau(self, nonbasic: list[int], basic: list[int]) -> arb_mat:
        """Each basic variable, then the objective, as a combination of the nonbasic ones."""
        n = self._problem.column_count
        inside, outside = [j for j in basic if j < n], [j for j in nonbasic if j < n]
        tight = [self._rows[k - n] for k in nonbasic if k >= n]
        loose = [self._rows[k - n] for k in basic if k >= n] + [self._rows[-1]]
        size = len(inside)
        direct = arb_mat([[row[j] for j in outside] + [0] * size for row in loose])
        if not size:
            return direct
        sides = [
            [-row[j] for j in outside] + [int(i == k) for k in range(size)]
            for i, row in enumerate(tight)
        ]
        square = [[row[j] for j in inside] for row in tight]
        if size * size * (size + 3 * n) <= 3 * _LONGEST_CALL:
            top = arb_mat(square).solve(arb_mat(sides), algorithm="approx")
        else:
            top = self._product(self._inverse(square), arb_mat(sides))
        bottom = self._product([[row[j] for j in inside] for row in loose], top) + direct
        return arb_mat(len(basic) + 1, n, top.entries() + bottom.entries())

    def _product(self, rows: list[list[arb]], right: arb_mat) -> arb_mat:
        step, entries = 1 + _LONGEST_CALL // (right.nrows() * right.ncols()), []
        for k in range(0, len(rows), step):
            checkpoint()
            entries += (arb_mat(rows[k : k + step]) * right).entries()
        return arb_mat(len(rows), right.ncols(), entries)

    def _inverse(self, rows: list[list[arb]]) -> list[list[arb]]:
        """Slower than FLINT's, but it can be interrupted."""
        size = len(rows)
        with gmpy2.context(precision=self._bits):
            lines = {i: sparse(dict(enumerate(map(_to_mpfr, row)))) for i, row in enumerate(rows)}
            transpose = RoundedLU(lines, size, checkpoint=checkpoint)
            if transpose.dependent:
                raise ZeroDivisionError
            solved = (transpose.solve({k: mpfr(1)}) for k in range(size))
            return [[_rounded(mpq(line.get(i, 0))) for i in range(size)] for line in solved]

    def _exact(self, values: Sequence[float | None]) -> tuple[mpq | None, ...]:
        noise = self._noise
        return tuple([v if v is None else mpq(v) if abs(v) > noise else ZERO for v in values])


def _rounded(value: mpq) -> arb:
    return (arb(int(value.numerator)) / int(value.denominator)).mid()


def _to_mpfr(value: arb) -> mpfr:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * mpfr(2) ** int(exponent)


@contextlib.contextmanager
def _precision(bits: int) -> Iterator[None]:
    while not _FLINT_LOCK.acquire(timeout=0.05):
        checkpoint()
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before
        _FLINT_LOCK.release()
