"""What a symmetry must keep: a model as coloured literals and weighted inequalities over them.

Inequalities are put in the form in which the checker compares them, so that it accepts every map
that keeps this structure.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.matrix import clear_denominators
from exactlp.problem import Problem
from exactlp.proof import Number
from exactlp.run import Run

Bounds = Sequence[Number | None]
_Terms = tuple[tuple[int, int], ...]  # (literal, weight), by increasing column


class LiteralRow(NamedTuple):
    """The sum of weight times literal is at least `side`. Weights are positive and coprime."""

    terms: _Terms
    side: Number


def literal_colours(
    problem: Problem, lower: Bounds, upper: Bounds, pinned: Collection[int]
) -> dict[int, int]:
    """Number the literals of the columns that are not fixed: a map keeps these numbers."""
    numbers: dict[Hashable, int] = {}
    colours = {}
    for j, (cost, is_integer) in enumerate(zip(problem.costs, problem.integer)):
        least, most = lower[j], upper[j]
        if least is not None and least == most:
            continue
        keys: tuple[Hashable, Hashable]
        if j in pinned:
            keys = j, ~j
        elif is_integer and least == 0 and most == 1:
            keys = (cost,), (-cost,)
        else:  # only binary columns are complemented
            keys = (cost, is_integer, least, most, 1), (cost, is_integer, least, most, -1)
        colours[j] = numbers.setdefault(keys[0], len(numbers))
        colours[~j] = numbers.setdefault(keys[1], len(numbers))
    return colours


def movable(colours: dict[int, int]) -> list[int]:
    """Return the columns whose colour some other literal shares."""
    counts = Counter(colours.values())
    return [j for j, colour in colours.items() if j >= 0 and counts[colour] > 1]


def inequalities(
    problem: Problem, run: Run, lower: Bounds, upper: Bounds, columns: Collection[int]
) -> list[LiteralRow]:
    """Return the sides of rows that hold one of the columns, but for those that others imply.

    A side is left out if the bounds imply it, or if a stronger one has the same terms.
    """
    wanted = frozenset(columns)
    kinds: dict[Hashable, int] = {}
    kind = [kinds.setdefault(bounds, len(kinds)) for bounds in zip(lower, upper)].__getitem__
    # Most rows of a symmetric model differ only in their columns, so each pattern is done once.
    patterns: dict[Hashable, list[LiteralRow]] = {}
    sides: dict[_Terms, Number] = {}
    rows = zip(problem.rows, problem.row_lower, problem.row_upper)
    for i, ((indices, values), *limits) in enumerate(rows):
        if not i & 255:
            run.checkpoint()
        if wanted.isdisjoint(indices):
            continue
        key = values, *limits, *map(kind, indices)
        if (pattern := patterns.get(key)) is None:
            bounds = [lower[j] for j in indices], [upper[j] for j in indices]
            pattern = patterns[key] = list(_sides(values, limits, *bounds))
        for places, side in pattern:
            terms = tuple([(indices[k] if k >= 0 else ~indices[~k], a) for k, a in places])
            if sides.setdefault(terms, side) < side:
                sides[terms] = side
    return list(map(LiteralRow._make, sides.items()))


def _sides(
    values: Sequence[mpq], limits: Bounds, lower: Bounds, upper: Bounds
) -> Iterator[LiteralRow]:
    """Yield the sides of one row, whose columns are numbered by their places in it."""
    whole, scale = clear_denominators(values)
    constant: Number = 0
    free = []
    for j, a in enumerate(map(int, whole)):
        least = lower[j]
        if least is not None and least == upper[j]:
            constant += a * least
        else:
            free.append((j, a))
    if not free:
        return
    divisor = math.gcd(*[a for _, a in free])
    for sign, limit in zip((1, -1), limits):
        if limit is None:
            continue
        side = mpq(sign * (limit * scale - constant), divisor)
        row = [(j, sign * a // divisor) for j, a in free]
        nearest = [a * b for j, a in row if (b := lower[j] if a > 0 else upper[j]) is not None]
        if len(nearest) == len(row) and sum(nearest) >= side:
            continue
        terms = tuple([(j, a) if a > 0 else (~j, -a) for j, a in row])
        side -= sum([a for _, a in row if a < 0])
        yield LiteralRow(terms, int(side) if side.denominator == 1 else side)


def refined_once(colours: dict[int, int], rows: Sequence[LiteralRow]) -> dict[int, int]:
    """Tell literals apart by the rows that they are in. This needs no NumPy."""
    totals = dict.fromkeys(colours, 0)
    for terms, side in rows:
        row = hash((side, sum([hash((colours[k], weight)) ** 2 for k, weight in terms])))
        for k, weight in terms:
            totals[k] += hash((row, weight)) ** 2
    return {k: hash((colour, totals[k], totals[~k])) for k, colour in colours.items()}
