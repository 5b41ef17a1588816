"""Dense integer elimination without fractions (Bareiss, 1968).

Each division is exact, and each stored entry is a minor of the input, so Hadamard's bound holds
for every number along the way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import mul
from typing import Any

from gmpy2 import mpq

Matrix = Sequence[Sequence[int]]


def dot(u: Iterable[Any], v: Iterable[Any]) -> Any:
    return sum(map(mul, u, v))


class Flat:
    """The points that meet some of the rows of Ax = b, at first none of them.

    They are (`origin` + Σ zₖ·`axes[k]`) / `scale`, and zₖ is the point's coordinate `free[k]`.
    An axis d is stored as Ad followed by d, and the origin x as Ax - b followed by x.
    """

    def __init__(
        self, rows: Matrix, sides: Sequence[int], size: int, checkpoint: Callable[[], None]
    ) -> None:
        self.free = list(range(size))
        self.scale = 1
        self.origin = [-side for side in sides] + [0] * size
        self.axes: list[list[int]] = []
        self._row_count, self._checkpoint = len(rows), checkpoint
        for j in range(size):
            checkpoint()
            self.axes.append([row[j] for row in rows] + [0] * j + [1] + [0] * (size - j - 1))

    def meet(self, i: int) -> bool:
        """Make row i hold, unless it is constant on the flat. Return whether an axis was spent."""
        size, k = max(((abs(axis[i]), k) for k, axis in enumerate(self.axes)), default=(0, 0))
        if not size:
            return False
        del self.free[k]
        pivot = self.axes.pop(k)
        if pivot[i] < 0:
            pivot = [-entry for entry in pivot]
        scale = self.scale
        for vector in (*self.axes, self.origin):
            self._checkpoint()
            factor = vector[i]
            if factor or size != scale:
                vector[:] = [(size * u - factor * v) // scale for u, v in zip(vector, pivot)]
        self.scale = size
        return True

    def coordinates(self, vector: Sequence[int]) -> list[mpq]:
        """Return the point that `origin` stands for, or the direction that an axis does."""
        return [mpq(entry, self.scale) for entry in vector[self._row_count :]]


def combination(
    rows: Matrix, target: Sequence[int], checkpoint: Callable[[], None]
) -> list[mpq] | None:
    """Return y with Σ yᵢ·rows[i] = target, or None if there is none."""
    columns = [[row[j] for row in rows] for j in range(len(target))]
    flat = Flat(columns, target, len(rows), checkpoint)
    for j in range(len(target)):
        if not flat.meet(j) and flat.origin[j]:
            return None
    return flat.coordinates(flat.origin)


def absolute_determinant(rows: Matrix, checkpoint: Callable[[], None]) -> int:
    size = len(rows)
    flat = Flat(rows, [0] * size, size, checkpoint)
    return flat.scale if all(flat.meet(i) for i in range(size)) else 0
