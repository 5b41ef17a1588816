"""Right answers that must not be accused or refused, each beside a wrong one that must be."""

import json
import random
import re
from fractions import Fraction

import pytest

import exactlp
from exactlp import FormatError, InputError, Model, audit
from exactlp.auditing import truth
from tests.lps import DATA, make_problem

ANSWERS = DATA / "answers"
FURNITURE, START, NOISE = (ANSWERS / f"{name}.lp" for name in ("furniture", "mipstart", "noise"))


@pytest.fixture
def saved(tmp_path):
    def save(text, name="answer.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("model", "answer", "optimum"),
    [
        ("constant.gurobi.lp", "constant.gurobi.json", 8),
        ("constant.gurobi.lp", "constant.gurobi.sol", 8),
        ("mipstart.lp", "mipstart.scip.mst", 10),
        ("obj_no_space.lp", "obj_no_space.sol", 10),
        ("furniture.lp", "furniture.three_columns.csv", Fraction(1286145, 16)),
    ],
)
def test_what_real_tools_write(model, answer, optimum):
    report = audit(ANSWERS / model, ANSWERS / answer)
    assert (report.verdict, report.optimum) == ("exact", optimum)
    assert ("was solved for" in str(report.notes)) == (model == "mipstart.lp")


@pytest.mark.parametrize("extra", ["Constant 1", "ONE_VAR_CONSTANT 1", "__dummy 0", "Rgr1 3"])
def test_a_writers_column_may_be_only_in_the_answer(extra, saved):
    assert audit(make_problem([1], [(1, [1], 4)]), saved(f"x1 1\n{extra}\n")).verdict == "exact"


def test_a_writers_column_may_be_only_in_the_model(saved):
    model = saved("Minimize\n -x\nSubject To\n c: x - Rgc = 1\nBounds\n Rgc <= 3\nEnd\n", "m.lp")
    assert audit(model, {"x": 4}).verdict == "exact"
    assert "breaks row c by 1" in audit(model, {"x": 5}).reason
    assert not audit(ANSWERS / "constant.gurobi.lp", {"x": 1, "Constant": 0})


def test_a_users_own_fixed_column_is_not_filled_in(saved):
    model = saved("Minimize\n x + 7 k\nSubject To\n c: x >= 1\nBounds\n k = 1\nEnd\n", "m.lp")
    assert audit(model, saved("=obj= 8\nx 1\n")).verdict == "infeasible-point"


CPLEX_START = """<?xml version="1.0"?><CPLEXSolutions><CPLEXSolution>
<header MIPStartEffortLevel="0" writeLevel="2"/>
<variables><variable name="y" index="1" value="2"/></variables></CPLEXSolution></CPLEXSolutions>"""


@pytest.mark.parametrize(
    ("text", "verdict", "is_completed"),
    [
        ("# MIP start\ny 2\n", "exact", True),
        (CPLEX_START, "exact", True),
        ("=obj= 10\ny 2\n", "exact", True),
        ("=obj= 11\ny 2\n", "wrong-value", True),
        ("=obj= 7\ny 1\n", "wrong-value", True),
        ("=obj= 4\ny 2\n", "wrong-value", False),  # zeros fit the objective
        ("=obj= 10\nx 0\ny 2\n", "wrong-value", False),  # a continuous column is listed
        ("=obj= 10\ny 3\n", "infeasible-point", False),
    ],
)
def test_a_start_is_completed_only_when_zeros_cannot_be_meant(text, verdict, is_completed, saved):
    report = audit(START, saved(text))
    assert (report.verdict, "was solved for" in str(report.notes)) == (verdict, is_completed)


@pytest.mark.parametrize("text", ["y 2\n", "# Objective value = 4\ny 2\n"])
def test_a_complete_format_without_its_continuous_columns_is_cut_short(text, saved):
    with pytest.raises(InputError, match="nothing is given for column 'x'"):
        audit(START, saved(text))


ROWS = [("chairs", "1435.25", "0"), ("tables", "60.25", "1247.25"), ("desks", "1.5", "-8.5")]


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Variable;Reduced Cost;Value", "{0};{2};{1}"),
        (",name,value,rc", "7,{0},{1},{2}"),
        (",fluxes,reduced_costs", "{0},{1},{2}"),
        ('"VarName","X","RC"', '"{0}","{1}","{2}"'),
        ("Plan for May\n\nname\tvalue\tremark", "{0}\t{1}\tat its limit"),
        ("name value reduced cost", "{0}  {1}  {2}"),
        ("| name | value | rc |\n|---|---|---|", "| {0} | {1} | {2} |"),
        ("value,name", "{1},{0}"),
        ("The value of each variable", "{0} {1}"),
    ],
)
def test_a_header_says_which_column_has_the_values(header, line, saved):
    text = "\n".join([header, *[line.format(*row) for row in ROWS]])
    assert audit(FURNITURE, saved(text)).verdict == "exact"
    assert audit(FURNITURE, saved(text.replace("1435", "1434"))).verdict == "wrong-value"


