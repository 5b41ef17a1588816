"""The perceptron's events. Searches take turns, so group events by `search`.

A search looks for u with Au > 0. It keeps a matrix B, at first the identity, works on the rows of
AB at unit length, and answers u = Bx. For the purpose "cone", u has the subsystem's `variables`.
Otherwise u is (z, x₀), and stands for the point of the subsystem whose free variables are
`centre` + `scale`·z/x₀. A search that loses its race has no `Found`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from gmpy2 import mpq

from exactlp.events import Event
from exactlp.events.subsystem import Point, Subsystem

Phase = Literal["perceptron", "improvement"]


@dataclass(frozen=True)
class Started(Event):
    search: int  # counts from 1 through the run
    subsystem: Subsystem
    epsilon: mpq  # added to the side of each row, once that is in lowest whole terms
    centre: Point
    scale: mpq
    names: tuple[str, ...]  # of the cone's rows
    normals: tuple[Point, ...]  # the rows of A at unit length, rounded
    bits: int  # the longest entry of B, in fixed point
    bit_bound: int


@dataclass(frozen=True)
class Step(Event):
    """x moved along the normal of a row that it violated."""

    search: int
    number: int  # counts from 1 within the search
    phase: Phase
    row: int  # a position in `Started.names`
    x: Point  # after the step, in the coordinates of the latest normals
    point: Point | None  # what x stands for, in the subsystem's variables; None if x₀ <= 0


@dataclass(frozen=True)
class Rescaled(Event):
    """Space was stretched by a factor of 2 along `direction`, which opens the cone."""

    search: int
    round: int  # counts from 1 within the search
    steps: int  # of this search so far
    direction: Point  # unit length, in the coordinates of the previous normals
    transform: tuple[Point, ...]  # B, by rows
    normals: tuple[Point, ...]  # the rows of AB at unit length, rounded
    bits: int
    bit_bound: int


@dataclass(frozen=True)
class Found(Event):
    """Au > 0 holds exactly."""

    search: int
    steps: int
    rounds: int
    x: Point  # in the coordinates of the latest normals
    point: Point  # in the subsystem's variables
