"""The user's model in the words of Statement.lean.

A column's name is part of an identifier, which Lean checks. Other names stand in line comments,
which nothing but a line break ends.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.logic import Indicator
from exactlp.matrix import Sparse, sparse
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense, unique_names
from exactlp.rational import ONE, ZERO, format_rational
from exactlp.text import clipped

_WIDTH = 96
_PLAIN = re.compile("[A-Za-z][A-Za-z0-9_]*")


class LeanLimit(NamedTuple):
    lower: mpq | None
    terms: Sparse
    upper: mpq | None


def column_limit(lower: mpq | None, j: int, upper: mpq | None) -> LeanLimit:
    return LeanLimit(lower, ((j,), (ONE,)), upper)


def limits_of(problem: Problem) -> Iterator[LeanLimit]:
    """Yield the rows, and then each column's bounds."""
    yield from map(LeanLimit, problem.row_lower, problem.rows, problem.row_upper)
    columns = range(problem.column_count)
    yield from map(column_limit, problem.column_lower, columns, problem.column_upper)


def indicator_pair(indicator: Indicator) -> tuple[LeanLimit, LeanLimit]:
    _, z, value, row, lower, upper = indicator
    return column_limit(ONE - value, z, ONE - value), LeanLimit(lower, row, upper)


def logical_pairs(problem: Problem) -> Iterator[tuple[LeanLimit, LeanLimit]]:
    """Yield the pairs of `model.logic`, in order."""
    yield from map(indicator_pair, problem.indicators)
    for _, width, columns, _ in problem.sets:
        for place, j in enumerate(columns):
            for k in columns[place + width :]:
                yield column_limit(ZERO, j, ZERO), column_limit(ZERO, k, ZERO)
    for j, lower, upper in problem.semicontinuous:
        yield column_limit(ZERO, j, ZERO), column_limit(lower, j, upper)


def model_lines(problem: Problem) -> Iterator[str]:
    """Each limit has its own definition, since Lean is slow on one long term."""
    names = _identifiers(problem.column_names)
    for j, name in enumerate(names):
        yield f"def {name} : Nat := {j}"
    yield ""
    labels = [f"row{i}" for i in range(problem.row_count)]
    labels += [f"column{j}" for j in range(problem.column_count)]
    comments = [f"  -- {clipped(name)}" for name in problem.row_names] + [""] * len(names)
    for label, limit, comment in paced(zip(labels, limits_of(problem), comments)):
        yield f"noncomputable def {label} : Limit := {_limit(limit, names)}{comment}"
    logic = list(_logic(problem, names))
    for k, text in enumerate(logic):
        yield f"noncomputable def logic{k} : Logic := {text}"
    yield ""
    yield "noncomputable def model : Model where"
    yield f"  maximize := {str(problem.sense is Sense.MAXIMIZE).lower()}"
    yield f"  costs := {_terms(sparse(dict(enumerate(problem.costs))), names)}"
    yield f"  constant := {number(problem.constant)}"
    yield f"  limits := {listing(labels)}"
    yield f"  integers := {listing(n for n, whole in zip(names, problem.integer) if whole)}"
    yield f"  logic := {listing(f'logic{k}' for k in range(len(logic)))}"


def _identifiers(names: Sequence[str]) -> list[str]:
    """Between « and » Lean takes any text but »."""
    shown = unique_names([clipped(name).replace("»", r"\xbb") or None for name in names], "#")
    return [f"col.{name}" if _PLAIN.fullmatch(name) else f"col.«{name}»" for name in shown]


def _logic(problem: Problem, names: Sequence[str]) -> Iterator[str]:
    for name, z, value, row, lower, upper in problem.indicators:
        limit = _limit(LeanLimit(lower, row, upper), names)
        yield f"indicator {names[z]} {value} ({limit})  -- {clipped(name)}"
    for name, width, columns, _ in problem.sets:
        yield f"sos {width} {listing(names[j] for j in columns)}  -- {clipped(name)}"
    for j, lower, upper in problem.semicontinuous:
        yield f"semicontinuous {names[j]} ({_limit(column_limit(lower, j, upper), names)})"


def _limit(limit: LeanLimit, names: Sequence[str]) -> str:
    lower, terms, upper = limit
    sides = [grouped(number(side)) for side in (lower, upper) if side is not None]
    if lower is not None and lower == upper:
        words = ["exactly", sides[0]]
    else:
        kinds = ("free", "atLeast", "atMost", "between")
        words = [kinds[(lower is not None) + 2 * (upper is not None)], *sides]
    return " ".join([*words, _terms(terms, names)])


def _terms(terms: Sparse, names: Sequence[str]) -> str:
    if len(terms[0]) > 1 and all(a == 1 for a in terms[1]):
        return f"(sum {listing(names[j] for j in terms[0])})"
    return listing(f"({number(a)}, {names[j]})" for j, a in zip(*terms))


def number(value: mpq) -> str:
    """Lean reads `mkRat p q` several times faster than `p/q`."""
    top, _, bottom = format_rational(value).partition("/")
    return f"mkRat {grouped(top)} {bottom}" if bottom else top


def grouped(term: str) -> str:
    return term if term.isdigit() else f"({term})"


def listing(items: Iterable[str]) -> str:
    parts, used = [], 44
    for item in items:
        if used + len(item) > _WIDTH:
            parts.append(f"\n    {item}")
            used = 4
        else:
            parts.append(f" {item}")
        used += len(item) + 2
    return f"[{','.join(parts).removeprefix(' ')}]"
