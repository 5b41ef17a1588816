"""Gomory's mixed-integer cuts: the rounding of a row of the simplex tableau."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from exactlp.mip.cuts.point import FractionalPoint
from exactlp.mip.cuts.rounding import UNIT, Base
from exactlp.mip.proof.fragment import ProvenRow

_NOISE_BITS = 24  # rounded weights leave this little of the other basic columns


def gomory_cuts(point: FractionalPoint) -> Iterator[ProvenRow]:
    parameters, work = point.parameters, 0
    if point.memory.round > parameters.gomory_rounds:
        return
    central = sorted(point.fractional, key=lambda j: abs(2 * (point.values[j] % UNIT) - UNIT))
    rows = point.relaxation.tableau_rows(
        central[: parameters.tableau_rows], parameters.tableau_weights
    )
    for column, weights in sorted(rows, key=lambda entry: len(entry[1])):
        point.kernel.run.checkpoint()
        if cut := _rounded(point, weights, column):
            yield cut
        work += point.rows.length(weights)
        if work > parameters.tableau_work:
            break
    point.kernel.reporter.work += work // 4


def _rounded(point: FractionalPoint, weights: Mapping[int, int], column: int) -> ProvenRow | None:
    total = point.rows.combine(weights, weights.values())
    longest = point.parameters.gomory_length
    noise = abs(total.get(column, 0)) >> _NOISE_BITS
    length = sum([abs(a) > noise for a in total.values()])
    terms = point.distances(weights, total) if length <= longest else None
    if terms is None or not total.get(column):
        return None
    base = Base(terms)
    divisor = abs(total[column]) * base.scale
    cut = point.cut(base, divisor) if base.quality(divisor) else None
    return cut if cut and len(cut.row.columns) <= longest else None
