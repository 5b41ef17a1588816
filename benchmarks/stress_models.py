"""Models that strain limits on time and memory, as the text of LP files."""

from __future__ import annotations

import random
from collections.abc import Iterator

Lines = Iterator[str]


def _long(rng: random.Random, digits: int) -> str:
    return f"{rng.randint(1, 9)}." + "".join(rng.choices("0123456789", k=digits - 1))


def square(size: int, digits: int, *, infeasible: bool = False) -> Lines:
    """Dense equations with long numbers. One equation too many makes them infeasible."""
    rng = random.Random(1)
    yield "min\n obj: x0\nst"
    for i in range(size + infeasible):
        terms = " + ".join(f"{_long(rng, digits)} x{j}" for j in range(size))
        yield f" r{i}: {terms} = {_long(rng, digits)}"
    yield from ("bounds", *(f" x{j} free" for j in range(size)), "end")


def diagonal(size: int) -> Lines:
    """Independent rows, whose optimum is a sum of fractions with unrelated denominators."""
    rng = random.Random(1)
    yield "min\n obj: " + " + ".join(f"x{j}" for j in range(size)) + "\nst"
    yield from (f" r{j}: 0.{rng.randrange(10**8, 10**9)} x{j} = 1" for j in range(size))
    yield "end"


def packing(size: int, *, is_easy: bool = False) -> Lines:
    """Ten non-zeros a row. In the easy one, only each hundredth column has a profit."""
    rng = random.Random(5)
    profitable = range(0, size, 100 if is_easy else 1)
    yield "max\n obj: " + " + ".join(f"{rng.randint(1, 99)} x{j}" for j in profitable) + "\nst"
    for i in range(size):
        columns = {i, *rng.sample(range(size), 9)}
        terms = " + ".join(f"{rng.randint(1, 99)} x{j}" for j in columns)
        yield f" r{i}: {terms} <= {rng.randint(1, 99)}"
    yield "end"


def as_integer(lines: Lines, size: int) -> Lines:
    """Make one of the models above an integer program."""
    yield from (line for line in lines if line != "end")
    yield from ("general", *(f" x{j}" for j in range(size)), "end")


def market_split(rows: int) -> Lines:
    """Cornuéjols and Dawande's small and very hard integer programs, with slacks to minimise."""
    rng, size = random.Random(2), 10 * (rows - 1)
    yield "min\n obj: " + " + ".join(f"s{i} + t{i}" for i in range(rows)) + "\nst"
    for i in range(rows):
        weights = [rng.randrange(100) for _ in range(size)]
        terms = " + ".join(f"{a} x{j}" for j, a in enumerate(weights))
        yield f" r{i}: {terms} + s{i} - t{i} = {sum(weights) // 2}"
    yield from ("binary", *(f" x{j}" for j in range(size)), "end")
