"""Devex: violations divided by estimates of the edges' lengths in a reference framework.

The framework is the set of variables that could be chosen when it was last reset. The estimates
only steer the choice, so they are integers rounded to 1/1024, which keeps them short.

Source: Harris (1973), as surveyed in Maros (2001), section 4.
"""

from __future__ import annotations

from gmpy2 import isqrt

from exactlp.methods.simplex.search import Exchange, Rule, Search

_UNIT = 1 << 10


class Devex(Rule):
    name = "devex"
    weights = True
    ties = "pivot"

    def __init__(self, size: int) -> None:
        self._lengths = [_UNIT] * size
        self._outside: set[int] | None = None

    def choose(self, search: Search) -> int | None:
        lengths = self._lengths
        chosen, best, best_length = None, 0, 1
        for j, violation in search.violations().items():
            if violation * best_length > best * lengths[j]:
                chosen, best, best_length = j, violation, lengths[j]
        return chosen

    def pivoted(self, search: Search, exchange: Exchange) -> None:
        chosen, blocking, edge, scale, across = exchange
        if self._outside is None:
            self._outside = set(search.vertex.basic)
        primal, basic, lengths = search.method == "simplex", self._outside, self._lengths
        parts = [int(e * _UNIT // scale) for i, e in edge.items() if (i in basic) != primal]
        own = _UNIT if (chosen in basic) != primal else 0
        length = max(_UNIT, isqrt(own * own + sum([part * part for part in parts])))
        if lengths[chosen] > 3 * length:
            self._lengths, self._outside = [_UNIT] * len(lengths), None
            return
        pivot = abs(across[chosen])
        for j, entry in across.items():
            if (estimate := abs(entry) * length // pivot) > lengths[j]:
                lengths[j] = estimate
        lengths[blocking] = max(_UNIT, length * scale // abs(edge[blocking]))
