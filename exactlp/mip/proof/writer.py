"""Write a tree out, as a whole proof or as a fragment of another's.

Only what the bound needs is written: a node whose own safe bound reaches it loses its subtree, and
the entries that remain are trimmed. Ids become places on the checker's stacks.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from gmpy2 import mpq

from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.objective import Objective
from exactlp.mip.proof.fragment import (
    DeclaredMap,
    DerivedRow,
    LogEntry,
    ProvenRow,
    assume,
    conclude,
    own,
)
from exactlp.mip.proof.trimming import Trimmer
from exactlp.mip.relaxation import whole_step
from exactlp.mip.rows import WholeRow
from exactlp.mip.tree import Node
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import (
    CUTOFF,
    Branch,
    Clause,
    Close,
    Forget,
    Image,
    Lemma,
    Orbit,
    Proof,
    SemiBranch,
    SetBranch,
    Step,
    Tighten,
)

_Sided = dict[tuple[int, bool], int]  # (row id, is_upper) -> the constraint that stands for it


def write_proof(kernel: Kernel, bound: Bound) -> Proof:
    """Prove a bound that `tree.provable_bound` gave. An infinite one means infeasibility."""
    steps = tuple(paced(ProofWriter(kernel, bound).steps()))
    return Proof(steps, kernel.problem.column_names, kernel.problem.row_names)


def cutoff_steps(problem: Problem, objective: Objective, bound: Bound) -> tuple[Step, ...]:
    """Dispose of objective >= bound, so that objective <= bound - 1 is the cutoff, if it is whole.

    With no bound, an empty lemma takes that place on the stack.
    """
    if not objective.is_whole:
        return ()
    if bound == math.inf:
        return Lemma((), (), 0), Close((), (), 1)
    close = _to_goal(objective, Close((problem.row_count,), (1,), 1))
    return Branch(*objective.terms, int(bound)), close


def write_cut(kernel: Kernel, bound: int, row_ids: Sequence[int]) -> ProvenRow:
    """Prove a bound on a whole objective as a cut of another search, whose rows have these ids."""
    columns, costs = kernel.objective.terms
    row = WholeRow(columns, tuple([-cost for cost in costs]), None, -bound)
    steps = _CutWriter(kernel, bound, row_ids).steps()
    return ProvenRow(row, (Branch(row.columns, row.coefficients, 1 - bound), *steps))


class _Places(dict[int, int]):
    """The number by which to cite each id. One that was not derived here keeps its id."""

    def __missing__(self, key: int) -> int:
        return key


class _TreeWriter:
    """Writes steps numbered as a fragment's. With `kept` rows, the tree may have open nodes."""

    def __init__(self, kernel: Kernel, bound: Bound, kept: set[int] | None = None) -> None:
        self._kernel, self._bound = kernel, bound
        self._nodes = _depth_first(kernel.tree.root, bound)
        self._trimmed = Trimmer(kernel, self._nodes, bound, kept)
        self._height = self._map_height = 0  # of what these steps have on the checker's stacks
        self._places, self._map_places = _Places(), _Places()
        self._latest_branches: _Sided = {}  # a direction's row stands for these
        self._shortened: _Sided = {}  # lemmas, which have only a lower side

    def steps(self) -> Iterator[Step]:
        return self._walk()

    def _walk(self) -> Iterator[Step]:
        saved: list[tuple[int, _Sided]] = []  # by depth: the state after that node's entries
        for node in self._nodes:
            if node.depth:
                self._height, self._latest_branches = saved[node.depth - 1]
                yield from self._enter(node)
            for entry in self._trimmed.entries[node.number]:
                yield from self._entry(entry)
            if not node.depth:
                yield from self._after_root()
            saved[node.depth :] = [(self._height, self._latest_branches)]
            if node.number in self._trimmed.closes:
                yield self._leaf(self._trimmed.closes[node.number])
            elif node.fragment is not None and node.bound >= self._bound:
                yield from self._piece(node.fragment.steps)
            elif not node.children:
                self._leave_open(node)

    def _leave_open(self, node: Node) -> None:
        raise NotImplementedError

    def _number(self, height: int) -> int:
        return own(height)

    def _map_number(self, height: int) -> int:
        return own(height)

    def _after_root(self) -> Iterator[Step]:
        return iter(())

    def _leaf(self, step: Close) -> Close:
        """Write a step that closes a node, and whose goal is the search's objective."""
        return Close(*self._cite(step), step.goal_weight)

    def _enter(self, node: Node) -> Iterator[Step]:
        branch, number = node.branch, self._number(self._height)
        self._height += 1
        if node.opening is not None:
            yield from node.opening
            return
        direction = branch.column - self._kernel.problem.column_count
        if direction < 0:
            yield from (
                assume(branch, number) if node.is_assumed else conclude(branch.negated(), number)
            )
            return
        assert node.is_assumed != branch.is_upper  # a direction's upper half comes first
        if node.is_assumed:
            yield Branch(*self._kernel.rows.directions[direction], branch.value)
        side = self._kernel.problem.row_count + direction, branch.is_upper
        self._latest_branches = self._latest_branches | {side: number}

    def _entry(self, entry: LogEntry) -> Iterable[Step]:
        if isinstance(entry, DerivedRow):
            steps = list(self._piece(entry.steps))
            self._places[entry.row_id] = self._number(self._height)
            self._height += 1
            return steps
        if isinstance(entry, DeclaredMap):
            self._map_places[entry.map_id] = self._map_number(self._map_height)
            self._map_height += 1
            return (entry.step,)
        return (self._renumbered(entry),)

    def _piece(self, steps: Iterable[Step]) -> Iterator[Step]:
        """Write steps that count their own constraints and maps from today's heights."""
        lemmas = [0]  # how many are open, for each open case
        for step in steps:
            if isinstance(step, Branch | Lemma | SetBranch | SemiBranch):
                lemmas.append(lemmas[-1] + isinstance(step, Lemma))
                yield step
            elif isinstance(step, Close) and not lemmas.pop():
                yield self._leaf(step)
            else:
                yield self._renumbered(step)

    def _renumbered(self, step: Step) -> Step:
        match step:
            case Tighten():
                return Tighten(*self._cite(step), step.columns, step.values)
            case Close():
                return Close(*self._cite(step), step.goal_weight)
            case Clause():
                return Clause(step.literals, self._constraints(step.hints))
            case Forget():
                return Forget(self._constraints(step.constraints))
            case Orbit():
                return Orbit(tuple(map(self._map, step.maps)))
            case Image():
                return Image(self._map(step.map), self._constraints(step.constraints))
        return step

    def _map(self, k: int) -> int:
        return self._map_places[k] if k >= 0 else self._map_number(self._map_height + own(k))

    def _constraints(self, numbers: tuple[int, ...]) -> tuple[int, ...]:
        places, height = self._places, self._height
        if min(numbers, default=0) >= CUTOFF:
            return tuple(map(places.__getitem__, numbers))
        return tuple([places[k] if k >= CUTOFF else self._number(height + own(k)) for k in numbers])

    def _cite(self, step: Close | Tighten) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Return the step's places on the stack, and its weights for them."""
        numbers, short = self._constraints(step.constraints), self._shortened
        if not self._latest_branches and not short:
            return numbers, step.weights
        sides = list(zip(step.constraints, [weight < 0 for weight in step.weights]))
        return (
            tuple(map(short.get, sides, map(self._latest_branches.get, sides, numbers))),
            tuple([abs(w) if side in short else w for side, w in zip(sides, step.weights)]),
        )


