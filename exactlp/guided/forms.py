"""The scalings of one problem, and the order in which HiGHS's methods are tried on them.

Every choice rests on sizes and counted pivots, never on the clock, so a run repeats.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from exactlp.guided.floats import FloatModel
from exactlp.guided.propose import Route, patience
from exactlp.guided.scaling import Scaling
from exactlp.problem import Problem

# Pivots times non-zeros: about half a second. The simplex method wins where it needs few pivots.
# Where it needs many, the interior-point method is up to ten times faster.
_SIMPLEX_WORK = 130_000_000
_LONG_ROW = 50  # non-zeros, on average
_WIDE = 10  # with so many columns for each row, presolve costs more than the few pivots
_SMALL_TABLEAU = 40_000
_LARGEST_TABLEAU = 2_000_000


class ScaledForm:
    """A problem under one scaling, exactly and in doubles."""

    def __init__(self, problem: Problem, scaling: Scaling, floats: FloatModel | None) -> None:
        self.scaling, self._original = scaling, problem
        self.floats = floats or FloatModel.of(self.problem)

    @cached_property
    def problem(self) -> Problem:
        return self.scaling.apply(self._original)

    @cached_property
    def with_slacks(self) -> FloatModel:
        return self.floats.with_slacks()


class Forms:
    """Each form is made when it is first needed."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @cached_property
    def plain(self) -> ScaledForm:
        problem = self._problem
        unscaled = Scaling([0] * problem.row_count, [0] * problem.column_count, 0)
        return ScaledForm(problem, unscaled, FloatModel.of(problem))

    @cached_property
    def geometric(self) -> ScaledForm:
        return self._under(Scaling.of(self._problem))

    @cached_property
    def levelled(self) -> ScaledForm:
        return self._under(Scaling.by_largest(self._problem))

    def _under(self, scaling: Scaling) -> ScaledForm:
        plain = self.plain.floats
        is_safe = plain.is_well_scaled and scaling.is_mild  # then no exact copy is needed
        return ScaledForm(self._problem, scaling, plain.scaled(scaling) if is_safe else None)

    @property
    def scaled(self) -> ScaledForm:
        """For doubles. If no scaling makes all entries mild, the small ones must give way."""
        return self.geometric if self.geometric.floats.has_mild_entries else self.levelled

    @property
    def first(self) -> ScaledForm:
        return self.plain if self.plain.floats.is_well_scaled else self.scaled

    @property
    def suits_a_tableau(self) -> bool:
        """Whether the problem is so small or so dense that its whole tableau can be computed."""
        cells = self._problem.row_count * self._problem.column_count
        dense = 10 * self._problem.nonzero_count >= cells
        return cells <= (_LARGEST_TABLEAU if dense else _SMALL_TABLEAU)

    @property
    def needs_precision(self) -> bool:
        """Whether doubles will probably fail, and high-precision tableaux can take over."""
        return self.suits_a_tableau and not self.plain.floats.is_well_scaled

    def tries(self, is_warm: bool) -> Iterator[tuple[ScaledForm, Route, int]]:
        """Yield what to ask HiGHS, and its pivots, for as long as it reaches no verdict."""
        problem, form = self._problem, self.first
        size = problem.row_count + problem.column_count
        if self.needs_precision:
            yield form, "stepwise", 3 * size
            return
        affordable, usual = _SIMPLEX_WORK // (problem.nonzero_count + 1), 1000 + 2 * size
        is_wide = problem.column_count >= _WIDE * problem.row_count
        simplex: Route = "direct" if is_wide and not is_warm else "presolved"
        if is_warm or affordable >= usual or not form.floats.suits_interior_points:
            yield form, simplex, usual
        else:
            # A hard LP takes two pivots a row or more, and an easy one seldom under a half. With
            # long rows interior points are slow, so the simplex method gets even a slim chance.
            is_dense = problem.nonzero_count >= _LONG_ROW * problem.row_count
            has_a_chance = affordable >= (0.5 if is_dense else 2) * problem.row_count
            if has_a_chance:
                yield form, simplex, affordable
            cleanup = max(affordable, problem.row_count // 4)  # the pivots after the crossover
            yield form, "interior", cleanup
            if not has_a_chance:  # there may be no optimum, and only pivots lead to a ray
                yield form, simplex, affordable
            if form is self.plain:
                yield self.scaled, "interior", cleanup
        yield self.levelled, "presolved", 2 * patience(form.floats)
        yield form, "presolved", 4 * patience(form.floats)
