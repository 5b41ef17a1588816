"""Decide when to look for cuts that stand in for the big M that an indicator lacks."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from exactlp.logic import Indicator
from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.benders import benders_cuts
from exactlp.mip.logic.switched_rows import SwitchedRows
from exactlp.mip.relaxation import Relaxation
from exactlp.mip.rows import WholeRow


class IndicatorCuts:
    """The root gets rounds of them. If those move its bound, the tree gets a share of the work."""

    def __init__(
        self, kernel: Kernel, conditional: Mapping[int, Indicator], row_ids: Sequence[int]
    ) -> None:
        self._kernel, self._conditional = kernel, conditional
        self._switched = SwitchedRows(kernel, conditional, row_ids)
        self._added: set[WholeRow] = set()
        self._root_values: list[Bound] = []  # before each round
        self._work = 0

    def is_due(self, value: Bound) -> bool:
        """Say whether to look, at a node whose relaxation has this value."""
        kernel, parameters, values = self._kernel, self._kernel.parameters, self._root_values
        if not (self._conditional and parameters.cuts) or kernel.tree.root.bound == -math.inf:
            return False
        if len(self._added) >= parameters.most_indicator_cuts:
            return False
        if kernel.tree.current.depth:
            has_share = 100 * self._work < parameters.indicator_cut_percent * kernel.reporter.work
            return has_share and bool(values) and _has_moved(values[0], values[-1])
        values.append(value)
        patience = parameters.stalled_rounds + 2
        is_stalled = len(values) >= patience and not _has_moved(values[-patience], value)
        return len(values) <= parameters.indicator_cut_rounds and not is_stalled

    def add(
        self, relaxation: Relaxation, point: Sequence[Bound]
    ) -> tuple[list[int], list[Bound] | None]:
        """Return the ids of new cuts, which hold everywhere, and perhaps a guess at a point."""
        kernel, parameters = self._kernel, self._kernel.parameters
        node, before, guess = kernel.tree.current, kernel.reporter.work, None
        kernel.tree.visit(kernel.tree.root)
        kind, cuts = "flow cover", []
        if parameters.switched_row_cuts:
            cuts = list(self._switched.separate(point))
        if parameters.benders_cuts and not cuts:
            basis, kind = relaxation.basis(), "combinatorial Benders"
            cuts, guess = benders_cuts(kernel, relaxation, self._conditional, point)
            relaxation.start_from(basis)
        row_ids = []
        for cut in cuts:
            if cut.row not in self._added:
                self._added.add(cut.row)
                row_ids.append(kernel.log.derive(cut))
                kernel.reporter.cut(cut.row, kind, point)
        if row_ids:
            relaxation.add_rows(row_ids)
        kernel.tree.visit(node)
        self._work += kernel.reporter.work - before
        return row_ids, guess


def _has_moved(before: Bound, after: Bound) -> bool:
    return bool(1000 * (after - before) > abs(before))
