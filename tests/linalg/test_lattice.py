import random

import pytest
from sympy import Matrix

from exactlp.linalg import lattice
from exactlp.linalg.lattice import reduced_coordinates, unsolvable_direction
from exactlp.pacing import watched


@pytest.mark.parametrize("seed", range(20))
def test_an_obstacle_is_found_exactly_when_there_is_one(seed):
    """With A = D·V and V part of a unimodular matrix, the sides must be multiples of D."""
    rng = random.Random(seed)
    v = Matrix.eye(4)
    for _ in range(12):
        i, k = rng.sample(range(4), 2)
        v[i, :] += rng.randint(-3, 3) * v[k, :]
    remainder = seed % 2
    a = Matrix([v[0, :], v[0, :] + 6 * v[1, :], 2 * v[0, :]])
    sides = [5, 5 + 12 + remainder, 10]
    direction = unsolvable_direction([list(map(int, row)) for row in a.tolist()], sides)
    assert (direction is not None) == bool(remainder)
    if direction is not None:
        solutions, _ = a.gauss_jordan_solve(Matrix(sides))
        value = Matrix([direction]).dot(solutions).expand()
        assert value.is_Rational and not value.is_Integer


def test_empty_equations_are_no_obstacle():
    assert unsolvable_direction([[0, 0]], [0]) is None


def test_coordinates_are_unimodular_and_end_with_the_thin_direction():
    heavy = 10**9
    coordinates = reduced_coordinates([[heavy * a] for a in (1009, -997, 13)], [])
    functions, steps, _ = zip(*coordinates)
    assert Matrix(functions) * Matrix(steps).T == Matrix.eye(3)
    assert coordinates[-1][0] in ([1009, -997, 13], [-1009, 997, -13])
    assert coordinates[-1].bits == heavy.bit_length() > 4 * coordinates[0].bits


def test_what_a_real_column_absorbs_is_not_thin():
    heavy = 10**9
    whole = [[7 * heavy, 3 * heavy], [5 * heavy, 2 * heavy]]
    (_, _, short), (function, _, _) = reduced_coordinates(whole, [[heavy, 0]])
    assert function in ([3, 2], [-3, -2])
    assert short < 5


def test_a_reduction_in_pieces_has_checkpoints_and_the_same_quality(monkeypatch):
    rng, checkpoints = random.Random(1), []
    vectors = [[rng.getrandbits(60) for _ in range(2)] for _ in range(8)]
    whole = reduced_coordinates(vectors, [])
    monkeypatch.setattr(lattice, "_PIECE", 10_000)
    with watched(lambda: checkpoints.append(1)):
        pieces = reduced_coordinates(vectors, [])
    assert len(checkpoints) > 2
    assert abs(Matrix([one.step for one in pieces]).det()) == 1
    assert max(one.bits for one in pieces) <= max(one.bits for one in whole) + 1
