"""Write a tree out as a proof.

Only what the bound needs is written: a node whose own evidence reaches the bound loses its
subtree, and the steps that remain are trimmed. The rows' ids become places on the proof's stack.
A row that has lost many fixed columns is restated without them after the root, so that the
checker does not add them up at every node.
"""

from __future__ import annotations

import math
from collections import Counter

from gmpy2 import mpq

from exactlp.mip.relaxation import whole_step
from exactlp.mip.system import Bound, System
from exactlp.mip.tree import SPLIT, Derivation, Node, Tree
from exactlp.mip.trimming import Steps, Trimmer
from exactlp.problem import clear_denominators
from exactlp.proof import CUTOFF, Branch, Close, Lemma, Proof, Step, Tighten

_LEMMA_WORK = 100  # what two steps cost the checker besides their products
_TRIMMED_WORK = 200_000


def write_proof(tree: Tree, bound: Bound) -> Proof:
    """Prove a bound that `tree.provable_bound` gave. An infinite one means infeasibility."""
    problem = tree.system.problem
    nodes = _depth_first(tree.root, bound)
    writer = _Writer(tree.system)
    trimmed = Trimmer(tree.system, nodes, bound, bounds_too=tree.work <= _TRIMMED_WORK)
    leaves = [node.evidence for node in nodes if node.evidence.bound >= bound]
    needs_rounding = CUTOFF in trimmed.cited or any(leaf.is_rounded for leaf in leaves)
    if tree.system.whole_objective and bound != math.inf and needs_rounding:
        writer.round_cutoff(int(bound))
    writer.write(nodes, trimmed.steps, bound)
    return Proof(tuple(writer.steps), problem.column_names, problem.row_names)


def _depth_first(root: Node, bound: Bound) -> list[Node]:
    """List the nodes of the proof in its order: each upper half before its lower half."""
    nodes, waiting = [], [root]
    while waiting:
        node = waiting.pop()
        nodes.append(node)
        if node.evidence.bound < bound:
            waiting += node.children
    return nodes


class _Writer:
    def __init__(self, system: System) -> None:
        self.steps: list[Step] = []
        self._system = system
        self._goal_scale = system.problem.sense.sign * clear_denominators(system.problem.costs)[1]
        self._height = system.problem.row_count  # of the checker's stack of constraints
        self._places = {i: i for i in range(CUTOFF, self._height)}
        # A direction's row stands for the latest branch on it: (row, is_upper) -> place.
        self._direction_places: dict[tuple[int, bool], int] = {}
        self._short_places: dict[tuple[int, bool], int] = {}  # of lemmas, by (row, is_upper)

    def round_cutoff(self, bound: int) -> None:
        """Dispose of objective >= bound, so that objective <= bound - 1 is the cutoff."""
        self.steps.append(Branch(*self._system.objective, bound))
        self.steps.append(self._to_goal(Close((self._height,), (1,), 1)))
        self._places[CUTOFF] = self._height
        self._height += 1

    def write(self, nodes: list[Node], kept: Steps, bound: Bound) -> None:
        inherited: list[dict[tuple[int, bool], int]] = []  # by depth
        first_branch = 0
        for node in nodes:
            if node.depth:
                self._enter(node, first_branch + node.depth - 1, inherited[node.depth - 1])
            inherited[node.depth :] = [self._direction_places]
            for entry in kept[node.number]:
                if isinstance(entry, Tighten):
                    self.steps.append(Tighten(*self._cite(entry), entry.columns, entry.values))
                else:
                    self._derive(entry)
            if not node.depth:
                self._shorten_rows(nodes[1:], kept, bound)
                first_branch = self._height  # only the root derives rows
            if node.evidence.bound >= bound:
                self._close(node.evidence.step)

    def _enter(self, node: Node, place: int, inherited: dict[tuple[int, bool], int]) -> None:
        column, is_upper, value = node.changes[0]
        direction = column - self._system.model_columns
        if not is_upper:
            terms = ((column,), (1,)) if direction < 0 else self._system.directions[direction]
            self.steps.append(Branch(*terms, value))
        row = self._system.problem.row_count + direction
        self._direction_places = (
            inherited | {(row, is_upper): place} if direction >= 0 else inherited
        )

    def _derive(self, derivation: Derivation) -> None:
        self._places[SPLIT] = self._height
        for step in derivation.steps:
            if isinstance(step, Close):
                step = Close(*self._cite(step), step.goal_weight)
            elif isinstance(step, Tighten):
                step = Tighten(*self._cite(step), step.columns, step.values)
            self.steps.append(step)
        self._places[derivation.row] = self._height
        self._height += 1

    def _close(self, step: Close) -> None:
        if step.goal_weight and self._places[CUTOFF] != CUTOFF:
            step = Close((*step.constraints, CUTOFF), (*step.weights, -step.goal_weight))
        self.steps.append(self._to_goal(Close(*self._cite(step), step.goal_weight)))

    def _to_goal(self, step: Close) -> Close:
        """Turn a step that bounds the search's objective into one that bounds the model's."""
        system, unit = self._system, self._goal_scale / self._system.objective_scale
        if not step.goal_weight or (unit == 1 and not system.definitions):
            return step
        weights = {place: unit * weight for place, weight in zip(step.constraints, step.weights)}
        for number, factor in system.definitions.items():
            weights[number] = weights.get(number, 0) + step.goal_weight * self._goal_scale * factor
        return whole_step({place: w for place, w in weights.items() if w}, mpq(step.goal_weight))

    def _shorten_rows(self, nodes: list[Node], kept: Steps, bound: Bound) -> None:
        system = self._system
        if not system.dropped:
            return
        uses: Counter[tuple[int, bool]] = Counter()
        for node in nodes:
            steps: list[Close | Tighten] = [s for s in kept[node.number] if isinstance(s, Tighten)]
            if node.evidence.bound >= bound:
                steps.append(node.evidence.step)
                uses[CUTOFF, True] += bool(node.evidence.step.goal_weight)
            for step in steps:
                uses.update(zip(step.constraints, [weight < 0 for weight in step.weights]))
        for (number, is_upper), count in uses.items():
            row, sign = system.rows[number], -1 if is_upper else 1
            dropped = len(system.dropped.get(number, ()))
            is_worth = count * dropped > 4 * (len(row.columns) + dropped) + _LEMMA_WORK
            if not is_worth or self._places.get(number, CUTOFF) == CUTOFF:
                continue
            side = int(bound) - 1 - system.fixed_cost if number == CUTOFF else row.side(sign)
            coefficients = tuple([sign * a for a in row.coefficients])
            self.steps.append(Lemma(row.columns, coefficients, sign * side))
            self.steps.append(Close((self._places[number],), (sign,), 1))
            self._short_places[number, is_upper] = self._height
            self._height += 1

    def _cite(self, step: Close | Tighten) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Return the step's places on the stack, and its weights for them."""
        places, short = self._places, self._short_places
        if not self._direction_places and not short:
            return tuple(map(places.__getitem__, step.constraints)), step.weights
        cited, weights = [], []
        for row, weight in zip(step.constraints, step.weights):
            key = row, weight < 0
            if key in short:  # a lemma has only a lower side
                place, weight = short[key], abs(weight)
            else:
                place = places[row] if row in places else self._direction_places[key]
            cited.append(place)
            weights.append(weight)
        return tuple(cited), tuple(weights)
