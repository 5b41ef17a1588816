"""exactlp in the place of another library's solver, and that library's models as ours.

Each module here loads its library when it is imported.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactlp.adapters import any_problem
from exactlp.problem import Problem
from exactlp.rational import Floats

if TYPE_CHECKING:
    from exactlp.modeling import Model

__all__ = ["to_model", "to_problem"]


def to_problem(model: Any, *, floats: Floats = "decimal") -> Problem:
    """Return any supported library's model frozen, with its floats read as `floats` says."""
    return any_problem(model, floats)


def to_model(model: Any, *, floats: Floats = "decimal") -> Model:
    """Return any supported library's model as ours, ready to be solved or changed."""
    from exactlp.modeling import Model

    return Model.from_problem(any_problem(model, floats), floats=floats)
