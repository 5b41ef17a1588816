"""Whole files: the samples, and what the installed modelling tools write."""

import re
import shutil
import subprocess
from fractions import Fraction

import highspy
import pytest

import exactlp
from tests.formats.model_texts import caught
from tests.lps import DATA, answer, expected_rows

SAMPLES = expected_rows("models")
WARNS_WITHOUT_A_NOTE = {"lp_casual_typing.lp", "lp_exponent_or_name.lp"}


@pytest.mark.parametrize(
    ("name", "status", "objective", "note"), SAMPLES, ids=[r[0] for r in SAMPLES]
)
def test_samples(name, status, objective, note, tmp_path):
    bare = shutil.copy(DATA / "models" / name, tmp_path / "no suffix")
    for path in (DATA / "models" / name, bare):
        if status == "refused":
            with pytest.raises(exactlp.FormatError) as error:
                exactlp.read(path)
            assert note in error.value.cause
            assert error.value.line > 0
            continue
        model, warnings = caught(exactlp.read, path)
        assert bool(warnings) == (note.startswith("warn:") or name in WARNS_WITHOUT_A_NOTE)
        assert all(re.match(rf"{re.escape(str(path))}:\d+: ", warning) for warning in warnings)
        assert answer(exactlp.solve(model)) == (status, Fraction(objective) if objective else None)


@pytest.mark.parametrize("name", ["mps_rationals.mps", "lp_bom_crlf.lp", "ine_linearity.ine"])
@pytest.mark.parametrize("suffix", [".mps", ".lp", ".ine", ".txt", ".mps.gz"])
def test_the_content_overrules_the_suffix(name, suffix, tmp_path):
    copy = shutil.copy(DATA / "models" / name, tmp_path / f"m{suffix}")
    assert exactlp.read(copy).to_problem() == exactlp.read(DATA / "models" / name).to_problem()


# Every tool below is given this model. Each limit binds, so a misread one moves the optimum.
#   maximise 3 a + 2 n + 5 b - f - 2 g + 7, with n integer, b binary, f free, -4 <= g <= -1,
#   a <= 5/2, a + n + b <= 41/4 and -3 <= f - g <= 6
OPTIMUM = 3 * Fraction(9, 4) + 2 * 7 + 5 + 7 + 8 + 7


def optimum(path):
    return exactlp.solve(caught(exactlp.read, path)[0]).objective


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("method", "keywords"),
    [("writeLP", {}), ("writeMPS", {}), ("writeMPS", {"with_objsense": True})],
)
def test_files_from_pulp(method, keywords, tmp_path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    a, f = pulp.LpVariable("a[1,x]", 0, 2.5), pulp.LpVariable("a rather long free name")
    n, b = pulp.LpVariable("n", 0, cat="Integer"), pulp.LpVariable("b", cat="Binary")
    g = pulp.LpVariable("g", -4, -1)
    model += 3 * a + 2 * n + 5 * b - f - 2 * g
    model += a + n + b <= 10.25, "cap"
    model += f - g >= -3
    model += f - g <= 6
    getattr(model, method)(str(tmp_path / "m"), **keywords)
    assert optimum(tmp_path / "m") == OPTIMUM - 7  # PuLP would not write the constant


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_files_from_highs(suffix, tmp_path):
    highs, path = highspy.Highs(), tmp_path / f"m{suffix}"
    highs.silent()
    a, f = highs.addVariable(0, 2.5), highs.addVariable(-highspy.kHighsInf)
    n, b, g = highs.addIntegral(), highs.addBinary(), highs.addVariable(-4, -1)
    highs.addConstr(a + n + b <= 10.25)
    highs.addConstr(-3 <= f - g <= 6)
    highs.setObjective(3 * a + 2 * n + 5 * b - f - 2 * g + 7, highspy.ObjSense.kMaximize)
    highs.writeModel(str(path))
    assert optimum(path) == OPTIMUM


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("labels", [False, True])
def test_files_from_pyomo(suffix, labels, tmp_path):
    pyomo = pytest.importorskip("pyomo.environ")
    m = pyomo.ConcreteModel()
    m.a, m.f, m.g = (
        pyomo.Var([(1, "x y")], bounds=(0, 2.5)),
        pyomo.Var(),
        pyomo.Var(bounds=(-4, -1)),
    )
    m.n, m.b = pyomo.Var(within=pyomo.NonNegativeIntegers), pyomo.Var(within=pyomo.Binary)
    a = m.a[1, "x y"]
    m.cap = pyomo.Constraint(expr=a + m.n + m.b <= 10.25)
    m.band = pyomo.Constraint(expr=(-3, m.f - m.g, 6))
    m.gain = pyomo.Objective(expr=3 * a + 2 * m.n + 5 * m.b - m.f - 2 * m.g + 7, sense=-1)
    m.write(str(tmp_path / f"m{suffix}"), io_options={"symbolic_solver_labels": labels})
    assert optimum(tmp_path / f"m{suffix}") == OPTIMUM


@pytest.mark.parametrize("name", ["plan.lp", "plan.fixed.mps", "plan.free.mps"])
def test_stored_files_from_glpk(name):
    # GLPK's MPS has no sense, so there the objective is negated.
    assert optimum(DATA / "glpk" / name) == (OPTIMUM if name == "plan.lp" else 7 - OPTIMUM)


@pytest.mark.skipif(shutil.which("glpsol") is None, reason="needs GLPK")
@pytest.mark.parametrize("flag", ["--wlp", "--wmps", "--wfreemps"])
def test_files_from_glpk(flag, tmp_path):
    command = ["glpsol", "--math", DATA / "glpk" / "cost.mod", "--check", flag, tmp_path / "m"]
    subprocess.run(command, check=True, capture_output=True)
    assert optimum(tmp_path / "m") == 7 - OPTIMUM
