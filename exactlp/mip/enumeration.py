"""Find every optimal assignment of the integer columns, with a proof that none is missing.

One more row keeps the objective at its optimum. The search is never given a value to beat, so it
discards no feasible point, and the objective only guides it. A node whose integer columns are all
fixed, and which has a point, is listed and closed.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any

from gmpy2 import mpq

from exactlp.certificate import Optimal, Unbounded
from exactlp.checker import accepts
from exactlp.matrix import clear_denominators, sparse
from exactlp.mip.domain import Change, nearest
from exactlp.mip.forest import Forest
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.logic.search import LogicalSearch
from exactlp.mip.parameters import Parameters
from exactlp.mip.proof.fragment import Fragment
from exactlp.mip.proof.writer import write_proof
from exactlp.mip.relaxation import ExactMethod, NodeSolution, solve_lp
from exactlp.mip.reporter import Reporter
from exactlp.mip.safe_bound import STEP_WORK
from exactlp.mip.search import Search
from exactlp.mip.tree import Node
from exactlp.problem import Problem, unique_names
from exactlp.proof import CUTOFF, Close, Lemma, Listed, Number, Proof
from exactlp.run import LimitReached, Run
from exactlp.text import clipped
from exactlp.vector import Vector


def list_solutions(
    problem: Problem,
    optimum: Optimal,
    run: Run,
    parameters: Parameters,
    method: ExactMethod,
    found: list[Vector],
    limit: int,
) -> Proof:
    """Add the solutions to `found`, which keeps them if `LimitReached` ends the search early."""
    sign = problem.sense.sign
    columns, costs = sparse({j: -sign * cost for j, cost in enumerate(problem.costs)})
    whole, scale = clear_denominators(costs)
    side = -sign * (optimum.objective - problem.constant) * scale
    face = problem.replace(
        rows=(*problem.rows, (columns, tuple(map(mpq, whole)))),
        row_lower=(*problem.row_lower, side),
        row_upper=(*problem.row_upper, None),
        row_names=unique_names([*problem.row_names, None], "r"),
    )
    if (j := _endless_column(face, optimum.primal, run, method)) is not None:
        found.append(optimum.primal)
        name = clipped(problem.column_names[j])
        raise LimitReached(f"there are infinitely many, as column {name} takes endless values")
    reporter = Reporter(face, run)
    collector = _Collector(face, method, reporter, found, limit)
    forest = Forest(face, method, parameters, collector, reporter)
    floats = parameters.floats and face.nonzero_count > parameters.tiny_nonzeros
    rounds = parameters.float_cut_rounds if floats else parameters.exact_cut_rounds
    kind = _LogicalListingSearch if face.has_logic else _ListingSearch
    search = kind(
        forest.new_kernel(), forest.relaxation_maker(floats=floats), collector, cut_rounds=rounds
    )
    run.stage = "listing the solutions"
    while not search.step():
        pass
    # The lemma takes the place on the checker's stack that the extra row has in the search.
    opening = Lemma(columns, tuple(map(int, whole)), side), Close((CUTOFF,), (-1,), 1)
    steps = write_proof(search.kernel, math.inf).steps
    return Proof((*opening, *steps), problem.column_names, problem.row_names)


def _endless_column(face: Problem, point: Vector, run: Run, method: ExactMethod) -> int | None:
    """Return an integer column that some ray of the face moves. A multiple of the ray is whole."""
    one_sided: dict[int, int] = {}  # the sign of a cost that pushes it off its bound
    objectives = [one_sided]
    for j, (lower, upper) in enumerate(zip(face.column_lower, face.column_upper)):
        if face.integer[j] and lower is None and upper is None:
            objectives += [{j: 1}, {j: -1}]
        elif face.integer[j] and None in (lower, upper):
            one_sided[j] = 1 if lower is None else -1
    for signs in filter(None, objectives):
        costs = [mpq(face.sense.sign * signs.get(j, 0)) for j in range(face.column_count)]
        pushed = face.replace(costs=tuple(costs))
        outcome = solve_lp(method, pushed.relaxation(), run, None)
        # A logical constraint may forbid the ray.
        if isinstance(outcome, Unbounded) and accepts(pushed, Unbounded(point, outcome.ray)):
            return next(j for j in signs if outcome.ray[j])
    return None


class _Collector(Incumbent):
    """Keeps each feasible point, and never sets a value to beat."""

    def __init__(
        self,
        face: Problem,
        method: ExactMethod,
        reporter: Reporter,
        found: list[Vector],
        limit: int,
    ) -> None:
        super().__init__(face, method, reporter)
        self.entries: set[tuple[Number, ...]] = set()
        self._found, self._limit = found, limit

    def offer_exact(self, point: Sequence[mpq], source: Any) -> bool:
        entry = tuple(compress(point, self._problem.integer))
        if entry in self.entries or not super().offer_exact(point, source):
            return False
        assert self.best is not None
        if len(self._found) == self._limit:
            raise LimitReached(f"there are more than the limit of {self._limit:,}")
        self._found.append(self.best[1])
        self.entries.add(entry)
        self._reporter.run.statistics["solutions"] = len(self._found)
        self.best = self.cutoff = None
        return True


class _ListingSearch(Search):
    _incumbent: _Collector

    def _expand(self, node: Node, found: NodeSolution) -> None:
        if not self._closes_as_listed(node):  # a logical branch may reach an entry twice
            super()._expand(node, found)

    def _take_point(self, node: Node, solution: NodeSolution) -> NodeSolution | None:
        kernel, point = self.kernel, solution.point
        assert point is not None
        if free := kernel.domain.free_integers():
            # To fix a column that is off its lower bound usually fixes many others.
            j = next((j for j in free if point[j] != kernel.domain.lower[j]), free[0])
            self._branch_beside(node, j, nearest(point[j]))
            return None
        offer = self._incumbent.offer_exact if solution.exact else self._incumbent.offer_rounded
        offer(point, "relaxation")
        if self._closes_as_listed(node):
            return None
        assert not solution.exact
        return self._evaluate(node, self.relaxation.solve_exactly())

    def _closes_as_listed(self, node: Node) -> bool:
        domain = self.kernel.domain
        lower, upper = (tuple(compress(s, domain.integer)) for s in (domain.lower, domain.upper))
        if lower != upper or lower not in self._incumbent.entries:
            return False
        self.kernel.log.attach(node, Fragment((Listed(),), math.inf, STEP_WORK))
        return True

    def _branch_beside(self, node: Node, j: int, value: int) -> None:
        """Branch beside a column's whole value."""
        upper = self.kernel.domain.upper[j]
        least = value if upper is not None and upper <= value else value + 1
        up, down = self.kernel.log.branch(Change(j, False, least))
        up.origin = down.origin = least - mpq(1, 2)
        near, far = (up, down) if least == value else (down, up)
        self.open.push(near, far, self.relaxation.basis())


class _LogicalListingSearch(_ListingSearch, LogicalSearch):
    pass
