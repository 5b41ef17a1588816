"""What the model writers share: exact numbers, safe names, and equivalent forms of a problem."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import repeat

from gmpy2 import mpq, mpz, remove

from exactlp.errors import warn
from exactlp.logic import Indicator
from exactlp.problem import Problem, Sparse, clear_denominators, sparse
from exactlp.rational import MAX_EXPONENT, ONE, ZERO
from exactlp.text import clipped, counted, printable

MAX_NAME = 255  # CPLEX, Gurobi and GLPK stop here
# Not every reader takes "inf" on a right side, and SoPlex's infinity starts at 1e100.
NO_LIMIT = "1e101"

_NOTE = re.compile(r"^[*\\] (Row|Column) (\S+) was '(.*)'[ \t\r]*$", re.MULTILINE)
_CACHE_ENTRY = "_former_names"

Condition = tuple[int, int]  # an indicator's column and its value
Row = tuple[str, Sparse, mpq | None, mpq | None, Condition | None]
Column = tuple[str, mpq, mpq | None, mpq | None]  # a name, a cost and two bounds


class Spellings:
    """Calling it gives a number's exact text: a decimal if it has a finite one, or else p/q."""

    def __init__(self) -> None:
        self.has_fraction = False
        self._known: dict[int, tuple[mpq, str]] = {}

    def __call__(self, value: mpq) -> str:
        # By identity: hashing an mpq costs more than printing it, and readers share equal ones.
        known = self._known.get(id(value))
        if known is None:
            text = _decimal(value)
            self.has_fraction |= text is None
            if len(self._known) >= 2**16:
                self._known.clear()
            known = self._known[id(value)] = value, text or str(value)
        return known[1]


