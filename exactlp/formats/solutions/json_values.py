"""JSON answers: Gurobi's, and a plain object of names and values."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.errors import FormatError
from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, Side, Stated
from exactlp.formats.solutions.precision import DOUBLES
from exactlp.formats.strict_json import Route, error_at, parse_json
from exactlp.pacing import paced

GUROBI_STATUSES = {
    2: Stated.OPTIMAL,
    3: Stated.INFEASIBLE,
    4: Stated.INFEASIBLE_OR_UNBOUNDED,
    5: Stated.UNBOUNDED,
}
_PLACES: dict[str, dict[int, Side]] = {
    "VBasis": {0: Place.BASIC, -1: Place.LOWER, -2: Place.UPPER, -3: Place.ZERO},
    "CBasis": {0: Place.BASIC, -1: None},
}
# Fields that only JSONSolDetail=1 writes. That setting also keeps the zeros.
_DETAIL = {"RC", "VBasis", "Xn", "PoolNX"}


def read(cursor: Cursor) -> Listing:
    data = parse_json(cursor.source, cursor.limits, str)
    if "SolutionInfo" in data:
        return _gurobi(cursor, data)
    if data.get("format") == "exactlp-certificate":
        raise cursor.source.error(1, "this is a certificate: 'exactlp check' judges it")
    values: Entries[mpq] = Entries()
    for name, token in paced(data.items()):
        values.add(name, _number(cursor, token, (name,)))
    return Listing(source=cursor.source.name, writer="plain list", values=values)


def _gurobi(cursor: Cursor, data: dict[str, Any]) -> Listing:
    info = data["SolutionInfo"]
    if not isinstance(info, dict) or not isinstance(info.get("Status"), str):
        raise error_at(cursor.source, ("SolutionInfo",), "SolutionInfo has no Status")
    listing = Listing(source=cursor.source.name, writer="Gurobi", precision=DOUBLES)
    code = _number(cursor, info["Status"], ("SolutionInfo", "Status"))
    listing.status = GUROBI_STATUSES.get(code, Stated.STOPPED)
    if listing.status is Stated.STOPPED:
        listing.status_text = f"status {info['Status']}"
    count = _number(cursor, info.get("SolCount", "1"), ("SolutionInfo", "SolCount"))
    listing.has_point = count != 0 and ("ObjVal" in info or "Vars" in data)
    if not listing.offers_point:
        return listing
    if "ObjVal" in info:
        listing.objective = _number(cursor, info["ObjVal"], ("SolutionInfo", "ObjVal"))
    columns = _records(cursor, data, "Vars", "VarName")
    listing.values = Entries(complete=any(_DETAIL & column.keys() for column in columns))
    for k, column in enumerate(paced(columns)):
        listing.values.add(column["VarName"], _number(cursor, column.get("X"), ("Vars", k, "X")))
    rows = _records(cursor, data, "Constrs", "ConstrName")
    if rows and all("Pi" in row for row in rows):
        listing.duals = Entries(complete=False)
        for k, row in enumerate(paced(rows)):
            listing.duals.add(row["ConstrName"], _number(cursor, row["Pi"], ("Constrs", k, "Pi")))
    listing.column_places = _places(cursor, columns, "Vars", "VarName", "VBasis")
    listing.row_places = _places(cursor, rows, "Constrs", "ConstrName", "CBasis")
    return listing


def _records(cursor: Cursor, data: dict[str, Any], key: str, name: str) -> list[dict[str, Any]]:
    records = data.get(key, [])
    if not isinstance(records, list):
        raise error_at(cursor.source, (key,), f"{key} must be a list")
    for k, record in enumerate(paced(records)):
        if not isinstance(record, dict) or not isinstance(record.get(name), str):
            raise error_at(cursor.source, (key, k), f"an entry of {key} has no {name}")
    return records


def _places(
    cursor: Cursor, records: list[dict[str, Any]], part: str, name: str, key: str
) -> Entries[Side] | None:
    if not any(key in record for record in records):
        return None
    table: Entries[Side] = Entries()
    for k, record in enumerate(paced(records)):
        if key not in record:
            raise error_at(cursor.source, (part, k), f"this entry has no {key}, though others do")
        code = _number(cursor, record[key], (part, k, key))  # it may be written as 0.0
        if code not in _PLACES[key]:
            raise error_at(cursor.source, (part, k, key), f"{record[key]} is not a code of {key}")
        table.add(record[name], _PLACES[key][code])
    return table


def _number(cursor: Cursor, token: Any, route: Route) -> mpq:
    if not isinstance(token, str):
        raise error_at(cursor.source, route, "expected a number")
    try:
        return cursor.number(token.strip())
    except FormatError as error:
        raise error_at(cursor.source, route, error.cause) from None
