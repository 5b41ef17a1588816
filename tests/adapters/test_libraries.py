"""What is particular to one library: its logic, its arrays, and what is refused by name."""

import copy
import gzip
import importlib.resources
import pickle
from fractions import Fraction

import pytest

import exactlp
from exactlp import InputError
from exactlp.interop import to_problem
from tests.adapters import libraries
from tests.adapters.libraries import Plain, needs, random_model
from tests.lps import DATA

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

BOX = Plain(
    True,
    [1.0, 2.0, 3.0, 4.0],
    0.0,
    [*[(name, 0.0, 5.0, False) for name in "abc"], ("z", 0.0, 1.0, True)],
    [("all", [(0, 1.0), (1, 1.0), (2, 1.0)], None, 12.0)],
)


def using(package):
    def mark(test):
        for one in needs(package):
            test = one(test)
        return test

    return mark


def refused(model, message):
    with pytest.raises(InputError, match=message):
        exactlp.solve(model)


def sets(problem):
    return [(s.type, "".join([problem.column_names[j] for j in s.columns])) for s in problem.sets]


def indicators(problem):
    names = problem.column_names
    return [
        (names[k.column], k.value, [names[j] for j in k.row[0]], k.lower, k.upper)
        for k in problem.indicators
    ]


def test_pulps_sets():
    built = libraries.Pulp(BOX)
    m, (a, b, c, _) = built.model, built.x
    if hasattr(m, "add_sos_group"):
        from pulp._rustcore import SosKind

        m.add_sos_group(SosKind.Sos2, "s", {a: 2, b: 3, c: 1})
    else:
        m.sos2["s"] = {a: 2, b: 3, c: 1}
    assert sets(to_problem(m)) == [(2, "cab")]


def test_reading_leaves_pulps_own_list_of_variables_alone():
    m = libraries.Pulp(BOX._replace(columns=BOX.columns[::-1])).model
    before = {name: copy.copy(part) for name, part in vars(m).items() if type(part) in (list, dict)}
    assert to_problem(m).column_names[0] in "az"
    for name, part in before.items():
        assert list(map(id, getattr(m, name))) == list(map(id, part))


def test_pulp_with_our_solver():
    from exactlp.interop.pulp import ExactSolver

    built, solver = libraries.Pulp(BOX), ExactSolver(mip=False)
    status = built.model.solve(solver)
    assert getattr(status, "status", status) == 1 and exactlp.audit(built.model)
    assert [v.varValue for v in built.x] == [2, 5, 5, 1] and built.rows[0].pi == 1
    assert solver.value(built.model.objective) == 31
    status = built.model.solve(ExactSolver(timeLimit=0, mip=False, method="simplex"))
    assert status == 0 or status.status.name == "TimeLimit"


def test_a_stored_result_still_takes_the_librarys_variables():
    stored = pickle.loads((DATA / "answers" / "highspy_result.pickle").read_bytes())
    assert stored[libraries.Highspy(BOX).x] == [2, 5, 5, 1]


def test_highs_semi_continuous_columns():
    import highspy

    m = libraries.Highspy(BOX).model
    m.changeColBounds(0, 3, 5)
    m.changeColIntegrality(0, highspy.HighsVarType.kSemiInteger)
    problem = to_problem(m)
    assert problem.semicontinuous == ((0, 3, 5),) and problem.integer[0]


@using("gurobipy")
def test_gurobis_logic_ranges_and_arrays():
    built = libraries.Gurobi(BOX)
    m, (a, b, c, z) = built.model, built.x
    m.addConstr((z == 0) >> (a + b >= 2))
    m.addSOS(2, [a, b, c], [2, 3, 1])
    m.addVar(3, 5, vtype="S")
    problem = to_problem(m)
    assert indicators(problem) == [("z", 0, ["a", "b"], 2, None)]
    assert sets(problem) == [(2, "cab")] and problem.semicontinuous == ((4, 3, 5),)

    m = libraries.Gurobi(BOX).model
    grid, family = m.addMVar((2, 2), ub=1, obj=1, name="same"), m.addVars("pq", ub=2, obj=1)
    m.addRange(3 * family["p"], 1, 4)
    twin = m.addVar(ub=7, obj=1, name="a")
    result = exactlp.solve(m)
    assert result[grid].tolist() == [[1, 1], [1, 1]] and result[2 * grid[0, 1] + 1] == 3
    assert result[family] == {"p": Fraction(4, 3), "q": 2} and result[twin] == 7


