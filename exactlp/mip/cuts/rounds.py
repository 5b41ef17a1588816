"""Rounds of cuts at the root: find candidates, and add the deep ones that differ enough."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from exactlp.mip.cuts import SEPARATORS
from exactlp.mip.cuts.point import CutMemory, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT
from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import Cut
from exactlp.mip.relaxation import NodeSolution, Relaxation
from exactlp.mip.rows import WholeRow

_LEAST_EFFICACY = (UNIT // 10_000) ** 2


class CutRounds:
    def __init__(self, kernel: Kernel, model_rows: Sequence[int]) -> None:
        self._kernel = kernel
        self.is_model_row = frozenset(model_rows).__contains__
        self.start_again()

    def start_again(self) -> None:
        """Forget all but the rows, since columns may have been fixed."""
        self._memory: CutMemory | None = None
        self._pool: list[tuple[str, Cut]] = []  # the shortest candidates of earlier rounds
        self._values: list[Bound] = []  # of the relaxation, before each round

    def add(self, relaxation: Relaxation, solution: NodeSolution, is_symmetric: bool) -> bool:
        """Replace the relaxation's loose cuts with new ones, unless rounds have ceased to pay.

        A symmetric model gets no Gomory cuts: they are long, and weak without all their images.
        """
        kernel, parameters = self._kernel, self._kernel.parameters
        self._values.append(solution.value)
        fractional = relaxation.fractional(solution)
        if not fractional or solution.point is None or self._has_stalled():
            return False
        if self._memory is None:
            self._memory = CutMemory(kernel, list(filter(self.is_model_row, relaxation.row_ids)))
        self._memory.round += 1
        point = FractionalPoint(kernel, self._memory, relaxation, solution.point, fractional)
        found = [
            (kind, cut)
            for switch, kind, separate in SEPARATORS
            if getattr(parameters, switch) and not (is_symmetric and kind == "gomory")
            for cut in separate(point)
        ]
        found = list({cut.row: (kind, cut) for kind, cut in [*found, *self._pool]}.values())
        found.sort(key=lambda entry: len(entry[1].row.columns))
        sizes = list(accumulate([len(cut.row.columns) for _, cut in found]))
        self._pool = found[: bisect(sizes, parameters.pool_nonzeros)]
        row_ids = []
        for kind, cut in self._select(point, found):
            row_ids.append(kernel.log.derive(cut))
            kernel.reporter.cut(cut.row, kind, solution.point)
        if row_ids:
            relaxation.remove_rows(self._cuts_in(relaxation.loose_rows()))
            relaxation.add_rows(row_ids)
        return bool(row_ids)

    def drop_useless(self, relaxation: Relaxation, solution: NodeSolution) -> bool:
        """Remove the loose cuts, or all if they have not moved the bound. Say whether any went."""
        if not self._values or not relaxation.fractional(solution):
            return False
        first = self._values[0]
        in_vain = (solution.value - first) * self._kernel.parameters.tie <= abs(first)
        dropped = self._cuts_in(relaxation.row_ids if in_vain else relaxation.loose_rows())
        relaxation.remove_rows(dropped)
        return bool(dropped)

    def _has_stalled(self) -> bool:
        values, rounds = self._values, self._kernel.parameters.stalled_rounds
        return len(values) > rounds and all(
            50 * (values[-k] - values[-k - 1]) <= values[-k] - values[0]
            for k in range(1, rounds + 1)
        )

    def _select(
        self, point: FractionalPoint, found: list[tuple[str, Cut]]
    ) -> list[tuple[str, Cut]]:
        candidates = [(point.efficacy(cut), kind, cut) for kind, cut in found]
        # Every node pays for each non-zero, so a long cut has to be deeper than a short one.
        candidates.sort(key=lambda entry: entry[0] / (30 + len(entry[2].row.columns)), reverse=True)
        directions: list[tuple[dict[int, int], int]] = []
        chosen: list[tuple[str, Cut]] = []
        room = 500 + point.memory.nonzeros // 2
        for efficacy, kind, cut in candidates:
            if len(chosen) == self._kernel.parameters.cuts_per_round or room < 0:
                break
            if efficacy >= _LEAST_EFFICACY and _is_novel(cut.row, directions):
                room -= len(cut.row.columns)
                chosen.append((kind, cut))
        return chosen

    def _cuts_in(self, row_ids: Sequence[int]) -> list[int]:
        return [row_id for row_id in row_ids if not self.is_model_row(row_id)]


def _is_novel(row: WholeRow, chosen: list[tuple[dict[int, int], int]]) -> bool:
    """Add the row and its squared norm to `chosen`, unless a cosine with one is over 0.9."""
    terms = dict(zip(row.columns, row.coefficients))
    norm = sum([a * a for a in row.coefficients])
    for other, other_norm in chosen:
        product = sum([terms[j] * other[j] for j in terms.keys() & other.keys()])
        if product > 0 and 100 * product * product > 81 * norm * other_norm:
            return False
    chosen.append((terms, norm))
    return True
