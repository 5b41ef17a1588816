"""Outcomes, each with its evidence, and the certificate that gives their entries names.

Signs of multipliers, stated once. For multipliers y let d = c - Aᵀy. When minimising, y proves
the bound c0 + Σ yᵢ·(rlᵢ if yᵢ > 0 else ruᵢ) + Σ dⱼ·(lⱼ if dⱼ > 0 else uⱼ); when maximising the
sides swap. So yᵢ is the objective's change per unit of row i's side. A Farkas witness is always
read as minimising, with c = 0 and c0 = 0, and proves a bound above 0.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar

from gmpy2 import mpq

from exactlp.basis import Basis
from exactlp.problem import Problem
from exactlp.proof import Omitted, Proof
from exactlp.vector import Vector


class Status(StrEnum):
    """How a solve ended. Each member equals its lower-case name."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"  # a limit was reached; the other three are proven


@dataclass(frozen=True)
class Optimal:
    """A feasible point, and multipliers or an integer proof that show its value to be a bound."""

    objective: mpq
    primal: Vector
    dual: Vector | None
    proof: Proof | Omitted | None = field(default=None, kw_only=True)
    basis: Basis | None = field(default=None, compare=False, kw_only=True)
    status: ClassVar[Status] = Status.OPTIMAL


@dataclass(frozen=True)
class Infeasible:
    """Row multipliers that add up to a contradiction (any, if limits cross), or a proof."""

    farkas: Vector | None
    proof: Proof | Omitted | None = field(default=None, kw_only=True)
    basis: Basis | None = field(default=None, compare=False, kw_only=True)
    status: ClassVar[Status] = Status.INFEASIBLE


@dataclass(frozen=True)
class Unbounded:
    """A feasible point, and a direction that improves the objective and meets no limit."""

    primal: Vector
    ray: Vector
    basis: Basis | None = field(default=None, compare=False, kw_only=True)
    status: ClassVar[Status] = Status.UNBOUNDED


@dataclass(frozen=True)
class Unknown:
    """No status, but perhaps a feasible point with its value, and a bound with its evidence."""

    reason: str
    objective: mpq | None = None
    primal: Vector | None = None
    bound: mpq | None = None
    dual: Vector | None = None
    proof: Proof | Omitted | None = field(default=None, kw_only=True)
    basis: Basis | None = field(default=None, compare=False, kw_only=True)
    status: ClassVar[Status] = Status.UNKNOWN


Outcome = Optimal | Infeasible | Unbounded | Unknown

# The reasons of `Unknown` that callers tell apart.
TIME_LIMIT = "time limit reached"
NODE_LIMIT = "node limit reached"
INTERRUPTED = "interrupted"
OUT_OF_MEMORY = "out of memory"
BOUND_HOLDS = "no point beats the given bound"
BOUND_BEATEN = "a point beats the given bound"


@dataclass(frozen=True, repr=False)
class SolutionList:
    """Optimal points that differ in their integer columns, and a proof that none is missing."""

    points: tuple[Vector, ...]
    proof: Proof | Omitted | None = None


@dataclass(frozen=True, repr=False)
class Certificate:
    """A claim with its evidence, for `check`. It goes by names, and one left out stands for 0."""

    outcome: Outcome
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]
    relaxed: bool = False  # the claim is about the LP relaxation
    solutions: SolutionList | None = None  # a pickle of release 0.1.0 finds this on the class

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome, *, relaxed: bool = False) -> Certificate:
        return cls(outcome, problem.column_names, problem.row_names, relaxed)

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def has_partial_list(self) -> bool:
        """Whether it lists solutions without a proof that there is no other."""
        listed = self.solutions
        return listed is not None and bool(listed.points) and listed.proof is None

    def __repr__(self) -> str:
        return f"<Certificate: {self.status}{', relaxed' if self.relaxed else ''}>"
