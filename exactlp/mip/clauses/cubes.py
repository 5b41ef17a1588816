"""Refute one case with the SAT solver, by orbital branching while it has symmetry.

Orbital branching is due to Ostrowski, Linderoth, Rossi and Smriglio. A cube is a set of assumed
literals. Once the cube with one more literal is refuted, a symmetry that keeps the cube refutes it
with any literal of the same orbit. Those are clauses about the whole case, so one solver serves
every cube and keeps all that it learns.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from exactlp.mip.clauses.box import Box
from exactlp.mip.clauses.formula import Formula
from exactlp.mip.parameters import Parameters
from exactlp.mip.script import Sliced
from exactlp.mip.symmetry import Group, Symmetries

_DEEPEST = 150  # each level is a nested generator


class Cubes:
    """`attempt(cube, conflicts)` is the solver's search, which says whether the cube is refuted."""

    def __init__(
        self,
        formula: Formula,
        box: Box,
        symmetries: Symmetries | None,
        attempt: Callable[[Sequence[int], float], Sliced[bool]],
        parameters: Parameters,
    ) -> None:
        self._formula, self._box, self._parameters = formula, box, parameters
        self._symmetries, self._attempt = symmetries, attempt

    def refute(self, cube: Sequence[int]) -> Sliced[list[int]]:
        """Return a part of the cube that no counterexample meets. The box follows the cube."""
        formula, box, symmetries = self._formula, self._box, self._symmetries
        group = None
        while symmetries is not None and len(cube) < _DEEPEST:
            if (yield from self._attempt(cube, self._parameters.cube_conflicts)):
                return formula.core(cube)
            before = symmetries.work + box.work
            if group is None:
                assumed = [(k, False, 1) if k >= 0 else (~k, True, 0) for k in cube]
                group = symmetries.stabiliser(assumed)
            literal = self._choice(group)
            yield symmetries.work + box.work - before
            if literal is None:
                break
            length = len(box.trail)
            box.assume([literal])
            core = yield from self.refute([*cube, literal])
            box.undo(length)
            if literal not in core:
                return core
            number = formula.learn(core)
            if number is None:
                return []
            maps = [group.maps[place] for place in group.spanning([literal])]
            formula.copy(core, number, literal, maps)
            box.assume([~k for k in group.orbit(literal)])
        yield from self._attempt(cube, math.inf)
        return formula.core(cube)

    def _choice(self, group: Group) -> int | None:
        box, free = self._box, []
        for orbit in group.orbits:
            columns = [max(k, ~k) for k in orbit]
            # A general integer that the cube narrows to 0 and 1 has no literal to copy.
            if columns[0] in self._formula.origins.columns and all(
                map(box.is_free_binary, columns)
            ):
                free.append(orbit)
        pressures = {orbit[0]: box.pressure(orbit[0]) for orbit in free}
        free.sort(key=lambda orbit: pressures[orbit[0]], reverse=True)

        def score(orbit: Sequence[int]) -> float:
            """Both halves should fix much, and a small orbit leaves the larger stabiliser."""
            gain = box.gain(orbit[:1]) * box.gain([~k for k in orbit])
            return gain * pressures[orbit[0]] ** 2 / len(orbit)

        return max(free[: self._parameters.cube_candidates], key=score)[0] if free else None
