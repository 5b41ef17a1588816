"""The settings of a run, and the ball, perturbation and precision of each of its searches."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from gmpy2 import mpq

from exactlp.methods.polynomial import bounds
from exactlp.methods.polynomial.bounds import ProvenBounds
from exactlp.methods.polynomial.system import InequalitySystem
from exactlp.rational import ZERO

Cuts = Literal["deep", "central"]
Rule = Literal["farthest", "largest", "first"]
BoundsChoice = Literal["adaptive", "proven", "coarse"]

FIRST_LEVEL = 8
MAX_BITS = 100_000
_UNGUARDED_PRECISION = 64  # a run without blow-up should match one that ignores rounding


@dataclass(frozen=True)
class EllipsoidOptions:
    """The options of `ellipsoid` that apply to every search."""

    cuts: Cuts = "deep"
    rule: Rule = "farthest"
    bounds: BoundsChoice = "adaptive"
    blow_up: bool = True
    round_matrix: bool = True
    precision: int | None = None
    max_bits: int = MAX_BITS

    @property
    def is_proven(self) -> bool:
        """Whether rounding is certain not to lose the region."""
        return self.blow_up and self.precision is None

    def levels(self) -> Iterator[int | None]:
        """Yield k for R = 1/ε = 2^k, or None for the proven values."""
        if self.bounds != "adaptive":
            return iter([None])
        return (FIRST_LEVEL << k for k in itertools.count())


@dataclass(frozen=True)
class FirstSearch:
    """A user's choices for the first search."""

    centre: Sequence[mpq] | None = None
    radius: mpq | None = None
    epsilon: mpq | None = None


@dataclass(frozen=True)
class Plan:
    """Look in this ball for a ball of `inner_radius` inside P_ε."""

    centre: Sequence[mpq]
    radius: mpq
    epsilon: mpq
    inner_radius: mpq
    precision: int
    is_final: bool  # finding no ball proves that there is no point, or no better one

    @classmethod
    def of(
        cls,
        system: InequalitySystem,
        settings: EllipsoidOptions,
        level: int | None,
        start: FirstSearch | None = None,
    ) -> Plan:
        measure = ProvenBounds.coarse if settings.bounds == "coarse" else ProvenBounds.sharp
        proven = measure(system.rows, system.sides, system.costs)
        radius, epsilon = proven.start_radius, proven.working_epsilon
        if level is not None:
            radius, epsilon = min(radius, mpq(2) ** level), max(epsilon, mpq(2) ** -level)
        is_final = not start and (radius, epsilon) == (proven.start_radius, proven.working_epsilon)
        start = start or FirstSearch()
        radius = start.radius or radius
        inner_radius = min(proven.inner_radius(start.epsilon or epsilon), radius / 2)
        precision = bounds.precision(system.dimension, inner_radius)
        if not settings.blow_up:
            precision = max(precision, _UNGUARDED_PRECISION)
        return cls(
            start.centre or [ZERO] * system.dimension,
            radius,
            epsilon if start.epsilon is None else start.epsilon,
            inner_radius,
            settings.precision or precision,
            is_final,
        )

    @property
    def cut_bound(self) -> int:
        return bounds.cut_bound(len(self.centre), self.radius, self.inner_radius)

    @property
    def bit_bound(self) -> int:
        offset = max(map(abs, self.centre))
        n = len(self.centre)
        return bounds.bit_bound(n, self.radius, self.inner_radius, self.precision, offset)
