"""Answers that live in Python: plain values, and SciPy's results.

A float is read as its shortest decimal.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.formats.solutions.listing import (
    Entries,
    Listing,
    Stated,
    solver_number,
    status_from_words,
)
from exactlp.formats.solutions.precision import DOUBLES
from exactlp.problem import Problem, Sense
from exactlp.result import provenance_for
from exactlp.text import clipped, counted

_SCIPY_STATUSES = {0: Stated.OPTIMAL, 3: Stated.UNBOUNDED}


def from_values(problem: Problem, values: Any) -> Listing:
    """Read SciPy's result, a mapping by name or by variable, or a sequence in column order."""
    if type(values).__name__ == "OptimizeResult":
        return _from_scipy(problem, values)
    listing = Listing(source="the values", writer="plain list")
    if isinstance(values, Mapping) or hasattr(values, "items"):
        pairs = [pair for key, value in values.items() for pair in _named(problem, key, value)]
        listing.values = _table([name for name, _ in pairs], [value for _, value in pairs])
    elif isinstance(values, Sequence) or getattr(values, "ndim", None) == 1:
        listing.values = _in_order(problem, values)
    elif hasattr(values, "shape"):
        raise InputError(
            f"an array of values must have one dimension, not the shape {values.shape}"
        )
    else:
        raise InputError(
            "a solution is a path, a dict or a sequence of values, SciPy's result, or another "
            f"library's solved model, not a {type(values).__name__}"
        )
    return listing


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
            listing.objective = solver_number("the objective", result["fun"])
        listing.duals = _scipy_duals(problem, result)
    return listing


def _scipy_duals(problem: Problem, result: Any) -> Entries[mpq] | None:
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


def _named(problem: Problem, key: Any, value: Any) -> list[tuple[str, Any]]:
    """Another library's variable may stand for a whole array of columns."""
    if (provenance := provenance_for(problem, key)) is not None:
        return [(problem.column_names[j], entry) for j, entry in provenance.spread(key, value)]
    return [(_column_name(problem, key), value)]


def _column_name(problem: Problem, key: Any) -> str:
    if hasattr(key, "position_in") and hasattr(key, "evaluate"):
        return str(problem.column_names[key.position_in(problem)])
    name = key if isinstance(key, str) else getattr(key, "name", None)
    if not isinstance(name, str):
        raise InputError(f"the key {clipped(repr(key))} is neither a name nor a variable")
    return name


def _in_order(problem: Problem, values: Any) -> Entries[mpq]:
    if len(values) != problem.column_count:
        raise InputError(
            f"the answer has {counted(len(values), 'value')} and the model "
            f"{counted(problem.column_count, 'column')}"
        )
    return _table(problem.column_names, values)


def _table(names: Sequence[str], values: Iterable[Any]) -> Entries[mpq]:
    numbers = [solver_number(name, value) for name, value in zip(names, values)]
    return Entries.of(names, numbers)
