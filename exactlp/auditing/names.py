"""Match a writer's names with the model's.

Solvers respell names: spaces are replaced or dropped, and an unnamed row gets the solver's own
default. One spelling must fit a whole table; otherwise the table is of another model.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from exactlp.errors import FormatError
from exactlp.formats.solutions.listing import Entries
from exactlp.problem import Problem
from exactlp.text import clipped, counted, suggestion

Kind = Literal["row", "column"]

# Gurobi adds a column for each ranged row, named by one of these and the row's name.
_RANGE_PREFIXES = ("MPS_Rg", "Rg")
# The fixed columns that Gurobi, Pyomo and PuLP write for an objective's constant, or for none.
_CONSTANT_COLUMNS = ("Constant", "ONE_VAR_CONSTANT", "__dummy")
_SLACK_PREFIX = "indslack_"  # SCIP adds such a column for each indicator
# What solvers call the unnamed item at position k: a pattern, and the number of the first.
_DEFAULT_NAMES = {
    "column": (("c{}", 0), ("C{}", 0), ("C{:07}", 0), ("x{}", 0)),
    "row": (
        ("HiGHS_R{}", 0),
        ("r{}", 0),
        ("R{}", 0),
        ("R{:07}", 0),
        ("cons{}", 0),
        ("c{}", 1),
        ("C{}", 1),
    ),
}
_GUROBI_STAND_IN = re.compile(r"[CBISN][0-9]+\([0-9]+\)")
_CBC_LP_NAME = re.compile(r"""(?!\d)[\w"!#$%&(),.;?@'`{}~]{1,100}""", re.ASCII)


def positions(
    problem: Problem, kind: Kind, table: Entries[Any], source: str, *, may_be_start: bool = False
) -> Sequence[int | None]:
    """Return each entry's index in the model, or `None` for one that only the solver has.

    With `may_be_start`, a table that lacks exactly the continuous columns is let through.
    """
    names = problem.row_names if kind == "row" else problem.column_names
    if table.complete and tuple(table.names) == names:
        return range(len(names))
    if None in table.names:
        return _by_position(problem, kind, table, source)
    found = _by_name(problem, kind, table, source)
    seen: set[int | str | None] = set()
    for name, position, line in zip(table.names, found, table.lines):
        key = name if position is None else position
        if key in seen:
            raise FormatError(source, line, f"{kind} '{clipped(str(name))}' is listed twice")
        seen.add(key)
    if table.complete:
        lacking = [k for k in _needed(problem, kind) if k not in seen]
        if lacking and kind == "column":
            lacking = sorted(set(lacking).difference(added_columns(problem)))
        if may_be_start and problem.has_integers and lacking == continuous_columns(problem):
            return found
        if missing := [names[k] for k in lacking]:
            _refuse_bad_entry(table, missing, source)
            others = f" and {counted(len(missing) - 1, 'other')}" if missing[1:] else ""
            raise FormatError(
                source,
                None,
                f"nothing is given for {kind} '{clipped(missing[0])}'{others}; this format lists "
                f"every {kind}, so the answer is cut short or belongs to another model",
            )
    return found


def _refuse_bad_entry(table: Entries[Any], missing: list[str], source: str) -> None:
    """A line that seemed to be a title is an entry if it starts with a missing name."""
    for line, text in table.titles.items():
        for name in missing:
            entry = re.fullmatch(rf'"?{re.escape(name)}"?(?:\s*[,;|=:\t]|\s|$)\s*(.*)', text)
            if entry:
                cell = clipped(entry[1].strip('",; '))
                cause = f"'{cell}' is not a number" if cell else "the value is missing"
                raise FormatError(source, line, cause, text, entry.start(1))


def ranged_row(problem: Problem, name: str | None) -> int | None:
    """Return the row that Gurobi's extra column of this name stands for."""
    return None if name is None or name in problem.column_index else _range_owner(problem, name)


def _range_owner(problem: Problem, name: str) -> int | None:
    prefix = next(filter(name.startswith, _RANGE_PREFIXES), None)
    return None if prefix is None else problem.row_index.get(name.removeprefix(prefix))


def added_columns(problem: Problem) -> list[int]:
    """Return the columns that only the model's file may have, whose values the others imply."""
    added = []
    for j, name in enumerate(problem.column_names):
        if name in _CONSTANT_COLUMNS:
            if problem.column_lower[j] == problem.column_upper[j] is not None:
                added.append(j)
        elif (i := _range_owner(problem, name)) is not None:
            is_equation = problem.row_lower[i] == problem.row_upper[i] is not None
            if is_equation and problem.columns[j][0] == (i,) and not problem.costs[j]:
                added.append(j)
    return added


