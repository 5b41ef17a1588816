"""The ellipsoid method's events. A run is a series of searches, one after the other.

A search is `Started`, any number of `Cut` and `Recovered`, then `Stopped` (unless a limit ends the
run). Points, matrices and halfspaces are in the subsystem's `variables`, which for the purpose
"model" are the user's columns in their own order.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from gmpy2 import mpq

from exactlp.events import Event
from exactlp.events.subsystem import Halfspace, Point, Subsystem

# inside:     the centre meets every perturbed row, and there is no objective
# certified:  a recovered vertex settles the problem
# thin:       the ellipsoid is narrower than the inner ball
# missed:     the halfspace leaves nothing of the ellipsoid
# exhausted:  the bound on cuts is reached, so the volume is below the inner ball's
Reason = Literal["inside", "certified", "thin", "missed", "exhausted"]


@dataclass(frozen=True)
class Ellipsoid:
    """{centre + Ju : |u| <= 1} with JJᵀ = `matrix`, which is singular if there are equations."""

    centre: Point
    matrix: tuple[Point, ...]
    squared_volume: mpq  # in the subsystem's dimension, with the unit ball as 1
    bits: int  # the longest number that the method stores for it


@dataclass(frozen=True)
class Started(Event):
    search: int  # counts from 1 through the run
    stage: int  # counts from 1; each stage has a larger ball and a smaller perturbation
    subsystem: Subsystem
    ellipsoid: Ellipsoid
    radius: mpq
    epsilon: mpq  # added to the side of each row, once that is in lowest whole terms
    inner_radius: mpq  # of the ball that the search must not lose
    precision: int  # bits after the binary point
    cut_bound: int
    bit_bound: int | None  # None when the matrix is not rounded
    is_final: bool  # radius and epsilon are the proven ones


@dataclass(frozen=True)
class Cut(Event):
    """The previous ellipsoid was cut, and `ellipsoid` holds the part that was kept."""

    search: int
    number: int  # counts from 1 within the search
    halfspace: Halfspace  # a perturbed row, or "no worse than the best centre"
    is_objective: bool  # if so, the previous centre met every perturbed row
    depth: mpq  # from 0 (through the centre, parallel to `halfspace`) towards 1 (tangent)
    ellipsoid: Ellipsoid


@dataclass(frozen=True)
class Recovered(Event):
    """A centre was moved to a vertex, or to the nearest thing that the region has."""

    search: int
    centre: Point
    vertex: Point | None  # None if it broke a row: epsilon was too large
    rows: tuple[str, ...]  # the independent rows that define it, equations aside


@dataclass(frozen=True)
class Stopped(Event):
    search: int
    reason: Reason
    cuts: int
