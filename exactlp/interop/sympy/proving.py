"""Proofs of linear inequalities by Farkas' lemma.

Write each relation as `gap >= 0` or `gap == 0`, and minimise the claim's gap. A minimum of 0 or
more proves the claim, and the duals are the multipliers. Anything less gives a counterexample.
"""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

import sympy

from exactlp.certificate import Certificate, Status
from exactlp.errors import InputError, InternalError
from exactlp.interop.sympy.linear import Form, Relation, relation, relations, shown, to_sympy
from exactlp.interop.sympy.system import Relations
from exactlp.modeling.intake import Intake
from exactlp.rational import ONE, ZERO, Floats, format_short, to_rational
from exactlp.result import Result
from exactlp.text import counted


@dataclass(frozen=True, repr=False)
class Derivation:
    """The answer of `prove`. It is true when the claim holds.

    A relation's gap is its greater side less its lesser side, or for `Eq` left less right.

    Attributes:
        multipliers: the non-zero ones, by relation, with sign assumptions written as relations.
            gap(claim) = Σ multiplier·gap(relation) + slack, and only an `Eq` has a negative one.
            `None` when the claim fails, or holds only because symbols are integers.
        slack: the constant in that identity, 0 when the claim is tight.
        vacuous: the given relations contradict each other. Then Σ multiplier·gap = -1.
        counterexample: values that meet the given relations and break the claim.
        result: the solve that minimised the claim's gap.
    """

    claim: Any
    holds: bool
    result: Result
    multipliers: dict[Any, Any] | None = None
    slack: Any = None
    vacuous: bool = False
    counterexample: dict[Any, Any] | None = None

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<Derivation: {str(self).splitlines()[0].rstrip(':')}>"

    def __str__(self) -> str:
        claim = shown(self.claim)
        if self.counterexample is not None:
            values = (f"{shown(s)} = {format_short(v)}" for s, v in self.counterexample.items())
            return "\n  ".join([f"{claim} fails at a counterexample:", *values])
        reason = "vacuously, since the given relations conflict" if self.vacuous else ""
        if self.multipliers is None:
            return f"{claim} holds {reason or 'for integers'}, by branch and cut"
        steps = [f"{format_short(m)} * ({shown(r)})" for r, m in self.multipliers.items()]
        steps += [f"0 <= {format_short(self.slack)}"] if self.slack else []
        if not steps:
            return f"{claim} holds by itself"
        reason = reason or f"as the sum of {counted(len(steps), 'relation')}"
        return "\n  ".join([f"{claim} holds {reason}:", *steps])


def prove(claim: Any, given: Any = (), *, floats: Floats = "decimal", **options: Any) -> Derivation:
    """Derive a linear inequality from the given relations, or find a counterexample.

    The symbols' integer and sign assumptions count as given. `options` go to `exactlp.solve`.
    """
    started, intake = time.monotonic(), Intake(floats)
    goal = relation("claim", claim, intake)
    if goal.is_equation:
        raise InputError(f"claim: {shown(claim)} is an equation; prove <= and >= one by one")
    premises = list(relations("given", given, intake))
    system = Relations(goal.gap, premises, options, started)
    system.model.minimize(system.objective)
    result = system.solve(relax=True)
    if _settles(result):
        return _derivation(goal, premises, system, result)
    if result.problem.has_integers:
        result = system.solve()
        if _settles(result):
            return Derivation(goal.source, True, result, vacuous=result.status is Status.INFEASIBLE)
    if result.status is Status.OPTIMAL and not system.breaks_sign(result):
        return Derivation(goal.source, False, result, counterexample=system.point(result))
    point = system.strict_point(positive=-system.objective)
    if point is None:
        raise InputError(
            f"the claim rests on the sign declared for {system.strict_names()}, which is a "
            "strict inequality; use nonnegative or nonpositive"
        )
    return Derivation(goal.source, False, result, counterexample=point)


def _settles(result: Result) -> bool:
    is_optimal = result.status is Status.OPTIMAL
    return result.objective >= 0 if is_optimal else result.status is Status.INFEASIBLE


def _derivation(
    goal: Relation, premises: list[Relation], system: Relations, result: Result
) -> Derivation:
    """Subtract the rows' share from the claim's gap. Sign assumptions account for the rest."""
    vacuous = result.status is Status.INFEASIBLE
    y = result.farkas if vacuous else result.duals
    target = Form({}, ZERO) if vacuous else goal.gap
    rest, slack = dict(target.terms), target.constant
    used: dict[Any, Any] = {}
    for premise, row in zip(premises, system.rows):
        if multiplier := to_rational(y[row]):
            used[premise.source] = used.get(premise.source, ZERO) + multiplier
            slack -= multiplier * premise.gap.constant
            for symbol, a in premise.gap.terms.items():
                rest[symbol] = rest.get(symbol, ZERO) - multiplier * a
    for symbol, d in rest.items():
        if d:
            x = system.variables[symbol]
            kind, side = (sympy.Ge, x.lower) if d > 0 else (sympy.Le, x.upper)
            assumption = kind(symbol, to_sympy(side), evaluate=False)
            used[assumption] = used.get(assumption, ZERO) + abs(d)
            slack += d * to_rational(side)
    if slack < 0 or (vacuous and not slack):
        raise InternalError("the multipliers do not derive the claim; this is a bug in exactlp")
    scale = 1 / slack if vacuous else ONE
    multipliers = {source: to_sympy(m * scale) for source, m in used.items() if m}
    return Derivation(
        goal.source, True, result, multipliers, None if vacuous else to_sympy(slack), vacuous
    )
