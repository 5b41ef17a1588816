"""From the user's `weights` to the price of moving each side and bound."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from exactlp.analysis.sides import Limit, finite_limits
from exactlp.errors import InputError
from exactlp.modeling.intake import Intake
from exactlp.problem import Problem
from exactlp.rational import ONE
from exactlp.result import provenance_for
from exactlp.text import clipped, suggestion

_SIGNS = {"lower": (1,), "upper": (-1,)}


def limit_weights(problem: Problem, weights: Mapping[Any, Any] | None) -> dict[Limit, mpq]:
    """Return the weight of each limit that may move."""
    if weights is not None and not hasattr(weights, "items"):
        raise InputError(f"weights must be a dict, not a {type(weights).__name__}")
    given: dict[Limit, mpq | None] = {}
    intake = Intake("decimal", warnings=0)
    # A weight for one side counts before one for the whole row or column.
    for key, value in sorted((weights or {}).items(), key=lambda item: _has_side(item[0])):
        owner, signs = (key[0], _SIGNS[key[1]]) if _has_side(key) else (key, (1, -1))
        weight = intake.limit("upper", value, f"the weight of {clipped(str(owner))}")
        if weight is not None and weight < 0:
            raise InputError(f"the weight of {clipped(str(owner))} must be 0 or more")
        for is_column, position in _places(problem, owner):
            given |= {Limit(is_column, position, sign): weight for sign in signs}
    # A switch must stay binary, and a semi-continuous column's bounds follow from its range.
    switches = [rule.column for rule in problem.indicators]
    for j in switches + [rule.column for rule in problem.semicontinuous]:
        given |= dict.fromkeys([Limit(True, j, sign) for sign in (1, -1)])
    limits = [*finite_limits(problem, False), *finite_limits(problem, True)]
    return {limit: weight for limit in limits if (weight := given.get(limit, ONE)) is not None}


def _has_side(key: Any) -> bool:
    return type(key) is tuple and len(key) == 2 and isinstance(key[1], str) and key[1] in _SIGNS


def _places(problem: Problem, owner: Any) -> list[tuple[bool, int]]:
    """Return, for each row or column that is meant, whether it is a column and its position."""
    if (provenance := provenance_for(problem, owner)) is not None:
        places: list[tuple[bool, int]] = provenance.places(owner)
        return places
    if hasattr(owner, "position_in"):
        return [(hasattr(owner, "evaluate"), owner.position_in(problem))]
    if not isinstance(owner, str):
        raise InputError(f"weights: {clipped(repr(owner))} is not a row, a variable or a name")
    indexes = {False: problem.row_index, True: problem.column_index}
    found = [(is_column, index[owner]) for is_column, index in indexes.items() if owner in index]
    kind, _, name = owner.partition(":")
    if not found and kind in ("row", "column") and name in indexes[kind == "column"]:
        return [(kind == "column", indexes[kind == "column"][name])]
    shown = clipped(owner)
    if not found:
        hint = suggestion(owner, [*problem.row_names, *problem.column_names])
        raise InputError(f"weights: the model has no row or column named '{shown}'{hint}")
    if len(found) > 1:
        raise InputError(
            f"weights: '{shown}' names a row and a column; write 'row:{shown}' or 'column:{shown}'"
        )
    return found
