import random

import pytest
from gmpy2 import mpq
from sympy import Matrix, Rational

from exactlp.linalg.lu import OverBudget, SparseLU
from exactlp.matrix import sparse
from exactlp.run import LimitReached, Run


def random_column(rng, size, density):
    return sparse(
        {
            i: mpq(rng.randint(-3, 3), rng.randint(1, 3))
            for i in range(size)
            if rng.random() < density
        }
    )


def completed(columns, size):
    """Return the factors and the regular matrix that they stand for."""
    lu = SparseLU(columns, size)
    matrix = {label: column for label, column in columns.items() if label not in lu.dependent}
    for row in list(lu.uncovered):
        lu.cover(row, -1 - row, mpq(-2))
        matrix[-1 - row] = ((row,), (mpq(-2),))
    return lu, matrix


def assert_solves(lu, matrix, rng):
    size = len(matrix)
    b = dict(zip(*random_column(rng, size, 0.5)))
    x, product = lu.solve(b), [0] * size
    for label, value in x.items():
        for i, a in zip(*matrix[label]):
            product[i] += a * value
    assert product == [b.get(i, 0) for i in range(size)]
    c = {label: mpq(rng.randint(1, 5)) for label in matrix if rng.random() < 0.5}
    y = lu.solve_transposed(c)
    for label, column in matrix.items():
        assert sum(a * y.get(i, 0) for i, a in zip(*column)) == c.get(label, 0)
    assert all(x.values()) and all(y.values())


@pytest.mark.parametrize("density", [0.15, 0.4, 1])
def test_any_columns_give_their_rank_and_solve_once_completed(density):
    for seed in range(40):
        rng = random.Random(seed)
        size = rng.randint(1, 7)
        columns = {10 * k: random_column(rng, size, density) for k in range(rng.randint(1, 9))}
        dense = [[dict(zip(*c)).get(i, 0) for i in range(size)] for c in columns.values()]
        rank = Matrix([[Rational(str(a)) for a in line] for line in dense]).rank()
        bare = SparseLU(columns, size)
        assert (len(bare.dependent), len(bare.uncovered)) == (len(columns) - rank, size - rank)
        assert_solves(*completed(columns, size), rng)


@pytest.mark.parametrize("density", [0.2, 0.7])
def test_updates_follow_a_long_run_of_exchanges(density):
    rng, exchanges = random.Random(1), 0
    lu, matrix = completed({k: random_column(rng, 10, density) for k in range(10)}, 10)
    for new in range(100, 200):
        column = random_column(rng, 10, density)
        # Only `solve_column` leaves a half-way result for `replace` to use.
        x = lu.solve_column(column) if new % 2 else lu.solve(dict(zip(*column)))
        if x:
            old = rng.choice(sorted(x))
            lu.replace(old, new, column)
            del matrix[old]
            matrix[new] = column
            exchanges += 1
            assert_solves(lu, matrix, rng)
    assert exchanges > 70


def test_a_singular_exchange_is_refused_and_changes_nothing():
    columns = {0: sparse({0: mpq(1), 1: mpq(2)}), 1: sparse({0: mpq(3), 1: mpq(4)})}
    lu = SparseLU(columns, 2)
    with pytest.raises(ZeroDivisionError):
        lu.replace(0, 2, sparse({0: mpq(6), 1: mpq(8)}))
    assert lu.solve({0: mpq(4), 1: mpq(6)}) == {0: 1, 1: 1}


def test_an_arrow_matrix_is_factored_without_fill():
    columns = {j: sparse({0: mpq(1), j: mpq(2)}) for j in range(1, 60)}
    columns[0] = sparse(dict.fromkeys(range(60), mpq(1)))
    assert SparseLU(columns, 60).work <= 60


def test_elimination_obeys_its_budget_and_the_clock():
    hilbert = {j: sparse({i: mpq(1, i + j + 1) for i in range(12)}) for j in range(12)}
    work = SparseLU(hilbert, 12).work
    assert SparseLU(hilbert, 12, budget=work).dependent == []
    with pytest.raises(OverBudget):
        SparseLU(hilbert, 12, budget=work - 1)
    with pytest.raises(LimitReached):
        SparseLU(hilbert, 12, checkpoint=Run(time_limit=0).checkpoint)
