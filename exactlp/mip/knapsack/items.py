"""A knapsack as two or three limits on a set of items, and the sums that show them to conflict.

The limits are on minus the profit, on the weight, and perhaps on plus or minus the number of items
(the cardinality bounds of Martello and Toth). Each reads "the items' sizes add up to at most this".
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.mip.script import CitedRow, Terms

PROFIT, WEIGHT, COUNT = range(3)
SCALE = 1 << 20  # the price of an item's place is counted in these parts of a unit of profit


class Item(NamedTuple):
    literal: int  # 1 when the item is taken
    sizes: tuple[int, ...]  # one for each limit


class Knapsack(NamedTuple):
    items: list[Item]
    limits: tuple[int, ...]
    taken: list[int]  # the literals that are 1 whatever becomes of the items


def as_knapsack(first: CitedRow, second: CitedRow) -> Knapsack:
    """A column is an item if it helps one inequality and hurts the other. The rest are settled."""
    a, b = dict(first.terms), dict(second.terms)
    items, taken, limits = [], [], [first.side, second.side]
    for j in sorted(a.keys() | b.keys()):
        sizes = a.get(j, 0), b.get(j, 0)
        if sizes[PROFIT] < 0 < sizes[WEIGHT]:
            items.append(Item(j, sizes))
        elif min(sizes) < 0:
            limits = [limit - size for limit, size in zip(limits, sizes)]
            if sizes[PROFIT] > 0:
                items.append(Item(~j, (-sizes[PROFIT], -sizes[WEIGHT])))
            else:
                taken.append(j)
    return Knapsack(items, tuple(limits), taken)


def in_columns(items: Sequence[Item], which: int) -> tuple[Terms, int]:
    """Return the terms and the constant of one limit's sum."""
    terms = [(k, sizes[which]) if k >= 0 else (~k, -sizes[which]) for k, sizes in items]
    return terms, sum([sizes[which] for k, sizes in items if k < 0])


def value(item: Item, price: int) -> int:
    """Return an item's profit less the price of its place, times `SCALE`."""
    return -SCALE * item.sizes[PROFIT] - (price and price * item.sizes[COUNT])


def by_efficiency(items: Iterable[Item], price: int) -> list[Item]:
    return sorted(items, key=lambda item: mpq(-value(item, price), item.sizes[WEIGHT]))


def greedy_multipliers(ranked: Iterable[Item], capacity: int, price: int) -> tuple[int, ...]:
    """Return the limits' best multipliers at this price: those of Dantzig's bound."""
    for item in ranked:
        capacity -= item.sizes[WEIGHT]
        if capacity < 0 < value(item, price):
            return SCALE * item.sizes[WEIGHT], value(item, price), price * item.sizes[WEIGHT]
    return SCALE, 0, price


def reduced_size(item: Item, multipliers: Sequence[int]) -> int:
    return sum(map(int.__mul__, item.sizes, multipliers))


def slack(items: Iterable[Item], limits: Sequence[int], multipliers: Sequence[int]) -> int:
    """Return the most by which the weighted sum of the limits can be met. Below 0, it cannot."""
    least = sum([size for item in items if (size := reduced_size(item, multipliers)) < 0])
    return sum(map(int.__mul__, limits, multipliers)) - least


def count_limit(knapsack: Knapsack) -> tuple[int, int, int, int] | None:
    """Return a limit on the number of items that the greedy fractional filling breaks.

    The result is the size of an item, the limit, the limit that it follows from, and the multiple
    of the count that shows this.
    """
    items, limits, _ = knapsack

    def leading(sizes: Iterable[int], fits: int) -> int:
        return sum(total <= fits for total in itertools.accumulate(sizes))

    whole = leading([item.sizes[WEIGHT] for item in by_efficiency(items, 0)], limits[WEIGHT])
    if whole == len(items):
        return None
    weights = sorted([item.sizes[WEIGHT] for item in items])
    if leading(weights, limits[WEIGHT]) == whole:
        return 1, whole, WEIGHT, weights[whole]
    profits = sorted([-item.sizes[PROFIT] for item in items], reverse=True)
    if leading(profits, -limits[PROFIT] - 1) == whole:
        return -1, -whole - 1, PROFIT, profits[whole]
    return None


def best_price(knapsack: Knapsack) -> int:
    """Return the multiplier of the count that gives the least bound, by bisection."""
    items, limits, _ = knapsack
    low, high = 0, SCALE * max([-item.sizes[PROFIT] for item in items]) * len(items)
    while low < high:
        price = (low + high) // 2
        worth = [(-value(item, price) / item.sizes[WEIGHT], item.sizes[WEIGHT]) for item in items]
        room, count = limits[WEIGHT], 0.0
        for loss, weight in sorted(worth):
            if loss >= 0 or room <= 0:
                break
            count += min(1, room / weight)
            room -= weight
        if count * items[0].sizes[COUNT] > limits[COUNT]:
            low = price + 1
        else:
            high = price
    return low
