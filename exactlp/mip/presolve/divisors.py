"""Replace a row of integer columns by its Chvátal-Gomory rounding, if that is stronger."""

from __future__ import annotations

from gmpy2 import gcd

from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow, own
from exactlp.mip.rows import WholeRow
from exactlp.pacing import paced
from exactlp.proof import Branch, Close


def divide_by_gcd(kernel: Kernel, row_ids: list[int]) -> list[int]:
    return [new for row_id in paced(row_ids) for new in _rounded(kernel, row_id)]


def _rounded(kernel: Kernel, row_id: int) -> list[int]:
    row = kernel.rows[row_id]
    divisor = int(gcd(*row.coefficients))  # Python's own is quadratic in the digits
    if not (divisor and any(side % divisor for _, side in row.sides())):
        return [row_id]
    if not kernel.domain.are_integer(row.columns):
        return [row_id]
    rounded = []
    for sign, side in row.sides():
        coefficients = tuple([-sign * a // divisor for a in row.coefficients])
        most = int(-side // divisor)
        steps = (
            Branch(row.columns, coefficients, most + 1),
            Close((row_id, own(0)), (sign, divisor)),
        )
        cut = ProvenRow(WholeRow(row.columns, coefficients, None, most), steps)
        kernel.reporter.cut(cut.row, "chvatal-gomory", None)
        rounded.append(kernel.log.derive(cut))
    return rounded
