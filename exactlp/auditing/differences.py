"""Where a solver's copy of a model differs from the user's own."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from exactlp.auditing.logic import logical_differences
from exactlp.auditing.names import Kind, positions
from exactlp.errors import InputError
from exactlp.formats.solutions.listing import Entries
from exactlp.formats.solutions.precision import DOUBLE_SPACING
from exactlp.problem import Problem, unique_names
from exactlp.rational import ZERO, format_decimal
from exactlp.text import clipped, counted

# What a number is, its value in the model, and its value in the copy.
_Pair = tuple[str, mpq | None, mpq | None]


def renamed(copy: Problem, problem: Problem, source: str) -> Problem:
    """Return the copy under the model's names. Its columns must be the model's; rows may differ."""
    try:
        row_names = _own_names(problem, "row", copy.row_names, source)
    except InputError:
        row_names = copy.row_names
    column_names = _own_names(problem, "column", copy.column_names, source)
    return copy.replace(column_names=column_names, row_names=row_names)


def _own_names(
    problem: Problem, kind: Kind, names: tuple[str, ...], source: str
) -> tuple[str, ...]:
    own = problem.row_names if kind == "row" else problem.column_names
    is_unnamed = names == unique_names([None] * len(names), "r" if kind == "row" else "x")
    by_position = is_unnamed and set(names) != set(own)
    blanks: list[None] = [None] * len(names)
    table = Entries.of(blanks if by_position else names, blanks)
    found = positions(problem, kind, table, source)
    return tuple([name if k is None else own[k] for name, k in zip(names, found)])


def differences(problem: Problem, copy: Problem, holder: str) -> tuple[str, ...]:
    """List them in sentences. `copy` has the model's names. Mere roundings are counted."""
    found = list(_structure(problem, copy, holder))
    rounded = []
    for what, ours, theirs in _unequal_numbers(problem, copy):
        sentence = f"{what} is {_shown(ours)} in the model and {_shown(theirs)} in {holder}"
        if ours and theirs and abs(ours - theirs) <= abs(ours) * DOUBLE_SPACING:
            rounded.append((abs(ours - theirs), sentence))
        else:
            found.append(sentence)
    if rounded:
        are = "is" if len(rounded) == 1 else "are"
        found.append(
            f"{counted(len(rounded), 'number')} {are} rounded to doubles: {max(rounded)[1]}"
        )
    return tuple(found)


def _shown(value: mpq | None) -> str:
    return "absent" if value is None else format_decimal(value, 20)


def _structure(problem: Problem, copy: Problem, holder: str) -> Iterator[str]:
    if problem.sense is not copy.sense:
        yield f"the sense is {problem.sense} in the model and {copy.sense} in {holder}"
    for name in problem.row_names:
        if name not in copy.row_index:
            yield f"row {clipped(name)} is missing from {holder}"
    for name in copy.row_names:
        if name not in problem.row_index:
            yield f"row {clipped(name)} is only in {holder}"
    for name, is_integer in zip(problem.column_names, problem.integer):
        if is_integer != copy.integer[copy.column_index[name]]:
            where = "the model" if is_integer else holder
            yield f"column {clipped(name)} is integer only in {where}"
    yield from logical_differences(problem, copy, holder)


def _unequal_numbers(problem: Problem, copy: Problem) -> Iterator[_Pair]:
    if problem.constant != copy.constant:
        yield "the objective's constant", problem.constant, copy.constant
    for j, name in enumerate(problem.column_names):
        k = copy.column_index[name]
        for what, ours, theirs in (
            ("cost", problem.costs[j], copy.costs[k]),
            ("lower bound", problem.column_lower[j], copy.column_lower[k]),
            ("upper bound", problem.column_upper[j], copy.column_upper[k]),
        ):
            if ours != theirs:
                yield f"the {what} of column {clipped(name)}", ours, theirs
    for i, name in enumerate(problem.row_names):
        if name in copy.row_index:
            yield from _unequal_in_row(problem, i, copy, copy.row_index[name])


def _unequal_in_row(problem: Problem, i: int, copy: Problem, k: int) -> Iterator[_Pair]:
    row = f"row {clipped(problem.row_names[i])}"
    for what, own_side, their_side in (
        ("lower", problem.row_lower[i], copy.row_lower[k]),
        ("upper", problem.row_upper[i], copy.row_upper[k]),
    ):
        if own_side != their_side:
            yield f"the {what} limit of {row}", own_side, their_side
    ours = {problem.column_names[j]: a for j, a in zip(*problem.rows[i])}
    theirs = {copy.column_names[j]: a for j, a in zip(*copy.rows[k])}
    for name in ours | theirs if ours != theirs else ():
        if ours.get(name) != theirs.get(name):
            what = f"the coefficient of {clipped(name)} in {row}"
            yield what, ours.get(name, ZERO), theirs.get(name, ZERO)
