"""Prove a model of one row over binary columns, in turns with the other provers.

A better point must keep two limits: the row's, and the objective's. They are rounded, a limit on
the number of items joins them, and their best weighted sum either closes the proof or fixes most
items. That repeats on the rest. What is left in the end goes to dynamic programming.

Strongly correlated items, whose profit is the weight plus a constant, nearly always end at the
weighted sum, with a proof of about ten steps. Dynamic programming is given up after some tens of
thousands of states, which can happen with a thousand items that are almost, but not quite, so
correlated.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from exactlp.mip.knapsack import items as sums
from exactlp.mip.knapsack.claims import Claims
from exactlp.mip.knapsack.items import COUNT, WEIGHT, Item, Knapsack
from exactlp.mip.knapsack.packing import packings
from exactlp.mip.parameters import Parameters
from exactlp.mip.script import (
    CitedRow,
    GiveUp,
    Script,
    Sliced,
    SlicedProver,
    Standings,
    Terms,
    better_than,
    model_inequalities,
    split,
)
from exactlp.problem import Problem
from exactlp.proof import Branch, Close, Proof, Tighten
from exactlp.run import Run

_MOST_BITS = 400  # of a coefficient, so that ratios of them fit a float


def knapsack_prover(
    problem: Problem, incumbent: Standings, run: Run, parameters: Parameters
) -> KnapsackProver | None:
    """Return a prover for one row over binary columns, with one side or the objective's own."""
    if (
        problem.row_count != 1
        or problem.has_logic
        or problem.column_count > parameters.knapsack_items
    ):
        return None
    if set(zip(problem.integer, problem.column_lower, problem.column_upper)) != {(True, 0, 1)}:
        return None
    objective, sides = better_than(problem, problem.constant), list(model_inequalities(problem))
    numbers = [n for terms, side, *_ in (objective, *sides) for n in (side, *split(terms)[1])]
    if max(map(int.bit_length, numbers)) > _MOST_BITS:
        return None
    if len(sides) == 2:
        sides.sort(key=lambda side: _direction(side.terms) != _direction(objective.terms))
        if objective.terms and _direction(sides[0].terms) != _direction(objective.terms):
            return None
    return KnapsackProver(problem, incumbent, run, sides, parameters) if sides else None


