"""Exact arithmetic on a sparse matrix, which is kept as its lines: rows or columns."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import compress

from gmpy2 import gcd, lcm, mpq, mpz

from exactlp.pacing import paced
from exactlp.rational import ZERO
from exactlp.vector import SHORT_SUM, Vector, exact_sum

# Increasing indices, and the non-zero values that stand there.
Sparse = tuple[tuple[int, ...], tuple[mpq, ...]]

_LONG_BITS = 1000


def sparse(entries: Mapping[int, mpq], is_ordered: bool = False) -> Sparse:
    """Return the non-zero entries in the form that `Problem.rows` holds.

    `is_ordered` promises that the indices increase already.
    """
    if not all(entries.values()):
        entries = {index: value for index, value in entries.items() if value}
    if is_ordered or len(entries) < 2:
        return tuple(entries), tuple(entries.values())
    indices = tuple(sorted(entries))
    return indices, operator.itemgetter(*indices)(entries)


def transpose(vectors: Iterable[Sparse], size: int) -> tuple[Sparse, ...]:
    """Turn rows into `size` columns, or columns into `size` rows."""
    indices: list[list[int]] = [[] for _ in range(size)]
    values: list[list[mpq]] = [[] for _ in range(size)]
    for position, (places, entries) in enumerate(paced(vectors)):
        for place, entry in zip(places, entries):
            indices[place].append(position)
            values[place].append(entry)
    return tuple(zip(map(tuple, indices), map(tuple, values)))


def products(lines: Sequence[Sparse], vector: Vector) -> Vector:
    """Return each line's inner product with the vector. For rows, these are the activities."""
    return Vector(tuple(line_products(lines, vector)), vector.denominator)


def line_products(lines: Sequence[Sparse], vector: Vector) -> Iterator[mpq]:
    """Yield each line's inner product with the vector's numerators."""
    entry, mul = vector.numerators.__getitem__, operator.mul
    is_long = vector.denominator.bit_length() >= _LONG_BITS
    for indices, values in paced(lines):
        factors: Iterable[mpq] = map(entry, indices)
        if is_long or len(values) > SHORT_SUM:  # at a vertex, most terms are 0 and can be left out
            factors = list(factors)
            values, factors = tuple(compress(values, factors)), filter(None, factors)
        if len(values) > SHORT_SUM:
            line = Vector.of(values) if is_long else Vector(values)
            yield exact_sum(map(mul, line.numerators, factors)) / line.denominator
        elif is_long:
            # Whole coefficients spare a gcd for each product with a long numerator.
            whole, scale = clear_denominators(values)
            yield mpq(sum(map(mul, whole, factors)), 1) / scale
        else:
            yield sum(map(mul, values, factors), ZERO)


def weighted_sum(lines: Sequence[Sparse], weights: Vector, size: int) -> list[mpq]:
    """Add up the lines, each times its weight's numerator. At a vertex most weights are 0."""
    if weights.numerators and type(weights.numerators[0]) is mpq:  # unrelated denominators
        return list(line_products(transpose(lines, size), weights))
    totals = [ZERO] * size
    used = compress(zip(lines, weights.numerators), weights.numerators)
    for (places, values), weight in paced(used):
        for place, value in zip(places, values):
            totals[place] += value * weight
    return totals


def reduced_costs(rows: Sequence[Sparse], costs: Sequence[mpq], y: Vector) -> Vector:
    """Return c - Aᵀy, over y's denominator."""
    scale, totals = y.denominator, weighted_sum(rows, y, len(costs))
    return Vector(tuple([cost * scale - total for cost, total in zip(costs, totals)]), scale)


def clear_denominators(values: Sequence[mpq]) -> tuple[list[mpz], mpz]:
    """Return `values` times the least positive integer that makes them whole, and that integer."""
    denominators = [value.denominator for value in values]
    if len(values) > SHORT_SUM and len(distinct := set(denominators)) > SHORT_SUM:
        # If these are unrelated, the result alone has quadratic length: a limit must see it grow.
        scale = reduce(lcm, paced(distinct))
        return [v.numerator * (scale // v.denominator) for v in paced(values)], scale
    scale = lcm(*set(denominators) if len(values) > 8 else denominators)
    if scale == 1:
        return [value.numerator for value in values], scale
    return [v.numerator * (scale // d) for v, d in zip(values, denominators)], scale


def coprime_integers(values: Sequence[mpq]) -> list[mpz]:
    """Return the least positive multiple of `values` that is whole. They must not all be 0."""
    whole, _ = clear_denominators(values)
    divisor = gcd(0, *whole)
    return [entry // divisor for entry in whole]
