"""What the logical constraints imply within a node's bounds.

Each deduction is a branch whose first half is plainly empty. Its conclusion becomes a row of the
node, and the new bounds follow from that row.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from exactlp.logic import Indicator, SemiContinuous, SpecialOrderedSet
from exactlp.mip.domain import Change, Domain, floor, plain
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.linearisation import trigger
from exactlp.mip.proof.fragment import ProvenRow, assume, own
from exactlp.mip.rows import WholeRow
from exactlp.proof import Close, Enforce, SemiBranch, SetBranch, Step


def deduce(kernel: Kernel, conditional: Mapping[int, Indicator]) -> tuple[list[int], bool]:
    """Make one pass. Return the rows that came into force, and whether any bound has moved."""
    domain, dormant, length = kernel.domain, kernel.rows.dormant, len(kernel.domain.trail)
    lower, upper = domain.lower, domain.upper
    longest = kernel.parameters.short_row if kernel.tree.current.depth else len(lower)
    enforced = []
    for row_id, indicator in conditional.items():
        z, value = indicator.column, indicator.value
        if row_id in dormant and (upper if value else lower)[z] == value:
            if len(kernel.rows[row_id].columns) <= longest and _rule_out(kernel, row_id, indicator):
                if kernel.is_closed:
                    return [], False
            elif lower[z] == upper[z]:
                kernel.log.enforce(row_id, Enforce(indicator.name))
                kernel.reporter.enforced(kernel.tree.current, kernel.rows.stated[row_id])
                enforced.append(row_id)
    for sos in kernel.problem.sets:
        for k, j in enumerate(sos.columns):
            if (sign := certain_sign(domain, j)) and not kernel.is_closed:
                _exclude(kernel, sos, k, sign)
    for semi in kernel.problem.semicontinuous:
        if not kernel.is_closed:
            _settle(kernel, semi)
    members = sum([len(sos.columns) for sos in kernel.problem.sets])
    kernel.reporter.work += len(conditional) + len(kernel.problem.semicontinuous) + members // 4
    return enforced, len(domain.trail) > length


def certain_sign(domain: Domain, j: int) -> int:
    """Return a column's sign if its bounds exclude 0, and otherwise 0."""
    return 1 if (domain.lower[j] or 0) > 0 else -1 if (domain.upper[j] or 0) < 0 else 0


def to_zero(domain: Domain, columns: Iterable[int]) -> list[Change]:
    """Return the new bounds that fix these columns at 0."""
    lower, upper, changes = domain.lower, domain.upper, []
    for j in columns:
        if (high := upper[j]) is None or high > 0:
            changes.append(Change(j, True, 0))
        if (low := lower[j]) is None or low < 0:
            changes.append(Change(j, False, 0))
    return changes


def to_range(domain: Domain, semi: SemiContinuous) -> list[Change]:
    """Return the new bounds that put a column in its range, rounded if it is an integer."""
    j, changes = semi.column, []
    for sign, end in ((1, semi.lower), (-1, semi.upper)):
        if end is not None:
            value = -sign * floor(-sign * end) if domain.integer[j] else plain(end)
            changes.append(Change(j, sign < 0, value))
    return list(filter(domain.is_tighter, changes))


def _rule_out(kernel: Kernel, row_id: int, indicator: Indicator) -> bool:
    """If the row cannot hold, fix the binary to its other value, and say so."""
    row, signs = kernel.rows[row_id], []
    for sign, side in row.sides():
        most, unlimited = kernel.domain.maximum(row.terms(sign))
        if not unlimited and most < side:
            signs = [sign]
    if row.lower is not None and row.upper is not None and row.lower > row.upper:
        signs = [1, -1]
    if signs:
        on = trigger(indicator)
        refutation = Enforce(indicator.name), Close((own(1),) * len(signs), tuple(signs))
        factor = 1 if indicator.value else -1
        left = WholeRow((on.column,), (factor,), None, indicator.value - 1)
        row_id = kernel.log.derive(ProvenRow(left, (*assume(on, own(0)), *refutation)))
        kernel.log.tighten((row_id,), (-1,), [on.negated()])
        kernel.reporter.tightened(kernel.tree.current, [on.negated()], "indicator")
    return bool(signs)


def _exclude(kernel: Kernel, sos: SpecialOrderedSet, place: int, sign: int) -> None:
    """The member at this place is not 0, so those too far from it are."""
    others = sorted([sos.columns[k] for k in sos.excluded_by([place])])
    if changes := to_zero(kernel.domain, others):
        row = WholeRow(tuple(others), (1,) * len(others), 0, 0)
        _conclude(kernel, SetBranch(sos.name, (sos.columns[place],)), -sign, row, changes)


def _settle(kernel: Kernel, semi: SemiContinuous) -> None:
    """A column that cannot be 0 is in its range, and one that cannot be there is 0."""
    domain, (j, low, high) = kernel.domain, semi
    lower, upper = domain.lower[j], domain.upper[j]
    if sign := certain_sign(domain, j):
        row = WholeRow((j,), (1,), plain(low), plain(high))
        _conclude(kernel, SemiBranch(~j), -sign, row, to_range(domain, semi))
    elif lower != upper:
        is_below = low is not None and upper is not None and upper < low
        if is_below or (high is not None and lower is not None and lower > high):
            row = WholeRow((j,), (1,), 0, 0)
            _conclude(kernel, SemiBranch(j), 1 if is_below else -1, row, to_zero(domain, [j]))


def _conclude(
    kernel: Kernel, branch: Step, weight: int, row: WholeRow, changes: list[Change]
) -> None:
    """Refute a branch's assumption, taken with this weight, and apply what the other half says."""
    if not changes:
        return
    row_id = kernel.log.derive(ProvenRow(row, (branch, Close((own(0),), (weight,)))))
    for sign in (1, -1):
        side = [change for change in changes if change.is_upper == (sign < 0)]
        if side and not kernel.is_closed:
            kernel.log.tighten((row_id,), (sign,), side)
    cause = "ordered set" if isinstance(branch, SetBranch) else "semi-continuity"
    kernel.reporter.tightened(kernel.tree.current, changes, cause)
