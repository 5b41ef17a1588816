"""Answers that live in Python: plain values, and the results of SciPy, highspy and PuLP.

None of those libraries is imported here. A float is read as its shortest decimal.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.formats.solutions import cbc
from exactlp.formats.solutions.highs import BASIS_CODES
from exactlp.formats.solutions.listing import Listing, Side, Stated, Table, status_from_words
from exactlp.formats.solutions.precision import DOUBLES
from exactlp.problem import Problem, Sense
from exactlp.rational import parse_rational, to_rational
from exactlp.text import clipped, counted

_PULP_STATUSES = {1: Stated.OPTIMAL, -1: Stated.INFEASIBLE, -2: Stated.UNBOUNDED}
_PULP_NOT_PROVEN = 2  # a `sol_status`: PuLP says "Optimal" for the incumbent of a stopped run too
_SCIPY_STATUSES = {0: Stated.OPTIMAL, 3: Stated.UNBOUNDED}


def from_values(problem: Problem, values: Any) -> Listing:
    """Read SciPy's result, a mapping by name or by variable, or a sequence in column order."""
    if type(values).__name__ == "OptimizeResult":
        return _from_scipy(problem, values)
    listing = Listing(source="the values", writer="plain list")
    if isinstance(values, Mapping) or hasattr(values, "items"):
        names = [_column_name(problem, key) for key, _ in values.items()]
        listing.values = _table(names, [value for _, value in values.items()])
    elif isinstance(values, Sequence) or getattr(values, "ndim", None) == 1:
        listing.values = _in_order(problem, values)
    elif hasattr(values, "shape"):
        raise InputError(
            f"an array of values must have one dimension, not the shape {values.shape}"
        )
    else:
        raise InputError(
            "a solution is a path, a dict or a sequence of values, SciPy's result, a highspy.Highs "
            f"or a PuLP problem, not a {type(values).__name__}"
        )
    return listing


def from_highs(highs: Any, copy: Problem) -> Listing:
    """`copy` is the model that HiGHS holds, under the names that the listing is to have."""
    text = highs.modelStatusToString(highs.getModelStatus())
    if text == "Not Set":
        raise InputError("the Highs object holds no answer: call its run() first")
    listing = Listing(source="the Highs object", writer="HiGHS", precision=DOUBLES)
    listing.status, listing.status_text = status_from_words(text), text
    solution, basis, info = highs.getSolution(), highs.getBasis(), highs.getInfo()
    is_feasible = info.primal_solution_status == 2
    listing.has_point = solution.value_valid and (is_feasible or listing.status is Stated.OPTIMAL)
    if not listing.offers_point:
        return listing
    listing.objective = _number("the objective", info.objective_function_value)
    listing.values = _table(copy.column_names, solution.col_value)
    if solution.dual_valid:
        listing.duals = _table(copy.row_names, solution.row_dual)
    if basis.valid:
        listing.column_places = _highs_places(copy.column_names, basis.col_status)
        listing.row_places = _highs_places(copy.row_names, basis.row_status)
    return listing


def from_pulp(lp: Any, copy: Problem) -> Listing:
    if not lp.status and lp.solver is None:
        raise InputError("the PuLP problem holds no answer: call its solve() first")
    solver = str(getattr(lp.solver, "name", ""))
    listing = Listing(
        source="the PuLP problem",
        writer=f"PuLP with {solver}" if solver else "PuLP",
        # CBC's values reach PuLP through its solution file.
        precision=cbc.PRECISION if solver in ("PULP_CBC_CMD", "COIN_CMD") else DOUBLES,
        status=_PULP_STATUSES.get(lp.status, Stated.STOPPED),
        has_point=lp.status == 1 or lp.sol_status == _PULP_NOT_PROVEN,
    )
    if lp.sol_status == _PULP_NOT_PROVEN:
        listing.status = Stated.STOPPED
    if listing.offers_point:
        variables = [variable for variable in lp.variables() if variable is not lp.dummyVar]
        values = [
            _any_value(copy, j) if _is_unused(copy, j, variable) else variable.varValue
            for j, variable in enumerate(variables)
        ]
        listing.values = _table(copy.column_names, values)
    return listing


