"""Each rule of the LP checker, with the message that names what breaks it."""

import ast
import re
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpq

import exactlp.checker
from exactlp import IncompleteCertificate, InvalidCertificate, solve
from exactlp.certificate import Certificate, Infeasible, Optimal, Unbounded, Unknown
from exactlp.checker import check_certificate, check_outcome
from exactlp.vector import Vector
from tests.lps import brute_force, make_problem, random_lp

HAIR = mpq(1, 10**40)
SENSES = [("maximize", 1), ("minimize", -1)]


def vector(*values):
    return Vector.of(map(mpq, values))


def workshop(sense="maximize", sign=1, **changes):
    rows = [(None, [4, 11], 880), (None, [1, 1], 150)]
    problem = make_problem(
        [300 * sign, 500 * sign], rows, [(0, None), (0, 60)], sense=sense, constant=7, **changes
    )
    dual = vector(mpq(200, 7) * sign, mpq(1300, 7) * sign)
    return problem, Optimal(mpq(53000 * sign + 7), vector(110, 40), dual)


def refused(problem, outcome, message):
    with pytest.raises(InvalidCertificate, match=re.escape(message)) as caught:
        check_outcome(problem, outcome)
    assert not isinstance(caught.value, IncompleteCertificate)


@pytest.mark.parametrize(("sense", "sign"), SENSES)
def test_an_optimal_pair_proves_its_value(sense, sign):
    problem, outcome = workshop(sense, sign)
    proven = check_certificate(problem, Certificate.of(problem, outcome))
    assert (proven.status, proven.objective) == ("optimal", 53000 * sign + 7)
    assert type(proven.objective) is Fraction
    assert str(proven) == f"the optimal objective of the model is {53000 * sign + 7}"


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ((-1, 0), "column x1: value -1 is below lower bound 0 by 1"),
        ((0, 61), "column x2: value 61 exceeds upper bound 60 by 1"),
        (("301/2", 0), "row r2: activity 301/2 exceeds upper bound 150 by 0.5"),
        ((110 + HAIR, 40), "exceeds upper bound 880 by 4e-40"),
        ((110 - HAIR, 40), "not the stated 53007 (they differ by 3e-38)"),
        ((0, 0), "the point's objective is 7, not the stated 53007"),
        ((110,), "a vector has 1 entries for 2 columns"),
    ],
)
def test_a_damaged_point_is_refused(point, message):
    problem, outcome = workshop()
    refused(problem, replace(outcome, primal=vector(*point)), message)


def test_a_row_has_a_lower_side_too():
    problem = make_problem([0], [(2, [1], 3)])
    outcome = Optimal(mpq(0), vector(1), vector(0))
    refused(problem, outcome, "row r1: activity 1 is below lower bound 2")


@pytest.mark.parametrize(("sense", "sign"), SENSES)
@pytest.mark.parametrize(
    ("dual", "message"),
    [
        ((mpq(200, 7) + HAIR, mpq(1300, 7)), "the multipliers prove the bound"),
        ((mpq(200, 7) - HAIR, mpq(1300, 7)), "column x1: reduced cost"),
        ((-1, 600), "should be 0 or of the other sign, since there is no lower bound"),
        ((0, 0), "should be 0 or of the other sign, since there is no upper bound"),
        ((1,), "a vector has 1 entries for 2 rows"),
    ],
)
def test_damaged_multipliers_are_refused(sense, sign, dual, message):
    problem, outcome = workshop(sense, sign)
    refused(problem, replace(outcome, dual=vector(*(sign * y for y in dual))), message)


@pytest.mark.parametrize(("sense", "sign"), SENSES)
def test_a_feasible_point_short_of_the_bound_is_not_optimal(sense, sign):
    problem, outcome = workshop(sense, sign)
    origin = replace(outcome, objective=mpq(7), primal=vector(0, 0))
    refused(problem, origin, f"prove the bound {53000 * sign + 7}, not the stated 7")
    refused(problem, replace(outcome, dual=None), "no evidence is given for the bound")
    for objective in (outcome.objective + HAIR, outcome.objective - HAIR, mpq(53000 * sign)):
        refused(problem, replace(outcome, objective=objective), "the point's objective is")


def test_integrality_holds_unless_the_claim_is_relaxed():
    problem = make_problem([1], [(1, [2], None)], integer=[0])
    outcome = Optimal(mpq(1, 2), vector("1/2"), vector("1/2"))
    refused(problem, outcome, "column x1: value 1/2 is not an integer")
    proven = check_certificate(problem, Certificate.of(problem, outcome, relaxed=True))
    assert str(proven) == "the optimal objective of the LP relaxation is 1/2"


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_a_farkas_witness_ignores_the_objective(sense):
    def problem(floor):
        rows = [(floor, [1, 1], None), (None, [1, 0], 1)]
        return make_problem([5, -3], rows, [(None, None), (0, 2)], sense=sense, constant=9)

    check_outcome(problem(3 + HAIR), Infeasible(vector(1, -1)))
    refused(problem(3), Infeasible(vector(1, -1)), "prove 0 >= 0, which is no contradiction")
    refused(problem(4), Infeasible(vector(0, 0)), "which is no contradiction")
    refused(problem(4), Infeasible(vector(-1, 1)), "row r1: multiplier -1")
    refused(problem(4), Infeasible(vector(1 + HAIR, -1)), "column x1: reduced cost")
    refused(problem(4), Infeasible(None), "no evidence is given for infeasibility")


