"""Exact recovery: from a point that nearly meets the rows to a vertex that does.

The rows that the point violates are made to hold, most violated first. While they do not span
all rows, the point moves, without losing value, until one more is tight. That is at most n moves,
and no row is ever exchanged, so this is not a simplex method.

If the point lies in P_ε = {Ax <= b + ε} with ε < 1/((n+1)Δ), where Δ bounds the minors of A, the
vertex lies in P: by Cramer's rule a multiple of each violation is a whole number below 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exactlp.linalg.dense import Flat, combination, dot
from exactlp.matrix import clear_denominators
from exactlp.methods.polynomial.system import InequalitySystem, SystemOutcome
from exactlp.run import Run


@dataclass(frozen=True)
class FacePoint:
    """A point of a minimal face: a true vertex, unless the region holds a line."""

    point: list[mpq]
    value: mpq
    basis: list[int]  # independent tight rows that span all rows
    tight: list[int]
    ray: list[mpq] | None  # an improving ray, if one was met on the way


def recover(system: InequalitySystem, x: Sequence[mpq], run: Run) -> FacePoint | None:
    """Return the vertex that x leads to, or None if that breaks a row."""
    m = len(system.rows)
    flat = Flat([*system.rows, system.costs], [*system.sides, 0], len(x), run.checkpoint)
    whole, scale = clear_denominators(x)
    slacks = [side * scale - dot(row, whole) for row, side in zip(system.rows, system.sides)]
    violated = sorted((i for i in range(m) if slacks[i] <= 0), key=slacks.__getitem__)
    basis = [i for i in violated if flat.meet(i)]
    ray = None
    while axis := next((axis for axis in flat.axes if any(axis[:m])), None):
        d = _uphill(axis, m)
        if max(d[:m]) <= 0:
            ray = flat.coordinates(d) if d[m] else ray
            d = [-entry for entry in d]
        length, i = min((mpq(slacks[i]) / d[i], i) for i in range(m) if d[i] > 0)
        slacks = [slack - length * rate for slack, rate in zip(slacks, d)]
        flat.meet(i)
        basis.append(i)
    excess = flat.origin[:m]
    if max(excess, default=0) > 0:
        return None
    for line in flat.axes:
        ray = flat.coordinates(_uphill(line, m)) if line[m] else ray
    tight = [i for i in range(m) if not excess[i]]
    return FacePoint(
        flat.coordinates(flat.origin), mpq(flat.origin[m], flat.scale), basis, tight, ray
    )


def read_answer(system: InequalitySystem, vertex: FacePoint, run: Run) -> SystemOutcome | None:
    """Return the answer that a vertex proves by itself, with its ray or its basis's multipliers."""
    if vertex.ray is not None:
        return SystemOutcome(vertex.point, ray=vertex.ray)
    y = combination([system.rows[i] for i in vertex.basis], system.costs, run.checkpoint)
    if y is None or min(y, default=0) < 0:
        return None
    return SystemOutcome(vertex.point, dict(zip(vertex.basis, y)))


def _uphill(axis: list[int], cost_row: int) -> list[int]:
    return axis if axis[cost_row] >= 0 else [-entry for entry in axis]
