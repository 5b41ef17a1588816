"""Small problems for tests, and a brute-force solver that shares nothing with the package's."""

import itertools
import random
from fractions import Fraction
from pathlib import Path

from gmpy2 import mpq

from exactlp.matrix import sparse
from exactlp.problem import Problem, Sense, unique_names

DATA = Path(__file__).parent / "data"


def make_problem(costs, rows=(), bounds=None, *, sense="minimize", constant=0, integer=()):
    """Each row is (lower, coefficients, upper). Columns default to [0, None)."""
    n = len(costs)
    bounds = [(0, None)] * n if bounds is None else bounds

    def limits(values):
        return tuple(None if value is None else mpq(value) for value in values)

    return Problem(
        sense=Sense(sense),
        costs=limits(costs),
        constant=mpq(constant),
        rows=tuple(sparse(dict(enumerate(limits(row[1])))) for row in rows),
        row_lower=limits(row[0] for row in rows),
        row_upper=limits(row[2] for row in rows),
        column_lower=limits(bound[0] for bound in bounds),
        column_upper=limits(bound[1] for bound in bounds),
        integer=tuple(j in integer for j in range(n)),
        row_names=unique_names([None] * len(rows), "r"),
        column_names=unique_names([None] * n, "x"),
    )


def random_lp(seed, max_columns=3, max_rows=5):
    """A degenerate LP: repeated, dependent and empty rows, free and fixed columns, any status."""
    rng = random.Random(seed)
    n, m = rng.randint(1, max_columns), rng.randint(0, max_rows)
    point = [rng.randint(-2, 2) for _ in range(n)]

    def number():
        return Fraction(rng.choice([0, 0, *range(-4, 5)]), rng.choice([1, 1, 1, 2, 3]))

    def sides(centre):
        if rng.random() < 0.12:
            centre += rng.randint(-4, 4)
        low, high = centre - rng.choice([0, 0, 1, 3]), centre + rng.choice([0, 0, 1, 3])
        if rng.random() < 0.01:
            return high + 1, low
        return rng.choice([(low, None), (None, high)] * 3 + [(low, high), (low, low), (None, None)])

    rows = []
    for _ in range(m):
        a = [number() for _ in range(n)]
        if rows and rng.random() < 0.25:
            first, second, factor = rng.choice(rows)[1], rng.choice(rows)[1], rng.randint(-2, 1)
            a = [u + factor * v for u, v in zip(first, second)]
        low, high = sides(dot(a, point))
        rows.append((low, a, high))
    bounds = [(None, None) if rng.random() < 0.25 else sides(value) for value in point]
    costs = [number() for _ in range(n)]
    sense = rng.choice(["minimize", "maximize"])
    return make_problem(costs, rows, bounds, sense=sense, constant=number())


def brute_force(problem):
    """Return (status, optimum or None) by enumerating the vertices inside two huge boxes."""
    near, far = (_best_vertex(problem, mpq(10) ** power) for power in (30, 31))
    if near is None:
        return "infeasible", None
    return ("optimal", near) if near == far else ("unbounded", None)


def _best_vertex(problem, box):
    n = problem.column_count
    lines = [
        ([dict(zip(*row)).get(j, mpq(0)) for j in range(n)], low, high)
        for row, low, high in zip(problem.rows, problem.row_lower, problem.row_upper)
    ]
    for j, (low, high) in enumerate(zip(problem.column_lower, problem.column_upper)):
        unit = [mpq(k == j) for k in range(n)]
        lines.append((unit, -box if low is None else low, box if high is None else high))
    planes = {(*a, side) for a, low, high in lines for side in (low, high) if side is not None}
    values = []
    for chosen in itertools.combinations(planes, n):
        x = _intersection(chosen)
        if x is not None and all(
            (low is None or low <= dot(a, x)) and (high is None or dot(a, x) <= high)
            for a, low, high in lines
        ):
            values.append(dot(problem.costs, x) + problem.constant)
    return (min if problem.sense == "minimize" else max)(values, default=None)


def dot(a, x):
    return sum(u * v for u, v in zip(a, x))


def _intersection(planes):
    rows = list(planes)
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        unit = [value / rows[k][k] for value in rows[k]]
        rows = [[u - row[k] * v for u, v in zip(row, unit)] for row in rows]
        rows[k] = unit
    return [row[-1] for row in rows]


def answer(result):
    """A result in the shape that `brute_force` returns."""
    return result.status, result.objective if result.status == "optimal" else None


def expected_rows(folder):
    """The rows of a sample folder's expected.tsv, without its header."""
    lines = (DATA / folder / "expected.tsv").read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines[1:]]
