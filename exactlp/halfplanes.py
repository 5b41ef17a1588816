"""The exact intersection of half-planes."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from typing import Any

from exactlp.errors import InputError
from exactlp.methods.seidel.regions import HalfPlane, Kind, Region, convert, intersection
from exactlp.modeling.intake import Intake, in_order
from exactlp.rational import Floats, to_fraction

__all__ = ["Kind", "Region", "intersect"]


def intersect(
    halfplanes: Iterable[Iterable[Any]], *, floats: Floats = "decimal"
) -> Region[Fraction]:
    """Return the points (x, y) with a·x + b·y <= c for every (a, b, c), in O(m log m) steps.

    Args:
        halfplanes: triples of numbers. Zero, repeated and parallel ones are allowed.
        floats: what a float means, as for `Model`.

    >>> intersect([(-1, 0, 0), (0, -1, 0), (2, 3, 1)])
    <Region: polygon, points (0, 0) (1/2, 0) (0, 1/3)>
    """
    if (triples := in_order(halfplanes)) is None:
        raise InputError(f"expected a list of triples (a, b, c), not a {type(halfplanes).__name__}")
    intake = Intake(floats)
    exact = [_halfplane(position, triple, intake) for position, triple in enumerate(triples)]
    return convert(intersection(exact), to_fraction)


def _halfplane(position: int, triple: Iterable[Any], intake: Intake) -> HalfPlane:
    values = list(islice(in_order(triple) or (), 4))
    if len(values) != 3:
        raise InputError(f"halfplanes[{position}] must be three numbers (a, b, c)")
    try:
        a, b, c = map(intake.number, values)
    except InputError as error:
        raise InputError(f"halfplanes[{position}]: {error}") from None
    return a, b, c
