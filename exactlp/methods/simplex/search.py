"""What the primal and the dual loop share: the rule, the counters, the guard against cycling.

Both loops choose a variable that violates optimality, follow its edge, and exchange it for the
variable that blocks. In the primal method the chosen variable enters and its edge is a tableau
column. In the dual it leaves and its edge is a row. A pricing rule sees only that much, so every
rule serves both.

Termination: a pivot that makes progress rules out every earlier basis. Between two such pivots
the bases are remembered, and when one comes back Bland's rule (1977), which cannot cycle, chooses
until the next progress. Every other pivot is the rule's own.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, NamedTuple

from gmpy2 import mpq, mpz

from exactlp.linalg.lu import Entries
from exactlp.methods.simplex.prices import Prices
from exactlp.methods.simplex.vertex import Vertex
from exactlp.run import LimitReached, Run

if TYPE_CHECKING:
    from exactlp.methods.simplex.trace import Trace

Ties = Literal["index", "row", "pivot"]
Clusters = tuple[tuple[str, tuple[int, ...]], ...]  # names and variables


class Exchange(NamedTuple):
    """A pivot about to be made: `chosen` stops being a candidate and `blocking` may become one."""

    chosen: int
    blocking: int
    edge: Mapping[int, mpq | mpz]  # the chosen variable's edge, times `edge_scale`
    edge_scale: mpz
    # Each variable's entry in the blocking one's line, up to a common factor. It is computed
    # only for a rule that says it has `weights`.
    across: Mapping[int, mpq | mpz]


class PricingRule:
    """A pricing rule. One object serves one run."""

    name = ""
    weights = False
    ties: Ties = "index"  # of the ratio test, unless the user says otherwise
    clusters: Clusters = ()
    scanned: tuple[int, ...] = ()  # the clusters that the last call looked at

    def choose(self, search: SimplexSearch) -> int | None:
        """Return a variable with a positive violation, or None if there is none."""
        raise NotImplementedError

    def pivoted(self, search: SimplexSearch, exchange: Exchange) -> None:
        """Update the rule's own books, just before the basis changes."""


class SimplexSearch(ABC):
    """One run of a simplex method."""

    method: str
    prices: Prices
    prices_type = Prices
    # A textbook's ratio test ends at the first bound met, though passing it could gain more.
    textbook = False

    def __init__(
        self, vertex: Vertex, run: Run, rule: PricingRule, ties: Ties, guarded: bool
    ) -> None:
        self.vertex, self.run, self.rule = vertex, run, rule
        self.phase = 1
        self.priced = 0
        self.blands_turn = False
        self.last_chosen: int | None = None
        self._ties, self._guarded = ties, guarded
        self._seen: dict[int, int] = {}
        self.trace: Trace | None = None  # set by whoever runs the search for an observer
        for counter in ("columns_priced", "degenerate_pivots", "phase_1_iterations"):
            run.statistics.setdefault(counter, 0)

    @abstractmethod
    def violation(self, j: int) -> mpq | mpz:
        """Return by how much a variable violates optimality, times `violation_scale()`."""

    @abstractmethod
    def violations(self) -> Mapping[int, mpq | mpz]:
        """Price everything, and return the positive violations."""

    @abstractmethod
    def violation_scale(self) -> mpz: ...

    @abstractmethod
    def may_be_chosen(self, j: int) -> bool:
        """Say whether a variable is on the side of the basis from which the rule chooses."""

    @abstractmethod
    def edge(self, j: int) -> Entries:
        """Return the tableau's line for a variable that may be chosen."""

    @abstractmethod
    def edge_products(self, edge: Entries) -> Entries:
        """Return the inner product of every variable's edge with this one."""

    @abstractmethod
    def gain(self, j: int) -> mpq | None:
        """Return the progress that choosing a violating variable makes; None if it has no end."""

    @property
    def ties(self) -> Ties:
        return "index" if self.blands_turn else self._ties

    def start_phase(self, phase: int, goal: str) -> None:
        self.phase, self.blands_turn = phase, False
        self._seen.clear()
        self.run.stage = f"{self.method}, phase {phase}"
        if self.trace:
            self.trace.phase_started(goal)

    def choose(self) -> int | None:
        self.run.checkpoint()
        if self.blands_turn:
            chosen = next((j for j in range(self.vertex.size) if self.violation(j)), None)
        else:
            chosen = self.rule.choose(self)
        self.run.statistics["columns_priced"] += self.priced
        self.priced, self.last_chosen = 0, chosen
        if self.trace:
            self.trace.priced(chosen)
        return chosen

    def remember_basis(self) -> None:
        """Call before a degenerate pivot."""
        self._seen[hash(bytes(self.vertex.states))] = self.run.statistics["iterations"]

    def count_pivot(
        self, entering: int, leaving: int | None, step: mpq, degenerate: bool, flipped: list[int]
    ) -> None:
        statistics = self.run.statistics
        statistics["iterations"] += 1
        statistics["phase_1_iterations"] += self.phase == 1
        if self.trace:
            self.trace.pivoted(entering, leaving, step, degenerate, flipped)
        if not degenerate:
            self._seen.clear()
            self.blands_turn = False
            return
        statistics["degenerate_pivots"] += 1
        earlier = self._seen.get(hash(bytes(self.vertex.states)))
        if earlier is not None and not self.blands_turn:
            self._break_cycle(statistics["iterations"] - earlier)

    def _break_cycle(self, period: int) -> None:
        if self.trace:
            self.trace.cycled(period)
        if not self._guarded:
            self.run.statistics["cycle_period"] = period
            raise LimitReached(f"the pivots cycle with period {period}")
        self.run.statistics["cycles_broken"] = self.run.statistics.get("cycles_broken", 0) + 1
        self.blands_turn = True
