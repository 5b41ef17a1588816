"""SIMPRI: of K clusters scan P, and stop in each after R candidates.

The cluster pointer and each cluster's own pointer persist between calls, and rest on what was
examined last. A call goes on past P clusters while it has no candidate, so it returns None only
after it has priced every variable. The first of equal candidates wins.

Source: Maros, "A general pricing scheme for the simplex method" (2001), sections 4 and 5.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gmpy2 import mpq, mpz

from exactlp.methods.simplex.pricing.devex import UNIT, rounded_length
from exactlp.methods.simplex.search import Clusters, Exchange, PricingRule, SimplexSearch


class Candidate(NamedTuple):
    variable: int
    violation: mpq | mpz
    cluster: int


class Simpri(PricingRule):
    """`quotas` holds R for each cluster. With `restart`, every call resets the pointers."""

    _cluster: int

    def __init__(
        self,
        name: str,
        clusters: Clusters,
        scans: int,
        quotas: Sequence[int],
        restart: bool = False,
    ) -> None:
        self.name, self.clusters = name, clusters
        self._scans, self._quotas, self._restart = scans, quotas, restart
        self._reset_pointers()

    def choose(self, search: SimplexSearch) -> int | None:
        found = self.scan(search)
        return max(found, key=self._merit).variable if found else None

    def scan(self, search: SimplexSearch) -> list[Candidate]:
        if self._restart:
            self._reset_pointers()
        found: list[Candidate] = []
        scanned: list[int] = []
        while len(scanned) < len(self.clusters) and (len(scanned) < self._scans or not found):
            self._cluster = (self._cluster + 1) % len(self.clusters)
            scanned.append(self._cluster)
            found += self._scan_cluster(search, self._cluster)
        self.scanned = tuple(scanned)
        return found

    def _scan_cluster(self, search: SimplexSearch, k: int) -> list[Candidate]:
        members, violation = self.clusters[k][1], search.violation
        start = self._pointers[k] + 1
        found = []
        for position in chain(range(start, len(members)), range(start)):
            if size := violation(members[position]):
                found.append(Candidate(members[position], size, k))
                if len(found) == self._quotas[k]:
                    self._pointers[k] = position
                    break
        return found

    def _merit(self, candidate: Candidate) -> mpq | mpz:
        return candidate.violation

    def _reset_pointers(self) -> None:
        self._cluster = len(self.clusters) - 1
        self._pointers = [len(members) - 1 for _, members in self.clusters]


class DynamicCyclic(Simpri):
    """One cluster, with R a quarter of the candidates, which are counted every so many calls."""

    _CALLS_PER_COUNT = 25
    _calls = 0

    def scan(self, search: SimplexSearch) -> list[Candidate]:
        if self._calls % self._CALLS_PER_COUNT == 0:
            count = sum([1 for j in self.clusters[0][1] if search.violation(j)])
            self._quotas = [max(1, count // 4)]
        self._calls += 1
        return super().scan(search)


class DynamicScaling(Simpri):
    """Violations are divided by the length that their edge had when it was last known.

    An edge is measured when its variable is first a candidate, and is known again for free when
    the variable blocks. No pivot row is needed, so this goes with partial pricing.
    """

    def __init__(self, name: str, clusters: Clusters, scans: int, quotas: Sequence[int]) -> None:
        super().__init__(name, clusters, scans, quotas)
        self._lengths: dict[int, mpz] = {}

    def scan(self, search: SimplexSearch) -> list[Candidate]:
        found = super().scan(search)
        for j, _, _ in found:
            if j not in self._lengths:
                self._lengths[j] = rounded_length([1, *search.edge(j).values()])
        return found

    def _merit(self, candidate: Candidate) -> mpq:
        return mpq(candidate.violation) / self._lengths[candidate.variable]

    def pivoted(self, search: SimplexSearch, exchange: Exchange) -> None:
        _, blocking, edge, scale, _ = exchange
        length = rounded_length([scale, *edge.values()], scale)
        self._lengths[blocking] = max(UNIT, length * scale // abs(edge[blocking]))


class Multiple(Simpri):
    """A scan fills a pool, and minor iterations take from it by greatest improvement.

    The pool prefers candidates from different clusters, which are less likely to spoil each other.
    """

    _POOL_SIZE = 5
    _pool: Sequence[int] = ()

    def choose(self, search: SimplexSearch) -> int | None:
        self.scanned = ()
        pool = [j for j in self._pool if search.violation(j)] or self._fill_pool(search)
        chosen, best = None, None
        for j in pool:
            gain = search.gain(j)
            if gain is None:
                return j
            if best is None or gain > best:
                chosen, best = j, gain
        self._pool = [j for j in pool if j != chosen]
        return chosen

    def _fill_pool(self, search: SimplexSearch) -> list[int]:
        taken = [0] * len(self.clusters)
        ranked: list[tuple[int, int, int]] = []
        for j, _, k in sorted(self.scan(search), key=self._merit, reverse=True):
            ranked.append((taken[k], len(ranked), j))
            taken[k] += 1
        return [j for _, _, j in sorted(ranked)[: self._POOL_SIZE]]
