"""The rules for symmetry. If a map π sends S into S, the image of all that is in force holds too.

`symmetry` shows that π sends S to counterexamples, which stays true as S shrinks. Each use of π
then shows that it keeps the open cases. An inequality is held here as Σ a·literal >= b with every
a positive, so that its image only renames the literals.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.checker.listed import require_list_kept
from exactlp.checker.logic import require_logic_kept
from exactlp.checker.state import ProofConstraint, ProofState, Zeros, plain, scaled
from exactlp.errors import InvalidCertificate
from exactlp.pacing import paced
from exactlp.proof import Image, Number, Orbit, Symmetry
from exactlp.text import clipped

_Map = Mapping[int, int]  # from each literal that moves to its image
_Key = frozenset[int] | frozenset[tuple[int, int]]
_Sides = dict[_Key, Number]  # the largest b that is known for each left side


class _Inequality(NamedTuple):
    literals: list[int]
    weights: list[int] | None  # `None` if all are 1
    side: Number

    def key(self, pi: _Map) -> _Key:
        """Identify the left side of the image."""
        images = map(pi.get, self.literals, self.literals)
        return frozenset(images) if self.weights is None else frozenset(zip(images, self.weights))

    def terms(self, pi: _Map) -> ProofConstraint:
        """Write the image in the columns."""
        images = map(pi.get, self.literals, self.literals)
        pairs = list(zip(images, self.weights or [1] * len(self.literals)))
        side = self.side - sum([a for k, a in pairs if k < 0])
        return ProofConstraint([(k, a) if k >= 0 else (~k, -a) for k, a in pairs], side, None)


class _Rows:
    """Every row of the model, whether or not the proof names it."""

    def __init__(self, state: ProofState) -> None:
        problem = state.problem
        self.inequalities: list[_Inequality] = []
        self.names: list[str] = []
        self.of_column: list[list[int]] = [[] for _ in problem.costs]
        rows = map(scaled, problem.rows, problem.row_lower, problem.row_upper)
        for name, row in paced(zip(problem.row_names, rows)):
            for inequality in _inequalities(row):
                for j, _ in row.terms:
                    self.of_column[j].append(len(self.names))
                self.inequalities.append(inequality)
                self.names.append(name)
        self.sides = _sides(self.inequalities)


def symmetry(state: ProofState, step: Symmetry) -> None:
    problem = state.problem
    moved = dict(state.terms(step.columns, state.literals(step.images)))
    if moved.keys() != {max(k, ~k) for k in moved.values()}:
        raise InvalidCertificate("the map is no permutation")
    if max(moved, default=-1) >= problem.column_count:
        raise InvalidCertificate("the map moves a defined column")
    pi = moved | {~j: ~k for j, k in moved.items()}
    for j, k in paced(moved.items()):
        if problem.integer[j] != problem.integer[max(k, ~k)]:
            raise InvalidCertificate(f"the map changes whether {state.name(j)} is integer")
        lower, upper = problem.column_lower[j], problem.column_upper[j]
        for literal, side in ((k, lower), (~k, None if upper is None else 1 - upper)):
            if side is not None and ((least := _least(state, literal)) is None or least < side):
                raise InvalidCertificate(f"the image of a bound of {state.name(j)} is not in force")
    require_logic_kept(problem, pi)
    require_list_kept(state, pi)
    if state.cutoff is not None and not _is_unchanged(state.cutoff, pi):
        raise InvalidCertificate("the map changes the objective")
    if "rows" not in state.of_model:
        state.of_model["rows"] = _Rows(state)
    rows: _Rows = state.of_model["rows"]
    for i in paced(set().union(*[rows.of_column[j] for j in moved])):
        row = rows.inequalities[i]
        known = rows.sides.get(row.key(pi))
        if (known is None or known < row.side) and not _follows(state, row.terms(pi), rows):
            raise InvalidCertificate(f"the image of row {clipped(rows.names[i])} is not in force")
    state.maps.append(pi)


def orbit(state: ProofState, step: Orbit) -> None:
    maps = [_usable(state, number) for number in paced(step.maps)]
    # The images of the model's own bounds are in force already.
    waiting = list({j if side is state.lower else ~j for side, j, _ in state.trail})
    for literal in paced(waiting):
        least = _least(state, literal)
        assert least is not None
        for k in [pi[literal] for pi in maps if literal in pi]:
            if (known := _least(state, k)) is None or known < least:
                state.bound(*((k, 1, least) if k >= 0 else (~k, -1, 1 - least)))
                waiting.append(k)


def image(state: ProofState, step: Image) -> None:
    pi = _usable(state, step.map)
    for number, constraint in paced([(k, state.constraint(k)) for k in step.constraints]):
        _require_undefined(state, constraint)
        if number in state.clauses:
            literals = frozenset([pi.get(k, k) for k in state.clauses[number]])
            # The images of the bounds that made its columns binary may not be in force yet.
            if all(state.is_binary(max(k, ~k)) for k in literals):
                state.clauses[len(state.constraints)] = literals
        terms, shift = _renamed(constraint, pi)
        sides = (None if side is None else side - shift for side in constraint[1:])
        state.push(ProofConstraint(terms, *sides))


def _usable(state: ProofState, number: int) -> _Map:
    """Return a map, once it is seen to keep every open case."""
    if not 0 <= number < len(state.maps):
        raise InvalidCertificate("it uses a map that is not in force")
    pi = state.maps[number]
    for case in state.cases:
        _require_undefined(state, case.conclusion)
        if case.assumption is None:
            if not _is_unchanged(case.conclusion, pi):
                raise InvalidCertificate(f"map {number} changes the goal of an open lemma")
        elif any(j in pi for j, _ in case.assumption.terms):
            for assumed in _assumed(case.assumption):
                if not (_is_implied(state, assumed.terms(pi)) or _is_assumed(state, assumed, pi)):
                    raise InvalidCertificate(f"map {number} breaks an open assumption")
    return pi


def _assumed(assumption: ProofConstraint) -> Iterator[_Inequality]:
    """Yield all that an assumption says. `Zeros` says more than its sum does."""
    parts = [assumption]
    if type(assumption) is Zeros:
        parts = [ProofConstraint([term], 0, 0) for term in assumption.terms]
    for part in parts:
        yield from _inequalities(part)


def _is_assumed(state: ProofState, inequality: _Inequality, pi: _Map) -> bool:
    assumptions = [case.assumption for case in state.cases if case.assumption is not None]
    known = _sides(side for other in assumptions for side in _inequalities(other))
    return _is_among(known, inequality, pi)


def _follows(state: ProofState, wanted: ProofConstraint, rows: _Rows) -> bool:
    """Whether the bounds imply this, or some row does once the fixed columns are taken out."""
    if _is_implied(state, wanted):
        return True
    if "rows" not in state.of_bounds:
        shortened = (_shortened(state, row.terms({})) for row in rows.inequalities)
        state.of_bounds["rows"] = _sides(shortened)
    return _is_among(state.of_bounds["rows"], _shortened(state, wanted), {})


def _is_implied(state: ProofState, wanted: ProofConstraint) -> bool:
    largest, unlimited = state.maximum([(j, -a) for j, a in wanted.terms])
    return not unlimited and wanted.lower is not None and bool(-largest >= wanted.lower)


def _shortened(state: ProofState, row: ProofConstraint) -> _Inequality:
    assert row.lower is not None
    lower, upper = state.lower, state.upper
    fixed = {j: a for j, a in row.terms if lower[j] is not None and lower[j] == upper[j]}
    terms = [term for term in row.terms if term[0] not in fixed]
    return next(
        _inequalities(ProofConstraint(terms, row.lower - state.maximum(fixed.items())[0], None))
    )


def _inequalities(constraint: ProofConstraint) -> Iterator[_Inequality]:
    """Yield each side, divided by the greatest common divisor of the coefficients."""
    terms = [term for term in constraint.terms if term[1]]
    divisor = math.gcd(*[a for _, a in terms]) or 1
    weights = [abs(a) // divisor for _, a in terms]
    for sign, side in ((1, constraint.lower), (-1, constraint.upper)):
        if side is not None:
            literals = [j if sign * a > 0 else ~j for j, a in terms]
            least: Number = sign * side + sum([abs(a) for _, a in terms if sign * a < 0])
            least = least if divisor == 1 else plain(mpq(least) / divisor)
            yield _Inequality(literals, weights if max(weights, default=1) > 1 else None, least)


def _sides(inequalities: Iterable[_Inequality]) -> _Sides:
    sides: _Sides = {}
    for inequality in paced(inequalities):
        key = inequality.key({})
        sides[key] = max(inequality.side, sides.get(key, inequality.side))
    return sides


def _is_among(sides: _Sides, inequality: _Inequality, pi: _Map) -> bool:
    known = sides.get(inequality.key(pi))
    return known is not None and bool(known >= inequality.side)


def _renamed(constraint: ProofConstraint, pi: _Map) -> tuple[list[tuple[int, int]], int]:
    """Return the terms and the constant of the left side's image."""
    pairs = [(pi.get(j, j), a) for j, a in constraint.terms]
    return [(k, a) if k >= 0 else (~k, -a) for k, a in pairs], sum([a for k, a in pairs if k < 0])


def _is_unchanged(constraint: ProofConstraint, pi: _Map) -> bool:
    terms, shift = _renamed(constraint, pi)
    return not shift and {t for t in terms if t[1]} == {t for t in constraint.terms if t[1]}


def _least(state: ProofState, literal: int) -> Number | None:
    """Return a literal's current lower bound."""
    if literal >= 0:
        return state.lower[literal]
    upper = state.upper[~literal]
    return None if upper is None else 1 - upper


def _require_undefined(state: ProofState, constraint: ProofConstraint) -> None:
    """A map says nothing of the value that a defined column takes at the image of a point."""
    if any(j >= state.problem.column_count for j, _ in constraint.terms):
        raise InvalidCertificate("a map is applied to a constraint with a defined column")
