"""The provers and heuristics that may take turns with branch and cut, and their shares of work.

Shares come from a glance at the model. An entrant is built only once its share would pay for that,
so a model that does not suit it loses a few percent at most.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from exactlp.mip.forest import Forest
from exactlp.mip.kinds import kind_of


class Contestant(Protocol):
    @property
    def work(self) -> int:
        """The ticks that it has spent."""

    def advance(self, work: int) -> bool:
        """Go on for about this many ticks, and say whether it has nothing more to do."""


class Entrant(NamedTuple):
    percent: int  # of branch and cut's work
    setup: int  # the ticks that `make` takes
    make: Callable[[Forest], Contestant | None]  # it may still decline the model

    @property
    def is_sat(self) -> bool:
        return self.make is _sat


def entrants(forest: Forest) -> list[Entrant]:
    problem, parameters = forest.problem, forest.parameters
    if not parameters.floats or not all(problem.integer):
        return []
    kind, size = kind_of(problem), problem.nonzero_count + problem.column_count
    setup = parameters.setup_ticks * size
    table = (
        (
            parameters.knapsacks and problem.row_count == 1,
            parameters.knapsack_percent,
            0,
            _knapsack,
        ),
        (parameters.local_search, getattr(parameters.local_search_percent, kind), setup, _points),
        (parameters.clauses, getattr(parameters.sat_percent, kind), setup, _sat),
    )
    return [Entrant(*entry) for is_wanted, *entry in table if is_wanted]


def _knapsack(forest: Forest) -> Contestant | None:
    from exactlp.mip.knapsack import knapsack_prover

    return knapsack_prover(forest.problem, forest.incumbent, forest.run, forest.parameters)


def _points(forest: Forest) -> Contestant | None:
    from exactlp.mip.heuristics.point_search import point_search

    return point_search(forest)


def _sat(forest: Forest) -> Contestant | None:
    from exactlp.mip.clauses import clause_prover

    return clause_prover(forest.problem, forest.incumbent, forest.run, forest.parameters)
