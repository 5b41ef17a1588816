import re
import runpy
import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import exactlp
from exactlp.formats.lean import lean_text
from tests.lps import make_problem, random_lp

ROOT = Path(__file__).parents[2]
SOURCES = [path.read_text(encoding="utf-8") for path in ROOT.glob("exactlp/formats/lean/*.lean")]


def export(problem, **keywords):
    return lean_text(problem, exactlp.solve(problem, **keywords).certificate)


def read_back(text):
    """Return the file's definitions as Python values, with no use of the exporter."""
    for source in SOURCES:
        text = text.replace(source, "")
    body = re.sub(r"  -- .*", "", text).replace("col.", "col_").replace("\n    ", " ")
    body = re.sub(r"\(?mkRat \(?(-?\d+)\)? (\d+)(\)(?= [\[(\d]))?", _fraction, body)
    body = re.sub(r"\(sum (\[.*?])\)", r"[(1,j)for(j)in\1]", body).replace(":= point ", ":= ")
    for word, pattern, meaning in (
        ("atLeast", r"(\S+)", r"\1, \2, None"),
        ("atMost", r"(\S+)", r"None, \2, \1"),
        ("exactly", r"(\S+)", r"\1, \2, \1"),
        ("between", r"(\S+) (\S+)", r"\1, \3, \2"),
    ):
        body = re.sub(rf":= {word} {pattern} (.*)", rf":= ({meaning})", body)
    body = re.sub(r":= free (.*)", r":= (None, \1, None)", body)
    names = {"Fraction": Fraction, "true": True, "false": False}
    pattern = r"^(?:(?:noncomputable )?def (\w+) : [\w ]+|  (\w+)) := (.*)"
    for defined, field, value in re.findall(pattern, body, re.MULTILINE):
        names[defined or field] = eval(value, names)
    return names


def _fraction(match):
    opening = "(" * (match[0][0] == "(" and not match[3])
    return f"{opening}Fraction({match[1]},{match[2]})"


def test_the_command_writes_the_optimum_in_plain_digits(cli, tmp_path):
    path = tmp_path / "Answer.lean"
    assert cli("solve", ROOT / "examples/workshop.lp", "--certificate", path).code == 0
    text = path.read_text(encoding="utf-8")
    assert "theorem answer : model.HasOptimum 53000 :=" in text
    assert not re.search(r"sorry|native_decide|\baxiom\b|^import", text, re.MULTILINE)
    data = read_back(text)
    assert data["limits"][0] == (None, [(4, 0), (11, 1)], 880)
    assert data["limits"][3] == (0, [(1, 1)], 60)
    assert data["primal"] == [[110, 40]]
    assert data["weights"] == [Fraction(-200, 7), Fraction(-1300, 7), 0, 0]


@pytest.mark.parametrize("seed", range(40))
def test_the_weights_add_up_as_lean_requires(seed):
    problem = random_lp(seed)
    result = exactlp.solve(problem)
    text = lean_text(problem, result.certificate)
    data = read_back(text)
    assert len(data["limits"]) == problem.row_count + problem.column_count
    if result.status == "unbounded":
        assert "model.Unbounded :=" in text and data["ray"] == [list(result.ray.values())]
        return
    if any(None not in (low, high) and low > high for low, _, high in data["limits"]):
        return
    total, floor = [0] * problem.column_count, 0
    for (low, terms, high), weight in zip(data["limits"], data["weights"], strict=True):
        floor += weight and weight * (low if weight > 0 else high)
        for a, j in terms:
            total[j] += weight * a
    if result.status == "infeasible":
        assert not any(total) and floor > 0
    else:
        sign = -1 if data["maximize"] else 1
        assert [(sign * a, j) for j, a in enumerate(total) if a] == data["costs"]
        assert sign * floor + data["constant"] == result.objective


def test_long_numbers_and_wide_points_are_whole():
    wide = make_problem([1] * 70, bounds=[(j, None) for j in range(70)])
    text = export(wide)
    assert read_back(text)["primal"] == [[*range(32)], [*range(32, 64)], [*range(64, 70)]]
    assert "bound_sound 7 " in text
    assert f"HasOptimum (-1{'0' * 5000}/3) :=" in export(make_problem([-1], [(0, [3], 10**5000)]))


def test_names_stay_inside_line_comments_and_identifiers():
    plain = make_problem([1], [(1, [1], None)])
    odd = "-/\ntheorem x»\r\u2028/-"
    named = plain.replace(name=odd, row_names=(odd,), column_names=(odd,))
    first, second = (
        re.sub(r"-- .*|col\.(?:x1|«[^»\n]*»)|\s", "", export(problem)) for problem in (plain, named)
    )
    assert first == second


def test_columns_whose_names_are_cut_short_stay_apart():
    long = ["a" * 100 + middle + "z" * 100 for middle in "12"]
    text = export(make_problem([1, 1, 1]).replace(column_names=(*long, "")))
    assert len(set(re.findall(r"^def (col\..*) : Nat", text, re.MULTILINE))) == 3


def test_the_theorem_is_about_the_model_that_was_solved():
    whole = make_problem([1], [(1, [2], None)], integer=[0])
    assert "integers := [col.x1]" in export(whole) and "HasOptimum 1 :=" in export(whole)
    relaxed = export(whole, relax=True)
    assert "the LP relaxation" in relaxed and "integers := []" in relaxed
    certificate = exactlp.solve(whole, relax=True).certificate
    with pytest.raises(exactlp.InputError, match="for this model"):
        lean_text(whole, replace(certificate, row_names=("other",)))


@pytest.mark.skipif(shutil.which("lean") is None, reason="Lean is not installed")
def test_lean_accepts_true_answers_and_rejects_altered_ones():
    assert runpy.run_path(str(ROOT / "proofs/check_lean.py"))["main"]([]) == 0
