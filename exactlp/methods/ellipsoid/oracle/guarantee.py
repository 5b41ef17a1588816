"""The ball, the inner ball and the objective at which one search settles a bounded region.

Let no row have an entry past B. Then Δ bounds the minors, and the box |xⱼ| <= H = Δ + 1 has every
vertex strictly inside it. Let Q be any polyhedron of such rows with an interior, cut down to the
box: its vertices, too, have denominators up to Δ, so two of their values differ by 1/Δ² or more.

The centroid of n + 1 of them is 1/((n+1)Δ) or more from meeting each row. Shrunk towards the
optimum, the ball around it becomes an inner ball whose points are all within 1/Δ² of the optimum.
So a search ends with a centre that good. The proof in full is in proofs/oracles.md.
"""

from __future__ import annotations

from dataclasses import dataclass

from gmpy2 import mpq, mpz

from exactlp.methods.ellipsoid.plan import FIRST_LEVEL, Plan
from exactlp.methods.polynomial import bounds
from exactlp.methods.polynomial.bounds import ProvenBounds, log2_above, power_above
from exactlp.methods.polynomial.system import InequalitySystem, Row
from exactlp.rational import ZERO


@dataclass(frozen=True)
class Guarantee:
    own_costs: Row
    base_bits: int  # each tie-break weighs 2^base_bits times the next
    radius: mpq
    inner_radius: mpq

    @classmethod
    def of(cls, system: InequalitySystem, max_entry: int) -> Guarantee:
        sizes = ProvenBounds.coarse(
            [*system.rows, [max_entry]], system.sides, [0] * system.dimension
        )
        n, minor = sizes.dimension, int(sizes.minor)
        box = minor + 1
        bits = (4 * box * minor**2).bit_length()
        # At least the sum of |costs|, since the tie-breaks add up to less than twice the first.
        total = sum(map(abs, system.costs))
        norm = (mpz(total << bits) + 2) << bits * (n - 1) if total else 1
        # On a flat of equations, a unit step of the free variables moves x by at most nΔ.
        ball = mpq(1, (n + 1) * minor * sizes.row_norm * n * minor)
        shrink = mpq(1, 4 * box * minor**2 * norm)
        inner_radius = mpq(1, mpz(1) << log2_above(1 / ball / shrink))
        return cls(system.costs, bits, power_above(n * box), inner_radius)

    @property
    def costs(self) -> Row:
        """c, with ties broken by x₁, then x₂, and so on: the optimum is unique.

        These take over n³ bits, so only the final search asks for them.
        """
        own, bits, n = self.own_costs, self.base_bits, len(self.own_costs)
        if not any(own):
            return own
        return tuple([(c << bits * n) + (1 << bits * (n - 1 - j)) for j, c in enumerate(own)])

    @property
    def level(self) -> int:
        """The k at which R = 1/r = 2^k costs as much as the proven values."""
        return log2_above(self.radius / self.inner_radius) // 2

    def plan(self, dimension: int, level: int) -> Plan:
        """The oracle separates P itself, so no row is perturbed."""
        radius, inner_radius, is_final = self.radius, self.inner_radius, level >= self.level
        if not is_final:
            radius, inner_radius = min(radius, mpq(2) ** level), mpq(2) ** -level
        precision = bounds.precision(dimension, inner_radius)
        return Plan([ZERO] * dimension, radius, ZERO, inner_radius, precision, is_final)

    @property
    def call_bound(self) -> int:
        """One search a level and one for each dimension lost; each of N cuts makes 3N + 4 calls.

        Those are a call for each centre, one for each offer, and two in each exact round.
        """
        n = max(1, len(self.own_costs))
        searches = log2_above(mpq(self.level, FIRST_LEVEL)) + 1 + n
        return searches * (3 * bounds.cut_bound(n, self.radius, self.inner_radius) + 4)
