"""One branch-and-cut tree, which can be advanced a few nodes at a time.

The search dives while a child's estimate stays near the lowest open one, and otherwise takes the
lowest, the oldest on ties. From a closed node a dive goes on with the last half that it passed.
A dive's length is limited, so no node waits for ever.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence

from exactlp.certificate import NODE_LIMIT, TIME_LIMIT
from exactlp.mip.branching import Pseudocosts, fractional_columns
from exactlp.mip.cut_rounds import CutRounds
from exactlp.mip.evidence import WeightedSum, affordable_work
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.neighbourhood import Neighbourhood
from exactlp.mip.presolve import needed_rows, presolve
from exactlp.mip.propagation import Propagator
from exactlp.mip.relaxation import Relaxation, Solution
from exactlp.mip.reporter import Reporter
from exactlp.mip.system import Bound, System, floor
from exactlp.mip.tree import Node, Tree
from exactlp.proof import CUTOFF, Close
from exactlp.run import LimitReached

RelaxationMaker = Callable[[System, Sequence[int]], Relaxation]

_STALLED_ROUNDS = 3
_BACKTRACKS = 10  # about this many use up a dive's length
_MANY_COLUMNS = 100
_WATCHED_NODES = 400  # later ones are only sampled
_TIE = 10**7  # an estimate within one part in this many of the incumbent may be a tie
_CLOSE_TIE = 10**10


class Search:
    """`leading` directions are branched on, in order, before any column, and the rest after all."""

    def __init__(
        self,
        system: System,
        make_relaxation: RelaxationMaker,
        incumbent: Incumbent,
        reporter: Reporter,
        *,
        cut_rounds: int = 0,
        leading: int = 0,
    ) -> None:
        self.tree = Tree(system)
        self.nodes = 0
        self.visited: Neighbourhood | None = None
        self._system, self._make_relaxation = system, make_relaxation
        self._incumbent, self._reporter, self._run = incumbent, reporter, reporter.run
        self._cut_rounds, self._leading = cut_rounds, leading
        self._pseudocosts = Pseudocosts()
        self._open: list[tuple[Bound, int, Node]] = []
        self._next: Node | None = self.tree.root
        self._dive = 0
        self._passed: list[Node] = []  # the halves that this dive has left open, also in `_open`
        self._duals: WeightedSum | None = None  # of the latest solution
        self._root_duals: Close | None = None
        self._rows: list[int] | None = None
        self._origin: dict[int, tuple[Bound, Bound]] = {}  # by node: its parent's x[j] and value

    def advance(self, nodes: int) -> bool:
        """Solve up to this many more nodes. Say whether the tree is closed."""
        self._heed_incumbent()
        for _ in range(nodes):
            node = self._select()
            if node is None:
                return True
            self._count(node)
            self.tree.visit(node)
            solution = self._solve(node) if node.depth else self._solve_root()
            if solution is not None:
                self._expand(node, solution)
            if self.tree.is_closed(node):
                self._reporter.closed(node, self._incumbent.best is not None)
        self._next = self._select()
        return self._next is None

    def restart(self) -> None:
        """Begin again from the root, keeping its bounds and cuts, and the pseudocosts."""
        self.tree.fell()
        self._open, self._passed, self._next, self._origin = [], [], self.tree.root, {}

    def would_shrink(self) -> bool:
        """Whether the incumbent now rules out so many columns that a restart would pay."""
        if self._root_duals is None or not self.tree.root.children:
            return False
        self._heed_incumbent()
        self.tree.visit(self.tree.root)
        duals = WeightedSum(self._system, self._root_duals)
        ruled_out = len(self._propagator.reduced_cost_changes(duals))
        return ruled_out >= max(_MANY_COLUMNS, len(self._integers) // 2)

    def _select(self) -> Node | None:
        node, self._next = self._next, None
        while node is None or self.tree.is_closed(node) or self.tree.is_closed(self.tree.root):
            if node is not None:
                self._origin.pop(node.number, None)
                self._reporter.closed(node, True)
            while self._open and self._open[0][1] not in self._origin:
                heapq.heappop(self._open)  # a dive came back for it
            if not self._open:
                return None
            if self._passed and self._may_dive(self._passed[-1]):
                node = self._passed.pop()
                self._dive += len(self._integers) // _BACKTRACKS
            else:
                node, self._dive, self._passed = heapq.heappop(self._open)[2], 0, []
        return node

    def _count(self, node: Node) -> None:
        run = self._run
        if run.node_limit is not None and run.statistics["nodes"] >= run.node_limit:
            raise LimitReached(NODE_LIMIT)
        if self.nodes % 16 == 1:
            lowest = min(
                [node, *(entry[2] for entry in self._open[:3])], key=lambda n: n.evidence.bound
            )
            bound = lowest.evidence.bound
            self._reporter.bound(self._system.outward(bound) if bound > -math.inf else None)
            if self.tree.work > affordable_work(run.seconds_left):
                raise LimitReached(TIME_LIMIT)  # the rest of the time goes to checking the bound
        run.checkpoint()
        self.nodes += 1
        self._reporter.count("nodes")

    def _solve_root(self) -> Solution | None:
        tree, system, root = self.tree, self._system, self.tree.root
        if self._rows is None:
            numbers = [number for number in system.rows if number != CUTOFF]
            self._rows = presolve(tree, numbers, self._reporter)
            self._cuts = CutRounds(tree, self._rows, self._reporter)
        else:
            self._propagator.propagate_all()
        if tree.is_closed(root):
            return None
        self._load()
        solution = self._cut(self._relax(root))
        if solution is not None and root.evidence.bound == -math.inf:
            solution = self._evaluate(root, self._relaxation.solve_exactly())
        if solution is None:
            return None
        self._root_duals = self._duals.step if self._duals else None
        if self._duals and self._propagator.fix_by_reduced_cost(self._duals):
            self._propagator.propagate_all()
        if tree.is_closed(root):
            return None
        self._rows = self._relaxation.numbers
        if sum(map(system.is_fixed, self._integers)) * 10 > len(self._integers):
            self._load()
            return self._relax(root)
        self._duals = None
        return solution

    def _load(self) -> None:
        """Set up the relaxation of the root as it now stands, without its fixed columns."""
        system = self._system
        assert self._rows is not None
        self._rows = needed_rows(system, self._rows)
        self._relaxation = self._make_relaxation(system, self._rows)
        self._cuts.empty_pool()
        cuts = set(self._cuts.cuts_in(self._rows))
        self._propagator = Propagator(
            self.tree, [i for i in self._rows if i not in cuts], self._reporter
        )
        self._integers = [
            j for j, whole in enumerate(system.integer) if whole and not system.is_fixed(j)
        ]

    def _cut(self, solution: Solution | None) -> Solution | None:
        """Add rounds of cuts for as long as they move the bound."""
        relaxation, root = self._relaxation, self.tree.root
        if solution is None or not self._cut_rounds:
            return solution
        first, stalled = solution.value, 0
        for _ in range(self._cut_rounds):
            fractional = self._fractional(solution)
            assert solution.point is not None
            if not fractional or not self._cuts.add_cuts(relaxation, solution.point, fractional):
                break
            before, solution = solution.value, self._relax(root)
            if solution is None:
                return None
            stalled = stalled + 1 if 50 * (solution.value - before) <= solution.value - first else 0
            if stalled == _STALLED_ROUNDS:
                break
        in_vain = (solution.value - first) * _TIE <= abs(first)
        dropped = self._cuts.cuts_in(relaxation.numbers if in_vain else relaxation.loose_rows())
        if not dropped or not self._fractional(solution):
            return solution
        relaxation.remove_rows(dropped)
        return self._relax(root)

    def _solve(self, node: Node) -> Solution | None:
        before, value = self._origin.pop(node.number)
        self._propagator.propagate(node.changes[:1])
        if self.tree.is_closed(node):
            self._pseudocosts.observe(node.changes[0], before, self._system.best - value)
            return None
        if node.basis is not None:
            self._relaxation.start_from(node.basis)
            node.basis = None
        solution = self._relax(node)
        self._pseudocosts.observe(
            node.changes[0], before, min(node.estimate, self._system.best) - value
        )
        return solution

    def _relax(self, node: Node) -> Solution | None:
        return self._evaluate(node, self._relaxation.solve())

    def _evaluate(self, node: Node, solution: Solution) -> Solution | None:
        """Prove what can be proven from a solution. Return `None` if that closes the node."""
        node.estimate = solution.value
        if solution.point is not None:
            self._reporter.solved(node, solution.point, solution.exact)
        seems_closed = self._seems_closed(solution)
        self._duals = None
        for step in solution.steps:
            self._duals = WeightedSum(self._system, step)
            self.tree.prove(self._duals.evidence())
            if self.tree.is_closed(node):
                return None
            if not seems_closed:
                break
        if seems_closed and not solution.exact:
            return self._evaluate(node, self._relaxation.solve_exactly())
        return solution

    def _seems_closed(self, solution: Solution) -> bool:
        system = self._system
        if solution.point is None or not self._may_tie(solution.value):
            return solution.point is None
        if solution.exact or system.whole_objective:
            return True
        # The estimate is biased by shifted costs. The point's own value is sharper.
        value = system.rows[CUTOFF].activity(solution.point) + system.fixed_cost
        return bool((system.best - value) * _CLOSE_TIE <= abs(system.best) + 1)

    def _may_tie(self, value: Bound) -> bool:
        """Whether an estimate is so near the cutoff that only an exact solve can tell."""
        best = self._system.best
        if best == math.inf:
            return False
        if self._system.whole_objective:
            return bool((value - best + 1) * _TIE > abs(best) + 1)
        return bool((best - value) * _TIE <= abs(best) + 1)

    def _expand(self, node: Node, found: Solution) -> None:
        solution: Solution | None = found
        while solution is not None and not (fractional := self._fractional(solution)):
            solution = self._take_point(node, solution)
        if solution is None:
            return
        point = solution.point
        assert point is not None
        if self.nodes < _WATCHED_NODES or self.nodes % 64 == 0:
            self._watch(point)
        if self._duals is not None:
            fixed = self._propagator.fix_by_reduced_cost(self._duals)
            if any(change.column in fractional for change in fixed):
                fractional = self._fractional(solution)
                if not fractional:
                    if (again := self._relax(node)) is not None:
                        self._expand(node, again)
                    return
        j = self._choose(fractional, solution)
        children = self.tree.branch(j, floor(point[j]))
        self._reporter.branched(node)
        for child in children:
            self._origin[child.number] = point[j], solution.value
        down, up = children
        near, far = (up, down) if 10 * (point[j] % 1) > 3 else (down, up)
        basis = self._relaxation.basis()
        self._postpone(far, basis)
        self._passed.append(far)
        if self._may_dive(near):
            self._next = near
        else:
            self._postpone(near, basis)
            self._passed.clear()

    def _watch(self, point: Sequence[Bound]) -> None:
        if self.visited is None:
            whole = [j for j, is_whole in enumerate(self._system.problem.integer) if is_whole]
            self.visited = Neighbourhood(whole, point)
        self.visited.watch(point)

    def _take_point(self, node: Node, solution: Solution) -> Solution | None:
        """Offer a point that seems integral. If the node stays open, it was not."""
        assert solution.point is not None
        offer = self._incumbent.offer_exact if solution.exact else self._incumbent.offer_rounded
        if offer(solution.point, "relaxation"):
            self._heed_incumbent()
        if not self.tree.is_closed(node):
            assert not solution.exact
            relaxation, is_tie = self._relaxation, self._seems_closed(solution)
            exact = self._evaluate(node, solution if is_tie else relaxation.solve_exactly())
            if exact is not None:
                return exact
        self._close_ties(node)
        return None

    def _close_ties(self, node: Node) -> None:
        """Close the highest ancestor whose bound ties with the incumbent, and all below it."""
        while node.parent is not None and self._may_tie(node.parent.estimate):
            node = node.parent
        if node.children and not self.tree.is_closed(node):
            self.tree.visit(node)
            if self._relax(node) is None:
                self.tree.hand_down(node)

    def _choose(self, fractional: list[int], solution: Solution) -> int:
        n = self._system.model_columns
        columns = [j for j in fractional if j < n]
        directions = fractional[len(columns) :]
        if directions and directions[0] < n + self._leading:
            return directions[0]
        columns = [j for j in columns if j not in self._system.spanned]
        if not columns:
            return (directions or fractional)[0]
        assert solution.point is not None
        return self._pseudocosts.choose(
            columns, solution.point, solution.value, self._system.best, self._relaxation
        )

    def _fractional(self, solution: Solution) -> list[int]:
        assert solution.point is not None
        tolerance = 0 if solution.exact else self._relaxation.tolerance
        return fractional_columns(self._system, self._integers, solution.point, tolerance)

    def _may_dive(self, child: Node) -> bool:
        self._dive += 1
        if self._dive > 20 + 2 * len(self._integers):
            return False
        best, lowest = self._system.best, self._open[0][0]
        return best == math.inf or bool(4 * (child.estimate - lowest) <= 3 * (best - lowest))

    def _postpone(self, node: Node, basis: object) -> None:
        node.basis = basis
        heapq.heappush(self._open, (node.estimate, node.number, node))

    def _heed_incumbent(self) -> None:
        if self._incumbent.best is not None:
            self._system.demand_better_than(self._incumbent.best[0])
