"""Each verdict is reached by spoiling a right answer."""

import json
from fractions import Fraction

import pytest

import exactlp
from exactlp import InputError, audit
from tests.lps import DATA, make_problem, random_lp

SOLUTIONS = DATA / "solutions"
MIN, INT = SOLUTIONS / "min.mps", SOLUTIONS / "int.mps"
RIGHT = {"x": Fraction(14, 3), "y": Fraction(4, 3), "u": 2, "z": 2, "w": 0}


@pytest.fixture
def spoiled(tmp_path):
    def spoil(name, *changes):
        text = (SOLUTIONS / name).read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return spoil


def test_exact():
    report = audit(MIN, RIGHT)
    assert (report.verdict, report.error, report.violations) == ("exact", 0, ())
    assert report


def test_accurate_ends_exactly_at_the_tolerance():
    problem = make_problem([0], [(None, [1], 1000)])
    limit = 1000 + Fraction(1, 1000)
    assert audit(problem, [limit]).verdict == "accurate"
    assert audit(problem, [limit + Fraction(1, 10**40)]).verdict == "infeasible-point"
    assert audit(problem, [limit], tolerance=0).verdict == "infeasible-point"


def test_infeasible_point_names_what_is_broken():
    report = audit(MIN, RIGHT | {"z": "2.5", "u": "1.5"})
    assert (report.verdict, bool(report)) == ("infeasible-point", False)
    (worst,) = report.violations
    assert (worst.kind, worst.name, worst.absolute, worst.relative) == ("bound", "z", 0.5, 0.25)


def test_integrality_is_never_relative():
    problem = make_problem([0], integer=[0])
    (worst,) = audit(problem, ["1000000.4"]).violations
    assert (worst.kind, worst.relative, worst.excused_by) == ("integrality", Fraction(2, 5), None)


def test_wrong_value_of_a_feasible_point():
    report = audit(MIN, RIGHT | {"x": 5, "y": 1})
    assert (report.verdict, report.error) == ("wrong-value", Fraction(1, 3))
    assert report.correct_digits == 1


def test_wrong_value_that_is_too_good():
    problem = make_problem([10**7], [(0, [1], None)], [(None, None)])
    report = audit(problem, ["-1e-7"])
    assert (report.verdict, report.error) == ("wrong-value", -1)


def test_wrong_value_of_the_stated_objective(spoiled):
    report = audit(MIN, spoiled("min.highs.sol", ("Objective 10.6", "Objective 11.6")))
    assert report.verdict == "wrong-value"
    assert "not the point's own" in report.cause


@pytest.mark.parametrize("word", ["Infeasible", "Unbounded", "Primal infeasible or unbounded"])
def test_wrong_status_denies_an_optimum(word, spoiled):
    report = audit(MIN, spoiled("min.highs.sol", ("Optimal", word)))
    assert (report.verdict, report.optimum) == ("wrong-status", Fraction(32, 3))


def test_a_point_for_a_model_without_an_optimum(spoiled):
    unbounded = spoiled(
        "min.mps",
        ("cost                 5   bal ", "cost                -5   need"),
        ("    w         band                 1\n", ""),
    )
    assert audit(unbounded, RIGHT).verdict == "wrong-status"
    stopped = spoiled("min.highs.sol", ("Optimal", "Time limit reached"))
    assert audit(unbounded, stopped).verdict == "wrong-value"


def test_undecided_says_what_is_proven(cli):
    done = cli("audit", INT, SOLUTIONS / "int.scip-exact.sol", "--time-limit", 0, "--json")
    report = json.loads(done.out)
    assert (done.code, report["verdict"], report["status"]) == (3, "undecided", "unknown")
    assert report["incumbent"] == "-58/3" and "optimum" not in report


def test_a_broken_point_needs_no_time():
    assert audit(MIN, RIGHT | {"w": -1}, time_limit=0).verdict == "infeasible-point"


def test_the_writers_digits_excuse_what_a_plain_lists_do_not():
    report = audit(MIN, SOLUTIONS / "min.glpk-o.txt", tolerance="1e-9")
    assert report.verdict == "accurate" and "digits that its writer prints" in report.reason
    same = audit(MIN, RIGHT | {"x": "4.66667", "y": "1.33333"}, tolerance="1e-9")
    assert same.verdict == "wrong-value"


def test_a_short_token_gets_no_more_allowance_than_its_writer(spoiled):
    assert (
        audit(MIN, spoiled("min.highs.sol", ("x 4.6666666666667", "x 4.7"))).verdict
        == "infeasible-point"
    )


