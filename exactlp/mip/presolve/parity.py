"""Gaussian elimination modulo 2, on the equations of integer columns.

If a sum of them has only one odd coefficient, on a binary column, then its side's parity fixes
that column. If it has none, and its side is odd, there is no integer point.
"""

from __future__ import annotations

from collections.abc import Iterator

from exactlp.mip.clique_table import members
from exactlp.mip.domain import Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow, assume, conclude, own
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.mip.safe_bound import SafeBound
from exactlp.proof import Branch, Close, Lemma, Step


def fix_by_parity(kernel: Kernel, row_ids: list[int]) -> list[int]:
    rows, domain = kernel.rows, kernel.domain
    equations = [i for i in row_ids if rows[i].is_equation and rows[i].side(1).denominator == 1]
    equations = [i for i in equations if domain.are_integer(rows[i].columns)]
    # Without an even coefficient, a relaxation hardly ever misses what this finds.
    has_even = any(a % 2 == 0 for i in equations for a in rows[i].coefficients)
    if not has_even or len(equations) > kernel.parameters.parity_rows:
        return row_ids
    for parity, chosen in _reduced(kernel, equations):
        j, is_odd = (parity >> 1).bit_length() - 1, parity & 1
        if parity.bit_count() - is_odd > 1 or (j >= 0 and not domain.is_binary(j)):
            continue
        summed = tuple([equations[k] for k in members(chosen)])
        if j < 0:
            cut = ProvenRow(
                WholeRow((), (), 1, None), (Lemma((), (), 1), *_refuted(kernel, summed, 0, 0))
            )
            kernel.log.prove(SafeBound.of_step(Close((kernel.log.derive(cut),), (1,))))
            break
        right = Change(j, not is_odd, is_odd)
        row = WholeRow((j,), (1,), 1, None) if is_odd else WholeRow((j,), (-1,), 0, None)
        wrong = right.negated()
        steps = Lemma(*row[:3]), *assume(wrong, own(0)), *_refuted(kernel, summed, 1, 1 - is_odd)
        cut = ProvenRow(row, (*steps, *conclude(wrong, own(0)), Close((), (), 1)))
        kernel.log.tighten((kernel.log.derive(cut),), (1,), [right])
        kernel.reporter.cut(row, "zero-half", None)
    return row_ids


def _reduced(kernel: Kernel, equations: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the sums in reduced form: bit 0 is the side and bit j + 1 column j, then their rows."""
    pivots: dict[int, tuple[int, int]] = {}  # by the highest bit
    for k, row_id in enumerate(equations):
        kernel.run.checkpoint()
        row, chosen = kernel.rows[row_id], 1 << k
        parity = sum([2 << j for j, a in row.terms() if a & 1]) | int(row.side(1)) & 1
        while pivot := pivots.get(parity.bit_length()):
            parity, chosen = parity ^ pivot[0], chosen ^ pivot[1]
        if parity:
            pivots[parity.bit_length()] = parity, chosen
    earlier = 0  # the highest bits of the sums that are done
    for top, (parity, chosen) in sorted(pivots.items()):
        for bit in members(parity & earlier):
            parity, chosen = parity ^ pivots[bit + 1][0], chosen ^ pivots[bit + 1][1]
        kernel.reporter.work += 5 + chosen.bit_count()
        pivots[top], earlier = (parity, chosen), earlier | 1 << top - 1
        yield parity, chosen


def _refuted(kernel: Kernel, summed: tuple[int, ...], height: int, value: int) -> list[Step]:
    """Close a case in which the sum's odd column has this value, so that 2·p·x is odd."""
    ones = (1,) * len(summed)
    total = kernel.rows.combine(summed, ones)
    odd = sum([a for a in total.values() if a & 1])
    side = int(sum([kernel.rows[i].side(1) for i in summed])) - odd * value
    halves = sorted_terms([(j, a // 2) for j, a in total.items() if a % 2 == 0])
    cited = (*summed, own(height))
    return [
        Branch(*halves, side // 2 + 1),
        Close(cited, (*[-1] * len(summed), 2)),
        Close(cited, (*ones, -2)),
    ]
