"""Common structures that would need a large tree without the technique that suits them."""

import itertools
import random
from fractions import Fraction

import pytest

import exactlp
from exactlp.events import integer as events
from tests.integer_programs import dense, enumerate_answer, fixed_charge_network
from tests.lps import answer, make_problem


@pytest.mark.parametrize("seed", range(2))
def test_cuts_close_most_of_a_fixed_charge_gap(seed, recheck):
    problem = fixed_charge_network(seed, nodes=16, arcs=50)
    relaxed = exactlp.solve(problem, relax=True).objective
    root = exactlp.solve(problem, node_limit=1)
    result = exactlp.solve(problem, node_limit=100)
    bound = root.objective if root.status == "optimal" else root.bound
    assert bound - relaxed > Fraction(9, 10) * (result.objective - relaxed)
    recheck(result)


@pytest.mark.parametrize("method", ["auto", "dual-simplex"])
def test_pairwise_conflicts_become_one_clique(method, recheck):
    n = 9
    pairs = itertools.combinations(range(n), 2)
    rows = [(None, dense({i: 5, k: 4 + i % 2}, n), 7) for i, k in pairs]
    rows[0] = (-7, dense({0: -5, 1: -4}, n), None)
    problem = make_problem(
        range(20, 20 + n), rows, [(0, 1)] * n, sense="maximize", integer=range(n)
    )
    seen = []
    result = exactlp.solve(problem, method, node_limit=1, observer=seen.append)
    assert answer(result) == ("optimal", 19 + n)
    cuts = [(event.kind, event.inequality) for event in seen if isinstance(event, events.CutAdded)]
    assert ("clique", events.Inequality((1,) * n, "<=", 1)) in cuts
    recheck(result)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize("method", ["auto", "dual-simplex"])
def test_an_objective_defined_by_an_equation_is_rounded(sense, method, recheck):
    """Half of 21 items is not whole, which branching alone learns from every subset of ten."""
    n, sign = 21, 1 if sense == "minimize" else -1
    rows = [(n, [2] * n + [1, 0], None), (Fraction(1, 3), [-4] * n + [0, 6], Fraction(1, 3))]
    bounds = [(0, 1)] * n + [(0, Fraction(1, 2)), (None, None)]
    costs = [0] * (n + 1) + [sign * Fraction(3, 7)]
    problem = make_problem(costs, rows, bounds, sense=sense, constant=5, integer=range(n))
    result = exactlp.solve(problem, method, cuts=False, lattice=False, node_limit=50)
    assert result.objective == 5 + sign * (44 + Fraction(1, 3)) / 14
    recheck(result)


def test_defined_objectives_agree_with_enumeration(recheck):
    for seed in range(25):
        rng = random.Random(seed)
        a, b, c = ([rng.randint(-9, 9) for _ in range(3)] for _ in range(3))
        side = Fraction(rng.randint(-9, 9), 2)
        rows = [(side, [*a, rng.choice([-3, 1, 2])], side), (None, [*b, 1], rng.randint(0, 9))]
        costs = [*c, Fraction(rng.randint(-5, 5), 3)]
        problem = make_problem(costs, rows, [(-1, 2)] * 3 + [(-9, None)], integer=range(3))
        result = exactlp.solve(problem, cuts=seed % 2 == 0)
        assert answer(result) == enumerate_answer(problem), seed
        recheck(result)


def test_start_times_are_propagated_below_the_root(recheck):
    """Five jobs on one machine, each with a release time; the last column is the end."""
    lengths, releases = [7, 3, 9, 4, 6], [5, 0, 2, 9, 1]
    pairs = list(itertools.combinations(range(5), 2))
    first, n = len(pairs), len(pairs) + 6
    rows = [(p, dense({n - 1: 1, first + i: -1}, n), None) for i, p in enumerate(lengths)]
    for y, (i, k) in enumerate(pairs):
        rows.append((lengths[i], dense({first + k: 1, first + i: -1, y: 99}, n), None))
        rows.append((lengths[k] - 99, dense({first + i: 1, first + k: -1, y: -99}, n), None))
    bounds = [(0, 1)] * first + [(release, None) for release in releases] + [(0, None)]
    problem = make_problem(dense({n - 1: 1}, n), rows, bounds, integer=range(first))
    seen = []
    result = exactlp.solve(problem, cuts=False, observer=seen.append)
    assert result.objective == sum(lengths)
    below = [e for e in seen if isinstance(e, events.BoundTightened) and e.node]
    assert any(any(event.inequality.coefficients[first:]) for event in below)
    recheck(result)


def test_equations_modulo_two_agree_with_enumeration(recheck):
    """Lights out on a random graph: each lamp is switched an odd or an even number of times."""
    statuses = set()
    for seed in range(12):
        rng = random.Random(seed)
        lamps = [(rng.sample(range(7), rng.randint(2, 4)), rng.randint(0, 1)) for _ in range(7)]
        rows = [
            (odd, dense(dict.fromkeys(near, 1) | {7 + k: -2}, 14), odd)
            for k, (near, odd) in enumerate(lamps)
        ]
        problem = make_problem(
            [1] * 7 + [0] * 7, rows, [(0, 1)] * 7 + [(0, None)] * 7, integer=range(14)
        )
        presses = [
            sum(x)
            for x in itertools.product((0, 1), repeat=7)
            if all(sum(x[j] for j in near) % 2 == odd for near, odd in lamps)
        ]
        result = exactlp.solve(problem, "dual-simplex", cuts=False, lattice=False)
        assert answer(result) == (("optimal", min(presses)) if presses else ("infeasible", None))
        assert len(presses) > 1 or result.statistics["nodes"] == 1
        statuses.add(min(len(presses), 2))
        recheck(result)
    assert statuses == {0, 1, 2}
