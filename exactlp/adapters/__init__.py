"""Read other libraries' models, and the answers in them, from memory.

Each library has one module with one subclass of `Adapter`. An object's class says which module
reads it, so a library is never imported unless one of its objects is already here.
"""

from __future__ import annotations

from typing import Any

from exactlp.problem import Problem, as_problem
from exactlp.rational import Floats


def any_problem(model: Any, floats: Floats = "decimal") -> Problem:
    """Return the frozen form of our model or of another library's, whose floats `floats` reads."""
    if isinstance(model, Problem) or hasattr(model, "to_problem"):
        return as_problem(model)
    from exactlp.adapters.entry import read_with_adapter

    return read_with_adapter(model, floats).problem
