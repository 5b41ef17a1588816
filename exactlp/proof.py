"""The proof of a bound, or of infeasibility, for a model with integer columns.

A proof is a flat list of steps that walks a tree depth first. docs/integer-proofs.md specifies
it, and `checker/integer.py` holds its rules.

Constraints are numbered by their place on a stack: first the rows that the proof names, each
multiplied by the least positive integer that makes its coefficients whole, then one for each
`Branch` or `Lemma` in force. A positive weight takes a constraint's lower side and a negative one
its upper side, so a weighted sum always reads a·x >= b. Column bounds are never cited: each step
takes the ones that it needs.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

# Whole numbers are plain `int` where possible, because small ones are quicker than `mpz`.
Number: TypeAlias = int | mpq

# The number of the constraint "the objective is no worse than the claimed bound".
CUTOFF: Final = -1

# Stands in for a proof that was left out of a certificate.
Omitted = Literal["omitted"]
OMITTED: Final = "omitted"


class Branch(NamedTuple):
    """Assume coefficients·x >= value until that case is closed, and then <= value - 1."""

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    value: int


class Lemma(NamedTuple):
    """Make coefficients·x >= value the goal until it is closed, and then a constraint."""

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    value: Number


class Tighten(NamedTuple):
    """Bound columns by a weighted sum: below where its coefficient is positive, else above."""

    constraints: tuple[int, ...]
    weights: tuple[int, ...]
    columns: tuple[int, ...]
    values: tuple[Number, ...]


class Close(NamedTuple):
    """End a case: the weighted sum gives `goal_weight` times the goal, or with 0 is impossible."""

    constraints: tuple[int, ...]
    weights: tuple[int, ...]
    goal_weight: int = 0


Step = Branch | Lemma | Tighten | Close


@dataclass(frozen=True, repr=False)
class Proof:
    """Steps whose columns and first constraints are positions in these two tables of names."""

    steps: tuple[Step, ...]
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Proof of {len(self.steps):,} steps>"
