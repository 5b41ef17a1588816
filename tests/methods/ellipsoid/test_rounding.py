"""The promises of one rounded cut, in exact arithmetic."""

import random

import pytest
from gmpy2 import mpq, mpz

from exactlp.linalg.dense import dot
from exactlp.methods.ellipsoid.plan import EllipsoidOptions, Plan
from exactlp.methods.ellipsoid.shapes import Rounded
from exactlp.methods.polynomial import bounds
from exactlp.run import Run

RADIUS, INNER = mpq(64), mpq(1, 256)


def margin(matrix, offset, t):
    """The last pivot of [[Q - r²I/t, d], [dᵀ, 1 - t]]; None if an earlier one is not positive."""
    rows = [[*row, d] for row, d in zip(matrix, offset)] + [[*offset, 1 - t]]
    for k in range(len(offset)):
        rows[k][k] -= INNER**2 / t
    while len(rows) > 1:
        top, *rest = rows
        if top[0] <= 0:
            return None
        rows = [[u - row[0] * v / top[0] for u, v in zip(row[1:], top[1:])] for row in rest]
    return rows[0][0]


def holds_ball(shape, centre):
    """By the S-lemma the whole ball is inside if some t has a margin, which is concave in t."""
    matrix, offset = shape.matrix(), [u - v for u, v in zip(centre, shape.point())]
    low, high = mpq(0), mpq(1)
    for _ in range(60):
        t = (low + high) / 2
        here = margin(matrix, offset, t)
        if here is not None and here >= 0:
            return True
        is_rising = here is None or margin(matrix, offset, t + (high - low) / 2**20) > here
        low, high = (t, high) if is_rising else (low, t)
    return False


def cut_around_a_ball(n, seed, settings, precision=None):
    """Cut as near to a planted ball as possible. Yield the shape, the ball and the plan."""
    rng = random.Random(seed)
    plan = Plan([mpq(0)] * n, RADIUS, mpq(0), INNER, precision or bounds.precision(n, INNER), True)
    shape = Rounded(plan, settings, Run())
    ball = [mpq(rng.randint(-3000, 3000), 101) for _ in range(n)]
    for _ in range(400):
        w = [mpz(rng.randint(-20, 20) or 1) for _ in range(n)]
        w = w if dot(w, shape.point()) >= dot(w, ball) else [-entry for entry in w]
        reach = INNER * bounds.root_above(dot(w, w) << 40) / 2**20
        violation = (dot(w, shape.point()) - dot(w, ball) - reach) * shape.unit // 1
        if violation >= 0:
            yield shape, ball, plan, shape.cut(w, violation)


@pytest.mark.parametrize("cuts", ["deep", "central"])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_a_planted_ball_stays_inside_and_the_volume_falls(n, cuts):
    x = mpq(1, 2 * n)
    promised = 1 - x + x**2 / 2 - x**3 / 6  # just under e^(-1/(4n)), squared
    count = 0
    for seed in range(3):
        before = RADIUS ** (2 * n)
        for shape, ball, plan, stop in cut_around_a_ball(n, seed, EllipsoidOptions(cuts=cuts)):
            assert stop is None and holds_ball(shape, ball)
            assert shape.squared_volume() <= promised * before
            assert shape.bits() <= plan.bit_bound
            before, count = shape.squared_volume(), count + 1
    assert count >= 3 * n * n


def test_careless_rounding_does_lose_the_ball():
    runs = (
        cut_around_a_ball(2, seed, EllipsoidOptions(blow_up=False), precision=6)
        for seed in range(5)
    )
    steps = (step for run in runs for step in run)
    assert not all(holds_ball(shape, ball) for shape, ball, _, _ in steps)
