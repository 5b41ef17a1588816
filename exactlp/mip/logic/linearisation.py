"""Rows that the logical constraints imply within the root's bounds, each with its proof.

An indicator whose row has a bounded activity is equivalent to a big-M row, which cuts and
propagation can work with. M is the least that the bounds allow.

A set of type 1 whose members have the upper bounds u gives Σ x/u <= 1.
"""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import lcm, mpq

from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.mip.domain import Change, floor, plain
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow, assume, conclude, own
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.proof import Close, Enforce, Lemma, Number, SetBranch

_BY_BOUNDS = Close((), (), 1)
_SHORT = 1 << 10  # a longer denominator is rounded away, which loosens a row very slightly


def trigger(indicator: Indicator) -> Change:
    """Return the bound that puts an indicator's row in force."""
    return Change(indicator.column, not indicator.value, indicator.value)


def linearise(kernel: Kernel, row_ids: list[int]) -> list[int]:
    """Add the implied rows, and note in `kernel.linearised` the indicators that they replace."""
    row_ids = list(row_ids)
    for indicator in kernel.problem.indicators:
        kernel.run.checkpoint()
        cuts = list(_big_m_rows(kernel, indicator))
        added = [_derived(kernel, cut, "big M") for cut in cuts if cut is not None]
        if None not in cuts:
            kernel.linearised[indicator.name] = added
        row_ids += added
    for sos in kernel.problem.sets:
        kernel.run.checkpoint()
        if sos.type == 1 and len(sos.columns) <= kernel.parameters.set_row_members:
            cuts = list(dict.fromkeys([_set_row(kernel, sos, sign) for sign in (1, -1)]))
            row_ids += [_derived(kernel, cut, "ordered set") for cut in cuts if cut is not None]
    return row_ids


def _derived(kernel: Kernel, cut: ProvenRow, kind: str) -> int:
    kernel.reporter.cut(cut.row, kind, None)
    return kernel.log.derive(cut)


def _big_m_rows(kernel: Kernel, indicator: Indicator) -> Iterator[ProvenRow | None]:
    """Yield a row for each side that can be broken, or `None` if it has no M of a useful size."""
    domain, z, on = kernel.domain, indicator.column, trigger(indicator)
    row = WholeRow.of(indicator.row, indicator.lower, indicator.upper)
    if domain.is_fixed(z):
        if domain.lower[z] == indicator.value:
            yield ProvenRow(row, (Enforce(indicator.name),))
        return
    for sign, side in row.sides():
        most, unlimited = domain.maximum(row.terms(-sign))
        big_m = mpq(side + most)  # how far the activity can fall short of the side
        largest = max(map(abs, row.coefficients), default=1)
        if unlimited or big_m > kernel.parameters.largest_big_m * largest:
            yield None
        elif big_m > 0:
            scale = int(big_m.denominator) if big_m.denominator <= _SHORT else _SHORT
            whole_m = -floor(-big_m * scale)
            terms = dict(row.terms(sign * scale))
            terms[z] = terms.get(z, 0) + (-whole_m if indicator.value else whole_m)
            least = plain(side * scale - whole_m * indicator.value)
            goal = WholeRow(*sorted_terms(terms.items()), least, None)
            enforced = Enforce(indicator.name), Close((own(1),), (sign * scale,), 1)
            cases = *assume(on, own(0)), *enforced, *conclude(on, own(0)), _BY_BOUNDS
            yield ProvenRow(goal, (Lemma(*goal[:3]), *cases))


def _set_row(kernel: Kernel, sos: SpecialOrderedSet, sign: int) -> ProvenRow | None:
    """Prove Σ x/u <= 1, where u is a member's bound on the side `sign`, or else on the other."""
    domain = kernel.domain
    reaches: dict[int, Number] = {}
    for j in sos.columns:
        ends = [(1, domain.upper[j]), (-1, domain.lower[j])][::sign]
        usable = [end for side, end in ends if end is not None and side * end > 0]
        if usable:
            reaches[j] = usable[0]
    sizes = [abs(mpq(reach)) for reach in reaches.values()]
    if len(sizes) < 2 or max(sizes) > kernel.parameters.largest_big_m * min(sizes):
        return None
    total = int(lcm(*[size.numerator for size in sizes]))
    total = min(total, _SHORT * -floor(-max(sizes)))
    terms = [(j, -floor(total / abs(mpq(u))) * (1 if u > 0 else -1)) for j, u in reaches.items()]
    goal = WholeRow(*sorted_terms(terms), -total, None)
    # Assume in turn that each member is 0. Each case that is left has at most one that is not.
    cases = [SetBranch(sos.name, (j,)) for j in goal.columns[1:]]
    return ProvenRow(goal, (Lemma(*goal[:3]), *cases, *[_BY_BOUNDS] * len(goal.columns)))
