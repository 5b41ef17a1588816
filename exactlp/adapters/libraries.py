"""Which library an object comes from, told without importing any."""

from __future__ import annotations

import importlib
from typing import Any

# Our module -> (its adapter, the library's package, the names of the library's model classes).
_LIBRARIES = {
    "cobra": ("CobraAdapter", "cobra", {"Model"}),
    "cvxpy": ("CvxpyAdapter", "cvxpy", {"Problem"}),
    "gurobi": ("GurobiAdapter", "gurobipy", {"Model"}),
    "highs": ("HighsAdapter", "highspy", {"_Highs"}),
    "mathopt": ("MathOptAdapter", "ortools.math_opt", {"Model"}),
    "pulp": ("PulpAdapter", "pulp", {"LpProblem"}),
    "pyomo": ("PyomoAdapter", "pyomo", {"BlockData", "_BlockData"}),
    "python_mip": ("PythonMipAdapter", "mip", {"Model"}),
    "pywraplp": ("PywraplpAdapter", "ortools.linear_solver", {"Solver"}),
    "scip": ("ScipAdapter", "pyscipopt", {"Model"}),
}


def library_of(thing: Any) -> str | None:
    """Return the name of our module for a library's object, or for one of a derived class."""
    for kind in type(thing).__mro__:
        for library, (_, package, _) in _LIBRARIES.items():
            if _is_from(kind, package):
                return library
    return None


def is_model(thing: Any) -> bool:
    return any(
        kind.__name__ in names and _is_from(kind, package)
        for kind in type(thing).__mro__
        for _, package, names in _LIBRARIES.values()
    )


def adapter_class(library: str) -> Any:
    return getattr(importlib.import_module(f"exactlp.adapters.{library}"), _LIBRARIES[library][0])


def _is_from(kind: type, package: str) -> bool:
    return f"{kind.__module__}.".startswith(f"{package}.")
