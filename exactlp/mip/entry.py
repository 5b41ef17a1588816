"""Branch and cut, as the three methods that `solve` can choose."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from exactlp.basis import Basis
from exactlp.certificate import (
    BOUND_BEATEN,
    NODE_LIMIT,
    TIME_LIMIT,
    Optimal,
    Outcome,
    Unbounded,
    Unknown,
)
from exactlp.errors import InputError
from exactlp.guided.auto import auto
from exactlp.methods.simplex import dual_simplex, simplex
from exactlp.mip.forest import Forest
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.parameters import TEXTBOOK, Parameters
from exactlp.mip.relaxation import ExactMethod, UnboundedModel, UnboundedRelaxation
from exactlp.mip.reporter import Reporter
from exactlp.mip.strategy import Strategy
from exactlp.problem import Problem
from exactlp.rational import ZERO, to_rational
from exactlp.run import STOPS, Run, reason_for
from exactlp.text import clipped, counted, suggestion
from exactlp.vector import Vector

Start = Vector | Mapping[Any, Any] | Sequence[mpq] | None


def branch_and_cut(
    problem: Problem,
    run: Run,
    *,
    start: Start = None,
    cuts: bool = True,
    lattice: bool = True,
    suggestions: bool = True,
    symmetry: bool = True,
    clauses: bool = True,
    textbook: bool = False,
    bound: mpq | None = None,
) -> Outcome:
    """Solve an integer program, guided by floating point and proven exactly.

    Args:
        start: a point to try first, by name or in the columns' order. A name left out is 0. Its
            integer columns are rounded and the others solved for. If that fails, it is ignored.
        cuts: add rounds of cuts at the root.
        lattice: also branch on lattice-reduced directions, when columns seem not to be enough.
        suggestions: ask local search and HiGHS's integer solver for incumbents.
        symmetry: use the model's symmetries.
        clauses: learn clauses, and let a SAT solver try the models that suit one.
        textbook: plain branch and bound on exact LPs, with every other technique off.
        bound: stop once it is settled whether any point beats this value.
    """
    parameters = Parameters(
        cuts=cuts,
        lattice=lattice,
        sub_mips=suggestions,
        local_search=suggestions,
        symmetry=symmetry,
        clauses=clauses,
    )
    return solve_integer(
        problem, run, TEXTBOOK if textbook else parameters, start=start, bound=bound
    )


def guided_lp(problem: Problem, run: Run, basis: Basis | None) -> Outcome:
    return auto(problem, run, basis=basis)


def exact_method(name: str) -> ExactMethod:
    """Return what solves the LPs of the integer method with this name."""
    if name == "auto":
        return guided_lp
    return partial(_by_simplex, simplex if name == "simplex" else dual_simplex, None)


def _by_simplex(
    lp_method: Callable[..., Outcome], pricing: Any, problem: Problem, run: Run, basis: Basis | None
) -> Outcome:
    return lp_method(problem, run, basis=basis, pricing=pricing)


def _without_floats(lp_method: Callable[..., Outcome]) -> Callable[..., Outcome]:
    def solve(
        problem: Problem,
        run: Run,
        *,
        pricing: Any = None,
        start: Start = None,
        cuts: bool = True,
        lattice: bool = True,
        textbook: bool = False,
        bound: mpq | None = None,
    ) -> Outcome:
        """Solve an integer program with no floating point, each node by one simplex method."""

        method = partial(_by_simplex, lp_method, pricing)  # which can be pickled for a worker
        parameters = Parameters(
            floats=False, cuts=cuts, lattice=lattice, symmetry=False, clauses=False
        )
        return solve_integer(
            problem, run, TEXTBOOK if textbook else parameters, method, start, bound
        )

    return solve


branch_and_cut_simplex = _without_floats(simplex)
branch_and_cut_dual_simplex = _without_floats(dual_simplex)


def solve_integer(
    problem: Problem,
    run: Run,
    parameters: Parameters,
    method: ExactMethod = guided_lp,
    start: Start = None,
    bound: mpq | None = None,
) -> Outcome:
    """With a `bound`, stop once it is settled whether any point beats it."""
    guess = None if start is None else _starting_point(problem, start)
    reporter = Reporter(problem, run)
    incumbent = Incumbent(problem, method, reporter, bound)
    try:
        return _conclude(Forest(problem, method, parameters, incumbent, reporter), guess)
    except UnboundedModel as found:
        reporter.bound(None)
        return found.outcome
    except UnboundedRelaxation as unbounded:
        ray = unbounded.ray
    # With rational data, one integer point and an improving ray make the model unbounded.
    if incumbent.best is not None:
        outcome: Outcome = Unbounded(incumbent.best[1], ray)
    else:
        reporter.feasibility_only = True
        aimless = problem.replace(costs=(ZERO,) * problem.column_count)
        incumbent = Incumbent(aimless, method, reporter)
        outcome = _conclude(Forest(aimless, method, parameters, incumbent, reporter), None)
    if isinstance(outcome, Optimal | Unknown) and outcome.primal is not None:
        outcome = Unbounded(outcome.primal, ray)
    elif isinstance(outcome, Unknown):
        outcome = Unknown(outcome.reason)  # its bound is on the wrong objective
    reporter.bound(None)
    return outcome


def _conclude(forest: Forest, guess: Sequence[mpq] | None) -> Outcome:
    """Search to the end, or at a limit settle for what can be checked in the time that is left."""
    strategy, run = Strategy(forest), forest.run
    try:
        if guess is not None:
            forest.incumbent.offer_rounded(guess, "start")
        strategy.solve()
        run.stage = "checking"
        with run.finishing():
            return strategy.outcome()
    except STOPS as stop:
        reason = reason_for(stop)
        if reason == BOUND_BEATEN and forest.incumbent.best is not None:
            return Unknown(reason, *forest.incumbent.best)  # the point is the whole answer
        run.note_stop(reason)
        seconds = run.seconds_left if reason in (TIME_LIMIT, NODE_LIMIT) else 0
    try:
        with run.finishing():
            return strategy.outcome(reason, forest.parameters.affordable_work(seconds))
    except STOPS:  # not even a bound's proof could be written
        return Unknown(reason, *(forest.incumbent.best or (None, None)))


def _starting_point(
    problem: Problem, start: Vector | Mapping[Any, Any] | Sequence[mpq]
) -> list[mpq]:
    # A start is only a hint, so a float is taken as it is, without a warning.
    if not isinstance(start, Mapping):
        if len(start) != problem.column_count:
            raise InputError(
                f"start has {counted(len(start), 'value')} "
                f"for {counted(problem.column_count, 'column')}"
            )
        return [to_rational(value, "binary") for value in start]
    point = [ZERO] * problem.column_count
    for key, value in start.items():
        name = str(getattr(key, "name", key))
        if name not in problem.column_index:
            hint = suggestion(name, problem.column_names)
            raise InputError(f"start: the model has no column named '{clipped(name)}'{hint}")
        point[problem.column_index[name]] = to_rational(value, "binary")
    return point
