"""CPLEX's XML solution. Of a pool, the incumbent is taken."""

from __future__ import annotations

from collections.abc import Mapping
from xml.parsers import expat

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, Side, Stated
from exactlp.formats.solutions.precision import DOUBLES
from exactlp.text import clipped

_STATUSES = {
    **dict.fromkeys(("1", "5", "101", "102", "115", "129", "130"), Stated.OPTIMAL),
    **dict.fromkeys(("2", "118"), Stated.UNBOUNDED),
    **dict.fromkeys(("3", "103"), Stated.INFEASIBLE),
    **dict.fromkeys(("4", "119"), Stated.INFEASIBLE_OR_UNBOUNDED),
}
_COLUMN_PLACES: dict[str, Side] = {
    "BS": Place.BASIC,
    "LL": Place.LOWER,
    "UL": Place.UPPER,
    "SB": Place.ZERO,
    "FR": Place.ZERO,
}
# A row's letters describe its slack, not its activity.
_ROW_PLACES: dict[str, Side] = dict.fromkeys(_COLUMN_PLACES) | {"BS": Place.BASIC}
_WITHOUT_ZEROS = ("3", "4")  # values of writeLevel
_ONLY_INTEGERS = ("2", "4")


def read(cursor: Cursor) -> Listing:
    reader = _CplexReader(cursor)
    parser = reader.parser
    try:
        parser.Parse(cursor.source.text.lstrip(), True)
    except expat.ExpatError as error:
        # "no element found" and "unclosed token" are how an early end shows.
        cause = expat.ErrorString(error.code)
        is_cut = cause in (
            expat.errors.XML_ERROR_NO_ELEMENTS,
            expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        )
        cause = "the file is cut short" if is_cut else f"the XML is damaged: {cause}"
        raise cursor.source.error(error.lineno + reader.skipped, cause) from None
    if not reader.pool:
        raise cursor.source.error(1, "this XML file holds no CPLEX solution")
    if len(reader.pool) > 1:
        which = "its incumbent" if reader.incumbent else "the first"
        cursor.source.warn(None, f"the file holds {len(reader.pool)} solutions; {which} is audited")
    return reader.incumbent or reader.pool[0]


class _CplexReader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.pool: list[Listing] = []
        self.incumbent: Listing | None = None
        text = cursor.source.text
        self.skipped = text.count("\n", 0, len(text) - len(text.lstrip()))
        self._complete, self._depth = True, 0
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype

    def _refuse_doctype(self, *_: object) -> None:
        # Entities, which only a document type can define, may expand without bound.
        raise self.cursor.source.error(self._line, "a CPLEX solution has no DOCTYPE")

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def _end(self, _: str) -> None:
        self._depth -= 1

    def _start(self, tag: str, fields: Mapping[str, str]) -> None:
        cursor = self.cursor
        cursor.line = self._line
        self._depth += 1
        if self._depth > cursor.limits.nesting:
            raise cursor.error(cursor.limits.refusal("nesting"))
        if tag == "CPLEXSolution":
            self.pool.append(Listing(source=cursor.source.name, writer="CPLEX", precision=DOUBLES))
            self._complete = True
        elif self.pool and tag == "header":
            self._header(self.pool[-1], fields)
        elif self.pool and tag == "variables":
            self.pool[-1].values = Entries(self._complete)
        elif self.pool and tag in ("variable", "constraint"):
            self._entry(self.pool[-1], tag, fields)

    def _header(self, listing: Listing, fields: Mapping[str, str]) -> None:
        if "solutionStatusValue" in fields:
            listing.status = _STATUSES.get(fields["solutionStatusValue"], Stated.STOPPED)
        listing.status_text = fields.get("solutionStatusString", "")
        listing.has_point = listing.status is Stated.OPTIMAL or fields.get("primalFeasible") != "0"
        self.cursor.needs_finite = listing.offers_point
        if "objectiveValue" in fields:
            listing.objective = self.cursor.number(fields["objectiveValue"])
        self._complete = fields.get("writeLevel") not in _WITHOUT_ZEROS
        listing.is_start = fields.get("writeLevel") in _ONLY_INTEGERS
        if fields.get("solutionIndex") == "-1":
            self.incumbent = listing

    def _entry(self, listing: Listing, tag: str, fields: Mapping[str, str]) -> None:
        name = fields.get("name")
        if name is None or (tag == "variable" and "value" not in fields):
            raise self.cursor.error(f"a <{clipped(tag)}> lacks its name or its value")
        for key, part in (("value", "values"), ("reducedCost", "reduced_costs"), ("dual", "duals")):
            if key in fields:
                self._add(listing, part, name, self.cursor.number(fields[key].strip()))
        if "status" in fields and self._complete:
            part, codes = (
                ("column_places", _COLUMN_PLACES)
                if tag == "variable"
                else ("row_places", _ROW_PLACES)
            )
            self._add(listing, part, name, self.cursor.choice(fields["status"], codes, "a status"))

    def _add(self, listing: Listing, part: str, name: str, item: mpq | Side) -> None:
        if getattr(listing, part) is None:
            setattr(listing, part, Entries(self._complete))
        getattr(listing, part).add(name, item, self.cursor.line)
