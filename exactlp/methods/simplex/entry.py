"""The simplex methods as `solve` calls them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from exactlp.basis import Basis
from exactlp.certificate import Infeasible, Outcome, Unknown
from exactlp.checker.linear import crossed_limits
from exactlp.errors import InputError
from exactlp.methods.simplex.prices import Prices
from exactlp.methods.simplex.pricing import make_rule
from exactlp.methods.simplex.primal import PrimalSearch
from exactlp.methods.simplex.search import SimplexSearch, Ties
from exactlp.methods.simplex.vertex import Vertex
from exactlp.problem import Problem
from exactlp.run import LimitReached, Run
from exactlp.vector import Vector

# A model that someone may follow by hand always starts from the slack basis.
_TEXTBOOK_ROWS = 20


def simplex(
    problem: Problem,
    run: Run,
    *,
    basis: Basis | None = None,
    pricing: Any = None,
    clusters: Any = None,
    ties: Ties | None = None,
    anti_cycling: bool = True,
    textbook: bool = False,
) -> Outcome:
    """Solve an LP by the primal simplex method. Integrality is ignored.

    Args:
        basis: where to start. It may be singular, or belong to an earlier form of the model.
        pricing: a rule's name, or an object with a method `choose(view)`. The default is Devex,
            from a crash basis. A rule that is given starts from the slack basis.
        clusters: for the rules that scan clusters: "blocks", "model", "structure", a number of
            equal blocks, or groups of columns.
        ties: which of the variables that block together leaves: the one with the least "index",
            the one in the first tableau "row", or the one with the largest "pivot".
        anti_cycling: if false, a basis that comes back ends the run as `unknown`.
        textbook: start from the slack basis, with artificial variables in phase 1, and make
            Dantzig's rule the default.
    """
    if textbook:
        if basis is not None:
            raise InputError("the textbook's method starts from the slacks, so it takes no basis")
        return _two_phases(problem, run, pricing, clusters, ties, anti_cycling)
    rule = make_rule(problem, run, pricing, clusters)
    if crossed_limits(problem):
        return _crossed(problem, basis)
    if basis is None and pricing is None and problem.row_count > _TEXTBOOK_ROWS:
        from exactlp.methods.simplex.crash import crash_basis

        basis = crash_basis(problem, run)
    vertex = Vertex(problem, run, basis)
    search = PrimalSearch(vertex, run, rule, ties or rule.ties, anti_cycling)
    return _conclude(search, search.solve)


def dual_simplex(
    problem: Problem,
    run: Run,
    *,
    basis: Basis | None = None,
    pricing: Any = None,
    clusters: Any = None,
    ties: Ties | None = None,
    anti_cycling: bool = True,
    textbook: bool = False,
) -> Outcome:
    """Solve an LP by the dual simplex method. The rule chooses the variable that leaves.

    With `textbook` the default is the largest infeasibility, and the least ratio always enters.
    """
    from exactlp.methods.simplex.dual import DualSearch

    pricing = "dantzig" if textbook and pricing is None else pricing
    rule = make_rule(problem, run, pricing, clusters)
    if crossed_limits(problem):
        return _crossed(problem, basis)
    search = DualSearch(Vertex(problem, run, basis), run, rule, ties or rule.ties, anti_cycling)
    search.textbook = textbook
    return _conclude(search, search.solve)


def repair(problem: Problem, run: Run, basis: Basis | None) -> Outcome:
    """Solve an LP from a basis, by the dual method if it is dual feasible and else the primal."""
    from exactlp.methods.simplex.dual import DualSearch, wrong_signs

    if crossed_limits(problem):
        return _crossed(problem, basis)
    rule = make_rule(problem, run)
    vertex = Vertex(problem, run, basis)
    if vertex.infeasibility_costs():
        prices = Prices(vertex, vertex.costs)
        if not wrong_signs(vertex, prices)[1]:
            dual = DualSearch(vertex, run, rule, rule.ties, True)
            return _conclude(dual, lambda: dual.solve(prices))
    primal = PrimalSearch(vertex, run, rule, rule.ties, True)
    return _conclude(primal, primal.solve)


def _two_phases(
    problem: Problem, run: Run, pricing: Any, clusters: Any, ties: Ties | None, guarded: bool
) -> Outcome:
    from exactlp.methods.simplex.artificial import ArtificialStart

    if crossed_limits(problem):
        return _crossed(problem, None)
    start = ArtificialStart(problem, run)
    rule = make_rule(start.vertex.problem, run, "dantzig" if pricing is None else pricing, clusters)
    search = PrimalSearch(start.vertex, run, rule, ties or rule.ties, guarded)
    search.textbook = True
    return start.restore(_conclude(search, search.solve, start.names))


def _crossed(problem: Problem, basis: Basis | None) -> Infeasible:
    return Infeasible(Vector.zeros(problem.row_count), basis=basis and basis.aligned_to(problem))


def _conclude(
    search: SimplexSearch, solve: Callable[[], Outcome], artificials: tuple[str, ...] = ()
) -> Outcome:
    """Run a search. At a limit, keep its basis, and its point if that is feasible."""
    vertex = search.vertex
    if search.run.observer is not None:
        from exactlp.methods.simplex.trace import Trace

        search.trace = Trace(search, search.run.observer, artificials)
    try:
        outcome = solve()
    except LimitReached as limit:
        if search.method == "simplex" and search.phase == 2:
            outcome = Unknown(
                limit.reason, vertex.objective(), vertex.point(), basis=vertex.basis()
            )
        else:
            outcome = Unknown(limit.reason, basis=vertex.basis())
    if search.trace:
        search.trace.finished(outcome.status)
    return outcome