def test_an_unquoted_name_may_hold_commas(saved):
    model = make_problem([1], [(1, [1], 4)]).replace(column_names=("x[1,2]",))
    assert audit(model, saved("name,value,rc\nx[1,2],1,0\n")).verdict == "exact"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ((ANSWERS / "furniture.bad_cell.csv").read_text(), 1, "'12 units' is not a number"),
        ("name,value\nchairs,n/a\ntables,60.25\ndesks,1.5\n", 2, "'n/a' is not a number"),
        ("chairs,\ntables,60.25\ndesks,1.5\n", 1, "the value is missing"),
        ("chairs,1\ntables,6 kg\ndesks,1.5\n", 2, "'6 kg' is not a number"),
        ("chairs,1 kg\ntables,6 kg\ndesks,1 kg\n", 1, "'1 kg' is not a number"),
        ("name,value,rc\nchairs,many,0\ntables,6,0\ndesks,1,0\n", 2, "'many' is not a number"),
        ("name,value,rc\nchairs,1,435.25,0\ntables,6,0\n", 2, "4 cells, and the header 3"),
        ("chairs,1,0\ntables,6,0\ndesks,1,0\n", 1, "add a header"),
    ],
)
def test_a_bad_cell_is_named_with_its_line(text, line, cause, saved):
    with pytest.raises(FormatError, match=cause) as refusal:
        audit(FURNITURE, saved(text))
    assert refusal.value.line == line


def test_python_mips_file_has_no_objective_and_no_zeros(saved):
    model, head = make_problem([-1, 2, -1], [(None, [1, 1, 0], 3), (None, [0, 0, 1], 2)]), "0.0"
    text = f"Feasible solution - objective {head}\n0 x1 3.0 -1.0\n1 x3 2.0 -1.0\n"
    report = audit(model, saved(text))
    assert (report.verdict, report.writers) == ("exact", ("python-mip",))
    assert audit(model, saved(text.replace("3.0", "2.0"))).verdict == "wrong-value"
    with pytest.raises(FormatError, match="expected the index 0"):
        audit(model, saved(text.replace("0 x1 3.0 -1.0\n", "")))


ROUNDED = """\\ Generated by MPModelProtoExporter
Maximize
 Obj: +1 x
Subject to
 c: +1 x >= 3
Bounds
 0 <= x <= 1.23456e+06
End
"""


def test_an_answer_is_not_blamed_for_a_rounded_model_file(saved, cli):
    model = saved(ROUNDED, "m.lp")
    done = cli("audit", model, saved("x 1234564"))
    assert done.code == 3 and "file was rounded" in done.out and "audit(solver)" in done.out
    assert audit(exactlp.read(model), [1234564]).verdict == "undecided"
    assert audit(model, [1234560]).verdict == "exact"
    for far_off in (1234600, 1200000):
        assert audit(model, [far_off]).verdict.accuses
    assert audit(saved(ROUNDED.partition("\n")[2], "m.lp"), [1234564]).verdict.accuses


def test_gurobis_basis_codes_may_be_written_as_floats(saved):
    def answer(code):
        info, row = {"Status": 2, "ObjVal": 1}, {"ConstrName": "r1", "Pi": 1, "CBasis": -1.0}
        column = {"VarName": "x1", "X": 1, "VBasis": code}
        return saved(json.dumps({"SolutionInfo": info, "Vars": [column], "Constrs": [row]}))

    model = make_problem([1], [(1, [1], None)])
    assert audit(model, answer(0.0)).basis.optimal
    with pytest.raises(FormatError, match="is not a code of VBasis"):
        audit(model, answer(0.5))


@pytest.fixture
def hundred():
    model = Model()
    x = model.add_variable("x", integer=True)
    model.add_constraint(2 * x <= 200, "cap")
    model.maximize(x)
    return model


def test_a_gap_excuses_a_worse_value_and_nothing_else(hundred, saved):
    assert audit(hundred, [97], gap=0.03).verdict == "accurate"
    assert audit(hundred, [100], gap=0.03).verdict == "exact"
    assert audit(hundred, [96], gap=0.03).verdict == "wrong-value"
    assert audit(hundred, [101], gap=0.03).verdict == "infeasible-point"
    assert audit(hundred, saved("=obj= 98\nx 98"), gap=0.03)
    for misstated in (99, 101):
        assert not audit(hundred, saved(f"=obj= {misstated}\nx 98"), gap=0.03)


