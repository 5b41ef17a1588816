from collections import Counter

import pytest

import exactlp
from tests.explained import KNAPSACK, WORKSHOP, WORKSHOP_PATH
from tests.lps import answer, brute_force, make_problem, random_lp


def solved(model):
    return answer(exactlp.solve(model, "simplex"))


def test_duality_holds_for_every_status_and_kind_of_limit():
    seen = Counter()
    for seed in range(400):
        problem = random_lp(seed)
        dual = exactlp.dual(problem)
        primal, other = brute_force(problem) if seed < 40 else solved(problem), solved(dual)
        seen[primal[0], other[0]] += 1
        assert primal[1] == other[1], seed
        assert solved(exactlp.dual(dual)) == primal, seed
    assert set(seen) == {
        ("optimal", "optimal"),
        ("unbounded", "infeasible"),
        ("infeasible", "unbounded"),
        ("infeasible", "infeasible"),
    }


def test_the_duals_optimum_is_the_results_duals_by_name():
    values = exactlp.solve(exactlp.dual(WORKSHOP), "simplex").values
    assert dict(values) == {**exactlp.solve(WORKSHOP, "simplex").duals, "y_upper": 0}


def test_the_dual_of_the_dual_of_a_standard_form_is_the_model():
    problem = exactlp.gallery.load("chvatal").to_problem()
    assert exactlp.dual(exactlp.dual(problem)).to_problem().replace(name="chvatal") == problem


def test_a_made_up_name_gives_way_to_a_rows_own():
    problem = make_problem([1], [(1, [1], 2), (0, [1], None), (None, [1], None)], [(3, 3)])
    dual = exactlp.dual(problem.replace(row_names=("r", "r_lower", "free")))
    assert list(dual.variables) == ["r_lower", "r_lower_", "r_upper", "x1_fixed"]
    assert dual.to_problem().costs == (0, 1, 2, 3)


def test_an_integer_program_has_a_dual_only_when_relaxed():
    with pytest.raises(exactlp.InputError, match="column 'x1' is integer"):
        exactlp.dual(KNAPSACK)
    assert solved(exactlp.dual(KNAPSACK, relax=True)) == ("optimal", 41.25)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_the_command_writes_the_dual(suffix, cli, tmp_path):
    path = tmp_path / f"dual.{suffix}"
    assert cli("convert", WORKSHOP_PATH, path, "--dual").code == 0
    dual = exactlp.read(path)
    assert (dual.sense, solved(dual)) == ("minimize", ("optimal", 53000))
    assert cli("convert", "gallery:knapsack", path, "--dual").code == 2
    assert cli("convert", "gallery:knapsack", path, "--dual", "--relax").code == 0


def test_logical_constraints_are_refused_by_name():
    model = exactlp.Model()
    model.add_sos([model.add_variable("x"), model.add_variable("y")])
    with pytest.raises(exactlp.InputError, match="1 special ordered set"):
        exactlp.dual(model)
