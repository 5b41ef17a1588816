"""The exact simplex method's own loops, run in floating point of any precision, to guess a basis.

Only the arithmetic is replaced. Values and tableau columns are `mpfr`; tableau rows and reduced
costs, which the loops keep as integers over one denominator, are in fixed point. Whatever comes
within `noise()` of 0 or of a bound is put exactly there, so the loops' exact tests keep their
meaning. If the precision is too low the guess is wrong, and the caller asks again with more.

Source: Eifler, Nicolas-Thouvenin and Gleixner, "Combining precision boosting with LP iterative
refinement for exact linear optimization" (2023).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import gmpy2
from gmpy2 import get_context, mpfr, mpq, mpz, mul_2exp

from exactlp.basis import Basis
from exactlp.certificate import Status
from exactlp.guided.vertex import Guess
from exactlp.linalg.lu import Entries
from exactlp.linalg.rounded_lu import RoundedLU, noise
from exactlp.matrix import Sparse
from exactlp.methods.simplex.dual import DualSearch, wrong_signs
from exactlp.methods.simplex.prices import Prices
from exactlp.methods.simplex.pricing.devex import Devex
from exactlp.methods.simplex.primal import PrimalSearch
from exactlp.methods.simplex.search import SimplexSearch
from exactlp.methods.simplex.tableau import FactoredTableau, Scaled
from exactlp.methods.simplex.vertex import Vertex
from exactlp.problem import Limits, Problem
from exactlp.run import Run
from exactlp.vector import Vector

_PIVOTS_PER_VARIABLE = 10


class _Lost(Exception):
    """Rounding errors have taken over, or the pivots are used up."""


def guess_precisely(
    scaled: Problem, start: Basis | None, bits: int, run: Run, pivots: int | None = None
) -> Guess:
    """Run the simplex method with `bits` of precision on a well-scaled problem."""
    own = run.child()
    with gmpy2.context(precision=bits):
        vertex = RoundedVertex(scaled, own, start)
        try:
            status, signs = _optimise(
                vertex, own, pivots or 100 + _PIVOTS_PER_VARIABLE * vertex.size
            )
        except (_Lost, ZeroDivisionError, KeyError):  # a pivot was 0 by row or by column
            status, signs = Status.UNKNOWN, {}
        finally:
            run.statistics["float_iterations"] += own.statistics["iterations"]
    return Guess(vertex.basis(), status, signs)


def _optimise(vertex: RoundedVertex, run: Run, pivots: int) -> tuple[Status, dict[int, int]]:
    rule, prices = Devex(vertex.size), _RoundedPrices(vertex, vertex.costs)
    search: _RoundedSearch
    if vertex.infeasibility_costs() and not any(wrong_signs(vertex, prices)):
        search = _RoundedDual(vertex, run, rule, rule.ties, True)
        search.pivots_left = pivots
        status = search.solve(prices).status
    else:
        search = _RoundedPrimal(vertex, run, rule, rule.ties, True)
        search.pivots_left = pivots
        status = search.solve().status
    if status is Status.UNBOUNDED and (j := search.last_chosen) is not None:
        return status, {j: 1 if search.prices.numerator(j) < 0 else -1}
    return status, vertex.stuck if status is Status.INFEASIBLE else {}


class _RoundedTableau(FactoredTableau):
    def __init__(self, problem: Problem, basic: Iterable[int], checkpoint: Callable[[], None]):
        self._noise, self._bits = noise(), get_context().precision
        self._rounded_columns: dict[int, Sparse] = {}
        super().__init__(problem, basic, checkpoint)

    def column(self, j: int) -> Entries:
        return self._without_noise(super().column(j))

    def times(self, amounts: Mapping[int, mpq]) -> Entries:
        return self._without_noise(super().times(amounts))

    def combine(self, weights: Mapping[int, mpq]) -> Scaled:
        row, scale = super().combine(weights)
        cut = scale.bit_length() - 1 - self._bits
        least = mpz(self._noise * scale)
        return {j: a >> cut for j, a in row.items() if abs(a) > least}, scale >> cut

    def exchange(self, leaving: int, entering: int) -> None:
        before = self._lu
        super().exchange(leaving, entering)
        if self._lu is not before and self._lu.dependent:
            raise _Lost

    def _factored(self, columns: Mapping[int, Sparse]) -> RoundedLU:
        return RoundedLU(columns, self._problem.row_count, checkpoint=self._checkpoint)

    def _without_noise(self, entries: Entries) -> Entries:
        least = self._noise
        return {i: value for i, value in entries.items() if abs(value) > least}

    def _matrix_column(self, j: int) -> Sparse:
        if j not in self._rounded_columns:
            indices, values = super()._matrix_column(j)
            self._rounded_columns[j] = indices, tuple(map(mpfr, values))
        return self._rounded_columns[j]

    def _whole_multipliers(self, weights: Mapping[int, mpq]) -> Scaled:
        y = self._lu.solve_transposed({j: mpfr(weight) for j, weight in weights.items()})
        rows, y = self._whole_rows, self._without_noise(y)
        longest = max([rows[i].scale.bit_length() for i in y], default=0)
        places = self._bits + longest
        return {i: mpz(mul_2exp(v, places) / rows[i].scale) for i, v in y.items()}, mpz(1) << places


class _RoundedPrices(Prices):
    def all(self) -> Scaled:
        if self._all is None:
            self._unit, basic = mpz(1) << get_context().precision, self._vertex.row_of
            own = {j: mpz(c * self._unit) for j, c in self.costs.items() if j not in basic}
            self._all = own, self._unit
            self._subtract(self._vertex.tableau.combine(self._basic_costs()), 1, 1)
        return self._all

    def numerator(self, j: int) -> mpz:
        return self.all()[0].get(j, 0)

    def _subtract(self, vector: Scaled, top: mpz, bottom: mpz) -> None:
        (d, unit), (entries, scale) = self.all(), vector
        places = 2 * unit.bit_length()
        factor, least = (top * unit << places) // (bottom * scale), mpz(noise() * unit)
        for j, entry in entries.items():
            if abs(total := d.get(j, 0) - (factor * entry >> places)) > least:
                d[j] = total
            else:
                d.pop(j, None)


class RoundedVertex(Vertex):
    """It gives no evidence, but notes in `stuck` the variables that a Farkas witness would use."""

    tableau_type = _RoundedTableau

    def model_bounds(self) -> tuple[Limits, Limits]:
        lower, upper = (
            tuple([None if side is None else mpfr(side) for side in sides])
            for sides in super().model_bounds()
        )
        return lower, upper

    def advance(self, entering: int, step: mpq, column: Entries, leaving: int | None) -> None:
        if step:
            values = self.values
            values[entering] += step
            for i, entry in column.items():
                values[i] -= entry * step
            self._snap([entering, *column])
        super().advance(entering, 0, column, leaving)

    def _shift(self, moves: Mapping[int, mpq]) -> Entries:
        changes = super()._shift(moves)
        self._snap([*moves, *changes])
        return changes

    def _snap(self, variables: list[int]) -> None:
        values, lower, upper, least = self.values, self.lower, self.upper, noise()
        for i in variables:
            if ((side := lower[i]) is not None and abs(values[i] - side) <= least) or (
                (side := upper[i]) is not None and abs(values[i] - side) <= least
            ):
                values[i] = side

    def point(self) -> Vector:
        return Vector(())

    def multipliers(self, costs: Mapping[int, mpq]) -> Vector:
        self.stuck = {j: 1 if cost > 0 else -1 for j, cost in costs.items()}
        return Vector(())


class _RoundedSearch(SimplexSearch):
    prices_type = _RoundedPrices
    pivots_left = 0

    def choose(self) -> int | None:
        self.pivots_left -= 1
        if self.pivots_left < 0:
            raise _Lost
        return super().choose()


class _RoundedPrimal(_RoundedSearch, PrimalSearch):
    def ray(self, entering: int) -> Vector:
        return Vector(())


class _RoundedDual(_RoundedSearch, DualSearch):
    def _ratio_test(
        self, leaving: int, row: Mapping[int, mpz], scale: mpz
    ) -> tuple[int | None, list[int]]:
        # Flips that mend the violation but for rounding must count as mending it.
        self._excess[leaving] -= gmpy2.copy_sign(noise() / 2, self._excess[leaving])
        return super()._ratio_test(leaving, row, scale)
