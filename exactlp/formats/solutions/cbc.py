"""CBC's `solution` file: a status line, then `index name value dual`."""

from __future__ import annotations

import re

from gmpy2 import mpq

from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, status_from_words
from exactlp.formats.solutions.precision import Precision

PRECISION = Precision(digits=8, omitted_places=8)
_OBJECTIVE = Precision(places=8)


def read(cursor: Cursor) -> Listing:
    words, objective = cursor.match(r"(.*) - objective value +(\S+)", "CBC's status").groups()
    listing = Listing(
        source=cursor.source.name,
        writer="CBC",
        precision=PRECISION,
        objective_precision=_OBJECTIVE,
        status=status_from_words(words),
        status_text=words,
        has_point=not re.search("no integer solution|difficulties|unknown", words),
    )
    cursor.needs_finite = listing.offers_point
    listing.objective = cursor.number(objective)
    values: Entries[mpq] = Entries(complete=False, from_cbc=True)
    duals: Entries[mpq] = Entries(complete=False, from_cbc=True)
    previous, previous_text = -1, ""
    seen: set[str] = set()
    for text in cursor:
        fields = text.removeprefix("**").split()
        if len(fields) < 4:
            raise cursor.unexpected("an index, a name, a value and a dual")
        index, name = cursor.count(fields[0]), " ".join(fields[1:-2])
        # Rows, where they are printed, come first, and a row may have its column's name and
        # numbers. A line that is merely repeated starts nothing, and is refused later.
        if index <= previous and not (text in seen and (text == previous_text or cursor.is_at_end)):
            if listing.duals is not None:
                raise cursor.error("the index starts again for a second time")
            listing.activities, listing.duals = values, duals
            values = Entries(complete=False, from_cbc=True)
            duals = Entries(complete=False, from_cbc=True)
        values.add(name, cursor.number(fields[-2]), cursor.line)
        duals.add(name, cursor.number(fields[-1]), cursor.line)
        previous, previous_text = index, text
        seen.add(text)
    listing.values, listing.reduced_costs = values, duals
    return listing
