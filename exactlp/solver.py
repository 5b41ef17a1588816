"""Choose a method, run it, and check its answer against the user's own model."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from exactlp.adapters import any_problem
from exactlp.basis import Basis
from exactlp.certificate import (
    OUT_OF_MEMORY,
    Certificate,
    Infeasible,
    Optimal,
    Outcome,
    Unknown,
)
from exactlp.checker import check_outcome
from exactlp.checker.linear import crossed_limits
from exactlp.errors import InputError, InternalError, InvalidCertificate, warn
from exactlp.events import Observer, Progress
from exactlp.options import bind_options, exact_option, is_off, whole_number
from exactlp.pacing import is_lack_of_memory
from exactlp.problem import Problem
from exactlp.rational import Floats
from exactlp.result import Result, Statistics
from exactlp.run import STOPS, Run, reason_for
from exactlp.text import clipped
from exactlp.vector import Vector

if TYPE_CHECKING:
    from exactlp.lazy import RowMaker

# Name -> (module in exactlp, function). A method is loaded only when it is chosen.
METHODS = {
    "auto": ("guided.auto", "auto"),
    "simplex": ("methods.simplex", "simplex"),
    "dual-simplex": ("methods.simplex", "dual_simplex"),
    "ellipsoid": ("methods.ellipsoid", "ellipsoid"),
    "seidel": ("methods.seidel", "seidel"),
    "perceptron": ("methods.perceptron", "perceptron"),
}
INTEGER_METHODS = {
    "auto": ("mip", "branch_and_cut"),
    "simplex": ("mip", "branch_and_cut_simplex"),
    "dual-simplex": ("mip", "branch_and_cut_dual_simplex"),
}


def solve(
    model: Any,
    method: str = "auto",
    *,
    pricing: Any = None,
    basis: Basis | None = None,
    relax: bool = False,
    time_limit: float | None = None,
    node_limit: int | None = None,
    seed: int = 0,
    observer: Observer | None = None,
    progress: Callable[[Progress], None] | None = None,
    floats: Floats = "decimal",
    bound: Any = None,
    lazy: RowMaker | None = None,
    jobs: int = 1,
    scheduler: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Result:
    """Solve a linear or integer program exactly. The answer has passed the checker.

    Args:
        model: a Model, a Problem, or another library's model as it is, such as Pyomo's.
        method: "auto" takes floating-point guesses and checks them. "simplex", "dual-simplex",
            "ellipsoid", "seidel" and "perceptron" use integers and rationals alone.
        pricing: a simplex pricing rule or its name. With "auto" it selects "simplex".
        basis: a simplex basis to start from, such as an earlier `result.basis`.
        relax: solve the LP relaxation, without integrality and logical constraints.
        time_limit: seconds, after which the status is `unknown`. Ctrl-C has the same effect,
            and so has running out of memory.
        node_limit: branch-and-cut nodes, after which the status is `unknown`.
        seed: the only source of randomness.
        observer: called with each event of the run.
        progress: called a few times a second.
        floats: what a float means in another library's model, as for `Model`.
        bound: stop once it is settled whether any point beats this value; `result.beats` says.
        lazy: a function that takes a point, and returns rows that it violates or `None`. Those
            rows join the model in `result.problem`.
        jobs: processes that share an integer search, and the check of its proof.
        scheduler: a Dask scheduler's address, or a `distributed.Client`, whose workers search.
        checkpoint: a folder in which an integer search saves its progress, and from which it
            goes on when it is run again.
        **options: the method's own options; an unknown one is an error that lists them.
    """
    problem = any_problem(model, floats)
    if pricing is not None:
        options["pricing"] = pricing
        method = "simplex" if method == "auto" else method
    if basis is not None:
        options["basis"] = basis
    run = new_run(
        time_limit=time_limit,
        node_limit=node_limit,
        seed=seed,
        observer=observer,
        progress=progress,
    )
    target = problem.relaxation() if relax else problem
    if method == "auto" and "textbook" in options and target.is_linear:
        if is_off(options["textbook"]):
            del options["textbook"]
        else:
            method = "simplex"  # a guess has no textbook form
    function = _method(method, target)
    if (wanted := exact_option("bound", bound)) is not None and not target.is_linear:
        options["bound"] = wanted  # an LP is simply solved
    arguments = bind_options(method, function, options)
    jobs = whole_number("jobs", jobs, least=1)
    if lazy is not None and checkpoint is not None:
        raise InputError("a checkpoint is tied to one model, and lazy rows change the model")
    relaxed, kind = target is not problem, Result

    def solve_once(given: Problem) -> Outcome:
        target = given.relaxation() if relaxed else given
        return _run_shared(target, run, function, arguments, jobs, scheduler, checkpoint)

    if lazy is None:
        outcome = solve_once(problem)
    else:
        from exactlp.lazy import LazyRows, OracleResult, Questioner

        rows = LazyRows(Questioner(model, lazy, "lazy"), run)
        outcome, problem, kind = rows.solve(solve_once), rows.problem, OracleResult
    certificate = Certificate.of(problem, outcome, relaxed=relaxed)
    return kind(problem, certificate, method, Statistics(run.statistics | {"seconds": run.seconds}))


def _run_shared(
    problem: Problem,
    run: Run,
    function: Callable[..., Outcome],
    arguments: dict[str, Any],
    jobs: int,
    scheduler: Any,
    checkpoint: str | os.PathLike[str] | None,
) -> Outcome:
    """Run a method and the checker, with the workers and the checkpoint that are asked for."""
    search = partial(run_checked, problem, run, partial(function, problem, run, **arguments))
    if problem.is_linear and (scheduler is not None or checkpoint is not None):
        warn("a linear program is solved in one piece, without a cluster or a checkpoint")
    if problem.is_linear or (jobs == 1 and scheduler is None and checkpoint is None):
        return search()
    from exactlp.mip.parallel.resources import Resources

    with Resources() as run.resources:
        bound, pricing = arguments.get("bound"), arguments.get("pricing")
        run.resources.open(problem, bound, pricing, jobs, scheduler, checkpoint)
        outcome: Outcome = run.resources.checked(search)
    return outcome


def new_run(
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    seed: int = 0,
    observer: Observer | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Run:
    """Validate a user's limits and start the clock."""
    for name, listener in (("observer", observer), ("progress", progress)):
        if listener is not None and not callable(listener):
            raise InputError(f"{name} must be a function, not {clipped(repr(listener))}")
    return Run(
        time_limit=_seconds(time_limit),
        node_limit=None if node_limit is None else whole_number("node_limit", node_limit, least=0),
        seed=whole_number("seed", seed),
        observer=observer,
        progress=progress,
    )


