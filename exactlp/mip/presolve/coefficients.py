"""Coefficient tightening: shrink one whose column more than meets the row in a single step.

This is what tames a big M. It is the rounding of the row by its largest coefficient.
"""

from __future__ import annotations

from exactlp.mip.cuts.rounding import Base, Distance, round_base
from exactlp.mip.kernel import Kernel
from exactlp.pacing import paced


def tighten_coefficients(kernel: Kernel, row_ids: list[int]) -> list[int]:
    return [_tightened(kernel, row_id) for row_id in paced(row_ids)]


def _tightened(kernel: Kernel, row_id: int) -> int:
    domain, row = kernel.domain, kernel.rows[row_id]
    if row.is_equation or len(signs := kernel.binding_signs(row_id)) != 1:
        return row_id
    (sign,) = signs
    most, unlimited = domain.maximum(row.terms(-sign))
    shortfall = sign * row.side(sign) + most  # when every column is at its worst
    largest = max([abs(a) for j, a in row.terms() if domain.integer[j]], default=0)
    if unlimited or not 0 < shortfall < largest:
        return row_id
    terms = [Distance(~row_id, -sign, sign, row.side(sign), False, 0)]
    for j, a in row.terms(sign):
        bound = domain.lower[j] if a > 0 else domain.upper[j]
        terms.append(Distance(j, a, 1 if a > 0 else -1, bound, domain.integer[j], 0))
    base = Base(terms)
    cut = round_base(kernel, base, largest * base.scale)
    if cut is None:
        return row_id
    kernel.reporter.cut(cut.row, "coefficient", None)
    return kernel.log.derive(cut)
