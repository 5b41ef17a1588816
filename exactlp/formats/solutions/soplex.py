"""SoPlex's `-x`, `-X`, `-y` and `-Y` files: lists of non-zeros, with no status or objective."""

from __future__ import annotations

import re

from gmpy2 import mpq

from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Entries, Listing, Stated
from exactlp.formats.solutions.precision import Precision

_PRECISION = Precision(digits=16, omitted_places=16)
_SECTIONS = {
    "Primal solution": "values",
    "Dual solution": "duals",
    "Reduced costs": "reduced_costs",
    "Primal ray": "values",
    "Dual ray": "duals",
}
_RAYS = {"Primal ray": Stated.UNBOUNDED, "Dual ray": Stated.INFEASIBLE}


def read(cursor: Cursor) -> Listing:
    listing = Listing(source=cursor.source.name, writer="SoPlex", precision=_PRECISION)
    titles = set()
    for text in cursor:
        if absent := re.fullmatch(r"No (primal|dual) .* available\.", text):
            # An optimum has both. Without duals, the point is only where an unbounded run ended.
            if listing.status is Stated.UNSTATED:
                listing.status, listing.status_text = Stated.STOPPED, f"no {absent[1]} information"
                listing.has_point = False
            continue
        title = text.partition(" (")[0]
        section = cursor.choice(title, _SECTIONS, "a section of a SoPlex solution")
        if title in titles:
            raise cursor.error(f"'{title}' comes twice")
        titles.add(title)
        if title in _RAYS:
            listing.status, listing.status_text = _RAYS[title], title.lower()
        setattr(listing, section, _non_zeros(cursor))
    return listing


def _non_zeros(cursor: Cursor) -> Entries[mpq]:
    table: Entries[mpq] = Entries(complete=False)
    while not (text := cursor.take("its line 'All other ... are zero'")).startswith("All other "):
        name, token = cursor.pair(text)
        table.add(name, cursor.number(token), cursor.line)
    declared = re.search(r"Solution has (\S+) nonzero", text)
    if declared and cursor.count(declared[1]) != len(table.items):
        raise cursor.error(f"the list has {len(table.items):,} entries", declared[1])
    return table
