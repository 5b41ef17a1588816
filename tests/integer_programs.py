"""Seeded integer programs, and an enumeration that shares nothing with the package's search."""

import itertools
import math
import random
from fractions import Fraction
from functools import partial

from gmpy2 import mpq

from exactlp.certificate import Certificate
from exactlp.mip.entry import solve_integer
from exactlp.mip.parameters import Parameters
from exactlp.result import Result, Statistics
from exactlp.run import Run
from exactlp.solver import run_checked
from tests.lps import brute_force, dot, make_problem


def random_integer_program(seed, *, continuous=0, most=4):
    """Bounded integer columns first, then continuous ones that may be free. Any status."""
    rng = random.Random(seed)
    whole = rng.randint(1, most)
    size = rng.choice([3, 9, 40])
    point = [rng.randint(-2, 2) for _ in range(whole + continuous)]

    def number():
        return Fraction(rng.choice([0, *range(-size, size)]), rng.choice([1, 1, 1, 2, 7]))

    def margin():
        return rng.choice([0, 1, 1, 2, Fraction(1, 2), Fraction(5, 3), Fraction(-1, 5)])

    bounds = [(value - margin(), value + margin()) for value in point[:whole]]
    bounds = [(min(pair), max(pair)) for pair in bounds]
    for value in point[whole:]:
        bounds.append((rng.choice([None, value - 2, value]), rng.choice([None, value + 3])))
    rows = []
    for _ in range(rng.randint(0, 4)):
        a = [number() for _ in point]
        centre = dot(a, point) + rng.choice([0, 0, number()])
        low, high = centre - abs(number()), centre + abs(number())
        sides = rng.choice([(low, None), (None, high)] * 3 + [(low, high), (centre, centre)])
        rows.append((sides[0], a, sides[1]))
    sense = rng.choice(["minimize", "maximize"])
    costs = [number() for _ in point]
    return make_problem(costs, rows, bounds, sense=sense, constant=number(), integer=range(whole))


def enumerate_answer(problem):
    """Return (status, optimum or None), trying every value of the leading integer columns."""
    whole = sum(problem.integer)
    matrix = [
        [dict(zip(*row)).get(j, mpq(0)) for j in range(problem.column_count)]
        for row in problem.rows
    ]
    bounds = list(zip(problem.column_lower, problem.column_upper))
    values = []
    for x in itertools.product(
        *(range(math.ceil(l), math.floor(u) + 1) for l, u in bounds[:whole])
    ):
        rows = []
        for a, *sides in zip(matrix, problem.row_lower, problem.row_upper):
            low, high = (None if side is None else side - dot(a, x) for side in sides)
            rows.append((low, a[whole:], high))
        fixed = problem.constant + dot(problem.costs, x)
        if whole < problem.column_count:
            rest = make_problem(
                problem.costs[whole:], rows, bounds[whole:], sense=problem.sense, constant=fixed
            )
            status, value = brute_force(rest)
            if status == "unbounded":
                return status, None
            values += [value] * (status == "optimal")
        elif all((low or 0) <= 0 <= (high or 0) for low, _, high in rows):
            values.append(fixed)
    if not values:
        return "infeasible", None
    return "optimal", (min if problem.sense == "minimize" else max)(values)


def knapsack(seed, items=25, rows=2):
    """A binary knapsack whose values follow its weights, so that it needs a real tree."""
    rng = random.Random(seed)
    weights = [[rng.randint(20, 99) for _ in range(items)] for _ in range(rows)]
    values = [sum(column) + rng.randint(0, 9) for column in zip(*weights)]
    limits = [(None, row, sum(row) // 2) for row in weights]
    return make_problem(values, limits, [(0, 1)] * items, sense="maximize", integer=range(items))


def best_packing(problem):
    """The optimum of a one-row binary knapsack, by dynamic programming."""
    best = {0: 0}
    for weight, value in zip(problem.rows[0][1], problem.costs):
        for used, total in list(best.items()):
            if used + weight <= problem.row_upper[0]:
                best[used + weight] = max(best.get(used + weight, 0), total + value)
    return max(best.values())


def facility_location(seed, sites=6, customers=8, big=1000):
    """Return a big-M model with unbounded flows, and its optimum over all sets of open sites."""
    rng = random.Random(seed)
    opening = [rng.randint(40, 90) for _ in range(sites)]
    prices = [[Fraction(rng.randint(10, 400), 7) for _ in range(sites)] for _ in range(customers)]
    n = sites * (customers + 1)

    flows = [range(sites * (k + 1), sites * (k + 2)) for k in range(customers)]
    rows = [(1, dense(dict.fromkeys(own, 1), n), 1) for own in flows]
    for i in range(sites):
        rows.append((None, dense({i: -big} | {own[i]: 1 for own in flows}, n), 0))
    bounds = [(0, 1)] * sites + [(0, None)] * (n - sites)
    costs = [*opening, *itertools.chain(*prices)]
    optimum = min(
        sum(opening[i] for i in chosen) + sum(min(own[i] for i in chosen) for own in prices)
        for count in range(1, sites + 1)
        for chosen in itertools.combinations(range(sites), count)
    )
    return make_problem(costs, rows, bounds, integer=range(sites)), optimum


def fixed_charge_network(seed, nodes, arcs):
    """Node 0 supplies small demands over arcs that must be opened, each with a big M."""
    rng = random.Random(seed)
    demands = [rng.choice([0, rng.randint(1, 20)]) for _ in range(nodes - 1)]
    ends = [(rng.randrange(i), i) for i in range(1, nodes)]
    ends += [rng.sample(range(nodes), 2) for _ in range(arcs - len(ends))]
    rows = [
        (demand, [0] * arcs + [(head == i) - (tail == i) for tail, head in ends], demand)
        for i, demand in enumerate(demands, 1)
    ]
    rows += [(None, dense({k: -500, arcs + k: 1}, 2 * arcs), 0) for k in range(arcs)]
    costs = [rng.randint(50, 400) for _ in ends] + [rng.randint(1, 9) for _ in ends]
    return make_problem(costs, rows, [(0, 1)] * arcs + [(0, None)] * arcs, integer=range(arcs))


def dense(entries, length):
    return [entries.get(j, 0) for j in range(length)]


def solve_with(problem, *, observer=None, node_limit=None, bound=None, **parameters):
    """Like `exactlp.solve` by the default method, with other switches or tuning constants."""
    run = Run(observer=observer, node_limit=node_limit)
    search = partial(solve_integer, problem, run, Parameters(**parameters), bound=bound)
    certificate = Certificate.of(problem, run_checked(problem, run, search))
    return Result(problem, certificate, "auto", Statistics(run.statistics))


def proof_of(result):
    return result.certificate.outcome.proof


def kinds(result):
    return set(map(type, proof_of(result).steps))
