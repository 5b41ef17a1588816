"""Tables of several columns, whose header says which has the names and which the values."""

from __future__ import annotations

import csv
import re
from itertools import islice
from typing import NamedTuple

from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries

_DELIMITERS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 20
_NUMERIC = re.compile(r"[+\-−]?[.,]?[0-9]")
# Headings, without case, spaces and punctuation. The first of each list that is there is taken.
_NAME_HEADINGS = (
    *("name", "varname", "variablename", "columnname", "variable", "var", "column", "col"),
    *("reaction", "id"),
)
_VALUE_HEADINGS = (
    *("value", "values", "varvalue", "finalvalue", "optimalvalue", "solutionvalue", "primalvalue"),
    *("val", "primal", "solution", "activity", "level", "flux", "fluxes", "x"),
)


class Header(NamedTuple):
    line: int
    delimiter: str
    width: int
    name: int  # the positions of the two cells
    value: int


def find_header(cursor: Cursor) -> Header | None:
    """Return `None` for a table of just a name and then a value, which needs no header."""
    lines = [text.strip(" \r\n") for text in islice(cursor.source.lines(), 2 * _TITLE_LINES)]
    for line, text in enumerate(lines[:_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            header = _as_header(line, text.removeprefix("#"), delimiter)
            # A title may happen to use the same words, but then the lines below do not fit it.
            if header is not None and any(_needs(header, entry) for entry in lines[line:]):
                return header
    return None


def _as_header(line: int, text: str, delimiter: str) -> Header | None:
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in _cells(text, delimiter)]
    value = next((words.index(word) for word in _VALUE_HEADINGS if word in words), None)
    if value is None or any(word[:1].isdigit() for word in words):
        return None
    name = next((words.index(word) for word in _NAME_HEADINGS if word in words), None)
    if name is None and delimiter != " " and value:
        name = 1 if not words[0] and value > 1 else 0  # pandas numbers its rows under no heading
    is_pair = (name, value) == (0, 1) and not any(words[2:])
    return None if name is None or is_pair else Header(line, delimiter, len(words), name, value)


def _needs(header: Header, text: str) -> bool:
    """Whether a line fits the header, and could not be read without it."""
    cells = _rejoined(_cells(text, header.delimiter), header)
    if len(cells) <= max(header.name, header.value) or not _NUMERIC.match(cells[header.value]):
        return False
    return len(cells) > 2 or header.name > header.value


def read_cells(cursor: Cursor, header: Header) -> Entries[str]:
    """Return the names and the texts of their values."""
    tokens: Entries[str] = Entries()
    for text in cursor:
        is_rule = not text.strip("-=+|: \t,;")
        if cursor.line <= header.line or is_rule or text.startswith("# "):
            continue
        cells = _rejoined(_cells(cursor.raw.strip(" \r\n"), header.delimiter), header)
        if len(cells) <= max(header.name, header.value) or not cells[header.name]:
            raise cursor.unexpected("a name and a value, in the columns that the header gives")
        # Among spaces a heading may be two words, so there the header may have more cells.
        if any(cells[header.width :]):
            raise cursor.error(f"this line has {len(cells)} cells, and the header {header.width}")
        tokens.add(cells[header.name], cells[header.value].replace("−", "-"), cursor.line)
    return tokens


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return text.split()
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [text]
    return [cell.strip() for cell in cells]


def _rejoined(cells: list[str], header: Header) -> list[str]:
    """A name such as x[1,2] may come without quotes, and then its brackets hold it together."""
    k = header.name
    while len(cells) > header.width and header.delimiter == ",":
        if sum(map(cells[k].count, "([{")) <= sum(map(cells[k].count, ")]}")):
            break
        cells[k : k + 2] = [",".join(cells[k : k + 2])]
    return cells
