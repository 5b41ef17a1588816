"""Logical constraints, from each library that has them to a proven answer and an audit."""

import pytest

import exactlp
from tests.adapters import libraries
from tests.adapters.libraries import cases, with_values
from tests.adapters.test_libraries import BOX

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

# Without logic the optimum is 31, at (2, 5, 5, 1).
INDICATORS = {
    libraries.Gurobi: lambda m, z, row: m.addConstr((z == 1) >> row),
    libraries.Scip: lambda m, z, row: m.addConsIndicator(row, z),
    libraries.MathOpt: lambda m, z, row: m.add_indicator_constraint(
        indicator=z, implied_constraint=row
    ),
}
SETS = {
    libraries.Gurobi: lambda m, members: m.addSOS(2, members, [1, 2, 3]),
    libraries.Scip: lambda m, members: m.addConsSOS2(members, [1, 2, 3]),
}


@pytest.mark.parametrize("library", cases(INDICATORS))
def test_an_indicator(library):
    built = library(BOX)
    INDICATORS[library](built.model, built.x[3], built.x[2] <= 4)
    assert exactlp.solve(built.model)[built.x] == [3, 5, 4, 1]
    built.solve()
    report = exactlp.audit(*built.audited)
    assert report and report.optimum == 29


@pytest.mark.parametrize("library", cases(SETS))
def test_a_set(library):
    built = library(BOX)
    a, b, c, _ = built.x
    SETS[library](built.model, [b, a, c])
    assert exactlp.solve(built.model)[built.x] == [5, 0, 5, 1]
    built.solve()
    assert exactlp.audit(*built.audited)
    assert exactlp.audit(built.model, with_values(built, [2, 5, 5, 1])).violations[0].kind == "set"


@pytest.mark.parametrize("library", cases([libraries.Gurobi, libraries.Highspy]))
def test_a_semi_continuous_column(library):
    built = library(BOX)
    if library is libraries.Gurobi:
        built.x[0].LB, built.x[0].VType = 4.5, "S"
    else:
        import highspy

        built.model.changeColBounds(0, 4.5, 5)
        built.model.changeColIntegrality(0, highspy.HighsVarType.kSemiContinuous)
    assert exactlp.solve(built.model)[built.x] == [0, 5, 5, 1]
    built.solve()
    assert exactlp.audit(*built.audited)


def test_a_data_tolerance_and_a_repair_keep_the_logic():
    model = exactlp.Model()
    z, x = model.add_variable("z", binary=True), model.add_variable("x", upper=9)
    model.add_indicator(z, x >= 4)
    model.add_constraint(z >= 1, "on")
    model.add_constraint(x <= 3.999, "cap")
    assert exactlp.audit(model, [1, 4], data_tolerance=0.001).verdict == "accurate"
    assert not exactlp.audit(model, [1, 3], data_tolerance=0.001)
    assert [(c.name, c.new) for c in exactlp.repair(model).changes] == [("cap", 4)]
