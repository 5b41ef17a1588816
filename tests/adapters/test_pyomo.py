from fractions import Fraction

import pytest

import exactlp
from exactlp import InputError
from exactlp.interop import to_problem

pe = pytest.importorskip("pyomo.environ")
pytest.importorskip("exactlp.interop.pyomo")


def plan(sense=pe.maximize):
    m = pe.ConcreteModel()
    m.x = pe.Var(["chair", "oak table"], domain=pe.NonNegativeReals)
    m.unused, m.known = pe.Var(bounds=(1, 2), initialize=1.5), pe.Var()
    m.known.fix(2)
    m.stock = pe.Param(initialize=88.1, mutable=True)
    m.shop = pe.Block()
    x, y = m.x.values()
    m.shop.steel = pe.Constraint(expr=0.2 * m.known * x + 1.1 * y <= m.stock)
    m.wood = pe.Constraint(expr=(-149, 1 - x - y, 0))
    m.off = pe.Constraint(expr=x * y <= 0)
    m.off.deactivate()
    m.goal = pe.Objective(expr=-sense * (300 * x + 500 * y + 7), sense=sense)
    m.dual, m.rc = (pe.Suffix(direction=pe.Suffix.IMPORT) for _ in range(2))
    return m


def test_indices_blocks_parameters_and_fixed_variables():
    m = plan()
    result = exactlp.solve(m)
    assert result[m.x] == {"chair": Fraction(769, 7), "oak table": Fraction(281, 7)}
    assert result[m.goal] == result.objective and result[m.known] == 2
    assert result.duals["shop.steel"] == Fraction(2000, 7)
    assert m.x["chair"].value is None


@pytest.mark.parametrize("sense", [pe.minimize, pe.maximize])
@pytest.mark.parametrize("load", [True, False])
def test_our_solver_fills_the_model_as_highs_does(sense, load):
    def numbers(m):
        duals = [m.dual[m.shop.steel], m.dual[m.wood], m.rc[m.stuck]]
        return [*[v.value for v in m.x.values()], pe.value(m.goal), *duals]

    ours, theirs, solver = plan(sense), plan(sense), pe.SolverFactory("exactlp")
    for m in (ours, theirs):
        m.stuck = pe.Var(bounds=(0, 1))
        m.goal.expr += 3 * m.stuck
    results = solver.solve(ours, tee=True, load_solutions=load)
    if not load:
        assert ours.x["chair"].value is None
        ours.solutions.load_from(results)
    pe.SolverFactory("appsi_highs").solve(theirs)
    assert pe.check_optimal_termination(results)
    assert numbers(ours) == pytest.approx(numbers(theirs))
    assert (
        results.problem.lower_bound
        == results.problem.upper_bound
        == float(solver.result[ours.goal])
    )
    assert exactlp.audit(ours, results)


def test_our_solvers_other_statuses():
    m, solver = plan(), pe.SolverFactory("exactlp", options={"method": "simplex"})
    assert solver.solve(m, timelimit=0).solver.termination_condition == "maxTimeLimit"
    solver.solve(m)
    m.stock = -1
    results = solver.solve(m)
    assert results.solver.termination_condition == "infeasible" and not m.dual
    assert exactlp.audit(m, results).verdict == "exact"
    assert exactlp.audit(m).verdict == "undecided"  # the values are those of the solve before
    m.shop.deactivate()
    m.wood.deactivate()
    assert solver.solve(m).solver.termination_condition == "unbounded"
    with pytest.raises(InputError, match="no option 'mipgap'"):
        solver.solve(m, options={"mipgap": 0.1})


@pytest.mark.parametrize("name", ["appsi_highs", "highs"])
def test_a_variable_that_no_solver_saw_is_not_held_against_the_answer(name):
    m = plan()
    m.unused.setlb(1.75)
    results = pe.SolverFactory(name).solve(m)
    assert exactlp.audit(m) and exactlp.audit(m, results)
    m.x["chair"].value -= 1
    assert exactlp.audit(m).verdict == "wrong-value"


def test_sets_are_carried_over():
    m = plan()
    m.one = pe.SOSConstraint(var=m.x, sos=1)
    assert [(s.name, s.type, s.columns) for s in to_problem(m).sets] == [("one", 1, (0, 1))]


def test_what_is_not_linear_is_refused_by_name():
    from pyomo.gdp import Disjunction

    def refused(m, message):
        with pytest.raises(InputError, match=message):
            exactlp.solve(m)

    m = plan()
    m.off.activate()
    refused(m, r"nonlinear constraint \(off\)")
    m = plan()
    m.either = Disjunction(expr=[m.x["chair"] <= 1, m.x["chair"] >= 200])
    refused(m, r"Disjunction that is not transformed into constraints \(either\)")
    m = plan()
    m.second = pe.Objective(expr=m.unused)
    refused(m, "several active objectives")
    refused(pe.AbstractModel(), "create_instance")


def test_older_values_are_not_taken_for_an_answer_that_was_never_loaded():
    m, solver = plan(), pe.SolverFactory("appsi_highs")
    solver.solve(m)
    m.stock = 70
    results = solver.solve(m, load_solutions=False)
    with pytest.raises(InputError, match="load it first"):
        exactlp.audit(m, results)
    m.solutions.load_from(results)
    assert exactlp.audit(m, results)
