"""Seeded 0-1 programs with a planted symmetry, and their points by enumeration."""

import itertools
import random

from gmpy2 import mpq

from tests.lps import make_problem


def binary_problem(costs, rows, **options):
    n = len(costs)
    return make_problem(costs, rows, [(0, 1)] * n, integer=range(n), **options)


def random_map(n, rng):
    """Return the literal that takes each column's place. Some maps complement columns."""
    chance = rng.choice([0, 0, 0.4])
    return [~j if rng.random() < chance else j for j in rng.sample(range(n), n)]


def image_of(row, images):
    lower, a, upper = row
    moved, shift = [0] * len(a), 0
    for coefficient, k in zip(a, images):
        moved[max(k, ~k)] = coefficient if k >= 0 else -coefficient
        shift += coefficient * (k < 0)
    lower, upper = (None if side is None else side - shift for side in (lower, upper))
    return lower, tuple(moved), upper


def orbit_of(row, images):
    rows = [row]
    while (row := image_of(row, images)) != rows[0]:
        rows.append(row)
    return rows


def symmetric_program(seed, n=5, *, spoilt=False):
    """Return a problem and the planted map. If it is `spoilt`, one row or cost breaks the map."""
    rng = random.Random(seed)
    images = random_map(n, rng)
    rows = []
    for _ in range(rng.randint(1, 3)):
        a = [0] * n
        for j in rng.sample(range(n), rng.randint(2, min(n, 4))):
            a[j] = rng.choice([1, 1, 1, -1, 2])
        side = sum(min(v, 0) for v in a) + rng.randint(1, 2)
        lower, upper = rng.choice([(side, None), (None, side)] * 3 + [(side, side)])
        rows += orbit_of((lower, tuple(a), upper), images)
    seed_costs = (None, tuple(rng.choice([0, 1, 1, -1]) for _ in range(n)), None)
    costs = [sum(column) for column in zip(*[row[1] for row in orbit_of(seed_costs, images)])]
    if spoilt and rng.random() < 0.3:
        costs[rng.randrange(n)] += 1
    elif spoilt:
        lower, a, upper = rows.pop(rng.randrange(len(rows)))
        rows.append((None if lower is None else lower - 1, a, None if upper is None else upper + 1))
    return binary_problem(costs, rows, sense=rng.choice(["minimize", "maximize"])), images


def cyclic_program(seed, n=8):
    """A covering that a rotation keeps, with a weak relaxation and some columns complemented.

    Every third one lacks a row, and so is only nearly symmetric.
    """
    rng = random.Random(seed)
    rotation, rows = [(j + 1) % n for j in range(n)], []
    for _ in range(rng.randint(2, 3)):
        chosen = rng.sample(range(n), rng.choice([3, 3, 4]))
        a = tuple(rng.choice([1, 1, 1, 1, 2]) * (j in chosen) for j in range(n))
        rows += orbit_of((rng.choice([1, 1, 2]), a, rng.choice([None, None, 3])), rotation)
    flips = [rng.choice([j, j, ~j]) for j in range(n)]
    rows = [image_of(row, flips) for row in rows[seed % 3 == 0 :]]
    return binary_problem([1 if k >= 0 else -1 for k in flips], rows)


def within(lower, value, upper):
    return (lower is None or lower <= value) and (upper is None or value <= upper)


def feasible_points(problem):
    """Every feasible point of a problem whose columns are bounded integers."""
    limits = zip(problem.column_lower, problem.column_upper)
    rows = list(zip(problem.row_lower, problem.rows, problem.row_upper))
    return [
        x
        for x in itertools.product(*[range(int(low), int(high) + 1) for low, high in limits])
        if all(within(low, sum(a * x[j] for j, a in zip(*row)), high) for low, row, high in rows)
    ]


def value_at(problem, x):
    return sum((c * v for c, v in zip(problem.costs, x)), mpq(0)) + problem.constant


def best_answer(problem):
    values = [value_at(problem, x) for x in feasible_points(problem)]
    if not values:
        return "infeasible", None
    return "optimal", min(values, key=lambda value: problem.sense.sign * value)


def pigeonhole(holes):
    """One pigeon too many, with a row for each pair. Column holes·p + h puts p in hole h."""
    n = holes * (holes + 1)

    def row(columns):
        return [int(j in columns) for j in range(n)]

    rows = [(1, row(range(j, j + holes)), None) for j in range(0, n, holes)]
    for h in range(holes):
        rows += [(None, row(pair), 1) for pair in itertools.combinations(range(h, n, holes), 2)]
    return binary_problem([0] * n, rows)


def ramsey(red, blue, n):
    edges = list(itertools.combinations(range(n), 2))

    def cliques(size):
        for clique in itertools.combinations(range(n), size):
            yield [int(u in clique and v in clique) for u, v in edges]

    rows = [(None, a, sum(a) - 1) for a in cliques(red)] + [(1, a, None) for a in cliques(blue)]
    return binary_problem([0] * len(edges), rows)


def line_cover(dimension):
    """Meet every line of the affine space over three elements."""
    points = list(itertools.product(range(3), repeat=dimension))
    lines = {
        frozenset([a, b, tuple(-(u + v) % 3 for u, v in zip(a, b))])
        for a, b in itertools.combinations(points, 2)
    }
    rows = sorted([int(point in line) for point in points] for line in lines)
    return binary_problem([1] * len(points), [(1, a, None) for a in rows])
