"""`lpmin` and `lpmax`, which take and return what SymPy's functions of those names do."""

from __future__ import annotations

import time
from typing import Any

from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError

from exactlp.certificate import Status
from exactlp.errors import InputError
from exactlp.interop.sympy.linear import form, relations, to_sympy
from exactlp.interop.sympy.system import Relations
from exactlp.modeling.intake import Intake
from exactlp.rational import Floats, format_short
from exactlp.result import Result


class Optimum(tuple[Any, dict[Any, Any]]):
    """The pair (value, point). `result` is the `Result` behind it, with the certificate."""

    result: Result


def lpmin(f: Any, constr: Any = (), *, floats: Floats = "decimal", **options: Any) -> Optimum:
    """Return the least value of `f` under the relations `constr`, and a point that attains it.

    Symbols are free unless their assumptions make them integer or give them a sign. Without an
    optimum this raises SymPy's `InfeasibleLPError` or `UnboundedLPError`, whose `result` holds
    the certificate. `options` are keywords for `exactlp.solve`.
    """
    system = _system(f, constr, floats, options)
    system.model.minimize(system.objective)
    return _optimum(system)


def lpmax(f: Any, constr: Any = (), *, floats: Floats = "decimal", **options: Any) -> Optimum:
    """Return the greatest value of `f` under `constr`, and a point that attains it, as `lpmin`."""
    system = _system(f, constr, floats, options)
    system.model.maximize(system.objective)
    return _optimum(system)


def _system(f: Any, constr: Any, floats: Floats, options: dict[str, Any]) -> Relations:
    started, intake = time.monotonic(), Intake(floats)
    return Relations(
        form("f", f, intake), list(relations("constr", constr, intake)), options, started
    )


def _optimum(system: Relations) -> Optimum:
    result = system.solve()
    if result.status is Status.INFEASIBLE:
        raise _with_result(InfeasibleLPError("no point meets the constraints"), result)
    point: dict[Any, Any] | None = system.point(result)
    if system.breaks_sign(result):
        if system.strict_point() is None:
            message = f"no point meets the constraints and keeps {system.strict_names()} from 0"
            raise _with_result(InfeasibleLPError(message), None)
        if result.status is Status.OPTIMAL:
            point = system.strict_point(zero=system.objective - result.objective)
    if result.status is Status.UNBOUNDED:
        raise _with_result(UnboundedLPError("the objective has no bound"), result)
    if point is None:
        raise InputError(
            f"the bound {format_short(result.objective)} is not attained, since the sign declared "
            f"for {system.strict_names()} is a strict inequality; use nonnegative or nonpositive"
        )
    optimum = Optimum((to_sympy(result.objective), point))
    optimum.result = result
    return optimum


def _with_result(error: Any, result: Result | None) -> Exception:
    error.result = result
    return error  # type: ignore[no-any-return]
