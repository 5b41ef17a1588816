"""A group of symmetries, given by generators, and its orbits on the literals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from exactlp.proof import Symmetry

Map = dict[int, int]  # from each literal that moves to its image


class Group:
    def __init__(
        self, maps: Sequence[Map] = (), orbits: Iterable[Sequence[int]] = (), order: int = 1
    ) -> None:
        self.maps = maps
        self.orbits = list(orbits)  # those with more than one literal
        self.order = order  # a lower bound, which is exact unless a budget ran out
        self._orbit_of = {k: orbit for orbit in self.orbits for k in orbit}

    def __bool__(self) -> bool:
        """Whether it has more than the identity."""
        return bool(self.maps)

    @cached_property
    def generators(self) -> list[Symmetry]:
        """The maps as steps of a proof, whose columns are the model's."""
        return [as_step(pi) for pi in self.maps]

    def orbit(self, literal: int) -> Sequence[int]:
        return self._orbit_of.get(literal, (literal,))

    def fixing(self, column: int) -> Group:
        """Return the subgroup made by the generators that leave a column in place."""
        maps = [pi for pi in self.maps if column not in pi]
        if len(maps) == len(self.maps):
            return self
        images: dict[int, list[int]] = {}
        for pi in maps:
            for k, image in pi.items():
                images.setdefault(k, []).append(image)
        orbits = []
        for first in list(images):
            orbit, waiting = [], [first]
            for k in waiting:
                if k in images:
                    orbit.append(k)
                    waiting += images.pop(k)
            orbits += [orbit] * bool(orbit)
        return Group(maps, orbits, max(map(len, orbits), default=1))

    def spanning(self, literals: Iterable[int]) -> list[int]:
        """Return the places of a few generators that spread these literals over their orbits.

        The checker tests each map against every row that it touches, so fewer maps check faster.
        """
        reached = set(literals)
        goal = len({k for literal in reached for k in self.orbit(literal)})
        chosen: list[int] = []
        while len(reached) < goal:
            gains = [len({pi.get(k, k) for k in reached} - reached) for pi in self.maps]
            chosen.append(gains.index(max(gains)))
            maps = [self.maps[place] for place in chosen]
            waiting = list(reached)
            for k in waiting:
                new = {pi[k] for pi in maps if k in pi} - reached
                reached |= new
                waiting += new
        return chosen


def as_step(pi: Map) -> Symmetry:
    columns = tuple(sorted([k for k in pi if k >= 0]))
    return Symmetry(columns, tuple([pi[j] for j in columns]))
