"""Try ever dearer guesses until the checker accepts one, and end with exact pivots if none is.

The order is: the caller's basis, HiGHS, the LP of least violation, iterative refinement, HiGHS on
high-precision tableaux, a high-precision simplex, and exact pivots. Each stage makes a bounded
number of guesses, and the last always ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from exactlp.basis import Basis
from exactlp.certificate import Infeasible, Optimal, Outcome, Status
from exactlp.checker import accepts
from exactlp.guided.floats import FloatModel
from exactlp.guided.propose import propose
from exactlp.guided.scaling import Scaling
from exactlp.guided.vertex import BasicSolution, Guess
from exactlp.linalg.system import SingularSystem
from exactlp.problem import Problem
from exactlp.run import Run

_REFINEMENTS = 8
_PRECISIONS = (512, 1024, 2048, 4096)
_SMALL_TABLEAU = 40_000
_MEDIUM_TABLEAU = 500_000
_LARGEST_TABLEAU = 2_000_000

# Where each guess came from, and its outcome if that is proven.
_Attempts = Iterator[tuple[str, Outcome | None]]


def guided(problem: Problem, run: Run, basis: Basis | None = None) -> Outcome:
    """Solve an LP exactly from floating-point guesses."""
    run.statistics.setdefault("float_iterations", 0)
    run.statistics.setdefault("guesses", 0)
    return _Guessing(problem, run, basis and basis.aligned_to(problem)).solve()


class _Scaled:
    def __init__(self, problem: Problem, scaling: Scaling) -> None:
        self.scaling, self.problem = scaling, scaling.apply(problem)
        self.floats = FloatModel.of(self.problem)


class _Guessing:
    def __init__(self, problem: Problem, run: Run, basis: Basis | None) -> None:
        self._problem, self._run = problem, run
        self._last = None if basis is None else Guess(basis)
        self._vertex: BasicSolution | None = None  # of the last guess, if that was a true basis
        self._last_solved: BasicSolution | None = None
        self._tried: list[Guess] = []

    def solve(self) -> Outcome:
        for source, outcome in self._attempts():
            if outcome is not None:
                technique = f", solved by {self._vertex.technique}" if self._vertex else ""
                self._run.statistics["route"] = source + technique
                return outcome
        from exactlp.methods.simplex import repair, simplex

        self._run.stage = "exact pivots"
        if self._last is None:
            self._run.statistics["route"] = "exact simplex"
            return simplex(self._problem, self._run)
        self._run.statistics["route"] = "a guessed basis, repaired by exact pivots"
        return repair(self._problem, self._run, self._last.basis)

    def _attempts(self) -> _Attempts:
        yield "the given basis", self._confirm(self._last)
        yield from self._ask_highs()
        if self._last is None or self._last.status in (Status.INFEASIBLE, Status.UNKNOWN):
            yield from self._minimise_violation()
        yield from self._refine()
        yield from self._raise_precision()

    def _ask_highs(self) -> _Attempts:
        size = self._problem.row_count + self._problem.column_count
        pivots = 3 * size if self._needs_precision() else None
        for model in self._float_models():
            self._run.stage = "guessing a basis"
            guess = propose(self._problem, model, self._run, self._last_basis, pivots=pivots)
            yield "a basis from HiGHS", self._confirm(guess)
            if guess is not None and guess.status is not Status.UNKNOWN:
                return

    def _minimise_violation(self) -> _Attempts:
        from exactlp.guided.elastic import elastic_problem, original_basis

        if self._needs_precision():
            return
        elastic = elastic_problem(self._problem)
        inner = _Guessing(elastic, self._run, None)
        for _, found in chain(inner._ask_highs(), inner._refine()):
            if isinstance(found, Optimal) and found.basis is not None:
                basis = original_basis(self._problem, elastic, found.basis)
                if found.objective > 0:
                    self._vertex = inner._vertex
                    yield "HiGHS's basis of least violation", Infeasible(found.dual, basis=basis)
                yield "HiGHS's basis of least violation", self._confirm(Guess(basis))
                return

    def _refine(self) -> _Attempts:
        from exactlp.guided.refinement import refine

        for _ in range(0 if self._needs_precision() else _REFINEMENTS):
            self._run.stage = "refining the guess"
            if self._vertex is None:
                return
            guess = refine(self._vertex, self._scaled.problem, self._scaled.scaling, self._run)
            if guess is None or guess in self._tried:
                return
            yield "a basis from HiGHS with iterative refinement", self._confirm(guess)

    def _raise_precision(self) -> _Attempts:
        if not (self._suits_a_tableau() or self._exact_pivots_look_dearer()):
            return
        from exactlp.guided.rebasing import rebased_guess
        from exactlp.guided.tableau import guess_precisely

        self._run.stage = "guessing from high-precision tableaux"
        guess = rebased_guess(self._geometric.problem, self._last_basis, self._run)
        yield "a basis from HiGHS on high-precision tableaux", self._confirm(guess)
        for bits in _PRECISIONS:
            self._run.stage = f"guessing with {bits} bits"
            guess = guess_precisely(self._geometric.problem, self._last_basis, bits, self._run)
            yield f"a basis from a {bits}-bit simplex", self._confirm(guess)

    @property
    def _last_basis(self) -> Basis | None:
        return None if self._last is None else self._last.basis

    def _float_models(self) -> Iterator[FloatModel]:
        if self._plain.is_well_scaled:
            yield self._plain
        yield self._scaled.floats

    def _confirm(self, guess: Guess | None) -> Outcome | None:
        """Solve the guess exactly, and return its outcome if the checker accepts that."""
        if guess is None:
            return None
        self._last = guess
        if guess.status is Status.UNKNOWN:
            self._vertex = None
            return None
        if guess in self._tried:
            return None
        self._tried.append(guess)
        self._vertex = None
        self._run.stage = "solving the basis exactly"
        self._run.statistics["guesses"] += 1
        try:
            vertex = BasicSolution(self._problem, guess.basis, self._run)
            outcome = vertex.outcome(guess)
        except SingularSystem:
            return None
        self._vertex = self._last_solved = vertex
        self._run.stage = "checking"
        return outcome if accepts(self._problem, outcome) else None

    def _needs_precision(self) -> bool:
        """Whether doubles will probably fail, and high-precision tableaux can take over."""
        return self._suits_a_tableau() and not self._plain.is_well_scaled

    def _suits_a_tableau(self) -> bool:
        """On a large sparse LP, sparse exact pivots are cheaper than dense inexact ones."""
        cells = self._problem.row_count * self._problem.column_count
        dense = 10 * self._problem.nonzero_count >= cells
        return cells <= (_LARGEST_TABLEAU if dense else _SMALL_TABLEAU)

    def _exact_pivots_look_dearer(self) -> bool:
        """They need the rational LU, which has just proved too slow for a basis."""
        cells = self._problem.row_count * self._problem.column_count
        technique = self._last_solved and self._last_solved.technique
        return cells <= _MEDIUM_TABLEAU and technique in ("lifting", "FLINT")

    @cached_property
    def _plain(self) -> FloatModel:
        return FloatModel.of(self._problem)

    @cached_property
    def _geometric(self) -> _Scaled:
        return _Scaled(self._problem, Scaling.of(self._problem))

    @cached_property
    def _scaled(self) -> _Scaled:
        """For doubles. If no scaling makes all entries mild, the small ones must give way."""
        if self._geometric.floats.has_mild_entries:
            return self._geometric
        return _Scaled(self._problem, Scaling.by_largest(self._problem))
