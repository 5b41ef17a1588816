import random

import pytest

import exactlp
from exactlp import solve
from exactlp.basis import Basis, Place
from exactlp.events.simplex import Started
from exactlp.methods.simplex import repair
from exactlp.run import Run
from tests.lps import answer, make_problem, random_lp
from tests.methods.simplex.cases import balance_lp

METHODS = ["simplex", "dual-simplex", "auto"]


@pytest.mark.parametrize("method", METHODS)
def test_any_basis_will_do(method):
    """Too many or too few basic variables, dependent ones, and sides that do not exist."""
    for seed in range(150):
        rng, problem = random.Random(seed), random_lp(seed, 6, 6)
        places = [*Place, Place.BASIC]
        columns = tuple(rng.choices(places, k=problem.column_count))
        basis = Basis.of(problem, columns, tuple(rng.choices(places, k=problem.row_count)))
        assert answer(solve(problem, method, basis=basis)) == answer(solve(problem, "simplex")), (
            seed
        )


@pytest.mark.parametrize("method", METHODS)
def test_an_optimal_basis_needs_no_pivot(method):
    problem = balance_lp(1)
    first = solve(problem, "simplex")
    again = solve(problem, method, basis=first.basis)
    assert (again.statistics.iterations, again.basis) == (0, first.basis)


def covering():
    rng, model = random.Random(0), exactlp.Model()
    x = [model.add_variable() for _ in range(30)]
    rows = [
        model.add_constraint(sum(rng.randint(1, 9) * v for v in rng.sample(x, 5)) >= 50 + i)
        for i in range(25)
    ]
    cost = sum(rng.randint(5, 20) * v for v in x)
    model.minimize(cost)
    return model, x, rows, cost


def add_row(model, used, rows, cost):
    model.add_constraint(used <= 14)


def add_column(model, used, rows, cost):
    bonus = model.add_variable("bonus")
    model.add_constraint(bonus <= used)
    model.minimize(cost - bonus)


def change_bound(model, used, rows, cost):
    used.upper = 14


def change_side(model, used, rows, cost):
    rows[0].lower = 300


def change_cost(model, used, rows, cost):
    model.minimize(cost + 9 * used)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("change", [add_row, add_column, change_bound, change_side, change_cost])
def test_a_changed_model_is_solved_in_fewer_pivots(method, change):
    model, x, rows, cost = covering()
    first = solve(model, method)
    change(model, max(x, key=first.__getitem__), rows, cost)
    cold, warm = solve(model, "simplex"), solve(model, method, basis=first.basis)
    assert warm.objective == cold.objective != first.objective
    assert 2 * warm.statistics.iterations < cold.statistics.iterations


def test_a_basis_is_matched_by_name():
    problem = make_problem([-3, -5, 1], [(None, [1, 2, 0], 8), (None, [3, 2, 1], 12)])
    swapped = make_problem([-5, -3], [(None, [2, 3], 12), (None, [2, 1], 8)]).replace(
        column_names=("x2", "x1"), row_names=("r2", "r1")
    )
    result = solve(swapped, "simplex", basis=solve(problem).basis)
    assert (result.objective, result.statistics.iterations) == (-21, 0)


@pytest.mark.parametrize(
    ("costs", "side", "method"), [([-3, -5], 20, "dual-simplex"), ([-1, -5], 8, "simplex")]
)
def test_repair_takes_the_method_that_fits_the_basis(costs, side, method):
    basis = solve(make_problem([-3, -5], [(None, [1, 2], 8), (None, [3, 2], 12)])).basis
    changed = make_problem(costs, [(None, [1, 2], side), (None, [3, 2], 12)])
    events = []
    outcome = repair(changed, Run(observer=events.append), basis)
    assert [event.method for event in events if isinstance(event, Started)] == [method]
    assert outcome.objective == solve(changed).objective


@pytest.mark.parametrize("method", METHODS)
def test_what_is_no_basis_is_refused(method):
    with pytest.raises(exactlp.InputError, match="basis"):
        solve(balance_lp(0), method, basis=[0, 1])
