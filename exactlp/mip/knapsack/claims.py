"""Refute a knapsack by dynamic programming, top down, with a clause for each state.

A claim says that no set of the first k items keeps within certain limits. It follows from two
claims about the first k - 1 items: one without the k-th, and one with it. Each claim is widened as
far as those two allow and remembered, so that it settles every later state that it dominates. In
the proof a defined column says that the first k items break one limit, and a claim is their clause.
"""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from exactlp.mip.knapsack.items import (
    COUNT,
    PROFIT,
    WEIGHT,
    Item,
    by_efficiency,
    greedy_multipliers,
    in_columns,
    slack,
)
from exactlp.mip.script import GiveUp, Script, Sliced
from exactlp.proof import Clause, Close

_TERMS_PER_CLAIM = 60  # what its other steps cost, in terms of a definition

_Limits = tuple[Any, ...]  # whole numbers, or infinity


class _Claim(NamedTuple):
    limits: _Limits
    multipliers: Sequence[int] = ()  # of a sum that shows it, if one does
    number: int = -1  # else its clause
    columns: Sequence[int | None] = ()  # and that clause's literal for each limit


class Claims:
    """The items are decided from the last to the first. `prices` are those of the count to try."""

    def __init__(
        self, items: list[Item], prices: Sequence[int], script: Script, terms: int
    ) -> None:
        self._items, self._script = items, script
        place = {item.literal: k for k, item in enumerate(items)}
        self._rankings = [
            (price, [(place[item.literal], item) for item in by_efficiency(items, price)])
            for price in prices
        ]
        self._totals = [  # of each limit's sizes, which all have one sign
            list(itertools.accumulate(sizes, initial=0)) for sizes in zip(*[i.sizes for i in items])
        ]
        # For k and a limit on the count: claims by rising limit on profit, and falling on weight.
        self._known: dict[tuple[Any, ...], list[_Claim]] = {}
        self._columns: dict[tuple[int, int, int], int] = {}
        self._terms_left = terms

    def refute(self, limits: _Limits, numbers: Sequence[int]) -> Sliced[list[int] | None]:
        """Close the proof, given each limit's constraint. Or return items that keep the limits."""
        path: list[tuple[_Limits, list[_Claim]]] = []  # each with its claims so far
        wanted = limits
        while True:
            k = len(self._items) - len(path)
            claim = self._remembered(k, wanted) or self._bounded(k, wanted)
            yield 20 + k * len(self._rankings)
            if claim is None and k == 0:
                return [item.literal for item, (_, done) in zip(self._items[::-1], path) if done]
            if claim is None:
                path.append((wanted, []))
                continue
            while path and path[-1][1]:
                k += 1
                claim = self._joined(k, path.pop()[1][0], claim)
                yield 60 + k
            if not path:
                break
            path[-1][1].append(claim)
            wanted = tuple(map(int.__sub__, path[-1][0], self._items[k].sizes))
        script = self._script
        hints = [
            script.one_of([(~z, 1)], [(number, -1)])
            for z, number in zip(claim.columns, numbers)
            if z is not None
        ]
        script.add(Close((script.add(Clause((), (*hints, claim.number))),), (1,)))
        return None

    def _remembered(self, k: int, wanted: _Limits) -> _Claim | None:
        known = self._known.get((k, *wanted[COUNT:]), ())
        place = bisect.bisect_left(known, wanted[PROFIT], key=_profit_limit)
        is_found = place < len(known) and known[place].limits[WEIGHT] >= wanted[WEIGHT]
        return known[place] if is_found else None

    def _bounded(self, k: int, wanted: _Limits) -> _Claim | None:
        """Return a claim that one sum shows, widened until that sum only just does."""
        for which, totals in enumerate(self._totals):
            if wanted[which] < (least := min(0, totals[k])):
                limits = [math.inf, math.inf, *wanted[COUNT:]]
                limits[which] = wanted[which] if which == COUNT else least - 1
                return _Claim(tuple(limits), [int(which == other) for other in range(len(wanted))])
        for price, ranking in self._rankings:
            ranked = [item for place, item in ranking if place < k]
            multipliers = greedy_multipliers(ranked, wanted[WEIGHT], price)[: len(wanted)]
            if (short := slack(ranked, wanted, multipliers)) < 0:
                spare = (-short - 1) // multipliers[PROFIT]
                return _Claim((wanted[PROFIT] + spare, *wanted[WEIGHT:]), multipliers)
        return None

    def _joined(self, k: int, without: _Claim, taking: _Claim) -> _Claim:
        item, script = self._items[k - 1], self._script
        limits = tuple(
            [min(a, b + size) for a, b, size in zip(without.limits, taking.limits, item.sizes)]
        )
        columns = [self._column(k, which, limit) for which, limit in enumerate(limits)]
        literals = tuple([z for z in columns if z is not None])
        first = Clause((*literals, item.literal), self._hints(item, item.literal, columns, without))
        hints = script.add(first), *self._hints(item, ~item.literal, columns, taking)
        claim = _Claim(limits, (), script.add(Clause(literals, hints)), columns)
        known = self._known.setdefault((k, *limits[COUNT:]), [])
        start = stop = bisect.bisect_right(known, limits[PROFIT], key=_profit_limit)
        while start and known[start - 1].limits[WEIGHT] <= limits[WEIGHT]:
            start -= 1
        known[start:stop] = [claim]
        self._terms_left -= _TERMS_PER_CLAIM
        if self._terms_left < 0:
            raise GiveUp
        return claim

    def _hints(
        self, item: Item, zero: int, columns: Sequence[int | None], child: _Claim
    ) -> tuple[int, ...]:
        """With these columns and the item's literal at 0, lead to a conflict by the child."""
        one_of = self._script.one_of
        if child.multipliers:
            used = [(z, y) for z, y in zip(columns, child.multipliers) if y and z is not None]
            big = sum([abs(size) * y for size, y in zip(item.sizes, child.multipliers)])
            return (one_of([*used, (zero, big)]),)
        links = [
            one_of([(~below, 1), (zero, abs(size)), *([] if z is None else [(z, 1)])])
            for z, below, size in zip(columns, child.columns, item.sizes)
            if below is not None
        ]
        return (*links, child.number)

    def _column(self, k: int, which: int, limit: Any) -> int | None:
        """Return the column for "the first k items break this limit", if they can."""
        total = self._totals[which][k]
        if limit >= max(0, total):
            return None
        if (k, which, limit) not in self._columns:
            terms, constant = in_columns(self._items[:k], which)
            span = min(0, total) - constant, max(0, total) - constant
            self._columns[k, which, limit] = self._script.define(terms, limit + 1 - constant, *span)
            self._terms_left -= k
        return self._columns[k, which, limit]


def _profit_limit(claim: _Claim) -> Any:
    return claim.limits[PROFIT]
