"""Match a certificate with a model whose names were changed on the way through a file.

The model writers respell what a format cannot hold, such as x[0] as x(0), and may split a row r
into r_lo and r_up. Either the model or the certificate may be the one that has the new names.
The guesses are not trusted: the checker judges the renamed certificate. But it does so against the
model that `matched` returns, so this much is: the model only gains what `_regrouped` yields, and
each side of that is a side of one of its own rows or indicators. So it keeps its points.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from exactlp.certificate import Certificate
from exactlp.formats.lp import writer as lp
from exactlp.formats.mps import writer as mps
from exactlp.formats.renaming import (
    all_row_names,
    former_names,
    fresh_name,
    name_stem,
    noted,
    respelled,
)
from exactlp.formats.stored_steps import StoredSteps
from exactlp.logic import Indicator
from exactlp.problem import Problem
from exactlp.proof import Enforce, Proof, SetBranch, Step
from exactlp.vipr import Statement, token

_HALF = re.compile(r"(.*)_(lo|up)(?:_\d+)?", re.DOTALL)


class _Finder:
    """Finds the model's name of one kind for each of a certificate's."""

    def __init__(self, problem: Problem, kind: str, names: Sequence[str]) -> None:
        self._problem, self._kind, self._names, self._known = problem, kind, names, set(names)
        self._former = former_names(problem, kind)
        self._tests = [writer.NAME_TESTS[kind == "Column"] for writer in (lp, mps)]

    def find(self, name: str) -> str | None:
        return next((other for other in self._guesses(name) if other in self._known), None)

    def knows(self, name: str) -> bool:
        """Whether the model has this name, or its file says for certain what stands for it."""
        return not self._known.isdisjoint(self._certain(name))

    def rename(self, name: str) -> str:
        return self.find(name) or name

    def _certain(self, name: str) -> Iterator[str | None]:
        yield name
        yield self._former.get(noted(name))
        yield self.written.get(name)

    def _guesses(self, name: str) -> Iterator[str | None]:
        yield from self._certain(name)
        yield from (name_stem(name, is_safe) for is_safe in self._tests)
        yield self._outlines.get(_outline(name))  # the two went through different formats

    @cached_property
    def written(self) -> dict[str, str]:
        """What each name in a file of this model stands for, such as x[0] or r[0]_lo."""
        lists, reserved = [self._names, self._names], set[str]()
        if self._kind == "Row":
            reserved = all_row_names(self._problem)
            lists = [list(_row_names(self._problem, splits)) for splits in (True, False)]
        return {
            new: old
            for names, is_safe in zip(lists, self._tests)
            for new, old in zip(respelled(names, is_safe, reserved), names)
        }

    @cached_property
    def _outlines(self) -> dict[str, str | None]:
        found: dict[str, str | None] = {}
        for name in self._names:
            found[_outline(name)] = None if _outline(name) in found else name
        return found


def _row_names(problem: Problem, splits_ranges: bool) -> Iterator[str]:
    """Yield the names of the rows and indicators in a file, before they are respelled."""
    rows = map(_row, problem.row_names, problem.rows, problem.row_lower, problem.row_upper)
    taken = all_row_names(problem)
    for name, column, _, _, lower, upper in (*rows, *problem.indicators):
        is_range = lower is not None and upper is not None and lower != upper
        if is_range and (splits_ranges or column >= 0):
            halves = [fresh_name(f"{name}_{side}", taken) for side in ("lo", "up")]
            taken.update(halves)
            yield from halves
        else:
            yield name


def _outline(name: str) -> str:
    return name_stem(name, lambda stem: stem.isidentifier() and stem.isascii()).lstrip("_")


def _named(proof: Proof) -> Iterable[Step]:
    """Return at least the steps that name an indicator or a set."""
    return proof.steps.with_names() if isinstance(proof.steps, StoredSteps) else proof.steps


def matched(problem: Problem, certificate: Certificate) -> tuple[Problem, Certificate]:
    """Return the certificate in the model's names, and the model with the rows that it cites."""
    outcome, solutions = certificate.outcome, certificate.solutions
    found = [getattr(holder, "proof", None) for holder in (outcome, solutions)]
    proofs = [proof for proof in found if isinstance(proof, Proof)]
    cited = [*certificate.row_names, *[name for proof in proofs for name in proof.row_names]]
    rows = list(map(_row, problem.row_names, problem.rows, problem.row_lower, problem.row_upper))
    row_finder = _Finder(problem, "Row", problem.row_names)
    rows += _regrouped(rows, row_finder, cited)
    enforced = [step[0] for proof in proofs for step in _named(proof) if type(step) is Enforce]
    indicator_finder = _Finder(problem, "Row", [entry.name for entry in problem.indicators])
    indicators = (*problem.indicators, *_regrouped(problem.indicators, indicator_finder, enforced))
    row_finder = _Finder(problem, "Row", [row.name for row in rows])
    indicator_finder = _Finder(problem, "Row", [entry.name for entry in indicators])
    column = _Finder(problem, "Column", problem.column_names).rename
    set_finder = _Finder(problem, "Set", [entry.name for entry in problem.sets])

    def step_of(step: Step) -> Step:
        if type(step) is Enforce:
            return Enforce(indicator_finder.rename(step.indicator))
        if type(step) is SetBranch:
            return SetBranch(set_finder.rename(step.set), step.columns)
        return step

    def renamed(holder: Any) -> Any:
        if not isinstance(proof := getattr(holder, "proof", None), Proof):
            return holder
        tables = _tables(proof, column, row_finder.rename)
        steps = proof.steps
        if any(step_of(step) != step for step in _named(proof)):
            steps = (
                steps.mapped(step_of)
                if isinstance(steps, StoredSteps)
                else tuple(map(step_of, steps))
            )
        return replace(holder, proof=Proof(steps, *tables))

    tables = _tables(certificate, column, row_finder.rename)
    certificate = Certificate(renamed(outcome), *tables, certificate.relaxed, renamed(solutions))
    if len(rows) > problem.row_count:
        names, _, _, entries, lower, upper = zip(*rows)
        problem = problem.replace(row_names=names, rows=entries, row_lower=lower, row_upper=upper)
    if len(indicators) > len(problem.indicators):
        problem = problem.replace(indicators=indicators)
    return problem, certificate


