"""Solve a model some of whose rows are known only to a function."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any

from exactlp.certificate import Certificate, Status, Unknown
from exactlp.errors import InputError
from exactlp.events import Observer
from exactlp.events.subsystem import Point
from exactlp.methods.ellipsoid.method import PRACTICAL_DIMENSION
from exactlp.methods.ellipsoid.oracle.kept import Kept, Reply, Separator
from exactlp.methods.ellipsoid.oracle.method import optimize
from exactlp.methods.polynomial.capacity import check_capacity
from exactlp.modeling import Constraint, Model
from exactlp.modeling.identity import Keys, attach_keys, keys_of, new_key
from exactlp.modeling.model import row_parts
from exactlp.problem import Problem
from exactlp.result import Result, Statistics, Values
from exactlp.run import LimitReached
from exactlp.solver import new_run, run_checked
from exactlp.text import clipped, counted
from exactlp.vector import Vector

Oracle = Callable[[Values], Constraint | tuple[str, Constraint] | None]

_ADVICE = "solve with method 'auto' in a loop, and add the oracle's row each time"
_RESTS_ON_THE_ORACLE = {
    Status.OPTIMAL: "that the point meets all other rows rests on the oracle",
    Status.INFEASIBLE: "that these are rows of the region rests on the oracle",
    Status.UNBOUNDED: "that no other row stops the ray rests on the oracle and on max_entry",
    Status.UNKNOWN: "that any point given meets all other rows rests on the oracle",
}


@dataclass(frozen=True, eq=False, repr=False)
class OracleResult(Result):
    """A `Result` whose `problem` is the model with the rows that the oracle returned."""

    @property
    def note(self) -> str:
        """What the certificate covers, and what it cannot."""
        rows = counted(self.statistics["oracle_rows"], "row")
        return f"checked on the model and {rows} of the oracle; {_RESTS_ON_THE_ORACLE[self.status]}"

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; {self.note}>"

    def _repr_html_(self) -> str:
        plain = Result(self.problem, self.certificate, self.method, self.statistics)
        return f"{plain._repr_html_()}\n<p>{escape(self.note)}</p>"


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
    if not isinstance(model, Model):
        raise InputError(
            f"an oracle needs a Model to write its rows in, not a {type(model).__name__}"
        )
    if not callable(oracle):
        raise InputError(f"oracle must be a function, not a {type(oracle).__name__}")
    problem = model.to_problem()
    problem.refuse_logic("optimisation over an oracle")
    if problem.has_integers:
        raise InputError("optimisation over an oracle takes no integer variables")
    run = new_run(time_limit=time_limit, observer=observer)
    kept = Kept(problem, _separator(model, problem, oracle), _entry_bound(max_entry), run)
    try:
        check_capacity(problem, "ellipsoid", PRACTICAL_DIMENSION, _ADVICE)
        found = optimize(kept, run)
    except LimitReached as limit:
        found = Unknown(limit.reason)
    outcome = run_checked(kept.problem, run, lambda: found)
    # The model's variables and rows stay valid keys of the result.
    keys = keys_of(problem)
    added = [new_key() for _ in range(kept.problem.row_count - problem.row_count)]
    attach_keys(kept.problem, Keys(keys.columns, [*keys.rows, *added]))
    statistics = Statistics(run.statistics | {"seconds": run.seconds})
    return OracleResult(
        kept.problem, Certificate.of(kept.problem, outcome), "ellipsoid", statistics
    )


def _entry_bound(max_entry: Any) -> int | None:
    if max_entry is None:
        return None
    if not hasattr(max_entry, "__index__") or max_entry < 1:
        raise InputError(f"max_entry must be a positive integer, not {clipped(repr(max_entry))}")
    return operator.index(max_entry)


def _separator(model: Model, problem: Problem, oracle: Oracle) -> Separator:
    def separate(x: Point) -> Reply | None:
        reply = oracle(Values("column", problem, Vector.of(x)))
        if model.to_problem() != problem:
            raise InputError("the oracle changed the model; it should only return its row")
        if reply is None:
            return None
        name, constraint = reply if isinstance(reply, tuple) and len(reply) == 2 else (None, reply)
        if not isinstance(constraint, Constraint) or not isinstance(name, str | None):
            raise InputError(
                "the oracle must return a constraint such as x + y <= 3, (name, constraint) "
                f"or None, not {clipped(repr(reply))}"
            )
        try:
            return Reply(name, *row_parts(model, constraint))
        except InputError as error:
            raise InputError(f"the oracle returned a bad {error}") from None

    return separate
