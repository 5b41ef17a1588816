"""What the primal and the dual simplex method report.

Variables are numbered with the n columns first. Variable n + i is the activity of row i, so the
equations are Ax - r = 0 and every limit is a bound on a variable. A run emits `Started`, then for
each phase `PhaseStarted` followed by `Priced` and `Pivot` in turn, and at the end `Finished`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.certificate import Status
from exactlp.events import Event
from exactlp.problem import Problem
from exactlp.rational import bit_length


@dataclass(frozen=True)
class Tableau:
    """Row p says Σⱼ rows[p][j]·xⱼ = 0, and has a 1 under its basic variable."""

    rows: tuple[tuple[mpq, ...], ...]
    reduced_costs: tuple[mpq, ...]  # of the model's objective, in the model's own sense
    phase_reduced_costs: tuple[mpq, ...]  # of what the current phase minimises


@dataclass(frozen=True)
class Snapshot:
    """A basis and its point. The tableau is computed when it is first read, even after the run."""

    basic: tuple[int, ...]  # the variable of each tableau row
    places: tuple[Place, ...]
    values: tuple[mpq, ...]  # in the dual method's phase 1, those of its auxiliary problem
    objective: mpq  # the model's, constant included
    infeasibility: mpq  # the sum of the distances by which bounds are broken
    compute_tableau: Callable[[], Tableau] = field(repr=False, compare=False)

    @cached_property
    def tableau(self) -> Tableau:
        return self.compute_tableau()

    @cached_property
    def bits(self) -> int:
        """The length of the longest numerator or denominator in the point and the tableau."""
        numbers = chain(self.values, self.tableau.reduced_costs, *self.tableau.rows)
        return max(map(bit_length, numbers), default=0)


@dataclass(frozen=True)
class Started(Event):
    problem: Problem
    method: str  # "simplex" or "dual-simplex"
    rule: str
    clusters: tuple[tuple[str, tuple[int, ...]], ...]  # names and variables; none without SIMPRI
    textbook: bool = False
    # The artificial variables of a textbook run. They are the last of `problem`'s n columns.
    artificials: tuple[str, ...] = ()


@dataclass(frozen=True)
class PhaseStarted(Event):
    """Phase 1 seeks a feasible basis (in the dual method, a dual feasible one); 2 an optimum."""

    phase: int
    goal: str
    snapshot: Snapshot


@dataclass(frozen=True)
class Priced(Event):
    """One call of the pricing rule: for the entering variable, or in the dual the leaving one."""

    chosen: int | None  # None ends the phase
    clusters: tuple[int, ...]  # scanned in this order; positions in `Started.clusters`
    examined: tuple[tuple[int, mpq], ...]  # each variable priced, and its violation or 0


@dataclass(frozen=True)
class Pivot(Event):
    """One iteration. When a variable only crosses to its other bound, `leaving` is None."""

    iteration: int
    phase: int
    entering: int
    leaving: int | None
    row: int | None  # the pivot is before.tableau.rows[row][entering]
    step: mpq  # the entering variable's change
    degenerate: bool  # the phase's objective stayed as it was
    flipped: tuple[int, ...]  # variables that the dual ratio test sent to their other bound
    before: Snapshot
    after: Snapshot


@dataclass(frozen=True)
class Cycled(Event):
    """A basis came back. Unless the run ends here, Bland's rule chooses until there is progress."""

    period: int


@dataclass(frozen=True)
class Finished(Event):
    status: Status
    # The entering variable that nothing blocks, or the leaving one that nothing can replace.
    variable: int | None
    snapshot: Snapshot
