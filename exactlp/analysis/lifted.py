"""A simplex vertex for reading the tableau of a basis whose rational factors would swell."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gmpy2 import mpq

from exactlp.errors import InternalError
from exactlp.guided.factors import float_lu
from exactlp.linalg.lu import Entries, OverBudget, SparseLU
from exactlp.linalg.system import SingularSystem, SquareSystem
from exactlp.matrix import Sparse, clear_denominators, line_products, transpose
from exactlp.methods.simplex.tableau import FactoredTableau, Scaled
from exactlp.methods.simplex.vertex import Vertex
from exactlp.rational import ZERO
from exactlp.vector import Vector

_WORK = 500_000  # with more, a solve by the rational factors takes longer than one by lifting


class _LiftedFactors(SparseLU):
    """Solves as the factors would, by `SquareSystem`. No column can be replaced."""

    def __init__(self, columns: Mapping[int, Sparse], checkpoint: Callable[[], None]) -> None:
        super().__init__({}, 0)
        self._labels, by_column = list(columns), list(columns.values())
        self._lines = transpose(by_column, len(by_column)), by_column
        self._system = SquareSystem(
            [dict(zip(*row)) for row in self._lines[0]], checkpoint, float_lu
        )

    def solve(self, right_side: Mapping[int, mpq]) -> Entries:
        x = self._checked([right_side.get(i, ZERO) for i in range(len(self._labels))], False)
        return {self._labels[k]: value for k, value in enumerate(x) if value}

    def solve_column(self, column: Sparse) -> Entries:
        return self.solve(dict(zip(*column)))

    def solve_transposed(self, right_side: Mapping[int, mpq]) -> Entries:
        return {i: value for i, value in enumerate(self.multipliers(right_side)) if value}

    def multipliers(self, right_side: Mapping[int, mpq]) -> Vector:
        """Like `solve_transposed`, over one denominator."""
        return self._checked([right_side.get(j, ZERO) for j in self._labels], True)

    def _checked(self, side: list[mpq], transposed: bool) -> Vector:
        """Lifting only proposes, and no checker sees a range, so its answer is multiplied back."""
        x = self._system.solve(side, transposed=transposed)
        if list(line_products(self._lines[transposed], x)) != [
            value * x.denominator for value in side
        ]:
            raise InternalError("a solve with the basis is wrong; this is a bug in exactlp")
        return x


class _LiftedTableau(FactoredTableau):
    def _factored(self, columns: Mapping[int, Sparse]) -> SparseLU:
        size = self._problem.row_count
        try:
            factors = SparseLU(columns, size, checkpoint=self._checkpoint, budget=_WORK)
        except OverBudget:
            if len(columns) != size:
                raise SingularSystem from None
            return _LiftedFactors(columns, self._checkpoint)
        factors.allow(None)
        return factors

    def _whole_multipliers(self, weights: Mapping[int, mpq]) -> Scaled:
        if not isinstance(self._lu, _LiftedFactors):
            return super()._whole_multipliers(weights)
        # Reducing each long fraction would take more time than the solve.
        y = self._lu.multipliers(weights)
        rows = [i for i, numerator in enumerate(y.numerators) if numerator]
        scaled = [mpq(y.numerators[i]) / self._whole_rows[i].scale for i in rows]
        whole, scale = clear_denominators(scaled)
        return dict(zip(rows, whole)), scale * y.denominator


class LiftedVertex(Vertex):
    """It cannot pivot, and may raise `SingularSystem` where a `Vertex` would mend the basis."""

    tableau_type = _LiftedTableau
