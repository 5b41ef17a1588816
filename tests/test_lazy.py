"""Rows that are made on demand give the answer of the whole model."""

import pytest
from gmpy2 import mpq

import exactlp
from exactlp import InputError, Model, between
from tests.integer_programs import random_integer_program
from tests.lps import answer, random_lp


def hidden(problem, *, at_once=False):
    """Return the model without its rows, and a function that knows them."""
    model = Model.from_problem(problem.replace(rows=(), row_lower=(), row_upper=(), row_names=()))
    x = list(model.variables.values())

    def broken(point):
        for name, (columns, values), low, high in zip(
            problem.row_names, problem.rows, problem.row_lower, problem.row_upper
        ):
            value = sum(a * point[x[j]] for j, a in zip(columns, values))
            if (low is not None and value < low) or (high is not None and value > high):
                yield name, between(low, sum(a * x[j] for j, a in zip(columns, values)), high)

    return model, broken if at_once else lambda point: next(broken(point), None)


@pytest.mark.parametrize("seed", range(60))
def test_the_answer_is_that_of_the_whole_model(seed):
    problem = random_lp(seed) if seed % 2 else random_integer_program(seed, continuous=seed % 3)
    model, function = hidden(problem, at_once=seed % 4 < 2)
    result, expected = exactlp.solve(model, lazy=function), answer(exactlp.solve(problem))
    if expected[0] == "unbounded":
        assert "along a ray" in result.reason
        return
    assert answer(result) == expected
    assert result.problem.row_count == result.statistics.oracle_rows
    assert exactlp.check(result.problem, result.certificate).status == result.status
    assert len(model.constraints) == 0 and "rests on the oracle" in repr(result)


def staircase():
    """Maximise x <= 50, while the function lowers it one step at a time to 3."""
    model = Model()
    x = model.add_variable("x", upper=50, integer=True)
    model.maximize(x)
    return model, x, lambda point: x <= point[x] - 1 if point[x] > 3 else None


def test_a_bound_counts_only_points_that_the_function_accepts():
    model, x, step = staircase()
    assert exactlp.solve(model, lazy=step, bound=3).beats(3) is False
    beaten = exactlp.solve(model, lazy=step, bound=2)
    assert beaten.beats(2) and beaten[x] == 3


def test_a_limit_keeps_the_bound_and_no_refused_point():
    model, x, step = staircase()

    def impatient(point):
        if point[x] == 40:
            raise KeyboardInterrupt
        return step(point)

    result = exactlp.solve(model, lazy=impatient)
    assert (result.reason, result.bound) == ("interrupted", 40)
    assert exactlp.check(result.problem, result, bound=40).bound == 40
    with pytest.raises(exactlp.NotAvailable):
        result[x]
    assert exactlp.solve(model, lazy=step, node_limit=5).reason == "node limit reached"


def test_a_round_that_is_cut_short_keeps_the_bound_of_the_one_before():
    model, _, step = staircase()
    result = exactlp.solve(model, lazy=step, node_limit=5)
    assert result.bound == 46
    assert exactlp.check(result.problem, result, bound=result.bound).bound == result.bound
    assert result.statistics["oracle_rows"] == result.problem.row_count - len(model.constraints)


def test_a_function_that_breaks_the_contract_is_told_so():
    model, x, _ = staircase()
    for function, cause in (
        (lambda point: x <= 50, "does not violate"),
        (lambda point: [x <= 1, x >= 0], "does not violate"),
        (lambda point: True, "must return a constraint"),
        (lambda point: Model().add_variable() >= 1, "returned a bad"),
        (mpq(3), "lazy must be a function"),
        (lambda point: model.add_constraint(x <= 1), "changed the model"),
    ):
        with pytest.raises(InputError, match=cause):
            exactlp.solve(model, lazy=function)
    with pytest.raises(InputError, match="needs a Model"):
        exactlp.solve(model.to_problem(), lazy=print)
