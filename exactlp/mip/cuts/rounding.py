"""Mixed-integer rounding (MIR), and the split that proves it. Every kind of cut is made here.

Weights on rows give the identity Σ wᵢ·(aᵢ·x - sᵢ) = 0, where sᵢ is row i's activity. Measure each
column and each sᵢ from one of its bounds, as t >= 0, and it reads g·t = b. For a divisor δ write
b = δ·p₀ + f with 0 < f < δ, and g = δ·p + r, where p is whole and is 0 on continuous t. Then

    r⁺·t + f·(p·t - p₀ - 1) >= 0

holds plainly if p·t >= p₀ + 1. If p·t <= p₀, the identity turns its left side into
r⁻·t + (δ - f)·(p₀ - p·t), which is not negative either. Source: Marchand and Wolsey, 2001.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.mip.domain import plain
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow, own
from exactlp.mip.rows import Terms, WholeRow, sorted_terms
from exactlp.proof import Branch, Close, Lemma, Number

# A point's coordinates are held as whole multiples of 1/UNIT. They only steer the choice of cuts.
UNIT = 1 << 32
_NEGLIGIBLE = 16  # units in the last place of a rounded cut
_LEAST_FRACTION = 1000  # f and δ - f must be at least δ over this, or the cut is ill-conditioned


class Distance(NamedTuple):
    """coefficient·v, where v = bound + sign·t is column `key`, or the activity of row `~key`."""

    key: int
    coefficient: int
    sign: int  # 0 for an integer column without bounds, where t is the column itself
    bound: Number
    is_whole: bool  # t takes only whole values
    distance: int  # t at the point to be cut off, times UNIT


class Base:
    """The equation g·t = b that a list of terms gives. `active` has (g, t) where t is not 0."""

    def __init__(self, terms: Sequence[Distance]) -> None:
        self.terms = terms
        side = -sum([term.coefficient * term.bound for term in terms if term.bound])
        self.scale = scale = int(side.denominator)
        self.side = int(side * scale)
        self.active: list[tuple[int, int]] = []
        self._continuous = 0
        for term in terms:
            if term.distance:
                g = term.coefficient * (term.sign or 1) * scale
                if term.is_whole:
                    self.active.append((g, term.distance))
                elif g > 0:
                    self._continuous += g * term.distance

    def quality(self, divisor: int, *, any_fraction: bool = False) -> mpq:
        """Return the cut's violation squared, over the squared norm of its active whole part."""
        floor, f = divmod(self.side, divisor)
        if not f or (not any_fraction and min(f, divisor - f) * _LEAST_FRACTION < divisor):
            return mpq(0)
        violation = f * (floor + 1) * UNIT - self._continuous
        norm = f * f
        for g, distance in self.active:
            p, r = divmod(g, divisor)
            coefficient = f * p + min(r, f)
            violation -= coefficient * distance
            norm += coefficient * coefficient
        return mpq(violation * violation, norm) if violation * 1000 > f * UNIT else mpq(0)


def round_base(
    kernel: Kernel, base: Base, divisor: int, point: Sequence[int] | None = None
) -> ProvenRow | None:
    """Return the cut for this divisor, with its proof. A long one is shortened at `point`."""
    floor, f = divmod(base.side, divisor)
    left, split = _Expansion(kernel), _Expansion(kernel)
    upper_half, lower_half = {}, {}
    for key, coefficient, sign, bound, is_whole, _ in base.terms:
        if not sign:  # a free integer column, which must leave no remainder
            if coefficient * base.scale % divisor:
                return None
            sign = 1
        g = coefficient * sign * base.scale
        p = 0
        if is_whole:
            p = g // divisor + (g % divisor > f)
        r = g - divisor * p
        kept = 0 if key < 0 and kernel.rows[~key].is_equation else max(r, 0)
        split.add(key, sign * p, bound)
        left.add(key, sign * (kept + f * p), bound)
        if key < 0:
            upper_half[~key], lower_half[~key] = sign * kept, sign * (kept - r)
    upper_half[own(0)], lower_half[own(0)] = f, f - divisor
    shortened = _shorten(kernel, left.terms(), f * (floor + 1) + left.offset, point)
    if shortened is None:
        return None
    row, goal_weight = shortened
    steps = (
        Lemma(row.columns, row.coefficients, row.lower),
        Branch(*split.terms(), int(floor + 1 + split.offset)),
        _close(upper_half, goal_weight),
        _close(lower_half, goal_weight),
    )
    return ProvenRow(row, steps)


class _Expansion:
    """A sum of multiples of (v - bound), written in the columns as terms·x - offset."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._columns: dict[int, int] = {}
        self._rows: dict[int, int] = {}
        self.offset: Number = 0

    def add(self, key: int, factor: int, bound: Number) -> None:
        if factor:
            self.offset += factor * bound
            if key < 0:
                self._rows[~key] = factor
            else:
                self._columns[key] = factor

    def terms(self) -> Terms:
        total = self._kernel.rows.combine(self._rows, self._rows.values())
        for j, factor in self._columns.items():
            total[j] = total.get(j, 0) + factor
        return sorted_terms(total.items())


def _close(weights: dict[int, int], goal_weight: int) -> Close:
    return Close(*sorted_terms(weights.items()), goal_weight)


def _shorten(
    kernel: Kernel, terms: Terms, side: Number, point: Sequence[int] | None
) -> tuple[WholeRow, int] | None:
    """Return a row with short coefficients and a k such that terms·x >= side gives k times it."""
    columns, coefficients = terms
    k = math.gcd(*coefficients) or 1
    largest = max(map(abs, coefficients), default=0)
    if point is None or (largest // k).bit_length() <= kernel.parameters.cut_bits:
        return WholeRow(
            columns, tuple([a // k for a in coefficients]), plain(mpq(side) / k), None
        ), k
    k = largest >> kernel.parameters.cut_bits
    short = []
    for j, a in zip(columns, coefficients):
        lower, upper = kernel.domain.lower[j], kernel.domain.upper[j]
        if lower is None and upper is None:
            return None
        if lower is not None and upper is not None and abs(a) * (upper - lower) < k * _NEGLIGIBLE:
            rounded, bound = 0, (upper if a > 0 else lower)
        elif upper is None or (lower is not None and 2 * point[j] <= (lower + upper) * UNIT):
            rounded, bound = -(-a // k), lower  # rounding up costs nothing at the lower bound
        else:
            rounded, bound = a // k, upper
        side += (rounded * k - a) * bound
        short.append((j, rounded))
    return WholeRow(*sorted_terms(short), int(side // k), None), k
