"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio) and orbital fixing (Margot).

A node's group keeps the halves that the proof has assumed above it. Every bound in force holds for
its whole orbit, so once the assumed half is closed, the other half fixes an orbit at a stroke.
"""

from __future__ import annotations

from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.branching.reliability import Pseudocosts
from exactlp.mip.domain import Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.symmetry import Group, Symmetries, find_symmetries
from exactlp.mip.tree import Node

_TRIVIAL = Group()


class OrbitalRule:
    def __init__(self, kernel: Kernel, pseudocosts: Pseudocosts) -> None:
        self._kernel, self._pseudocosts = kernel, pseudocosts
        self._symmetries: Symmetries | None = None
        self._groups: dict[int, Group] = {}  # by node's number, where it is not trivial
        self._assumes_zero = False

    def look(self) -> bool:
        """Look for symmetries of the root, and say whether there are any."""
        kernel, domain = self._kernel, self._kernel.domain
        if kernel.parameters.symmetry and not kernel.rows.directions:
            kernel.tree.visit(kernel.tree.root)
            self._symmetries = find_symmetries(
                kernel.problem, kernel.run, domain.lower, domain.upper
            )
        if self._symmetries is not None:
            kernel.reporter.work += self._symmetries.work
            self._groups[0] = self._symmetries.group
        return self._symmetries is not None

    def fixings(self) -> list[Change]:
        """Spread the current node's bounds over their orbits, and return the new ones."""
        kernel, domain = self._kernel, self._kernel.domain
        group = self._group(kernel.tree.current)
        if not group:
            return []
        changes, sources = [], []
        for orbit in group.orbits:
            bounds = [self._least(literal) for literal in orbit]
            most = max([bound for bound in bounds if bound is not None], default=None)
            weaker = [k for k, bound in zip(orbit, bounds) if bound != most]
            if weaker and most is not None and domain.integer[max(orbit[0], ~orbit[0])]:
                sources += [k for k, bound in zip(orbit, bounds) if bound == most]
                changes += [
                    Change(k, False, most) if k >= 0 else Change(~k, True, 1 - most) for k in weaker
                ]
        if changes:
            kernel.log.spread([group.generators[k] for k in group.spanning(sources)], changes)
        return changes

    def choose(self, candidates: Candidates) -> Change | None:
        """Take a column of the largest orbit, and assume the value that is rarer at the root."""
        node = self._kernel.tree.current
        group = self._group(node)
        if not group:
            return None
        point = candidates.point
        if not node.depth:
            binary = [point[j] for j in candidates.columns if self._kernel.domain.is_binary(j)]
            self._assumes_zero = 2 * sum(binary) > len(binary)
        largest = max([len(group.orbit(j)) for j in candidates.columns])
        columns = [j for j in candidates.columns if len(group.orbit(j)) == largest]
        scores = self._pseudocosts.scores(candidates._replace(columns=columns))
        half = candidates.upper_half(max(scores, key=scores.__getitem__))
        return half.negated() if self._assumes_zero else half

    def _group(self, node: Node) -> Group:
        """Below a node whose group is trivial, none is looked for."""
        groups, symmetries = self._groups, self._symmetries
        if node.number not in groups and node.parent and node.parent.number in groups:
            assert symmetries is not None
            group = groups[node.parent.number]
            if node.is_assumed:
                before = symmetries.work
                group = symmetries.stabiliser([n.branch for n in node.ancestry() if n.is_assumed])
                self._kernel.reporter.work += symmetries.work - before
            if group:
                groups[node.number] = group
        return groups.get(node.number, _TRIVIAL)

    def _least(self, literal: int) -> int | None:
        domain = self._kernel.domain
        upper = None if literal >= 0 else domain.upper[~literal]
        return domain.lower[literal] if literal >= 0 else None if upper is None else 1 - upper
