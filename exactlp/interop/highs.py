"""Models from a `highspy.Highs`."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from exactlp.errors import InputError
from exactlp.modeling import Model
from exactlp.modeling.intake import Intake
from exactlp.problem import Problem, Sense, Sparse, sparse, transpose, unique_names
from exactlp.rational import Floats
from exactlp.text import clipped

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
    if highs.getHessianNumNz():
        raise InputError("the HiGHS model has a quadratic objective, which exactlp does not solve")
    if getattr(highs, "getNumLinearObjectives", int)():
        raise InputError("the HiGHS model has several objectives, which exactlp does not solve")
    lp, intake = highs.getLp(), Intake(floats)
    column_names = _names(lp.col_names_, lp.num_col_, "x")
    return Problem(
        sense=Sense.MAXIMIZE if lp.sense_.name == "kMaximize" else Sense.MINIMIZE,
        costs=intake.numbers("a cost of the HiGHS model", lp.col_cost_),
        constant=intake.numbers("the offset of the HiGHS model", [lp.offset_])[0],
        rows=_rows(lp, intake),
        row_lower=intake.limits("a row's lower side", "lower", lp.row_lower_),
        row_upper=intake.limits("a row's upper side", "upper", lp.row_upper_),
        column_lower=intake.limits("a column's lower bound", "lower", lp.col_lower_),
        column_upper=intake.limits("a column's upper bound", "upper", lp.col_upper_),
        integer=_integrality(lp.integrality_, column_names),
        row_names=_names(lp.row_names_, lp.num_row_, "r"),
        column_names=column_names,
        name=lp.model_name_,
    )


def _names(names: list[str], count: int, prefix: str) -> tuple[str, ...]:
    given: list[str | None] = [name or None for name in names[:count]]
    return unique_names(given + [None] * (count - len(given)), prefix)


def _rows(lp: Any, intake: Intake) -> tuple[Sparse, ...]:
    matrix = lp.a_matrix_
    by_columns = matrix.format_.name == "kColwise"
    starts = list(matrix.start_)[: (lp.num_col_ if by_columns else lp.num_row_) + 1]
    places = [int(place) for place in matrix.index_]
    values = intake.numbers("a coefficient of the HiGHS model", matrix.value_)
    lines = [sparse(dict(zip(places[a:b], values[a:b]))) for a, b in pairwise(starts)]
    return transpose(lines, lp.num_row_) if by_columns else tuple(lines)


def _integrality(kinds: list[Any], names: tuple[str, ...]) -> tuple[bool, ...]:
    for kind, name in zip(kinds, names):
        if kind.name.startswith("kSemi"):
            raise InputError(
                f"column {clipped(name)} is semi-continuous or semi-integer, "
                "which exactlp does not solve"
            )
    return tuple([kind.name == "kInteger" for kind in kinds]) or (False,) * len(names)
