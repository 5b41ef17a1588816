"""The steps for symmetry, in Lean's terms.

Lean knows one rule: if a map keeps the axioms, the image of a clause is a clause. A fact's clause
names the assumptions that it rests on, so the images of just those are proven where it is mapped.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from gmpy2 import mpq

from exactlp.formats.lean.calculus import (
    CONSTANT,
    Form,
    Hints,
    Invariance,
    Mirror,
    Premise,
    assumed,
    hints_of,
    over,
)
from exactlp.formats.lean.clauses import as_row, is_binary, push_learnt, truth
from exactlp.formats.lean.state import Learnt, Side, SidePair, Translation, required
from exactlp.proof import Image, Number, Orbit, Symmetry

# By left side: the least constant, its fact, and its gcd.
_Known = dict[Form, tuple[Number, Premise, int]]


def symmetry(state: Translation, step: Symmetry) -> None:
    calculus = state.calculus
    pi = dict(zip(state.literals(step.columns), state.literals(step.images)))
    witnesses: list[int] = []
    escape: set[int] = set()
    for axiom in calculus.clauses[: state.axiom_count]:
        images = tuple([_image_of(state, pi, literal) for literal in axiom])
        clause = state.axioms.get(frozenset(images))
        if clause is None:
            (literal,) = images
            clause = _from_rows(state, literal)
        witnesses.append(calculus.starting_with(images, clause))
        escape.update(calculus.clauses[witnesses[-1]][len(images) :])
    known = state.of_model.setdefault("maps", {})
    key = frozenset(pi.items()), frozenset(escape)
    if key not in known:
        reason = Invariance(pi, tuple(sorted(escape)), witnesses)
        known[key] = calculus.add((0, 1), reason, len(witnesses))
    state.maps.append(known[key])


def orbit(state: Translation, step: Orbit) -> None:
    maps = [(state.maps[k], _invariance(state, state.maps[k]).map) for k in step.maps]
    waiting = list({key for key, _ in state.trail})
    for key in waiting:
        for number, pi in maps:
            if max(key, ~key) in pi:
                side = state.bounds[key]
                ((j, sign),), value = _moved(pi, side.terms, side.value)
                if state.improves(j if sign > 0 else ~j, value):
                    state.bound(_image_of_side(state, number, side))
                    waiting.append(j if sign > 0 else ~j)


def image(state: Translation, step: Image) -> None:
    number = state.maps[step.map]
    for constraint in list(map(state.constraint, step.constraints)):
        if isinstance(constraint, Learnt) and all(
            is_binary(state, max(k, ~k)) for k in _images(state, number, constraint)
        ):
            push_learnt(state, _image_of_learnt(state, number, constraint))
        else:
            sides = as_row(state, constraint)
            state.push(SidePair(*[side and _image_of_side(state, number, side) for side in sides]))


def _invariance(state: Translation, number: int) -> Invariance:
    reason = state.calculus.reasons[number]
    assert isinstance(reason, Invariance)
    return reason


def _moved(
    pi: Mapping[int, int], terms: Iterable[tuple[int, int]], value: Number
) -> tuple[list[tuple[int, int]], Number]:
    """Return the image of terms·x >= value."""
    images = []
    for j, a in terms:
        if j not in pi or pi[j] >= 0:
            images.append((pi.get(j, j), a))
        else:
            images.append((~pi[j], -a))
            value -= a
    return images, value


def _image_of(state: Translation, pi: Mapping[int, int], literal: int) -> int:
    terms = dict(state.calculus.atoms[literal >> 1])
    if pi.keys().isdisjoint(terms):
        return literal
    value = -terms.pop(CONSTANT, 0)
    return state.calculus.plain(*_moved(pi, terms.items(), value)) | literal & 1


def _image_of_side(state: Translation, number: int, side: Side) -> Side:
    pi, fact = _invariance(state, number).map, side.fact
    if fact.clause is None:
        fact = _kept_assumption(state, pi, fact.literal)
    else:
        clause = _image_of_clause(state, number, fact.clause, fact.doubts, [])
        fact = state.calculus.fact(_image_of(state, pi, fact.literal), clause)
    return Side(*_moved(pi, side.terms, side.value), fact)


def _images(state: Translation, number: int, learnt: Learnt) -> list[int]:
    pi = _invariance(state, number).map
    return [pi.get(k, k) if k >= 0 else ~pi.get(~k, ~k) for k in learnt.literals]


def _image_of_learnt(state: Translation, number: int, learnt: Learnt) -> Learnt:
    pi = _invariance(state, number).map
    images = _images(state, number, learnt)
    own, hints = [truth(state, k) for k in learnt.literals], Hints()
    for literal, k in zip(own, images):
        found, wanted = _image_of(state, pi, literal), truth(state, k)
        if found != wanted:  # 1 - x >= 1 is not written as the opposite of x >= 1
            hints += hints_of([state.prove(found ^ 1, [(assumed(wanted ^ 1), 1)])])
    doubts = [k for k in state.calculus.clauses[learnt.clause] if k not in own]
    return Learnt(images, _image_of_clause(state, number, learnt.clause, doubts, hints))


def _image_of_clause(
    state: Translation, number: int, clause: int, doubts: Iterable[int], hints: Hints
) -> int:
    calculus, (pi, escape, _) = state.calculus, _invariance(state, number)
    images = [_image_of(state, pi, literal) for literal in calculus.clauses[clause]]
    mirrored = calculus.add((*images, *escape), Mirror(number, clause))
    kept = hints_of([_kept_assumption(state, pi, doubt ^ 1) for doubt in doubts])
    return calculus.chain(kept + hints, mirrored)


def _kept_assumption(state: Translation, pi: Mapping[int, int], assumption: int) -> Premise:
    """Prove the image of an open assumption."""
    literal = _image_of(state, pi, assumption)
    if literal in state.assumptions():
        return assumed(literal)
    clause = state.attempt([(assumed(literal ^ 1), 1)])
    if clause is None:
        known = _by_left_side(state, map(assumed, state.assumptions()), {})
        clause = required(_from_known(state, literal, known, {}))
    return state.calculus.fact(literal, clause)


def _from_rows(state: Translation, literal: int) -> int:
    """Prove the image of a row by a row like it, by the bounds, or by a row less fixed columns."""
    clauses, bounds = state.calculus.clauses[: state.axiom_count], state.bounds
    rows = (Premise(clause[0], k, ()) for k, clause in enumerate(clauses) if len(clause) == 1)
    if "rows" not in state.of_model:
        state.of_model["rows"] = _by_left_side(state, rows, {})
        return _from_rows(state, literal)
    clause = _from_known(state, literal, state.of_model["rows"], {})
    if clause is None:
        clause = state.attempt([(assumed(literal ^ 1), 1)])
    if clause is not None:
        return clause
    if "rows" not in state.of_bounds:
        fixed = {
            j: side.value
            for j, side in bounds.items()
            if j >= 0 and ~j in bounds and bounds[~j].value == -side.value
        }
        state.of_bounds["rows"] = _by_left_side(state, rows, fixed), fixed
    return required(_from_known(state, literal, *state.of_bounds["rows"]))


def _left_side(form: Form, fixed: Mapping[int, Number]) -> tuple[Form, Number, int]:
    """Put in the fixed columns, and divide by the gcd. Return the terms, constant and gcd."""
    terms = [(j, a) for j, a in form if j != CONSTANT and j not in fixed]
    constant = sum([a * fixed.get(j, j == CONSTANT) for j, a in form])
    divisor = math.gcd(*[a for _, a in terms]) or 1
    return tuple([(j, a // divisor) for j, a in terms]), mpq(constant) / divisor, divisor


def _by_left_side(
    state: Translation, facts: Iterable[Premise], fixed: Mapping[int, Number]
) -> _Known:
    known: _Known = {}
    for fact in facts:
        terms, constant, divisor = _left_side(state.calculus.form(fact.literal), fixed)
        if terms not in known or constant < known[terms][0]:
            known[terms] = constant, fact, divisor
    return known


def _from_known(
    state: Translation, literal: int, known: _Known, fixed: Mapping[int, Number]
) -> int | None:
    terms, _, divisor = _left_side(state.calculus.form(literal), fixed)
    if terms not in known:
        return None
    _, fact, own = known[terms]
    return state.attempt([(fact, over(1, own)), (assumed(literal ^ 1), over(1, divisor))])
