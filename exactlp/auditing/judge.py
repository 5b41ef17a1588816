"""Rule on one claim: for the model itself, and for the nearby ones that a data tolerance allows."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.auditing.claim import Claim
from exactlp.auditing.findings import Verdict
from exactlp.auditing.measure import Measured
from exactlp.auditing.truth import ADVICE_NODES, AuditProver, Truth
from exactlp.auditing.verdict import Trial
from exactlp.certificate import INTERRUPTED, OUT_OF_MEMORY, TIME_LIMIT, Status
from exactlp.formats.solutions.precision import magnitude
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import format_decimal, to_rational
from exactlp.vector import Vector

# The data tolerances that are suggested. Beyond the last, a misfit is not mere noise.
_NOISE = [mpq(1, 10**places) for places in (9, 8, 7, 6)]
_FINAL = (TIME_LIMIT, INTERRUPTED, OUT_OF_MEMORY)  # no further search follows these


class Judgement(NamedTuple):
    trial: Trial
    truth: Truth
    verdict: Verdict
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Judge:
    claim: Claim
    tolerance: mpq
    gap: mpq
    prover: AuditProver

    def rule(self, problem: Problem) -> Judgement:
        claim, measured = self.claim, None
        if claim.point is not None:
            measured = Measured(problem, Vector.of(claim.point.values), claim.point, self.tolerance)
        provers = [self.prover]
        if self.gap and measured is not None and not problem.is_linear:
            # Whoever stopped at a gap could not afford the whole search, so neither may we.
            value = measured.value
            provers = self.prover.stages(value - problem.sense.sign * self.gap * abs(value))
        for prover in provers:
            judgement = self._rule_with(prover, problem, measured)
            reason = getattr(judgement.trial.outcome, "reason", None)
            if judgement.verdict is not Verdict.UNDECIDED or reason in _FINAL:
                break
        return judgement

    def _rule_with(
        self, prover: AuditProver, problem: Problem, measured: Measured | None
    ) -> Judgement:
        claim = self.claim
        truth = prover.prove(problem, claim, measured)
        if truth.basis_point is not None:
            measured = Measured(problem, truth.basis_point, None, self.tolerance)
        trial = Trial(problem, claim, measured, truth.outcome, self.gap, self.tolerance)
        return Judgement(trial, truth, *trial.ruling())

    def rule_nearby(self, own: Judgement, slack: mpq) -> Judgement:
        """Return a ruling for a nearby model under which the answer holds, or the most telling."""
        from exactlp.auditing.nearby import nearby_models

        if own.verdict is Verdict.UNDECIDED:
            return own
        failures = []
        for problem in nearby_models(own.trial.problem, own.trial.measured, slack):
            judgement = self.rule(problem)
            if judgement.verdict.holds:
                reason = f"for a model within the data tolerance, {judgement.reason}"
                return judgement._replace(verdict=Verdict.ACCURATE, reason=reason)
            if judgement.verdict is Verdict.UNDECIDED:
                return judgement
            failures.append(judgement)
        # Speak of the user's own model, unless moving it changed what is wrong with the answer.
        feasible = [one for one in failures if one.trial.outcome.status is not Status.INFEASIBLE]
        return feasible[0] if feasible and feasible[0].verdict is not own.verdict else own

    def gap_advice(self, judgement: Judgement) -> str | None:
        """Name the least gap, in three digits, under which the answer would hold."""
        trial = judgement.trial
        if judgement.verdict is not Verdict.WRONG_VALUE or (gap := trial.relative_gap) is None:
            return None
        if gap >= 1:  # no solver is run with a gap that excuses any point of the right sign
            return None
        unit = mpq(10) ** (magnitude(gap) - 2)
        gap = math.ceil(gap / unit) * unit
        verdict, _ = Trial(trial.problem, self.claim, trial.measured, trial.outcome, gap).ruling()
        if not verdict.holds:
            return None
        return (
            "If the solver was allowed to stop short of the optimum, say so: with "
            f"--gap {format_decimal(gap)} (gap= in Python) this answer holds."
        )

    def data_advice(self, judgement: Judgement) -> str | None:
        """Name a data tolerance that changes the verdict, where noise in the data may be why."""
        trial, measured = judgement.trial, judgement.trial.measured
        is_too_good = trial.problem.is_linear and trial.problem.sense.sign * (trial.error or 0) < 0
        if not (is_too_good or trial.outcome.status is Status.INFEASIBLE):
            return None
        violations = paced(measured.violations if measured else ())
        worst = max((v.relative for v in violations if v.kind != "integrality"), default=0)
        slack = next((d for d in _NOISE if d >= to_rational(worst)), None)
        if slack is None:
            return None
        brief = replace(self, prover=self.prover.limited(ADVICE_NODES))
        verdict = brief.rule_nearby(judgement, slack).verdict
        if verdict in (judgement.verdict, Verdict.UNDECIDED):
            return None
        return (
            "If the model's numbers were computed in floating point, allow for that: with "
            f"--data-tolerance {format_decimal(slack)} (data_tolerance= in Python) the verdict "
            f"is {verdict}."
        )
