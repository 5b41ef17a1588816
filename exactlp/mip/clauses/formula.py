"""One case of a model inside the SAT solver, with a record of where each clause came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from exactlp.mip.clauses.box import Box
from exactlp.mip.clauses.cadical import FIRST_CLAUSE, Cadical
from exactlp.mip.clauses.encoding import Axiom, Encoding, Threshold
from exactlp.mip.parameters import Parameters
from exactlp.mip.script import CitedRow, GiveUp, Sliced
from exactlp.mip.symmetry.group import Map

_BATCH = 4000  # clauses
_TICKS_PER_AXIOM = 6


class Copy(NamedTuple):
    """A clause that is the image of an earlier one under a symmetry."""

    original: bytes
    map: Map


@dataclass
class Origins:
    """What a reader of the trace needs to know of its variables, and of the clauses that it omits.

    A switch is a variable that implies each literal of a cube and occurs nowhere else, so its
    opposite can be read as the clause "not this cube". The clauses that say so are then trivial.
    """

    columns: dict[int, int]  # a binary column's variable
    meanings: dict[int, Threshold]
    switches: dict[int, Sequence[int]] = field(default_factory=dict)  # each one's cube
    clauses: dict[bytes, Axiom | Copy | None] = field(default_factory=dict)  # `None` if trivial


class Formula:
    """Cubes and clauses are given in the model's literals: j for column j, and ~j for 1 - x."""

    def __init__(self, box: Box, solver: Cadical, parameters: Parameters) -> None:
        self.solver, self._parameters = solver, parameters
        self._encoding = Encoding(box, solver.new_variable)
        self.origins = Origins(self._encoding.columns, self._encoding.meanings)
        self.origins.clauses[FIRST_CLAUSE] = None
        self._slice = parameters.first_sat_slice
        self._ticks = 0

    def encode_columns(self) -> Sliced[None]:
        yield from self._add_axioms(self._encoding.column_axioms())

    def encode(self, inequalities: Iterable[CitedRow]) -> Sliced[None]:
        yield from self._add_axioms(a for one in inequalities for a in self._encoding.axioms(one))

    def cost(self, inequality: CitedRow) -> float:
        return self._encoding.cost(inequality)

    def search(self, cube: Sequence[int], conflicts: float) -> tuple[bool | None, int, int]:
        """Solve for one slice at most. Return the answer, and the conflicts and ticks it took."""
        allowed = int(min(conflicts, self._slice))
        answer = self.solver.solve(self._assumed(cube), allowed)
        counts, size = self.solver.counts(), self.solver.trace_size
        if size > self._parameters.sat_trace_bytes:
            raise GiveUp
        total = counts["propagations"] // 5 + 4 * counts["conflicts"] + size // 14
        ticks, self._ticks = total - self._ticks + 50 + len(self.origins.clauses) // 50, total
        if answer is None and allowed == self._slice:
            self._slice = max(10, min(2 * allowed, allowed * self._parameters.sat_slice // ticks))
        return answer, allowed, ticks

    def point(self) -> list[int]:
        return self._encoding.point(self.solver.true_literals())

    def core(self, cube: Sequence[int]) -> list[int]:
        """Return the part of a cube that its refutation used."""
        assumed = self._assumed(cube)
        used = set(self.solver.core(assumed))
        return [k for k, literal in zip(cube, assumed) if literal in used]

    def learn(self, core: Sequence[int]) -> bytes | None:
        """Return the ID of the clause "not this core", or `None` if the whole case is refuted.

        The solver does not trace that clause, but it does trace the failure of a switch.
        """
        solver, start = self.solver, self.solver.trace_size
        switch, cube = solver.new_variable(), self._assumed(core)
        self.origins.switches[switch] = cube
        self.origins.clauses.update(dict.fromkeys(solver.add([(-switch, k) for k in cube])))
        if solver.solve([switch], 10 * self._parameters.first_sat_slice) is not False:
            raise GiveUp
        return solver.unit_since(start, -switch) if solver.core([switch]) else None

    def copy(self, core: Sequence[int], number: bytes, literal: int, maps: Sequence[Map]) -> None:
        """Add the images of "not this core" that put the literal everywhere in its orbit."""
        reached = {literal}
        cores, origins = [core], [(0, maps[0])]
        waiting = [literal]
        for place, k in enumerate(waiting):
            for pi in maps:
                if (image := pi.get(k, k)) not in reached:
                    reached.add(image)
                    waiting.append(image)
                    cores.append([pi.get(m, m) for m in cores[place]])
                    origins.append((place, pi))
        clauses = [[-k for k in self._assumed(cube)] for cube in cores[1:]]
        numbers = [number, *self.solver.add(clauses)]
        for new, (place, pi) in zip(numbers[1:], origins[1:]):
            self.origins.clauses[new] = Copy(numbers[place], pi)

    def _assumed(self, cube: Sequence[int]) -> list[int]:
        columns = self.origins.columns
        return [columns[k] if k >= 0 else -columns[~k] for k in cube]

    def _add_axioms(self, axioms: Iterator[Axiom]) -> Sliced[None]:
        while batch := list(islice(axioms, _BATCH)):
            numbers = self.solver.add([axiom.literals for axiom in batch])
            self.origins.clauses.update(zip(numbers, batch))
            yield _TICKS_PER_AXIOM * len(batch)
