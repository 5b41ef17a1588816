"""Turns a run into the events of `exactlp.events.simplex`. Loaded only for an observer."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from gmpy2 import mpq, mpz

from exactlp.certificate import Status
from exactlp.events import Observer
from exactlp.events import simplex as events
from exactlp.methods.simplex.search import SimplexSearch
from exactlp.methods.simplex.tableau import FactoredTableau
from exactlp.methods.simplex.vertex import PLACES
from exactlp.pacing import checkpoint, paced
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO
from exactlp.vector import exact_sum


class Trace:
    def __init__(
        self, search: SimplexSearch, observer: Observer, artificials: tuple[str, ...]
    ) -> None:
        self._search, self._emit = search, observer
        self.examined: dict[int, mpq | mpz] = {}
        problem, rule = search.vertex.problem, search.rule
        observer(
            events.Started(
                problem, search.method, rule.name, rule.clusters, search.textbook, artificials
            )
        )

    def phase_started(self, goal: str) -> None:
        self._latest = snapshot(self._search)
        self._emit(events.PhaseStarted(self._search.phase, goal, self._latest))

    def priced(self, chosen: int | None) -> None:
        search = self._search
        scale = search.violation_scale()
        examined = tuple([(j, mpq(size) / scale) for j, size in paced(self.examined.items())])
        self.examined = {}
        self._emit(
            events.Priced(chosen, () if search.blands_turn else search.rule.scanned, examined)
        )

    def pivoted(
        self, entering: int, leaving: int | None, step: mpq, degenerate: bool, flipped: list[int]
    ) -> None:
        search = self._search
        before, self._latest = self._latest, snapshot(search)
        self._emit(
            events.Pivot(
                iteration=search.run.statistics["iterations"],
                phase=search.phase,
                entering=entering,
                leaving=leaving,
                row=None if leaving is None else search.vertex.row_of[entering],
                step=step,
                degenerate=degenerate,
                flipped=tuple(flipped),
                before=before,
                after=self._latest,
            )
        )

    def cycled(self, period: int) -> None:
        self._emit(events.Cycled(period))

    def finished(self, status: Status) -> None:
        variable = None if status is Status.UNKNOWN else self._search.last_chosen
        self._emit(events.Finished(status, variable, snapshot(self._search)))


def snapshot(search: SimplexSearch) -> events.Snapshot:
    vertex = search.vertex
    basic = tuple(vertex.basic)
    # A limit may end the search before its first prices are worked out.
    costs = search.prices.costs if hasattr(search, "prices") else vertex.costs
    return events.Snapshot(
        basic=basic,
        places=tuple([PLACES[state] for state in vertex.states]),
        values=tuple(vertex.values),
        objective=vertex.objective(),
        infeasibility=exact_sum([abs(vertex.excess(i)) for i in basic]),
        compute_tableau=partial(_tableau, vertex.problem, basic, dict(costs)),
    )


def _tableau(
    problem: Problem, basic: tuple[int, ...], phase_costs: Mapping[int, mpq]
) -> events.Tableau:
    tableau = FactoredTableau(problem, basic, checkpoint)

    def variables() -> Iterator[int]:
        return paced(range(problem.column_count + problem.row_count))  # an entry costs a gcd

    def combination(weights: Mapping[int, mpq]) -> tuple[mpq, ...]:
        numerators, denominator = tableau.combine(weights)
        return tuple(
            [weights.get(j) or mpq(numerators.get(j, 0), denominator) for j in variables()]
        )

    def reduced(costs: Mapping[int, mpq]) -> tuple[mpq, ...]:
        priced = combination({i: costs[i] for i in basic if i in costs})
        return tuple([costs.get(j, ZERO) - priced[j] for j in variables()])

    rows = tuple([combination({i: ONE}) for i in basic])
    return events.Tableau(rows, reduced(dict(enumerate(problem.costs))), reduced(phase_costs))
