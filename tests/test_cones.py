import math
import random
from collections import Counter
from statistics import median

import numpy
import pytest
from gmpy2 import fib

import exactlp
from exactlp import cones
from exactlp.linalg.dense import dot


def fibonacci_cone(k):
    """Return the rows and 1/ρ. By Cassini's identity the last two rows have determinant ±1."""
    a, b, c = (int(fib(k + i)) for i in range(3))
    return [(1, 0), (-a, b), (b, -c)], 2 * math.hypot(a, b) * math.hypot(b, c)


def test_every_answer_is_a_point_or_gordans_witness():
    rng, seen = random.Random(0), Counter()
    for seed in range(200):
        n = rng.randint(1, 4)
        rows = [[rng.randint(-3, 3) for _ in range(n)] for _ in range(rng.randint(1, 7))]
        result = cones.solve(rows, seed=seed)
        seen[result.status] += 1
        if result.status == "feasible":
            assert all(dot(row, result.point) > 0 for row in rows)
        else:
            assert min(result.witness) >= 0 < max(result.witness)
            assert not any(dot(result.witness, column) for column in zip(*rows))
    assert min(seen["feasible"], seen["infeasible"]) > 50


def test_opposite_rows_are_not_answered_with_zero():
    result = cones.solve([(1, 0), (-1, 0)])
    assert repr(result) == "<ConeResult: infeasible, witness (1, 1)>"
    with pytest.raises(exactlp.NotAvailable, match="status is infeasible"):
        _ = result.point


def test_classical_steps_grow_like_the_inverse_square_of_the_width():
    for k in (2, 4, 6):
        rows, inverse_width = fibonacci_cone(k)
        steps = cones.solve(rows, rescale=False).statistics.iterations
        assert 0.3 < steps / inverse_width**2 < 0.6


def test_rescaling_rounds_grow_like_its_logarithm():
    for k in (8, 30, 120):
        rows, inverse_width = fibonacci_cone(k)
        runs = [cones.solve(rows, shortcut=False, seed=seed).statistics for seed in range(5)]
        assert 0.3 < median(run.rescalings for run in runs) / math.log2(inverse_width) < 1
        assert all(run.bits <= run.bit_bound <= 31 + run.rescalings for run in runs)


def test_limits_give_unknown():
    rows, _ = fibonacci_cone(30)
    assert cones.solve(rows, rescale=False, max_steps=100).reason == "step limit reached"
    assert repr(cones.solve(rows, time_limit=0)) == "<ConeResult: unknown (time limit reached)>"


def test_rows_may_be_arrays_or_fractions():
    assert cones.solve(numpy.array([[0.1, -0.3], [-0.1, 0.3]])).witness == (1, 1)
    assert cones.solve([["1/3", 0], [-2, 0]]).witness == (6, 1)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "at least one row"),
        ([[]], "one column"),
        (5, "not a int"),
        (["12"], r"rows\[0\] must be a list"),
        ([[1, 2], [3]], r"rows\[1\] has 1 entry"),
        ([[1, math.nan]], r"rows\[0\]: nan"),
    ],
)
def test_bad_rows(rows, message):
    with pytest.raises(exactlp.InputError, match=message):
        cones.solve(rows)
