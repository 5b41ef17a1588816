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
SOUNDNESS = (ROOT / "exactlp/formats/lean/Soundness.lean").read_text(encoding="utf-8")


def export(problem, **keywords):
    return lean_text(problem, exactlp.solve(problem, **keywords).certificate)


def read_back(text):
    """Return the file's definitions as Python values, with no use of the exporter."""
    body = re.sub(r"  -- .*", "", text.split(SOUNDNESS)[1])
    body = re.sub(r"mkRat \(?(-?\d+)\)? (\d+)", r"Fraction(\1, \2)", body)
    body = re.sub(r"some |point ", "", body.replace("⟨", "(").replace("⟩", ")"))
    names = {"Fraction": Fraction, "none": None, "true": True, "false": False}
    pattern = r"^(?:noncomputable def (\w+) : [\w ]+|  (\w+)) := (.*(?:\n    .*)*)"
    for defined, field, value in re.findall(pattern, body, re.MULTILINE):
        names[defined or field] = eval(value, names)
    return names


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
    assert "optimal_sound 7 " in text
    assert f"HasOptimum (-1{'0' * 5000}/3) :=" in export(make_problem([-1], [(0, [3], 10**5000)]))


def test_names_stay_inside_line_comments():
    plain = make_problem([1], [(1, [1], None)])
    odd = "-/\ntheorem x\r\u2028/-"
    named = plain.replace(name=odd, row_names=(odd,), column_names=(odd,))
    first, second = (re.sub(r"-- .*", "", export(problem)) for problem in (plain, named))
    assert first == second
    assert len(export(named).splitlines()) == len(export(plain).splitlines())


def test_what_lean_cannot_state_is_refused():
    whole = make_problem([1], [(1, [2], None)], integer=[0])
    with pytest.raises(exactlp.InputError, match="linear programs only"):
        export(whole)
    assert "the LP relaxation" in export(whole, relax=True)
    certificate = exactlp.solve(whole, relax=True).certificate
    with pytest.raises(exactlp.InputError, match="for this model"):
        lean_text(whole, replace(certificate, row_names=("other",)))


@pytest.mark.skipif(shutil.which("lean") is None, reason="Lean is not installed")
def test_lean_accepts_true_answers_and_rejects_altered_ones():
    assert runpy.run_path(str(ROOT / "proofs/check_lean.py"))["main"]([]) == 0
