"""Clique cuts: of binary columns that exclude each other in pairs, at most one is 1.

The proof takes them in turn. If one is 1, the rows that it shares with the later ones make those
0, and the earlier ones are 0 already.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from exactlp.mip.cuts.point import FractionalPoint
from exactlp.mip.cuts.rounding import UNIT
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import Cut
from exactlp.mip.rows import WholeRow
from exactlp.proof import Branch, Close, Lemma, Step, Tighten

_LEAST_EXCESS = UNIT // 20


def clique_cuts(at: FractionalPoint) -> Iterator[Cut]:
    """Grow a clique from each of the largest fractional columns, and yield the violated ones."""
    point = at.values
    groups = dict(_exclusive_groups(at.kernel, at.memory.row_ids))
    sides_of: dict[int, list[tuple[int, int]]] = {}
    for side, group in groups.items():
        for j in group:
            sides_of.setdefault(j, []).append(side)
    neighbours: dict[int, set[int]] = {}

    def around(j: int) -> set[int]:
        if j not in neighbours:
            neighbours[j] = set().union(*map(groups.__getitem__, sides_of[j])) - {j}
        return neighbours[j]

    def grown(clique: list[int], candidates: set[int]) -> list[int]:
        for j in sorted(candidates, key=lambda j: (-point[j], -len(sides_of[j]), j)):
            if j in candidates and len(clique) < at.parameters.clique_members:
                clique, candidates = [*clique, j], candidates & around(j)
        return clique

    support = {j for j in sides_of if 0 < point[j] < UNIT}
    seen = set()
    for start in sorted(support, key=lambda j: (-point[j], j))[: at.parameters.clique_starts]:
        core = grown([start], around(start) & support)
        if sum([point[j] for j in core]) > UNIT + _LEAST_EXCESS and frozenset(core) not in seen:
            seen.add(frozenset(core))
            clique = sorted(grown(core, set.intersection(*map(around, core))))
            yield _proven(clique, {j: {side: groups[side] for side in sides_of[j]} for j in clique})


def _exclusive_groups(
    kernel: Kernel, numbers: Iterable[int]
) -> Iterator[tuple[tuple[int, int], set[int]]]:
    """Yield (row, sign) with the binary columns of which that side has room for only one."""
    lower, upper, integer = kernel.domain.lower, kernel.domain.upper, kernel.domain.integer
    for number in numbers:
        row = kernel.rows[number]
        if len(row.columns) > kernel.parameters.clique_row:
            continue
        for sign, side in ((1, row.lower), (-1, row.upper)):
            if side is None:
                continue
            terms = [(j, sign * a) for j, a in zip(row.columns, row.coefficients)]
            largest, unlimited = kernel.domain.maximum(terms)
            room = largest - sign * side
            group = {
                j
                for j, a in terms
                if -2 * a > room >= 0 and integer[j] and lower[j] == 0 and upper[j] == 1
            }
            if len(group) > 1 and not unlimited:
                yield (number, sign), group


def _proven(clique: list[int], groups: dict[int, dict[tuple[int, int], set[int]]]) -> Cut:
    row = WholeRow(tuple(clique), (-1,) * len(clique), -1, None)
    steps: list[Step] = [Lemma(row.columns, row.coefficients, -1)]
    for k, j in enumerate(clique[:-1]):
        steps.append(Branch((j,), (1,), 1))
        later = set(clique[k + 1 :])
        for (number, sign), group in groups[j].items():
            if excluded := sorted(later & group):
                later -= group
                steps.append(Tighten((number,), (sign,), tuple(excluded), (0,) * len(excluded)))
        steps.append(Close((), (), 1))
    return Cut(row, (*steps, Close((), (), 1)))
