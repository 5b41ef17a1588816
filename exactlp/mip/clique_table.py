"""The clique table: which literals of binary columns cannot be 1 together.

A literal is `j` for column j, or `~j` for 1 minus that column. Each literal in the table is a
vertex, and a set of vertices is an `int` with a bit for each, so that intersections are quick.

Conflicts are read from single rows, and from probing. A row x + y <= z counts, because it allows
only one of x, y and 1 - z.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from exactlp.mip.domain import Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow, assume, conclude, own
from exactlp.mip.proof.trimming import probe_steps
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.mip.tree import Node
from exactlp.pacing import paced
from exactlp.proof import Close, Lemma, Step, Tighten


class Exclusion(NamedTuple):
    """A side of a row that has room for only one of these vertices."""

    row_id: int
    sign: int
    vertices: tuple[int, ...]
    is_plain: bool  # whether the side says just that their sum is at most 1


class CliqueTable:
    """It must be made at the root."""

    def __init__(self, kernel: Kernel, row_ids: Iterable[int]) -> None:
        self.literals: list[int] = []
        self.exclusions: list[Exclusion] = []
        self._kernel = kernel
        self._vertex: dict[int, int] = {}
        self._of_vertex: list[list[Exclusion]] = []
        self._reasons: dict[int, dict[int, Exclusion]] = {}  # by both vertices of a pair
        self._neighbours: dict[int, int] = {}
        self._probes: dict[int, tuple[Node, set[int]]] = {}  # and the literals that each makes 0
        self._probed_pairs: dict[int, set[int]] = {}
        for row_id in paced(row_ids):
            self._add_row(row_id)

    def _add_row(self, row_id: int) -> None:
        kernel, domain, row = self._kernel, self._kernel.domain, self._kernel.rows[row_id]
        if len(row.columns) > kernel.parameters.clique_row:
            return
        for sign, side in row.sides():
            kernel.reporter.work += 3 + len(row.columns) // 2
            terms = row.terms(sign)
            largest, unlimited = domain.maximum(terms)
            room = largest - side
            # Each literal here uses up this much of the room when it is 1.
            uses = [(abs(a), ~j if a > 0 else j) for j, a in terms if domain.is_binary(j)]
            uses.sort(reverse=True)
            count = 1
            while count < len(uses) and uses[count - 1][0] + uses[count][0] > room:
                count += 1
            if count > 1 and room >= 0 and not unlimited:
                vertices = tuple([self.vertex(literal) for _, literal in uses[:count]])
                is_plain = count == len(terms) and uses[0][0] == room == 1
                self.exclusions.append(Exclusion(row_id, sign, vertices, is_plain))
                for v in vertices:
                    self._of_vertex[v].append(self.exclusions[-1])

    def add_probe(self, probe: Node) -> None:
        """Take the pairs that propagation rules out, whichever of the two is set to 1 first."""
        literal = _literal(probe.branch)
        if literal in self._probes or self._kernel.tree.is_closed(probe):
            return
        is_binary = self._kernel.domain.is_binary
        zeros = {~_literal(change) for change, _ in probe.changes[1:] if is_binary(change.column)}
        self._probes[literal] = probe, zeros
        self._kernel.reporter.work += 2 + len(probe.changes)
        for other in sorted(zeros & self._probes.keys()):
            if literal in self._probes[other][1]:
                u, v = self.vertex(literal), self.vertex(other)
                for first, second in ((u, v), (v, u)):
                    self._probed_pairs.setdefault(first, set()).add(second)
                    self._neighbours.pop(first, None)

    def vertex(self, literal: int) -> int:
        if literal not in self._vertex:
            self._vertex[literal] = len(self.literals)
            self.literals.append(literal)
            self._of_vertex.append([])
        return self._vertex[literal]

    def degree(self, v: int) -> int:
        """Return the number of rows in which v excludes others."""
        return len(self._of_vertex[v])

    def neighbours(self, v: int) -> int:
        """Return the vertices that a row or a probe does not allow together with v."""
        if v not in self._neighbours:
            others = self._reasons_of(v).keys() | self._probed_pairs.get(v, ())
            self._neighbours[v] = as_bits(others - {v})
            self._kernel.reporter.work += 2 + len(others) // 4
        return self._neighbours[v]

    def _reasons_of(self, v: int) -> dict[int, Exclusion]:
        if v not in self._reasons:
            self._reasons[v] = {u: e for e in self._of_vertex[v] for u in e.vertices}
        return self._reasons[v]

    def proven(self, clique: Sequence[int]) -> ProvenRow:
        """Prove that at most one of these vertices is 1.

        Take them in turn. If one is 1, its rows make the later ones 0, and the earlier ones are 0.
        """
        literals = [self.literals[v] for v in clique]
        side = sum([k < 0 for k in literals]) - 1
        terms = sorted_terms([(k, -1) if k >= 0 else (~k, 1) for k in literals])
        steps: list[Step] = [Lemma(*terms, side)]
        for place, v in enumerate(clique[:-1]):
            steps += assume(being_one(literals[place]), own(place))
            later, row_ids, signs = set(clique[place + 1 :]), [], []
            reasons = self._reasons_of(v)
            for other in clique[place + 1 :]:
                if other not in later or other not in reasons:
                    continue
                row_id, sign, vertices, is_plain = reasons[other]
                if is_plain:  # the sum of such rows closes the case in one step
                    row_ids.append(row_id)
                    signs.append(sign)
                else:
                    zeros = [being_one(~self.literals[u]) for u in vertices if u in later]
                    columns, _, values = zip(*zeros)
                    steps.append(Tighten((row_id,), (sign,), columns, values))
                later.difference_update(vertices)
            if later:
                needed = {being_one(~self.literals[u])[:2] for u in later}
                steps += probe_steps(self._kernel, self._probes[literals[place]][0], needed)
            steps.append(Close(tuple(row_ids), tuple(signs), 1))
            steps += conclude(being_one(literals[place]), own(place))
            self._kernel.reporter.work += 4 + len(row_ids) // 2
        return ProvenRow(WholeRow(*terms, side, None), (*steps, Close((), (), 1)))


def being_one(literal: int) -> Change:
    return Change(literal, False, 1) if literal >= 0 else Change(~literal, True, 0)


def _literal(change: Change) -> int:
    return ~change.column if change.is_upper else change.column


def as_bits(vertices: Iterable[int]) -> int:
    return sum([1 << v for v in vertices])


def members(bits: int) -> Iterator[int]:
    while bits:
        v = bits.bit_length() - 1
        yield v
        bits ^= 1 << v