def _decimal(value: mpq) -> str | None:
    """Large numbers stay in digits, since with an exponent they could mean "no limit"."""
    if value.denominator == 1:
        return str(value)
    twos = value.denominator.bit_scan1()
    rest, fives = remove(value.denominator >> twos, 5)
    if rest != 1:
        return None
    places = max(twos, fives)
    digits = str(abs(value.numerator) * mpz(10) ** places // value.denominator)
    sign, zeros = "-" * (value < 0), places - len(digits)
    if 5 < zeros < MAX_EXPONENT:
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e-{zeros + 1}"
    digits = digits.rjust(places + 1, "0")
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def fresh_name(stem: str, taken: Container[str], position: int = 1) -> str:
    """Return `stem`, or if that is taken, the first free `stem_k` from k = `position` on."""
    name = stem
    while name in taken:
        name, position = f"{stem}_{position}", position + 1
    return name


def name_stem(name: str, is_safe: Callable[[str], bool]) -> str:
    """Return what stands in for a name that a format cannot hold, unless it is taken."""
    stem = name[: MAX_NAME - 20].replace("[", "(").replace("]", ")")
    if not (stem and is_safe(stem)):
        stem = re.sub(r"[^A-Za-z0-9_.]", "_", stem)
    return stem if stem and is_safe(stem) else "_" + stem


def respelled(
    names: Sequence[str], is_safe: Callable[[str], bool], reserved: Iterable[str] = ()
) -> list[str]:
    """No replacement is `reserved`. A row that was split keeps its name so, for certificates."""
    result, taken = list(names), {*names, *reserved}
    for k, name in enumerate(names):
        if not (0 < len(name) <= MAX_NAME and is_safe(name)):
            result[k] = fresh_name(name_stem(name, is_safe), taken, k + 1)
            taken.add(result[k])
    return result


def safe_names(
    names: Sequence[str],
    is_safe: Callable[[str], bool],
    kind: str,
    format: str,
    reserved: Iterable[str] = (),
) -> list[str]:
    """Replace the names that a format cannot hold, and say so. The others never change."""
    result = respelled(names, is_safe, reserved)
    unsafe = [k for k, name in enumerate(names) if name != result[k]]
    if unsafe:
        shown = [f"'{clipped(names[k])}' is now '{clipped(result[k])}'" for k in unsafe[:3]]
        shown += ["..."] * (len(unsafe) > 3)
        count = counted(len(unsafe), f"{kind} name")
        warn(f"renamed {count} that the {format} format cannot hold: {', '.join(shown)}")
    return result


def noted(name: str) -> str:
    return clipped(name, MAX_NAME - 55)


def read_renaming_notes(problem: Problem, text: str) -> None:
    """Keep the comments of `renaming_notes` among the problem's cached values."""
    vars(problem)[_CACHE_ENTRY] = _NOTE.findall(text)


def former_names(problem: Problem, kind: str) -> dict[str, str]:
    """Return the names that the problem's file has in place of others, by what it `noted`."""
    return {old: new for own, new, old in vars(problem).get(_CACHE_ENTRY, ()) if own == kind}


def renaming_notes(
    given: Problem, old: Sequence[str], new: Sequence[str], kind: str
) -> Iterator[str]:
    """Yield a comment for each replaced name, and again those of the file that `given` is from."""
    replaced = dict(zip(old, new))
    for earlier, before in former_names(given, kind).items():
        if before in replaced:
            yield f"{kind} {replaced[before]} was '{noted(earlier)}'"
    for before, after in replaced.items():
        if before != after:
            yield f"{kind} {after} was '{noted(before)}'"


def named_rows(problem: Problem) -> list[Row]:
    """List the rows and then the indicators. In a file the two share one set of names."""
    parts = problem.row_names, problem.rows, problem.row_lower, problem.row_upper
    rows: list[Row] = list(zip(*parts, repeat(None)))
    if problem.indicators:
        taken = {*problem.row_names, *[indicator.name for indicator in problem.indicators]}
        for name, z, value, entries, lower, upper in problem.indicators:
            if name in problem.row_index:
                old, name = name, fresh_name(name, taken)
                taken.add(name)
                warn(f"indicator '{clipped(old)}' is now '{clipped(name)}': a row has its name")
            rows.append((name, entries, lower, upper, (z, value)))
    return rows


def as_written(problem: Problem) -> tuple[Problem, dict[int, Condition], frozenset[int]]:
    """Return the rows and bounds that a file states, and which of them are conditional.

    These are the indicators' rows, each with its condition, and the semi-continuous columns.
    """
    if not problem.has_logic:
        return problem, {}, frozenset()
    rows, (lower, upper, semi) = named_rows(problem), problem.stated_bounds()
    plain = _with_rows(problem.without_logic(), [(*row[:4], None) for row in rows])
    conditions = {i: row[4] for i, row in enumerate(rows) if row[4] is not None}
    return plain.replace(column_lower=lower, column_upper=upper), conditions, semi


def split_rows(problem: Problem, must_split: Callable[[mpq, mpq], bool], reason: str) -> Problem:
    """Turn some two-sided rows into the two rows `name_lo` and `name_up`, and say so."""
    rows: list[Row] = []
    given = named_rows(problem)
    taken, example = {*[row[0] for row in given], problem.objective_name}, ""
    for row in given:
        name, entries, lower, upper, condition = row
        # Solvers take no range on an indicator in either format.
        if (
            lower is None
            or upper is None
            or not (mpq.__ne__ if condition else must_split)(lower, upper)
        ):
            rows.append(row)
            continue
        low, high = fresh_name(f"{name}_lo", taken), fresh_name(f"{name}_up", taken)
        taken.update((low, high))
        rows += [(low, entries, lower, None, condition), (high, entries, None, upper, condition)]
        example = example or f"'{clipped(name)}' is now '{clipped(low)}' and '{clipped(high)}'"
    if example:
        warn(f"split {counted(len(rows) - len(given), 'row')} in two ({example}): {reason}")
    return _with_rows(problem, rows) if example or problem.indicators else problem


def with_constant_column(problem: Problem) -> Problem:
    """Make the objective's constant the cost of a new column that is fixed at 1."""
    if not problem.constant:
        return problem
    name = fresh_name("objective_constant", problem.column_index)
    return _widened(problem, [(name, problem.constant, ONE, ONE)]).replace(constant=ZERO)


def with_plain_ranges(problem: Problem, must_be_decimal: bool) -> Problem:
    """Return an equivalent problem whose semi-continuous ranges are neither negative nor empty.

    CPLEX and SCIP misread those. A range that holds 0, or nothing, says no more than the column's
    bounds. Any other moves to a new column that is a multiple of the old one.
    """
    kept, moved = [], []
    for entry in problem.semicontinuous:
        ends = [end for end in (entry.lower, entry.upper) if end is not None]
        lower, upper = problem.column_lower[entry.column], problem.column_upper[entry.column]
        is_within_hull = entry.hull == (lower, upper)
        if is_within_hull and (lower == upper == 0 or (entry.spans(ZERO) and entry.lower != 0)):
            continue
        scale = (
            clear_denominators(ends)[1] if must_be_decimal and not all(map(_decimal, ends)) else 1
        )
        scale *= -1 if entry.upper is not None and entry.upper < 0 else 1
        if scale == 1:
            kept.append(entry)
        else:
            moved.append((entry, mpq(scale)))
    if len(kept) == len(problem.semicontinuous):
        return problem
    problem = problem.replace(semicontinuous=tuple(kept))
    rows, taken = named_rows(problem), {*problem.column_names, *all_row_names(problem)}
    columns: list[Column] = []
    for n, ((j, *ends), scale) in enumerate(moved, problem.column_count):
        taken.add(name := fresh_name(f"{problem.column_names[j]}_range", taken))
        low, high = [end and end * scale for end in ends][:: 1 if scale > 0 else -1]
        columns.append((name, ZERO, low, high))
        rows.append((name, ((j, n), (scale, -ONE)), ZERO, ZERO, None))
    if columns:
        count = counted(len(columns), "semi-continuous range")
        warn(f"moved {count} that solvers misread to new columns, such as '{clipped(name)}'")
    added = range(problem.column_count, problem.column_count + len(columns))
    return _with_rows(_widened(problem, columns), rows).with_semicontinuous(added)


def without_fractions(problem: Problem) -> Problem:
    """Return a problem with the same optimum whose rows are whole and that needs no p/q."""
    problem = _bounds_as_rows(_objective_as_row(problem))
    sets = [
        sos
        if all(map(_decimal, sos.weights))
        else sos._replace(weights=tuple(map(mpq, clear_denominators(sos.weights)[0])))
        for sos in problem.sets
    ]
    rows: list[Row] = []
    for name, (columns, values), lower, upper, condition in named_rows(problem):
        whole, scale = clear_denominators([*values, lower or ZERO, upper or ZERO])
        lower, upper = (None if side is None else side * scale for side in (lower, upper))
        rows.append((name, (columns, tuple(map(mpq, whole[:-2]))), lower, upper, condition))
    return _with_rows(problem, rows).replace(sets=tuple(sets))


def _objective_as_row(problem: Problem) -> Problem:
    """Scaling the objective would change the optimum, so a new column takes its value instead."""
    if all(map(_decimal, (*problem.costs, problem.constant))):
        return problem
    column = fresh_name("objective_value", problem.column_index)
    row = fresh_name("objective_row", all_row_names(problem))
    warn(f"the objective needs p/q, so the new row '{row}' makes it the new column '{column}'")
    entries = sparse(dict(enumerate((*problem.costs, -ONE))))
    bare = problem.replace(costs=(ZERO,) * problem.column_count, constant=ZERO)
    wider = _widened(bare, [(column, ONE, None, None)])
    return _with_rows(
        wider, [*named_rows(wider), (row, entries, -problem.constant, -problem.constant, None)]
    )


def _widened(problem: Problem, columns: list[Column]) -> Problem:
    names, costs, lower, upper = zip(*columns) if columns else ((),) * 4
    return problem.replace(
        costs=problem.costs + costs,
        column_lower=problem.column_lower + lower,
        column_upper=problem.column_upper + upper,
        integer=problem.integer + (False,) * len(columns),
        column_names=problem.column_names + names,
    )


def all_row_names(problem: Problem) -> set[str]:
    indicators = [indicator.name for indicator in problem.indicators]
    return {*problem.row_names, *indicators, problem.objective_name}


def _bounds_as_rows(problem: Problem) -> Problem:
    rows, taken = named_rows(problem), all_row_names(problem)
    lower, upper = list(problem.column_lower), list(problem.column_upper)
    triggers = {indicator.column for indicator in problem.indicators}
    for j, name in enumerate(problem.column_names):
        for bounds, suffix in ((lower, "lo"), (upper, "up")):
            if (bound := bounds[j]) is not None and _decimal(bound) is None:
                taken.add(row := fresh_name(f"{name}_{suffix}", taken))
                low, high = (bound, None) if bounds is lower else (None, bound)
                rows.append((row, ((j,), (ONE,)), low, high, None))
                # An indicator's column must stay binary.
                bounds[j] = (ZERO if bounds is lower else ONE) if j in triggers else None
    if count := len(rows) - problem.row_count - len(problem.indicators):
        warn(f"wrote {counted(count, 'bound')} with p/q as rows, such as '{clipped(rows[-1][0])}'")
    return _with_rows(problem, rows).replace(column_lower=tuple(lower), column_upper=tuple(upper))


def _with_rows(problem: Problem, rows: list[Row]) -> Problem:
    indicators = tuple(
        [Indicator(name, *when, row, low, high) for name, row, low, high, when in rows if when]
    )
    rows = [row for row in rows if not row[4]]
    names, entries, lower, upper, _ = zip(*rows) if rows else ((),) * 5
    return problem.replace(
        row_names=names, rows=entries, row_lower=lower, row_upper=upper, indicators=indicators
    )
