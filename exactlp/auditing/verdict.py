"""From a measured claim and the proven truth to a verdict. Only what is proven accuses."""

from __future__ import annotations

from functools import cached_property

from gmpy2 import mpq

from exactlp.auditing.claim import Claim
from exactlp.auditing.findings import Verdict, Violation
from exactlp.auditing.measure import Measured
from exactlp.certificate import Optimal, Outcome, Status, Unknown
from exactlp.formats.solutions.listing import Stated
from exactlp.formats.solutions.precision import magnitude
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO, format_decimal
from exactlp.text import clipped

DEFAULT_TOLERANCE = mpq(1, 10**6)

# The true statuses under which a claim that there is no optimum is right.
_RIGHT_UNDER = {
    Stated.INFEASIBLE: (Status.INFEASIBLE,),
    Stated.UNBOUNDED: (Status.UNBOUNDED,),
    Stated.INFEASIBLE_OR_UNBOUNDED: (Status.INFEASIBLE, Status.UNBOUNDED),
}

Ruling = tuple[Verdict, str]


class Trial:
    """All that is known of one claim. `measured` is `None` when it has no point."""

    def __init__(
        self,
        problem: Problem,
        claim: Claim,
        measured: Measured | None,
        outcome: Outcome,
        gap: mpq = ZERO,
        tolerance: mpq = DEFAULT_TOLERANCE,
    ) -> None:
        self._tolerance = tolerance  # for a claim without a point
        self.gap = gap  # the relative gap that the solver was allowed
        self.problem, self.claim, self.measured, self.outcome = problem, claim, measured, outcome

    def ruling(self) -> Ruling:
        """Return the first verdict that applies, and the reason as a clause."""
        outcome, measured = self.outcome, self.measured
        if self.claim.status.denies_optimum:
            return self._on_denial()
        if measured is None:
            if isinstance(outcome, Unknown) and self.claim.status is not Stated.STOPPED:
                return Verdict.UNDECIDED, outcome.reason
            return Verdict.UNDECIDED, "the solver gave no answer to judge"
        has_no_optimum = outcome.status in (Status.INFEASIBLE, Status.UNBOUNDED)
        if has_no_optimum and self._may_be_left_over(measured):
            return Verdict.UNDECIDED, (
                f"the model is {outcome.status}, and the solver may have said so: its status is "
                "only in what its solve returned, so give that too"
            )
        if has_no_optimum and self.claim.status is not Stated.STOPPED:
            return Verdict.WRONG_STATUS, f"an optimum is offered, but the model is {outcome.status}"
        if not measured.passes:
            return Verdict.INFEASIBLE_POINT, _broken(measured.violations[0])
        if outcome.status is Status.INFEASIBLE:
            return Verdict.INFEASIBLE_POINT, "the point is within tolerance, but none is feasible"
        if outcome.status is Status.UNBOUNDED:
            return Verdict.WRONG_VALUE, "the point passes, but the model is unbounded"
        return self._on_value(measured)

    def _may_be_left_over(self, measured: Measured) -> bool:
        """A solve that finds no optimum may leave any values in a library's model."""
        if not self.claim.is_status_elsewhere or self.claim.status is not Stated.UNSTATED:
            return False
        return self.outcome.status is Status.UNBOUNDED or not measured.passes

    def _on_denial(self) -> Ruling:
        outcome, stated = self.outcome, self.claim.status
        said = stated.replace("-", " ")
        if outcome.status in _RIGHT_UNDER[stated]:
            return Verdict.EXACT, f"the model is {outcome.status}, as claimed"
        is_cut_off = stated is not Stated.UNBOUNDED and isinstance(outcome, Optimal | Unknown)
        if is_cut_off and self.claim.cutoff is not None:
            return self._on_cutoff(self.claim.cutoff)
        if not isinstance(outcome, Unknown):
            truth = "has an optimum" if isinstance(outcome, Optimal) else f"is {outcome.status}"
            return Verdict.WRONG_STATUS, f"the claim is {said}, but the model {truth}"
        excluded = {Status.INFEASIBLE: outcome.primal, Status.UNBOUNDED: outcome.bound}
        if all(excluded[status] is not None for status in _RIGHT_UNDER[stated]):
            proven = "a bound" if stated is Stated.UNBOUNDED else "a feasible point"
            return Verdict.WRONG_STATUS, f"the claim is {said}, but the model has {proven}"
        return Verdict.UNDECIDED, f"{outcome.reason} before the claim of {said} was settled"

    def _on_cutoff(self, cutoff: mpq) -> Ruling:
        """Solvers say "infeasible" when no point beats the cutoff that they were given."""
        outcome, sign = self.outcome, self.problem.sense.sign
        assert isinstance(outcome, Optimal | Unknown)
        bound = outcome.objective if isinstance(outcome, Optimal) else outcome.bound
        room = self._tolerance * max(1, abs(cutoff))
        named = f"the solver's cutoff of {format_decimal(cutoff)}"
        if bound is not None and sign * (cutoff - bound) <= room:
            verdict = Verdict.EXACT if sign * (cutoff - bound) <= 0 else Verdict.ACCURATE
            return verdict, f"no point beats {named}, as claimed"
        if outcome.objective is not None and sign * (cutoff - outcome.objective) > room:
            return Verdict.WRONG_STATUS, f"the claim is infeasible, but a point beats {named}"
        return Verdict.UNDECIDED, f"the search ended before it was settled if a point beats {named}"

    def _on_value(self, measured: Measured) -> Ruling:
        outcome = self.outcome
        if self._point_refuted:
            return Verdict.WRONG_VALUE, f"the point's value is {self._miss(measured.value)}"
        if self.stated is not None and self._stated_refuted(self.stated):
            return Verdict.WRONG_VALUE, f"the stated objective is {self._miss(self.stated)}"
        if isinstance(outcome, Unknown):
            if len(self._bracket) < 2 or any(map(self._point_misses, self._bracket.values())):
                return (
                    Verdict.UNDECIDED,
                    f"the point passes; {outcome.reason} before its value was settled",
                )
            within = "the allowed gap" if self.gap else "tolerance"
            return Verdict.ACCURATE, f"the point passes, and the proven bound is within {within}"
        optimum = self._bracket["bound"]
        if measured.value == optimum and not measured.violation_count:
            return Verdict.EXACT, "the point is exactly feasible and exactly optimal"
        if self._is_excused_by_gap(measured.value, optimum) and self._is_off(optimum):
            return Verdict.ACCURATE, "the point passes, and its value is within the allowed gap"
        needs_digits = _beyond_tolerance(measured.value, optimum, measured.tolerance) > 0 or any(
            violation.excused_by == "precision" for violation in measured.violations
        )
        within = "the digits that its writer prints" if needs_digits else "the tolerance"
        return Verdict.ACCURATE, f"the point is feasible and optimal to within {within}"

    @cached_property
    def _bracket(self) -> dict[str, mpq]:
        """The proven ends of the range in which the optimum lies."""
        outcome = self.outcome
        if isinstance(outcome, Optimal):
            return {"incumbent": outcome.objective, "bound": outcome.objective}
        ends = {"incumbent": "objective", "bound": "bound"}
        return {
            k: end for k, name in ends.items() if (end := getattr(outcome, name, None)) is not None
        }

    def _passed_end(self, value: mpq) -> str | None:
        """Return the end of the bracket beyond which `value` lies."""
        for end, limit in self._bracket.items():
            if (1 if end == "incumbent" else -1) * self.problem.sense.sign * (value - limit) > 0:
                return end
        return None

    def _point_misses(self, target: mpq) -> bool:
        assert self.measured is not None
        return self._is_off(target) and not self._is_excused_by_gap(self.measured.value, target)

    def _is_excused_by_gap(self, value: mpq, target: mpq) -> bool:
        """A gap excuses only a value that is worse. The tolerance comes on top of it."""
        assert self.measured is not None
        if not self.gap or self.problem.sense.sign * (value - target) <= 0:
            return False
        allowed = self.gap * max(abs(value), abs(target)) + self.measured.value_error
        return bool(_beyond_tolerance(value, target, self.measured.tolerance) <= allowed)

    def _is_off(self, target: mpq) -> bool:
        assert self.measured is not None
        excess = _beyond_tolerance(self.measured.value, target, self.measured.tolerance)
        return bool(excess > 0 and excess > self.measured.value_error)

    @cached_property
    def _point_refuted(self) -> bool:
        end = self._passed_end(self.measured.value) if self.measured else None
        return end is not None and self._point_misses(self._bracket[end])

    def _stated_refuted(self, stated: mpq) -> bool:
        if (end := self._passed_end(stated)) is None:
            return False
        if self._is_excused_by_gap(stated, self._bracket[end]) and self._is_points_value(stated):
            return False
        excess = _beyond_tolerance(stated, self._bracket[end], self._stated_tolerance)
        return bool(excess > self.claim.objective_error)

    @property
    def _stated_tolerance(self) -> mpq:
        """A stated objective is a sum made in doubles, so a tighter tolerance would be unfair."""
        assert self.measured is not None
        return max(self.measured.tolerance, DEFAULT_TOLERANCE)

    def _miss(self, value: mpq) -> str:
        end = self._passed_end(value)
        assert end is not None
        target = self._bracket[end]
        distance = format_decimal(abs(value - target), 3)
        what = "the optimum"
        if isinstance(self.outcome, Unknown):
            what = "the proven bound" if end == "bound" else "a proven point"
        side = "worse" if end == "incumbent" else "better"
        return f"{format_decimal(value)}, which is {distance} {side} than {what}"

    @cached_property
    def convention(self) -> tuple[mpq, str] | None:
        """If the stated objective is the point's under another convention: its translation.

        A point of few digits can fit several readings. Then one that is not refuted is taken.
        """
        stated, measured, constant = self.claim.objective, self.measured, self.problem.constant
        if stated is None or measured is None:
            return None
        readings = [
            (stated, ""),
            (stated + constant, "leaves out the constant"),
            (stated + 2 * constant, "has the constant with the other sign"),
        ]
        if self.problem.sense is Sense.MAXIMIZE:
            readings += [
                (-stated, "is negated, as by a solver that only minimises"),
                (constant - stated, "is negated and leaves out the constant"),
            ]
        fitting = [reading for reading in readings if self._is_points_value(reading[0])]
        best = min(fitting, key=lambda reading: self._stated_refuted(reading[0]), default=None)
        return best if best and best[1] else None

    def _is_points_value(self, value: mpq) -> bool:
        assert self.measured is not None
        excess = _beyond_tolerance(value, self.measured.value, self._stated_tolerance)
        return bool(excess <= 0 or excess <= self.claim.objective_error + self.measured.value_error)

    @property
    def stated(self) -> mpq | None:
        """The stated objective, in the model's convention."""
        return self.convention[0] if self.convention else self.claim.objective

    @property
    def stated_disagrees(self) -> bool:
        """Whether the stated objective is not its own point's."""
        stated = self.stated
        return (
            stated is not None and self.measured is not None and not self._is_points_value(stated)
        )

    @cached_property
    def error(self) -> mpq | None:
        """The claimed value minus the optimum: the stated one, unless the point is the worse."""
        if self.measured is None or not isinstance(self.outcome, Optimal):
            return None
        takes_point = self.stated is None or (self._point_refuted and self.stated_disagrees)
        return (self.measured.value if takes_point else self.stated) - self.outcome.objective

    @property
    def relative_gap(self) -> mpq | None:
        """How much worse than the optimum a passing point is, over the larger of their sizes.

        Solvers divide by their point's value, their bound, or the smaller or larger of the two.
        A solver that met its own gap has thus met this one.
        """
        outcome, measured = self.outcome, self.measured
        if measured is None or not measured.passes or not isinstance(outcome, Optimal):
            return None
        shortfall = self.problem.sense.sign * (measured.value - outcome.objective)
        return (
            shortfall / max(abs(measured.value), abs(outcome.objective)) if shortfall > 0 else None
        )

    @property
    def correct_digits(self) -> int | None:
        """The floor of -log10 of the relative error; of the absolute one if the optimum is 0."""
        if not self.error or not isinstance(self.outcome, Optimal):
            return None
        return max(0, magnitude(abs((self.outcome.objective or 1) / self.error)))


def _beyond_tolerance(value: mpq, target: mpq, tolerance: mpq) -> mpq:
    """Return by how much the distance from `target` exceeds the tolerance."""
    return abs(value - target) - tolerance * max(1, abs(target))


def _broken(violation: Violation) -> str:
    name, amount = clipped(violation.name), format_decimal(violation.absolute, 3)
    if violation.kind == "integrality":
        return f"column {name} is {amount} away from an integer"
    owners = {
        "bound": "a bound of column",
        "semi-continuous": "the range of semi-continuous column",
    }
    what = f"{owners.get(violation.kind, violation.kind)} {name}"
    return f"the point breaks {what} by {amount}"
