"""What the model writers share: exact numbers, safe names, and equivalent forms of a problem."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Sequence

from gmpy2 import mpq, mpz, remove

from exactlp.errors import warn
from exactlp.problem import Problem, Sparse, clear_denominators, sparse
from exactlp.rational import MAX_EXPONENT, ONE, ZERO
from exactlp.text import clipped, counted, printable

MAX_NAME = 255  # CPLEX, Gurobi and GLPK stop here
# Not every reader takes "inf" on a right side, and SoPlex's infinity starts at 1e100.
NO_LIMIT = "1e101"

Row = tuple[str, Sparse, mpq | None, mpq | None]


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


def safe_names(
    names: Sequence[str], is_safe: Callable[[str], bool], kind: str, format: str
) -> list[str]:
    """Replace the names that a format cannot hold, and say so. The others never change."""
    result = list(names)
    unsafe = [
        k for k, name in enumerate(names) if not (0 < len(name) <= MAX_NAME and is_safe(name))
    ]
    taken = set(names)
    for k in unsafe:
        stem = names[k][: MAX_NAME - 20].replace("[", "(").replace("]", ")")
        if not (stem and is_safe(stem)):
            stem = re.sub(r"[^A-Za-z0-9_.]", "_", stem)
        if not (stem and is_safe(stem)):
            stem = "_" + stem
        result[k] = fresh_name(stem, taken, k + 1)
        taken.add(result[k])
    if unsafe:
        shown = [f"'{clipped(names[k])}' is now '{clipped(result[k])}'" for k in unsafe[:3]]
        shown += ["..."] * (len(unsafe) > 3)
        count = counted(len(unsafe), f"{kind} name")
        warn(f"renamed {count} that the {format} format cannot hold: {', '.join(shown)}")
    return result


def renaming_notes(old: Sequence[str], new: Sequence[str], kind: str) -> list[str]:
    """Return one comment for each replaced name, so that the file itself keeps the original."""
    return [
        f"{kind} {after} was '{clipped(before, MAX_NAME - 55)}'"
        for before, after in zip(old, new)
        if before != after
    ]


def named_rows(problem: Problem) -> list[Row]:
    return list(zip(problem.row_names, problem.rows, problem.row_lower, problem.row_upper))


def split_rows(problem: Problem, must_split: Callable[[mpq, mpq], bool], reason: str) -> Problem:
    """Turn some two-sided rows into the two rows `name_lo` and `name_up`, and say so."""
    rows: list[Row] = []
    taken, example = {*problem.row_names, problem.objective_name}, ""
    for name, entries, lower, upper in named_rows(problem):
        if lower is None or upper is None or not must_split(lower, upper):
            rows.append((name, entries, lower, upper))
            continue
        low, high = fresh_name(f"{name}_lo", taken), fresh_name(f"{name}_up", taken)
        taken.update((low, high))
        rows += [(low, entries, lower, None), (high, entries, None, upper)]
        example = example or f"'{clipped(name)}' is now '{clipped(low)}' and '{clipped(high)}'"
    if not example:
        return problem
    warn(f"split {counted(len(rows) - problem.row_count, 'row')} in two ({example}): {reason}")
    return _with_rows(problem, rows)


def without_fractions(problem: Problem) -> Problem:
    """Return a problem with the same optimum whose rows are whole and that needs no p/q."""
    problem = _bounds_as_rows(_objective_as_row(problem))
    rows: list[Row] = []
    for name, (columns, values), lower, upper in named_rows(problem):
        whole, scale = clear_denominators([*values, lower or ZERO, upper or ZERO])
        lower, upper = (None if side is None else side * scale for side in (lower, upper))
        rows.append((name, (columns, tuple(map(mpq, whole[:-2]))), lower, upper))
    return _with_rows(problem, rows)


def _objective_as_row(problem: Problem) -> Problem:
    """Scaling the objective would change the optimum, so a new column takes its value instead."""
    if all(map(_decimal, (*problem.costs, problem.constant))):
        return problem
    column = fresh_name("objective_value", problem.column_index)
    row = fresh_name("objective_row", {*problem.row_names, problem.objective_name})
    warn(f"the objective needs p/q, so the new row '{row}' makes it the new column '{column}'")
    entries = sparse(dict(enumerate((*problem.costs, -ONE))))
    wider = problem.replace(
        costs=(ZERO,) * problem.column_count + (ONE,),
        constant=ZERO,
        column_lower=(*problem.column_lower, None),
        column_upper=(*problem.column_upper, None),
        integer=(*problem.integer, False),
        column_names=(*problem.column_names, column),
    )
    return _with_rows(
        wider, [*named_rows(wider), (row, entries, -problem.constant, -problem.constant)]
    )


def _bounds_as_rows(problem: Problem) -> Problem:
    rows, taken = named_rows(problem), {*problem.row_names, problem.objective_name}
    lower, upper = list(problem.column_lower), list(problem.column_upper)
    for j, name in enumerate(problem.column_names):
        for bounds, suffix in ((lower, "lo"), (upper, "up")):
            if (bound := bounds[j]) is not None and _decimal(bound) is None:
                taken.add(row := fresh_name(f"{name}_{suffix}", taken))
                low, high = (bound, None) if bounds is lower else (None, bound)
                rows.append((row, ((j,), (ONE,)), low, high))
                bounds[j] = None
    if count := len(rows) - problem.row_count:
        warn(f"wrote {counted(count, 'bound')} with p/q as rows, such as '{clipped(rows[-1][0])}'")
    return _with_rows(problem, rows).replace(column_lower=tuple(lower), column_upper=tuple(upper))


def _with_rows(problem: Problem, rows: list[Row]) -> Problem:
    names, entries, lower, upper = zip(*rows) if rows else ((),) * 4
    return problem.replace(row_names=names, rows=entries, row_lower=lower, row_upper=upper)
