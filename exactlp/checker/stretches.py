"""Check a proof in stretches, which need not wait for each other.

Once a case is closed, all that is left of it is its conclusion, which its first step states. So
the state at any step follows from an outline of the steps before it, in which each closed case has
lost all but that first step. If every stretch passes after its outline, then by induction each
outline left out only cases that were closed by valid steps, and so the whole proof is valid.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from exactlp.checker.integer import apply, require_finished
from exactlp.checker.state import ProofState
from exactlp.errors import InvalidCertificate
from exactlp.proof import Step

_Item = TypeVar("_Item")  # stands for a step, such as its text


def outline(items: Iterable[_Item | None], nesting: Callable[[_Item], int]) -> list[_Item | None]:
    """Put `None` for the rest of each closed case. `nesting` gives a step's change in depth."""
    kept: list[_Item | None] = []
    starts = []
    for item in items:
        kept.append(item)
        change = -1 if item is None else nesting(item)
        if change > 0:
            starts.append(len(kept))
        elif change < 0 and starts:
            kept[starts.pop() :] = [None]
    return kept


def follow(state: ProofState, steps: Iterable[Step | None]) -> None:
    """Apply an outline. Its closed cases are taken as proven, so they must be checked elsewhere."""
    for step in steps:
        if step is None:
            state.leave()
        else:
            apply(state, step)


def check_stretch(
    state: ProofState, steps: Iterable[tuple[Step, int]], first: int, *, is_last: bool
) -> None:
    """Check steps, numbered from `first`, and the change in depth that outlines take each for."""
    for number, (step, change) in enumerate(steps, first):
        depth = len(state.cases)
        try:
            apply(state, step)
            if len(state.cases) - state.finished != depth + change:
                raise InvalidCertificate("the outline has its cases wrong")
        except InvalidCertificate as error:
            raise InvalidCertificate(f"step {number} of the proof: {error}") from None
    if is_last:
        require_finished(state)
