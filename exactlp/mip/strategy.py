"""Decide which tree to grow, and turn the result into an outcome.

A plain tree comes first. If it does not close soon, HiGHS is asked for a better incumbent, and a
tree that branches on lattice directions takes turns with it, each turn twice as long as the last.
Whichever closes first gives the proof. Turns count nodes, never seconds, so a run repeats.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exactlp.certificate import Infeasible, Optimal, Outcome, Unknown
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.relaxation import ExactMethod, ExactRelaxation, Relaxation
from exactlp.mip.reporter import Reporter
from exactlp.mip.search import Search
from exactlp.mip.system import Bound, System
from exactlp.mip.transcript import write_proof
from exactlp.problem import Problem

if TYPE_CHECKING:
    from exactlp.mip.directions import Directions

_TINY_NONZEROS = 60  # up to here a few exact nodes cost less than loading HiGHS and NumPy
_CHEAP_NONZEROS = 200  # here an exact node costs about two guided ones
_COST_BITS = 44  # a longer cost leaves a double too few bits to compare sums of them
_FEW_COLUMNS = 30
_SOME_COLUMNS = 70
_FIRST_TURN = 50
_CORNERS_PER_TURN = 10
_FIRST_SUGGESTION = 300  # nodes
_EXACT_CUT_ROUNDS = 4
_FLOAT_CUT_ROUNDS = 25


@dataclass(frozen=True)
class Settings:
    method: ExactMethod
    floats: bool  # whether HiGHS may be asked
    cuts: bool
    lattice: bool
    suggestions: bool = False
    symmetry: bool = False
    clauses: bool = False


class Strategy:
    def __init__(self, problem: Problem, settings: Settings, reporter: Reporter) -> None:
        self.incumbent = Incumbent(problem, settings.method, reporter)
        self._problem, self._settings = problem, settings
        self._reporter, self._run = reporter, reporter.run
        self._searches: list[Search] = []
        self._current: Search | None = None
        self._lattice: Search | None = None
        self._corner: Search | None = None
        self._depth = mpq(0)  # how far past the relaxation's optimum the corner reaches
        self._lattice_had_cutoff: bool | None = None
        self._is_vast = False  # whether the lattice's columns have very many values
        self._asked_at = 0  # the plain tree's size when HiGHS was last asked

    def solve(self) -> None:
        """Search until some tree is closed."""
        settings = self._settings
        stays_exact = not settings.floats or self._has_fine_objective()
        exact_first = stays_exact or self._problem.nonzero_count <= _TINY_NONZEROS
        plain = self._plain_search(floats=not exact_first)
        turn = _FIRST_TURN
        while not self._advance(plain, turn):
            if settings.lattice and self._try_lattice(plain, turn):
                return
            if exact_first and not stays_exact:
                exact_first = False
                plain = self._plain_search(floats=True)
            elif settings.suggestions and not stays_exact and self._needs_suggestion(plain):
                self._ask_highs(plain)
            if plain.would_shrink():
                self._restart(plain)
            turn *= 2

    def outcome(self, reason: str = "", work: float = math.inf) -> Outcome:
        """Return the most that this much checking can prove, with `reason` if it falls short."""
        objective, point = self.incumbent.best or (None, None)
        for search in self._searches:
            if objective is not None:
                search.tree.system.demand_better_than(objective)
        bounds = [(search.tree.provable_bound(work), search.tree) for search in self._searches]
        bound, tree = max(bounds, key=lambda pair: pair[0], default=(-math.inf, None))
        if tree is None or bound == -math.inf:
            self._reporter.bound(None)
            return Unknown(reason, objective, point)
        proof = write_proof(tree, bound)
        self._run.statistics["proof_steps"] = len(proof.steps)
        if bound == math.inf:
            self._reporter.bound(None)
            return Infeasible(None, proof=proof)
        value = tree.system.outward(bound)
        self._reporter.bound(value)
        if point is not None and value == objective:
            return Optimal(value, point, None, proof=proof)
        return Unknown(reason, objective, point, value, proof=proof)

    def _has_fine_objective(self) -> bool:
        """Whether the model is small, and doubles cannot tell its good points apart."""
        if self._problem.nonzero_count > _CHEAP_NONZEROS:
            return False
        _, costs = System(self._problem).objective
        return max(map(int.bit_length, costs), default=0) > _COST_BITS

    def _advance(self, search: Search, nodes: int) -> bool:
        if search is not self._current:
            self._reporter.started(search.tree.system, resumed=search in self._searches)
            self._current = search
            if search not in self._searches:
                self._searches.append(search)
        self._run.stage = "branch and cut"
        return search.advance(nodes)

    def _plain_search(self, *, floats: bool) -> Search:
        rounds = _FLOAT_CUT_ROUNDS if floats else _EXACT_CUT_ROUNDS
        return self._search(System(self._problem), floats, rounds * self._settings.cuts, 0)

    def _search(self, system: System, floats: bool, cut_rounds: int, leading: int) -> Search:
        def make_relaxation(system: System, numbers: Sequence[int]) -> Relaxation:
            exact = ExactRelaxation(system, numbers, self._settings.method, self._run)
            if not floats:
                return exact
            from exactlp.mip.float_relaxation import FloatRelaxation, fits_doubles

            return FloatRelaxation(system, exact, self._run) if fits_doubles(system) else exact

        return Search(
            system,
            make_relaxation,
            self.incumbent,
            self._reporter,
            cut_rounds=cut_rounds,
            leading=leading,
        )

    def _try_lattice(self, plain: Search, turn: int) -> bool:
        from exactlp.mip import directions

        plain.tree.visit(plain.tree.root)
        system = plain.tree.system
        size, is_wide = len(system.lower), bool(directions.wide_columns(system))
        is_small = size <= _FEW_COLUMNS
        # The larger the model, the dearer the reduction and the less likely it is to help.
        general = len(directions.general_columns(system))
        is_likely = is_small or 0 < general <= (
            size if size <= _SOME_COLUMNS else _FEW_COLUMNS // 2
        )
        if turn < _FIRST_TURN * (1 if is_wide and is_small else 4 if is_likely else 32):
            return False
        has_cutoff = self.incumbent.best is not None
        # A cutoff can make an unbounded region bounded, which changes the thin directions.
        if self._lattice_had_cutoff is None or (is_wide and has_cutoff != self._lattice_had_cutoff):
            self._lattice_had_cutoff = has_cutoff
            self._run.stage = "reducing a lattice"
            found = None if has_cutoff else directions.equation_obstacle(system)
            if found is None and (columns := directions.lattice_columns(plain.tree)):
                found = directions.thin_directions(
                    system, columns, self._settings.method, self._run
                )
            if found is not None:
                self._is_vast = is_wide and not found.is_narrow
                self._lattice = self._lattice_search(found, floats=not self._is_vast)
                self._look_inside(found)
        if self._lattice is None:
            return False
        if self._settings.floats and self._is_vast:  # an exact node costs many guided ones
            turn = turn * _CHEAP_NONZEROS // (_CHEAP_NONZEROS + self._problem.nonzero_count)
        if not is_small and self._lattice.nodes and _bound(self._lattice) < _bound(plain):
            turn //= 8
        if self._advance(self._lattice, turn):
            return True
        return self._is_vast and is_likely and self._try_corner(plain, turn)

    def _look_inside(self, found: Directions) -> None:
        from exactlp.mip.inner_point import inner_point

        point = inner_point(self._problem, found, self._settings.method, self._run)
        if point is not None:
            self.incumbent.offer_rounded(point, "relaxation")

    def _try_corner(self, plain: Search, turn: int) -> bool:
        """Reduce the lattice for the relaxation's best corner alone, cut off near the bound.

        Directions that suit a vast region can be hopeless at the scale of its best points.
        """
        from exactlp.mip import directions

        method, system = self._settings.method, System(self._problem)
        tip = directions.relaxed_optimum(system, method, self._run)
        columns = directions.lattice_columns(plain.tree)
        if not system.objective[0] or not columns or tip == math.inf:
            return False
        for attempt in range(_CORNERS_PER_TURN):
            best = system.inward(self.incumbent.best[0]) if self.incumbent.best else math.inf
            depth = min(best - tip, 8 * (max(tip, *map(_bound, self._searches)) - tip))
            if self._corner is None or not self._depth / 4 <= depth <= 4 * self._depth:
                self._run.stage = "reducing a lattice"
                system.demand_better_than(system.outward(tip + depth + system.whole_objective))
                found = directions.thin_directions(system, columns, method, self._run, cropped=True)
                self._corner, self._depth = self._lattice_search(found, floats=False), mpq(depth)
            elif attempt:
                break
            if self._corner is None:
                break
            if self._advance(self._corner, turn):
                return True
        return False

    def _lattice_search(self, found: Directions | None, *, floats: bool) -> Search | None:
        if found is None:
            return None
        system = System(self._problem, found.terms)
        return self._search(system, floats and self._settings.floats, 0, found.bounded)

    def _needs_suggestion(self, plain: Search) -> bool:
        """Ask each time that the tree has grown sixfold, or doubled while there is no point."""
        from exactlp.mip.directions import general_columns

        plain.tree.visit(plain.tree.root)
        if self._problem.column_count <= _FEW_COLUMNS and general_columns(plain.tree.system):
            return False  # a case for the lattice, on which HiGHS may dive without end
        if self.incumbent.best is None:
            return plain.nodes >= max(_FIRST_SUGGESTION // 6, 2 * self._asked_at)
        return plain.nodes >= max(_FIRST_SUGGESTION, 6 * self._asked_at)

    def _ask_highs(self, plain: Search) -> None:
        from exactlp.mip.suggestion import suggest

        assert plain.visited is not None
        self._run.stage = "asking HiGHS for a point"
        is_early, self._asked_at = plain.nodes < 3 * _FIRST_SUGGESTION, plain.nodes
        start = self.incumbent.best and self.incumbent.best[1]
        # The columns that never moved make a far smaller model, which usually holds the optimum.
        nodes = 1 if is_early else plain.nodes // 16
        point = suggest(self._problem, start, plain.visited.seen(), nodes, self._run)
        if point is None and start is None:
            point = suggest(
                self._problem, None, plain.visited.within_reach(), plain.nodes, self._run
            )
        if point is not None and self.incumbent.offer_rounded(point, "suggestion") and is_early:
            self._restart(plain)

    def _restart(self, plain: Search) -> None:
        plain.restart()
        self._reporter.started(plain.tree.system)
        self._current = plain


def _bound(search: Search) -> Bound:
    return search.tree.provable_bound()
