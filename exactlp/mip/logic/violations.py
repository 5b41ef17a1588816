"""Find the logical constraints that a node's point breaks, and the branch that mends each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.logic import Indicator, SemiContinuous, SpecialOrderedSet
from exactlp.mip.domain import Bound, Change, Domain, floor, nearest
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.deductions import to_range, to_zero
from exactlp.proof import SemiBranch, SetBranch


class Half(NamedTuple):
    """New bounds. The first, measured from `origin`, stands for all in the pseudocosts."""

    changes: list[Change]
    origin: Bound

    @property
    def distance(self) -> Bound:
        return abs(self.origin - self.changes[0].value)


class Split(NamedTuple):
    step: SetBranch | SemiBranch
    assumed: Half
    concluded: Half


class Violations(NamedTuple):
    # An ordinary branch on an integer column mends these. Each has a fractional value that makes
    # a branching rule choose that very branch, and dive into the half that is likelier to hold.
    columns: dict[int, mpq]
    splits: list[Split]


def find_violations(
    kernel: Kernel, conditional: Mapping[int, Indicator], point: Sequence[Bound], tolerance: Bound
) -> Violations:
    """What the bounds have decided since the point was found is left to `deduce`."""
    domain, found = kernel.domain, Violations({}, [])
    for row_id, indicator in conditional.items():
        z, value = indicator.column, indicator.value
        if abs(point[z] - value) <= tolerance and z not in found.columns and not domain.is_fixed(z):
            row = kernel.rows[row_id]
            activity = row.activity(point)
            slack = tolerance and tolerance * max(map(abs, row.coefficients), default=0)
            kernel.reporter.work += 2 + len(row.columns) // 8
            if any(sign * activity < side - slack for sign, side in row.sides()):
                found.columns[z] = mpq(1, 4) if value else mpq(3, 4)
    for sos in kernel.problem.sets:
        used = [k for k, j in enumerate(sos.columns) if _is_used(domain, j, point[j], tolerance)]
        if not sos.allows(used):
            found.splits.append(_split_set(domain, sos, used, point))
    for semi in kernel.problem.semicontinuous:
        if _is_used(domain, semi.column, point[semi.column], tolerance):
            _check_range(domain, semi, point[semi.column], tolerance, found)
    return found


def _is_used(domain: Domain, j: int, value: Bound, tolerance: Bound) -> bool:
    """Whether a value is not 0, on a side that the bounds still allow."""
    if abs(value) <= tolerance:
        return False
    far = domain.upper[j] if value > 0 else domain.lower[j]
    return far is None or bool(far * value > 0)


def _split_set(
    domain: Domain, sos: SpecialOrderedSet, used: list[int], point: Sequence[Bound]
) -> Split:
    """Cut the set at the point's centre of mass (Beale and Tomlin, 1970)."""
    columns = sos.columns
    sizes = {k: abs(point[columns[k]]) for k in used}
    centre = sum([k * size for k, size in sizes.items()]) / sum(sizes.values())
    if sos.type == 1:
        start = end = min(max(floor(centre), used[0]), used[-1] - 1) + 1
    else:  # the member at the cut belongs to neither half
        end = min(max(nearest(centre), used[0] + 1), used[-1] - 1)
        start = end + 1
    halves = []
    for places in (range(end), range(start, len(columns))):
        large = sorted([k for k in used if k in places], key=sizes.__getitem__, reverse=True)
        members = [columns[k] for k in (*large, *[k for k in places if k not in sizes])]
        changes = to_zero(domain, members)
        is_positive = point[members[0]] > 0
        changes.sort(key=lambda change: change[:2] != (members[0], is_positive))
        mass = sum([sizes[k] for k in used if k in places])
        halves.append(Half(changes, mass if is_positive else -mass))
    assumed = tuple(sorted({change.column for change in halves[0].changes}))
    return Split(SetBranch(sos.name, assumed), *halves)


def _check_range(
    domain: Domain, semi: SemiContinuous, value: Bound, tolerance: Bound, found: Violations
) -> None:
    j = semi.column
    broken = [
        change
        for change in to_range(domain, semi)
        if (value - change.value if change.is_upper else change.value - value) > tolerance
    ]
    if broken and domain.integer[j]:
        near = domain.lower[j] if value > 0 else domain.upper[j]
        if near is None or near * value <= 0:  # once it cannot be 0, `deduce` does the rest
            found.columns[j] = mpq(1 if value > 0 else -1, 2)
    elif broken:
        on = sorted(to_range(domain, semi), key=lambda change: change != broken[0])
        off = sorted(to_zero(domain, [j]), key=lambda change: change.is_upper != (value > 0))
        found.splits.append(Split(SemiBranch(j), Half(on, value), Half(off, value)))
