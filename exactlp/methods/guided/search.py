"""Try ever dearer guesses until the checker accepts one, and end with exact pivots if none is.

The order is: the caller's basis, HiGHS, iterative refinement, a simplex in high precision, and
exact pivots. Each stage makes a bounded number of guesses and the last always ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from exactlp.basis import Basis, Place
from exactlp.certificate import Infeasible, Optimal, Outcome, Status
from exactlp.linalg.system import SingularSystem
from exactlp.methods.guided.floats import FloatModel
from exactlp.methods.guided.propose import propose
from exactlp.methods.guided.scaling import Scaling
from exactlp.methods.guided.vertex import Guess, Vertex
from exactlp.methods.run import Run
from exactlp.problem import Problem

_REFINEMENTS = 8
_PRECISIONS = (320, 1024, 4096)
_SMALL_TABLEAU = 40_000
_LARGEST_TABLEAU = 2_000_000


def guided(problem: Problem, run: Run, basis: Basis | None = None) -> Outcome:
    """Solve an LP exactly from floating-point guesses."""
    run.statistics.setdefault("float_iterations", 0)
    run.statistics.setdefault("guesses", 0)
    return _Search(problem, run, basis and basis.aligned_to(problem)).solve()


class _Search:
    def __init__(self, problem: Problem, run: Run, basis: Basis | None) -> None:
        self._problem, self._run = problem, run
        self._last: Guess | None = basis and Guess(basis)
        self._vertex: Vertex | None = None  # of the last guess, if that was a true basis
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

    def _attempts(self) -> Iterator[tuple[str, Outcome | None]]:
        yield "the given basis", self._confirm(self._last)
        for model in self._float_models():
            self._run.stage = "guessing a basis"
            guess = propose(self._problem, model, self._run, self._last and self._last.basis)
            yield "a basis from HiGHS", self._confirm(guess)
            if guess is not None and guess.status is not Status.UNKNOWN:
                break
        for _ in range(_REFINEMENTS):
            if self._vertex is None:
                break
            from exactlp.methods.guided.refinement import refine

            self._run.stage = "refining the guess"
            guess = refine(self._vertex, self._scaling, self._run)
            if guess is None or guess in self._tried:
                break
            yield "a basis from HiGHS with iterative refinement", self._confirm(guess)
        if self._suits_a_tableau():
            from exactlp.methods.guided.tableau import guess_precisely

            scaled = self._scaling.apply(self._problem)
            for bits in _PRECISIONS:
                self._run.stage = f"guessing with {bits} bits"
                guess = guess_precisely(scaled, self._last and self._last.basis, bits, self._run)
                yield f"a basis from a {bits}-bit simplex", self._confirm(guess)

    def _float_models(self) -> Iterator[FloatModel]:
        plain = FloatModel.of(self._problem)
        if plain.is_well_scaled():
            yield plain
        yield FloatModel.of(self._problem, self._scaling)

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
            vertex = Vertex(self._problem, guess.basis, self._run)
            outcome = vertex.outcome(guess)
        except SingularSystem:
            return None
        self._vertex = vertex
        self._run.stage = "checking"
        return outcome if self._run.accepts(self._problem, outcome) else None

    def _suits_a_tableau(self) -> bool:
        """On a large sparse LP, sparse exact pivots are cheaper than dense inexact ones."""
        cells = self._problem.row_count * self._problem.column_count
        dense = 10 * self._problem.nonzero_count >= cells
        return cells <= (_LARGEST_TABLEAU if dense else _SMALL_TABLEAU)

    @cached_property
    def _scaling(self) -> Scaling:
        return Scaling.of(self._problem)
