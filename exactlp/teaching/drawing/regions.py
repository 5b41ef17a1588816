"""Exact shapes of the regions that half-spaces cut out, in two and three dimensions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from gmpy2 import mpq

from exactlp.events.subsystem import Halfspace, Point
from exactlp.formats.tables import dense
from exactlp.linalg.dense import dot
from exactlp.methods.inequalities import sides
from exactlp.methods.seidel.regions import Region, intersection
from exactlp.pacing import checkpoint, paced
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO


def halfspaces_of(problem: Problem) -> list[Halfspace]:
    """Return each side of each row, then each bound. A bound has no name."""
    n, halfspaces = problem.column_count, []
    for line, entries, side, sign in sides(problem):
        label = problem.row_names[line] if line < problem.row_count else ""
        h = Halfspace(label, dense(dict(zip(*entries)), n, ZERO), side)
        halfspaces.append(h if sign > 0 else opposite(h))
    return halfspaces


def unit(j: int, n: int) -> Point:
    return tuple([ONE if k == j else ZERO for k in range(n)])


def negated(a: Point) -> Point:
    return tuple([-entry for entry in a])


def opposite(h: Halfspace) -> Halfspace:
    return Halfspace(h.name, negated(h.coefficients), -h.side)


def planar_region(halfspaces: Sequence[Halfspace]) -> Region[mpq]:
    checkpoint()
    return intersection([(h.coefficients[0], h.coefficients[1], h.side) for h in halfspaces])


def face(plane: Halfspace, halfspaces: Sequence[Halfspace]) -> list[Point]:
    """Return in order the corners of the part of a plane in space that meets the half-spaces."""
    w = plane.coefficients
    if not any(w):
        return []
    k = max(range(3), key=lambda j: abs(w[j]))
    u, v = (j for j in range(3) if j != k)
    halfplanes = []
    for h in paced(halfspaces):
        a, ratio = h.coefficients, h.coefficients[k] / w[k]
        halfplanes.append((a[u] - ratio * w[u], a[v] - ratio * w[v], h.side - ratio * plane.side))
    corners = []
    for s, t in intersection(halfplanes).points:
        entries = {u: s, v: t, k: (plane.side - w[u] * s - w[v] * t) / w[k]}
        corners.append((entries[0], entries[1], entries[2]))
    return list(corners)


def landmarks(halfspaces: Sequence[Halfspace], n: int) -> list[Point]:
    """Return points that a picture must hold: the vertices, or else where the conflict is."""
    if n == 3:
        found = [corner for plane in paced(halfspaces) for corner in face(plane, halfspaces)]
        return found or list(_feet(halfspaces))
    region = planar_region(halfspaces)
    if region.points:
        return list(region.points)
    conflict = [halfspaces[k] for k in region.witness]
    crossings: list[Point] = []
    for g, h in combinations(conflict, 2):
        crossings += planar_region([g, opposite(g), h, opposite(h)]).points
    return crossings or list(_feet(conflict))


def _feet(halfspaces: Sequence[Halfspace]) -> Iterator[Point]:
    """Yield the point of each boundary that is nearest to the origin."""
    for h in halfspaces:
        if square := dot(h.coefficients, h.coefficients):
            yield tuple([a * h.side / square for a in h.coefficients])
