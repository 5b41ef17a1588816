"""Small LPs that are known for what they do to the simplex method."""

import random
from fractions import Fraction

from tests import generators
from tests.lps import make_problem


def _at_most(costs, rows, sides):
    return make_problem(costs.split(), [(None, row.split(), b) for row, b in zip(rows, sides)])


BEALE = _at_most("-3/4 150 -1/50 6", ["1/4 -60 -1/25 9", "1/2 -90 -1/50 3", "0 0 1 0"], [0, 0, 1])
CHVATAL = _at_most("-10 57 9 24", ["1/2 -11/2 -5/2 9", "1/2 -3/2 -1/2 1", "1 0 0 0"], [0, 0, 1])
KUHN = _at_most("-2 -3 1 12", ["-2 -9 1 9", "1/3 1 -1/3 -2", "2 3 -1 -12"], [0, 0, 2])
HALL_MCKINNON = _at_most(
    "-23/10 -43/20 271/20 2/5", ["2/5 1/5 -7/5 -1/5", "-39/5 -7/5 39/5 2/5"], [0, 0]
)
HALF_BLAND = _at_most("-3 -2 12 1", ["1 1/3 -2 -1/3", "-9 -2 9 1", "3 2 -12 -1"], [0, 0, 2])


def klee_minty(n):
    return generators.klee_minty(n).to_problem()


def dual_of(problem):
    """The dual of min c·x, Ax <= b, x >= 0: min b·y, -Aᵀy <= c, y >= 0."""
    rows = [
        (None, [-dict(zip(*column)).get(i, 0) for i in range(problem.row_count)], cost)
        for column, cost in zip(problem.columns, problem.costs)
    ]
    return make_problem(problem.row_upper, rows)


def balance_lp(seed, rows=30):
    """A sparse LP, mostly of equations, with a known feasible point and boxed or costly columns."""
    rng = random.Random(seed)
    point = [rng.choice([0, 0, 1, 2, 5]) for _ in range(2 * rows)]
    lines = []
    for _ in range(rows):
        a = [0] * len(point)
        for j in rng.sample(range(len(point)), 5):
            a[j] = Fraction(rng.choice([-3, -1, 1, 1, 1, 7]), rng.choice([1, 1, 10]))
        level = sum(u * v for u, v in zip(a, point))
        lines.append((level, a, level + rng.choice([0, 0, 0, 2])))
    bounds = [rng.choice([(0, None), (0, None), (0, 9), (x, x)]) for x in point]
    costs = [rng.randint(0 if upper is None else -9, 9) for _, upper in bounds]
    return make_problem(costs, lines, bounds)
