"""Learnt clauses and defined columns, in Lean's terms. A binary column's literal is x >= 1."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from exactlp.formats.lean.calculus import Definition, Hints, Parts, assumed, hints_of
from exactlp.formats.lean.state import Learnt, Side, SidePair, Translation, negated, required
from exactlp.proof import Clause, Define, Number


def truth(state: Translation, k: int) -> int:
    """Return the literal that says that column k, or for ~k its complement, is 1."""
    known = state.of_model.setdefault("truths", {})
    if k not in known:
        known[k] = state.calculus.plain([(max(k, ~k), 1)], 1) ^ (k < 0)
    literal: int = known[k]
    return literal


def clause(state: Translation, step: Clause) -> None:
    """Propagate as the checker does, and then keep only what leads to the conflict."""
    calculus, literals = state.calculus, state.literals(step.literals)
    fixed = _fixed(state)
    zeros = fixed | set(literals)
    forced: list[tuple[int, Callable[[], int] | int]] = []  # each with its clause
    implied = next((~k for k in literals if ~k in fixed), None)
    if implied is not None:
        conflict = _fixing(state, implied)
    else:
        conflict = required(_propagate(state, step.hints, zeros, forced))
    needed, hints = set(calculus.clauses[conflict]), []
    for k, reason in reversed(forced):
        if (literal := truth(state, k)) ^ 1 in needed:
            hints.append((literal, reason if isinstance(reason, int) else reason()))
            needed.update(calculus.clauses[hints[-1][1]])
    own = {*literals, implied}
    for k in fixed:
        if (
            (literal := truth(state, k)) in needed
            and k not in own
            and state.bounds[~k].fact != assumed(literal ^ 1)
        ):
            hints.append((literal ^ 1, _fixing(state, k)))
    push_learnt(state, Learnt(literals, calculus.chain(hints[::-1], conflict)))
    if len(literals) == 1 and literals[0] < 0:
        state.bound(_side_of(state, state.constraints[-1]))


def push_learnt(state: Translation, learnt: Learnt) -> None:
    state.constraints.append(learnt)
    if len(learnt.literals) == 1 and learnt.literals[0] >= 0:
        state.bound(_side_of(state, learnt))


def as_row(state: Translation, constraint: SidePair | Learnt) -> SidePair:
    if isinstance(constraint, SidePair):
        return constraint
    return SidePair(_side_of(state, constraint), None)


def _side_of(state: Translation, learnt: SidePair | Learnt) -> Side:
    """Turn a clause into "the sum of its literals is at least 1"."""
    assert isinstance(learnt, Learnt)
    key, calculus = ("row", learnt.clause, *learnt.literals), state.calculus
    if key not in state.of_bounds:
        terms = [(k, 1) if k >= 0 else (~k, -1) for k in learnt.literals]
        value = 1 - sum([k < 0 for k in learnt.literals])
        literal, hints = calculus.literal(terms, value), Hints()
        for one in [truth(state, k) for k in learnt.literals if len(terms) > 1]:
            hints.append((one ^ 1, state.refute([(assumed(one), 1), (assumed(literal ^ 1), 1)])))
        fact = calculus.fact(literal, calculus.chain(hints, learnt.clause))
        state.of_bounds[key] = Side(terms, value, fact)
    side: Side = state.of_bounds[key]
    return side


def is_binary(state: Translation, j: int) -> bool:
    lower, upper = state.bounds.get(j), state.bounds.get(~j)
    if lower is None or upper is None:
        return False
    return bool(state.calculus.integer[j] and lower.value >= 0 and upper.value >= -1)


def _fixed(state: Translation) -> set[int]:
    """Return the binary literals, as j or ~j, that the bounds make 0."""
    if "fixed" not in state.of_bounds:
        state.of_bounds["fixed"] = {
            ~key
            for key, side in state.bounds.items()
            if side.value > -(key < 0) and is_binary(state, max(key, ~key))
        }
    fixed: set[int] = state.of_bounds["fixed"]
    return fixed


def _fixing(state: Translation, k: int) -> int:
    """Return a clause that says that the bounds make this literal 0."""
    literal, fact = truth(state, ~k), state.bounds[~k].fact
    if fact.literal == literal and fact.clause is not None:
        return fact.clause
    return state.refute([(assumed(literal ^ 1), 1)])


def _propagate(
    state: Translation,
    hints: tuple[int, ...],
    zeros: set[int],
    forced: list[tuple[int, Callable[[], int] | int]],
) -> int | None:
    """Note each literal that a hint forces, and return the clause that is false in the end."""
    for constraint in map(state.constraint, hints):
        if isinstance(constraint, Learnt):
            left = [k for k in constraint.literals if k not in zeros]
            if not left:
                return constraint.clause
            if len(left) == 1 and ~left[0] not in zeros:
                zeros.add(~left[0])
                forced.append((left[0], constraint.clause))
            continue
        for side in filter(None, constraint):
            slack, binary = _reach(state, side)
            if slack is None:
                continue
            false = [(k, a) for k, a in binary if k in zeros]
            slack -= sum([a for _, a in false])
            if slack < 0:
                return _explain(state, side, false)
            for k, a in binary:
                if a > slack and k not in zeros and ~k not in zeros:
                    zeros.add(~k)
                    forced.append((k, partial(_explain, state, side, [*false, (k, a)])))
    return None


def _reach(state: Translation, side: Side) -> tuple[Number | None, list[tuple[int, int]]]:
    """Return a side's slack with all its binary literals at 1, and those with their sizes."""
    key = "reach", side.fact.literal, side.value
    if key not in state.of_bounds:
        slack, binary = -side.value, []
        for k, a in _positive(side):
            if is_binary(state, max(k, ~k)):
                binary.append((k, a))
                slack += a * (k >= 0)
            elif ~k in state.bounds:
                slack -= a * state.bounds[~k].value
            else:
                return None, []
        state.of_bounds[key] = slack, binary
    found: tuple[Number, list[tuple[int, int]]] = state.of_bounds[key]
    return found


