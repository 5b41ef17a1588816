"""`solutions` lists what enumeration finds, and says so when it cannot."""

import itertools
import json
import pickle

import pytest
from gmpy2 import mpq

import exactlp
from exactlp import IncompleteList, InputError, Model
from tests.integer_programs import random_integer_program
from tests.logical_programs import random_logical_model
from tests.lps import DATA, answer, make_problem
from tests.processes import ROOT
from tests.symmetric_programs import line_cover, symmetric_program

QUEENS = ROOT / "examples" / "queens.lp"


def optimal_entries(problem):
    """Fix the integer columns in every way, and solve for the others."""
    columns = [j for j, is_integer in enumerate(problem.integer) if is_integer]
    lower, upper, values = list(problem.column_lower), list(problem.column_upper), {}
    ranges = [range(int(-(-lower[j] // 1)), int(upper[j] // 1) + 1) for j in columns]
    for entry in itertools.product(*ranges):
        for j, value in zip(columns, entry):
            lower[j] = upper[j] = mpq(value)
        fixed = problem.replace(column_lower=tuple(lower), column_upper=tuple(upper))
        status, value = answer(exactlp.solve(fixed, relax=not problem.has_logic))
        if status == "unbounded":
            return []
        if status == "optimal":
            values[entry] = problem.sense.sign * value
    return [entry for entry, value in values.items() if value == min(values.values())]


def small_problem(seed):
    if seed % 3 == 0:
        return symmetric_program(seed)[0]
    if seed % 3 == 1:
        problem = random_integer_program(seed, continuous=seed % 2, most=2)
    else:
        problem = random_logical_model(seed).to_problem()
    costs = [cost * ((seed + j) % 4 == 0) for j, cost in enumerate(problem.costs)]  # many ties
    return problem.replace(costs=tuple(costs))


@pytest.mark.parametrize("seed", range(45))
def test_the_list_is_what_enumeration_finds(seed):
    problem = small_problem(seed)
    found = exactlp.solutions(problem, "simplex" if seed % 5 == 0 else "auto")
    entries = [tuple(itertools.compress(point.values(), problem.integer)) for point in found]
    assert entries == optimal_entries(problem)
    assert exactlp.check(problem, found).solutions == (len(found) or None)


def test_seven_queens_have_forty_places_and_no_fewer(cli, tmp_path):
    path = tmp_path / "queens.json"
    run = cli("solve", QUEENS, "--all", "--certificate", path)
    assert run.code == 0 and "Solutions  40, and a proof that there is no other" in run.out
    assert "the list of 40 solutions is complete" in cli("check", QUEENS, path).out
    data = json.loads(path.read_text())
    assert len({frozenset(point) for point in data["solutions"]}) == 40
    del data["solutions"][17]
    path.write_text(json.dumps(data))
    run = cli("check", QUEENS, path)
    assert run.code == 1 and "not listed" in run.out


def test_entries_are_keyed_by_variables_and_survive_pickling():
    model = Model()
    x, y = model.add_variable("x", integer=True), model.add_variable("y", upper=5)
    model.add_constraint(x + y == 2)
    found = exactlp.solutions(model)
    assert [(point[x], point[y]) for point in found] == [(0, 2), (1, 1), (2, 0)]
    assert (found[-1]["x"], len(found[1:]), found.objective) == (2, 2, 0)
    assert list(pickle.loads(pickle.dumps(found))) == list(found)


@pytest.mark.parametrize("bounds", [(0, None), (None, 3), (None, None)])
def test_an_infinite_list_is_recognised(bounds):
    problem = make_problem([0, 0], [(1, [3, -5], 1)], [bounds, (None, None)], integer=(0, 1))
    with pytest.raises(IncompleteList, match="infinitely many") as raised:
        exactlp.solutions(problem)
    assert len(raised.value.found) == 1


def test_a_ray_of_continuous_columns_leaves_the_list_finite():
    problem = make_problem([0, 0], [(None, [1, 0], 1)], integer=(0,))
    assert len(exactlp.solutions(problem)) == 2


def test_a_limit_gives_a_partial_list_that_proves_nothing_false(cli, tmp_path):
    problem = line_cover(2)
    assert len(exactlp.solutions(problem, limit=54)) == 54
    with pytest.raises(IncompleteList, match=r"more than the limit of 53 \(53 found\)") as raised:
        exactlp.solutions(problem, limit=53)
    with pytest.raises(exactlp.IncompleteCertificate):
        exactlp.check(problem, raised.value.found)
    with pytest.raises(IncompleteList, match="time limit"):
        exactlp.solutions(problem, time_limit=0)
    run = cli("solve", QUEENS, "--all", "--solution-limit", "3", "--json")
    assert (run.code, len(json.loads(run.out)["solutions"])) == (3, 3)


def test_what_cannot_be_listed_is_refused_at_once(cli, tmp_path):
    for flags, cause in (
        (["--certificate", tmp_path / "p.vipr"], "VIPR cannot express a list of solutions"),
        (["--relax"], "about integer columns"),
        (["--bound", "7"], "cannot be combined"),
        (["--solution-limit", "0"], "at least 1"),
    ):
        run = cli("solve", QUEENS, "--all", *flags)
        assert (run.code, run.out) == (2, "") and cause in run.err
    with pytest.raises(InputError, match="about integer columns"):
        exactlp.solutions(make_problem([1]))


def test_a_partial_list_does_not_replace_a_complete_one(cli, tmp_path):
    model, path = DATA / "certificates" / "pentagon.lp", tmp_path / "p.json"
    cli("solve", model, "--all", "--certificate", path)
    run = cli("solve", model, "--all", "--solution-limit", "2", "--certificate", path)
    assert "is kept" in run.err and exactlp.check(exactlp.read(model), path).solutions == 5
