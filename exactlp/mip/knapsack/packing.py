"""Find good packings by dynamic programming over an expanding core (Pisinger's method).

The greedy packing is changed one item at a time, working outwards from the first item that did not
fit. A state is a weight, minus a profit, and the changes as bits. States may be overweight.
"""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator, Sequence

from exactlp.mip.knapsack.items import COUNT, PROFIT, WEIGHT, Item, Knapsack, by_efficiency

_State = tuple[int, int, int]


def packings(knapsack: Knapsack, most_states: int) -> Iterator[tuple[list[int] | None, int]]:
    """Yield after each item a packing that beats the earlier ones, or `None`, and the ticks."""
    items, capacity = by_efficiency(knapsack.items, 0), knapsack.limits[WEIGHT]
    totals = list(itertools.accumulate([item.sizes[WEIGHT] for item in items], initial=0))
    split = bisect.bisect_right(totals, capacity) - 1
    if split < 0:
        return
    inside, outside = items[:split], items[split:][::-1]  # each ends with its next item
    greedy = {item.literal for item in inside}
    states = [(totals[split], sum([item.sizes[PROFIT] for item in inside]), 0)]
    limit = knapsack.limits[PROFIT]
    changed: list[int] = []
    for stage in itertools.count():
        # Pairing a state with one far item is what fills a knapsack of large weights exactly.
        is_pairing = len(states) > len(items) // 4 or not stage & (stage - 1)
        far = (
            [(item, 1) for item in outside] + [(item, -1) for item in inside] if is_pairing else []
        )
        loss, bits, extra = _best(states, capacity, far)
        packing = None
        if loss <= limit:
            limit = int(loss) - 1
            flipped = {k for place, k in enumerate(changed) if bits >> place & 1}
            packing = [*knapsack.taken, *sorted(greedy ^ flipped ^ extra)]
        yield packing, 2 * len(states) + len(far) + 10
        states = _promising(states, capacity, limit, inside, outside)
        if not states or len(states) > most_states or not (inside or outside):
            return
        sign = 1 if outside and (stage % 2 == 0 or not inside) else -1
        literal, sizes = (outside if sign > 0 else inside).pop()
        states = _merged(states, sign * sizes[WEIGHT], sign * sizes[PROFIT], 1 << len(changed))
        changed.append(literal)


def _best(
    states: list[_State], capacity: int, far: Sequence[tuple[Item, int]]
) -> tuple[float, int, set[int]]:
    """Return minus the best profit of a state that fits with at most one of the far changes."""
    best: tuple[float, int, set[int]] = float("inf"), 0, set()
    for (literal, sizes), sign in [(Item(0, (0, 0)), 0), *far]:
        place = bisect.bisect_left(states, (capacity - sign * sizes[WEIGHT] + 1,))
        if place and (loss := states[place - 1][1] + sign * sizes[PROFIT]) < best[0]:
            best = loss, states[place - 1][2], {literal} if sign else set()
    return best


def _promising(
    states: list[_State], capacity: int, limit: int, inside: list[Item], outside: list[Item]
) -> list[_State]:
    """Keep the states that could reach the limit at the efficiency of the next item."""
    place, kept = bisect.bisect_left(states, (capacity + 1,)), []
    for part, rest in ((states[:place], outside), (states[place:], inside)):
        if rest or rest is outside:
            p, w = rest[-1].sizes[:COUNT] if rest else (0, 1)
            most = limit * w - capacity * p
            kept += [state for state in part if state[1] * w - state[0] * p <= most]
    return kept


def _merged(states: list[_State], weight: int, loss: int, bit: int) -> list[_State]:
    """Return the states with and without a change, but for those that a lighter one matches."""
    kept, least = [], float("inf")
    for state in sorted(states + [(w + weight, p + loss, bits | bit) for w, p, bits in states]):
        if state[1] < least:
            kept.append(state)
            least = state[1]
    return kept
