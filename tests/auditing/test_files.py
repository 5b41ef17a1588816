"""What real solvers wrote, whole and damaged."""

import json
import re
from fractions import Fraction

import pytest

from exactlp import InputError, audit
from tests.lps import DATA, expected_rows

SOLUTIONS = DATA / "solutions"
MIN = SOLUTIONS / "min.mps"
SAMPLES = [row for row in expected_rows("solutions") if ".vipr" not in row[1]]
THIRDS = {"x": "4.666666666667", "y": "1.333333333333", "u": "2", "z": "2", "w": "0"}


def sample(name):
    return (SOLUTIONS / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("model", "name", "writer", "optimum"), SAMPLES, ids=[r[1] for r in SAMPLES]
)
def test_every_sample_holds(model, name, writer, optimum):
    path = SOLUTIONS / name
    files = [path.with_suffix(".sol"), path] if path.suffix == ".dual" else [path]
    report = audit(SOLUTIONS / model, *files)
    assert report.verdict in ("exact", "accurate")
    assert (report.status, report.optimum) == ("optimal", Fraction(optimum))
    assert report.basis is None or report.basis.optimal
    assert (report.basis is not None) >= (path.suffix == ".bas")
    assert (report.duals is not None) >= (path.suffix == ".dual")
    if report.duals is not None:
        assert abs(report.duals.gap) < Fraction(1, 10**4)


@pytest.mark.parametrize("row", expected_rows("runs"), ids=lambda row: row[1])
def test_runs_without_an_optimum_or_with_long_names(row):
    model, name, _, *expected = row
    report = audit(DATA / "runs" / model, DATA / "runs" / name)
    assert [report.claimed_status, report.status, report.verdict] == expected


def test_the_files_of_one_run_combine():
    report = audit(MIN, [SOLUTIONS / f"min.soplex.{suffix}" for suffix in ("bas", "dual", "sol")])
    assert report.verdict == "accurate"
    assert report.basis.optimal and report.duals is not None


def test_the_files_of_two_runs_do_not(written):
    other = written("x 4\ny 2\nu 2\nz 2\nw 0\n")
    with pytest.raises(InputError, match=r"not of the same run.*x is 4"):
        audit(MIN, SOLUTIONS / "min.highs.sol", other)


NO_PRIMAL = "No primal information available.\n"
CLASH = "Minimize\n obj: x\nSubject To\n low: x >= 2\n high: x <= 1\nEnd\n"


@pytest.mark.parametrize("order", [1, -1])
def test_soplex_tells_of_infeasibility_in_its_file_of_duals(order, written):
    ray = "Dual ray (name, value):\nlow 1\nhigh -1\nAll other entries are zero (within 1.0e-16).\n"
    files = [written(NO_PRIMAL), written(ray, "answer.dual")][::order]
    report = audit(written(CLASH, "clash.lp"), *files)
    assert (report.claimed_status, report.verdict) == ("infeasible", "exact")
    with pytest.raises(InputError, match="not of the same run"):
        audit(MIN, *[files[::order][0], SOLUTIONS / "min.highs.sol"][::order])


def test_the_last_basis_of_a_run_without_a_point_is_not_accused(written):
    basis = written("NAME  soplex.bas\n XL x low\nENDATA\n", "answer.bas")
    report = audit(written(CLASH, "clash.lp"), written(NO_PRIMAL), basis)
    assert (report.verdict, report.status, report.violations) == ("undecided", "infeasible", ())


def test_nopresol_is_advised_only_where_it_helps(written):
    model = written("Maximize\n obj: x\nSubject To\nGeneral\n x\nEnd\n", "ray.lp")
    (note,) = audit(model, written("c Problem:\ns mip 0 1 u 0\nj 1 0\ne o f\n")).notes
    assert "relaxation" in note and "--nopresol" not in note
    runs = DATA / "runs"
    (note,) = audit(runs / "infeasible.mps", runs / "infeasible.glpk-presolved.sol").notes
    assert "--nopresol" in note


def test_duals_alone_are_no_answer():
    with pytest.raises(InputError, match="duals but no values"):
        audit(MIN, SOLUTIONS / "min.soplex.dual")


def test_a_cbc_row_may_have_its_columns_name_and_numbers(written):
    model = written("min\n x + 2 y\nst\n x: x >= 0\n y: y >= 3\nend\n", "same.lp")
    lines = "0 x 0 0\n1 y 3 2\n0 x 0 0\n1 y 3 0\n"
    assert audit(model, written(f"Optimal - objective value 6\n{lines}")).verdict == "exact"


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{name} {value}\n" for name, value in THIRDS.items()),
        "".join(f"{name} = {value}\r\n" for name, value in THIRDS.items()),
        "\ufeffname,value\n" + "".join(f'"{name}",{value}\n' for name, value in THIRDS.items()),
        "Plan\n\n" + "".join(f"{k};{v.replace('.', ',')};\n" for k, v in THIRDS.items()),
        "name,solution\n" + "".join(f"** {name},{value}\n" for name, value in THIRDS.items()),
        json.dumps({name: float(value) for name, value in THIRDS.items()}),
    ],
)
def test_plain_lists(text, written):
    report = audit(MIN, written(text))
    assert report.point_objective == Fraction("10.666666666667")
    assert (report.verdict, report.writers) == ("accurate", ("plain list",))


