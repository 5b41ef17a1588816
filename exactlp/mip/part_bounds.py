"""Bound the objective on a part of a symmetric model, and add every image of that bound as a cut.

This is the counting argument behind Schönheim's and Johnson's bounds. If 8 vertices hold at most
11 edges, that is true of any 8 out of 9, and the relaxation adds these up to at most 14 in all.
Each part is solved by a search of its own, with the cuts from the parts inside it.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator

from gmpy2 import mpq

from exactlp.mip.forest import Forest
from exactlp.mip.heuristics.local_search import LocalSearch
from exactlp.mip.heuristics.zero_one import zero_one
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.proof.writer import write_cut
from exactlp.mip.reporter import Reporter
from exactlp.mip.rows import WholeRow
from exactlp.mip.search import Search
from exactlp.mip.symmetry import Group, Symmetries
from exactlp.mip.symmetry.images import derive_orbit
from exactlp.mip.symmetry.parts import nested_parts
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO


def has_parts(search: Search) -> bool:
    """Whether a search is of the kind that may gain: symmetric, with a whole objective."""
    kernel = search.kernel
    return (
        kernel.parameters.part_bounds
        and search.branching.orbital.is_pervasive
        and bool(kernel.objective.terms[0])
        and all(kernel.problem.integer)
        and None not in (*kernel.problem.column_lower, *kernel.problem.column_upper)
        and not kernel.problem.has_logic
    )


class PartBounds:
    def __init__(self, forest: Forest, search: Search) -> None:
        symmetries = search.branching.orbital.symmetries
        assert symmetries is not None
        self._forest, self._search, self._symmetries = forest, search, symmetries
        self._kernel, self._parameters = search.kernel, forest.parameters
        self._row_ids = search.model_rows()
        self._bounds: list[WholeRow] = []  # one for each part that gave a cut, smallest first
        self._ids: dict[WholeRow, int] = {}  # of those and of their images
        self._given: set[int] = set()
        self._steps = self._solve_parts()
        self.is_finished = False

    def take_turn(self, work: int) -> Generator[None, None, list[int]]:
        """Go on for about this many ticks, and return the ids of new cuts for the whole model."""
        reporter, known = self._kernel.reporter, len(self._bounds)
        goal = reporter.work + work
        for _ in self._steps:
            yield
            self._forest.run.stage = "bounding parts"
            if reporter.work >= goal:
                break
        else:
            self.is_finished = True
        if len(self._bounds) == known:
            return []
        new = [i for i in self._images(self._symmetries.group) if i not in self._given]
        self._given.update(new)
        return new

    def _solve_parts(self) -> Iterator[None]:
        """Take the part with the fewest images, then do so inside it. Solve the smallest first."""
        kernel, parameters = self._kernel, self._parameters
        kernel.reporter.work += kernel.rows.length(self._row_ids)
        supports = [kernel.rows[i].columns for i in self._row_ids]
        costly = kernel.objective.terms[0]
        candidates = [part for part in nested_parts(supports) if not part.isdisjoint(costly)]
        size, outer, chain = len(set().union(*supports)), self._symmetries, []
        while True:
            found = []
            for part in candidates:
                if len(part) < size - 1:  # with one column less, a part is as hard as the whole
                    before = outer.work
                    inner = outer.keeping(part, parameters.part_splits)
                    kernel.reporter.work += outer.work - before + len(part) // 4
                    yield
                    if inner is not None and inner.group.order < outer.group.order:
                        found.append((outer.group.order // inner.group.order, part, inner))
            if not found:
                break
            images, part, outer = min(found, key=lambda entry: (entry[0], -len(entry[1])))
            if images > parameters.part_images * size:
                break
            chain.append((part, outer))
            size = len(part)
        for part, symmetries in reversed(chain):
            yield from self._solve(part, symmetries)

    def _solve(self, part: frozenset[int], symmetries: Symmetries) -> Iterator[None]:
        forest, kernel = self._forest, self._kernel
        row_ids = [*self._row_ids, *self._images(symmetries.group)]
        row_ids = [i for i in row_ids if part.issuperset(kernel.rows[i].columns)]
        problem = self._restricted(part, row_ids)
        reporter = Reporter(problem, forest.run.child())
        incumbent = Incumbent(problem, forest.method, reporter)
        search = Forest(problem, forest.method, self._parameters, incumbent, reporter).plant(
            floats=True, cuts=False
        )
        search.row_ids = list(range(len(row_ids)))  # they are presolved already
        search.branching.orbital.adopt(symmetries)
        if (model := zero_one(problem, reporter.run)) is not None:
            walk = LocalSearch(model, reporter.run, incumbent, self._parameters)
            walk.advance(self._parameters.part_walk * len(part))
            reporter.work += walk.work
        if best := forest.incumbent.best or incumbent.best:
            search.branching.orbital.learn_rarer_value(list(best[1]))
        is_closed = False
        while not is_closed:
            before, is_closed = reporter.work, search.step()
            kernel.reporter.work += reporter.work - before
            yield
        bound, root = search.kernel.objective.best, search.kernel.tree.root
        # A bound that the part's relaxation reaches is no cut.
        if bound < math.inf and root.estimate < bound - self._parameters.integer_tolerance:
            cut = write_cut(search.kernel, int(bound), row_ids)
            kernel.tree.visit(kernel.tree.root)
            self._ids[cut.row] = kernel.log.derive(cut, work=search.kernel.log.work)
            self._bounds.append(cut.row)

    def _restricted(self, part: frozenset[int], row_ids: list[int]) -> Problem:
        """Return the part as a model. The other columns keep their places, but are in no row."""
        kernel, problem = self._kernel, self._kernel.problem
        kernel.tree.visit(kernel.tree.root)
        rows, costs = [kernel.rows[i] for i in row_ids], dict(zip(*kernel.objective.terms))
        columns = range(problem.column_count)
        return Problem(
            sense=Sense.MINIMIZE,
            costs=tuple([mpq(costs.get(j, 0)) if j in part else ZERO for j in columns]),
            rows=tuple([(row.columns, tuple(map(mpq, row.coefficients))) for row in rows]),
            row_lower=tuple([None if row.lower is None else mpq(row.lower) for row in rows]),
            row_upper=tuple([None if row.upper is None else mpq(row.upper) for row in rows]),
            column_lower=tuple(map(mpq, kernel.domain.lower)),
            column_upper=tuple(map(mpq, kernel.domain.upper)),
            integer=problem.integer,
            row_names=tuple(map(str, row_ids)),
            column_names=problem.column_names,
        )

    def _images(self, group: Group) -> list[int]:
        """Derive the images of the largest parts' bounds, as many as a relaxation can bear."""
        kernel, room, row_ids = self._kernel, self._parameters.part_nonzeros, []
        kernel.tree.visit(kernel.tree.root)
        for row in self._bounds[::-1][: self._parameters.part_levels]:
            orbit = derive_orbit(kernel, group, row, room // len(row.columns), self._ids)
            if not orbit:
                break
            row_ids += orbit
            room -= len(orbit) * len(row.columns)
        return row_ids