def run_checked(problem: Problem, run: Run, search: Callable[[], Outcome]) -> Outcome:
    """Run a search to its end or its limit, and return only what the checker accepts."""
    try:
        with run.watching():
            crossed = crossed_limits(problem) is not None
            outcome = Infeasible(Vector.zeros(problem.row_count)) if crossed else search()
    except STOPS as stop:
        return Unknown(reason_for(stop))
    except InvalidCertificate as error:
        raise refused(error) from error
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
        return Unknown(OUT_OF_MEMORY)
    run.stage = "checking"
    if isinstance(outcome, Unknown):
        run.note_stop(outcome.reason)
    reason = _unfinished_check(problem, outcome, run, graces=1)
    if reason is None:
        return outcome
    # There was no time to check all of it. Its point alone is quicker.
    if isinstance(outcome, Optimal | Unknown) and outcome.primal is not None:
        point = Unknown(reason, outcome.objective, outcome.primal, basis=outcome.basis)
        if _unfinished_check(problem, point, run, graces=1.2) is None:
            return point
    return Unknown(reason)


def _unfinished_check(problem: Problem, outcome: Outcome, run: Run, graces: float) -> str | None:
    """Return `None` if the checker accepts the outcome, or the reason why it was stopped."""
    try:
        with run.finishing(graces):
            check_outcome(problem, outcome)
    except STOPS as stop:
        run.note_stop(reason := reason_for(stop))
        return reason
    except InvalidCertificate as error:
        raise refused(error) from error
    return None


def refused(error: InvalidCertificate) -> InternalError:
    return InternalError(
        f"the checker refused the method's answer, so none is given ({error}); "
        "this is a bug in exactlp"
    )


def _method(name: str, problem: Problem) -> Callable[..., Outcome]:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method '{clipped(str(name))}'; choose from {', '.join(METHODS)}")
    table = METHODS if problem.is_linear else INTEGER_METHODS
    if name not in table:
        advice = (
            f"choose from {', '.join(table)}, or solve the LP relaxation with --relax (relax=True)"
        )
        problem.refuse_logic(f"method '{name}'", advice)
        raise InputError(f"method '{name}' solves no integer programs: {advice}")
    module, attribute = table[name]
    function: Callable[..., Outcome] = getattr(
        importlib.import_module(f"exactlp.{module}"), attribute
    )
    return function


def _seconds(limit: Any) -> float | None:
    try:
        if limit is None:
            return None
        if float(limit) >= 0:
            return float(limit)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"the time limit must be 0 or more seconds, not {clipped(repr(limit))}")
