"""GLPK: the nameless file of `-w`, and the printable report of `-o`."""

from __future__ import annotations

import re

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, Side, Stated
from exactlp.formats.solutions.precision import Precision
from exactlp.problem import Sense
from exactlp.rational import ZERO

_RAW = Precision(digits=15)
_REPORT = Precision(digits=6, zero_places=9)
_REPORT_OBJECTIVE = Precision(digits=10)
_PLACES: dict[str, Side] = {
    "b": Place.BASIC,
    "l": Place.LOWER,
    "u": Place.UPPER,
    "f": Place.ZERO,
    "s": None,
}
_REPORT_PLACES = {("B" if code == "b" else f"N{code.upper()}"): at for code, at in _PLACES.items()}
_LETTERS = {"o": "OPTIMAL", "f": "FEASIBLE", "n": "EMPTY", "i": "INFEASIBLE", "u": "UNDEFINED"}
# The status, and whether the values that go with it are offered as a point.
_STATUSES = {
    "OPTIMAL": (Stated.OPTIMAL, True),
    "FEASIBLE": (Stated.STOPPED, True),
    "NON-OPTIMAL": (Stated.STOPPED, True),
    "EMPTY": (Stated.INFEASIBLE, False),
    "INFEASIBLE (FINAL)": (Stated.INFEASIBLE, False),
    "UNBOUNDED": (Stated.UNBOUNDED, False),
    "INFEASIBLE": (Stated.STOPPED, False),
    "INFEASIBLE (INTERMEDIATE)": (Stated.STOPPED, False),
    "UNDEFINED": (Stated.STOPPED, False),
}
_STATUS_LINE = r"Status:\s+(?:INTEGER )?(.+)"
# Fields after `i|j index`, by the kind of solution.
_WIDTHS = {"bas": 3, "ipt": 2, "mip": 1}

_Tables = tuple[Entries[mpq], Entries[mpq], Entries[Side]]


def read_raw(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="GLPK", precision=_RAW)
    comment = ""
    while (text := cursor.take("its line 's ...'")).split()[0] == "c":
        listing.sense = _sense(text) or listing.sense
        if status := re.fullmatch(f"c {_STATUS_LINE}", text):
            comment = status[1]
    header = re.fullmatch(
        r"s (bas|ipt|mip) (\S+) (\S+) (\w)(?: (\w))? (\S+)", " ".join(text.split())
    )
    if header is None or (header[1] == "bas") != bool(header[5]):
        raise cursor.unexpected("a line 's bas', 's ipt' or 's mip' with its counts and status")
    kind, rows, columns, primal, dual, objective = header.groups()
    words = cursor.choice(primal, _LETTERS, "a GLPK status")
    if primal == "f" and dual in ("f", "n"):
        words = "OPTIMAL" if dual == "f" else "UNBOUNDED"
    if words != "OPTIMAL" and comment in ("INFEASIBLE (FINAL)", "UNBOUNDED"):
        words = comment  # HiGHS, writing in this style, has its status in the comment alone
    _set_status(cursor, listing, "INFEASIBLE (FINAL)" if words == "EMPTY" else words)
    if listing.status is Stated.STOPPED and dual == "n":
        listing.status, listing.status_text = Stated.INFEASIBLE_OR_UNBOUNDED, "no dual solution"
    listing.objective = cursor.number(objective)
    row_count, column_count = cursor.count(rows), cursor.count(columns)
    if _ends_with_header(cursor, listing):
        return listing
    row_tables = _raw_lines(cursor, "i", row_count, _WIDTHS[kind])
    _store(listing, row_tables, _raw_lines(cursor, "j", column_count, _WIDTHS[kind]), kind)
    cursor.match(r"e\s+o\s+f", "'e o f'")
    cursor.end_after_appendix()
    return listing


def read_report(cursor: Cursor) -> Listing:
    listing = Listing(
        source=cursor.source.name,
        writer="GLPK",
        precision=_REPORT,
        objective_precision=_REPORT_OBJECTIVE,
    )
    cursor.take("'Problem:'")
    rows = cursor.count(cursor.match(r"Rows:\s+(\S+)", "'Rows:'")[1])
    columns = cursor.count(cursor.match(r"Columns:\s+(\S+)(?: .*)?", "'Columns:'")[1])
    cursor.match("Non-zeros:.*", "'Non-zeros:'")
    _set_status(cursor, listing, cursor.match(_STATUS_LINE, "'Status:'")[1])
    objective = cursor.match(r"Objective:(?:.* )?(\S+) \(\w+\)", "'Objective:'")
    listing.objective, listing.sense = cursor.number(objective[1]), _sense(objective[0])
    if _ends_with_header(cursor, listing):
        return listing
    kind, row_tables = _report_table(cursor, "Row", rows)
    _store(listing, row_tables, _report_table(cursor, "Column", columns)[1], kind)
    while cursor.take("'End of output'") != "End of output":
        pass
    cursor.end_after_appendix()
    return listing


