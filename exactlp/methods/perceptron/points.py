"""A point of Ax <= b, from a point of a cone.

The cone (b + ε)x₀ - Ax > 0, x₀ > 0 has an interior if the region has a point, however flat it is.
x/x₀ then lies in P_ε, and exact recovery takes it into the region once ε is small enough.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exactlp.errors import InternalError
from exactlp.events.subsystem import Point
from exactlp.linalg.dense import dot
from exactlp.methods.perceptron.cone import ConeSearch, Meaning, Steps, Work
from exactlp.methods.polynomial.bounds import ProvenBounds
from exactlp.methods.polynomial.recovery import recover
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import InequalitySystem
from exactlp.rational import ONE, ZERO

_FIRST_EPSILON = mpq(1, 256)
_REACH = 8  # the objective is not the only thing that changes on the way


@dataclass(frozen=True)
class Zoom:
    """The coordinates x = centre + scale·z. A region near z = 0, about 1 wide, has a wide cone."""

    centre: Point
    scale: mpq = ONE

    @classmethod
    def near(cls, centre: Point, gap: mpq, costs: Sequence[int]) -> Zoom:
        """Look around a point, as far as it takes the objective to change by about `gap`."""
        return cls.sized(centre, _REACH * gap / max(map(abs, costs)))

    @classmethod
    def sized(cls, centre: Point, reach: mpq) -> Zoom:
        """The scale is a power of two near `reach`."""
        return cls(
            centre, mpq(2) ** (reach.numerator.bit_length() - reach.denominator.bit_length())
        )


def find_point(
    source: InequalitySystem, work: Work, view: Zoom | None = None
) -> Steps[Point | None]:
    """Return a point, or None if there is plainly none. Otherwise this never ends."""
    reduction = Reduction(source.without_costs(), work.run)
    if answer := reduction.immediate_answer():
        return None if answer.point is None else tuple(answer.point)
    view = view or Zoom((ZERO,) * source.dimension)
    view = Zoom(tuple(reduction.project(view.centre)), view.scale)
    system, epsilon = reduction.system, _FIRST_EPSILON * min(ONE, view.scale)
    proven = ProvenBounds.sharp(system.rows, system.sides, system.costs).epsilon
    while True:
        meaning = _meaning(reduction, view, epsilon) if work.run.observer else None
        u = yield from ConeSearch(_cone(system, view, epsilon), work, meaning).find()
        if u is None:
            return None
        vertex = recover(system, _point(view, u), work.run)
        if vertex is not None:
            return reduction.point(vertex.point)
        if epsilon <= proven:
            raise InternalError("recovery failed at the proven perturbation")
        epsilon = max(epsilon * epsilon, proven)


def _cone(system: InequalitySystem, view: Zoom, epsilon: mpq) -> list[list[int]]:
    rows = [[0] * system.dimension + [1]]
    for row, side in zip(system.rows, system.sides):
        slack = (side + epsilon - dot(row, view.centre)) / view.scale
        rows.append([-entry * int(slack.denominator) for entry in row] + [int(slack.numerator)])
    return rows


def _point(view: Zoom, u: Sequence[mpq | int]) -> list[mpq]:
    return [centre + view.scale * entry / u[-1] for centre, entry in zip(view.centre, u)]


def _meaning(reduction: Reduction, view: Zoom, epsilon: mpq) -> Meaning:
    def point(u: Sequence[mpq]) -> Point | None:
        return reduction.point(_point(view, u)) if u[-1] > 0 else None

    names = ("x0 > 0", *reduction.system.names)
    return Meaning(reduction.subsystem, epsilon, view.centre, view.scale, names, point)
