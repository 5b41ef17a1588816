import random

import sympy

from exactlp.linalg.dense import absolute_determinant, combination, dot


def matrices():
    rng = random.Random(0)
    for _ in range(80):
        n = rng.randint(1, 5)
        yield [
            [rng.choice([0, 0, 1, -1, rng.randint(-99, 99)]) for _ in range(n)] for _ in range(n)
        ]


def test_determinants():
    found = [absolute_determinant(rows, lambda: None) for rows in matrices()]
    assert found == [abs(sympy.Matrix(rows).det()) for rows in matrices()]
    assert 0 in found


def test_a_combination_is_found_exactly_when_there_is_one():
    for rows in matrices():
        target = list(range(1, len(rows) + 1))
        y = combination(rows, target, lambda: None)
        assert (y is None) == (sympy.Matrix([*rows, target]).rank() > sympy.Matrix(rows).rank())
        assert y is None or [dot(y, column) for column in zip(*rows)] == target
