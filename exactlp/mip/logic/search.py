"""A branch-and-cut tree for a model with logical constraints."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, cast

from gmpy2 import mpq

from exactlp.certificate import Unbounded
from exactlp.logic import Indicator
from exactlp.matrix import clear_denominators
from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.domain import Bound, Change, floor
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.conditional import ConditionalRelaxation, add_conditional_rows
from exactlp.mip.logic.deductions import deduce
from exactlp.mip.logic.separation import IndicatorCuts
from exactlp.mip.logic.violations import Half, Split, Violations, find_violations
from exactlp.mip.relaxation import NodeSolution, Relaxation, UnboundedModel, UnboundedRelaxation
from exactlp.mip.search import RelaxationMaker, Search
from exactlp.mip.tree import Node
from exactlp.proof import CUTOFF
from exactlp.vector import Vector


class LogicalSearch(Search):
    """Before each LP it draws what the bounds imply, and after it branches on what is broken."""

    def __init__(
        self, kernel: Kernel, make_relaxation: RelaxationMaker, *arguments: Any, **keywords: Any
    ) -> None:
        super().__init__(kernel, self._with_conditional_rows, *arguments, **keywords)
        self._make_plain = make_relaxation
        self._conditional: dict[int, Indicator] = {}  # by row id
        self._is_loaded = False
        self._violations = Violations({}, [])  # of the latest solution
        self._fractional: list[int] = []

    def step(self) -> bool:
        try:
            return super().step()
        except UnboundedRelaxation as unbounded:
            self._root_steps = None
            self._split_unbounded(unbounded)
            return False

    def _with_conditional_rows(self, kernel: Kernel, row_ids: Sequence[int]) -> Relaxation:
        known = self._conditional if self._is_loaded else add_conditional_rows(kernel)
        needed = kernel.needed_rows(known)
        self._conditional, self._is_loaded = {i: known[i] for i in needed}, True
        self._indicator_cuts = IndicatorCuts(kernel, self._conditional, row_ids)
        inner = self._make_plain(kernel, [*row_ids, *needed])
        if not needed:
            return inner
        return cast(Relaxation, ConditionalRelaxation(kernel, inner, self._conditional))

    def _load(self) -> None:
        super()._load()
        for row_id in self._conditional:
            self._propagator.add_row(row_id)
        problem = self.kernel.problem
        self.open.dive_length += len(problem.semicontinuous)
        self.open.dive_length += sum([len(sos.columns).bit_length() for sos in problem.sets])

    def _relax(self, node: Node) -> NodeSolution | None:
        # A row that a child has put in force must not come into force above it as well.
        if not node.children:
            self._deduce(node)
        if self.kernel.is_closed:
            node.estimate = math.inf
            return None
        return super()._relax(node)

    def _deduce(self, node: Node) -> None:
        """Take turns with propagation, but end with a pass that changes nothing."""
        kernel, turns = self.kernel, self.kernel.parameters.changes_per_column
        while not kernel.is_closed:
            count = len(node.changes)
            enforced, has_moved = deduce(kernel, self._conditional)
            changes = [change for change, _ in node.changes[count:]]
            for row_id in enforced:  # a bound of any of its columns wakes a row
                changes += [
                    Change(j, side, 0)
                    for j in kernel.rows[row_id].columns[:1]
                    for side in (True, False)
                ]
            if (turns := turns - 1) >= 0:
                self._propagate(changes)
            if not has_moved and len(node.changes) == count:
                return

    def _expand(self, node: Node, found: NodeSolution) -> None:
        solution: NodeSolution | None = found
        while (
            solution and self._indicator_cuts.is_due(solution.value) and self._candidates(solution)
        ):
            has_cut = self._separate(solution)
            solution = self._relax(node)
            if node.depth or not has_cut:
                break
        if solution is not None:
            super()._expand(node, solution)

    def _separate(self, solution: NodeSolution) -> bool:
        assert solution.point is not None
        objective = self.kernel.objective
        row_ids, guess = self._indicator_cuts.add(self.relaxation, list(solution.point))
        for row_id in row_ids:
            if self.kernel.domain.are_integer(self.kernel.rows[row_id].columns):
                self._propagator.add_row(row_id)
        if (
            guess
            and self.kernel.rows[CUTOFF].activity(guess) + objective.fixed_cost < objective.best
        ):
            self._incumbent.offer_rounded(guess, "relaxation")
            self.heed_incumbent()
        return bool(row_ids)

    def _candidates(self, solution: NodeSolution) -> list[int]:
        assert solution.point is not None
        kernel = self.kernel
        tolerance = 0 if solution.exact else kernel.parameters.integer_tolerance
        self._fractional = super()._candidates(solution)
        self._violations = find_violations(kernel, self._conditional, solution.point, tolerance)
        split = [split.assumed.changes[0].column for split in self._violations.splits]
        return [*self._fractional, *self._violations.columns, *split]

    def _branch(self, node: Node, candidates: Candidates) -> None:
        (shown, splits), point = self._violations, list(candidates.point)
        for j, value in shown.items():
            point[j] = value
        columns = sorted({*self._fractional, *shown})
        candidates = candidates._replace(columns=columns, point=point)
        split = self._best_split(splits, candidates) if splits else None
        if split is None:
            super()._branch(node, candidates)
        else:
            self._split(node, split)

    def _best_split(self, splits: list[Split], candidates: Candidates) -> Split | None:
        """Return the split with the best score, unless an integer column has a better one."""
        pseudocosts, parameters = self.branching.pseudocosts, self.kernel.parameters
        if len(splits) == 1 and not candidates.columns:
            return splits[0]

        def score(split: Split) -> int:
            first, second = (pseudocosts.gain(h.changes[0], h.distance) for h in split[1:])
            return (first + 1) * (second + 1)

        splits = sorted(splits, key=score, reverse=True)
        unsure = [
            split
            for split in splits
            if not all(pseudocosts.is_measured(half.changes[0]) for half in split[1:])
        ]
        for split in unsure[: parameters.most_strong_branches * parameters.strong_branching]:
            if any(self._closes(half, candidates) for half in split[1:]):
                return split
        best = max(splits, key=score)
        rival = max(pseudocosts.scores(candidates).values(), default=0)
        return best if score(best) >= rival else None

    def _closes(self, half: Half, candidates: Candidates) -> bool:
        """Measure a half by strong branching, and say whether it seems to close at once."""
        domain, best = self.kernel.domain, self.kernel.objective.best
        length = len(domain.trail)
        is_empty = any(list(map(domain.change, half.changes)))
        reached = math.inf if is_empty else candidates.relaxation.strong_branch(half.changes[0])
        domain.undo(length)
        gain = min(reached, best) - candidates.value
        self.branching.pseudocosts.observe(half.changes[0], half.origin, gain)
        return bool(reached >= best)

    def _split(self, node: Node, split: Split) -> None:
        step, assumed, concluded = split
        first, second = self.kernel.log.split(step, assumed.changes, concluded.changes)
        self.kernel.reporter.branched(node)
        first.origin, second.origin = assumed.origin, concluded.origin
        near, far = (first, second) if assumed.distance <= concluded.distance else (second, first)
        self.open.push(near, far, self.relaxation.basis())

    def _split_unbounded(self, unbounded: UnboundedRelaxation) -> None:
        """Branch on what is broken far along the ray. If nothing is, the model is unbounded."""
        kernel, node = self.kernel, self.kernel.tree.current
        if unbounded.start is None or not self._moves_logic(unbounded.ray):
            raise unbounded  # the ray serves any feasible point
        point = self._far_point(*unbounded.start)
        node.estimate, node.basis = -math.inf, None
        self._candidates(NodeSolution(-math.inf, point, iter(()), True))
        (shown, splits), n = self._violations, kernel.problem.column_count
        if splits:
            self._split(node, splits[0])
        elif columns := [*shown, *sorted(self._fractional, key=lambda j: j < n)]:
            point[columns[0]] = shown.get(columns[0], point[columns[0]])
            super()._branch(node, Candidates(columns[:1], point, -math.inf, self.relaxation))
        else:
            raise UnboundedModel(Unbounded(Vector.of(point[:n]), unbounded.ray))

    def _moves_logic(self, ray: Vector) -> bool:
        return any(ray.numerators[j] for j in self.kernel.problem.logical_columns())

    def _far_point(self, start: Vector, ray: Vector) -> list[Bound]:
        """Go along the ray, in steps that keep integers whole, past every side that matters."""
        whole, _ = clear_denominators(ray.numerators)
        x, d = list(start), [mpq(entry) for entry in whole]
        crossings = [-x[j] / d[j] for j in self.kernel.problem.logical_columns() if d[j]]
        for j, *ends in self.kernel.problem.semicontinuous:
            crossings += [(end - x[j]) / d[j] for end in ends if end is not None and d[j]]
        for row in map(self.kernel.rows.__getitem__, self._conditional):
            if rate := row.activity(d):
                crossings += [
                    (side - row.activity(x)) / rate for side in row[2:] if side is not None
                ]
        t = floor(max([0, *crossings])) + 1
        return [value + t * rate for value, rate in zip(x, d)]
