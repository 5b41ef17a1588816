"""Cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011).

A cube is an open subtree that the SAT solver tries for a budget. If that fails, the cube is split:
by orbital branching while it has symmetry, and else where both halves propagate the most.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cached_property

from gmpy2 import mpq

from exactlp.formats.stored_steps import step_line, text_of
from exactlp.mip.clauses import clause_prover
from exactlp.mip.clauses.box import Box
from exactlp.mip.clique_table import being_one
from exactlp.mip.forest import Forest
from exactlp.mip.parallel.records import ROOT, Opening, Piece, Subtree
from exactlp.mip.parallel.root import Hints
from exactlp.mip.proof.fragment import assume, conclude
from exactlp.mip.script import GiveUp, better_than
from exactlp.mip.symmetry import Group, Symmetries, find_symmetries
from exactlp.problem import Problem
from exactlp.proof import Orbit, Step


class Cuber:
    def __init__(self, forest: Forest) -> None:
        self._forest, self._parameters = forest, forest.parameters

    def top_piece(self, name: str, share: int, depth: int) -> Piece:
        """Split the whole model. Its objective is whole, so the cutoff is on the stack."""
        head = ROOT + Hints(share, has_cubes=True).text()
        return self._split(name, Subtree(assumed=(), height=1), depth, [head], 0)

    def conquer(self, name: str, cube: Subtree, ticks: int) -> Piece:
        """Refute a cube, or split it. Raise `GiveUp` if neither is possible."""
        forest = self._forest
        prover = clause_prover(self._within(cube), forest.incumbent, forest.run, self._parameters)
        if prover is None:
            raise GiveUp
        with closing(prover):
            is_refuted = prover.advance(ticks)
        forest.reporter.work += prover.work
        if not is_refuted:
            return self._split(name, cube, self._parameters.cube_depth, [], prover.work)
        text = text_of(map(step_line, prover.proof(cube.height, cube.map_height).steps))
        return Piece(name, text, [], len(text), prover.work)

    @cached_property
    def _symmetries(self) -> Symmetries | None:
        problem, box = self._forest.problem, Box(self._forest.problem)
        if not self._parameters.symmetry:
            return None
        return find_symmetries(problem, self._forest.run, box.lower, box.upper, self._parameters)

    def _within(self, cube: Subtree) -> Problem:
        problem = self._forest.problem
        lower, upper = list(problem.column_lower), list(problem.column_upper)
        for j, is_upper, value in cube.bounds:
            (upper if is_upper else lower)[j] = mpq(value)
        return problem.replace(column_lower=tuple(lower), column_upper=tuple(upper))

    def _split(self, name: str, cube: Subtree, depth: int, lines: list[str], ticks: int) -> Piece:
        problem, cutoff = self._within(cube), self._forest.incumbent.cutoff
        box, openings = Box(problem), []
        if cutoff is not None:
            box.set_objective(better_than(problem, cutoff))
        is_empty = box.propagate(range(len(box.inequalities))) is not None
        for item in self._cases(box, cube, 0 if is_empty else depth):
            if isinstance(item, Subtree):
                openings.append(Opening.of(item))
            lines.append(openings[-1].line() if isinstance(item, Subtree) else step_line(item))
        if len(openings) == 1 and not is_empty:
            raise GiveUp
        text = text_of(lines)
        return Piece(name, text, openings, len(text), ticks)

    def _cases(self, box: Box, cube: Subtree, depth: int) -> Iterator[Step | Subtree]:
        """The box follows the cube. What it propagates only guides the choice."""
        self._forest.run.checkpoint()
        symmetries, assumed = self._symmetries, cube.assumed or ()
        group = symmetries.stabiliser(assumed) if symmetries and depth else Group()
        literal = self._choice(box, group) if depth else None
        if literal is None:
            yield cube
            return
        half, number = being_one(literal), self._forest.problem.row_count + cube.height
        cube, length = cube._replace(height=cube.height + 1), len(box.trail)
        yield from assume(half, number)
        first = cube._replace(bounds=(*cube.bounds, half), assumed=(*assumed, half))
        yield from self._cases(box, first, 0 if box.assume([literal]) else depth - 1)
        box.undo(length)
        yield from conclude(half, number)
        if maps := [group.generators[k] for k in group.spanning([literal])]:
            yield from maps
            yield Orbit(tuple(range(cube.map_height, cube.map_height + len(maps))))
        others = [~k for k in group.orbit(literal)]
        second = cube._replace(
            bounds=(*cube.bounds, *map(being_one, others)), map_height=cube.map_height + len(maps)
        )
        yield from self._cases(box, second, 0 if box.assume(others) else depth - 1)
        box.undo(length)

    def _choice(self, box: Box, group: Group) -> int | None:
        problem = self._forest.problem

        def are_free(orbit: Sequence[int]) -> bool:
            columns = [max(k, ~k) for k in orbit]
            return problem.is_binary(columns[0]) and all(map(box.is_free_binary, columns))

        singles = [(j,) for j in range(problem.column_count) if len(group.orbit(j)) == 1]
        orbits = list(filter(are_free, group.orbits)) or list(filter(are_free, singles))
        weights = {o[0]: (1 + box.pressure(o[0])) * (1 + box.pressure(~o[0])) for o in orbits}
        orbits.sort(key=lambda orbit: weights[orbit[0]], reverse=True)

        def score(orbit: Sequence[int]) -> float:
            return box.gain(orbit[:1]) * box.gain([~k for k in orbit]) * weights[orbit[0]]

        return max(orbits[: self._parameters.cube_candidates], key=score)[0] if orbits else None
