"""Write the part of the CPLEX LP format that every solver reads alike."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from gmpy2 import mpq

from exactlp.errors import warn
from exactlp.formats.lp.names import fault, unpaired
from exactlp.formats.lp.sections import KEYWORDS
from exactlp.formats.reformulation import Condition, as_written, split_rows
from exactlp.formats.renaming import all_row_names, fresh_name, one_line, renaming_notes, safe_names
from exactlp.formats.spelling import NO_LIMIT, Spellings
from exactlp.problem import Problem

_NAME = re.compile(r"(?:[^\W\d]|[!#$%&?@{}|~])[\w!#$%&?@{}|~\"'(),.]*")
_RESERVED = frozenset({"free", *(word for keyword in KEYWORDS for word in keyword.split()[:1])})
_WIDTH = 100


def lines(given: Problem, spell: Spellings) -> Iterator[str]:
    problem = split_rows(given, mpq.__ne__, "the LP format has no ranges; MPS keeps them whole")
    sets, (problem, conditions, semi) = problem.sets, as_written(problem)
    if problem.clusters:
        warn("the LP format cannot hold the column clusters; MPS keeps them")
    old_rows = list(problem.row_names)
    if problem.objective_name:
        old_rows.append(fresh_name(problem.objective_name, problem.row_index))
    rows = safe_names(old_rows, _is_safe, "row", "LP", all_row_names(given))
    columns = safe_names(problem.column_names, _is_safe_column, "column", "LP")
    if problem.name:
        yield f"\\Problem name: {one_line(problem.name)}\n"
    for note in (
        *renaming_notes(given, old_rows, rows, "Row"),
        *renaming_notes(given, problem.column_names, columns, "Column"),
    ):
        yield f"\\ {note}\n"
    yield f"{problem.sense.capitalize()}\n"
    listed = _objective_columns(problem, conditions)
    terms = _terms([columns[j] for j in listed], [problem.costs[j] for j in listed], spell)
    constant = [_signed(spell(problem.constant))] if problem.constant else []
    yield from _wrapped([f"{rows[-1]}:"] if problem.objective_name else [], terms, constant)
    yield "Subject To\n"
    nothing = [f"0 {columns[0]}" if columns else "0"]
    labels = [f"{name}:" for name in rows]
    for i, (z, value) in conditions.items():
        labels[i] += f" {columns[z]} = {value} ->"
    for label, (indices, values), lower, upper in zip(
        labels, problem.rows, problem.row_lower, problem.row_upper
    ):
        terms = _terms(map(columns.__getitem__, indices), values, spell) or nothing
        yield from _wrapped([label], terms, [_relation(lower, upper, spell)])
    yield from _column_sections(problem, columns, semi, spell)
    yield "SOS\n" * bool(sets)
    for name, sos in zip(safe_names([sos.name for sos in sets], _is_safe, "set", "LP"), sets):
        members = [f"{columns[j]}:{spell(weight)}" for j, weight in zip(sos.columns, sos.weights)]
        yield from _wrapped([f"{name}: S{sos.type}::"], members)
    yield "End\n"


def _objective_columns(problem: Problem, conditions: Mapping[int, Condition]) -> Sequence[int]:
    """Readers order columns by first appearance. Where that would differ, list them all."""
    costed = [j for j, cost in enumerate(problem.costs) if cost]
    rows = [indices for indices, _ in problem.rows]
    for i, (z, _) in conditions.items():
        rows[i] = (z, *(rows[i] or (0,)))
    appearance = dict.fromkeys(chain(costed, *rows))
    every = range(problem.column_count)
    return costed if costed and list(appearance) == list(every) else every


def _terms(names: Iterable[str], values: Iterable[mpq], spell: Spellings) -> list[str]:
    terms = [
        f"+ {name}" if text == "1" else f"- {name}" if text == "-1" else f"{_signed(text)} {name}"
        for name, text in zip(names, map(spell, values))
    ]
    if terms:
        terms[0] = terms[0].removeprefix("+ ")
    return terms


def _signed(text: str) -> str:
    return f"- {text[1:]}" if text[0] == "-" else f"+ {text}"


def _relation(lower: mpq | None, upper: mpq | None, spell: Spellings) -> str:
    if upper is None:
        return f">= {'-' + NO_LIMIT if lower is None else spell(lower)}"
    return f"{'<=' if lower is None else '='} {spell(upper)}"


def _column_sections(
    problem: Problem, columns: Sequence[str], semi: frozenset[int], spell: Spellings
) -> Iterator[str]:
    bounds, generals, binaries = [], [], []
    for name, lower, upper, is_integer in zip(
        columns, problem.column_lower, problem.column_upper, problem.integer
    ):
        if is_integer and (lower, upper) == (0, 1):
            binaries.append(name)
            continue
        if is_integer:
            generals.append(name)
        if lower == upper:
            bounds.append(f" {name} free\n" if lower is None else f" {name} = {spell(lower)}\n")
        elif upper is not None:
            bounds.append(
                f" {'-inf' if lower is None else spell(lower)} <= {name} <= {spell(upper)}\n"
            )
        elif lower != 0:
            bounds.append(f" {name} >= {spell(lower)}\n")
    for header, body in (
        ("Bounds", bounds),
        ("Generals", list(_wrapped(generals))),
        ("Binaries", list(_wrapped(binaries))),
        ("Semi-Continuous", list(_wrapped([columns[j] for j in sorted(semi)]))),
    ):
        if body:
            yield f"{header}\n"
            yield from body


def _wrapped(*parts: list[str]) -> Iterator[str]:
    line = ""
    for piece in chain(*parts):
        if line and len(line) + len(piece) >= _WIDTH:
            yield line + "\n"
            line = "  "
        line += " " + piece
    if line:
        yield line + "\n"


def _is_safe(name: str) -> bool:
    folded = name.lower()
    return (
        _NAME.fullmatch(name) is not None
        and folded not in _RESERVED
        and name.strip("#") != ""
        and not folded.startswith(("inf", "nan"))  # HiGHS reads a number from these
        and fault(name) is None
        and not unpaired(name)
    )


def _is_safe_column(name: str) -> bool:
    if not _is_safe(name) or "²" in name or "³" in name or name[0] == "|":
        return False
    # "x,y" would be taken for a list, but "x(1,2)" has a part that no column can be called.
    return "," not in name or not all(_is_safe(part) for part in name.split(",") if part)


NAME_TESTS = _is_safe, _is_safe_column  # whether a row, or a column, keeps its name
