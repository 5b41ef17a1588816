"""An exact elimination that stops before its numbers swell, and leaves the rest to another solver.

With S the Schur complement that is left, the matrix is L·diag(I, S)·U. Only S has a solution with a
long denominator. Its numerators then pass through L or U, whose entries are short, so no long
fraction is ever reduced.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from exactlp.linalg.lu import Entries, SparseLU
from exactlp.matrix import Sparse
from exactlp.rational import ONE, ZERO
from exactlp.vector import Vector


class PartialLU(SparseLU):
    """Eliminates until `work` is spent. `rest` holds the rows of S, if any are left."""

    def __init__(self, columns: Sequence[Sparse], checkpoint: Callable[[], None], work: float):
        self._work_wanted = work
        super().__init__(dict(enumerate(columns)), len(columns), checkpoint=checkpoint)

    def _is_done(self) -> bool:
        return self.work > self._work_wanted

    def _index_factors(self) -> None:
        self._rest_rows, self._rest_columns = self.uncovered, self.dependent
        self.uncovered, self.dependent = [], []
        position = {label: k for k, label in enumerate(self._rest_columns)}
        self.rest: list[Entries] = []
        for i, label in zip(self._rest_rows, self._rest_columns):
            self.rest.append({position[j]: value for j, value in self._rows[i].items()})
            self._rows[i] = {}
            self._add_pivot(i, label, ONE)
        super()._index_factors()

    def solve_around(
        self, side: Sequence[mpq], transposed: bool, solve_rest: Callable[[list[mpq]], Vector]
    ) -> Vector:
        """`solve_rest` solves with S, or with its transpose if this solve is `transposed`."""
        given = {k: value for k, value in enumerate(side) if value}
        middle = self._solve_upper_transposed(given) if transposed else self._forward(given)
        rest = solve_rest([middle.get(i, ZERO) for i in self._rest_rows])
        middle = {i: value * rest.denominator for i, value in middle.items()}
        middle.update(zip(self._rest_rows, map(mpq, rest.numerators)))
        if transposed:
            self._scatter(self._lower_transposed, middle)
        found = middle if transposed else self._solve_upper(middle)
        whole = Vector.of([found.get(k, ZERO) for k in range(len(side))])
        return Vector(whole.numerators, whole.denominator * rest.denominator)
