"""What a search of the ellipsoid method or the perceptron is about.

Both methods answer an LP through several searches, each in its own system of inequalities.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from gmpy2 import mpq

Point = tuple[mpq, ...]

# model:    the user's own rows and variables
# ray:      a direction that improves the objective and meets no row
# dual:     multipliers that bound the objective; each variable is named after its row
# witness:  multipliers that add up to a contradiction, named in the same way
# cone:     Ax > 0, as given to `exactlp.cones`; a row is stored as -a·x <= 0
Purpose = Literal["model", "ray", "dual", "witness", "cone"]


@dataclass(frozen=True)
class Halfspace:
    """coefficients·x <= side: a positive multiple of one side of a row, or of a bound."""

    name: str
    coefficients: Point
    side: mpq


@dataclass(frozen=True)
class Subsystem:
    """Maximise costs·x over `rows`, with one coordinate for each of `variables`.

    Equations are eliminated before a search, which then moves in origin + Σ zₖ·axes[k], where zₖ
    is the variable at position `free[k]`. Without equations z is x.
    """

    purpose: Purpose
    variables: tuple[str, ...]
    rows: tuple[Halfspace, ...]
    costs: Point
    free: tuple[int, ...]
    origin: Point
    axes: tuple[Point, ...]

    @property
    def dimension(self) -> int:
        return len(self.free)