def matched_statement(problem: Problem, statement: Statement) -> Statement:
    """Return a VIPR statement with the model's names, if each variable is then one of them."""
    finder = _Finder(problem, "Column", problem.column_names)
    names = [finder.find(_untokened(word)) for word in statement.variables]
    if None in names:
        return statement
    return replace(statement, variables=tuple([token(name or "") for name in names]))


def _untokened(word: str) -> str:
    """Undo `token`."""
    code = r"~((?:10|[0-9a-f])?[0-9a-f]{1,4})~"
    return "" if word == "~" else re.sub(code, lambda match: chr(int(match[1], 16)), word)


def _tables(
    holder: Certificate | Proof, column: Callable[[str], str], row: Callable[[str], str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return tuple(map(column, holder.column_names)), tuple(map(row, holder.row_names))


def _row(name: str, *parts: Any) -> Indicator:
    """A row is handled as an indicator whose condition is never read."""
    return Indicator(name, -1, -1, *parts)


def _regrouped(
    rows: Sequence[Indicator], finder: _Finder, cited: Iterable[str]
) -> Iterator[Indicator]:
    """Yield each cited row that the model has only as two halves, or only as part of a whole."""
    places = {row.name: k for k, row in enumerate(rows)}
    for name in dict.fromkeys(cited):
        if finder.knows(name):
            continue
        # Halves come first, since a range may itself have a name such as r_lo.
        lows = sorted([f"{name}_lo_1", f"{name}_lo"], key=finder.knows)[::-1]  # guesses last
        for low in filter(None, map(finder.find, lows)):
            first, *second = rows[places[low] : places[low] + 2]
            if second and first[1:4] == second[0][1:4]:  # one condition, and one sum
                yield first._replace(name=name, upper=second[0].upper)
                break
        else:
            half = _HALF.fullmatch(finder.written.get(name, name))
            if half and (whole := finder.find(half[1])) is not None:
                row = rows[places[whole]]._replace(name=name)
                yield row._replace(upper=None) if half[2] == "lo" else row._replace(lower=None)
