"""HiGHS: the raw, sparse and pretty solution styles, and its basis file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, Side, Stated, status_from_words
from exactlp.formats.solutions.precision import Precision

_RAW = Precision(digits=16, places=13, zero_places=13)
_PRETTY = Precision(digits=6)
BASIS_CODES: dict[str, Side] = {
    "0": Place.LOWER,
    "1": Place.BASIC,
    "2": Place.UPPER,
    "3": Place.ZERO,
    "4": None,
}
_LETTERS: dict[str, Side] = {
    "LB": Place.LOWER,
    "BS": Place.BASIC,
    "UB": Place.UPPER,
    "FR": Place.ZERO,
    "FX": None,
    "NB": None,
}
_TYPES = ("Continuous", "Integer", "Semi-conts", "Semi-int", "ImpliedInt")


def read_raw(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="HiGHS", precision=_RAW)
    on_same_line = cursor.take("the status").partition(":")[2].strip()
    _set_status(listing, on_same_line or cursor.take("the status"))
    cursor.match("# Primal solution values", "'# Primal solution values'")
    state = _state(cursor)
    listing.has_point = state == "Feasible" or listing.status is Stated.OPTIMAL
    cursor.needs_finite = listing.offers_point
    if state != "None":
        listing.objective = cursor.number(cursor.match(r"Objective\s+(\S+)", "the objective")[1])
        header = cursor.take("'# Columns <count>'")
        while re.fullmatch(r"[A-Z]\w+ \S+", header):  # such as an integer run's bound and gap
            header = cursor.take("'# Columns <count>'")
        listing.values = _numbers(cursor, "Columns", header)
    # The sparse style ends with its values.
    is_full = listing.values is not None and listing.values.complete
    for text in cursor:
        if text.startswith("# Rows") and listing.activities is None:
            listing.activities = _numbers(cursor, "Rows", text)
        elif text == "# Dual solution values" and listing.duals is None:
            if _state(cursor) != "None":
                listing.reduced_costs = _numbers(cursor, "Columns")
                listing.duals = _numbers(cursor, "Rows")
        elif text == "# Basis":
            _read_places(cursor, listing)
            return listing
        elif text == "# Ranging" and not is_full:
            cursor.skip_appendix()
        else:
            raise cursor.unexpected("the next section")
    if is_full:
        raise cursor.cut_short("'# Basis'")
    return listing


def read_basis(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="HiGHS basis")
    _read_places(cursor, listing)
    return listing


def read_pretty(cursor: Cursor) -> Listing:
    listing = Listing(
        source=cursor.source.name, writer="HiGHS", precision=_PRETTY, objective_precision=_RAW
    )
    status = re.search(r"^Model status: *(.+)", cursor.source.text, re.MULTILINE)
    if status is not None:
        _set_status(listing, status[1].strip())
        # This style does not say whether the point of a failed run is feasible.
        listing.has_point = listing.status_text.lower() != "unknown" and "error" not in status[1]
    cursor.needs_finite = listing.offers_point
    cursor.take("'Columns'")
    listing.values, listing.reduced_costs, listing.column_places = _pretty_table(cursor, "Rows")
    listing.activities, listing.duals, listing.row_places = _pretty_table(cursor, "Model status:")
    cursor.needs_finite &= listing.values is not None
    listing.objective = cursor.number(cursor.match(r"Objective value: *(\S+)", "the objective")[1])
    cursor.end_after_appendix()
    return listing


def _set_status(listing: Listing, text: str) -> None:
    listing.status, listing.status_text = status_from_words(text), text


def _state(cursor: Cursor) -> str:
    return cursor.match("None|Feasible|Infeasible", "None, Feasible or Infeasible")[0]


def _header(cursor: Cursor, kind: str, text: str | None = None) -> tuple[bool, int]:
    """Return whether the list is complete (a sparse one has a negative count), and its length."""
    what = f"'# {kind} <count>'"
    match = re.fullmatch(rf"# {kind}\s+(-?)(\S+)(?: sparse)?", text or cursor.take(what))
    if match is None:
        raise cursor.unexpected(what)
    count = cursor.count(match[2])
    return not match[1] and (count > 0 or kind == "Rows"), count


def _counted_lines(cursor: Cursor, kind: str, count: int) -> Iterator[str]:
    what = f"the last of its {count:,} {kind.lower()}"
    for _ in range(count):
        text = cursor.take(what)
        if text.startswith("# "):
            raise cursor.error(f"the list ends before {what}")
        yield text


def _numbers(cursor: Cursor, kind: str, header: str | None = None) -> Entries[mpq]:
    complete, count = _header(cursor, kind, header)
    if complete and (tidy := cursor.tidy_table(count, cursor.numbers)):
        return tidy
    table: Entries[mpq] = Entries(complete)
    for text in _counted_lines(cursor, kind, count):
        name, token = cursor.pair(text if complete else cursor.pair(text)[0])
        table.add(name, cursor.number(token), cursor.line)
    return table


def _read_places(cursor: Cursor, listing: Listing) -> None:
    version = cursor.match(r"HiGHS(?:_basis_file)? v([12])", "a HiGHS basis of version 1 or 2")[1]
    if cursor.match("Valid|None", "Valid or None")[0] == "Valid":
        listing.column_places = _places(cursor, "Columns", version)
        listing.row_places = _places(cursor, "Rows", version)
    cursor.end_after_appendix()


def _places(cursor: Cursor, kind: str, version: str) -> Entries[Side]:
    count = _header(cursor, kind)[1]
    table: Entries[Side] = Entries()
    if version == "1":  # bare codes, all on one line
        codes = cursor.take("the basis codes").split() if count else []
        if len(codes) != count:
            raise cursor.unexpected(f"{count:,} basis codes")
        for code in codes:
            table.add(None, cursor.choice(code, BASIS_CODES, "a basis code"), cursor.line)
        return table
    if tidy := cursor.tidy_table(count, BASIS_CODES):
        return tidy
    for text in _counted_lines(cursor, kind, count):
        name, code = cursor.pair(text)
        table.add(name, cursor.choice(code, BASIS_CODES, "a basis code"), cursor.line)
    return table


def _pretty_table(
    cursor: Cursor, end: str
) -> tuple[Entries[mpq] | None, Entries[mpq] | None, Entries[Side] | None]:
    """Read lines of index, [place], lower, upper, [primal], [dual], [type] and [name]."""
    has_names = cursor.match(r"Index\s+Status\s.*", "the table's header")[0].endswith("Name")
    primal: Entries[mpq] = Entries()
    dual: Entries[mpq] = Entries()
    places: Entries[Side] = Entries()
    count = 0
    while not (text := cursor.take(f"'{end}'")).startswith(end):
        index, *fields = text.split()
        if index != str(count) or len(fields) < 2 + has_names:
            raise cursor.unexpected(f"the table's line for index {count}")
        name = fields.pop() if has_names else None
        if fields[0] in _LETTERS:
            places.add(name, _LETTERS[fields.pop(0)], cursor.line)
        numbers = [field for field in fields[2:] if field not in _TYPES]
        for table, token in zip((primal, dual), numbers):
            table.add(name, cursor.number(token), cursor.line)
        count += 1
        if len(numbers) > 2 or {len(t.items) for t in (primal, dual, places)} - {0, count}:
            raise cursor.unexpected("the same cells as in the table's other lines")
    return (
        primal if len(primal.items) == count else None,
        dual if len(dual.items) == count else None,
        places if len(places.items) == count else None,
    )