def test_a_basis_that_is_one_pivot_away(tmp_path):
    problem = make_problem([-3, -5], [(None, [1, 2], 8), (None, [3, 2], 12)])
    (tmp_path / "a.bas").write_text("NAME\n XU x2 r1\nENDATA\n")
    report = audit(problem, tmp_path / "a.bas")
    assert (report.verdict, report.point_objective) == ("wrong-value", -20)
    assert (report.basis.optimal, report.basis.pivots) == (False, 1)


def test_wrong_duals_are_reported_but_the_verdict_is_on_the_point(spoiled):
    report = audit(MIN, spoiled("min.highs.sol", ("cap -0.666", "cap 0.666")))
    assert report.verdict == "accurate"
    assert ("dual", "cap", None) in [
        (v.kind, v.name, v.excused_by) for v in report.duals.violations
    ]


def test_rounding_exposes_a_big_m_leak():
    rows = [(None, [1, -(10**8)], 0), (5, [1, 0], None)]
    problem = make_problem([1, 700], rows, [(0, None), (0, 1)], integer=[1])
    report = audit(problem, [5, 5e-8])
    assert (report.verdict, report.optimum) == ("wrong-value", 705)
    assert (report.rounding.moved, report.rounding.status) == (1, "infeasible")
    assert report.cause.startswith("A big-M leak: x2 = 5e-08")


def test_a_rounded_list_is_told_why_it_fails():
    report = audit(make_problem([0, 0], [(0, [3, -1], 0)]), ["3333.3333", 10000])
    assert report.verdict == "infeasible-point"
    assert "a plain list gets no allowance" in report.cause


def test_our_own_optima_are_exact_and_hold_as_floats():
    optimal = 0
    for seed in range(80):
        problem = random_lp(seed, 5, 5)
        if (result := exactlp.solve(problem)).status == "optimal":
            optimal += 1
            assert audit(problem, result.values).verdict == "exact"
            assert audit(problem, [float(value) for value in result.values.values()])
    assert optimal > 20


@pytest.mark.parametrize("tolerance", [-1, "tight", float("nan")])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(InputError, match="the tolerance must be a number, 0 or more"):
        audit(MIN, RIGHT, tolerance=tolerance)


def test_the_command_gives_the_verdict_first_and_saves_the_proof(cli, spoiled, tmp_path):
    wrong, proof = spoiled("min.cbc.sol", ("Optimal", "Infeasible")), tmp_path / "truth.json"
    done = cli("audit", MIN, wrong, "--certificate", proof)
    assert done.code == 1
    assert done.out.startswith(
        "Verdict    wrong-status: the claim is infeasible, but the model has"
    )
    checked = cli("check", MIN, proof)
    assert checked.code == 0 and "32/3" in checked.out


def test_json_has_the_findings(cli):
    done = cli("audit", MIN, SOLUTIONS / "min.highs.sol", "--json")
    report = json.loads(done.out)
    assert (done.code, report["verdict"], report["optimum"]) == (0, "accurate", "32/3")
    assert report["basis"] == {"optimal": True, "pivots": 0}
    assert Fraction(report["stated_objective"]) - Fraction(32, 3) == Fraction(report["error"])


def test_names_cannot_steer_the_terminal():
    problem = make_problem([1]).replace(column_names=("\x1b[2Jx",), name="\x1b[31m")
    text = str(audit(problem, [-1]))
    assert "\x1b" not in text and "\\x1b[2Jx" in text


def test_an_integer_answer_under_the_wrong_sense_is_not_excused_by_a_gap():
    model = exactlp.Model()
    x, y = model.add_variable("x", upper=3, integer=True), model.add_variable("y", binary=True)
    model.maximize(2 * x - 5 * y)
    report = audit(model, {x: 0, y: 1})  # what CBC answers, since it ignores OBJSENSE
    assert report.verdict == "wrong-value" and "optimal under minimize" in report.cause
    assert "--gap" not in str(report)
    near = audit(model, {x: 2, y: 0})
    assert near.cause is None and "--gap 0.334" in str(near)


def test_a_log_is_not_just_called_an_answer_to_another_model(tmp_path):
    (tmp_path / "log").write_text("Simplex iterations: 2\nObjective value: 15\n")
    with pytest.raises(InputError, match="a log and not a solution"):
        audit(MIN, tmp_path / "log")