def continuous_columns(problem: Problem) -> list[int]:
    """Return those that a start leaves out, apart from the added ones."""
    added = set(added_columns(problem))
    return [j for j, is_integer in enumerate(problem.integer) if not (is_integer or j in added)]


def _needed(problem: Problem, kind: Kind) -> Sequence[int]:
    """Most solvers drop a row that has no side."""
    if kind == "column":
        return range(problem.column_count)
    sides = zip(problem.row_lower, problem.row_upper)
    return [i for i, (lower, upper) in enumerate(sides) if lower is not None or upper is not None]


def _objective_name(problem: Problem) -> str:
    return problem.objective_name or "obj"  # as `write` and most solvers call an unnamed one


def _by_name(problem: Problem, kind: Kind, table: Entries[Any], source: str) -> list[int | None]:
    objective = _objective_name(problem)

    def is_extra(name: str | None) -> bool:
        if kind == "row":
            return name == objective
        is_slack = bool(problem.indicators) and str(name).startswith(_SLACK_PREFIX)
        return name in _CONSTANT_COLUMNS or is_slack or ranged_row(problem, name) is not None

    fewest: list[int] | None = None
    for index in _spellings(problem, kind, table.from_cbc):
        found = [index.get(name or "") for name in table.names]
        unknown = [k for k, at in enumerate(found) if at is None and not is_extra(table.names[k])]
        if not unknown:
            return found
        if fewest is None or len(unknown) < len(fewest):
            fewest = unknown
    assert fewest is not None
    name = str(table.names[fewest[0]])
    several = re.fullmatch(r"(.+?)(?:[,;|\s]+[+-]?[0-9.][0-9.eE+-]*)+", name)
    if several and kind == "column" and several[1] in problem.column_index:
        cause = "this line has several numbers: add a header that calls one of the columns 'value'"
        raise FormatError(source, table.lines[fewest[0]], cause)
    if _GUROBI_STAND_IN.fullmatch(name) or any(
        map(_GUROBI_STAND_IN.fullmatch, problem.column_names[:1])
    ):
        hint = (
            "; if a name holds a space, Gurobi writes names such as C0(1) in .mps and .sol files, "
            "but not in .lp and .json files, so give a pair that agrees, or the gurobipy model"
        )
    elif len(fewest) > 1 and 2 * len(fewest) > len(table.names):
        others = counted(len(fewest) - 1, "other")
        hint = f", nor {others}: this is an answer to another model, or a log and not a solution"
    else:
        hint = suggestion(name, problem.row_names if kind == "row" else problem.column_names)
    cause = f"the model has no {kind} named '{clipped(name)}'{hint}"
    raise FormatError(source, table.lines[fewest[0]], cause)


def _spellings(problem: Problem, kind: Kind, from_cbc: bool) -> Iterator[Mapping[str, int]]:
    names = problem.row_names if kind == "row" else problem.column_names
    yield problem.row_index if kind == "row" else problem.column_index
    variants = [[name.replace(" ", space) for name in names] for space in ("_", "")]
    own_prefix = "r" if kind == "row" else "x"
    unnamed = {k for k, name in enumerate(names) if name.rstrip("_") == f"{own_prefix}{k + 1}"}
    for pattern, first in _DEFAULT_NAMES[kind] if unnamed else ():
        variants.append(
            [pattern.format(k + first) if k in unnamed else name for k, name in enumerate(names)]
        )
    repeats_objective = kind == "row" and _objective_name(problem) in problem.row_index
    if from_cbc and (repeats_objective or not all(map(_CBC_LP_NAME.fullmatch, names))):
        variants.append([f"{'cons' if kind == 'row' else 'x'}{k}" for k in range(len(names))])
    for variant in variants:
        index = {name: k for k, name in enumerate(variant)}
        if len(index) == len(names):
            yield index


def _by_position(
    problem: Problem, kind: Kind, table: Entries[Any], source: str
) -> list[int | None]:
    names = problem.row_names if kind == "row" else problem.column_names
    found = range(len(names)) if len(table.names) == len(names) else _needed(problem, kind)
    if len(found) != len(table.names):
        raise FormatError(
            source,
            None,
            f"the answer has {counted(len(table.names), kind)} and the model has {len(names):,}: "
            "it belongs to another model",
        )
    for name, k, line in zip(table.names, found, table.lines):
        if name is not None and name.replace(" ", "") != names[k].replace(" ", ""):
            cause = f"the model's {kind} {k + 1} is '{clipped(names[k])}', not '{clipped(name)}'"
            raise FormatError(source, line, cause)
    return list(found)