def test_crossed_limits_need_no_witness():
    for problem in (make_problem([1], bounds=[(HAIR, 0)]), make_problem([1], [(HAIR, [1], 0)])):
        certificate = Certificate.of(problem, Infeasible(None))
        assert str(check_certificate(problem, certificate)) == "the model is infeasible"
    refused(make_problem([1], bounds=[(1, 1)]), Infeasible(None), "no evidence")


@pytest.mark.parametrize(("sense", "sign"), SENSES)
def test_a_ray_needs_a_point_room_and_gain(sense, sign):
    problem = make_problem([sign, 0], [(None, [1, -1], 1)], sense=sense)
    point = vector(1, 0)
    check_outcome(problem, Unbounded(point, vector(1, 1)))
    refused(problem, Unbounded(vector(2, 0), vector(1, 1)), "row r1: activity 2 exceeds")
    refused(problem, Unbounded(point, vector(1 + HAIR, 1)), "which leaves its upper bound 1")
    refused(problem, Unbounded(point, vector(-1, 0)), "column x1: the ray changes it by -1 a step")
    refused(problem, Unbounded(point, vector(0, 1)), "by 0 a step, which is no gain")
    losing = problem.replace(costs=(mpq(-sign), mpq(0)))
    refused(losing, Unbounded(point, vector(1, 1)), "which is no gain")


def test_an_unknown_outcome_is_checked_but_settles_nothing():
    problem, best = workshop()
    partial = Unknown("limit", mpq(7), vector(0, 0), mpq(60000), best.dual)
    with pytest.raises(IncompleteCertificate, match="settles nothing"):
        check_certificate(problem, Certificate.of(problem, partial))
    refused(problem, replace(partial, bound=best.objective - HAIR), "prove the bound")
    refused(problem, replace(partial, objective=mpq(8)), "the point's objective is 7")
    refused(problem, replace(partial, primal=None), "must be given together")


def test_entries_go_by_name():
    problem, outcome = workshop()
    swapped = replace(outcome, primal=vector(40, 110), dual=vector("1300/7", "200/7"))
    certificate = Certificate(swapped, ("x2", "x1"), ("r2", "r1"))
    assert check_certificate(problem, certificate).objective == 53007
    for names, message in [
        (("x2", "z\x1b"), r"no column named 'z\\x1b'"),
        (("x2", "x2"), "names a column twice"),
    ]:
        with pytest.raises(InvalidCertificate, match=message):
            check_certificate(problem, replace(certificate, column_names=names))


def test_long_denominators_are_checked_as_strictly():
    step = mpq(1, 7**3000)
    problem = make_problem([1, 1], [(step, ["1/3", "1/5"], None)])
    outcome = Optimal(3 * step, vector(3 * step, 0), vector(3))
    check_outcome(problem, outcome)
    short = 3 * step - step**2
    refused(problem, Optimal(short, vector(short, 0), vector(3)), "row r1: activity")


def test_a_neighbouring_problems_certificate_passes_only_when_it_is_right():
    verdicts = set()
    for seed in range(150):
        problem = random_lp(seed, max_columns=2, max_rows=3)
        outcome = solve(problem, "simplex").certificate.outcome
        field = ("costs", "column_lower", "column_upper", "row_lower", "row_upper")[seed % 5]
        shift = mpq((-1) ** (seed // 5), 2)
        moved = tuple(None if v is None else v + shift for v in getattr(problem, field))
        other = problem.replace(**{field: moved})
        try:
            proven = check_certificate(other, Certificate.of(other, outcome))
        except InvalidCertificate:
            verdicts.add("refused")
        else:
            verdicts.add(proven.status)
            assert (proven.status, proven.objective) == brute_force(other)
    assert verdicts == {"refused", "optimal", "infeasible", "unbounded"}


def test_the_checker_imports_only_the_data_layers():
    data = {
        "logic",
        "pacing",
        "certificate",
        "problem",
        "matrix",
        "proof",
        "vector",
        "vipr",
        "errors",
        "rational",
        "text",
    }
    imported = set()
    for path in Path(exactlp.checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add("." * node.level + (node.module or ""))
    own = {name for name in imported if name.split(".")[0] == "exactlp"}
    assert {name.partition(".")[2].partition(".")[0] for name in own} <= data | {"checker"}
    others = {name.split(".")[0] for name in imported - own}
    assert others - (sys.stdlib_module_names - {"importlib"}) == {"gmpy2"}
