"""Answers that live in Python, and HiGHS on every trap."""

from fractions import Fraction

import highspy
import numpy as np
import pytest
from scipy import optimize

import exactlp
from exactlp import InputError, audit
from tests.lps import DATA, expected_rows, make_problem

TRAPS = DATA / "traps"
PLAN = make_problem([-3, -5], [(None, [1, 2], 8), (None, [3, 1], 10)])


def run_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", 0.5)
    highs.readModel(str(path))
    highs.run()
    return highs


@pytest.mark.parametrize("row", expected_rows("traps"), ids=lambda row: row[0])
def test_highs_is_accused_exactly_when_it_is_wrong(row, tmp_path):
    name, status, objective, _ = row
    optimum = Fraction(objective) if objective else None
    highs = run_highs(TRAPS / name)
    said = highs.modelStatusToString(highs.getModelStatus()).lower()
    if said == "optimal" and optimum is not None:
        miss = abs(Fraction(highs.getObjectiveValue()) - optimum) / max(1, abs(optimum))
        verdicts = {"exact", "accurate"} if miss <= 1e-6 else {"wrong-value", "infeasible-point"}
    elif said in ("optimal", "infeasible", "unbounded", "primal infeasible or unbounded"):
        verdicts = {"exact"} if status in said else {"wrong-status"}
    else:  # it gave up, and any point that it left is judged as a point
        verdicts = {"undecided", "wrong-value"} | ({"exact", "accurate"} if optimum else set())
    highs.writeSolution(str(tmp_path / "highs.sol"), 0)
    for answer in (highs, tmp_path / "highs.sol"):
        report = audit(TRAPS / name, answer)
        assert (report.status, report.optimum) == (status, optimum)
        assert report.verdict in verdicts


@pytest.mark.parametrize(
    ("name", "difference", "cause"),
    [
        ("lp_tiny_coefficient_dropped", "is 4e-10 in the model and 0 in", "solvers drop it"),
        ("lp_large_finite_limit", "in the model and absent in", "read it as infinite"),
    ],
)
def test_highs_is_right_about_its_copy_and_wrong_about_the_model(name, difference, cause):
    highs = run_highs(TRAPS / f"{name}.lp")
    alone, against = audit(highs), audit(TRAPS / f"{name}.lp", highs)
    assert alone and "judges HiGHS's copy" in str(alone)
    assert not against and cause in against.cause
    assert any(difference in sentence for sentence in against.differences)


@pytest.mark.parametrize("style", range(5))
@pytest.mark.parametrize("ranging", ["off", "on"])
@pytest.mark.parametrize("name", ["min.mps", "max.mps", "int.mps"])
def test_every_style_that_the_installed_highs_writes(name, ranging, style, tmp_path):
    model, path = DATA / "solutions" / name, tmp_path / "highs.sol"
    highs = run_highs(model)
    highs.setOptionValue("ranging", ranging)
    highs.writeSolution(str(path), style)
    assert audit(model, path)
    path.write_text(path.read_text() * 2)
    with pytest.raises(InputError, match="expected"):
        audit(model, path)


def test_a_highs_object_must_have_run():
    with pytest.raises(InputError, match="call its run"):
        audit(highspy.Highs())


def test_mappings_and_sequences():
    model = exactlp.Model()
    x, y = model.add_variable("x", upper=1), model.add_variable("y", upper="0.1")
    model.maximize(x + y)
    for answer in (
        {x: 1, y: 0.1},
        {"y": "1/10", "x": 1},
        (1, 0.1),
        ["1", "0.1"],
        np.array([1, 0.1]),
    ):
        assert audit(model, answer).verdict == "exact"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([1], "the answer has 1 value and the model 2 columns"),
        ([1, float("nan")], "the value of x2"),
        ({"x1": 1}, "nothing is given for column 'x2'"),
        ({"x1": 1, "x2": 1, "x3": 1}, "no column named 'x3'"),
        ({0: 1, 1: 1}, "neither a name nor a variable"),
        (None, "a solution is a path"),
        (np.ones((2, 1)), r"one dimension, not the shape \(2, 1\)"),
    ],
)
def test_bad_values(answer, message):
    with pytest.raises(InputError, match=message):
        audit(PLAN, answer)


def test_scipy_linprog_with_its_duals():
    report = audit(PLAN, optimize.linprog([-3, -5], A_ub=[[1, 2], [3, 1]], b_ub=[8, 10]))
    assert report and report.optimum == Fraction(-106, 5)
    assert abs(report.duals.gap) < 1e-12


def test_scipy_milp():
    rows = optimize.LinearConstraint([[1, 2], [3, 1]], ub=[8, 10])
    whole = PLAN.replace(integer=(True, True))
    assert audit(whole, optimize.milp([-3, -5], constraints=rows, integrality=1)).optimum == -21
    relaxed = audit(whole, optimize.milp([-3, -5], constraints=rows))
    assert relaxed.verdict == "infeasible-point" and "LP relaxation" in relaxed.cause


def test_scipy_statuses():
    infeasible = optimize.linprog([1], A_ub=[[1]], b_ub=[-1])
    assert audit(make_problem([1], [(None, [1], -1)]), infeasible).verdict == "exact"
    assert audit(make_problem([1]), infeasible).verdict == "wrong-status"
    assert audit(make_problem([-1]), optimize.linprog([-1])).verdict == "exact"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp_carries_its_own_model():
    pulp = pytest.importorskip("pulp")
    plan = pulp.LpProblem("plan", pulp.LpMaximize)
    x, y = pulp.LpVariable("x", 0), pulp.LpVariable("y", 0, cat="Integer")
    plan += 3 * x + 5 * y + 1
    plan += x + 2 * y <= 7.5
    plan += 3 * x + y <= 10
    with pytest.raises(InputError, match="call its solve"):
        audit(plan)
    plan.solve(pulp.HiGHS(msg=False))
    report = audit(plan)
    assert report and report.optimum == Fraction(41, 2)
    x.varValue = 0
    assert audit(plan).verdict == "wrong-value"


def test_the_objective_row_that_our_writer_names_is_no_stranger(tmp_path):
    exactlp.write(PLAN, tmp_path / "plan.mps")
    run_highs(tmp_path / "plan.mps").writeSolution(str(tmp_path / "plan.sol"), 3)
    assert audit(PLAN, tmp_path / "plan.sol").holds
