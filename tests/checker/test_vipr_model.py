"""A proof says something about a model only if its problem is that model."""

import re
from fractions import Fraction

import pytest
from gmpy2 import mpq

from exactlp import IncompleteCertificate, InvalidCertificate, check, solve, write_certificate
from exactlp.formats.models import read_problem
from tests.lps import DATA, brute_force, make_problem, random_lp

SAMPLES = DATA / "solutions"


def model(name):
    return read_problem(SAMPLES / f"{name}.mps")


@pytest.mark.parametrize(("name", "optimum"), [("min", "32/3"), ("max", "185/7"), ("int", "-58/3")])
def test_scip_proofs_hold_for_their_models(name, optimum):
    proof = SAMPLES / f"{name}.scip.vipr"
    assert check(model(name), proof).objective == Fraction(optimum)
    assert abs(check(proof).objective) == abs(Fraction(optimum))


def test_the_constant_and_a_scaled_objective_are_accounted_for():
    problem = model("max")
    other = problem.replace(costs=tuple(7 * cost for cost in problem.costs), constant=mpq(15))
    assert check(other, SAMPLES / "max.scip.vipr").objective == 200


def test_implied_bounds_match_and_weak_steps_stay_incomplete():
    with pytest.raises(IncompleteCertificate, match="unfinished step"):
        check(model("int"), SAMPLES / "int.scip-weak.vipr")


def test_a_file_with_only_a_point_proves_no_optimum():
    with pytest.raises(IncompleteCertificate, match="only a point with objective 185/7"):
        check(model("max"), SAMPLES / "max.scip.vipr_ori")


def numbers(*values):
    return tuple(None if value is None else mpq(value) for value in values)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"row_upper": numbers(24, 6)}, "the proof's constraint C0 has no match in the model"),
        ({"row_upper": numbers(22, 6)}, "the model's row wood has no match in the proof"),
        ({"row_lower": numbers(1, None)}, "the model's row wood has no match"),
        ({"column_upper": numbers(10, 10, 2, 1)}, "the proof's constraint B3 has no match"),
        ({"column_upper": numbers(2, 10, 1, 1)}, "the model's bound on a has no match"),
        ({"column_upper": numbers(10, 10, 1, "3/2")}, "the proof's constraint B9 has no match"),
        ({"integer": (True, True, False, False)}, "column k is integer only in the proof"),
        ({"integer": (True,) * 4}, "column t is integer only in the model"),
        ({"costs": numbers(-5, -4, -3, -2)}, "the objectives differ at column t"),
        ({"costs": numbers(0, 0, 0, 0)}, "the objectives differ at column a"),
        ({"costs": numbers(5, 4, 3, 1)}, "it optimises in the opposite direction"),
        ({"column_names": ("a", "b", "k", "s")}, "the model has no column named 't_t'"),
        ({"column_names": ("b", "a", "k", "t")}, "has no match"),
    ],
)
def test_a_proof_about_another_model_is_refused(changes, message):
    with pytest.raises(InvalidCertificate, match=f"not about this model: .*{re.escape(message)}"):
        check(model("int").replace(**changes), SAMPLES / "int.scip.vipr")


def test_bounds_may_be_rounded_or_redundant():
    problem = model("int").replace(
        column_lower=numbers("-1/2", 0, 0, 0), column_upper=numbers(None, 3, "3/2", 1)
    )
    assert check(problem, SAMPLES / "int.scip.vipr").objective == Fraction(-58, 3)


def test_variables_must_match_one_to_one(tmp_path):
    with pytest.raises(InvalidCertificate, match="5 variables and the model has 4"):
        check(model("int"), SAMPLES / "min.scip.vipr")
    path = tmp_path / "p.vipr"
    path.write_text((SAMPLES / "int.scip.vipr").read_text().replace("t_b", "t_a"))
    with pytest.raises(InvalidCertificate, match="the same name"):
        check(model("int"), path)


def test_a_relaxation_passes_only_under_that_name(tmp_path):
    problem = make_problem([1], [(1, [2], None)], integer=[0])
    path = write_certificate(solve(problem, "simplex", relax=True), tmp_path / "p.vipr")
    assert str(check(problem, path)) == "the optimal objective of the LP relaxation is 1/2"
    path.write_text(path.read_text().partition("\n")[2])
    with pytest.raises(InvalidCertificate, match="integer only in the model"):
        check(problem, path)


def test_what_passes_for_a_neighbouring_model_is_true_of_it(tmp_path):
    verdicts = set()
    for seed in range(100):
        problem = random_lp(seed, max_columns=2, max_rows=4)
        result = solve(problem, "simplex")
        if result.status == "unbounded":
            continue
        path = write_certificate(result, tmp_path / "p.vipr")
        for field in ("costs", "column_lower", "column_upper", "row_lower", "row_upper"):
            values = list(getattr(problem, field))
            if not values:
                continue
            k = seed % len(values)
            values[k] = (values[k] or 0) + mpq((-1) ** (seed // 4), 2)
            other = problem.replace(**{field: tuple(values)})
            try:
                proven = check(other, path)
            except InvalidCertificate:
                verdicts.add("refused")
            else:
                verdicts.add(proven.status)
                assert (proven.status, proven.objective) == brute_force(other)
    assert verdicts == {"refused", "optimal", "infeasible"}
