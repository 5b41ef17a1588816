"""The root that all subtrees of one tree share: a worker rebuilds it from the proof's own steps.

So its rows and bounds are the checker's. The hints only choose among them, and steer the search.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from exactlp.checker.state import ProofState
from exactlp.mip.branching import Branching
from exactlp.mip.domain import Change
from exactlp.mip.forest import Forest
from exactlp.mip.kernel import Kernel
from exactlp.mip.rows import Terms, WholeRow, sorted_terms
from exactlp.mip.search import Search
from exactlp.mip.symmetry import find_symmetries


class Hints(NamedTuple):
    """Rows are given by id in a search, and by their place on the checker's stack in a piece."""

    share: int = 100  # of the workers' time, beside other trees of the same model
    floats: bool = True
    rows: Sequence[int] = ()  # of the relaxation
    cuts: Sequence[int] = ()  # those of them that are not propagated
    linearised: Sequence[str] = ()
    directions: Sequence[Terms] = ()
    leading: int = 0
    pseudocosts: Sequence[Sequence[int]] = ()  # the two tables of totals, then those of counts
    symmetric_bounds: Sequence[int] | None = None  # 2·column + is_upper, where symmetry was sought
    assumes_zero: bool = False
    has_cubes: bool = False  # for the SAT solver, in place of subtrees for branch and cut

    @classmethod
    def of(cls, forest: Forest, search: Search, share: int) -> Hints:
        kernel, orbital = search.kernel, search.branching.orbital
        pseudocosts, first = search.branching.pseudocosts, kernel.problem.row_count
        kernel.tree.visit(kernel.tree.root)
        defining = range(first, first + len(kernel.rows.directions))
        rows = [i for i in kernel.needed_rows(search.row_ids or ()) if i not in defining]
        early = [change for change, _ in kernel.tree.root.changes[: orbital.root_changes]]
        floats, leading = forest.plantings[search]
        return cls(
            share,
            floats,
            rows,
            sorted(set(rows).difference(search.model_rows())),
            list(kernel.linearised),
            kernel.rows.directions,
            leading,
            [*pseudocosts.totals, *pseudocosts.counts],
            sorted({2 * j + is_upper for j, is_upper, _ in early}) if orbital.symmetries else None,
            bool(orbital.assumes_zero),
        )

    def text(self) -> str:
        """Numbers that may be long are in hexadecimal, whose length Python does not limit."""
        directions = [[columns, _hex(values)] for columns, values in self.directions]
        written = {"directions": directions, "pseudocosts": list(map(_hex, self.pseudocosts))}
        return json.dumps(self._asdict() | written)

    @classmethod
    def parse(cls, text: str, state: ProofState) -> Hints:
        """Raise `ValueError`, `TypeError` or `KeyError` unless they suit the root's state."""
        data: dict[str, Any] = json.loads(text)
        n = state.problem.column_count
        directions = [(tuple(columns), _unhex(values)) for columns, values in data["directions"]]
        tables = list(map(_unhex, data["pseudocosts"]))
        data.update(directions=directions, pseudocosts=tables)
        hints = cls(**data)
        is_sound = (
            _are_below([hints.share - 1, hints.leading], 1 << 40)
            and "share" in data
            and _are_below(hints.rows, len(state.constraints))
            and None not in map(state.constraints.__getitem__, hints.rows)
            and _are_below(hints.symmetric_bounds or (), 2 * n)
            and set(hints.cuts) <= set(hints.rows)
            and set(hints.linearised) <= {entry.name for entry in state.problem.indicators}
            and all(_are_below(j, n) and len(j) == len(a) for j, a in directions)
            and list(map(len, tables)) in ([], [n + len(directions) + 1] * 4)
        )
        if not is_sound:
            raise ValueError("the root's hints do not fit the model")
        return hints


def new_bounds(state: ProofState, since: int = 0) -> list[Change]:
    """Return the bounds that have moved since the checker's trail had this length."""
    sides = dict.fromkeys(
        [(j, side is state.upper) for side, j, _ in reversed(state.trail[since:])]
    )
    return [Change(j, up, (state.upper if up else state.lower)[j]) for j, up in sides]


class PlantedRoot:
    """A search that stands at the root, and how a piece cites its rows."""

    def __init__(self, forest: Forest, state: ProofState, hints: Hints) -> None:
        kernel = forest.new_kernel(hints.directions)
        first, shift = forest.problem.row_count, len(hints.directions)
        ids = {place: place + shift * (place >= first) for place in hints.rows}
        self.places = {row_id: place for place, row_id in ids.items() if place >= first}
        for row_id, place in self.places.items():
            terms, lower, upper = state.constraint(place)
            kernel.rows.add(WholeRow(*sorted_terms(terms), lower, upper), row_id)
        kernel.linearised = {name: [] for name in hints.linearised}
        branching = Branching(kernel, hints.leading)
        for table, hint in zip(
            (*branching.pseudocosts.totals, *branching.pseudocosts.counts), hints.pseudocosts
        ):
            table[:] = hint
        bounds, domain = new_bounds(state), kernel.domain
        if hints.symmetric_bounds is not None and forest.parameters.symmetry:
            early = set(hints.symmetric_bounds)  # the later bounds would hide some symmetries
            for change in bounds:
                if 2 * change.column + change.is_upper in early:
                    domain.change(change)
            box = domain.lower, domain.upper
            if found := find_symmetries(forest.problem, forest.run, *box, forest.parameters):
                branching.orbital.adopt(found)
                branching.orbital.assumes_zero = bool(hints.assumes_zero)
        for change in bounds:
            domain.change(change)
        row_ids = [*ids.values(), *range(first, first + shift)]
        maker = forest.relaxation_maker(floats=hints.floats and forest.parameters.floats)
        self.search = forest.search_class(
            kernel, maker, forest.incumbent, branching=branching, row_ids=sorted(row_ids)
        )
        self.search.skip_root({ids[place] for place in hints.cuts})
        self.shortened = _shortened(kernel, ids.values(), state)


def _shortened(
    kernel: Kernel, row_ids: Iterable[int], state: ProofState
) -> dict[tuple[int, bool], int]:
    """Find the lemmas that restate a side of a row without its fixed columns."""
    lemmas = {
        (*sorted_terms(constraint.terms), constraint.lower): place
        for place, constraint in enumerate(state.constraints)
        if place >= kernel.problem.row_count and constraint is not None
    }
    found = {}
    for row_id in row_ids:
        row = kernel.rows[row_id]
        for sign, side in row.sides() if row != kernel.rows.stated[row_id] else ():
            if (place := lemmas.get((*sorted_terms(row.terms(sign)), side))) is not None:
                found[row_id, sign < 0] = place
    return found


def _hex(numbers: Iterable[int]) -> str:
    return " ".join([f"{int(number):x}" for number in numbers])


def _unhex(text: str) -> tuple[int, ...]:
    return tuple([int(word, 16) for word in str.split(text)])


def _are_below(numbers: Iterable[object], limit: int) -> bool:
    return all(type(number) is int and 0 <= number < limit for number in numbers)