@using("gurobipy")
def test_an_audit_keeps_gurobis_answer_and_its_queued_edits():
    built = libraries.Gurobi(BOX)
    built.solve()
    built.x[2].UB = 1
    assert exactlp.audit(built.model).optimum == built.model.ObjVal == 31
    assert exactlp.solve(built.model).objective == 22


@using("gurobipy")
@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda m, x: m.addConstr(x[0] * x[1] <= 1, "area"), r"quadratic constraint \(area\)"),
        (lambda m, x: m.setObjective(x[0] * x[0]), "quadratic objective"),
        (lambda m, x: m.addGenConstrAbs(x[0], x[1], "size"), r"type ABS \(size\)"),
        (lambda m, x: m.setPWLObj(x[0], [0, 1, 2], [0, 1, 5]), "piecewise-linear objective"),
        (lambda m, x: [m.setObjectiveN(x[k], k) for k in (0, 1)], "several objectives"),
        (lambda m, x: m.setParam("LazyConstraints", 1), "only a callback knows"),
    ],
)
def test_what_gurobi_can_say_and_we_cannot(edit, message):
    built = libraries.Gurobi(BOX)
    edit(built.model, built.x)
    refused(built.model, message)


@using("pyscipopt")
def test_scips_logic_and_special_rows():
    built = libraries.Scip(BOX)
    m, (a, b, c, _), y = built.model, built.x, built.model.addVar("y", "B", obj=1)
    m.addConsKnapsack([y], [4], 3)
    assert exactlp.solve(m)[y] == 0
    m.addConsIndicator(a + b >= 2, y, activeone=False, name="k")
    m.addConsSOS2([a, b, c], [2, 3, 1])
    problem = to_problem(m)
    assert indicators(problem) == [("y", 0, ["indslack_k"], None, 0)]
    assert sets(problem) == [(2, "cab")]
    m.optimize()
    assert to_problem(m) == problem
    m.freeTransform()
    m.addCons(a * b <= 1, "area")
    refused(m, r"type 'nonlinear' \(area\)")


@using("ortools")
def test_mathopts_indicators_and_quadratics():
    built = libraries.MathOpt(BOX)
    m, (a, b, c, z) = built.model, built.x
    m.delete_variable(a)
    assert exactlp.solve(m)[[b, c, z]] == [5, 5, 1]
    m.add_indicator_constraint(indicator=z, activate_on_zero=True, implied_constraint=b + c >= 2)
    assert indicators(to_problem(m)) == [("z", 0, ["b", "c"], 2, None)]
    m.add_quadratic_constraint(b * c <= 1, name="area")
    refused(m, r"quadratic constraint \(area\)")


@using("ortools")
def test_an_answer_that_or_tools_has_dropped_is_not_accused():
    built = libraries.Pywraplp(BOX)
    built.solve()
    built.x[0].SetUb(4)
    with pytest.raises(InputError, match="changed after its Solve"):
        exactlp.audit(built.model)


@using("ortools")
@pytest.mark.parametrize("format", ["lp", "mps"])
def test_or_tools_rounds_its_files_and_the_adapter_does_not(format, tmp_path):
    built = libraries.Pywraplp(Plain(True, [1.0], 0.0, [("x", 0.0, 1234564.0, False)], []))
    m, values, path = built.model, built.solve(), tmp_path / f"m.{format}"
    lp, mps = m.ExportModelAsLpFormat(False), m.ExportModelAsMpsFormat(False, False)
    path.write_text(lp if format == "lp" else mps)
    assert not exactlp.audit(path, values).verdict.accuses
    assert exactlp.audit(m).verdict == "exact"


@using("mip")
def test_python_mips_files_and_sets(tmp_path):
    built = libraries.PythonMip(Plain.of(random_model(1)))
    built.solve()
    built.model.write(str(tmp_path / "a.sol"))
    assert exactlp.audit(built.model, tmp_path / "a.sol")
    built.model.add_sos([(built.x[0], 1), (built.x[1], 2)], 1)
    refused(built.model, "special ordered sets, which python-mip cannot give back")


@using("mip")
def test_python_mip_rounds_its_lp_files(tmp_path):
    rows = [("cap", [(0, 0.001234564)], None, 1.0)]
    built = libraries.PythonMip(Plain(False, [-1.0], 0.0, [("x", 0.0, None, False)], rows))
    values = built.solve()
    built.model.write(str(tmp_path / "m.lp"))
    assert not exactlp.audit(tmp_path / "m.lp", values).verdict.accuses
    assert exactlp.audit(built.model)


@pytest.fixture
def cobra(monkeypatch):
    """COBRApy would choose Gurobi, whose wheel's licence is for small models only."""
    import cobra

    monkeypatch.setattr(cobra.Configuration(), "solver", "glpk")
    return cobra


