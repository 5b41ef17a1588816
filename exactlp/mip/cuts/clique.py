"""Clique cuts: of literals that exclude each other in pairs, at most one is 1."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import and_

from exactlp.mip.clique_table import as_bits, members
from exactlp.mip.cuts.point import FractionalPoint
from exactlp.mip.cuts.rounding import UNIT
from exactlp.mip.proof.fragment import ProvenRow

_LEAST_EXCESS = UNIT // 20


def clique_cuts(at: FractionalPoint) -> Iterator[ProvenRow]:
    """Grow a clique from each of the largest fractional literals, and yield the violated ones."""
    table, parameters = at.memory.cliques, at.parameters
    for probe in at.memory.probes.values():
        table.add_probe(probe)
    values = [at.values[k] if k >= 0 else UNIT - at.values[~k] for k in table.literals]
    support = [v for v, value in enumerate(values) if 0 < value < UNIT]
    support.sort(key=lambda v: -values[v])
    fractional = as_bits(support)

    def grown(clique: list[int], candidates: int) -> list[int]:
        at.kernel.reporter.work += 3 + candidates.bit_count() // 2
        for v in sorted(members(candidates), key=lambda v: (-values[v], -table.degree(v), v)):
            if candidates >> v & 1 and len(clique) < parameters.clique_members:
                clique, candidates = [*clique, v], candidates & table.neighbours(v)
        return clique

    seen = set()
    for start in support[: parameters.clique_starts]:
        core = grown([start], table.neighbours(start) & fractional)
        if sum([values[v] for v in core]) > UNIT + _LEAST_EXCESS and frozenset(core) not in seen:
            seen.add(frozenset(core))
            yield table.proven(grown(core, reduce(and_, map(table.neighbours, core))))
