"""The exact intersection of half-planes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice
from typing import Any

from exactlp.errors import InputError
from exactlp.methods.seidel.regions import HalfPlane, Kind, Region, convert, intersection
from exactlp.rational import Floats, to_fraction, to_rational

__all__ = ["Kind", "Region", "intersect"]


def intersect(
    halfplanes: Iterable[Iterable[Any]], *, floats: Floats = "decimal"
) -> Region[Fraction]:
    """Return the points (x, y) with a·x + b·y <= c for every (a, b, c), in O(m log m) steps.

    Args:
        halfplanes: triples of numbers. Zero, repeated and parallel ones are allowed.
        floats: "decimal" reads 0.1 as 1/10, and "binary" as the double's exact value.

    >>> intersect([(-1, 0, 0), (0, -1, 0), (2, 3, 1)])
    <Region: polygon, points (0, 0) (1/2, 0) (0, 1/3)>
    """
    if not _is_ordered(halfplanes):
        raise InputError(f"expected a list of triples (a, b, c), not a {type(halfplanes).__name__}")
    exact = [_halfplane(position, triple, floats) for position, triple in enumerate(halfplanes)]
    return convert(intersection(exact), to_fraction)


def _halfplane(position: int, triple: Iterable[Any], floats: Floats) -> HalfPlane:
    values = list(islice(triple, 4)) if _is_ordered(triple) else []
    if len(values) != 3:
        raise InputError(f"halfplanes[{position}] must be three numbers (a, b, c)")
    try:
        a, b, c = (to_rational(value, floats) for value in values)
    except InputError as error:
        raise InputError(f"halfplanes[{position}]: {error}") from None
    return a, b, c


def _is_ordered(values: object) -> bool:
    return hasattr(values, "__iter__") and not isinstance(values, str | bytes | Mapping | Set)
