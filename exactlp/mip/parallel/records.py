"""What travels between the process that leads a search and its workers."""

from __future__ import annotations

import math
import os
import pickle
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.certificate import Unbounded
from exactlp.mip.domain import Bound, Change
from exactlp.rational import format_rational
from exactlp.vector import Vector

# The two kinds of line in a piece that are no steps.
OPEN, ROOT = "open ", "root "


class Subtree(NamedTuple):
    """What is in force at an open node, besides all that is at the root."""

    bounds: tuple[Change, ...] = ()
    assumed: tuple[Change, ...] | None = None  # the open branches, if any symmetry may be left
    directions: tuple[tuple[tuple[int, bool], int], ...] = ()  # (row, is_upper) -> its branch
    height: int = 0  # of the checker's stack, without the model's rows
    map_height: int = 0


class Opening(NamedTuple):
    """An `open` line. Few processes look at its subtree, so that stays pickled."""

    name: str
    bound: Bound
    subtree: bytes

    @classmethod
    def of(cls, subtree: Subtree, bound: Bound = -math.inf, name: str = "") -> Opening:
        return cls(name or new_name(), bound, pickle.dumps(subtree))

    def line(self, close: str = "") -> str:
        """`close` is the step that proves the bound."""
        return OPEN + self.name + (f" {format_rational(mpq(self.bound))} {close}" if close else "")


class Piece(NamedTuple):
    """It fills the opening with its name. `work` is the checker's, and `ticks` the search's."""

    name: str
    text: bytes
    openings: list[Opening]
    work: int
    ticks: int


class Task(NamedTuple):
    """Search these subtrees in turn, until about `ticks` are spent, or at most `nodes`."""

    openings: list[Opening]
    cutoff: mpq | None
    ticks: int
    nodes: float
    wants_point: bool  # whether a sub-MIP is due
    point: Vector | None  # the incumbent, for that


class Yield(NamedTuple):
    """A task's answer: a piece for some of its subtrees, and any point that they rely on."""

    pieces: list[Piece]
    point: Vector | None
    counts: dict[str, int]
    ticks: int
    has_given_up: bool = False  # on the whole tree
    unbounded: Unbounded | Vector | None = None  # an answer, or a ray of the relaxation


def new_name() -> str:
    """Names only need to differ, even between runs. No result depends on them."""
    return os.urandom(8).hex()
