"""Decide when to reduce a lattice, and give its tree a turn beside the plain one.

A tree branches on one of these:

- If the equations have no integer solution: a combination from their Hermite normal form, which has
  the same fractional value at every real solution.
- If the region is thin, perhaps only because of the incumbent: the coordinates of a reduced basis.
- If it is vast, and thin only near its best corner: the same, reduced again for that corner each
  time that the bound moves.

`Parameters` limits a lattice's columns and rows, and long numbers lower those limits. With too many
continuous columns, only the rows without any are used.
"""

from __future__ import annotations

import math
from collections.abc import Generator

from gmpy2 import mpq

from exactlp.mip.forest import Forest
from exactlp.mip.kernel import Kernel
from exactlp.mip.lattice import directions
from exactlp.mip.lattice.inner_point import inner_point
from exactlp.mip.search import Search


class LatticeTrees:
    def __init__(self, forest: Forest, *, floats: bool) -> None:
        self._forest, self._parameters = forest, forest.parameters
        self._floats = floats
        self._lattice: Search | None = None
        self._corner: Search | None = None
        self._depth = mpq(0)  # how far past the relaxation's optimum the corner reaches
        self._had_cutoff: bool | None = None
        self._is_vast = False  # whether the lattice's region is too large and too thin for doubles

    def take_turn(self, plain: Search, nodes: int) -> Generator[None, None, bool]:
        """Say whether a tree was closed."""
        forest, parameters, kernel = self._forest, self._parameters, plain.kernel
        kernel.tree.visit(kernel.tree.root)
        size, is_wide = len(kernel.domain.lower), bool(directions.wide_columns(kernel))
        is_small = size <= parameters.small_lattice_model
        # The larger the model, the dearer the reduction and the less likely it is to help.
        most = size if size <= parameters.lattice_columns else parameters.few_lattice_columns
        is_likely = is_small or 0 < len(directions.general_columns(kernel)) <= most
        if nodes < parameters.first_turn * (1 if is_wide and is_small else 4 if is_likely else 32):
            return False
        has_cutoff = forest.incumbent.cutoff is not None
        # A cutoff can make an unbounded region bounded, which changes the thin directions.
        is_stale = has_cutoff != self._had_cutoff and (is_wide or self._lattice is None)
        if self._had_cutoff is None or is_stale:
            self._had_cutoff = has_cutoff
            forest.run.stage = "reducing a lattice"
            found = None if has_cutoff else directions.equation_obstacle(kernel)
            if found is None and (columns := directions.lattice_columns(kernel)):
                found = directions.thin_directions(kernel, columns, forest.method)
            if found is not None:
                self._is_vast = is_wide and not found.is_narrow and _is_long(kernel, found)
                self._lattice = self._plant(found, floats=self._floats and not self._is_vast)
                point = inner_point(forest.problem, found, forest.method, forest.run)
                if point is not None:
                    forest.incumbent.offer_rounded(point, "relaxation")
        if self._lattice is None:
            return False
        if parameters.floats and self._is_vast:  # an exact node costs many guided ones
            cheap = parameters.cheap_nonzeros
            nodes = nodes * cheap // (cheap + forest.problem.nonzero_count)
        is_behind = self._lattice.kernel.tree.provable_bound() <= kernel.tree.provable_bound()
        if not is_small and self._lattice.nodes and is_behind:
            nodes //= 6
        if (yield from forest.grow(self._lattice, nodes)):
            return True
        return self._is_vast and is_likely and (yield from self._try_corner(plain, nodes))

    def _try_corner(self, plain: Search, nodes: int) -> Generator[None, None, bool]:
        """Reduce the lattice for the relaxation's best corner alone, cut off near the bound.

        Directions that suit a vast region can be hopeless at the scale of its best points.
        """
        forest = self._forest
        kernel = forest.new_kernel()
        objective, tip = kernel.objective, directions.relaxed_optimum(kernel, forest.method)
        columns = directions.lattice_columns(plain.kernel)
        if not objective.terms[0] or not columns or tip == math.inf:
            return False
        for attempt in range(self._parameters.corners_per_turn):
            cutoff = forest.incumbent.cutoff
            best = math.inf if cutoff is None else objective.inward(cutoff)
            proven = [search.kernel.tree.provable_bound() for search in forest.searches]
            depth = min(best - tip, 8 * (max(tip, *proven) - tip))
            if self._corner is None or not self._depth / 4 <= depth <= 4 * self._depth:
                forest.run.stage = "reducing a lattice"
                objective.demand_better_than(objective.outward(tip + depth + objective.is_whole))
                found = directions.thin_directions(kernel, columns, forest.method, cropped=True)
                self._corner, self._depth = found and self._plant(found, floats=False), mpq(depth)
            elif attempt:
                break
            if self._corner is None:
                break
            if (yield from forest.grow(self._corner, nodes)):
                return True
        return False

    def _plant(self, found: directions.Directions, *, floats: bool) -> Search:
        return self._forest.plant(floats=floats, directions=found.terms, leading=found.bounded)


def _is_long(kernel: Kernel, found: directions.Directions) -> bool:
    """Whether a row or a direction has a large coefficient."""
    rows = [kernel.rows[i].coefficients for i in range(kernel.problem.row_count)]
    lines = [*rows, *[coefficients for _, coefficients in found.terms]]
    return any(abs(a) > kernel.parameters.wide_column for line in lines for a in line)
