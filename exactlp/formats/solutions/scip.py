"""SCIP's `write solution`: a status, the objective, and the non-zero values."""

from __future__ import annotations

import re

from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, status_from_words
from exactlp.formats.solutions.precision import Precision

# Exact mode writes p/q, but with presolve those can be rounded doubles: they get the same.
_PRECISION = Precision(digits=15, omitted_places=9)
_COST = re.compile(r"\(obj:([^()]*)\)$")


def read(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="SCIP", precision=_PRECISION)
    text = cursor.take("the status")
    if text.startswith("solution status:"):
        listing.status_text = text.partition(":")[2].strip()
        listing.status = status_from_words(listing.status_text)
        text = cursor.take("the objective")
    if text == "no solution available":
        cursor.end()
        return listing
    if not text.startswith("objective value:"):
        raise cursor.unexpected("'objective value:'")
    cursor.needs_finite = listing.offers_point
    listing.objective = cursor.number(text.partition(":")[2].strip())
    listing.values, listing.costs = Entries(complete=False), Entries(complete=False)
    for text in cursor:
        cost = _COST.search(text)
        name, token = cursor.pair(text[: cost.start()] if cost else text)
        listing.values.add(name, cursor.number(token), cursor.line)
        if cost:
            listing.costs.add(name, cursor.number(cost[1]), cursor.line)
        elif listing.costs.items and not cursor.source.text.endswith("\n"):
            raise cursor.unexpected("'(obj:...)' after the value")
    return listing
