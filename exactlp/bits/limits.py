"""The proven bounds of a model, in plain Python numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING

from exactlp.adapters import any_problem
from exactlp.errors import NotAvailable
from exactlp.matrix import clear_denominators
from exactlp.methods.inequalities import WholeSide, whole_sides
from exactlp.methods.polynomial import bounds as proven
from exactlp.pacing import checkpoint
from exactlp.problem import Problem
from exactlp.rational import format_short, to_fraction

if TYPE_CHECKING:
    from exactlp.modeling import Model

_LONGEST = 50_000_000  # bits of a number that is still worth computing


@dataclass(frozen=True, repr=False)
class Bounds:
    """Bounds for max c·x with Ax <= b, once each row and c are cleared of denominators."""

    minor: int  # Δ: no minor of A, and so no denominator of a vertex or its duals, is larger
    vertex: int  # no numerator of a vertex is larger
    dual: int  # no numerator of a basic dual solution is larger
    radius: int  # R: every vertex is this near to 0
    epsilon: Fraction  # Ax <= b + ε is empty if Ax <= b is, and otherwise has an interior
    optimum_epsilon: Fraction  # a point this near to feasible and to optimal leads to an optimum
    volume_floor_bits: int  # `volume_floor` is at least 2 to the minus this
    exact_cuts: int  # central cuts in real arithmetic, from the ball of R to the volume floor
    cuts: int  # cuts of one search of the rounded method
    precision: int  # the bits that it keeps after the binary point
    longest: int  # bits of the longest number that it stores
    _source: proven.ProvenBounds = field(compare=False)

    @property
    def volume_floor(self) -> Fraction:
        """The least volume that the region can have, if it is bounded and has an interior."""
        if self.volume_floor_bits > _LONGEST:
            raise NotAvailable(
                f"the volume floor has {self.volume_floor_bits:,} bits; use volume_floor_bits"
            )
        return to_fraction(self._source.volume_floor)

    def __repr__(self) -> str:
        names = [entry.name for entry in fields(self) if not entry.name.startswith("_")]
        return f"Bounds({', '.join(f'{key}={format_short(getattr(self, key))}' for key in names)})"


def bounds(model: Model | Problem, *, coarse: bool = False) -> Bounds:
    """Return Hadamard's and Cramer's bounds for a model, and what the ellipsoid method needs.

    Args:
        model: any model. The bounds are about its LP relaxation.
        coarse: use only the number of variables and the largest entry, as textbooks do,
            instead of the lengths of the rows.
    """
    problem = any_problem(model)
    return bounds_of(problem, list(whole_sides(problem)), coarse)


def bounds_of(problem: Problem, rows: Sequence[WholeSide], coarse: bool) -> Bounds:
    costs, _ = clear_denominators(problem.costs)
    entries, sides = [row.entries for row in rows], [row.side for row in rows]
    if coarse:
        bits = max([v.bit_length() for line in (costs, sides, *entries) for v in line], default=0)
        if bits * len(costs) > _LONGEST:
            raise NotAvailable(f"the coarse bounds have over {_LONGEST:,} bits")
    source = (proven.ProvenBounds.coarse if coarse else proven.ProvenBounds.sharp)(
        entries, sides, costs
    )
    checkpoint()
    n, radius, epsilon = source.dimension, source.start_radius, source.working_epsilon
    inner_radius = source.inner_radius(epsilon)
    checkpoint()
    precision = proven.precision(n, inner_radius)
    return Bounds(
        int(source.minor),
        int(source.vertex),
        int(source.dual),
        int(source.radius),
        to_fraction(source.epsilon),
        to_fraction(epsilon),
        source.volume_floor_bits,
        source.exact_cut_bound,
        proven.cut_bound(n, radius, inner_radius),
        precision,
        proven.bit_bound(n, radius, inner_radius, precision),
        source,
    )