def _sense(text: str) -> Sense | None:
    if text.endswith("(MINimum)"):
        return Sense.MINIMIZE
    return Sense.MAXIMIZE if text.endswith("(MAXimum)") else None


def _set_status(cursor: Cursor, listing: Listing, words: str) -> None:
    listing.status, listing.has_point = cursor.choice(words, _STATUSES, "a GLPK status")
    listing.status_text = words.lower()
    cursor.needs_finite = listing.offers_point


def _ends_with_header(cursor: Cursor, listing: Listing) -> bool:
    """HiGHS, writing in GLPK's styles, leaves the tables out when it has no point."""
    return not listing.offers_point and cursor.is_at_end


def _store(listing: Listing, rows: _Tables, columns: _Tables, kind: str) -> None:
    if kind == "ipt" and listing.status is Stated.INFEASIBLE:
        # The interior-point method only finds that the primal or the dual has no solution.
        listing.status = Stated.INFEASIBLE_OR_UNBOUNDED
    listing.activities, listing.values = rows[0], columns[0]

    def is_whole(part: int) -> bool:
        return all(len(tables[part].items) == len(tables[0].items) for tables in (rows, columns))

    if kind != "mip" and is_whole(1):
        listing.duals, listing.reduced_costs = rows[1], columns[1]
    if kind == "bas" and is_whole(2):
        listing.row_places, listing.column_places = rows[2], columns[2]


def _raw_lines(cursor: Cursor, letter: str, count: int, width: int) -> _Tables:
    tables: _Tables = (Entries(), Entries(), Entries())
    for index in range(1, count + 1):
        what = f"the line '{letter} {index} ...' of {count}"
        fields = cursor.take(what).split()
        # HiGHS writes `s bas` even when it has no basis, and leaves the codes out.
        if width == _WIDTHS["bas"] and fields[2:] and fields[2].isalpha():
            tables[2].add(None, cursor.choice(fields.pop(2), _PLACES, "a basis code"), cursor.line)
        if fields[:2] != [letter, str(index)] or len(fields) != 2 + min(width, 2):
            raise cursor.unexpected(what)
        for table, token in zip(tables[:2], fields[2:]):
            table.add(None, cursor.number(token), cursor.line)
    return tables


def _report_table(cursor: Cursor, title: str, count: int) -> tuple[str, _Tables]:
    """Cells may be blank, so they are found by position: place 20-22, value 23-36, dual from 65."""
    header = cursor.match(rf"No\.\s+{title} name\s.*", f"the table of {title.lower()}s")[0].split()
    kind = "bas" if "St" in header else "ipt" if "Marginal" in header else "mip"
    cursor.match("[- ]+", "a line of dashes")
    tables: _Tables = (Entries(), Entries(), Entries())
    for index in range(1, count + 1):
        what = f"{title.lower()} {index} of {count}"
        number, _, rest = cursor.take(what).partition(" ")
        if number != str(index):
            raise cursor.unexpected(what)
        line, rest = cursor.line, _realigned(rest)
        name, cells = rest[:12].strip(), rest[13:]
        if rest[12:13] != " ":  # a long name has its line to itself
            cursor.take(what)
            name, cells = rest, cursor.raw[20:]
        # An LP file's unnamed row is called after its line, which the model does not keep.
        known = None if not name or (title == "Row" and re.fullmatch(r"r\.\d+", name)) else name
        tables[0].add(known, cursor.number(cells[3:16].strip()), line)
        if (dual := cells[45:].strip()) or kind == "bas":  # without a basis, a blank is no dual
            tables[1].add(known, ZERO if dual in ("", "< eps") else cursor.number(dual), line)
        if kind == "bas":
            place = cursor.choice(cells[:2].strip(), _REPORT_PLACES, "a basis code")
            tables[2].add(known, place, line)
    return kind, tables


def _realigned(text: str) -> str:
    """A name is padded to 12 bytes, not letters. If those were UTF-8's, pad it anew."""
    name, _, cells = text.partition(" ")
    padded = f"{name} {' ' * (len(name.encode()) - len(name))}{cells}"
    return padded if re.fullmatch(r"\S ?", padded[28:30]) and cells else text  # the value ends here
