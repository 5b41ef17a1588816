"""One branch-and-cut tree, which is advanced one small step at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from exactlp.certificate import NODE_LIMIT, TIME_LIMIT
from exactlp.mip.branching import Branching
from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.cuts.rounds import CutRounds
from exactlp.mip.domain import Bound, Change, floor
from exactlp.mip.heuristics.neighbourhood import Neighbourhood
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.kernel import Kernel
from exactlp.mip.kinds import is_combinatorial
from exactlp.mip.presolve import presolve
from exactlp.mip.propagation import Propagator
from exactlp.mip.relaxation import NodeSolution, Relaxation
from exactlp.mip.safe_bound import Duals, ExactDuals
from exactlp.mip.selection import OpenNodes
from exactlp.mip.tree import Node
from exactlp.proof import CUTOFF
from exactlp.run import LimitReached

RelaxationMaker = Callable[[Kernel, Sequence[int]], Relaxation]


class Search:
    """`row_ids` describe a root that is presolved already, and `branching` may be a custom one."""

    def __init__(
        self,
        kernel: Kernel,
        make_relaxation: RelaxationMaker,
        incumbent: Incumbent,
        *,
        cut_rounds: int = 0,
        branching: Branching | None = None,
        row_ids: list[int] | None = None,
    ) -> None:
        self.kernel = kernel
        self.nodes = self._restarted_at = 0
        self.wants_symmetry = False  # to be looked for once the root needs a branch
        self.visited: Neighbourhood | None = None
        self.open = OpenNodes(kernel)
        self.branching = branching or Branching(kernel)
        self.row_ids = row_ids  # of the relaxation
        self._make_relaxation, self._incumbent = make_relaxation, incumbent
        self._cut_rounds = cut_rounds
        self._cuts: CutRounds | None = None
        self._cut_at: Node | None = None  # the latest node at which cuts were tried
        self._duals: Duals | None = None  # of the latest solution
        self.root_duals: Duals | None = None
        self._heeded: object = None  # the incumbent's cutoff, as last seen
        self._root_steps: Iterator[None] | None = self._solve_root()

    def step(self) -> bool:
        """Solve a node, or do a part of the root's work. Say whether the tree is closed."""
        kernel = self.kernel
        self.heed_incumbent()
        if self._root_steps is not None:
            if next(self._root_steps, self) is self:
                self._root_steps = None
        elif (node := self.open.pop()) is not None:
            self._count(node)
            self._solve(node)
            if kernel.tree.is_closed(node):
                kernel.reporter.closed(node, self._incumbent.cutoff is not None)
        return self._root_steps is None and self.open.peek() is None

    @property
    def is_at_root(self) -> bool:
        """Whether the root's own work is still going on."""
        return self._root_steps is not None

    def restart(self) -> None:
        """Begin again from the root, keeping its bounds and cuts, and the pseudocosts."""
        self.kernel.log.restart()
        self.open = OpenNodes(self.kernel)
        self._restarted_at = self.kernel.tree.size
        self._root_steps = self._solve_root()

    def skip_root(self, cuts: set[int]) -> None:
        """Stand at a root that was solved elsewhere. The caller then supplies the open nodes."""
        assert self.row_ids is not None
        self._cuts = CutRounds(self.kernel, [i for i in self.row_ids if i not in cuts])
        self._root_steps = None
        self._load()

    def model_rows(self) -> list[int]:
        """Return the ids of the relaxation's rows, but for the cuts of the root's rounds."""
        assert self.row_ids is not None and self._cuts is not None
        return list(filter(self._cuts.is_model_row, self.row_ids))

    def add_model_rows(self, row_ids: list[int]) -> None:
        """Keep these rows of the root in the relaxation, from the next restart on."""
        self.row_ids = [*self.model_rows(), *row_ids]
        self._cuts = CutRounds(self.kernel, self.row_ids)

    def tighten_root(self) -> bool:
        """Fix what the root's duals rule out under a new cutoff. Say whether a restart would pay.

        It does once many columns have gone, and the more surely the smaller the tree is.
        """
        kernel, parameters = self.kernel, self.kernel.parameters
        self.heed_incumbent()
        kernel.tree.visit(kernel.tree.root)
        if self.is_at_root or kernel.is_closed:
            return False
        self.relaxation.update()
        self._duals = self.root_duals
        if not (changes := self._fix_by_reduced_cost()):
            return False
        self._propagator.propagate(changes, thorough=True)
        loaded, left = len(self._integers), len(kernel.domain.free_integers())
        is_young = kernel.tree.size - self._restarted_at <= parameters.young_tree
        percent = parameters.early_restart_percent if is_young else parameters.late_restart_percent
        return not kernel.is_closed and 100 * (loaded - left) >= percent * loaded

    def heed_incumbent(self) -> None:
        cutoff = self._incumbent.cutoff
        if cutoff is not self._heeded and cutoff is not None:
            self._heeded = cutoff
            self.kernel.objective.demand_better_than(cutoff)

    def _count(self, node: Node) -> None:
        kernel, run = self.kernel, self.kernel.run
        if run.node_limit is not None and run.statistics["nodes"] >= run.node_limit:
            raise LimitReached(NODE_LIMIT)
        if self.nodes % 16 == 1:
            bound = min(node.bound, self.open.lowest_bound())
            kernel.reporter.bound(kernel.objective.outward(bound) if bound > -math.inf else None)
            if kernel.parameters.is_time_to_check(run, kernel.log.work):
                raise LimitReached(TIME_LIMIT)
        run.checkpoint()
        self.nodes += 1
        kernel.reporter.count("nodes")
        kernel.reporter.work += 150

    def _solve_root(self) -> Iterator[None]:
        kernel, root = self.kernel, self.kernel.tree.root
        self._count(root)
        if self.row_ids is None:
            self.row_ids = presolve(kernel)
        elif self._cuts is not None:
            self._propagator.propagate_all()
            self.row_ids = self._cuts.strengthen_model(self.row_ids)
        self._cuts = self._cuts or CutRounds(kernel, self.row_ids)
        solution = None
        if not kernel.is_closed:
            self._load()
            yield
            solution = self._relax(root)
        if self.wants_symmetry and solution is not None and self.relaxation.fractional(solution):
            self.wants_symmetry = False
            self.branching.orbital.look(may_wait=not is_combinatorial(kernel.problem))
        rounds, again = self._cut_rounds, kernel.parameters.restart_cut_rounds
        for _ in range(rounds if self.nodes == 1 else min(rounds, again)):
            yield
            if (
                solution is None
                or kernel.is_closed
                or not self._cuts.add(
                    self.relaxation, solution, self.branching.orbital.pervasive_group
                )
            ):
                break
            solution = None if kernel.is_closed else self._relax(root)
        if solution is not None and self._cuts.drop_useless(self.relaxation, solution):
            solution = self._relax(root)
        if solution is not None and root.bound == -math.inf:
            solution = self._evaluate(root, self.relaxation.solve_exactly())
        if solution is not None and not kernel.is_closed:
            solution = self._fix_at_root(solution)
        if solution is not None and not kernel.is_closed:
            self._expand(root, solution)
        if kernel.tree.is_closed(root):
            kernel.reporter.closed(root, self._incumbent.cutoff is not None)

    def _fix_at_root(self, solution: NodeSolution) -> NodeSolution | None:
        kernel, before = self.kernel, len(self.kernel.domain.free_integers())
        self.root_duals = self._duals
        if self._fix_by_reduced_cost():
            self._propagator.propagate_all()
        self.row_ids, self._duals = list(self.relaxation.row_ids), None
        if kernel.is_closed or 10 * (before - len(kernel.domain.free_integers())) <= before:
            return solution
        self._load()
        again = self._relax(kernel.tree.root)
        self.root_duals = self._duals
        return again

    def _load(self) -> None:
        """Set up the relaxation of the root as it now stands, without its fixed columns."""
        kernel = self.kernel
        assert self.row_ids is not None and self._cuts is not None
        self.row_ids = kernel.needed_rows(self.row_ids)
        self.relaxation = self._make_relaxation(kernel, self.row_ids)
        kernel.run.checkpoint()
        self._propagator = Propagator(kernel, filter(self._cuts.is_model_row, self.row_ids))
        self._cuts.start_again(self.row_ids, self._propagator)
        self._integers = kernel.domain.free_integers()
        self.open.dive_length = len(self._integers)

    def _solve(self, node: Node) -> None:
        kernel, (origin, node.origin) = self.kernel, (node.origin, None)
        assert origin is not None
        value = node.estimate
        if (crossed := kernel.tree.visit(node)) is not None:
            kernel.log.refute_crossed(crossed)
            return
        self._propagate([change for change, _ in node.changes])
        solution = None
        if not kernel.is_closed:
            if node.basis is not None:
                self.relaxation.start_from(node.basis)
            solution = self._relax(node)
        else:
            node.estimate = math.inf
        node.basis = None
        gain = min(node.estimate, kernel.objective.best) - value
        self.branching.pseudocosts.observe(node.branch, origin, gain)
        if solution is not None:
            self._expand(node, solution)

    def _propagate(self, changes: list[Change]) -> None:
        """Draw the consequences of new bounds, by the rows and by symmetry in turn."""
        while changes and self.kernel.parameters.propagation and not self.kernel.is_closed:
            self._propagator.propagate(changes)
            changes = [] if self.kernel.is_closed else self.branching.orbital.fixings()

    def _relax(self, node: Node) -> NodeSolution | None:
        return self._evaluate(node, self.relaxation.solve())

    def _evaluate(self, node: Node, solution: NodeSolution) -> NodeSolution | None:
        """Prove what can be proven from a solution. Return `None` if that closes the node."""
        kernel = self.kernel
        node.estimate = solution.value
        if solution.point is not None:
            kernel.reporter.solved(node, solution.point, solution.exact)
        seems_closed = self._seems_closed(solution)
        self._duals = None
        for duals in solution.duals:
            self._duals = duals
            kernel.log.prove(duals.safe_bound)
            if kernel.is_closed:
                return None
            # At the root, duals that prove nothing in doubles are also added up exactly.
            is_last = node.depth or isinstance(duals, ExactDuals) or node.bound > -math.inf
            if is_last and not seems_closed:
                break
        if seems_closed and not solution.exact:
            return self._evaluate(node, self.relaxation.solve_exactly())
        return solution

    def _seems_closed(self, solution: NodeSolution) -> bool:
        objective = self.kernel.objective
        if solution.point is None or not self._may_tie(solution.value):
            return solution.point is None
        if solution.exact or objective.is_whole:
            return True
        # The estimate is biased by shifted costs. The point's own value is sharper.
        value = self.kernel.rows[CUTOFF].activity(solution.point) + objective.fixed_cost
        margin = (objective.best - value) * self.kernel.parameters.close_tie
        return bool(margin <= abs(objective.best) + 1)

    def _may_tie(self, value: Bound) -> bool:
        """Whether an estimate is so near the cutoff that only an exact solve can tell."""
        best, tie = self.kernel.objective.best, self.kernel.parameters.tie
        if best == math.inf:
            return False
        if self.kernel.objective.is_whole:
            return bool((value - best + 1) * tie > abs(best) + 1)
        return bool((best - value) * tie <= abs(best) + 1)

    def _fix_by_reduced_cost(self) -> list[Change]:
        kernel, duals = self.kernel, self._duals
        changes = duals.fixings() if duals and kernel.parameters.reduced_cost_fixing else []
        if duals and changes:
            row_ids, weights, goal_weight = duals.safe_bound.step()
            kernel.log.tighten((*row_ids, CUTOFF), (*weights, -goal_weight), changes)
            kernel.reporter.tightened(kernel.tree.current, changes, "reduced cost")
        return changes

    def _expand(self, node: Node, found: NodeSolution) -> None:
        kernel, relaxation = self.kernel, self.relaxation
        solution: NodeSolution | None = found
        while solution is not None and not (fractional := self._candidates(solution)):
            solution = self._take_point(node, solution)
        if solution is None:
            return
        point = solution.point
        assert point is not None
        if self.nodes < kernel.parameters.watched_nodes or self.nodes % 64 == 0:
            self._watch(point)
        if self._cut_at is not node and node.depth and self._cuts is not None:
            self._cut_at = node
            if not solution.exact and self._cuts.add_in_tree(relaxation, solution, fractional):
                if (again := self._relax(node)) is not None:
                    self._expand(node, again)
                return
        before = len(node.changes)
        self._propagate(self._fix_by_reduced_cost())
        if kernel.is_closed:
            return
        if not set(fractional).isdisjoint([change.column for change, _ in node.changes[before:]]):
            fractional = self._candidates(solution)
            if not fractional:
                if (again := self._relax(node)) is not None:
                    self._expand(node, again)
                return
        self._branch(node, Candidates(fractional, point, solution.value, relaxation))

    def _candidates(self, solution: NodeSolution) -> list[int]:
        """Return the columns to branch on. With none, the point seems feasible."""
        return self.relaxation.fractional(solution)

    def _branch(self, node: Node, candidates: Candidates) -> None:
        kernel, point, relaxation = self.kernel, candidates.point, candidates.relaxation
        assumed = self.branching.choose(candidates)
        children = kernel.log.branch(assumed)
        kernel.reporter.branched(node)
        value = point[assumed.column]
        down, up = children if assumed.is_upper else children[::-1]
        down.origin = up.origin = value
        near, far = (up, down) if 10 * (value - floor(value)) > 3 else (down, up)
        self.open.push(near, far, relaxation.basis())

    def _watch(self, point: Sequence[Bound]) -> None:
        if self.visited is None:
            whole = [j for j, is_whole in enumerate(self.kernel.problem.integer) if is_whole]
            self.visited = Neighbourhood(whole, point)
        self.visited.watch(point, self._integers)

    def _take_point(self, node: Node, solution: NodeSolution) -> NodeSolution | None:
        """Offer a point that seems integral. If the node stays open, it was not."""
        assert solution.point is not None
        offer = self._incumbent.offer_exact if solution.exact else self._incumbent.offer_rounded
        if offer(solution.point, "relaxation"):
            self.heed_incumbent()
        if not self.kernel.tree.is_closed(node):
            assert not solution.exact
            relaxation, is_tie = self.relaxation, self._seems_closed(solution)
            exact = self._evaluate(node, solution if is_tie else relaxation.solve_exactly())
            if exact is not None:
                return exact
        self._close_ties(node)
        return None

    def _close_ties(self, node: Node) -> None:
        """Close the highest ancestor whose bound ties with the incumbent, and all below it."""
        tree = self.kernel.tree
        while node.parent is not None and self._may_tie(node.parent.estimate):
            node = node.parent
        is_open = node.children and not tree.is_closed(node)
        if is_open and tree.visit(node) is None and self._relax(node) is None:
            self.kernel.log.hand_down(node)
