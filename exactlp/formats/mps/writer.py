"""Write free MPS, laid out so that it is also fixed MPS while names and numbers fit the fields.

Nothing is left to a default on which readers differ.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactlp.formats.logic import SET_TYPES
from exactlp.formats.mps.records import KEYWORDS
from exactlp.formats.reformulation import as_written, split_rows
from exactlp.formats.renaming import all_row_names, fresh_name, one_line, renaming_notes, safe_names
from exactlp.formats.spelling import NO_LIMIT, Spellings
from exactlp.problem import Problem, Sense


def lines(given: Problem, spell: Spellings) -> Iterator[str]:
    reason = "a range cannot express limits that cross" + ", or an indicator" * given.has_logic
    sets = given.sets
    problem, conditions, semi = as_written(split_rows(given, mpq.__gt__, reason))
    old_rows = [*problem.row_names, fresh_name(problem.objective_name or "obj", problem.row_index)]
    all_rows = safe_names(old_rows, _is_safe, "row", "MPS", all_row_names(given))
    columns = safe_names(
        problem.column_names, _is_safe_member if sets else _is_safe_column, "column", "MPS"
    )
    *rows, objective = all_rows
    taken = {*all_rows, *columns}  # a reader may take a set's name for the row or column so named
    for note in (
        *renaming_notes(given, old_rows, all_rows, "Row"),
        *renaming_notes(given, problem.column_names, columns, "Column"),
    ):
        yield f"* {note}\n"
    yield f"NAME          {one_line(problem.name)}".rstrip() + "\n"
    if problem.sense is Sense.MAXIMIZE:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    sides = list(zip(rows, problem.row_lower, problem.row_upper))
    for name, lower, upper in sides:
        yield f" {'L' if lower is None else 'E' if lower == upper else 'G'}  {name}\n"
    yield "COLUMNS\n"
    yield from _columns(problem, columns, rows, objective, spell)
    yield "RHS\n"
    name = fresh_name("RHS1", taken)
    if problem.constant:
        yield _line("", name, objective, spell(-problem.constant))
    for row, lower, upper in sides:
        side = upper if lower is None else lower
        if side != 0:  # a row with no limit is an L row, since readers drop further N rows
            yield _line("", name, row, NO_LIMIT if side is None else spell(side))
    name = fresh_name("RNG1", taken)
    ranges = [
        _line("", name, row, spell(upper - lower))
        for row, lower, upper in sides
        if lower is not None and upper is not None and lower != upper
    ]
    yield from ["RANGES\n", *ranges] if ranges else []
    name = fresh_name("BND1", taken)
    bounds = [
        _line(kind, name, column, NO_LIMIT * (kind == "SC") if value is None else spell(value))
        for j, (column, lower, upper, is_integer) in enumerate(
            zip(columns, problem.column_lower, problem.column_upper, problem.integer)
        )
        for kind, value in (
            _range(lower, upper) if j in semi else _bounds(lower, upper, is_integer)
        )
    ]
    yield from ["BOUNDS\n", *bounds] if bounds else []
    yield "SOS\n" * bool(sets)
    for name, sos in zip(safe_names([sos.name for sos in sets], _is_safe, "set", "MPS"), sets):
        yield _line(f"S{sos.type}", name, "", "")
        for j, weight in zip(sos.columns, sos.weights):
            yield _line("", columns[j], "", spell(weight))
    yield "INDICATORS\n" * bool(conditions)
    for i, (z, value) in conditions.items():
        yield _line("IF", rows[i], columns[z], str(value))
    yield "ENDATA\n"


def _columns(
    problem: Problem, columns: Sequence[str], rows: Sequence[str], objective: str, spell: Spellings
) -> Iterator[str]:
    clusters = {j: one_line(name) for name, members in problem.clusters for j in members}
    cluster, is_marked = "", False
    padded = [f"{row:8}  " for row in rows]
    for j, (name, (indices, values)) in enumerate(zip(columns, problem.columns)):
        if clusters.get(j, "") != cluster:
            cluster = clusters.get(j, "")
            yield f"* CLUSTER {cluster}".rstrip() + "\n"
        if problem.integer[j] != is_marked:
            is_marked = not is_marked
            yield _marker("INTORG" if is_marked else "INTEND")
        if problem.costs[j] or not indices:
            yield _line("", name, objective, spell(problem.costs[j]))
        start = f"    {name:8}  "
        yield "".join([f"{start}{padded[i]}{spell(v)}\n" for i, v in zip(indices, values)])
    if is_marked:
        yield _marker("INTEND")


def _bounds(lower: mpq | None, upper: mpq | None, is_integer: bool) -> list[tuple[str, mpq | None]]:
    if lower == upper:
        return [("FR" if lower is None else "FX", lower)]
    records = []
    if lower != 0 or (upper is not None and upper < 0):
        records.append(("MI" if lower is None else "LO", lower))
    if upper is not None or is_integer:
        records.append(("PL" if upper is None else "UP", upper))
    return records


def _range(lower: mpq | None, upper: mpq | None) -> list[tuple[str, mpq | None]]:
    return [("MI" if lower is None else "LO", lower), ("SC", upper)]


def _line(kind: str, first: str, second: str, value: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {value}".rstrip() + "\n"


def _marker(word: str) -> str:
    return f"    MARKER    'MARKER'                 '{word}'\n"


def _is_safe(name: str) -> bool:
    return (
        name.isprintable()
        and " " not in name
        and name[0] not in "*$#"
        and "'MARKER'" not in name.upper()
    )


def _is_safe_column(name: str) -> bool:
    return _is_safe(name) and name.upper() not in KEYWORDS


def _is_safe_member(name: str) -> bool:
    """In the SOS section, S1 and S2 open a set."""
    return _is_safe_column(name) and name.upper() not in SET_TYPES


NAME_TESTS = _is_safe, _is_safe_column  # whether a row, or a column, keeps its name
