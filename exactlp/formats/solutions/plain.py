"""Lists of `name value`: Gurobi's .sol, MIPLIB's, and what people type or export as CSV."""

from __future__ import annotations

import csv
import re
from itertools import islice

from gmpy2 import mpq

from exactlp.formats.solutions.cursor import NOT_FINITE, Cursor
from exactlp.formats.solutions.headed import find_header, read_cells
from exactlp.formats.solutions.listing import Entries, Listing, Stated
from exactlp.formats.solutions.precision import DOUBLES
from exactlp.text import clipped

_DELIMITERS = ("\t", ";", ",", "|", "=", ":", " ")
_SAMPLE_LINES = 200
_NUMERIC = re.compile(r"[+\-−]?[.,]?[0-9][0-9.,/eEdD+\-]*")
_BAD_ENTRY = re.compile(r"[^\s,;]+[,;\t] *([+-]?[0-9][^,;\t]*)")  # such as x,12 units
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


def read_gurobi(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="Gurobi", precision=DOUBLES)
    listing.values = Entries()
    for text in cursor:
        if text.startswith("# Objective value ="):
            listing.objective = cursor.number(text.partition("=")[2].strip())
        elif text.startswith("# MIP start"):
            listing.is_start = True
        elif text.split()[0] != "#":
            name, token = cursor.pair(text)
            listing.values.add(name, cursor.number(token), cursor.line)
    return listing


def read_miplib(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="MIPLIB")
    values: Entries[mpq] = Entries(complete=False)
    for text in cursor:
        if text == "=infeas=":
            listing.status = Stated.INFEASIBLE
        elif not text.startswith("#"):
            name, token = cursor.pair(re.sub(r"^=obj=(?=\S)", "=obj= ", text))
            if name == "=obj=" and listing.objective is None:
                listing.objective = cursor.number(token)
            else:
                values.add(name, cursor.number(token), cursor.line)
    listing.values = values
    return listing


def read_list(cursor: Cursor) -> Listing:
    header = find_header(cursor)
    tokens = _pairs(cursor) if header is None else read_cells(cursor, header)
    if not tokens.items:
        for line, text in tokens.titles.items():
            if bad := _BAD_ENTRY.fullmatch(text):
                raise cursor.source.error(line, f"'{clipped(bad[1])}' is not a number")
        raise cursor.source.error(
            1,
            "this is no solver's solution or basis file, and no list with just a name and then "
            "a value on each line",
        )
    values = Entries(names=tokens.names, items=_numbers(cursor, tokens), lines=tokens.lines)
    values.titles = tokens.titles
    return Listing(source=cursor.source.name, writer="plain list", values=values)


def _pairs(cursor: Cursor) -> Entries[str]:
    """Titles and a header are passed over. No value is lost so, since the list must be complete."""
    delimiter = _delimiter(cursor)
    tokens: Entries[str] = Entries()
    for text in cursor:
        cells = _cells(text, delimiter)
        if _is_entry(cells) and cells[0] != "#" and not cells[0].startswith("# "):
            name = cells[0].removeprefix("** ")  # CBC's CSV marks a broken bound so
            tokens.add(name, cells[1].replace("−", "-"), cursor.line)
        elif tokens.items and cells and not text.startswith("#"):
            if len(cells) == 2:
                cursor.number(cells[1])
            raise cursor.unexpected("a name and a value")
        elif not text.startswith("#"):
            tokens.titles[cursor.line] = text
    return tokens


def _delimiter(cursor: Cursor) -> str:
    sample = list(islice(filter(str.strip, cursor.source.lines()), _SAMPLE_LINES))
    return max(_DELIMITERS, key=lambda d: sum(_is_entry(_cells(line, d)) for line in sample))


def _cells(text: str, delimiter: str) -> list[str]:
    """Split a line, dropping empty cells. Without quotes, a name may hold the delimiter."""
    text = text.partition(" #")[0]
    if '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [text]
    elif delimiter == " ":
        cells = text.rsplit(None, 1)
    else:
        cells = text.strip().strip(delimiter + " ").rsplit(delimiter, 1)
    return [cell.strip() for cell in cells if cell.strip()]


def _is_entry(cells: list[str]) -> bool:
    return len(cells) == 2 and bool(_NUMERIC.fullmatch(cells[1]) or NOT_FINITE.fullmatch(cells[1]))


def _numbers(cursor: Cursor, tokens: Entries[str]) -> list[mpq]:
    """A comma is a decimal mark if some value shows that it cannot separate thousands."""
    decimal_comma = any(
        _DECIMAL_COMMA.fullmatch(token) and not _THOUSANDS.fullmatch(token)
        for token in tokens.items
    )
    numbers = []
    cursor.raw = ""
    for token, line in zip(tokens.items, tokens.lines):
        cursor.line = line or 0
        if "." in token if decimal_comma else "," in token:
            raise cursor.error(
                f"'{clipped(token)}' can be read in two ways: write every value with a decimal "
                "point and no thousands separator"
            )
        numbers.append(cursor.number(token.replace(",", ".")))
    return numbers
