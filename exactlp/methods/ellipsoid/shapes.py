"""One cut of an ellipsoid: in fixed point, or with an exact matrix to show why nobody does that.

To keep {w·x <= w·a - α·√s} of {a + Ju : |u| <= 1}, with g = Jᵀw, s = g·g and h = Jg:

    a <- a - (1 + nα)/(n + 1) · h/√s          λ = ζn(1 - α)/(n + 1)
    J <- μJ + (λ - μ)·hgᵀ/s                   μ = ζn·√((1 - α²)/(n² - 1)), or λ if n = 1

α is rounded down, λ and μ up. An ellipsoid that holds a ball of radius r has no semi-axis under
r, so the blow-up ζ = 1 + 1/(16n²) gains r/(16n²) in every direction: more than rounding a and J
can lose (`bounds.precision`). The volume still falls by e^(-1/(4n)) or better.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from operator import mul

from gmpy2 import isqrt, mpq, mpz

from exactlp.events.ellipsoid import Reason
from exactlp.linalg.dense import absolute_determinant, dot
from exactlp.methods.ellipsoid.plan import EllipsoidOptions, Plan
from exactlp.methods.polynomial.bounds import root_above
from exactlp.rational import ONE, ZERO, bit_length
from exactlp.run import LimitReached, Run

_FACTOR_BITS = 32
_FACTOR_ONE = mpz(1) << _FACTOR_BITS


class Shape(ABC):
    """An ellipsoid whose centre is a list of integers, `unit` of which make 1."""

    def __init__(self, plan: Plan, settings: EllipsoidOptions, run: Run) -> None:
        self.n = n = len(plan.centre)
        self.unit = mpz(1) << plan.precision
        self.centre = [entry * self.unit // 1 for entry in plan.centre]
        self.depth = ZERO  # α of the latest cut
        self._settings, self._run = settings, run
        self._blow_up = 1 + mpq(1, 16 * n * n) if settings.blow_up else ONE
        self._least_square = (plan.inner_radius * self.unit) ** 2

    def cut(self, w: Sequence[mpz], violation: mpz) -> Reason | None:
        """Keep {w·x <= w·centre - violation}, or say why that part cannot hold the inner ball."""
        g, h, s = self._measure(w)
        if violation * violation >= s:
            return "missed"
        if s < self._least_square * dot(w, w):
            return "thin"
        alpha = mpz(0)
        if self._settings.cuts == "deep":
            alpha = isqrt((violation * violation << 2 * _FACTOR_BITS) // s)
        self.depth = mpq(alpha, _FACTOR_ONE)
        # Each entry of the shift has its own root, so it is right to within one unit.
        top, bottom = (_FACTOR_ONE + self.n * alpha) ** 2, s * ((self.n + 1) * _FACTOR_ONE) ** 2
        shifts = [isqrt(entry * entry * top // bottom) for entry in h]
        self.centre = [a - t if u > 0 else a + t for a, t, u in zip(self.centre, shifts, h)]
        self._reshape(g, h, s)
        return None

    def point(self) -> list[mpq]:
        return [mpq(entry, self.unit) for entry in self.centre]

    def _factors(self) -> tuple[mpq, mpq]:
        """Return λ and μ², exactly."""
        n, alpha = self.n, self.depth
        along = self._blow_up * n * (1 - alpha) / (n + 1)
        if n == 1:
            return along, along * along
        return along, (self._blow_up * n) ** 2 * (1 - alpha * alpha) / (n * n - 1)

    @abstractmethod
    def _measure(self, w: Sequence[mpz]) -> tuple[list[mpz], list[mpz], mpz]:
        """Return g, then h and s in squared units."""

    @abstractmethod
    def _reshape(self, g: list[mpz], h: list[mpz], s: mpz) -> None: ...

    @abstractmethod
    def matrix(self) -> list[list[mpq]]:
        """Return JJᵀ."""

    @abstractmethod
    def squared_volume(self) -> mpq: ...

    @abstractmethod
    def bits(self) -> int:
        """Return the length of the longest stored number."""


class Rounded(Shape):
    """Stores J on the centre's grid. Unlike JJᵀ, it cannot become indefinite by rounding."""

    def __init__(self, plan: Plan, settings: EllipsoidOptions, run: Run) -> None:
        super().__init__(plan, settings, run)
        radius, zero = -(-plan.radius * self.unit // 1), mpz(0)
        self.factor = [[zero] * i + [radius] + [zero] * (self.n - i - 1) for i in range(self.n)]

    def _measure(self, w: Sequence[mpz]) -> tuple[list[mpz], list[mpz], mpz]:
        g = [sum(map(mul, w, column)) for column in zip(*self.factor)]
        return g, [sum(map(mul, g, row)) for row in self.factor], dot(g, g)

    def _reshape(self, g: list[mpz], h: list[mpz], s: mpz) -> None:
        along, across_squared = self._factors()
        lam = -(-along * _FACTOR_ONE // 1)
        mu = root_above(-(-across_squared * _FACTOR_ONE**2 // 1))
        # One division a row, with enough guard bits to keep each entry within 5/4 of a unit.
        shift = max(s.bit_length() // 2 + 3, _FACTOR_BITS)
        guard = shift - _FACTOR_BITS
        stretch, squeeze = mu << guard, (lam - mu) << guard
        for row, entry in zip(self.factor, h):
            self._run.checkpoint()
            weight = squeeze * entry // s
            row[:] = [(stretch * u + weight * v) >> shift for u, v in zip(row, g)]

    def matrix(self) -> list[list[mpq]]:
        square = self.unit**2
        return [[mpq(dot(u, v), square) for v in self.factor] for u in self.factor]

    def squared_volume(self) -> mpq:
        return mpq(absolute_determinant(self.factor, self._run.checkpoint), self.unit**self.n) ** 2

    def bits(self) -> int:
        return int(max([max(map(mpz.bit_length, row)) for row in (self.centre, *self.factor)]))


class Unrounded(Shape):
    """Stores Q = JJᵀ in exact fractions: Q <- μ²Q + (λ² - μ²)·hhᵀ/s needs no root."""

    def __init__(self, plan: Plan, settings: EllipsoidOptions, run: Run) -> None:
        super().__init__(plan, settings, run)
        square = plan.radius**2
        self._matrix = [[square if i == j else ZERO for j in range(self.n)] for i in range(self.n)]
        self._determinant = square**self.n

    def _measure(self, w: Sequence[mpz]) -> tuple[list[mpq], list[mpq], mpq]:
        limit = self._settings.max_bits
        if self.bits() > limit:
            raise LimitReached(f"the unrounded matrix passed the limit of {limit:,} bits")
        h = []
        for row in self._matrix:
            self._run.checkpoint()
            h.append(dot(row, w) * self.unit**2)
        return [], h, dot(h, w)

    def _reshape(self, g: list[mpq], h: list[mpq], s: mpq) -> None:
        along, across_squared = self._factors()
        squeeze = (along * along - across_squared) / (s * self.unit**2)
        for row, entry in zip(self._matrix, h):
            self._run.checkpoint()
            weight = squeeze * entry
            row[:] = [across_squared * u + weight * v for u, v in zip(row, h)]
        self._determinant *= along * along * across_squared ** (self.n - 1)

    def matrix(self) -> list[list[mpq]]:
        return [list(row) for row in self._matrix]

    def squared_volume(self) -> mpq:
        return self._determinant

    def bits(self) -> int:
        return max([bit_length(entry) for row in (self.centre, *self._matrix) for entry in row])