def test_a_comma_that_may_separate_thousands_is_refused(written):
    with pytest.raises(InputError, match="'4,667' can be read in two ways"):
        audit(MIN, written("x;4,667\ny;1,333\nu;2\nz;2\nw;0\n"))


NAMED = ["highs.sol", "highs-pretty.sol", "cbc.sol", "cplex.sol", "glpk-o.txt", "gurobi.sol"]
NAMED += ["gurobi.json", "scip.sol", "soplex.sol"]


def refusal(cli, *files):
    done = cli("audit", *files)
    assert (done.code, done.out) == (2, "")
    return done.err


@pytest.mark.parametrize("layout", [*NAMED, "glpk-w.sol", "highs.bas", "cplex.bas"])
def test_the_answer_to_another_model(layout, cli):
    message = refusal(cli, SOLUTIONS / "int.mps", SOLUTIONS / f"min.{layout}")
    assert re.search("another model|has no (row|column) named", message)


@pytest.mark.parametrize("layout", NAMED)
@pytest.mark.parametrize(
    ("name", "cause"), [("q", "no column named 'q'"), ("x", "'x' is listed twice")]
)
def test_an_unknown_or_repeated_name(layout, name, cause, cli, written):
    text = re.sub(r"\by\b", name, sample(f"min.{layout}"))
    assert cause in refusal(cli, MIN, written(text))


def test_a_repeated_line_does_not_start_cbcs_columns(cli, written):
    lines = sample("min.cbc.sol").splitlines(keepends=True)
    for damaged in ([*lines, lines[1]], [*lines[:2], *lines[1:]]):
        assert "'x' is listed twice" in refusal(cli, MIN, written("".join(damaged)))


@pytest.mark.parametrize("layout", [*NAMED, "glpk-w.sol"])
def test_nan(layout, cli, written):
    text, count = re.subn(
        r"4\.666\d*(?:e\+00)?", lambda m: "NaN".rjust(len(m[0])), sample(f"min.{layout}")
    )
    assert count
    assert "NaN" in refusal(cli, MIN, written(text))


@pytest.mark.parametrize(
    "layout",
    [
        *("highs-pretty.sol", "highs.bas", "cplex.sol", "cplex.bas", "glpk-o.txt", "glpk-w.sol"),
        *("gurobi.json", "highs.sol", "soplex.sol"),
    ],
)
def test_a_file_cut_short_after_any_line(layout, written):
    lines = sample(f"min.{layout}").rstrip().splitlines(keepends=True)
    for count in range(1, len(lines)):
        with pytest.raises(InputError):
            audit(MIN, written("".join(lines[:count])))


def test_a_column_left_out_is_0_only_where_zeros_are_omitted(cli, written):
    assert "w " not in sample("min.scip.sol")
    assert cli("audit", MIN, SOLUTIONS / "min.scip.sol").code == 0
    for text in (sample("min.gurobi.sol"), "x 14/3\ny 4/3\nu 2\nz 2\nw 0\n"):
        without = written(re.sub(r"(?m)^w .*\n", "", text))
        assert "nothing is given for column 'w'" in refusal(cli, MIN, without)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        ("Dear reader,\n", "no solver's solution or basis file"),
        (sample("min.mps"), "this is a model, not a solution"),
        (sample("min.scip.vipr"), "'exactlp check' judges it"),
        (sample("min.highs.sol") * 2, "expected the end of the file"),
        ('{"SolutionInfo": {"Status": "n/a"}}', "n/a"),
        ('<?xml version="1.0"?><!DOCTYPE a []><CPLEXSolution/>', "no DOCTYPE"),
    ],
    ids=range(7),
)
def test_what_is_no_answer(text, cause, cli, written):
    assert cause in refusal(cli, MIN, written(text))


@pytest.mark.parametrize("power", [30, 101])
def test_a_solver_that_stops_at_a_spelling_of_infinity_is_told_why(power, written):
    model = written(f"Maximize\n obj: x\nSubject To\n cap: 2 x <= 1e{power}\nEnd\n", "ray.lp")
    x = f"5e{power - 1}"
    answer = f"c Problem:\ns bas 1 1 f f {x}\ni 1 u 1e{power} .5\nj 1 b {x} 0\ne o f\n"
    report = audit(model, written(answer))
    assert report.verdict == "wrong-status" and "means no limit" in report.cause
    assert "means no limit" not in audit(model, [7]).cause
