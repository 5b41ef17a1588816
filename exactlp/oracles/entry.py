"""Solve a model some of whose rows are known only to a function."""

from __future__ import annotations

from exactlp.certificate import Certificate, Unknown
from exactlp.errors import InputError
from exactlp.events import Observer
from exactlp.lazy import Oracle, OracleResult, Questioner
from exactlp.methods.ellipsoid.method import PRACTICAL_DIMENSION
from exactlp.methods.ellipsoid.oracle.kept import Kept
from exactlp.methods.ellipsoid.oracle.method import optimize
from exactlp.methods.polynomial.capacity import check_capacity
from exactlp.modeling import Model
from exactlp.options import whole_number
from exactlp.result import Statistics
from exactlp.run import LimitReached
from exactlp.solver import new_run, run_checked

__all__ = ["Oracle", "OracleResult", "solve"]

_ADVICE = "use exactlp.solve(model, lazy=oracle)"


def solve(
    model: Model,
    oracle: Oracle,
    *,
    max_entry: int | None = None,
    time_limit: float | None = None,
    observer: Observer | None = None,
) -> OracleResult:
    """Optimise over the model's own rows and the oracle's, by the ellipsoid method.

    Args:
        model: the variables, the objective, and any rows and bounds that can be written down.
        oracle: takes a point, which maps variables and their names to `Fraction`s. It returns a
            constraint that the point violates, or (name, constraint), or `None` if there is none.
            Each point meets the model's rows and all that the oracle has returned before.
        max_entry: a promise that no row of the oracle, cleared of denominators, has a larger
            coefficient or side. For a bounded region it makes the number of calls polynomial.
        time_limit: seconds, after which the status is `unknown`. A call is never interrupted.
        observer: called with the events of `exactlp.events.ellipsoid`.
    """
    questioner = Questioner(model, oracle, "oracle")
    problem = questioner.problem
    problem.refuse_logic("optimisation over an oracle")
    if problem.has_integers:
        raise InputError("optimisation over an oracle takes no integer variables")
    run = new_run(time_limit=time_limit, observer=observer)
    if max_entry is not None:
        max_entry = whole_number("max_entry", max_entry, least=1)
    kept = Kept(problem, questioner.one_row, max_entry, run)
    try:
        check_capacity(problem, "ellipsoid", PRACTICAL_DIMENSION, _ADVICE)
        found = optimize(kept, run)
    except LimitReached as limit:
        found = Unknown(limit.reason)
    outcome = run_checked(kept.problem, run, lambda: found)
    questioner.keep_keys(kept.problem)
    statistics = Statistics(run.statistics | {"seconds": run.seconds})
    return OracleResult(
        kept.problem, Certificate.of(kept.problem, outcome), "ellipsoid", statistics
    )
