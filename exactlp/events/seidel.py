"""The events of Seidel's algorithm. Every inequality reads `coefficients·x <= side`."""

from __future__ import annotations

from dataclasses import dataclass

from gmpy2 import mpq

from exactlp.events import Event

Point = tuple[mpq, ...]


@dataclass(frozen=True)
class HalfSpace:
    """One side of the row or column `name`, scaled to whole numbers."""

    name: str
    is_row: bool
    is_upper: bool
    coefficients: Point
    side: mpq


@dataclass(frozen=True)
class Optimum:
    """The best point for the inequalities so far, and those that hold it in place.

    If there are `directions`, it lies on the symbolic box: from `point`, endlessly far along the
    last direction, endlessly further along the one before, and so on. `objective` is in the
    problem's own terms, and `None` while the inequalities so far do not bound it.
    """

    point: Point
    directions: tuple[Point, ...]
    objective: mpq | None
    tight: tuple[HalfSpace, ...]


@dataclass(frozen=True)
class DirectionTest(Event):
    """With two variables: the search for a direction that gains along `goal` and meets no row.

    Either `ray` is one, or `bounding` rules all out: a pair of inequalities, or a single one
    that faces `goal` squarely. Insertions follow only a pair. `goal` is the direction in which
    the objective improves, or (-1, 0) if the objective is constant.
    """

    goal: Point
    ray: Point | None
    bounding: tuple[HalfSpace, ...]


@dataclass(frozen=True)
class Start(Event):
    """The optimum before any insertion: the bounding pair's vertex, or a corner of the box."""

    optimum: Optimum


@dataclass(frozen=True)
class Insertion(Event):
    """The `number`-th inequality is added. One that is `violated` costs a re-solve.

    `optimum` is the one afterwards, or `None` if no point is left.
    """

    number: int
    halfspace: HalfSpace
    violated: bool
    optimum: Optimum | None


@dataclass(frozen=True)
class Scan(Event):
    """With sampling: the optimum of a sample was tested against `tested` inequalities."""

    tested: int
    violated: int
