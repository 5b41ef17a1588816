"""What an audit returns. Every number is a `Fraction`, and what does not apply is `None`.

The small records are named tuples: making a dataclass costs every run of the command 0.5 ms.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from exactlp.auditing.findings_text import audit_text
from exactlp.certificate import Certificate, Status
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import format_rational


class Verdict(StrEnum):
    EXACT = "exact"
    ACCURATE = "accurate"
    WRONG_STATUS = "wrong-status"
    INFEASIBLE_POINT = "infeasible-point"
    WRONG_VALUE = "wrong-value"
    UNDECIDED = "undecided"

    @property
    def holds(self) -> bool:
        return self in (Verdict.EXACT, Verdict.ACCURATE)

    @property
    def accuses(self) -> bool:
        return not self.holds and self is not Verdict.UNDECIDED


class Violation(NamedTuple):
    """`value` passes `limit` by `absolute`, which is `relative` times max(1, |limit|).

    For integrality the limit is the nearest integer, and the two measures are equal. For a set
    the value is the largest member that should be 0.
    """

    kind: Literal[
        "row", "bound", "integrality", "indicator", "set", "semi-continuous", "dual", "reduced cost"
    ]
    name: str
    value: Fraction
    limit: Fraction
    absolute: Fraction
    relative: Fraction
    excused_by: Literal["tolerance", "precision"] | None


class DualFindings(NamedTuple):
    """The bound is the one that the duals would prove if their wrong signs counted as 0."""

    violations: tuple[Violation, ...]
    violation_count: int
    bound: Fraction
    gap: Fraction  # the point's value minus the bound, or the reverse when maximising


class BasisFindings(NamedTuple):
    """`pivots` exchanges and bound flips turn the basis into the proven optimal one."""

    optimal: bool
    pivots: int | None


class RoundingFindings(NamedTuple):
    """The LP that is left when the integer columns are rounded and fixed."""

    moved: int  # integer columns whose value changed
    status: Status
    objective: Fraction | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Audit:
    """A verdict with its evidence. It is true when the answer holds, and prints as a report."""

    verdict: Verdict
    reason: str
    status: Status  # the true one
    optimum: Fraction | None
    # With status `unknown`: the value of the best feasible point, and a bound, both proven.
    incumbent: Fraction | None
    bound: Fraction | None
    writers: tuple[str, ...]
    precision: str | None
    tolerance: Fraction
    claimed_status: str
    claimed_status_text: str
    stated_objective: Fraction | None
    point_objective: Fraction | None
    error: Fraction | None  # the claimed value minus the optimum
    correct_digits: int | None  # `None` also when the error is 0
    violations: tuple[Violation, ...]
    violation_count: int
    duals: DualFindings | None
    basis: BasisFindings | None
    rounding: RoundingFindings | None
    cause: str | None
    differences: tuple[str, ...]
    notes: tuple[str, ...]
    problem: Problem
    certificate: Certificate  # of the true answer
    gap: Fraction | None = None  # as it was allowed
    data_tolerance: Fraction | None = None
    has_moved_limits: bool | None = None  # then `problem` is the nearby model that was judged

    @property
    def holds(self) -> bool:
        return self.verdict.holds

    def __bool__(self) -> bool:
        return self.holds

    def to_dict(self) -> dict[str, Any]:
        """Return what `exactlp audit --json` prints. What does not apply is left out."""
        return _plain_fields(vars(self))

    def __str__(self) -> str:
        return audit_text(self)

    def __repr__(self) -> str:
        return f"<Audit: {self.verdict}: {self.reason}>"


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return format_rational(value)
    if isinstance(value, StrEnum):
        return value.value
    if hasattr(value, "_asdict"):
        return _plain_fields(value._asdict())
    return [_plain(item) for item in paced(value)] if isinstance(value, tuple) else value


def _plain_fields(parts: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _plain(part)
        for name, part in parts.items()
        if part is not None and not isinstance(part, Problem | Certificate)
    }
