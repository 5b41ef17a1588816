"""The four rules of version 1: two that open a case, and two that use a weighted sum."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from exactlp.checker.state import EXACT, WHOLE, ProofConstraint, ProofState, require
from exactlp.errors import InvalidCertificate
from exactlp.pacing import LONG_BITS, checkpoint
from exactlp.proof import Branch, Close, Lemma, Number, Tighten
from exactlp.rational import format_short


def branch(state: ProofState, step: Branch) -> None:
    terms = state.terms(step.columns, step.coefficients)
    require(WHOLE, [step.value])
    for j, _ in terms:
        if not state.integer[j]:
            raise InvalidCertificate(f"it branches on continuous {state.name(j)}")
    state.open(
        ProofConstraint(terms, step.value, None), ProofConstraint(terms, None, step.value - 1)
    )


def lemma(state: ProofState, step: Lemma) -> None:
    require(EXACT, [step.value])
    goal = ProofConstraint(state.terms(step.columns, step.coefficients), step.value, None)
    state.open(None, goal)
    state.goal = goal


def tighten(state: ProofState, step: Tighten) -> None:
    a, b = _sum(state, step.constraints, step.weights)
    largest, unlimited = state.maximum(a.items())
    for j, value in state.terms(step.columns, step.values, EXACT):
        if not a.get(j):
            raise InvalidCertificate(f"the sum does not contain {state.name(j)}")
        if unlimited and unlimited != [j]:
            raise _unlimited(state, a, next(k for k in unlimited if k != j))
        sign, far = (1, state.upper[j]) if a[j] > 0 else (-1, state.lower[j])
        needed = b - (largest if far is None else largest - a[j] * far)  # a[j]·x[j] >= needed
        rounds = state.integer[j] and value.denominator == 1
        if not (a[j] * (value - sign) < needed if rounds else a[j] * value <= needed):
            relation = ">=" if sign > 0 else "<="
            raise InvalidCertificate(
                f"the sum gives {state.name(j)} {relation} {format_short(mpq(needed) / a[j])}, "
                f"not {relation} {format_short(value)}"
            )
        # The side that changes is not the one that `largest` was computed from.
        state.bound(j, sign, value)


def close(state: ProofState, step: Close) -> None:
    a, b = _sum(state, step.constraints, step.weights)
    weight, goal = step.goal_weight, state.goal
    require(WHOLE, [weight])
    if weight:
        if weight < 0 or goal is None or goal.lower is None:
            raise InvalidCertificate("a goal's weight needs a goal, and must be positive")
        for j, coefficient in goal.terms:
            a[j] = a.get(j, 0) - weight * coefficient
        b -= weight * goal.lower
    largest, unlimited = state.maximum(a.items())
    if unlimited:
        raise _unlimited(state, a, unlimited[0])
    if weight and largest > b:
        raise InvalidCertificate("the sum falls short of the goal")
    if not weight and largest >= b:
        raise InvalidCertificate("the sum is no contradiction within the columns' bounds")
    state.leave()


def _sum(
    state: ProofState, numbers: Sequence[int], weights: Sequence[int]
) -> tuple[dict[int, int], Number]:
    """Return a and b of the weighted sum a·x >= b."""
    require(WHOLE, weights)
    if len(numbers) != len(weights):
        raise InvalidCertificate("it needs one weight for each constraint")
    a: dict[int, int] = {}
    b: Number = 0
    so_far = a.get
    for number, weight in zip(numbers, weights):
        terms, lower, upper = state.constraint(number)
        side = lower if weight > 0 else upper
        if side is None:
            missing = "lower" if weight > 0 else "upper"
            raise InvalidCertificate(f"constraint {number} has no {missing} side")
        if weight.bit_length() > LONG_BITS:
            checkpoint()
        b += weight * side
        for j, coefficient in terms:
            a[j] = so_far(j, 0) + weight * coefficient
    return a, b


def _unlimited(state: ProofState, a: dict[int, int], j: int) -> InvalidCertificate:
    side = "an upper" if a[j] > 0 else "a lower"
    return InvalidCertificate(f"the sum needs {side} bound on {state.name(j)}")
