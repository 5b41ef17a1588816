"""The rules for learnt clauses, for the columns that an encoding defines, and for forgetting."""

from __future__ import annotations

from collections.abc import Container

from exactlp.checker.state import WHOLE, ProofConstraint, ProofState, require
from exactlp.errors import InvalidCertificate
from exactlp.proof import Clause, Define, Forget, Number


def clause(state: ProofState, step: Clause) -> None:
    """Reverse unit propagation, as in LRAT. A hint may be any constraint, not only a clause."""
    literals = frozenset(state.literals(step.literals))
    # Each literal's term in a clause, for those seen to be binary and not fixed by the bounds.
    free: dict[int, tuple[int, int]] = state.of_bounds.setdefault("free", {})
    is_implied = False
    for k in literals.difference(free):
        if not state.is_binary(j := max(k, ~k)):
            raise InvalidCertificate(f"{state.name(j)} is not binary here")
        is_implied |= _is_zero(state, ~k)
        if not _is_zero(state, k) and not _is_zero(state, ~k):
            free[j], free[~j] = (j, 1), (j, -1)
    row = [free.get(k) or ((k, 1) if k >= 0 else (~k, -1)) for k in literals]
    if len(dict(row)) != len(step.literals):
        raise InvalidCertificate("it needs distinct columns")
    if not is_implied:
        _refute(state, step.hints, set(literals), free)
    state.clauses[len(state.constraints)] = literals
    state.push(ProofConstraint(row, 1 - len([k for k in literals if k < 0]), None))
    if len(row) == 1 and row[0][1] < 0:
        state.bound(row[0][0], -1, 0)


def define(state: ProofState, step: Define) -> None:
    """The new column is a function of the earlier ones, so every point of S has a value for it."""
    terms = state.terms(step.columns, step.coefficients)
    require(WHOLE, [step.value, step.least, step.most])
    for j, _ in terms:
        if not state.integer[j]:
            raise InvalidCertificate(f"it is defined by continuous {state.name(j)}")
    for sign, limit in ((1, step.most), (-1, step.least)):
        largest, unlimited = state.maximum([(j, sign * a) for j, a in terms])
        if unlimited or largest > sign * limit:
            raise InvalidCertificate("the bounds do not keep its sum within the stated range")
    z = len(state.lower)
    state.columns.append(z)
    state.integer.append(True)
    state.lower.append(0)
    state.upper.append(1)
    state.push(ProofConstraint([*terms, (z, step.least - step.value)], step.least, None))
    state.push(ProofConstraint([*terms, (z, step.value - 1 - step.most)], None, step.value - 1))


def forget(state: ProofState, step: Forget) -> None:
    for number in step.constraints:
        if not 0 <= number < len(state.constraints):
            raise InvalidCertificate("it names a constraint that is not on the stack")
        state.constraints[number] = None
        state.clauses.pop(number, None)


def _refute(
    state: ProofState, hints: tuple[int, ...], zeros: set[int], free: Container[int]
) -> None:
    """Require that no point of S has all these literals at 0. Each hint may add to them."""
    clauses = state.clauses.get
    for number in hints:
        literals = clauses(number)
        if literals is None:
            if not _propagate(state, state.constraint(number), zeros):
                return
            continue
        last, others = None, False
        for k in literals - zeros:
            if k in free or not _is_zero(state, k):
                last, others = k, last is not None
        if last is None:
            return
        if not others:
            zeros.add(~last)
    raise InvalidCertificate("its hints lead to no contradiction")


def _propagate(state: ProofState, constraint: ProofConstraint, zeros: set[int]) -> bool:
    """Add the literals that the constraint forces to 0. Say whether it can still be met."""
    for sign, side in ((1, constraint.lower), (-1, constraint.upper)):
        if side is None:
            continue
        slack: Number = -sign * side
        free, others = [], []
        for j, a in constraint.terms:
            if not state.is_binary(j):
                others.append((j, sign * a))
            elif ~j in zeros or _is_zero(state, ~j):
                slack += sign * a
            elif j not in zeros and not _is_zero(state, j):
                slack += max(sign * a, 0)
                free.append((j, sign * a))
        largest, unlimited = state.maximum(others)
        if unlimited:
            continue
        slack += largest
        if slack < 0:
            return False
        zeros.update([~j if a > 0 else j for j, a in free if abs(a) > slack])
    return True


def _is_zero(state: ProofState, literal: int) -> bool:
    """Whether the bounds keep a binary literal below 1."""
    return bool(state.upper[literal] != 1 if literal >= 0 else state.lower[~literal] != 0)