class KnapsackProver(SlicedProver):
    """Of two sides, the first is the one that the objective tightens."""

    def __init__(
        self,
        problem: Problem,
        incumbent: Standings,
        run: Run,
        sides: Sequence[CitedRow],
        parameters: Parameters,
    ) -> None:
        super().__init__(self._prove(), run, "packing a knapsack")
        self._problem, self._incumbent, self._sides = problem, incumbent, sides
        self._script, self._parameters = Script(problem, None), parameters

    def proof(self) -> Proof:
        return self._script.proof()

    def _prove(self) -> Sliced[None]:
        parameters = self._parameters
        knapsack = sums.as_knapsack(*self._limits())
        search = packings(knapsack, parameters.knapsack_states)
        while (stage := next(search, None)) is not None:
            packing, ticks = stage
            yield ticks
            if packing is not None:
                self._offer(packing)
                if (rest := (yield from self._reduced())) is None:
                    return
                if 2 * len(rest[0].items) < len(knapsack.items):
                    knapsack = rest[0]
                    search = packings(knapsack, parameters.knapsack_states)
        while (rest := (yield from self._reduced())) is not None:
            cutoff = self._incumbent.cutoff
            (items, limits, taken), numbers, prices = rest
            if not parameters.clauses:
                raise GiveUp
            claims = Claims(items, prices, self._script, parameters.knapsack_terms)
            found = yield from claims.refute(limits, numbers)
            if found is None:
                return
            self._offer([*taken, *found])
            if self._incumbent.cutoff == cutoff:
                raise GiveUp  # the model has some condition that its row does not state

    def _limits(self) -> tuple[CitedRow, CitedRow]:
        problem, cutoff = self._problem, self._incumbent.cutoff
        if cutoff is not None:
            return better_than(problem, cutoff), self._sides[-1]
        if len(self._sides) == 2:
            return self._sides[0], self._sides[1]
        # Any point will do, and the proof cites this limit only if a point is known.
        objective = better_than(problem, problem.constant)
        return objective._replace(side=sum([abs(a) for _, a in objective.terms])), self._sides[0]

    def _offer(self, literals: Sequence[int]) -> None:
        """A column without a literal among these is 0, unless it is an item that is left out."""
        items = sums.as_knapsack(*self._limits()).items
        ones = {*literals} | {~k for k, _ in items if k < 0}.difference([~k for k in literals])
        point = [int(j in ones) for j in range(self._problem.column_count)]
        self._incumbent.offer_rounded(point, "suggestion")

    def _reduced(self) -> Sliced[tuple[Knapsack, list[int], list[int]] | None]:
        """Start the proof anew. Return what its sums leave, its constraints and prices, or `None`.

        The items that are most nearly fixed come last.
        """
        script = self._script = Script(self._problem, self._incumbent.cutoff)
        given = self._limits()
        knapsack = sums.as_knapsack(*given)
        reasons = [(script.number(inequality), inequality.weight) for inequality in given]
        for limit, which, (number, weight) in zip(knapsack.limits, range(COUNT), reasons):
            if limit < sum([min(0, item.sizes[which]) for item in knapsack.items]):
                script.add(Close((number,), (weight,)))
                return None
        while True:
            knapsack, numbers = _rounded(knapsack, reasons, script)
            prices = [0]
            if (count := sums.count_limit(knapsack)) is not None:
                knapsack = _counted(knapsack, count, numbers, script)
                prices.append(sums.best_price(knapsack))
            items, limits, taken = knapsack
            yield len(items) * (12 + 30 * (count is not None)) + 50
            multipliers = [
                sums.greedy_multipliers(sums.by_efficiency(items, price), limits[WEIGHT], price)
                for price in prices
            ]
            cited = [(number, -y) for number, y in zip(numbers, multipliers[-1]) if y]
            slack = sums.slack(items, limits, multipliers[-1])
            if slack < 0:
                script.add(Close(*split(cited)))
                return None
            sizes = {item.literal: sums.reduced_size(item, multipliers[-1]) for item in items}
            fixed = {k if size < 0 else ~k for k, size in sizes.items() if abs(size) > slack}
            if not fixed:
                items.sort(key=lambda i: [abs(sums.reduced_size(i, y)) for y in multipliers[::-1]])
                return knapsack, numbers, prices
            bounds = sorted([(k, 1) if k >= 0 else (~k, 0) for k in fixed])
            script.add(Tighten(*split(cited), *split(bounds)))
            packed = [item for item in items if item.literal in fixed]
            knapsack = Knapsack(
                [Item(k, s[:COUNT]) for k, s in items if abs(sizes[k]) <= slack],
                tuple([limits[i] - sum([item.sizes[i] for item in packed]) for i in range(COUNT)]),
                [*taken, *[item.literal for item in packed]],
            )
            reasons = [(number, -1) for number in numbers[:COUNT]]
            if knapsack.limits[WEIGHT] < 0:
                script.add(Close((numbers[WEIGHT],), (-1,)))
                return None


def _rounded(knapsack: Knapsack, reasons: Terms, script: Script) -> tuple[Knapsack, list[int]]:
    """Divide each limit by its sizes' divisor, and state it over the items alone."""
    divisors = [math.gcd(*[item.sizes[i] for item in knapsack.items]) or 1 for i in range(COUNT)]
    items = [Item(k, tuple(map(int.__floordiv__, sizes, divisors))) for k, sizes in knapsack.items]
    limits = tuple(map(int.__floordiv__, knapsack.limits, divisors))
    numbers = [_limit(items, i, limits[i], divisors[i], reasons[i], script) for i in range(COUNT)]
    return Knapsack(items, limits, knapsack.taken), numbers


def _counted(
    knapsack: Knapsack, count: tuple[int, int, int, int], numbers: list[int], script: Script
) -> Knapsack:
    size, limit, source, multiple = count
    items = [Item(k, (*sizes, size)) for k, sizes in knapsack.items]
    numbers.append(_limit(items, COUNT, limit, multiple, (numbers[source], -1), script))
    return Knapsack(items, (*knapsack.limits, limit), knapsack.taken)


def _limit(
    items: list[Item], which: int, limit: int, weight: int, reason: tuple[int, int], script: Script
) -> int:
    """Prove a limit: going past it, times the weight, contradicts the reason."""
    terms, constant = sums.in_columns(items, which)
    past = script.add(Branch(*split(terms), limit - constant + 1))
    return script.add(Close(*split([(past, weight), reason])))


def _direction(terms: Terms) -> Terms:
    divisor = math.gcd(*[a for _, a in terms]) or 1
    return [(j, a // divisor) for j, a in terms]