def _is_unused(copy: Problem, j: int, variable: Any) -> bool:
    return variable.varValue is None and not copy.costs[j] and not copy.columns[j][0]


def _any_value(copy: Problem, j: int) -> mpq:
    """PuLP sends no solver a variable whose coefficients are all 0, so any value is its answer."""
    lower, upper = copy.column_lower[j], copy.column_upper[j]
    if lower is not None:
        return mpq(math.ceil(lower)) if copy.integer[j] else lower
    if upper is not None:
        return mpq(math.floor(upper)) if copy.integer[j] else upper
    return mpq(0)


def _from_scipy(problem: Problem, result: Any) -> Listing:
    message = str(result.get("message", "")).lower()
    status = _SCIPY_STATUSES.get(result.get("status"), Stated.STOPPED)
    # Status 2 also stands for a refused model, and 4 for "unbounded or infeasible".
    if result.get("status") in (2, 4) and status_from_words(message).denies_optimum:
        says_infeasible = result["status"] == 2 and "model error" not in message
        if says_infeasible or "unbounded" in message:
            status = Stated.INFEASIBLE if says_infeasible else Stated.INFEASIBLE_OR_UNBOUNDED
    listing = Listing(source="SciPy's result", writer="SciPy", precision=DOUBLES, status=status)
    listing.has_point = result.get("x") is not None
    if listing.offers_point:
        listing.values = _in_order(problem, result["x"])
        if result.get("fun") is not None:
            listing.objective = _number("the objective", result["fun"])
        listing.duals = _scipy_duals(problem, result)
    return listing


def _scipy_duals(problem: Problem, result: Any) -> Table[mpq] | None:
    """They are taken only if the model has linprog's own form: A_ub's rows, then A_eq's."""
    upper, equal = (result.get(part, {}).get("marginals") for part in ("ineqlin", "eqlin"))
    if upper is None or equal is None or problem.sense is not Sense.MINIMIZE:
        return None
    forms = [
        "ub" if low is None else "eq" if low == high else ""
        for low, high in zip(problem.row_lower, problem.row_upper)
    ]
    if forms != ["ub"] * len(upper) + ["eq"] * len(equal):
        return None
    return _table(problem.row_names, [*upper, *equal])


def _column_name(problem: Problem, key: Any) -> str:
    if hasattr(key, "position_in") and hasattr(key, "evaluate"):
        return str(problem.column_names[key.position_in(problem)])
    name = key if isinstance(key, str) else getattr(key, "name", None)
    if not isinstance(name, str):
        raise InputError(f"the key {clipped(repr(key))} is neither a name nor a variable")
    return name


def _in_order(problem: Problem, values: Any) -> Table[mpq]:
    if len(values) != problem.column_count:
        raise InputError(
            f"the answer has {counted(len(values), 'value')} and the model "
            f"{counted(problem.column_count, 'column')}"
        )
    return _table(problem.column_names, values)


def _table(names: Sequence[str], values: Iterable[Any]) -> Table[mpq]:
    numbers = [_number(name, value) for name, value in zip(names, values)]
    return Table.of(names, numbers)


def _highs_places(names: Sequence[str], codes: Iterable[Any]) -> Table[Side]:
    return Table.of(names, [BASIS_CODES[str(int(code))] for code in codes])


def _number(name: str, value: Any) -> mpq:
    """A solver's floats are long by nature, so none is warned of."""
    is_float = isinstance(value, float) or getattr(getattr(value, "dtype", None), "kind", "") == "f"
    try:
        if is_float and getattr(value, "ndim", 0) == 0 and math.isfinite(value):
            return parse_rational(str(value))
        return to_rational(value)
    except InputError as error:
        raise InputError(f"the value of {clipped(name)}: {error}") from None
