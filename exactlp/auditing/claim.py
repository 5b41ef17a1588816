"""One claim about one model, made from the listings of one run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from exactlp.auditing.names import Kind, positions, ranged_row
from exactlp.basis import Place
from exactlp.errors import FormatError, InputError
from exactlp.formats.solutions.listing import Entries, Listing, Side, Stated
from exactlp.formats.solutions.precision import AS_WRITTEN, Precision
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO, format_decimal
from exactlp.text import clipped

T = TypeVar("T")

# Two files of one run agree to their digits. Lists of unknown precision get this much besides.
_AGREEMENT = mpq(1, 10**6)


class Printed(NamedTuple):
    """A point as a writer gave it."""

    values: tuple[mpq, ...]
    precision: Precision = AS_WRITTEN
    omitted: frozenset[int] = frozenset()

    def error(self, j: int) -> mpq:
        """Return how far the solver's own value of column j may lie from the printed one."""
        if j in self.omitted:
            return self.precision.omitted_error
        return self.precision.error(self.values[j])


@dataclass(kw_only=True, eq=False, repr=False)
class Claim:
    """Everything is in the model's order. What no listing gives is `None`."""

    writers: list[str] = field(default_factory=list)
    status: Stated = Stated.UNSTATED
    status_text: str = ""
    point: Printed | None = None
    objective: mpq | None = None
    objective_error: mpq = ZERO
    duals: Printed | None = None
    column_places: list[Side] | None = None
    row_places: list[Side] | None = None
    offers_point: bool = True
    is_status_elsewhere: bool = False
    is_start: bool = False
    cutoff: mpq | None = None  # "infeasible" then means only that no point beats this value
    lists_zeros: bool = False  # so a column that is left out is not thereby 0
    # What the solver took the objective to be, where its file shows that.
    sense: Sense | None = None
    costs: list[mpq | None] | None = None


def make_claim(problem: Problem, listings: Sequence[Listing]) -> Claim:
    """Raise `InputError` unless the listings fit the model and one another."""
    claim = Claim()
    for listing in listings:
        if listing.writer not in claim.writers:
            claim.writers.append(listing.writer)
        _add_status(claim, listing)
        _add_numbers(problem, claim, listing)
        _add_basis(problem, claim, listing)
    if not claim.offers_point:
        claim.point = claim.objective = claim.duals = None
    elif claim.point is None and claim.status is not Stated.STOPPED:
        sources = ", ".join(clipped(listing.source, 200) for listing in listings)
        if claim.column_places is None:
            held = "duals but no values" if claim.duals else "no values and no basis"
            raise InputError(f"{sources}: the answer has {held}; give the file of values too")
        if not problem.is_linear:
            raise InputError(
                f"{sources}: a basis does not hold the answer to an integer model; "
                "give the file of values too"
            )
    return claim


def _add_status(claim: Claim, listing: Listing) -> None:
    lacked_point = not claim.offers_point
    claim.offers_point &= listing.offers_point
    claim.is_status_elsewhere |= listing.is_status_elsewhere
    claim.sense = claim.sense or listing.sense
    claim.cutoff = claim.cutoff if listing.cutoff is None else listing.cutoff
    if listing.status is Stated.UNSTATED:
        return
    # A file that only says that it has no point fits a verdict of "no optimum" in another.
    if listing.status is Stated.STOPPED and not listing.has_point and claim.status.denies_optimum:
        return
    is_explained = lacked_point and claim.status is Stated.STOPPED and listing.status.denies_optimum
    if claim.status not in (Stated.UNSTATED, listing.status) and not is_explained:
        raise _other_run(listing, f"its status is {listing.status}, not {claim.status}")
    claim.status, claim.status_text = listing.status, listing.status_text


def _add_numbers(problem: Problem, claim: Claim, listing: Listing) -> None:
    point = _printed(problem, "column", listing.values, listing)
    if listing.values is not None:
        claim.is_start |= listing.is_start
        claim.lists_zeros |= listing.values.complete
    if listing.activities is not None:
        positions(problem, "row", listing.activities, listing.source)
    duals = _printed(problem, "row", listing.duals, listing)
    if listing.reduced_costs is not None:
        positions(problem, "column", listing.reduced_costs, listing.source)
    if listing.costs is not None:
        claim.costs = _spread(problem, "column", listing.costs, listing, None)
    if point and claim.point and claim.offers_point:
        _require_agreement(problem, claim.point, point, listing)
    claim.point, claim.duals = _finer(claim.point, point), _finer(claim.duals, duals)
    if listing.objective is not None and (claim.objective is None or claim.point is point):
        precision = listing.objective_precision or listing.precision
        claim.objective = listing.objective
        claim.objective_error = precision.error(listing.objective)


def _add_basis(problem: Problem, claim: Claim, listing: Listing) -> None:
    if listing.column_places is None or (listing.row_places is None and problem.row_count):
        return
    columns = _spread(problem, "column", listing.column_places, listing, Place.LOWER)
    rows = _spread(problem, "row", listing.row_places or Entries(), listing, Place.BASIC)
    # To Gurobi a ranged row is an equation with a column of its own: either may be the basic one.
    for name, place in zip(listing.column_places.names, listing.column_places.items):
        if place is Place.BASIC and (i := ranged_row(problem, name)) is not None:
            rows[i] = Place.BASIC
    # A file that holds nothing but a basis was given for the sake of that basis.
    if claim.column_places is None or listing.values is None:
        claim.column_places, claim.row_places = columns, rows


def _printed(
    problem: Problem, kind: Kind, table: Entries[mpq] | None, listing: Listing
) -> Printed | None:
    if table is None:
        return None
    values = _spread(problem, kind, table, listing, None)
    omitted = frozenset([k for k, value in enumerate(values) if value is None])
    for k in omitted:
        values[k] = ZERO
    return Printed(tuple(values), listing.precision, omitted)


def _spread(
    problem: Problem, kind: Kind, table: Entries[T], listing: Listing, default: T | None
) -> list[T | None]:
    items = [default] * (problem.row_count if kind == "row" else problem.column_count)
    may_be_start = table is listing.values and (listing.is_start or listing.objective is not None)
    found = positions(problem, kind, table, listing.source, may_be_start=may_be_start)
    for position, item in zip(found, table.items):
        if position is not None:
            items[position] = item
    return items


def _finer(first: Printed | None, second: Printed | None) -> Printed | None:
    if first is None or second is None:
        return first or second
    return second if (second.precision.digits or 0) > (first.precision.digits or 0) else first


def _require_agreement(problem: Problem, first: Printed, second: Printed, listing: Listing) -> None:
    for j, (a, b) in enumerate(zip(first.values, second.values)):
        if a != b and abs(a - b) > first.error(j) + second.error(j) + _AGREEMENT * max(1, abs(a)):
            name = clipped(problem.column_names[j])
            raise _other_run(listing, f"{name} is {format_decimal(b)}, not {format_decimal(a)}")


def _other_run(listing: Listing, difference: str) -> FormatError:
    cause = f"this is not of the same run as the answer before it: {difference}"
    return FormatError(listing.source, None, f"{cause}; audit each run by itself")
