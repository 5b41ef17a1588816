"""The intersection of half-planes a·x + b·y <= c, by divide and conquer in O(m log m).

A region lies under a ceiling, over a floor, and between two vertical walls. The ceiling of a list
of half-planes is merged in linear time from the ceilings of its halves, and so is the floor. One
sweep along both then finds the range of x where there is room between them.

Source: T. Mchedlidze's lecture on linear programming (KIT, 2018).
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import combinations
from operator import mul
from typing import Generic, NamedTuple, TypeVar

from gmpy2 import mpq

from exactlp.errors import InternalError
from exactlp.matrix import coprime_integers
from exactlp.methods.seidel.interval import clip
from exactlp.rational import ONE, ZERO, format_short

Number = TypeVar("Number")
Other = TypeVar("Other")
HalfPlane = tuple[mpq, mpq, mpq]
Pair = tuple[mpq, mpq]


class Kind(StrEnum):
    EMPTY = "empty"
    POINT = "point"
    SEGMENT = "segment"
    RAY = "ray"
    LINE = "line"
    POLYGON = "polygon"
    UNBOUNDED = "unbounded"  # it has an area and at least one vertex
    STRIP = "strip"
    HALF_PLANE = "half-plane"
    PLANE = "plane"


@dataclass(frozen=True, repr=False)
class Region(Generic[Number]):
    """The convex hull of `points`, plus every non-negative combination of `rays`.

    Attributes:
        points: the vertices, anticlockwise; a polygon starts at its least. A line, a strip and
            a half-plane have the point of each boundary line that is nearest to the origin, and
            the plane has the origin.
        rays: directions in coprime whole numbers. An unbounded region has two, which may be
            equal: one leaves its first vertex and the other its last.
        edges: if there is an area, the positions of the half-planes that border it,
            anticlockwise. A polygon's first edge leaves its first vertex.
        witness: if it is empty, positive multipliers, by position, for at most three
            half-planes that add up to 0 <= -1.
    """

    kind: Kind
    points: tuple[tuple[Number, Number], ...] = ()
    rays: tuple[tuple[Number, Number], ...] = ()
    edges: tuple[int, ...] = ()
    witness: Mapping[int, Number] = field(default_factory=dict, hash=False)

    def __repr__(self) -> str:
        parts = [
            f", {name} {' '.join(_format_pair(*pair) for pair in pairs[:8])}"
            + " ..." * (len(pairs) > 8)
            for name, pairs in (("points", self.points), ("rays", self.rays))
            if pairs
        ]
        return f"<Region: {self.kind}{''.join(parts)}>"


def convert(region: Region[Number], number: Callable[[Number], Other]) -> Region[Other]:
    """Return the same region in another type of number."""
    points, rays = (
        tuple((number(x), number(y)) for x, y in pairs) for pairs in (region.points, region.rays)
    )
    witness = {k: number(multiplier) for k, multiplier in region.witness.items()}
    return Region(region.kind, points, rays, region.edges, witness)


class _Line(NamedTuple):
    """Half-plane k as y <= height - fall·x in a ceiling, and -y <= height - fall·x in a floor."""

    fall: mpq
    height: mpq
    k: int


class _Chain(NamedTuple):
    """The lowest of some lines, from left to right. Line i gives way to the next at `breaks[i]`."""

    lines: list[_Line]
    breaks: list[mpq]


def intersection(halfplanes: Sequence[HalfPlane]) -> Region[mpq]:
    """Return the region that lies in every half-plane (a, b, c)."""
    ceiling = _chain([_Line(a / b, c / b, k) for k, (a, b, c) in enumerate(halfplanes) if b > 0])
    floor = _chain([_Line(-a / b, -c / b, k) for k, (a, b, c) in enumerate(halfplanes) if b < 0])
    # Each limit on x, with the half-planes that it comes from. Walls come last, so that one
    # which merely touches a vertex does not count as an end.
    limits: list[tuple[mpq, mpq, tuple[int, ...]]] = [
        (over.fall + under.fall, over.height + under.height, (over.k, under.k))
        for over, under in _facing(ceiling, floor)
    ]
    limits += [(a, c, (k,)) for k, (a, b, c) in enumerate(halfplanes) if not b]
    span = clip((slope, room) for slope, room, _ in limits)
    if span.conflict:
        suspects = {k for position in span.conflict for k in limits[position][2]}
        return Region(Kind.EMPTY, witness=_witness(halfplanes, sorted(suspects)))
    left, right = (None if end is None else end.value for end in (span.lower, span.upper))
    if left is not None and left == right:
        return _on_line((ONE, ZERO, left), halfplanes)
    for slope, room, sources in limits:
        if len(sources) == 2 and not slope and not room:  # the ceiling rests on the floor
            return _on_line(halfplanes[sources[0]], halfplanes)
    left_wall, right_wall = (
        [limits[end.position][2][0]] if end and len(limits[end.position][2]) == 1 else []
        for end in (span.lower, span.upper)
    )
    over, under = _between(ceiling, left, right), _between(floor, left, right)
    return _bordered(under + right_wall + over[::-1] + left_wall, halfplanes)


def _chain(lines: list[_Line]) -> _Chain:
    if len(lines) <= 1:
        return _Chain(lines, [])
    half = len(lines) // 2
    return _merge(_chain(lines[:half]), _chain(lines[half:]))


def _merge(first: _Chain, second: _Chain) -> _Chain:
    lines: list[_Line] = []
    breaks: list[mpq] = []
    for line in sorted(first.lines + second.lines):  # two sorted runs, so this takes linear time
        if lines and line.fall == lines[-1].fall:
            continue
        while lines:
            crossing = (line.height - lines[-1].height) / (line.fall - lines[-1].fall)
            if not breaks or crossing > breaks[-1]:
                breaks.append(crossing)
                break
            del lines[-1], breaks[-1]
        lines.append(line)
    return _Chain(lines, breaks)


def _facing(ceiling: _Chain, floor: _Chain) -> Iterator[tuple[_Line, _Line]]:
    """Sweep from left to right, and yield each two lines that share an x."""
    if not ceiling.lines or not floor.lines:
        return
    places = [0, 0]
    yield ceiling.lines[0], floor.lines[0]
    for _, chain in sorted([(x, 0) for x in ceiling.breaks] + [(x, 1) for x in floor.breaks]):
        places[chain] += 1
        yield ceiling.lines[places[0]], floor.lines[places[1]]


def _between(chain: _Chain, left: mpq | None, right: mpq | None) -> list[int]:
    """Return the half-planes of a chain that are its lowest somewhere strictly between two x."""
    first = 0 if left is None else bisect_right(chain.breaks, left)
    last = len(chain.breaks) if right is None else bisect_left(chain.breaks, right)
    return [line.k for line in chain.lines[first : last + 1]]


def _bordered(edges: list[int], halfplanes: Sequence[HalfPlane]) -> Region[mpq]:
    """Describe a region with an area, given its edges in anticlockwise order."""
    if not edges:
        axes = ((ONE, ZERO), (ZERO, ONE), (-ONE, ZERO), (ZERO, -ONE))
        return Region(Kind.PLANE, ((ZERO, ZERO),), axes)
    sides = [halfplanes[k] for k in edges]
    corners = [_corner(before, side) for before, side in zip(sides[-1:] + sides, sides)]
    if not any(corners):
        a, b, _ = sides[0]
        rays = (_direction(-b, a), _direction(b, -a))
        points = tuple(map(_foot, sides))
        if len(edges) == 2:
            return Region(Kind.STRIP, points, rays, tuple(edges))
        return Region(Kind.HALF_PLANE, points, (*rays, _direction(-a, -b)), tuple(edges))
    start = corners.index(None) if None in corners else 0
    points = tuple(corner for corner in corners[start:] + corners[:start] if corner)
    edges = edges[start:] + edges[:start]
    if len(points) == len(edges):
        return Region(Kind.POLYGON, points, (), tuple(edges))
    (a, b, _), (p, q, _) = sides[start], sides[start - 1]
    return Region(Kind.UNBOUNDED, points, (_direction(b, -a), _direction(-q, p)), tuple(edges))


def _on_line(boundary: HalfPlane, halfplanes: Sequence[HalfPlane]) -> Region[mpq]:
    """Describe a region that is known to be a part of one line, and not empty."""
    (x, y), (p, q, _) = _foot(boundary), boundary
    dx, dy = max(_direction(-q, p), _direction(q, -p))
    span = clip((a * dx + b * dy, c - a * x - b * y) for a, b, c in halfplanes)
    ends = sorted({end.value for end in (span.lower, span.upper) if end})
    points = tuple((x + t * dx, y + t * dy) for t in ends)
    rays = tuple(ray for ray, end in (((dx, dy), span.upper), ((-dx, -dy), span.lower)) if not end)
    if not points:
        return Region(Kind.LINE, ((x, y),), rays)
    if rays:
        return Region(Kind.RAY, points, rays)
    return Region(Kind.POINT if len(points) == 1 else Kind.SEGMENT, points)


def _witness(halfplanes: Sequence[HalfPlane], suspects: list[int]) -> dict[int, mpq]:
    """Find a least empty set among at most four half-planes. Helly's theorem gives it three."""
    for size in (1, 2, 3):
        for chosen in combinations(suspects, size):
            planes = [halfplanes[k] for k in chosen]
            weights = _cancelling(planes)
            a, b, c = (sum(map(mul, weights, column)) for column in zip(*planes))
            if c and not a and not b and all(weight * c < 0 for weight in weights):
                return {k: -weight / c for k, weight in zip(chosen, weights)}
    raise InternalError("an empty region has no witness; this is a bug in exactlp")


def _cancelling(planes: Sequence[HalfPlane]) -> list[mpq]:
    """Return the weights, up to a factor, under which these normals cancel if they can."""
    if len(planes) == 3:
        return [_cross(planes[i - 2], planes[i - 1]) for i in range(3)]
    return [abs(a) + abs(b) for a, b, _ in reversed(planes)] if len(planes) == 2 else [ONE]


def _cross(first: HalfPlane, second: HalfPlane) -> mpq:
    return first[0] * second[1] - first[1] * second[0]


def _corner(before: HalfPlane, after: HalfPlane) -> Pair | None:
    """Return where two successive edges meet, or `None` if the region is open between them."""
    (a, b, c), (p, q, r), turn = before, after, _cross(before, after)
    return ((c * q - b * r) / turn, (a * r - c * p) / turn) if turn > 0 else None


def _foot(halfplane: HalfPlane) -> Pair:
    a, b, c = halfplane
    return a * c / (a * a + b * b), b * c / (a * a + b * b)


def _direction(x: mpq, y: mpq) -> Pair:
    u, v = coprime_integers((x, y))
    return mpq(u), mpq(v)


def _format_pair(x: object, y: object) -> str:
    return f"({format_short(x)}, {format_short(y)})"
