"""Try ever dearer guesses until the checker accepts one, and end with exact pivots if none is.

The order is: the caller's basis, HiGHS, a loosened model, the LP of least violation, nearly
dependent columns set apart, iterative refinement, HiGHS on high-precision tableaux, a sparse
simplex of growing precision, and exact pivots.
Each stage makes a bounded number of guesses, and the last always ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from exactlp.basis import Basis
from exactlp.certificate import Infeasible, Outcome, Status
from exactlp.checker import accepts
from exactlp.guided.elastic import elastic_problem, original_basis
from exactlp.guided.forms import Forms, ScaledForm
from exactlp.guided.highs import is_available
from exactlp.guided.propose import Route, propose
from exactlp.guided.vertex import BasicSolution, Guess
from exactlp.linalg.system import SingularSystem
from exactlp.problem import Problem
from exactlp.run import Run

if TYPE_CHECKING:
    from exactlp.guided.refinement import RoundedSolution

_SEPARATIONS = 3
_REFINEMENTS = 16
_ALTERNATIONS = 4
_FEW_PIVOTS = 150
_PRECISIONS = (256, 512, 1024, 2048, 4096)
_RAYLESS_NONZEROS = 10_000  # up to here the LP of least violation costs less than importing NumPy
_MEDIUM_NONZEROS = 50_000  # up to here it costs less than asking HiGHS in another way
_TABLEAU_PRECISIONS = (512, 1024)

# Where each guess came from, and its outcome if that is proven.
_Attempts = Iterator[tuple[str, Outcome | None]]


def guided(problem: Problem, run: Run, basis: Basis | None = None) -> Outcome:
    """Solve an LP exactly from floating-point guesses."""
    run.statistics.setdefault("float_iterations", 0)
    run.statistics.setdefault("guesses", 0)
    return _Guessing(problem, run, basis and basis.aligned_to(problem)).solve()


class _Guessing:
    def __init__(self, problem: Problem, run: Run, basis: Basis | None) -> None:
        self._problem, self._run = problem, run
        self._last = None if basis is None else Guess(basis)
        # The solution of the last guess, if that was a true basis.
        self._vertex: BasicSolution | RoundedSolution | None = None
        self._tried: list[Guess] = []
        self._forms = Forms(problem)
        self._asked: tuple[ScaledForm, Route, int] | None = None  # HiGHS's last task
        self._may_be_infeasible = True  # until the LP of least violation has had its turn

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
        if not self._forms.needs_precision:
            yield from self._loosen()
            if self._last is None or self._last.status in (Status.INFEASIBLE, Status.UNKNOWN):
                yield from self._minimise_violation()
            yield from self._separate()
            yield from self._refine()
            yield from self._alternate()
        yield from self._rebase()
        yield from self._boost()

    def _ask_highs(self) -> _Attempts:
        """Go through HiGHS's methods until one reaches a verdict."""
        basis = self._last_basis
        start = None if basis is None else (basis.columns, basis.rows)
        is_small = self._problem.nonzero_count <= _RAYLESS_NONZEROS
        for form, route, pivots in self._forms.tries(start is not None):
            self._run.stage, self._asked = "guessing a basis", (form, route, pivots)
            rayless = is_small and route in ("presolved", "direct") and self._may_be_infeasible
            found = propose(form.floats, self._run, start, route, pivots, wants_ray=not rayless)
            method = "HiGHS's interior-point method" if route == "interior" else "HiGHS"
            if rayless and found.status is Status.INFEASIBLE:
                yield from self._minimise_violation()
                continue
            yield f"a basis from {method}", self._confirm(found.guess(self._problem))
            if found.places is not None and found.status is not Status.UNKNOWN:
                return
            if (
                found.is_lost
                and self._problem.nonzero_count <= _MEDIUM_NONZEROS
                and not self._forms.needs_precision
            ):
                yield from self._minimise_violation()

    def _loosen(self) -> _Attempts:
        if self._last is None or self._last.status is not Status.OPTIMAL:
            self._run.stage = "guessing a basis"
            found = propose(self._forms.scaled.floats.loosened(), self._run, wants_ray=False)
            if found.status is Status.OPTIMAL:
                # Doubles can neither refine this basis, nor tell whether it is final.
                self._last = found.guess(self._problem)
                yield from self._boost()

    def _minimise_violation(self) -> _Attempts:
        if not self._may_be_infeasible:
            return
        self._may_be_infeasible = False
        inner = _LeastViolation(self._problem, self._run)
        for _, found in chain(inner._ask_highs(), inner._refine()):
            if isinstance(found, Infeasible):
                self._vertex = inner._vertex
                yield "HiGHS's basis of least violation", found
            elif found is not None and found.basis is not None:
                guess = Guess(original_basis(self._problem, inner._problem, found.basis))
                yield "HiGHS's basis of least violation", self._confirm(guess)
                return

    def _separate(self) -> _Attempts:
        """Ask HiGHS again, with the differences between nearly dependent free columns magnified."""
        from exactlp.guided.remainders import with_remainders

        for _ in range(_SEPARATIONS):
            if self._asked is None or not isinstance(self._vertex, BasicSolution):
                return
            self._run.stage = "refining the guess"
            last, route, pivots = self._asked
            try:
                form = with_remainders(last, self._vertex)
            except SingularSystem:  # it stays hidden for as long as every right side is 0
                form = self._vertex = None
            if form is None:
                return
            found = propose(form.floats, self._run, None, route, pivots)
            if found.status is Status.UNKNOWN:
                return
            self._asked = form, route, pivots
            source = "a basis from HiGHS with nearly dependent columns set apart"
            yield source, self._confirm(found.guess(self._problem))

    def _refine(self) -> _Attempts:
        from exactlp.guided.refinement import RoundedSolution, refine

        forms, failures = self._forms, 0
        form = self._asked[0] if self._asked else forms.first
        for _ in range(_REFINEMENTS):
            if self._vertex is None or failures == 2:
                return
            self._run.stage = "refining the guess"
            if isinstance(self._vertex, BasicSolution):
                try:
                    self._vertex = RoundedSolution(self._vertex)
                except SingularSystem:
                    self._vertex = None
                    return
            # HiGHS's own scaling is too mild for a magnified LP whose entries span many digits.
            if form is forms.plain and not form.floats.suits_interior_points:
                form = forms.levelled
            guess = refine(self._vertex, form.with_slacks, form.scaling, self._run)
            if guess is None or guess in self._tried:
                # Whether HiGHS stalls on a model at its limits depends much on the scaling.
                form = forms.geometric if form is forms.levelled else forms.levelled
                failures += 1
            else:
                failures = 0
                yield "a basis from HiGHS with iterative refinement", self._confirm(guess)

    def _alternate(self) -> _Attempts:
        """A few precise pivots often get past the place where refinement stalled."""
        from exactlp.guided.boosting import guess_precisely

        if self._forms.suits_a_tableau or self._problem.nonzero_count > _MEDIUM_NONZEROS:
            return
        for _ in range(_ALTERNATIONS if self._vertex else 0):
            bits, scaled = _PRECISIONS[0], self._forms.geometric.problem
            self._run.stage = f"guessing with {bits} bits"
            guess = guess_precisely(scaled, self._last_basis, bits, self._run, _FEW_PIVOTS)
            if guess.status is not Status.UNKNOWN:
                yield f"a basis from a {bits}-bit simplex", self._confirm(guess)
                return
            yield f"a basis from a {bits}-bit simplex", self._confirm(Guess(guess.basis))
            yield from self._refine()

    def _rebase(self) -> _Attempts:
        if self._forms.suits_a_tableau and is_available():
            from exactlp.guided.rebasing import rebased_guess

            for bits in _TABLEAU_PRECISIONS:
                self._run.stage = "guessing from high-precision tableaux"
                scaled = self._forms.geometric.problem
                guess = rebased_guess(scaled, self._last_basis, bits, self._run)
                yield "a basis from HiGHS on high-precision tableaux", self._confirm(guess)

    def _boost(self) -> _Attempts:
        from exactlp.guided.boosting import guess_precisely

        for bits in _PRECISIONS:
            self._run.stage = f"guessing with {bits} bits"
            scaled = self._forms.geometric.problem
            guess = guess_precisely(scaled, self._last_basis, bits, self._run)
            yield f"a basis from a {bits}-bit simplex", self._confirm(guess)

    @property
    def _last_basis(self) -> Basis | None:
        return None if self._last is None else self._last.basis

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
            outcome = self._proven(vertex, guess)
        except SingularSystem:
            return None
        self._vertex = vertex
        return outcome

    def _proven(self, vertex: BasicSolution, guess: Guess) -> Outcome | None:
        outcome = vertex.outcome(guess)
        self._run.stage = "checking"
        return outcome if accepts(self._problem, outcome) else None


class _LeastViolation(_Guessing):
    """Its outcome is the original's infeasibility, or else its own optimum, which is then 0."""

    def __init__(self, original: Problem, run: Run) -> None:
        super().__init__(elastic_problem(original), run, None)
        self._original, self._may_be_infeasible = original, False

    def _proven(self, vertex: BasicSolution, guess: Guess) -> Outcome | None:
        # The duals may be a witness even if the basis is not quite optimal, and they need no point.
        basis = original_basis(self._original, self._problem, vertex.basis)
        witness = Infeasible(vertex.duals, basis=basis)
        return witness if accepts(self._original, witness) else super()._proven(vertex, guess)
