"""A sparse LU in doubles for lifting, from HiGHS: the matrix is the basis of an LP without costs.

It is as quick as SciPy's, whose import alone takes longer than most solves.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from exactlp.basis import Place
from exactlp.guided.floats import FloatModel
from exactlp.guided.highs import Highs
from exactlp.linalg.lifting import FloatSolves

# HiGHS takes small entries, pivots and results for 0, so the numbers that it sees are made large.
_MATRIX_SCALE = 2.0**20
_SIDE_SCALE = 2.0**200


def float_lu(
    starts: list[int], indices: list[int], values: list[float], checkpoint: Callable[[], None]
) -> FloatSolves | None:
    """The `FloatLU` that `SquareSystem` asks for."""
    import numpy as np

    size = len(starts) - 1
    zeros, entries = [0.0] * size, [value * _MATRIX_SCALE for value in values]
    free = [-math.inf] * size, [math.inf] * size
    highs = Highs.load(FloatModel(zeros, *free, zeros, zeros, starts, indices, entries))
    if highs is None:
        return None
    highs.start_from(((Place.BASIC,) * size, (Place.LOWER,) * size))
    if not highs.factor(checkpoint):
        return None
    columns = np.array(highs.basic_variables())
    if columns.min() < 0:  # HiGHS has mended a singular basis with a row
        return None
    places, unit = np.argsort(columns), _MATRIX_SCALE / _SIDE_SCALE
    return (
        lambda side: highs.basis_solve(side * _SIDE_SCALE)[places] * unit,
        lambda side: highs.basis_solve(side[columns] * _SIDE_SCALE, transposed=True) * unit,
    )
