"""What the checker has accepted, so that the final check of an LP need not repeat the first.

A claim is recognised by the identity of its parts: every field of the problem, and the outcome's
type, numbers and vectors. It is remembered only if those are numbers, names and tuples all the way
down, which nothing can change. So what is recognised is the very claim that was checked.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from itertools import chain
from operator import is_

from gmpy2 import mpq, mpz

from exactlp.certificate import Infeasible, Optimal, Outcome, Unbounded
from exactlp.problem import Problem, Sense
from exactlp.vector import Vector

_IMMUTABLE = {tuple, mpq, mpz, int, bool, str, Sense, type, type(None)}
_WORTH_IT = 200  # non-zeros; a smaller model is solved without guesses, and so checked once

_Check = Callable[[Problem, Outcome], None]


def _parts(problem: Problem, outcome: Outcome) -> list[object]:
    """Return all that the verdict on a claim depends on, or nothing for a subclass of ours."""
    if type(problem) is not Problem or type(outcome) not in (Optimal, Infeasible, Unbounded):
        return []
    parts = [type(outcome), *[getattr(problem, field.name) for field in fields(problem)]]
    for field in fields(outcome):
        value = getattr(outcome, field.name)
        if type(value) is Vector:
            parts += [Vector, value.numerators, value.denominator]
        elif field.name != "basis":  # a hint, which the checker never reads
            parts.append(value)
    return parts


def remembering(check: _Check) -> _Check:
    """Return `check`, with a memory of its own that only a successful call can add to."""
    accepted: dict[int, list[object]] = {}  # by the id of an outcome, for as long as it lives

    @wraps(check)
    def check_once(problem: Problem, outcome: Outcome) -> None:
        if problem.nonzero_count < _WORTH_IT:
            check(problem, outcome)
            return
        parts, known = _parts(problem, outcome), accepted.get(id(outcome), ())
        if parts and len(parts) == len(known) and all(map(is_, parts, known)):
            return
        is_fixed = parts and all(map(_is_immutable, parts))
        check(problem, outcome)
        if is_fixed:
            accepted[id(outcome)] = parts
            weakref.finalize(outcome, accepted.pop, id(outcome), None)

    return check_once


def _is_immutable(part: object) -> bool:
    level = [part]
    while (types := set(map(type, level))) <= _IMMUTABLE:
        if tuple not in types:
            return True
        level = list(chain.from_iterable([item for item in level if type(item) is tuple]))
    return False
