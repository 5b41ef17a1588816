"""A bound is a claim of its own: it is solved for, written in each format, and checked."""

import json
from fractions import Fraction

import pytest

import exactlp
from exactlp import IncompleteCertificate, InvalidCertificate
from tests.integer_programs import knapsack, random_integer_program
from tests.lps import DATA, answer, make_problem
from tests.processes import ROOT

PENTAGON = DATA / "certificates" / "pentagon.lp"  # its maximum is 2


@pytest.mark.parametrize("seed", range(30))
def test_a_bound_is_settled_as_the_optimum_says(seed, tmp_path):
    problem = random_integer_program(seed, continuous=seed % 3)
    status, best = answer(exactlp.solve(problem))
    for slack in (-1, Fraction(-1, 7), 0, Fraction(1, 7), 2):
        bound = (best or 0) - problem.sense.sign * slack
        result = exactlp.solve(problem, "simplex" if seed % 5 == 0 else "auto", bound=bound)
        is_beaten = status == "unbounded" or (status == "optimal" and slack < 0)
        assert result.beats(bound) is is_beaten
        for name in ("p.json", "p.vipr")[: 1 + (result.status != "unbounded")]:
            path = exactlp.write_certificate(result, tmp_path / f"{float(slack)}{name}")
            if is_beaten:
                with pytest.raises(InvalidCertificate, match="beats") as raised:
                    exactlp.check(problem, path, bound=bound)
                assert raised.type is InvalidCertificate
            else:
                assert exactlp.check(problem, path, bound=bound).bound == bound


def test_a_loose_bound_takes_fewer_nodes_and_proves_no_more(tmp_path):
    problem = knapsack(3, items=12, rows=2)
    full = exactlp.solve(problem)
    loose = exactlp.solve(problem, relax=True).objective // 1
    result = exactlp.solve(problem, bound=loose)
    assert result.statistics.nodes < full.statistics.nodes and result.status == "unknown"
    for name in ("p.json", "p.vipr"):
        path = exactlp.write_certificate(result, tmp_path / name)
        for bound in (None, full.objective):
            with pytest.raises(IncompleteCertificate):
                exactlp.check(problem, path, bound=bound)
    text = exactlp.write_certificate(result, tmp_path / "P.lean").read_text(encoding="utf-8")
    assert f"model.HasBound {loose} :=" in text


@pytest.mark.parametrize(
    ("flags", "code", "line"),
    [
        (["--bound", "2"], 0, "no point beats 2, proven"),
        (["--bound", "2.5"], 0, "no point beats 5/2, proven"),
        (["--bound", "-1/2"], 1, "some point beats -1/2, proven"),
        (["--bound", "2", "--relax"], 1, "some point beats 2, proven"),
        (["--bound", "2", "--node-limit", "0"], 3, "whether any point beats 2 is not settled"),
    ],
)
def test_the_exit_code_is_the_answer(cli, flags, code, line):
    run = cli("solve", PENTAGON, *flags)
    assert run.code == code and f"Answer     {line}\n" in run.out


def test_the_command_checks_a_bound_whatever_the_status(cli, tmp_path):
    loose, full, relaxed = (tmp_path / name for name in ("a.vipr", "b.json", "c.json"))
    for path, flags in ((loose, ["--bound", "3"]), (full, []), (relaxed, ["--relax"])):
        cli("solve", PENTAGON, "--certificate", path, *flags)
    for path, codes in ((loose, [3, 3, 0]), (full, [1, 0, 0]), (relaxed, [3, 3, 0])):
        assert [cli("check", PENTAGON, path, "--bound", v).code for v in "123"] == codes
    assert cli("check", loose, "--bound", "3").out.endswith("in the proof beats 3\n")
    assert cli("check", loose, "--bound", "1").code == 3
    assert cli("check", PENTAGON, full, "--bound", "two").code == 2


def test_a_stated_bound_is_not_taken_on_trust(tmp_path):
    model = exactlp.read(PENTAGON)
    path = exactlp.write_certificate(exactlp.solve(model, bound=3), tmp_path / "p.json")
    data = json.loads(path.read_text()) | {"bound": "1"}
    with pytest.raises(InvalidCertificate, match="step"):
        exactlp.check(model, data, bound=1)


def test_an_lp_is_simply_solved(cli):
    workshop = ROOT / "examples" / "workshop.lp"
    assert [cli("solve", workshop, "--bound", v).code for v in ("52999", "53000")] == [1, 0]
    assert exactlp.solve(make_problem([-1]), bound=0).beats(-(10**9))
    with pytest.raises(exactlp.InputError, match="bound must be a rational number"):
        exactlp.solve(make_problem([1]), bound=float("nan"))


@pytest.mark.parametrize("suffix", ["json", "vipr"])
def test_a_saved_bound_gives_way_to_a_better_one_only(cli, tmp_path, suffix):
    model, path = tmp_path / "m.lp", tmp_path / f"p.{suffix}"
    exactlp.write(knapsack(3, items=12, rows=2), model)
    best = exactlp.solve(exactlp.read(model)).objective
    for slack in (900, 900, 800):
        assert cli("solve", model, "--bound", best + slack, "--certificate", path).err == ""
    assert "is kept" in cli("solve", model, "--bound", best + 900, "--certificate", path).err
    assert cli("check", model, path, "--bound", best + 800).code == 0
