import random

import pytest
from gmpy2 import mpq

import exactlp
from tests import generators
from tests.lps import DATA, answer, brute_force, expected_rows, make_problem, random_lp

LINEAR_TRAPS = [row for row in expected_rows("traps") if row[0].startswith("lp_")]


@pytest.mark.parametrize("seed", range(200))
def test_auto_and_simplex_agree_with_enumeration(seed):
    problem = random_lp(1000 + seed)
    expected = brute_force(problem)
    for method in ("auto", "simplex"):
        result = exactlp.solve(problem, method)
        assert answer(result) == expected
        assert exactlp.check(problem, result.certificate).status == expected[0]


def test_the_random_models_reach_every_status():
    statuses = {exactlp.solve(random_lp(1000 + seed)).status for seed in range(200)}
    assert statuses == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("row", LINEAR_TRAPS, ids=lambda row: row[0])
def test_traps_are_right(row):
    name, status, objective = row[:3]
    result = exactlp.solve(exactlp.read(DATA / "traps" / name))
    assert answer(result) == (status, mpq(objective) if status == "optimal" else None)


def many_rows(side):
    rng = random.Random(0)
    rows = [(None, [rng.randint(-99, 99) for _ in range(3)], side) for _ in range(400)]
    return make_problem([1, 2, 3], rows, [(None, None)] * 3)


@pytest.mark.parametrize(
    ("model", "route"),
    [
        (lambda: generators.transport(100), "exact simplex"),
        (lambda: generators.transport(1000), "a basis from HiGHS"),
        (lambda: make_problem([-1] * 500, [], [(0, 1)] * 500), "a basis from HiGHS"),
        (lambda: many_rows(100), "Seidel's algorithm"),
        (lambda: many_rows(-1), "Seidel's algorithm"),
    ],
)
def test_each_route_gives_the_answer_and_a_warm_start(model, route):
    model = model()
    result = exactlp.solve(model)
    assert result.statistics.route.startswith(route)
    assert answer(exactlp.solve(model, "simplex", basis=result.basis)) == answer(result)
