"""The proof of a bound, or of infeasibility, for a model with integer columns.

A proof is a flat list of steps that walks a tree depth first.
docs/reference/integer-proofs.md specifies it, and `checker/integer.py` lists its rules.
The first four kinds of step are version 1.

Constraints are numbered by their place on a stack: first the rows that the proof names, each
multiplied by the least positive integer that makes its coefficients whole, then those that the
steps in force have pushed. A positive weight takes a constraint's lower side and a negative one
its upper side, so a weighted sum always reads a·x >= b. Column bounds are never cited: each step
takes the ones that it needs. Defined columns and maps are numbered on stacks of their own.

A literal is `j` for column j, or `~j` for 1 minus that column.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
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


class Clause(NamedTuple):
    """Push "one of these literals is 1". With all at 0, propagating the hints in turn fails."""

    literals: tuple[int, ...]
    hints: tuple[int, ...]


class Define(NamedTuple):
    """Add a binary column z that is 1 just when p·x >= value, given least <= p·x <= most.

    It pushes p·x - (value - least)·z >= least, and then p·x - (most - value + 1)·z <= value - 1.
    """

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    value: int
    least: int
    most: int


class Forget(NamedTuple):
    """Promise not to cite these constraints again. The others keep their numbers."""

    constraints: tuple[int, ...]


class Symmetry(NamedTuple):
    """Push a map that keeps the model. It puts each image in the place of its column."""

    columns: tuple[int, ...]
    images: tuple[int, ...]  # literals


class Orbit(NamedTuple):
    """Spread the bounds along these maps, until the image of each bound is in force."""

    maps: tuple[int, ...]


class Image(NamedTuple):
    """Push the image of each of these constraints under a map."""

    map: int
    constraints: tuple[int, ...]


class Enforce(NamedTuple):
    """Push the row of the indicator with this name. The bounds must fix its binary column."""

    indicator: str


class SetBranch(NamedTuple):
    """Assume that these members of a set are 0, and then that those are which each one excludes.

    Each half fixes its columns' bounds, and pushes one constraint: that their sum is 0.
    """

    set: str
    columns: tuple[int, ...]


class SemiBranch(NamedTuple):
    """Assume that semi-continuous column j is in its range, and then that it is 0.

    With the literal `~j` the halves swap.
    """

    literal: int


class Listed(NamedTuple):
    """End a case in which the bounds fix the integer columns to an entry of the list."""


LogicStep = Enforce | SetBranch | SemiBranch
Step = (
    Branch
    | Lemma
    | Tighten
    | Close
    | Clause
    | Define
    | Forget
    | Symmetry
    | Orbit
    | Image
    | LogicStep
    | Listed
)

_FIRST_VERSION = frozenset((Branch, Lemma, Tighten, Close))


class LazySteps(Sequence[Step]):
    """Steps that are too many to hold, and so are read anew each time that they are asked for."""

    @property
    @abstractmethod
    def is_first_version(self) -> bool: ...


@dataclass(frozen=True, repr=False)
class Proof:
    """Steps whose columns and first constraints are positions in these two tables of names."""

    steps: tuple[Step, ...] | LazySteps
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]

    @property
    def version(self) -> int:
        """The earliest version of the certificate that has all of its kinds of step."""
        if isinstance(self.steps, LazySteps):
            return 1 if self.steps.is_first_version else 2
        return 1 if _FIRST_VERSION.issuperset(map(type, self.steps)) else 2

    def __repr__(self) -> str:
        return f"<Proof of {len(self.steps):,} steps>"
