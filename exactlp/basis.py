"""A simplex basis: where each column and each row's activity stands."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.problem import Problem


class Place(StrEnum):
    BASIC = "basic"
    LOWER = "lower"
    UPPER = "upper"
    ZERO = "zero"  # nonbasic and free


@dataclass(frozen=True, repr=False)
class Basis:
    """A hint, never evidence: it may be singular, of the wrong size, or name a missing side."""

    columns: tuple[Place, ...]
    rows: tuple[Place, ...]
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]

    def __post_init__(self) -> None:
        if (len(self.columns), len(self.rows)) != (len(self.column_names), len(self.row_names)):
            raise InputError("a basis needs one name for each column and each row")

    @classmethod
    def of(cls, problem: Problem, columns: tuple[Place, ...], rows: tuple[Place, ...]) -> Basis:
        return cls(columns, rows, problem.column_names, problem.row_names)

    @classmethod
    def slack(cls, problem: Problem) -> Basis:
        """Every row is basic."""
        columns, rows = (Place.LOWER,) * problem.column_count, (Place.BASIC,) * problem.row_count
        return cls.of(problem, columns, rows).settled(problem)

    def aligned_to(self, problem: Problem) -> Basis:
        """Match by name. A new column is at its lower bound, and a new row is basic."""
        if (self.column_names, self.row_names) == (problem.column_names, problem.row_names):
            return self
        columns = dict(zip(self.column_names, self.columns))
        rows = dict(zip(self.row_names, self.rows))
        return Basis.of(
            problem,
            tuple(columns.get(name, Place.LOWER) for name in problem.column_names),
            tuple(rows.get(name, Place.BASIC) for name in problem.row_names),
        )

    def settled(self, problem: Problem) -> Basis:
        """Move each nonbasic variable to a side that it has in this problem."""
        return Basis.of(
            problem,
            tuple(map(_existing, self.columns, problem.column_lower, problem.column_upper)),
            tuple(map(_existing, self.rows, problem.row_lower, problem.row_upper)),
        )

    def __repr__(self) -> str:
        return (
            f"<Basis: {self.columns.count(Place.BASIC)} of {len(self.columns)} columns and "
            f"{self.rows.count(Place.BASIC)} of {len(self.rows)} rows basic>"
        )


def _existing(place: Place, lower: mpq | None, upper: mpq | None) -> Place:
    if place is Place.BASIC or (place is Place.UPPER and upper is not None):
        return place
    return Place.LOWER if lower is not None else Place.ZERO if upper is None else Place.UPPER
