"""Devex: violations divided by estimates of the edges' lengths in a reference framework.

The framework is the set of variables that could be chosen when it was last reset. The estimates
only steer the choice, so they are rounded to whole multiples of 1/1024, which keeps them short.

Source: Harris (1973), as surveyed in Maros (2001), section 4.
"""

from __future__ import annotations

from collections.abc import Iterable

from gmpy2 import isqrt, mpq, mpz

from exactlp.methods.simplex.search import Exchange, PricingRule, SimplexSearch
from exactlp.pacing import paced

UNIT = 1024


def rounded_length(entries: Iterable[mpq | mpz], scale: mpz = 1) -> mpz:
    """Return the Euclidean length of entries/scale, in multiples of 1/UNIT."""
    ratios = [entry.as_integer_ratio() for entry in entries]
    parts = [top * UNIT // (bottom * scale) for top, bottom in paced(ratios)]
    return isqrt(sum([part * part for part in parts]))


class Devex(PricingRule):
    name = "devex"
    weights = True
    ties = "pivot"

    def __init__(self, size: int) -> None:
        self._lengths = [UNIT] * size
        self._reference: set[int] = set()

    def choose(self, search: SimplexSearch) -> int | None:
        lengths = self._lengths
        chosen, best, best_length = None, 0, 1
        for j, violation in paced(search.violations().items()):
            if violation * best_length > best * lengths[j]:
                chosen, best, best_length = j, violation, lengths[j]
        return chosen

    def pivoted(self, search: SimplexSearch, exchange: Exchange) -> None:
        chosen, blocking, edge, scale, across = exchange
        lengths = self._lengths
        if not self._reference:
            self._reference = set(filter(search.may_be_chosen, range(len(lengths))))
        reference = self._reference
        entries = [entry for i, entry in edge.items() if i in reference]
        length = max(UNIT, rounded_length([scale * (chosen in reference), *entries], scale))
        if lengths[chosen] > 3 * length:
            self._lengths, self._reference = [UNIT] * len(lengths), set()
            return
        pivot = abs(across[chosen])
        for j, entry in paced(across.items()):
            if (estimate := abs(entry) * length // pivot) > lengths[j]:
                lengths[j] = estimate
        lengths[blocking] = max(UNIT, length * scale // abs(edge[blocking]))
