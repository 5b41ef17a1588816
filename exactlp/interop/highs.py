"""Models from a `highspy.Highs`."""

from __future__ import annotations

from typing import Any

from exactlp.adapters import any_problem
from exactlp.errors import InputError
from exactlp.modeling import Model
from exactlp.problem import Problem
from exactlp.rational import Floats

__all__ = ["to_model", "to_problem"]


def to_model(highs: Any, *, floats: Floats = "decimal") -> Model:
    """Return the model that a `highspy.Highs` holds, ready to be solved or changed."""
    return Model.from_problem(to_problem(highs, floats=floats), floats=floats)


def to_problem(highs: Any, *, floats: Floats = "decimal") -> Problem:
    """Return the model that a `highspy.Highs` holds, with its rows and columns in their order.

    HiGHS keeps doubles. Each is read as its shortest decimal, or with `floats="binary"` exactly.
    """
    if not hasattr(highs, "getLp"):
        raise InputError(f"highs must be a highspy.Highs, not a {type(highs).__name__}")
    return any_problem(highs, floats)
