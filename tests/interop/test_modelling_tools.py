import subprocess
import sys
from fractions import Fraction

import highspy
import pulp
import pytest

import exactlp
from exactlp import InputError, NotAvailable
from exactlp.interop import highs as from_highs
from exactlp.interop.pulp import ExactSolver, to_problem

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def plan(sense=pulp.LpMaximize, category=pulp.LpContinuous):
    problem = pulp.LpProblem("plan", sense)
    x, y, z = (pulp.LpVariable(name, 0, 200, category) for name in "xyz")
    problem += -sense * (300 * x + 500 * y + z + 7)
    problem += 0.4 * x + 1.1 * y + z <= 88.1, "steel"
    problem += -x - y >= -150, "wood"
    problem += x + z <= 190, "loose"
    problem += x + y >= 1, "least"
    return problem, x, y


def fields(problem):
    numbers = [number for v in problem.variables() for number in (v.varValue, v.dj)]
    return numbers + [number for c in problem.constraints.values() for number in (c.pi, c.slack)]


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_pulps_fields_are_filled_as_cbc_fills_them(sense, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cbc = pulp.PULP_CBC_CMD(msg=False)
    cbc.tmpDir = "."  # PuLP splits its files' paths at spaces
    if not cbc.available():
        pytest.skip("this build of PuLP comes without CBC")
    ours, theirs = plan(sense)[0], plan(sense)[0]
    assert ours.solve(ExactSolver()) == theirs.solve(cbc) == pulp.LpStatusOptimal
    assert ours.sol_status == theirs.sol_status
    assert fields(ours) == pytest.approx(fields(theirs), abs=1e-4)


def test_the_exact_answer_is_at_hand():
    (problem, x, y), solver = plan(), ExactSolver(method="simplex")
    with pytest.raises(NotAvailable):
        _ = solver.result
    problem.solve(solver)
    assert solver.result.method == solver.copy().optionsDict["method"] == "simplex"
    assert (solver.value(x), solver.value(x + y + 1)) == (Fraction(769, 7), 151)
    assert solver.result.duals["steel"] == Fraction(2000, 7)
    proven = exactlp.check(to_problem(problem), solver.certificate)
    assert proven.objective == solver.value(problem.objective) == Fraction(371249, 7)


def test_integer_problems_and_their_relaxations():
    problem, x, _ = plan(category=pulp.LpInteger)
    assert problem.solve(ExactSolver(mip=False)) == pulp.LpStatusOptimal
    assert x.varValue == 769 / 7
    assert problem.solve(ExactSolver()) == pulp.LpStatusOptimal
    assert (x.varValue, x.dj, pulp.value(problem.objective)) == (110, None, 53007)


def test_other_statuses_leave_no_old_values():
    problem, x, _ = plan()
    problem.solve(ExactSolver())
    assert problem.solve(ExactSolver(timeLimit=0, method="simplex")) == pulp.LpStatusNotSolved
    problem += x >= 300
    assert problem.solve(ExactSolver()) == pulp.LpStatusInfeasible
    assert set(fields(problem)) == {None}
    free = pulp.LpProblem()
    free += pulp.LpVariable("x")
    assert free.solve(ExactSolver()) == pulp.LpStatusUnbounded


def test_a_pulp_problem_without_an_objective():
    problem, x, solver = pulp.LpProblem(), pulp.LpVariable("x"), ExactSolver()
    problem += 3 * x == 1
    assert problem.solve(solver) == pulp.LpStatusOptimal
    assert dict(solver.result.values) == {"x": Fraction(1, 3)}
    assert exactlp.check(to_problem(problem), solver.certificate).objective == 0


def test_what_pulp_can_say_and_we_cannot_is_refused():
    problem = plan()[0]
    problem += pulp.LpVariable("x") <= 1
    with pytest.raises(InputError, match="two PuLP variables are named 'x'"):
        to_problem(problem)


@pytest.fixture
def highs():
    highs = highspy.Highs()
    highs.silent()
    x, y = highs.addVariable(name="x", lb=-highspy.kHighsInf), highs.addVariable(ub=60)
    highs.addConstr(0.4 * x + 1.1 * y <= 88.1, name="steel")
    highs.addConstr(1 <= x + y <= 150)
    highs.setObjective(300 * x + 500 * y + 7, highspy.ObjSense.kMaximize)
    return highs


def test_a_highs_model_before_and_after_highs_reorders_it(highs):
    before = from_highs.to_problem(highs)
    highs.run()
    assert from_highs.to_problem(highs) == before
    assert (before.column_names, before.row_names) == (("x", "x2"), ("steel", "r2"))
    assert (before.column_lower, before.row_lower) == ((None, 0), (None, 1))
    assert exactlp.solve(from_highs.to_model(highs)).objective == Fraction(371249, 7)
    highs.changeColIntegrality(1, highspy.HighsVarType.kInteger)
    assert from_highs.to_problem(highs).integer == (False, True)
    assert from_highs.to_problem(highs, floats="binary").row_upper[0] == Fraction(88.1)


def test_what_highs_can_say_and_we_cannot_is_refused(highs):
    highs.passHessian(2, 1, 1, [0, 1, 1], [0], [-1.0])
    with pytest.raises(InputError, match="quadratic"):
        from_highs.to_problem(highs)
    with pytest.raises(InputError, match="highs must be"):
        from_highs.to_problem("model.mps")


def test_the_route_from_pyomo(tmp_path):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var([1, 2], bounds=(0, None))
    model.steel = pyomo.Constraint(expr=0.4 * model.x[1] + 1.1 * model.x[2] <= 88.1)
    model.wood = pyomo.Constraint(expr=(1, model.x[1] + model.x[2], 150))
    model.profit = pyomo.Objective(expr=300 * model.x[1] + 500 * model.x[2] + 7, sense="maximize")
    model.write(str(tmp_path / "plan.lp"), io_options={"symbolic_solver_labels": True})
    result = exactlp.solve(exactlp.read(tmp_path / "plan.lp"))
    assert (result.objective, result["x(1)"]) == (Fraction(371249, 7), Fraction(769, 7))
    assert result.duals["c_u_steel_"] == Fraction(2000, 7)


def test_no_library_is_loaded_unasked_and_a_missing_extra_is_named(tmp_path):
    script = """
import sys
import exactlp
exactlp.Model, exactlp.linprog, exactlp.milp
print(sorted({"numpy", "scipy", "sympy", "networkx"} & sys.modules.keys()))
sys.modules.update(scipy=None, pulp=None, distributed=None)
print(*exactlp.linprog([-1], [[3]], [1]).x, exactlp.milp([-1], constraints=([3], 0, 2)).fun)
from exactlp.batch import solve_batch
for feature in (
    lambda: __import__("exactlp.interop.pulp"),
    lambda: solve_batch({"a": exactlp.Model()}, sys.argv[1], scheduler="unused"),
):
    try:
        feature()
    except ImportError as error:
        print(str(error).split("needs ")[1].split(":")[0])
"""
    run = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    expected = ["[]", "1/3 -2/3", "the extra 'pulp'", "the extra 'cluster'"]
    assert run.stdout.splitlines() == expected, run.stderr


def test_cbcs_keywords_carry_over_and_allow_no_gap():
    exact, loose, stopped = (plan(category=pulp.LpInteger)[0] for _ in range(3))
    exact.solve(ExactSolver())
    loose.solve(ExactSolver(gapRel=0.9, threads=4, warmStart=True, keepFiles=False))
    assert pulp.value(loose.objective) == pulp.value(exact.objective)
    assert stopped.solve(ExactSolver(maxNodes=0)) == pulp.LpStatusNotSolved
    with pytest.raises(InputError, match="no option 'gapRell'"):
        loose.solve(ExactSolver(gapRell=0.1))
