"""What a solver's file says, before it is matched with a model.

Multipliers have the sign of `exactlp.certificate`, which every supported writer shares.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, TypeVar

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.errors import InputError
from exactlp.formats.solutions.precision import AS_WRITTEN, Precision
from exactlp.problem import Sense
from exactlp.rational import parse_rational, to_rational
from exactlp.text import clipped

T = TypeVar("T")

# A place in a basis. `None` is nonbasic at a side that the writer does not name.
Side = Place | None


class Stated(StrEnum):
    """The status that a solver reported."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible-or-unbounded"
    STOPPED = "stopped"  # it ended early or failed, and claims no optimum
    UNSTATED = "unstated"  # the format has no status, so a point stands as the optimum

    @property
    def denies_optimum(self) -> bool:
        """Whether the claim is that no optimum exists. Values printed with it mean nothing."""
        return self in (Stated.INFEASIBLE, Stated.UNBOUNDED, Stated.INFEASIBLE_OR_UNBOUNDED)


@dataclass(eq=False, repr=False)
class Entries(Generic[T]):
    """Items for rows or for columns, in the writer's order. `None` for a name means by position."""

    complete: bool = True  # otherwise, what is left out has its default
    from_cbc: bool = False  # CBC replaces all names by its own if it dislikes one
    names: list[str | None] = field(default_factory=list)
    items: list[T] = field(default_factory=list)
    lines: list[int | None] = field(default_factory=list)
    # Lines that were taken for titles, by number. One may turn out to be a column's bad entry.
    titles: dict[int, str] = field(default_factory=dict)

    @classmethod
    def of(cls, names: Sequence[str | None], items: list[T]) -> Entries[T]:
        """Make a complete table that comes from no file."""
        return cls(names=list(names), items=items, lines=[None] * len(items))

    def add(self, name: str | None, item: T, line: int | None = None) -> None:
        self.names.append(name)
        self.items.append(item)
        self.lines.append(line)


@dataclass(kw_only=True, eq=False, repr=False)
class Listing:
    """One file's, or one object's, part of an answer. A table that it lacks is `None`."""

    source: str
    writer: str
    precision: Precision = AS_WRITTEN
    objective_precision: Precision | None = None  # where it differs from the values'
    status: Stated = Stated.UNSTATED
    status_text: str = ""
    has_point: bool = True  # false when the writer itself disowns the values that it prints
    is_status_elsewhere: bool = False  # the solver stated one, but we were not given it
    is_start: bool = False  # the file says that it is a start, which needs only integer columns
    cutoff: mpq | None = None  # the solver was told to ignore points that do not beat this value
    objective: mpq | None = None
    sense: Sense | None = None
    values: Entries[mpq] | None = None
    duals: Entries[mpq] | None = None
    column_places: Entries[Side] | None = None
    row_places: Entries[Side] | None = None
    # These take no part in the claim, but their names and counts can expose another model.
    activities: Entries[mpq] | None = None
    reduced_costs: Entries[mpq] | None = None
    costs: Entries[mpq] | None = None

    @property
    def offers_point(self) -> bool:
        return self.has_point and not self.status.denies_optimum


def status_from_words(text: str) -> Stated:
    """Read a status that is given in English, as HiGHS, SCIP and CBC give it."""
    words = text.lower()
    if "infeasible" in words:
        return Stated.INFEASIBLE_OR_UNBOUNDED if "unbounded" in words else Stated.INFEASIBLE
    if "unbounded" in words:
        return Stated.UNBOUNDED
    return Stated.OPTIMAL if words.startswith("optimal") else Stated.STOPPED


def solver_number(name: str, value: Any) -> mpq:
    """Read a float as its shortest decimal. A solver's are long by nature, so none is warned of."""
    is_float = isinstance(value, float) or getattr(getattr(value, "dtype", None), "kind", "") == "f"
    try:
        if is_float and getattr(value, "ndim", 0) == 0 and math.isfinite(value):
            return parse_rational(str(value))
        return to_rational(value)
    except InputError as error:
        raise InputError(f"the value of {clipped(name)}: {error}") from None
