"""python-mip's .sol and .mst: a fixed first line, then `index name value cost` without zeros."""

from __future__ import annotations

from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing
from exactlp.formats.solutions.precision import Precision

_PRECISION = Precision(digits=17, omitted_places=8)


def read(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="python-mip", precision=_PRECISION)
    stated = cursor.match(r"Feasible solution - objective +(\S+)", "python-mip's first line")[1]
    listing.objective = cursor.number(stated) or None  # `write` puts 0.0 there, whatever the value
    listing.values = Entries(complete=False)
    for text in cursor:
        fields = text.split()
        if len(fields) < 4:
            raise cursor.unexpected("an index, a name, a value and a cost")
        # The index counts the lines, so it shows when one is lost.
        if cursor.count(fields[0]) != len(listing.values.items):
            raise cursor.unexpected(f"the index {len(listing.values.items)}")
        cursor.number(fields[-1])
        listing.values.add(" ".join(fields[1:-2]), cursor.number(fields[-2]), cursor.line)
    return listing
