"""Sort an audit's arguments into the model to judge against and the listings to judge."""

from __future__ import annotations

import importlib
import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from exactlp.errors import ExactLPWarning, InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.models import read_problem
from exactlp.formats.solutions import Listing, read_solution
from exactlp.problem import Problem, as_problem
from exactlp.rational import Floats

_OWN_COPY = (
    "This judges HiGHS's copy of the model, in which numbers are doubles, tiny coefficients are "
    "dropped and huge limits are infinite. To judge against your own, call "
    "exactlp.audit(model, highs)."
)


@dataclass(eq=False, repr=False)
class Inputs:
    problem: Problem
    listings: list[Listing] = field(default_factory=list)
    differences: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)


def gather(model: Any, solutions: Sequence[Any], floats: Floats, limits: ReadLimits) -> Inputs:
    if isinstance(model, str | os.PathLike):
        inputs = Inputs(read_problem(model, limits=limits))
    elif isinstance(model, Problem) or not (library := _library(model)):
        inputs = Inputs(as_problem(model))
    else:
        inputs = Inputs(_copy(model, library, floats), notes=[_OWN_COPY] * (library == "highs"))
        if not solutions:
            inputs.listings.append(_listing(model, library, inputs.problem))
    for solution in _flattened(solutions):
        if isinstance(solution, str | os.PathLike):
            inputs.listings.append(read_solution(solution, limits))
        elif library := _library(solution):
            _add_with_copy(inputs, solution, library, floats)
        else:
            from exactlp.auditing.objects import from_values

            inputs.listings.append(from_values(inputs.problem, solution))
    inputs.problem.refuse_logic("the audit")
    if not inputs.listings:
        raise InputError("audit needs an answer to judge: exactlp.audit(model, solution)")
    return inputs


def _flattened(solutions: Sequence[Any]) -> Iterator[Any]:
    """A list of paths stands for its members; any other list is of values."""
    for solution in solutions:
        if isinstance(solution, list | tuple) and solution and all(map(_is_path, solution)):
            yield from solution
        else:
            yield solution


def _is_path(item: Any) -> bool:
    is_word = isinstance(item, str) and bool(item.strip("0123456789+-./eE "))
    return isinstance(item, os.PathLike) or (is_word and item.lower() not in ("nan", "inf", "-inf"))


def _library(thing: Any) -> str | None:
    """Name the module of `exactlp.interop` for an object that carries its own model."""
    if hasattr(thing, "getLp") and hasattr(thing, "getSolution"):
        return "highs"
    return "pulp" if hasattr(thing, "sol_status") and hasattr(thing, "variablesDict") else None


def _copy(thing: Any, library: str, floats: Floats) -> Problem:
    module = importlib.import_module(f"exactlp.interop.{library}")
    copy: Problem = module.to_problem(thing, floats=floats)
    return copy


def _listing(thing: Any, library: str, copy: Problem) -> Listing:
    from exactlp.auditing.objects import from_highs, from_pulp

    return from_highs(thing, copy) if library == "highs" else from_pulp(thing, copy)


def _add_with_copy(inputs: Inputs, thing: Any, library: str, floats: Floats) -> None:
    from exactlp.auditing.differences import differences, renamed

    with warnings.catch_warnings():  # long floats are not read as the model here
        warnings.simplefilter("ignore", ExactLPWarning)
        copy = _copy(thing, library, floats)
    holder = "HiGHS's copy" if library == "highs" else "the PuLP problem"
    copy = renamed(copy, inputs.problem, holder)
    listing = _listing(thing, library, copy)
    if set(copy.row_names) != set(inputs.problem.row_names):
        listing.duals = listing.column_places = listing.row_places = None
    inputs.listings.append(listing)
    inputs.differences += differences(inputs.problem, copy, holder)
