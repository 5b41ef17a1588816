"""Sort an audit's arguments into the model to judge against and the listings to judge."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from exactlp.adapters import any_problem
from exactlp.adapters.libraries import is_model, library_of
from exactlp.errors import InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.models import read_problem
from exactlp.formats.solutions import Listing, read_solution
from exactlp.formats.solutions.listing import Stated
from exactlp.problem import Problem
from exactlp.rational import Floats
from exactlp.text import clipped

CLAIMS = ("optimal", "infeasible", "unbounded", "infeasible-or-unbounded")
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


def gather(
    model: Any, solutions: Sequence[Any], status: Any, floats: Floats, limits: ReadLimits
) -> Inputs:
    stated = _stated(status)
    solutions = list(_flattened(solutions))
    if isinstance(model, str | os.PathLike):
        inputs = Inputs(read_problem(model, limits=limits))
    elif is_model(model):
        inputs = _foreign(model, solutions, floats, stated.denies_optimum)
    else:
        inputs = Inputs(any_problem(model))
    for solution in solutions:
        if isinstance(solution, str | os.PathLike):
            inputs.listings.append(read_solution(solution, limits))
        elif is_model(solution):
            _add_with_copy(inputs, solution, floats)
        else:
            from exactlp.auditing.objects import from_values

            inputs.listings.append(from_values(inputs.problem, solution))
    if not inputs.listings and not stated.denies_optimum:
        raise InputError(
            "audit needs an answer to judge: exactlp.audit(model, solution), or a claim such as "
            "status='infeasible' (--status)"
        )
    if stated is not Stated.UNSTATED:
        inputs.listings.append(Listing(source="the given status", writer="as given", status=stated))
    return inputs


def _stated(status: Any) -> Stated:
    if status is None:
        return Stated.UNSTATED
    word = "-".join(str(status).lower().replace("_", " ").split())
    if word not in CLAIMS:
        raise InputError(f"the status is one of {', '.join(CLAIMS)}, not {clipped(repr(status))}")
    return Stated(word)


def _foreign(model: Any, solutions: list[Any], floats: Floats, has_claim: bool) -> Inputs:
    """Read another library's model, and take that library's own result out of `solutions`."""
    from exactlp.adapters.entry import read_solved

    library = library_of(model)
    notes = [_OWN_COPY] * (library == "highs")
    for k, solution in enumerate(solutions or [None] * (not has_claim)):
        if not solutions or (library_of(solution) == library and not is_model(solution)):
            del solutions[k : k + 1]
            problem, listing = read_solved(model, solution, floats)
            return Inputs(problem, [listing], notes=notes)
    return Inputs(any_problem(model, floats), notes=notes)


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


def _add_with_copy(inputs: Inputs, solved: Any, floats: Floats) -> None:
    """Add the answer in another library's model, which is that library's copy of ours."""
    from exactlp.adapters.entry import read_solved
    from exactlp.auditing.differences import differences, renamed

    # The copy is not judged, so its long floats need no warning.
    copy, listing = read_solved(solved, None, floats, warnings=0)
    holder = "HiGHS's copy" if library_of(solved) == "highs" else listing.source
    copy = renamed(copy, inputs.problem, holder)
    if set(copy.row_names) != set(inputs.problem.row_names):
        listing.duals = listing.column_places = listing.row_places = None
    for names, tables in (
        (copy.column_names, (listing.values, listing.column_places)),
        (copy.row_names, (listing.duals, listing.row_places)),
    ):
        for table in tables:
            if table is not None:
                table.names = list(names)
    inputs.listings.append(listing)
    inputs.differences += differences(inputs.problem, copy, holder)