def _positive(side: Side) -> Iterator[tuple[int, int]]:
    return ((j, a) if a > 0 else (~j, -a) for j, a in side.terms if a)


def _explain(state: Translation, side: Side, false: list[tuple[int, int]]) -> int:
    """Return the clause that these literals are not all 0, as the side could then not be met."""
    key = side.fact, frozenset(false)
    if key not in state.of_bounds:
        parts: Parts = [(assumed(truth(state, ~k)), a) for k, a in false]
        state.of_bounds[key] = state.refute([side.times(1), *parts])
    number: int = state.of_bounds[key]
    return number


def define(state: Translation, step: Define) -> None:
    """Prove the two rows of a defined column z for z = 1 and for z = 0."""
    calculus, terms = state.calculus, state.terms(step.columns, step.coefficients)
    z, meaning = len(calculus.integer), calculus.plain(terms, step.value)
    calculus.integer.append(True)
    calculus.definitions.append(meaning >> 1)
    state.columns.append(z)
    for sign, value in ((1, 0), (-1, -1)):
        literal = calculus.literal([(z, sign)], value)
        fact = calculus.fact(literal, calculus.add((literal,), Definition(z)))
        state.bound(Side([(z, sign)], value, fact))
    one = truth(state, z)
    fixings = {z: Side([(z, 1)], 1, assumed(one)), ~z: Side([(z, -1)], 0, assumed(one ^ 1))}
    for key, row, value in (
        (z, [*terms, (z, step.least - step.value)], step.least),
        (~z, negated([*terms, (z, step.value - 1 - step.most)]), 1 - step.value),
    ):
        # At one value of z the row is what z means, and at the other the bounds imply it.
        literal, holds = calculus.literal(row, value), meaning ^ (key < 0)
        link = calculus.add((holds, truth(state, ~key)), Definition(z))
        parts: Parts = [(assumed(literal ^ 1), 1)]
        meant = state.refute([*parts, (calculus.fact(holds, link), 1)], {key: fixings[key]})
        implied = state.refute(parts, {~key: fixings[~key]})
        proven = calculus.chain(hints_of([calculus.fact(truth(state, ~key), meant)]), implied)
        side = Side(row, value, calculus.fact(literal, proven))
        state.push(SidePair(side, None) if key >= 0 else SidePair(None, side))
