"""Models on which branching on columns takes very long, or never ends."""

import heapq
import random
from fractions import Fraction
from functools import partial
from unittest import mock

import pytest

import exactlp
from exactlp.events import integer as events
from tests.integer_programs import dense, solve_with
from tests.lps import DATA, answer, make_problem

FREE = (None, None)


def least_amounts(coins):
    """For each remainder modulo the first coin, the least amount that the coins can make."""
    least, waiting = {}, [0]
    while waiting:
        amount = heapq.heappop(waiting)
        if amount % coins[0] not in least:
            least[amount % coins[0]] = amount
            for coin in coins[1:]:
                heapq.heappush(waiting, amount + coin)
    return least


@pytest.mark.parametrize("method", ["auto", "simplex"])
@pytest.mark.parametrize("seed", range(3))
def test_the_largest_amount_that_coins_cannot_make(seed, method):
    rng = random.Random(seed)
    coins = [4001, *[rng.randint(2, 9) * 4000 + rng.randint(-9, 9) for _ in range(4)]]
    largest = max(least_amounts(coins).values()) - coins[0]
    for amount, status in ((largest, "infeasible"), (largest + 1, "optimal")):
        problem = make_problem([1] * 5, [(amount, coins, amount)], integer=range(5))
        assert exactlp.solve(problem, method, node_limit=2000).status == status


def test_highs_is_not_asked_about_an_equality_knapsack():
    coins = [85961, 137531, 68769, 103155, 120334]
    problem = make_problem([8, 7, 9, 1, 8], [(27848788, coins, 27848788)], integer=range(5))
    with mock.patch("exactlp.mip.heuristics.sub_mip.sub_mip", side_effect=AssertionError):
        assert exactlp.solve(problem, node_limit=2000).status == "optimal"


def test_columns_alone_are_not_enough():
    problem = exactlp.read(DATA / "traps" / "int_parity_unbounded.lp")
    solve = partial(solve_with, problem.to_problem(), cuts=False, parity=False, node_limit=200)
    assert solve(lattice=False).status == "unknown"
    assert solve().status == "infeasible"


def test_an_obstacle_behind_a_continuous_column():
    """x + y and x - y have the same parity, and t is too small to make up for it."""
    rows = [(0, [1, 1, -2, 0, 1], 0), (1, [1, -1, 0, -2, 0], 1)]
    problem = make_problem([0] * 5, rows, [FREE] * 4 + [(0, Fraction(1, 2))], integer=range(4))
    assert exactlp.solve(problem, node_limit=500).status == "infeasible"


def test_an_odd_sum_of_even_binaries_needs_no_tree():
    problem = make_problem([1] * 41, [(41, [2] * 41, 41)], [(0, 1)] * 41, integer=range(41))
    assert exactlp.solve(problem, node_limit=1).status == "infeasible"


def test_the_best_corner_of_a_vast_thin_region():
    far = 9 * 10**11
    thin = [
        [-45937593806, 31047649730, 70209050233, -49349549997, 20663341459],
        [92802716096, -88685111454, 78039257258, 70677344083, -54258293448],
    ]
    rows = [(1, thin[0], 2), (1, thin[1], 4)]
    rows += [(-far, a, far) for a in ([3, 1, -3, -3, -3], [1, -3, 3, 0, -1], [1, -2, 2, -1, 0])]
    problem = make_problem([0, 2, -1, 0, 1], rows, [FREE] * 5, integer=range(5))
    assert exactlp.solve(problem, node_limit=3000).status == "optimal"


@pytest.mark.parametrize(("side", "expected"), [(3, "unbounded"), (4, "infeasible")])
def test_an_unbounded_relaxation_needs_an_integer_point(side, expected):
    problem = make_problem([-1, 0], [(side, [6, -9], side)], integer=(0, 1))
    assert exactlp.solve(problem, relax=True).status == "unbounded"
    assert answer(exactlp.solve(problem)) == (expected, None)


@pytest.mark.parametrize("linked", [False, True], ids=["apart", "linked"])
def test_many_continuous_columns_do_not_hide_an_equality_knapsack(linked):
    coins, rest = [20021, 30029, 50053, 70067], [3, 5] + [1] * 70
    rows = [(97423160, coins + [0] * 72, 97423160), (4, [int(linked), 0, 0, 0, *rest], None)]
    bounds = [(0, None)] * 4 + [(0, 1)] * 2 + [(0, None)] * 70
    problem = make_problem([1] * 76, rows, bounds, integer=range(6))
    assert exactlp.solve(problem, node_limit=1000).status == "infeasible"


def test_a_point_is_found_far_from_the_vertices_of_a_roomy_region():
    rng = random.Random(0)
    point = [rng.randint(-9, 9) for _ in range(24)]
    matrix = [[rng.randint(-20, 20) for _ in point] for _ in range(10)]
    rows = [(b, a, b) for a in matrix for b in [sum(u * v for u, v in zip(a, point))]]
    problem = make_problem([0] * 24, rows, [(-1000, None)] * 24, integer=range(24))
    assert exactlp.solve(problem, node_limit=60).status == "optimal"


def test_a_region_that_the_cutoff_makes_narrow_gets_guided_nodes():
    rng = random.Random(2)
    matrix = [[rng.randint(1, 99) for _ in range(12)] for _ in range(6)]
    costs = [sum(column) + rng.randint(0, 30) for column in zip(*matrix)]
    rows = [(rng.randint(3000, 4000), a, None) for a in matrix]
    seen = []
    result = exactlp.solve(make_problem(costs, rows, integer=range(12)), observer=seen.append)
    assert result.status == "optimal"
    assert any(isinstance(event, events.SearchStarted) and event.directions for event in seen)
    exact = [event.exact for event in seen if isinstance(event, events.NodeSolved)]
    assert 20 * sum(exact) < len(exact)


def test_a_cutoff_makes_a_partition_into_bins_thin():
    """The lightest of three bins is to be as heavy as possible."""
    sizes = random.Random(4).sample(range(700, 9999), 9)
    load = [[size * (k == b) for size in sizes for k in range(3)] for b in range(3)]
    rows = [(1, [int(j // 3 == i) for j in range(27)], 1) for i in range(9)]
    rows += [(None, list(map(int.__sub__, load[b], load[b + 1])), 0) for b in range(2)]
    problem = make_problem(load[0], rows, [(0, 1)] * 27, sense="maximize", integer=range(27))
    loads = {(0, 0)}
    for size in sizes:
        loads = {pair for a, b in loads for pair in ((a, b), (a + size, b), (a, b + size))}
    best = max(min(a, b, sum(sizes) - a - b) for a, b in loads)
    assert exactlp.solve(problem, node_limit=5000).objective == best


def test_integers_without_upper_bounds_get_guided_lattice_nodes():
    """Positions on a turning drum can all move together, but the numbers are small."""
    rng, rows = random.Random(1), []
    for k in range(14):
        i, j = rng.sample(range(8), 2)
        rows.append((rng.randint(9, 48), dense({i: 2, j: -2, 8 + k: 50}, 22), None))
    weights = [rng.randint(3, 30) for _ in rows]
    costs = [sum(w * row[1][j] for w, row in zip(weights, rows)) for j in range(22)]
    result = exactlp.solve(make_problem(costs, rows, integer=range(22)), node_limit=3000)
    assert result.status == "optimal"
    assert result.statistics["exact_solves"] < 200
