"""What branch and cut reports.

Under the named methods every number is exact. Under `auto` a point or value that came from
floating point is reported as that float's exact value, with `exact` false. Objective values are
the model's own, with its sense and constant.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from gmpy2 import mpq

from exactlp.events import Event


@dataclass(frozen=True)
class Inequality:
    """coefficients·x `relation` value, with one coefficient for each column."""

    coefficients: tuple[mpq, ...]
    relation: Literal["<=", ">="]
    value: mpq


@dataclass(frozen=True)
class SearchStarted(Event):
    """The events that follow are about another tree. The incumbent stays.

    `directions` are the lattice directions that it may branch on besides the columns. With
    `feasibility_only` the relaxation is unbounded, and the tree looks for any integer point.
    A plain tree and a lattice tree may take turns: `resumed` says that the latest tree with these
    directions goes on from where it stopped.
    """

    directions: tuple[tuple[int, ...], ...] = ()
    feasibility_only: bool = False
    resumed: bool = False


@dataclass(frozen=True)
class BoundTightened(Event):
    """A column's bound, or an indicator's row, that holds from here on in `node` and below it."""

    node: int
    inequality: Inequality
    cause: Literal["propagation", "reduced cost", "indicator", "ordered set", "semi-continuity"]


@dataclass(frozen=True)
class CutAdded(Event):
    """An inequality for the whole tree. It removes `point`, if it was made for one."""

    inequality: Inequality
    kind: Literal[
        "chvatal-gomory",
        "gomory",
        "mixed-integer rounding",
        "cover",
        "clique",
        "coefficient",
        "big M",
        "flow cover",
        "combinatorial Benders",
        "ordered set",
        "implied bound",
        "zero-half",
    ]
    point: tuple[mpq, ...] | None


@dataclass(frozen=True)
class NodeSolved(Event):
    """The optimum of a node's relaxation. A root is solved again after each round of cuts."""

    node: int
    point: tuple[mpq, ...]
    objective: mpq
    exact: bool


@dataclass(frozen=True)
class Branched(Event):
    """`node` is split in two. A tree's root is node 0, and each child adds one inequality."""

    node: int
    children: tuple[int, int]
    inequalities: tuple[Inequality, Inequality]


@dataclass(frozen=True)
class NodeClosed(Event):
    """`node` holds no integer point ("infeasible"), or none better than the incumbent ("bound")."""

    node: int
    cause: Literal["infeasible", "bound"]


@dataclass(frozen=True)
class IncumbentFound(Event):
    """A checked feasible point that beats all earlier ones."""

    point: tuple[mpq, ...]
    objective: mpq
    source: Literal["relaxation", "start", "suggestion"]
