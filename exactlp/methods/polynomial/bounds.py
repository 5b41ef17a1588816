"""Proven bounds for Ax <= b with whole data, in n variables, and what they cost in cuts and bits.

P is the region and P_ε is {Ax <= b + ε}. The sharp bounds apply Hadamard's inequality to the rows
themselves. The coarse ones know only n and the largest entry B, as textbooks do.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gmpy2 import fac, isqrt, mpq, mpz

from exactlp.linalg.dense import dot
from exactlp.pacing import checkpoint, paced

_ABOVE_LN_2 = mpq(6931472, 10**7)
_SLOW_BITS = 100_000


@dataclass(frozen=True)
class ProvenBounds:
    dimension: int
    minor: mpz  # Δ: no minor of A is larger, so no denominator of a vertex is
    vertex: mpz  # the same for A with b as a column, so for the numerators of a vertex
    dual: mpz  # the same for A with c as a row, so for the numerators of a dual vertex
    radius: mpz  # every minimal face of P has a point this near to 0
    row_norm: mpz  # no row is longer, nor is c
    has_costs: bool
    entry: mpz | None = None  # B, if the bounds are the coarse ones

    @classmethod
    def sharp(
        cls, rows: Iterable[Sequence[int]], sides: Iterable[int], costs: Sequence[int]
    ) -> ProvenBounds:
        """The zeros of a row may be left out."""
        n, cost_square = max(1, len(costs)), dot(costs, costs)
        squares = [dot(row, row) for row in paced(rows)]
        vertex = hadamard([square + side * side for square, side in zip(squares, sides)], n)
        return cls(
            n,
            hadamard(squares, n),
            vertex,
            hadamard([*squares, cost_square], n),
            root_above(n) * vertex,
            root_above(max(1, cost_square, *squares)),
            cost_square > 0,
        )

    @classmethod
    def coarse(
        cls, rows: Iterable[Sequence[int]], sides: Iterable[int], costs: Sequence[int]
    ) -> ProvenBounds:
        n = max(1, len(costs))
        entry = mpz(max([1, *map(abs, sides), *(max(map(abs, row), default=0) for row in rows)]))
        with_costs = mpz(max([entry, *map(abs, costs)]))
        minor, dual = (root_above((n * size * size) ** n) for size in (entry, with_costs))
        row_norm = root_above(n * with_costs**2)
        return cls(n, minor, minor, dual, (n * entry) ** n, row_norm, any(costs), entry)

    @property
    def start_radius(self) -> mpq:
        """R, a power of two: the ball holds a point of each minimal face with room to spare."""
        return power_above(self.radius + 1)

    @property
    def epsilon(self) -> mpq:
        """A power of two at which P_ε is empty if P is. The bound on it must be strict."""
        multiplier = self.minor if self.entry is None else self.radius
        return 1 / power_above((self.dimension + 1) * multiplier)

    @property
    def working_epsilon(self) -> mpq:
        """A power of two at which a point of P_ε within ε of the optimum recovers to an optimum.

        Recovery loses at most n·dual·ε, and the values of vertices differ by 1/Δ² or more.
        """
        if not self.has_costs:
            return self.epsilon
        gap = self.minor**2 * (self.dimension * self.dual + 2)
        return min(self.epsilon, 1 / power_above(gap))

    def inner_radius(self, epsilon: mpq) -> mpq:
        """r: the ball around any point of P lies in P_ε, and c·x varies by at most ε on it."""
        return epsilon / mpz(2) ** log2_above(self.row_norm)

    @property
    def volume_floor(self) -> mpq:
        """The least volume of a bounded, full-dimensional P: that of a simplex of its vertices."""
        n = self.dimension
        if self.entry is None:
            return mpq(1, fac(n) * self.minor ** (n + 1))
        return mpq(1, (n * self.entry) ** (3 * n * n))

    @property
    def volume_floor_bits(self) -> int:
        """A k with `volume_floor` >= 2^(-k), which is far cheaper to find."""
        n = self.dimension
        if self.entry is None:
            return log2_above(fac(n)) + (n + 1) * log2_above(self.minor)
        return 3 * n * n * log2_above(n * self.entry)

    @property
    def exact_cut_bound(self) -> int:
        """Cuts without rounding from the ball of `radius` to `volume_floor`: 2n·ln(ratio) + 1."""
        n = self.dimension
        ratio_bits = n * log2_above(2 * self.radius) + self.volume_floor_bits
        return int(2 * n * _ABOVE_LN_2 * ratio_bits) + 1


def hadamard(squared_norms: Iterable[int], order: int) -> mpz:
    """Bound every minor up to this order by the product of the longest rows, each at least 1."""
    factors = [mpz(max(1, square)) for square in heapq.nlargest(order, squared_norms)]
    while len(factors) > 1:  # pairwise, since a running product takes quadratic time
        factors = [u * v for u, v in paced(zip(factors[::2], [*factors[1::2], 1]))]
    return root_above(factors[0] if factors else 1)


def cut_bound(n: int, radius: mpq, inner_radius: mpq) -> int:
    """Cuts that take the volume from one ball's to below the other's, at e^(-1/(4n)) a cut."""
    return int(4 * n * n * _ABOVE_LN_2 * log2_above(radius / inner_radius)) + 1


def precision(n: int, inner_radius: mpq) -> int:
    """Bits p after the binary point with 2^p > 48n³/r.

    Rounding then moves the boundary by under 3n·2^(-p) < r/(16n²), which the blow-up makes good.
    """
    return int(mpz(48 * n**3 / inner_radius).bit_length())


def bit_bound(n: int, radius: mpq, inner_radius: mpq, bits: int, offset: mpq | int = 0) -> int:
    """The length of the longest fixed-point number in a search that starts `offset` from 0.

    A cut stretches no axis by more than e^(0.73/n²), so all cuts together by under 2(R/r)³.
    Rounding adds under 2n units a cut, and the centre moves by less than the longest axis.
    """
    cuts, unit = cut_bound(n, radius, inner_radius), mpz(2) ** bits
    stretch = mpz(2) ** (3 * log2_above(radius / inner_radius) + 1)
    axis = (mpz(radius * unit) + 1 + 2 * n * cuts) * stretch
    return int((mpz(offset * unit) + 1 + cuts * (axis + 1)).bit_length())


def root_above(value: int | mpz) -> mpz:
    """Return the least integer whose square is at least a positive value."""
    if value.bit_length() > _SLOW_BITS:
        checkpoint()
    return isqrt(value - 1) + 1


def log2_above(value: mpq | mpz | int) -> int:
    """Return the least k >= 0 with 2^k >= value."""
    return int((-(-mpq(value) // 1) - 1).bit_length())


def power_above(value: mpz | int) -> mpq:
    """Return the least power of two that is strictly larger."""
    return mpq(mpz(2) ** value.bit_length())
