"""Aggregated mixed-integer rounding (Marchand and Wolsey, 2001).

A few rows are added up to remove continuous columns, and the others are measured from variable
bounds such as x <= 9y. On a network with fixed charges, that gives the flow cover cuts. Earlier
cuts count as rows, which gives the mixing inequalities of lot sizing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from exactlp.mip.cuts.active import ActiveRows, ActiveSum, Rounding
from exactlp.mip.cuts.point import NEAR, FractionalPoint
from exactlp.mip.cuts.rounding import Base, Distance
from exactlp.mip.proof.fragment import ProvenRow

_Weights = dict[int, int]  # by row id
_Path = dict[int, int]  # each row that was added, and the column that it removed


def mir_cuts(point: FractionalPoint) -> Iterator[ProvenRow]:
    paths = _Paths(point)
    found = {}
    for row_id, path, rounding in point.from_rows("mir", paths.search, point.memory.lp_rows):
        found[frozenset((row_id, *path)), rounding.key, rounding.parts] = row_id, path, rounding
    ranked = sorted(found.values(), key=lambda entry: -entry[2].quality)
    limit = point.kernel.reporter.work + point.parameters.rounding_work
    for entry in ranked:
        if point.kernel.reporter.work > limit:
            break
        point.kernel.run.checkpoint()
        yield from paths.cuts(*entry)


class _Paths:
    def __init__(self, point: FractionalPoint) -> None:
        self._point, self._active = point, ActiveRows(point)
        self._tight: dict[int, list[int]] = {}

    def search(self, row_id: int) -> list[tuple[int, _Path, Rounding]]:
        """Keep adding rows to this one until the sum has a good rounding, in either direction."""
        active, found = self._active, []
        start = active.row(row_id)
        if rounding := active.best_rounding(start):
            return [(row_id, {}, rounding)]
        firsts = set()
        for direction in (1, -1):
            total, path = start, dict[int, int]()
            while len(path) < self._point.parameters.aggregated_rows:
                step = self._next_row(total, row_id, path, direction)
                if step is None or (not path and step in firsts):
                    break
                firsts.add(step)
                j, other = step
                path[other] = j
                total = total.plus(-total.inner[j] / active.row(other).inner[j], active.row(other))
                if rounding := active.best_rounding(total):
                    found.append((row_id, path, rounding))
                    break
        return found

    def _next_row(
        self, total: ActiveSum, start: int, path: _Path, direction: int
    ) -> tuple[int, int] | None:
        """Choose the column that is farthest from its bounds, and a tight row that removes it.

        Columns whose coefficient has the sign of `direction` come first, and those that rest on a
        variable bound last.
        """
        columns = [(self._active.column(j), a, j) for j, a in total.inner.items()]
        order = [(c.room > NEAR, a * direction > 0, c.room, c.own_room, j) for c, a, j in columns]
        self._point.kernel.reporter.work += 5 + len(order)
        for *_, j in sorted(order, reverse=True):
            for row_id in self._tight_rows(j):
                if row_id != start and row_id not in path:
                    return j, row_id
        return None

    def _tight_rows(self, j: int) -> list[int]:
        if j not in self._tight:
            point, room = self._point, max(self._active.column(j).room, NEAR)
            rows = [
                (gap // NEAR, not point.rows[i].is_equation, len(point.rows[i].columns), i)
                for i in point.memory.rows_of.get(j, ())
                if (gap := point.gap(i, j)) < room
            ]
            self._tight[j] = [entry[-1] for entry in sorted(rows)]
        return self._tight[j]

    def cuts(self, row_id: int, path: _Path, rounding: Rounding) -> Iterator[ProvenRow]:
        """Work a rounding out exactly, once for each direction of flow.

        An unused arc is at both its bound and its variable bound. The latter suits the arcs that
        could bring what is lacking, and only weakens the cut on those that lead the other way.
        """
        point, weights = self._point, {row_id: rounding.parts}
        total = point.rows.combine(weights, weights.values())
        for other, j in path.items():
            weights = self._eliminate(weights, {j: other}, total, rounding.parts)
            total = point.rows.combine(weights, weights.values())
        if len(total) > point.longest:
            return
        choices = [self._variable_bounds(weights, total, on_ties) for on_ties in (1, -1)]
        for chosen in choices[: 1 + (choices[0] != choices[1])]:
            bounded = self._eliminate(weights, chosen, total, rounding.parts)
            terms = point.distances(bounded, point.rows.combine(bounded, bounded.values()))
            if terms and (cut := self._rounded(terms, rounding)):
                yield cut

    def _rounded(self, terms: list[Distance], rounding: Rounding) -> ProvenRow | None:
        point = self._point
        divisor = next((abs(t.coefficient) for t in terms if t.key == rounding.key), 0)
        if rounding.flips:
            terms = [(t.key in rounding.flips and point.flipped(t)) or t for t in terms]
        base = Base(terms)
        divisor = divisor * base.scale // rounding.parts
        return point.cut(base, divisor) if divisor and base.quality(divisor) else None

    def _variable_bounds(self, weights: _Weights, total: dict[int, int], on_ties: int) -> _Path:
        """Return the row to measure each column from. On a tie, its sign must be `on_ties`."""
        chosen = {}
        for j, a in total.items():
            if a and j in self._point.memory.variable_bounds:
                column = self._active.column(j)
                is_nearer = column.room < column.own_room - NEAR or a * on_ties > 0
                if column.bound_row is not None and column.bound_row not in weights and is_nearer:
                    chosen[j] = column.bound_row
        return chosen

    def _eliminate(
        self, weights: _Weights, row_of: dict[int, int], total: dict[int, int], unit: int
    ) -> _Weights:
        """Add a multiple of each row that cancels its column. Weights stay multiples of `unit`."""
        pivots = {j: self._point.coefficient(row_id, j) for j, row_id in row_of.items()}
        scale = math.lcm(*(a // math.gcd(a, total.get(j, 0) // unit) for j, a in pivots.items()))
        added = {row_of[j]: -total.get(j, 0) * scale // a for j, a in pivots.items()}
        return {i: weight * scale for i, weight in weights.items()} | added
