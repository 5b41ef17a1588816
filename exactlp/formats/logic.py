"""What the MPS and LP readers note of logical constraints, and the `Problem` that results.

Both formats write an indicator as an ordinary row with a trigger, and a semi-continuous column's
range as its bounds. So a reader makes a plain problem first.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.formats.doubts import Doubts
from exactlp.formats.source import Source
from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.problem import Problem, unique_names
from exactlp.text import clipped

USER_CUTS = "user cuts are read as ordinary rows; a solver is free to leave them out"
SET_TYPES = {"S1": 1, "S2": 2}

Line = Callable[[], int]  # finding a line may take work, and only a message needs it


class Trigger(NamedTuple):
    """The row with this name holds only where the column has the value."""

    row: str
    column: int
    value: int
    line: Line


@dataclass
class ListedSet:
    name: str | None
    type: int
    line: Line
    weights: dict[int, mpq | None] = field(default_factory=dict)  # by column, in the file's order


@dataclass
class LogicalParts:
    triggers: list[Trigger] = field(default_factory=list)
    sets: list[ListedSet] = field(default_factory=list)
    semicontinuous: set[int] = field(default_factory=set)

    def applied(self, plain: Problem, source: Source, doubts: Doubts) -> Problem:
        if self.triggers:
            plain = self._with_indicators(plain, source)
        if self.sets:
            names = unique_names([listed.name for listed in self.sets], "set")
            sets = [_ordered(*pair, source, doubts) for pair in zip(names, self.sets)]
            plain = plain.replace(sets=tuple(sets))
        return plain.with_semicontinuous(self.semicontinuous)

    def _with_indicators(self, plain: Problem, source: Source) -> Problem:
        names = unique_names([trigger.row for trigger in self.triggers], "")
        indicators = []
        for name, (row, z, value, line) in zip(names, self.triggers):
            if not plain.is_binary(z):
                column = clipped(plain.column_names[z])
                cause = f"indicator '{clipped(row)}' depends on '{column}', which is not binary"
                raise source.error(line(), cause, 0)
            i = plain.row_index[row]
            sides = plain.row_lower[i], plain.row_upper[i]
            indicators.append(Indicator(name, z, value, plain.rows[i], *sides))
        conditional = {trigger.row for trigger in self.triggers}
        kept = [i for i, name in enumerate(plain.row_names) if name not in conditional]
        fields = ("rows", "row_lower", "row_upper", "row_names")
        rest = {name: tuple(map(getattr(plain, name).__getitem__, kept)) for name in fields}
        return plain.replace(indicators=tuple(indicators), **rest)


def _ordered(name: str, listed: ListedSet, source: Source, doubts: Doubts) -> SpecialOrderedSet:
    """Sort the members by weight. Where the weights give no order, the file's order stands."""
    columns, given = list(listed.weights), listed.weights
    weights = sorted([weight for weight in given.values() if weight is not None])
    if len(weights) == len(columns):
        columns.sort(key=lambda j: given[j] or 0)
    elif weights and listed.type == 2:
        cause = f"only some members of set '{clipped(name)}' have weights, so it has no order"
        raise source.error(listed.line(), cause, 0)
    has_ties = any(first == second for first, second in pairwise(weights))
    if has_ties and listed.type == 2:
        message = f"set '{clipped(name)}' repeats a weight; those members keep the file's order"
        doubts.add("weights", listed.line, message)
    if has_ties or len(weights) < len(columns):
        weights = [mpq(k) for k in range(1, len(columns) + 1)]
    return SpecialOrderedSet(name, listed.type, tuple(columns), tuple(weights))
