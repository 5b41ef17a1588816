"""Generators of a coloured graph's automorphisms, by individualisation and refinement.

The scheme is McKay's: follow one path to a discrete colouring, then from its end upwards look for
maps that send each vertex of the path elsewhere and fix those before it. As in saucy (Darga,
Sakallah and Markov), a map that moves few vertices is tried first. When the budget runs out, the
generators found so far give a subgroup, which is as safe to use as the whole group. Maps that move
only continuous columns are of no use for branching, and are not looked for.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from exactlp.mip.symmetry.graph import Colouring, Graph, Permutation, cell_count

_DEEPEST = 200  # keeps the recursion within Python's limit
_SPARE_TRIES = 40  # dead ends that the search for one map may meet


class Automorphisms(NamedTuple):
    generators: list[Permutation]
    labels: Permutation  # the least vertex of each vertex's orbit
    order: int  # of the group on the integer columns, or less if the search was cut short


def automorphisms(graph: Graph, colouring: Colouring, budget: int) -> Automorphisms:
    """Search for the maps that keep a refined colouring, for at most about `budget` ticks."""
    return _Search(graph, colouring, budget).run()


class _Search:
    def __init__(self, graph: Graph, colouring: Colouring, budget: int) -> None:
        self._graph = graph
        self._limit = graph.work + budget
        self._path = [colouring]
        self._base: list[int] = []  # the vertex that is individualised at each level
        self._tries = 0
        while graph.work < self._limit - 3 * budget // 4 and self._deepen(graph.integers):
            pass

    def _deepen(self, among: Permutation) -> bool:
        """Individualise one of these vertices from a largest cell, unless each is alone in its."""
        colouring = self._path[-1]
        _, firsts, counts = np.unique(colouring[among], return_index=True, return_counts=True)
        if len(counts) == len(among) or len(self._base) == _DEEPEST:
            return False
        self._base.append(int(among[firsts[counts == counts.max()].min()]))
        self._path.append(self._graph.individualise(colouring, self._base[-1:]))
        return True

    def run(self) -> Automorphisms:
        graph = self._graph
        generators: list[Permutation] = []
        labels = np.arange(graph.size)
        order = 1
        for level, v in reversed(list(enumerate(self._base))):
            colouring = self._path[level]
            waiting = np.flatnonzero(colouring == colouring[v])
            while len(waiting := waiting[labels[waiting] != labels[v]]):
                if graph.work > self._limit:
                    break
                w = int(waiting[0])
                self._tries = len(self._base) - level + _SPARE_TRIES
                pi = self._extend(level, colouring, w, guess=True)
                if pi is None:
                    waiting = waiting[labels[waiting] != labels[w]]
                else:
                    generators.append(pi)
                    labels = _joined(labels, pi)
                    graph.work += 60 + graph.size // 20
            order *= int(np.count_nonzero(labels == labels[v]))
        return Automorphisms(generators, labels, order)

    def _extend(self, level: int, other: Colouring, w: int, guess: bool) -> Permutation | None:
        """Find a map from the path's colouring to `other` that sends the level's vertex to w."""
        graph = self._graph
        self._tries -= 1
        level += 1
        own, other = self._path[level], graph.individualise(other, [w])
        if own.sum() != other.sum():
            return None
        is_last = level == len(self._base)
        if is_last and cell_count(own) == graph.size:
            return self._match(own, other)
        if (guess or is_last) and (pi := self._guess(own, other)) is not None:
            return pi
        if is_last:  # continuous columns are told apart only when a map needs that
            self._tries += 1
            if not self._deepen(np.arange(graph.size)):
                return None
        v = self._base[level]
        cell = np.flatnonzero(other == own[v]).tolist()
        for u in sorted(cell, key=lambda u: u != v):
            if self._tries <= 0 or graph.work > self._limit:
                break
            if (pi := self._extend(level, other, u, guess=False)) is not None:
                return pi
        return None

    def _guess(self, own: Colouring, other: Colouring) -> Permutation | None:
        """Try the map that fixes every vertex on whose colour the two colourings agree."""
        agreed = np.flatnonzero(own == other)
        individualise = self._graph.individualise
        return self._match(individualise(own, agreed), individualise(other, agreed))

    def _match(self, own: Colouring, other: Colouring) -> Permutation | None:
        sources, targets = np.argsort(own, kind="stable"), np.argsort(other, kind="stable")
        if (own[sources] != other[targets]).any():
            return None
        pi = np.empty_like(sources)
        pi[sources] = targets
        start = self._path[0]
        return pi if (start[pi] == start).all() and self._graph.is_automorphism(pi) else None


def _joined(labels: Permutation, pi: Permutation) -> Permutation:
    """Merge the orbits that a new generator connects. A label is its orbit's least vertex."""
    while True:
        here, there = labels, labels[pi]
        differ = here != there
        if not differ.any():
            return labels
        parent = np.arange(len(labels))
        parent[np.maximum(here, there)[differ]] = np.minimum(here, there)[differ]
        while ((above := parent[parent]) != parent).any():
            parent = above
        labels = parent[labels]
