"""Decide when a search goes on in pieces (`parallel/`), which few searches ever load.

That is after a head start if it has workers or a checkpoint, and else once its trees fill memory.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exactlp.certificate import NODE_LIMIT, TIME_LIMIT
from exactlp.mip.branch_and_cut import BranchAndCut
from exactlp.mip.domain import Bound
from exactlp.mip.entrants import Contestant, Entrant
from exactlp.mip.forest import Forest
from exactlp.mip.search import Search
from exactlp.pacing import LimitReached
from exactlp.proof import Proof

if TYPE_CHECKING:
    from exactlp.mip.parallel.farm import Farm

# Measured: what a node takes, and what its steps take for each product that checks them.
_NODE_BYTES, _PRODUCT_BYTES = 3000, 4


class Handover:
    """As a context, it saves what a stopped search has, and ends the workers' tasks."""

    def __init__(self, forest: Forest) -> None:
        self._forest, self._parameters = forest, forest.parameters
        self._resources = forest.run.resources
        self._farm: Farm | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if (farm := self._farm) is not None:
            farm.dismiss()
            farm.save_point()
            is_limit = isinstance(error, LimitReached) and error.reason in (TIME_LIMIT, NODE_LIMIT)
            if is_limit and farm.is_saved:
                self._offer_trees()

    def resume(self) -> bool:
        """Load the checkpoint, if there is one. Say whether it has a tree."""
        if self._resources is None or self._resources.folder is None:
            return False
        self._made_farm().resume()
        return self._made_farm().has_trees

    def is_made(self, trees: BranchAndCut, others: dict[Entrant, Contestant | None]) -> bool:
        """Hand the trees over if that is due. The SAT solver may leave `others`."""
        sat = next((entrant for entrant in others if entrant.is_sat), None)
        if self._farm is None or not self._farm.has_trees:
            work = trees.work + sum([other.work for other in others.values() if other])
            if not self._is_due(work, trees):
                return False
            self._offer_trees()
            # Cubes would lose the symmetry that only shows once the columns with costs are fixed.
            suits = sat and self._resources and not getattr(others[sat], "has_cases", False)
            if sat and suits and sat.percent >= self._parameters.cube_percent:
                self._made_farm().add_cubes(sat.percent)
        # Cubes share nothing that they learn, so the one solver goes on, unless all is to be saved.
        if sat and self._made_farm().has_cubes and self._made_farm().is_saved:
            del others[sat]
        return self._made_farm().has_trees

    def advance(self, trees: BranchAndCut, *, is_busy: bool) -> bool:
        """Say whether some tree is closed. Cubes may have started before the root was solved."""
        farm = self._made_farm()
        if not farm.has_plain_tree:
            if trees.advance(self._parameters.head_start):
                return True
            self._offer_trees()
        return farm.advance(is_busy=is_busy or not farm.has_plain_tree)

    def better_proof(self, bound: Bound, work: float) -> tuple[mpq | None, Proof] | None:
        """Return the best bound that the pieces prove with this much checking, if it is better."""
        if self._farm is None:
            return None
        joined, ledger = self._farm.best_bound(work)
        if ledger is None or joined <= bound:
            return None
        value = None if joined == math.inf else self._farm.objective.outward(joined)
        return value, self._farm.proof(ledger, joined)

    def _made_farm(self) -> Farm:
        from exactlp.mip.parallel.farm import Farm

        self._farm = self._farm or Farm(self._forest, self._resources)
        return self._farm

    def _is_due(self, work: int, trees: BranchAndCut) -> bool:
        parameters, kernels = self._parameters, [s.kernel for s in self._forest.searches]
        if self._resources is None:
            size = sum([_NODE_BYTES * k.tree.size + _PRODUCT_BYTES * k.log.work for k in kernels])
            return size > parameters.tree_bytes and self._forest.run.observer is None
        if self._farm is not None:
            self._farm.save_point()
        if 3 * work >= 2 * parameters.shared_work:
            self._resources.warm_up(floats=parameters.floats)
        lattices = sum([bool(kernel.rows.directions) for kernel in kernels])
        will_look = any(search.branching.orbital.will_look for search in self._forest.searches[-2:])
        is_settled = lattices < 2 and not trees.is_bounding_parts and not will_look
        return work >= parameters.shared_work * (1 if is_settled else parameters.settling)

    def _offer_trees(self) -> None:
        """Hand over the plain tree and the best lattice tree, once the plain one has branched."""
        searches, farm = self._forest.searches[::-1], self._made_farm()
        plain = next((s for s in searches if not s.kernel.rows.directions), None)
        if plain is not None and _has_branched(plain) and not farm.has_plain_tree:
            lattices = [s for s in searches if s.kernel.rows.directions and _has_branched(s)]
            best = max(lattices, key=lambda s: s.kernel.tree.provable_bound(), default=None)
            farm.take_over(plain, best)


def _has_branched(search: Search) -> bool:
    return not search.is_at_root and bool(search.kernel.tree.root.children)
