"""The knapsack prover agrees with enumeration and with a plain table, and its proofs check."""

import random
from collections import Counter

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.mip.knapsack import knapsack_prover
from exactlp.mip.parameters import Parameters
from exactlp.proof import Define
from exactlp.run import Run
from tests.clause_proofs import Best, proven
from tests.integer_programs import best_packing
from tests.lps import make_problem
from tests.symmetric_programs import best_answer, binary_problem

# Pisinger's classes: the profit and the weight of an item, from a number up to the range.
CLASSES = {
    "uncorrelated": lambda a, size, rng: (rng.randint(1, size), a),
    "weak": lambda a, size, rng: (max(1, a + rng.randint(-size // 10, size // 10)), a),
    "strong": lambda a, size, rng: (a + size // 10, a),
    "inverse": lambda a, size, rng: (a, a + size // 10),
    "almost": lambda a, size, rng: (a + size // 10 + rng.randint(-size // 500, size // 500), a),
    "subset": lambda a, size, rng: (a, a),
    "even": lambda a, size, rng: (2 * a, 2 * a),
    "ceiling": lambda a, size, rng: (-3 * (-a // 3), a),
    "multiple": lambda a, size, rng: (a + size * (2 + (a % 6 == 0)) // 10, a),
}


def pisinger(kind, items, size, seed=0):
    rng = random.Random(seed)
    profits, weights = zip(*[CLASSES[kind](rng.randint(1, size), size, rng) for _ in range(items)])
    return binary_problem(profits, [(None, weights, sum(weights) // 2 | 1)], sense="maximize")


def one_row(seed):
    """Any signs, fractions, and either one side, or two with an objective along the row."""
    rng = random.Random(seed)
    a = [mpq(rng.randint(-9, 30), rng.choice([1, 1, 1, 2])) for _ in range(rng.randint(1, 7))]
    side = sum(a) * rng.randint(-1, 5) / 4 + rng.randint(-2, 2)
    costs = [rng.choice([u, u + 5, u - 4, 0, rng.randint(-9, 9)]) for u in a]
    sides = rng.choice([(side, None), (None, side), (side, side + rng.choice([0, 1, 9]))])
    if None not in sides:
        factor = rng.choice([0, 1, -2])
        costs = [factor * u for u in a]
    sense = rng.choice(["minimize", "maximize"])
    return binary_problem(costs, [(sides[0], a, sides[1])], sense=sense, constant=3)


@pytest.mark.parametrize("states", [0, 1000])
def test_small_rows_of_every_shape_agree_with_enumeration(states):
    """With no states for packings, the claims must find the points."""
    seen = Counter()
    for seed in range(250):
        problem = one_row(seed)
        value, proof = proven(knapsack_prover, problem, knapsack_states=states)
        assert value == best_answer(problem)[1], seed
        seen[value is None, Define in map(type, proof.steps)] += 1
    assert len(seen) == 4


@pytest.mark.parametrize("kind", CLASSES)
def test_each_class_agrees_with_a_plain_table(kind):
    for seed in range(3):
        problem = pisinger(kind, 16, 300, seed)
        assert proven(knapsack_prover, problem)[0] == best_packing(problem)


@pytest.mark.parametrize("kind", ["strong", "inverse", "even"])
def test_a_thousand_items_close_in_a_few_steps(kind):
    _, proof = proven(knapsack_prover, pisinger(kind, 1000, 1000))
    assert len(proof.steps) < 20


def test_a_cutoff_from_elsewhere_is_what_gets_proven():
    problem = pisinger("weak", 16, 300)
    assert proven(knapsack_prover, problem, best_packing(problem) + mpq(1, 2))[0].denominator == 2


@pytest.mark.parametrize(
    "problem",
    [
        binary_problem([1, 2], [(1, [1, 1], 1)]),
        binary_problem([1, 2], [(1, [1, 1], None), (1, [1, 2], None)]),
        binary_problem([1, 2], [(1, [1, 10**400], None)]),
        make_problem([1, 2], [(1, [1, 1], None)], [(0, 1), (0, 2)], integer=(0, 1)),
        make_problem([1, 2], [(1, [1, 1], None)], [(0, 1), (0, 1)], integer=(0,)),
    ],
    ids=["equation", "two rows", "huge", "general", "continuous"],
)
def test_other_models_are_declined(problem):
    assert knapsack_prover(problem, Best(problem), Run(), Parameters()) is None


def test_solve_closes_a_thousand_strongly_correlated_items(recheck):
    result = exactlp.solve(pisinger("strong", 1000, 1000), node_limit=500)
    assert result.status == "optimal"
    recheck(result)
