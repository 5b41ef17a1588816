"""{0, 1/2}-cuts (Caprara and Fischetti, 1996): half a sum of rows whose side is odd.

Elimination modulo 2 looks for a set of tight rows in which every column that is off its bounds
has an even coefficient.
"""

from __future__ import annotations

from collections.abc import Iterator

from exactlp.mip.clique_table import members
from exactlp.mip.cuts.point import NEAR, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT, Base
from exactlp.mip.proof.fragment import ProvenRow


def zero_half_cuts(point: FractionalPoint) -> Iterator[ProvenRow]:
    row_ids = point.memory.whole_rows
    limit = point.kernel.reporter.work + point.parameters.rounding_work // 4
    for chosen in sorted(_odd_sums(point, row_ids), key=int.bit_count):
        weights = dict.fromkeys([row_ids[k] for k in members(chosen)], 1)
        terms = point.distances(weights, point.rows.combine(weights, weights.values()))
        base = Base(terms or [])
        if base.quality(2 * base.scale) and (cut := point.cut(base, 2 * base.scale)):
            yield cut
        if point.kernel.reporter.work > limit:
            break


def _odd_sums(point: FractionalPoint, row_ids: list[int]) -> Iterator[int]:
    """Yield sets of rows, as bits. A row's own bit 0 is its side, and the others its columns."""
    bits: dict[int, int] = {}  # by column: what an odd coefficient adds to a row's bits
    inside = 0
    pivots: dict[int, tuple[int, int]] = {}
    for k, row_id in enumerate(row_ids):
        _, side, slack = point.row_side(row_id)
        if slack > NEAR or side.denominator != 1:
            continue
        parity, chosen = int(side) & 1, 1 << k
        for j, a in zip(*point.rows[row_id][:2]):
            if a & 1:
                if j not in bits:
                    _, bound, distance = point.column_side(j) or (0, 0, UNIT)
                    inside += distance > NEAR
                    bits[j] = (distance > NEAR) << inside | int(bound) & 1
                parity ^= bits[j]
        point.kernel.reporter.work += 3 + len(point.rows[row_id].columns) // 4
        while parity > 1 and (pivot := pivots.get(parity.bit_length())):
            parity, chosen = parity ^ pivot[0], chosen ^ pivot[1]
        if parity > 1:
            pivots[parity.bit_length()] = parity, chosen
        elif parity:
            yield chosen
