"""Cuts from one row whose columns indicators switch off, as in fixed-charge models.

Take x + y >= 5, where z = 0 forces y <= 0. Either z = 1, or x alone meets the row. So x + 5 z >= 5,
however large y may be. These are the uncapacitated flow covers of Van Roy and Wolsey (1985).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.logic import Indicator
from exactlp.mip.domain import Bound, Change, plain
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.benders import unless_all_on
from exactlp.mip.logic.linearisation import trigger
from exactlp.mip.proof.fragment import ProvenRow
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.proof import Close, Number


class _Switch(NamedTuple):
    """While the trigger is `on`, a conditional row of one column limits that column on one side."""

    on: Change
    row_id: int
    coefficient: int
    limit: Number


class SwitchedRows:
    """It must be made, and asked, at the root."""

    def __init__(
        self, kernel: Kernel, conditional: Mapping[int, Indicator], row_ids: Sequence[int]
    ) -> None:
        self._kernel, self._conditional = kernel, conditional
        self._switches: dict[tuple[int, bool], _Switch] = {}  # by column and is_upper
        for row_id, indicator in conditional.items():
            if len((row := kernel.rows[row_id]).columns) == 1:
                ((j, a),) = row.terms()
                for sign, side in row.sides():
                    limit = plain(mpq(sign * side) / a)
                    self._switches[j, sign * a < 0] = _Switch(trigger(indicator), row_id, a, limit)
        self._sides = [
            (row_id, sign)
            for row_id in (row_ids if self._switches else ())
            for sign, _ in kernel.rows[row_id].sides()
            if any((j, a > 0) in self._switches for j, a in kernel.rows[row_id].terms(sign))
        ]

    def separate(self, point: Sequence[Bound]) -> Iterator[ProvenRow]:
        for row_id, sign in self._sides:
            self._kernel.run.checkpoint()
            self._kernel.reporter.work += 2 * len(self._kernel.rows[row_id].columns)
            if (cut := self._cut(row_id, sign, point)) is not None:
                yield cut

    def _cut(self, row_id: int, sign: int, point: Sequence[Bound]) -> ProvenRow | None:
        """Each term is kept, or replaced by the most that its bound or its switch allows."""
        domain, row = self._kernel.domain, self._kernel.rows[row_id]
        need = sign * row.side(sign)  # what the kept terms must add to their least
        kept: dict[int, tuple[int, Number]] = {}  # the coefficient, and the column's near bound
        open_to: dict[int, tuple[int, Number | None, _Switch]] = {}
        for j, a in row.terms(sign):
            near, far = (domain.lower[j], domain.upper[j])[:: 1 if a > 0 else -1]
            switch = self._switches.get((j, a > 0))
            if switch is not None and not domain.is_fixed(switch.on.column):
                open_to[j], need = (a, near, switch), need - a * switch.limit
            elif far is not None and (near is None or abs(far - point[j]) <= abs(point[j] - near)):
                need -= a * far
            elif near is not None:
                kept[j], need = (a, near), need - a * near
            else:
                return None
        switched = {}
        for j, (a, near, switch) in open_to.items():
            if near is None or a * (point[j] - near) > need * _distance(switch.on, point):
                switched[switch] = a
            else:
                kept[j], need = (a, near), need + a * (switch.limit - near)
        triggers = dict.fromkeys([switch.on for switch in switched])
        reached = sum([a * (point[j] - near) for j, (a, near) in kept.items()])
        reached += need * sum([_distance(on, point) for on in triggers])
        if not switched or need <= 0 or 100 * reached > 99 * need:
            return None
        return self._proven(row_id, sign, kept, switched, mpq(need))

    def _proven(
        self,
        row_id: int,
        sign: int,
        kept: Mapping[int, tuple[int, Number]],
        switched: Mapping[_Switch, int],
        need: mpq,
    ) -> ProvenRow:
        used: dict[Change, set[int]] = {}
        for switch in switched:
            used.setdefault(switch.on, set()).add(switch.row_id)
        scale, big = int(need.denominator), int(need.numerator)
        terms = {j: a * scale for j, (a, _) in kept.items()}
        least = big + scale * sum([a * near for a, near in kept.values()])
        for on in used:
            terms[on.column] = terms.get(on.column, 0) + (big if on.is_upper else -big)
            least -= big * on.value
        common = math.lcm(*[switch.coefficient for switch in switched])
        weights = [-a * scale * common // switch.coefficient for switch, a in switched.items()]
        cited = (row_id, *[switch.row_id for switch in switched])
        all_on = Close(cited, (sign * scale * common, *weights), common)
        goal = WholeRow(*sorted_terms(terms.items()), plain(mpq(least)), None)
        return unless_all_on(goal, used, self._conditional, all_on)


def _distance(on: Change, point: Sequence[Bound]) -> Bound:
    return abs(point[on.column] - on.value)
