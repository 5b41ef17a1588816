"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio) and orbital fixing (Margot).

A node's group keeps the halves that the proof has assumed above it. Every bound in force holds for
its whole orbit, so once the assumed half is closed, the other half fixes an orbit at a stroke.
Assumptions shrink the group, so the rule assumes the value that good points take more rarely.

Where orbits are long, it branches on the one that holds most of that value in the relaxation.
Otherwise the column is chosen as in any other model.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.branching.reliability import Pseudocosts
from exactlp.mip.domain import Bound, Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.symmetry import Group, Symmetries, find_symmetries
from exactlp.mip.tree import Node
from exactlp.proof import Number


class _NodeGroup(NamedTuple):
    group: Group
    patience: int  # assumptions that may still leave it trivial before no more are looked at


_NONE = _NodeGroup(Group(), -1)


class OrbitalRule:
    def __init__(self, kernel: Kernel, pseudocosts: Pseudocosts) -> None:
        self.symmetries: Symmetries | None = None
        self.is_pervasive = False  # whether the group is large, and moves most integer columns
        self._kernel, self._pseudocosts = kernel, pseudocosts
        self.assumes_zero: bool | None = None
        self._has_long_orbits = False  # then they choose the branch, and not the pseudocosts
        self._latest: tuple[Node | None, _NodeGroup] = None, _NONE
        self._of_parent: dict[tuple[int, bool], _NodeGroup] = {}  # by its number, for each half
        self._bounds: tuple[list[Number | None], list[Number | None]] | None = None
        self.root_changes = 0  # that had been made when those bounds were noted
        self._assumed_above: Sequence[Change] = ()  # the tree, if it is a subtree of another
        self._work = 0  # spent on stabilisers

    def look(self, *, may_wait: bool) -> None:
        """Look for the symmetries of the root, or only note its bounds for a later look.

        They are noted now, because fixing by reduced cost treats like columns unlike.
        """
        kernel, domain, parameters = self._kernel, self._kernel.domain, self._kernel.parameters
        if parameters.symmetry and not kernel.rows.directions:
            self._bounds = list(domain.lower), list(domain.upper)
            self.root_changes = len(kernel.tree.root.changes)
            if not may_wait or kernel.problem.nonzero_count <= parameters.quick_look_nonzeros:
                self._find()

    @property
    def will_look(self) -> bool:
        return self._bounds is not None

    def look_if_due(self) -> bool:
        """Take that later look, once it is a small part of all work. Say whether to restart."""
        kernel = self._kernel
        due = kernel.parameters.work_before_look * kernel.problem.nonzero_count
        if self._bounds is None or kernel.reporter.work < due:
            return False
        kernel.tree.visit(kernel.tree.root)
        self._find()
        return self.is_pervasive

    def _find(self) -> None:
        kernel, (bounds, self._bounds) = self._kernel, (self._bounds, None)
        assert bounds is not None
        found = find_symmetries(kernel.problem, kernel.run, *bounds, kernel.parameters)
        kernel.reporter.work += kernel.problem.nonzero_count if found is None else found.work
        if found is not None:
            self.adopt(found)

    def adopt(self, symmetries: Symmetries) -> None:
        """Use these symmetries, which the checker must accept at the root."""
        group, free = symmetries.group, self._kernel.domain.free_integers()
        moved = sum([len(group.orbit(j)) > 1 for j in free])
        is_large = group.order >= self._kernel.parameters.large_group
        self.symmetries, self.is_pervasive = symmetries, is_large and 2 * moved > len(free)
        orbits = len({group.orbit(j)[0] for j in free if len(group.orbit(j)) > 1})
        is_long = moved >= self._kernel.parameters.long_orbit * orbits
        self._has_long_orbits = self.is_pervasive and is_long

    @property
    def pervasive_group(self) -> Group:
        """The root's group if it is pervasive, and else the trivial one."""
        return self.symmetries.group if self.symmetries and self.is_pervasive else Group()

    def may_have_symmetry(self, node: Node) -> bool:
        """Whether the group of this open node is still worth looking for."""
        return node.parent is not None and (node.parent.number, node.is_assumed) in self._of_parent

    def resume(self, node: Node, assumed: Sequence[Change] | None) -> None:
        """Go on from a node of another tree, below these assumptions, or without symmetry."""
        self._of_parent.clear()
        self._assumed_above, self._latest = assumed or (), (node, _NONE)
        if assumed is not None and self.symmetries is not None:
            patience = self._kernel.parameters.trivial_groups * self.is_pervasive
            self._latest = node, _NodeGroup(self.symmetries.stabiliser(assumed), patience)

    def learn_rarer_value(self, point: Sequence[Bound]) -> bool:
        """Take it from a good point. Say whether the tree so far has assumed the other value."""
        if self.symmetries is None:
            return False
        problem, orbit = self._kernel.problem, self.symmetries.group.orbit
        values = [x for j, x in enumerate(point) if problem.is_binary(j) and len(orbit(j)) > 1]
        before, self.assumes_zero = self.assumes_zero, 2 * sum(values) > len(values)
        return self.is_pervasive and before not in (None, self.assumes_zero)

    def fixings(self) -> list[Change]:
        """Spread the current node's bounds over their orbits, and return the new ones."""
        kernel, group = self._kernel, self._current().group
        changes, sources = [], []
        for orbit in group.orbits:
            bounds = [self._least(literal) for literal in orbit]
            kernel.reporter.work += 1 + len(orbit) // 8
            if bounds.count(bounds[0]) == len(bounds):
                continue
            if kernel.domain.integer[max(orbit[0], ~orbit[0])]:
                most = max([bound for bound in bounds if bound is not None])
                sources += [k for k, bound in zip(orbit, bounds) if bound == most]
                changes += [
                    Change(k, False, most) if k >= 0 else Change(~k, True, 1 - most)
                    for k, bound in zip(orbit, bounds)
                    if bound != most
                ]
        if changes:
            kernel.log.spread([group.generators[k] for k in group.spanning(sources)], changes)
            kernel.reporter.work += 20 + 2 * len(changes)
        return changes

    def choose(self, candidates: Candidates) -> Change | None:
        """Where orbits are short the pseudocosts choose the column, and this only the half."""
        node, current = self._kernel.tree.current, self._current()
        if current.patience >= 0:
            self._of_parent[node.number, True] = self._of_parent[node.number, False] = current
        elif not self.is_pervasive:
            return None
        if self.assumes_zero is None:
            self.learn_rarer_value(candidates.point)
        if self._has_long_orbits:
            half = candidates.upper_half(self._column(candidates, current.group))
        else:
            half = self._pseudocosts.choose(candidates)
        return half.negated() if self.assumes_zero else half

    def _column(self, candidates: Candidates, group: Group) -> int:
        """Take the orbit that holds most of the relaxation's rarer value.

        Without an orbit, trust the pseudocosts. Strong branching does not repay its cost here:
        the relaxation has many optima, so one branch seldom moves its bound.
        """
        sign, orbit = -1 if self.assumes_zero else 1, group.orbit
        shares = {
            j: sign * candidates.point[j] % 1 for j in candidates.columns if len(orbit(j)) > 1
        }
        if not shares:
            scores = self._pseudocosts.scores(candidates)
            return max(scores, key=scores.__getitem__)
        totals: dict[int, Bound] = {}
        for j, share in shares.items():
            totals[orbit(j)[0]] = totals.get(orbit(j)[0], 0) + share
        return max(shares, key=lambda j: (totals[orbit(j)[0]], shares[j]))

    def _current(self) -> _NodeGroup:
        node = self._kernel.tree.current
        if self.symmetries is None:
            return _NONE
        if node.parent is None:
            return _NodeGroup(self.symmetries.group, self._kernel.parameters.trivial_groups)
        if self._latest[0] is not node:
            above = self._of_parent.pop((node.parent.number, node.is_assumed), _NONE)
            is_smaller = node.is_assumed and above.patience >= 0
            self._latest = node, self._stabiliser(node, above) if is_smaller else above
        return self._latest[1]

    def _stabiliser(self, node: Node, above: _NodeGroup) -> _NodeGroup:
        """Search afresh while that is a small part of all work. Else keep the maps that fit."""
        symmetries, reporter = self.symmetries, self._kernel.reporter
        parameters, before = self._kernel.parameters, reporter.work
        assert symmetries is not None
        percent = parameters.pervasive_percent if self.is_pervasive else parameters.slight_percent
        if 100 * self._work <= percent * reporter.work:
            reporter.work -= symmetries.work
            assumed = [n.branch for n in node.ancestry() if n.is_assumed]
            group = symmetries.stabiliser([*assumed, *self._assumed_above])
            reporter.work += symmetries.work
        else:
            group = above.group.fixing(node.branch.column)
            reporter.work += sum(map(len, group.maps)) // 3
        self._work += reporter.work - before
        patience = parameters.trivial_groups * self.is_pervasive
        return _NodeGroup(group, patience if group else min(patience, above.patience) - 1)

    def _least(self, literal: int) -> Number | None:
        domain = self._kernel.domain
        upper = None if literal >= 0 else domain.upper[~literal]
        return domain.lower[literal] if literal >= 0 else None if upper is None else 1 - upper