class _CutWriter(_TreeWriter):
    """Refutes the assumption that the objective beats the bound, which stands for the cutoff."""

    def __init__(self, kernel: Kernel, bound: Bound, row_ids: Sequence[int]) -> None:
        super().__init__(kernel, bound)
        self._places.update(enumerate(row_ids))
        self._places[CUTOFF] = self._shortened[CUTOFF, True] = own(0)
        self._height = 1

    def _leaf(self, step: Close) -> Close:
        if step.goal_weight:
            step = Close((*step.constraints, CUTOFF), (*step.weights, -step.goal_weight))
        return super()._leaf(step)


class ProofWriter(_TreeWriter):
    """Writes a whole proof: the model's rows start the stack, and its objective is the goal."""

    def steps(self) -> Iterator[Step]:
        objective, bound = self._kernel.objective, self._bound
        leaves = [node for node in self._nodes if node.number in self._trimmed.closes]
        rounds = CUTOFF in self._trimmed.cited or any(n.safe_bound.is_rounded for n in leaves)
        self._leaf_count = len(leaves)
        if objective.is_whole and bound != math.inf and rounds:
            yield from cutoff_steps(self._kernel.problem, objective, bound)
            self._places[CUTOFF], self._height = self._number(0), 1
        yield from super().steps()

    def _number(self, height: int) -> int:
        return self._kernel.problem.row_count + height

    def _map_number(self, height: int) -> int:
        return height

    def _leaf(self, step: Close) -> Close:
        if step.goal_weight and CUTOFF in self._places:
            step = Close((*step.constraints, CUTOFF), (*step.weights, -step.goal_weight))
        return _to_goal(self._kernel.objective, super()._leaf(step))

    def _after_root(self) -> Iterator[Step]:
        kernel = self._kernel
        if self._leaf_count < kernel.parameters.leaves_to_shorten_rows or self._trimmed.is_sparing:
            return
        model_rows = [i for i in range(kernel.problem.row_count) if i in self._trimmed.cited]
        yield from self._shorten([*model_rows, *self._places])

    def _shorten(self, row_ids: Iterable[int]) -> Iterator[Step]:
        """Restate rows without their fixed columns, so that no leaf adds those up again."""
        kernel = self._kernel
        for row_id in row_ids:
            row, length = kernel.rows[row_id], len(kernel.rows.stated[row_id].columns)
            if 4 * (length - len(row.columns)) <= length + 12:
                continue
            if row_id == CUTOFF:
                row = row._replace(upper=int(self._bound) - 1 - kernel.objective.fixed_cost)
            for sign, side in row.sides():
                yield Lemma(row.columns, tuple([sign * a for a in row.coefficients]), side)
                yield Close((self._places[row_id],), (sign,), 1)
                self._shortened[row_id, sign < 0] = self._number(self._height)
                self._height += 1


def _to_goal(objective: Objective, step: Close) -> Close:
    """Turn a step that bounds the search's objective into one that bounds the model's."""
    if not step.goal_weight:
        return step
    unit = objective.goal_scale / objective.scale
    if unit == 1 and not objective.definitions:
        return step
    weights: dict[int, mpq] = {}
    for place, weight in zip(step.constraints, step.weights):
        weights[place] = weights.get(place, 0) + unit * weight
    for row_id, factor in objective.definitions.items():
        weights[row_id] = weights.get(row_id, 0) + step.goal_weight * objective.goal_scale * factor
    return whole_step({place: w for place, w in weights.items() if w}, mpq(step.goal_weight))


def _depth_first(root: Node, bound: Bound) -> list[Node]:
    """List the nodes of the proof in its order: each assumed half before the other."""
    nodes, waiting = [], [root]
    while waiting:
        node = waiting.pop()
        nodes.append(node)
        if node.bound < bound:
            waiting += reversed(node.children)
    return nodes
