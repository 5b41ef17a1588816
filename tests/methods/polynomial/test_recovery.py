import random

from gmpy2 import mpq

from exactlp.linalg.dense import dot
from exactlp.methods.polynomial.bounds import ProvenBounds
from exactlp.methods.polynomial.recovery import recover
from exactlp.methods.polynomial.system import InequalitySystem
from exactlp.run import Run


def system(rows, sides, costs):
    return InequalitySystem("model", "xyz"[: len(costs)], [""] * len(rows), rows, sides, costs)


def test_any_point_of_the_perturbed_region_leads_into_the_region():
    rng, outside = random.Random(0), 0
    for _ in range(300):
        n = rng.randint(1, 3)
        rows = [tuple(rng.randint(-5, 5) for _ in range(n)) for _ in range(rng.randint(1, 7))]
        inside = [rng.randint(-3, 3) for _ in range(n)]
        sides = [dot(row, inside) + rng.choice([0, 0, 1, 4]) for row in rows]
        costs = tuple(rng.randint(-3, 3) for _ in range(n))
        epsilon = ProvenBounds.sharp(rows, sides, costs).epsilon
        d = [rng.randint(-9, 9) for _ in range(n)]
        steps = [
            (b + epsilon - dot(a, inside)) / dot(a, d) for a, b in zip(rows, sides) if dot(a, d) > 0
        ]
        x = [u + min(steps, default=mpq(1)) * v for u, v in zip(inside, d)]
        outside += any(dot(a, x) > b for a, b in zip(rows, sides))
        vertex = recover(system(rows, sides, costs), x, Run())
        assert all(dot(a, vertex.point) <= b for a, b in zip(rows, sides))
        assert all(dot(rows[i], vertex.point) == sides[i] for i in vertex.basis)
        if vertex.ray is not None:
            assert dot(costs, vertex.ray) > 0 >= max(dot(a, vertex.ray) for a in rows)
    assert outside > 200


def test_too_large_a_perturbation_is_noticed():
    assert recover(system([(1,), (-1,)], [0, -1], (0,)), [mpq(1, 2)], Run()) is None
