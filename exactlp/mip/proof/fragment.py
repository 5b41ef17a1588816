"""Pieces of proof that can be made in one place and used in another.

Their steps are ordinary ones, but for the numbers. A row from outside the piece is cited by its
id, and the k-th constraint that the piece itself has on the stack as `own(k)`. So it is with maps.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from exactlp.mip.domain import Bound, Change
from exactlp.mip.rows import WholeRow
from exactlp.proof import Branch, Clause, Close, Image, Orbit, Step, Symmetry, Tighten


def own(k: int) -> int:
    """Turn a position on the piece's own stack into the number that cites it, or back."""
    return -2 - k


class ProvenRow(NamedTuple):
    """A row, and steps that leave it as their one new constraint."""

    row: WholeRow
    steps: tuple[Step, ...]


class DerivedRow(NamedTuple):
    row_id: int
    steps: tuple[Step, ...]


class DeclaredMap(NamedTuple):
    map_id: int
    step: Symmetry


class Fragment(NamedTuple):
    """Steps that close a node: none of its points is below `bound`, in the search's units.

    Outside a lemma, their goal is the search's objective. `work` is what they cost the checker.
    """

    steps: Iterable[Step]
    bound: Bound
    work: int


LogEntry = Tighten | Orbit | DerivedRow | DeclaredMap


def assume(change: Change, number: int) -> Iterator[Step]:
    """Open the case of a bound on an integer column. The assumption will have this number."""
    j, is_upper, value = change
    if is_upper:
        yield Branch((j,), (-1,), -value)
        yield Tighten((number,), (1,), (j,), (value,))  # the checker reads no bound from -x >= k
    else:
        yield Branch((j,), (1,), value)


def conclude(change: Change, number: int) -> Iterator[Step]:
    """Once that case is closed, put the opposite bound in force."""
    if change.is_upper:
        yield Tighten((number,), (-1,), (change.column,), (change.value + 1,))


def cited(steps: Iterable[Step]) -> set[int]:
    """Return the ids of the rows from outside that these steps cite."""
    numbers: set[int] = set()
    for step in steps:
        if isinstance(step, Close | Tighten | Image):
            numbers.update(step.constraints)
        elif isinstance(step, Clause):
            numbers.update(step.hints)
    return {number for number in numbers if number > own(0)}
