"""Find the symmetries of a model within given bounds, and those that keep some assumptions.

Most models have none, so the cheap tests come first, and NumPy is imported only after them.

A large model is looked at only once that costs a twentieth of the work so far, unless it is
combinatorial: its columns are binary, its costs have one size, and so have the coefficients within
nearly every row.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from exactlp.mip.parameters import Parameters
from exactlp.mip.symmetry import structure
from exactlp.mip.symmetry.group import Group
from exactlp.problem import Problem
from exactlp.proof import Number
from exactlp.run import Run

if TYPE_CHECKING:
    from exactlp.mip.symmetry.graph import Colouring, Graph

# An open branch: a column, whether the value is an upper bound on it, and the value.
Assumption = tuple[int, bool, Number]


def find_symmetries(
    problem: Problem,
    run: Run,
    lower: structure.Bounds,
    upper: structure.Bounds,
    parameters: Parameters,
) -> Symmetries | None:
    """Return the symmetries that the checker accepts wherever these bounds are in force.

    They move no column that is fixed or in a logical constraint. `None` means that none
    was found.
    """
    is_integer = problem.integer.__getitem__
    colours = structure.literal_colours(problem, lower, upper, problem.logical_columns())
    columns = structure.movable(colours)
    if not any(map(is_integer, columns)):
        return None
    rows = structure.inequalities(problem, run, lower, upper, columns)
    nonzeros = sum([len(row.terms) for row in rows])
    finer = colours
    for _ in range(parameters.python_rounds if nonzeros < parameters.python_nonzeros else 0):
        cells = len(set(finer.values()))
        finer = structure.refined_once(finer, rows)
        columns = structure.movable(finer)
        if not any(map(is_integer, columns)):
            return None
        if len(set(finer.values())) == cells:
            break

    from exactlp.mip.symmetry.graph import Graph

    graph = Graph(columns, colours, rows, problem.integer, run)
    columns = structure.movable(dict(zip(graph.literals, graph.colouring.tolist())))
    if not any(map(is_integer, columns)):
        return None
    if 4 * len(columns) < graph.size:  # a smaller graph makes every later refinement cheaper
        graph = Graph(columns, colours, rows, problem.integer, run)
    graph.work += 2 * nonzeros
    symmetries = Symmetries(graph, graph.colouring, parameters.group_work, parameters)
    return symmetries if symmetries.group else None


class Symmetries:
    """A model's group, and its subgroups that keep the open assumptions of a proof."""

    def __init__(
        self, graph: Graph, colouring: Colouring, budget: int, parameters: Parameters
    ) -> None:
        self._graph, self._colouring, self._parameters = graph, colouring, parameters
        self.group = self._group(colouring, budget)
        self._known: dict[frozenset[tuple[int, Number]], Group] = {}

    @property
    def work(self) -> int:
        """The ticks spent so far. A tick is about a microsecond, but it is counted, not timed."""
        return self._graph.work

    def keeping(self, columns: Collection[int], splits: int) -> Symmetries | None:
        """Return the symmetries that map these columns onto themselves.

        Return `None` at little cost if they have more than `splits` times as many orbits.
        """
        from exactlp.mip.symmetry.graph import cell_count, hashes

        graph = self._graph
        marks = hashes([max(k, ~k) in columns for k in graph.literals], "kept")
        colouring = graph.refine(self._colouring + marks)
        graph.work += graph.size // 4
        if cell_count(colouring) > splits * cell_count(self._colouring):
            return None
        return Symmetries(graph, colouring, self._parameters.stabiliser_work, self._parameters)

    def stabiliser(self, assumed: Sequence[Assumption]) -> Group:
        """Return the symmetries that map the assumptions onto themselves, as a set."""
        from exactlp.mip.symmetry.graph import hashes

        graph = self._graph
        least: dict[int, Number] = {}  # the lower bound that is assumed of a vertex
        for j, is_upper, value in assumed:
            if len(self.group.orbit(j)) > 1:
                v, bound = (graph.vertex[~j], 1 - value) if is_upper else (graph.vertex[j], value)
                least[v] = max(bound, least.get(v, bound))
        if not least:
            return self.group
        key = frozenset(least.items())
        if key not in self._known:
            if len(self._known) >= self._parameters.kept_stabilisers:
                del self._known[next(iter(self._known))]
            ranks = {bound: rank for rank, bound in enumerate(sorted(set(least.values())))}
            colouring = self._colouring.copy()
            colouring[list(least)] += hashes([ranks[bound] for bound in least.values()], "assumed")
            self._known[key] = self._group(
                graph.refine(colouring), self._parameters.stabiliser_work
            )
        return self._known[key]

    def _group(self, colouring: Colouring, budget: int) -> Group:
        from exactlp.mip.symmetry.automorphisms import automorphisms

        graph = self._graph
        found = automorphisms(graph, colouring, budget)
        graph.work += 40 + graph.size * len(found.generators) // 8
        if not found.generators:
            return Group()
        literals = graph.literals
        maps = [
            {literals[v]: literals[w] for v, w in enumerate(pi.tolist()) if v != w}
            for pi in found.generators
        ]
        orbits: dict[int, list[int]] = {}
        for literal, label in zip(literals, found.labels.tolist()):
            orbits.setdefault(label, []).append(literal)
        return Group(maps, [orbit for orbit in orbits.values() if len(orbit) > 1], found.order)
