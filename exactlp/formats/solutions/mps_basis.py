"""The MPS basis file. A column left out is at its lower bound, and a row left out is basic."""

from __future__ import annotations

import re

from exactlp.basis import Place
from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, Side

_ROW_SIDES = {"XL": Place.LOWER, "XU": Place.UPPER}
_COLUMN_SIDES = {"LL": Place.LOWER, "UL": Place.UPPER, "BS": Place.BASIC}


def read(cursor: Cursor) -> Listing:
    while (header := cursor.take("NAME")).startswith("*"):
        pass
    has_values = header.split()[-1] == "VALUES"
    # Gurobi writes XL for either side of a row.
    is_gurobi = (
        re.search(r"\d Variables \d+ Constraints$", header) or "MPS_Rg" in cursor.source.text
    )
    columns: Entries[Side] = Entries(complete=False, from_cbc=has_values)
    rows: Entries[Side] = Entries(complete=False, from_cbc=has_values)
    while (text := cursor.take("ENDATA")) != "ENDATA":
        if text.startswith("*"):
            continue
        code, *names = text.split()
        if code in _ROW_SIDES:
            column, row = _names(cursor, names, 2, has_values)
            columns.add(column, Place.BASIC, cursor.line)
            rows.add(row, None if is_gurobi else _ROW_SIDES[code], cursor.line)
            continue
        place = cursor.choice(code, _COLUMN_SIDES, "a basis record (XL, XU, LL, UL or BS)")
        if names[1:2] == ["_dummy_"]:  # CBC, whose BS is a free column outside the basis
            del names[1]
            place = Place.ZERO if code == "BS" else place
        columns.add(_names(cursor, names, 1, has_values)[0], place, cursor.line)
    cursor.end()
    return Listing(
        source=cursor.source.name, writer="MPS basis", column_places=columns, row_places=rows
    )


def _names(cursor: Cursor, fields: list[str], count: int, has_values: bool) -> list[str]:
    if has_values and len(fields) == count + 1:
        cursor.number(fields.pop())
    if len(fields) > count:  # names with spaces, in the fixed format's columns
        fields = [cursor.raw[4:12].strip(), cursor.raw[14:22].strip()][:count]
        if cursor.raw[12:14].strip() or (cursor.raw[10 * count + 2 :].strip() and not has_values):
            fields = []
    if len(fields) != count or not all(fields):
        raise cursor.unexpected("a column and a row" if count == 2 else "one column")
    return fields
