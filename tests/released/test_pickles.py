"""Pickles that release 0.1.0 wrote still load, and still work."""

import pickle
from fractions import Fraction

import pytest

import exactlp
from tests.lps import DATA


def load(name):
    return pickle.loads((DATA / "pickles" / f"{name}.0.1.0.pickle").read_bytes())


def test_a_model_is_solved_and_edited_through_its_own_variables_and_rows():
    model, x, y, steel, expression = load("model")
    result = exactlp.solve(model)
    assert (result[x], result[y]) == (Fraction(769, 7), Fraction(281, 7))
    assert result[expression] == 2 * result[x] + result[y]
    assert result.duals[steel] == Fraction(200, 7)
    z = model.add_variable("z", upper=1, integer=True)
    model.add_constraint(x + y + z <= 1)
    assert exactlp.solve(model).objective == 500


def test_a_problem_is_solved_and_written(tmp_path):
    exactlp.write(load("problem"), tmp_path / "plan.mps")
    for model in (load("problem"), exactlp.read(tmp_path / "plan.mps")):
        assert exactlp.solve(model).objective == Fraction(371200, 7)


@pytest.mark.parametrize(
    "name", ["optimal", "integer_optimal", "infeasible", "integer_infeasible", "unbounded"]
)
def test_a_result_is_checked_and_written(name, tmp_path):
    result = load(name)
    assert result.status == name.removeprefix("integer_")
    assert exactlp.check(result.problem, result).status == result.status
    path = exactlp.write_certificate(result, tmp_path / "proof.json")
    assert exactlp.check(result.problem, path).status == result.status
    assert exactlp.solve(result.problem).status == result.status


def test_a_basis_warm_starts():
    result = load("optimal")
    again = exactlp.solve(result.problem, "simplex", basis=result.basis)
    assert (again.objective, again.statistics.iterations) == (result.objective, 0)


def test_a_stopped_result_keeps_its_point_and_bound():
    result = load("unknown")
    assert (result.reason, result.objective) == ("node limit reached", 300)
    assert result.bound >= load("integer_optimal").objective == 53000
    with pytest.raises(exactlp.IncompleteCertificate):
        exactlp.check(result.problem, result)


def test_a_region_equals_one_made_today():
    square = exactlp.halfplanes.intersect([(1, 0, 1), (-1, 0, 0), (0, 1, 1), (0, -1, 0)])
    assert load("region") == square