@using("cobra")
def test_the_growth_rate_of_e_coli(cobra):
    stored = importlib.resources.files("cobra") / "data" / "iJO1366.xml.gz"
    model = cobra.io.read_sbml_model(gzip.decompress(stored.read_bytes()).decode())
    solution = model.optimize()
    result, report = exactlp.solve(model), exactlp.audit(model, solution)
    assert float(result.objective) == pytest.approx(0.98237181272698, rel=1e-12)
    assert (report.verdict, report.optimum) == ("accurate", result.objective)
    assert result[model.reactions.BIOMASS_Ec_iJO1366_core_53p95M] == result.objective
    assert result[model.reactions.EX_glc__D_e] == result["EX_glc__D_e"] == -10
    assert result.problem.column_count == len(model.reactions)


@using("cobra")
def test_parsimonious_fba_keeps_the_reverse_variables(cobra):
    model = cobra.io.read_sbml_model(importlib.resources.files("cobra") / "data/textbook.xml.gz")
    cobra.flux_analysis.parsimonious.add_pfba(model, fraction_of_optimum=0.5)
    solution = model.optimize()
    result = exactlp.solve(model, floats="binary")
    assert sum(map(abs, result[model.reactions].values())) == result.objective
    assert float(result.objective) == pytest.approx(solution.objective_value)
    assert exactlp.audit(model, floats="binary") and exactlp.audit(model, solution, floats="binary")


CUTOFFS = {
    libraries.Gurobi: lambda model, value: model.setParam("Cutoff", value),
    libraries.Scip: lambda model, value: model.setObjlimit(value),
}


@pytest.mark.parametrize("library", libraries.cases(CUTOFFS))
def test_infeasible_under_a_cutoff_claims_only_that_nothing_beats_it(library):
    built = library(BOX._replace(rows=[*BOX.rows, ("no", [(0, 1.0), (3, 2.0)], None, 3.5)]))
    CUTOFFS[library](built.model, 40)
    built.solve()
    report = exactlp.audit(*built.audited)
    assert report and "cutoff of 40" in str(report)


@pytest.mark.parametrize(
    ("cutoff", "verdict"), [(31, "exact"), (31 - 1e-9, "accurate"), (30.9, "wrong-status")]
)
def test_a_cutoff_excuses_no_point_that_beats_it(cutoff, verdict):
    model = libraries.Highspy(BOX._replace(maximize=False, costs=[-c for c in BOX.costs])).model
    model.setOptionValue("objective_bound", -cutoff)
    model.modelStatusToString = lambda status: "Infeasible"
    assert exactlp.audit(model).verdict == verdict


@using("gurobipy")
def test_gurobi_makes_the_variable_of_an_indicator_binary():
    built = libraries.Gurobi(BOX)
    built.model.addGenConstrIndicator(built.x[0], True, built.x[1] <= 4.5)
    built.solve()
    assert exactlp.audit(built.model).optimum == built.model.ObjVal == 29


@using("pyscipopt")
def test_scip_matrices_are_keys():
    import pyscipopt

    model = pyscipopt.Model()
    x = model.addMatrixVar((1, 2), ub=3)
    rows = model.addMatrixCons(2 * x <= 5)
    model.setObjective(x.sum(), "maximize")
    result = exactlp.solve(model)
    assert result[2 * x + 1].tolist() == [[6, 6]]
    assert result.duals[rows].tolist() == [[Fraction(1, 2)] * 2]


def cobra_chain():
    import cobra

    model, food = cobra.Model(), cobra.Metabolite("food")
    uptake, growth = cobra.Reaction("uptake", lower_bound=-6), cobra.Reaction("growth")
    uptake.add_metabolites({food: -1})
    growth.add_metabolites({food: -3})
    model.add_reactions([uptake, growth])
    model.objective = growth
    return model


@using("cobra")
def test_parsimonious_fluxes_are_judged_by_the_models_objective():
    from cobra.flux_analysis import pfba

    model = cobra_chain()
    assert exactlp.audit(model, pfba(model))
    assert exactlp.audit(model, pfba(model, fraction_of_optimum=0.5)).verdict == "wrong-value"


@using("cobra")
def test_values_that_cobras_solver_has_dropped_are_no_crash(monkeypatch):
    model = cobra_chain()
    model.optimize()
    monkeypatch.setattr(type(model.solver), "primal_values", property(lambda solver: 1 / 0))
    with pytest.raises(InputError, match="optimize"):
        exactlp.audit(model)
