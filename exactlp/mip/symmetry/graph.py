"""A model as a coloured hypergraph, and colour refinement on it by hashing.

Vertex 2k is the k-th column that may move, and 2k + 1 its complement. An edge is an inequality, or
the pair of a column's two literals. A colouring is an array of 64-bit hashes. They are computed
alike for every vertex, so a symmetry that keeps a colouring also keeps its refinement.
"""

from __future__ import annotations

import zlib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactlp.mip.symmetry.structure import LiteralRow
from exactlp.pacing import paced
from exactlp.run import Run

Colouring: TypeAlias = NDArray[np.uint64]
Permutation: TypeAlias = NDArray[np.intp]

_ODD = np.uint64(0x9E3779B97F4A7C15)
_SHIFT = np.uint64(29)


def mixed(values: Colouring) -> Colouring:
    """Scramble the hashes in place, so that sums of them rarely collide."""
    values *= _ODD
    values ^= values >> _SHIFT
    values *= _ODD
    values ^= values >> _SHIFT
    return values


def hashes(numbers: Any, role: str) -> Colouring:
    """Hash small numbers. Equal numbers in different roles must not cancel in a sum."""
    salt = np.uint64(zlib.crc32(role.encode()) << 32)
    return mixed(np.asarray(numbers, dtype=np.int64).astype(np.uint64) + salt)


class Graph:
    def __init__(
        self,
        columns: Sequence[int],
        colours: Mapping[int, int],
        rows: Sequence[LiteralRow],
        integer: Sequence[bool],
        run: Run,
    ) -> None:
        self.literals = [k for j in columns for k in (j, ~j)]
        self.vertex = vertex = {k: v for v, k in enumerate(self.literals)}
        self.size = size = len(self.literals)
        self.integers = np.flatnonzero(np.repeat([integer[j] for j in columns], 2))  # vertices
        self.work = 0
        self._run = run
        kinds: dict[Hashable, int] = {None: 0}
        weight_numbers: dict[int, int] = {1: 0}
        edge_kinds, lengths = [0] * len(columns), [2] * len(columns)
        members, weights = list(range(size)), [0] * size
        for terms, side in paced(rows):
            moving = [term for term in terms if term[0] in vertex]
            if not moving:
                continue
            # The literals that stay in place are part of the edge's colour.
            rest = () if len(moving) == len(terms) else [t for t in terms if t[0] not in vertex]
            edge_kinds.append(kinds.setdefault((side, *rest), len(kinds)))
            lengths.append(len(moving))
            members += [vertex[k] for k, _ in moving]
            weights += [weight_numbers.setdefault(a, len(weight_numbers)) for _, a in moving]
        run.checkpoint()
        self._kinds = np.array(edge_kinds)
        self._edge_colours = hashes(self._kinds, "edge")
        self._members = np.array(members, dtype=np.intp)
        self._weights = np.array(weights, dtype=np.intp)
        self._edges = np.repeat(np.arange(len(lengths)), lengths)
        self._edge_starts = np.cumsum(lengths) - lengths
        by_vertex = np.argsort(self._members, kind="stable")
        self._incident = self._edges[by_vertex]
        self._vertex_starts = np.searchsorted(self._members[by_vertex], np.arange(size))
        self._factors: tuple[Colouring, Colouring] | None = None
        if len(weight_numbers) > 1:
            factors = hashes(self._weights, "weight") | np.uint64(1)
            self._factors = factors, factors[by_vertex]
        self._sorted = np.argsort(self._edges * size + self._members)
        self._labels = hashes(np.arange(size), "label")
        self._labelled = self._edge_hashes(self._labels)
        self._by_label = np.argsort(self._labelled)
        self.round_cost = 15 + size // 70 + len(lengths) // 150 + len(members) // 400
        self.work += len(members) // 2
        self._given = np.array([colours[k] for k in self.literals], dtype=np.int64)
        self.colouring = self.refine(hashes(self._given, "vertex"))

    def refine(self, colouring: Colouring) -> Colouring:
        """Split the cells until vertices of one colour lie in edges of the same colours."""
        self._run.checkpoint()
        cells = cell_count(colouring)
        while cells < self.size:
            self.work += self.round_cost
            spread = self._edge_hashes(colouring).take(self._incident)
            if self._factors is not None:
                spread *= self._factors[1]
            colouring = mixed(np.add.reduceat(spread, self._vertex_starts) + colouring)
            before, cells = cells, cell_count(colouring)
            if cells <= before:
                break
        return colouring

    def individualise(self, colouring: Colouring, vertices: Any) -> Colouring:
        """Give each of the vertices a colour of its own, by its place among them, and refine."""
        colouring = colouring.copy()
        colouring[vertices] += self._labels[: len(vertices)]
        return self.refine(colouring)

    def is_automorphism(self, pi: Permutation) -> bool:
        """Decide exactly. Hashes only propose which edge each edge goes to."""
        self.work += 2 * self.round_cost
        if (self._given[pi] != self._given).any():
            return False
        after = self._edge_hashes(self._labels[pi])
        sources, targets = np.argsort(after), self._by_label
        if (after[sources] != self._labelled[targets]).any():
            return False
        image = np.empty_like(sources)
        image[sources] = targets
        keys = image[self._edges] * self.size + pi[self._members]
        order, own = np.argsort(keys), self._sorted
        self.work += len(keys) // 60
        return bool(
            (self._kinds[image] == self._kinds).all()
            and (keys[order] == self._edges[own] * self.size + self._members[own]).all()
            and (self._weights[order] == self._weights[own]).all()
        )

    def _edge_hashes(self, colouring: Colouring) -> Colouring:
        spread = colouring.take(self._members)
        if self._factors is not None:
            spread *= self._factors[0]
        return mixed(np.add.reduceat(spread, self._edge_starts) + self._edge_colours)


def cell_count(colouring: Colouring) -> int:
    ordered = np.sort(colouring)
    return 1 + int(np.count_nonzero(ordered[1:] != ordered[:-1]))
