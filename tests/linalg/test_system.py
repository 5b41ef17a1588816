"""Each technique for a square system is checked by multiplying back."""

import random
from functools import partial
from types import SimpleNamespace

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from exactlp.guided.factors import float_lu
from exactlp.linalg import system
from exactlp.linalg.doubles import DoubleLifting
from exactlp.linalg.lifting import PreciseLifting, WholeLines
from exactlp.linalg.reconstruction import find_denominator, reconstruct
from exactlp.linalg.schur import PartialLU
from exactlp.linalg.system import SingularSystem, SquareSystem
from exactlp.matrix import sparse, transpose


def random_rows(size, per_row, bits, seed=0):
    rng = random.Random(seed)
    rows = [
        {
            j: mpq(rng.getrandbits(bits) + 1, rng.choice([1, -1, 10, 7]))
            for j in rng.sample(range(size), per_row)
        }
        for _ in range(size)
    ]
    for i, row in enumerate(rows):
        row[i] = mpq(2**bits + rng.randrange(9), 1)
    return rows, [mpq(rng.randint(-99, 99), rng.randint(1, 4)) for _ in range(size)]


def whole_lines(rows):
    lines = [sparse(row) for row in rows]
    return tuple(WholeLines(each, lambda: None) for each in (lines, transpose(lines, len(rows))))


def assert_solves(solver, rows, side):
    lines = [sparse(row) for row in rows]
    for transposed, matrix in ((False, lines), (True, transpose(lines, len(rows)))):
        x = solver.solve(side, transposed=transposed)
        products = [sum(a * x.numerators[j] for j, a in zip(*line)) for line in matrix]
        assert products == [value * x.denominator for value in side]


@pytest.mark.parametrize(
    ("size", "per_row", "bits", "technique"),
    [
        (30, 0, 8, "substitution"),
        (30, 2, 8, "sparse LU"),
        (30, 25, 200, "FLINT"),
        (300, 8, 10, "lifting in doubles"),
    ],
)
def test_a_system_takes_the_technique_that_fits(size, per_row, bits, technique):
    rows, side = random_rows(size, per_row, bits)
    square = SquareSystem(rows, lambda: None, float_lu)
    assert_solves(square, rows, side)
    assert square.technique == technique


@pytest.mark.parametrize("bits", [4, 45, 70, 120])
@pytest.mark.parametrize("factor", [1, mpq(10) ** 400, mpq(1, 3**300)])
@pytest.mark.parametrize(
    "kind", [partial(DoubleLifting, float_lu=float_lu), partial(PreciseLifting, bits=256)]
)
def test_lifting_holds_for_wide_rows_and_extreme_sides(bits, factor, kind):
    rows, side = random_rows(25, 6, bits, seed=bits)
    assert_solves(kind(whole_lines(rows), lambda: None), rows, [value * factor for value in side])


def test_lifting_gives_up_on_a_hilbert_matrix_and_the_system_does_not():
    rows = [{j: mpq(1, i + j + 1) for j in range(30)} for i in range(30)]
    lines, side = whole_lines(rows), [mpq(1)] * 30
    assert DoubleLifting(lines, lambda: None, float_lu).solve(side) is None
    assert PreciseLifting(lines, lambda: None, 128).solve(side) is None
    assert_solves(PreciseLifting(lines, lambda: None, 512), rows, side)
    assert_solves(SquareSystem(rows, lambda: None), rows, [mpq(1)] * 30)


@pytest.mark.parametrize(("size", "per_row"), [(5, 0), (20, 2), (20, 18), (100, 6), (150, 8)])
def test_a_singular_matrix_is_reported(size, per_row):
    rows, side = random_rows(size, per_row, 6)
    rows[0] = {j: 3 * value for j, value in rows[1].items()}
    with pytest.raises(SingularSystem):
        SquareSystem(rows, lambda: None, float_lu).solve(side)


@pytest.mark.parametrize("work", [0, 30, 300, 10**9])
def test_an_elimination_may_stop_anywhere(work):
    rows, side = random_rows(30, 3, 8)
    lu = PartialLU(transpose(map(sparse, rows), 30), lambda: None, work)
    rest = SquareSystem(lu.rest, lambda: None)

    def solve(side, transposed):
        return lu.solve_around(side, transposed, partial(rest.solve, transposed=transposed))

    assert bool(lu.rest) == (work < 10**9)
    assert_solves(SimpleNamespace(solve=solve), rows, side)


def test_flint_gets_no_system_that_would_keep_it_long(monkeypatch):
    monkeypatch.setattr(system, "_FLINT_WORK", 100_000)
    rows, side = random_rows(12, 12, 1500)
    square = SquareSystem(rows, lambda: None)
    assert_solves(square, rows, side)
    assert square.technique == "lifting"


def test_a_singular_matrix_too_long_for_flint_is_reported(monkeypatch):
    monkeypatch.setattr(system, "_FLINT_WORK", 0)
    rows, side = random_rows(14, 14, 40)
    rows[0] = {j: rows[1][j] / 3 + rows[2][j] for j in range(14)}
    with pytest.raises(SingularSystem):
        SquareSystem(rows, lambda: None).solve(side)


@given(st.integers(1, 3000), st.randoms(use_true_random=False))
def test_a_denominator_is_found_from_enough_places(bits, rng):
    value = mpq(rng.getrandbits(bits + 20) - 2**bits, rng.getrandbits(bits) + 1)
    places = 2 * bits + 200
    scaled = (value.numerator << places) // value.denominator
    assert find_denominator(scaled, places) == value.denominator


def test_too_few_places_give_no_denominator():
    assert find_denominator((mpz(5) ** 400 << 900) // 3**600, 900) is None


def test_the_running_denominator_takes_up_what_an_entry_lacks():
    values = [mpq(1, 3), mpq(-5, 21), mpq(0), mpq(7, 1100)]
    entries = [(value.numerator << 400) // value.denominator for value in values]
    assert list(reconstruct(entries, 400, mpz(3), lambda: None)) == values
