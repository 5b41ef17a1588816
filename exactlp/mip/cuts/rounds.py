"""Rounds of cuts: find candidates, and add the deep ones that differ enough."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Container, Sequence
from itertools import accumulate

from exactlp.mip.cuts import SEPARATORS
from exactlp.mip.cuts.point import CutMemory, FractionalPoint
from exactlp.mip.cuts.rounding import UNIT
from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.presolve import presolve_again
from exactlp.mip.proof.fragment import ProvenRow
from exactlp.mip.propagation import Propagator
from exactlp.mip.relaxation import NodeSolution, Relaxation
from exactlp.mip.rows import WholeRow
from exactlp.mip.symmetry import Group
from exactlp.mip.symmetry.images import derive_orbit


class CutRounds:
    def __init__(self, kernel: Kernel, model_rows: Sequence[int]) -> None:
        self._kernel = kernel
        self.is_model_row = frozenset(model_rows).__contains__
        self._memory: CutMemory | None = None
        self._tree_work = 0
        self._pay = False  # whether cuts have moved the root's bound

    def strengthen_model(self, row_ids: list[int]) -> list[int]:
        """Presolve again the rows that are not cuts, now that the root's bounds are tighter."""
        cuts = self._cuts_in(row_ids)
        model_rows = presolve_again(self._kernel, list(filter(self.is_model_row, row_ids)))
        self.is_model_row = frozenset(model_rows).__contains__
        return model_rows + cuts

    def start_again(self, row_ids: Sequence[int], propagator: Propagator) -> None:
        """Forget all but the rows, since columns may have been fixed."""
        self._memory = CutMemory(self._kernel, list(filter(self.is_model_row, row_ids)), propagator)
        self._pool: list[tuple[str, ProvenRow]] = []  # the shortest candidates of earlier rounds
        self._values: list[Bound] = []  # of the relaxation, before each round
        # The non-zeros that cuts in the tree may add.
        self._room = 1000 + self._kernel.rows.length(row_ids) // 2

    def add(self, relaxation: Relaxation, solution: NodeSolution, group: Group) -> bool:
        """Replace the relaxation's loose cuts with new ones, unless rounds have ceased to pay.

        `group` is trivial unless symmetry is pervasive. Then a cut is weak without its images, so
        they come with it if they are few. Gomory cuts are left out, since theirs never are.
        """
        kernel, parameters = self._kernel, self._kernel.parameters
        self._values.append(solution.value)
        fractional = relaxation.fractional(solution)
        if not fractional or solution.point is None or self._has_stalled():
            return False
        point, found = self._separate(relaxation, solution, fractional, {"gomory"} if group else ())
        memory = point.memory
        row_ids, changes = [], []
        for kind, cut in self._select(point, found, parameters.cuts_per_round):
            row_id = kernel.log.derive(cut)
            kernel.reporter.cut(cut.row, kind, solution.point)
            if len(cut.row.columns) == 1 and kernel.domain.integer[cut.row.columns[0]]:
                changes += memory.propagator.absorb(row_id)
            else:
                row_ids.append(row_id)
        if group:
            row_ids = self._with_images(row_ids, group)
        if row_ids:
            relaxation.remove_rows(self._cuts_in(relaxation.loose_rows()))
            relaxation.add_rows(row_ids)
        if changes and not kernel.is_closed:
            memory.propagator.propagate(changes, thorough=True)
        return bool(row_ids or changes)

    def _with_images(self, row_ids: list[int], group: Group) -> list[int]:
        kernel, parameters = self._kernel, self._kernel.parameters
        ids = {kernel.rows.stated[row_id]: row_id for row_id in row_ids}
        for row in list(ids)[: parameters.cuts_with_images]:
            derive_orbit(kernel, group, row, parameters.cut_images, ids)
        return list(ids.values())

    def add_in_tree(
        self, relaxation: Relaxation, solution: NodeSolution, fractional: list[int]
    ) -> bool:
        """Cut off a node's point by cuts that hold everywhere. Say whether any was found."""
        kernel, parameters, node = self._kernel, self._kernel.parameters, self._kernel.tree.current
        before = kernel.reporter.work
        has_share = 100 * self._tree_work <= parameters.tree_cut_percent * before
        if not (parameters.tree_cuts and self._pay and has_share and self._room > 0):
            return False
        kernel.tree.visit(kernel.tree.root)
        point, found = self._separate(relaxation, solution, fractional, {"gomory", "zero-half"})
        found = [entry for entry in found if len(entry[1].row.columns) > 1]
        chosen = self._select(point, found, parameters.cuts_per_node)
        row_ids = [kernel.log.derive(cut) for _, cut in chosen]
        for kind, cut in chosen:
            kernel.reporter.cut(cut.row, kind, solution.point)
        kernel.tree.visit(node)
        relaxation.add_rows(row_ids)
        self._room -= kernel.rows.length(row_ids)
        self._tree_work += (kernel.reporter.work - before) * (1 if row_ids else 3)
        return bool(row_ids)

    def _separate(
        self,
        relaxation: Relaxation,
        solution: NodeSolution,
        fractional: list[int],
        left_out: Container[str],
    ) -> tuple[FractionalPoint, list[tuple[str, ProvenRow]]]:
        """Return the separators' cuts, and the pool's."""
        kernel, parameters, memory = self._kernel, self._kernel.parameters, self._memory
        assert memory is not None
        memory.begin_round(self._cuts_in(relaxation.row_ids))
        point = FractionalPoint(kernel, memory, relaxation, solution, fractional)
        found = [
            (kind, cut)
            for switch, kind, separate in SEPARATORS
            if getattr(parameters, switch) and kind not in left_out
            for cut in separate(point)
        ]
        found = list({cut.row: (kind, cut) for kind, cut in [*found, *self._pool]}.values())
        found.sort(key=lambda entry: len(entry[1].row.columns))
        sizes = list(accumulate([len(cut.row.columns) for _, cut in found]))
        self._pool = found[: bisect(sizes, parameters.pool_nonzeros)]
        return point, found

    def drop_useless(self, relaxation: Relaxation, solution: NodeSolution) -> bool:
        """Remove the loose cuts, or all if they have not moved the bound. Say whether any went."""
        if not self._values or not relaxation.fractional(solution):
            return False
        first = self._values[0]
        in_vain = (solution.value - first) * self._kernel.parameters.tie <= abs(first)
        self._pay = self._pay or not in_vain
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
        self, point: FractionalPoint, found: list[tuple[str, ProvenRow]], most: int
    ) -> list[tuple[str, ProvenRow]]:
        candidates = [(point.efficacy(cut), kind, cut) for kind, cut in found]
        # Every node pays for each non-zero, so a long cut has to be deeper than a short one.
        candidates.sort(key=lambda entry: entry[0] / (30 + len(entry[2].row.columns)), reverse=True)
        directions = _Directions()
        chosen: list[tuple[str, ProvenRow]] = []
        least = (UNIT // self._kernel.parameters.shallow_cut) ** 2
        room = 500 + point.memory.nonzeros // 2
        for efficacy, kind, cut in candidates:
            if len(chosen) == most or room < 0:
                break
            if efficacy >= least and directions.admit(cut.row):
                room -= len(cut.row.columns)
                chosen.append((kind, cut))
        self._kernel.reporter.work += sum([4 + len(cut.row.columns) for _, cut in found])
        return chosen

    def _cuts_in(self, row_ids: Sequence[int]) -> list[int]:
        return [row_id for row_id in row_ids if not self.is_model_row(row_id)]


class _Directions:
    """The rows that have been chosen, by column."""

    def __init__(self) -> None:
        self._entries: dict[int, list[tuple[int, int]]] = {}
        self._norms: list[int] = []

    def admit(self, row: WholeRow) -> bool:
        """Add a row, unless its cosine with an earlier one is over 0.9."""
        norm, products = sum([a * a for a in row.coefficients]), dict[int, int]()
        for j, a in zip(row.columns, row.coefficients):
            for k, b in self._entries.get(j, ()):
                products[k] = products.get(k, 0) + a * b
        if any(p > 0 and 100 * p * p > 81 * norm * self._norms[k] for k, p in products.items()):
            return False
        for j, a in zip(row.columns, row.coefficients):
            self._entries.setdefault(j, []).append((len(self._norms), a))
        self._norms.append(norm)
        return True