@pytest.mark.parametrize("constant", [0, 201, -150])
def test_the_gap_that_the_report_names_is_enough_and_no_more(hundred, constant):
    hundred.maximize(hundred.variables["x"] + constant)
    report = audit(hundred, [93])
    named = Fraction(re.search(r"--gap (\S+)", str(report.notes))[1])
    assert report.verdict == "wrong-value" and audit(hundred, [93], gap=named)
    assert not audit(hundred, [93], gap=named * Fraction(98, 100))


def test_a_gap_spares_the_rest_of_a_long_search(monkeypatch):
    rng, model = random.Random(1), Model()
    x = [model.add_variable(f"x{j}", binary=True) for j in range(24)]
    for _ in range(4):
        model.add_constraint(sum(rng.randint(1, 99) * v for v in x) <= 600)
    model.maximize(sum(rng.randint(50, 99) * v for v in x))
    best = list(exactlp.solve(model).values.values())
    monkeypatch.setattr(truth, "_SHORT_SEARCH_NODES", 0)
    report = audit(model, best, gap=0.2)
    assert (report.verdict, report.optimum) == ("accurate", None)
    assert report.incumbent <= report.bound <= report.point_objective * Fraction(6, 5)
    assert audit(model, [0] * 12 + best[12:], gap=0.2).verdict == "wrong-value"


def test_noise_in_the_data_is_allowed_for_only_on_request(cli, tmp_path):
    answer, proof = ANSWERS / "noise.txt", tmp_path / "p.json"
    done = cli("audit", NOISE, answer)
    assert done.code == 1 and "wrong-status" in done.out and "--data-tolerance 1e-09" in done.out
    done = cli("audit", NOISE, "--data-tolerance", "1e-9", answer, "--certificate", proof)
    assert done.code == 0 and "accurate" in done.out
    assert cli("check", f"{proof}.mps", proof).code == 0
    assert audit(NOISE, answer, data_tolerance=1e-17).verdict == "wrong-status"
    assert audit(NOISE, [0.1, 0.1], data_tolerance=1e-9).verdict == "infeasible-point"
    assert "--data-tolerance" not in str(audit(make_problem([1], [(2, [1], 1)]), [1]))


def test_a_data_tolerance_judges_the_objective_too():
    model = exactlp.read(NOISE)
    model.minimize(model.add_variable("z", upper=5))
    assert audit(model, [0.1, 0.2, 0], data_tolerance=1e-9).verdict == "accurate"
    assert audit(model, [0.1, 0.2, 1], data_tolerance=1e-9).verdict == "wrong-value"


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        (100, "exact"),
        (100.9, "accurate"),
        (99.1, "accurate"),
        (101.1, "infeasible-point"),
        (98.9, "wrong-value"),
    ],
)
def test_a_side_may_move_either_way_by_the_data_tolerance(value, verdict):
    model = make_problem([-1], [(None, [1], 100)])
    assert audit(model, [value], data_tolerance=0.01).verdict == verdict


def test_a_data_tolerance_hides_no_better_integer_point(hundred):
    assert audit(hundred, [99], data_tolerance=0.01).verdict == "wrong-value"


def test_a_claim_needs_no_file(cli):
    assert audit(NOISE, status="infeasible").verdict == "exact"
    assert audit(NOISE, status="unbounded").verdict == "wrong-status"
    assert audit(make_problem([-1]), status="infeasible or unbounded").verdict == "exact"
    assert audit(FURNITURE, status="infeasible", data_tolerance=1e-6).verdict == "wrong-status"
    assert cli("audit", FURNITURE, "--status", "infeasible").code == 1
    assert cli("audit", FURNITURE).code == 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"status": "optimal"}, "needs an answer"),
        ({"status": "fine"}, "the status is one of"),
        ({"status": "infeasible", "gap": -1}, "the gap must be"),
        ({"status": "infeasible", "data_tolerance": "some"}, "the data tolerance must be"),
    ],
)
def test_bad_keywords(keywords, message):
    with pytest.raises(InputError, match=message):
        audit(FURNITURE, **keywords)


def test_a_gap_above_1_is_allowed_but_not_advised(hundred):
    hundred.maximize(hundred.variables["x"] - 99)  # the point has -6, and the optimum is 1
    assert "--gap" not in str(audit(hundred, [93]))
    assert audit(hundred, [93], gap="7/6") and not audit(hundred, [93], gap="1.16")
