"""The rules for clauses and symmetry accept what is true, and refuse what is false."""

import json

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.checker.integer import check_proof
from exactlp.errors import InputError, InvalidCertificate
from exactlp.formats.certificate_json import certificate_to_dict
from exactlp.formats.proof_json import proof_from_json
from tests.lps import DATA, make_problem
from tests.symmetric_programs import (
    binary_problem,
    feasible_points,
)

MODEL, SAMPLE = DATA / "certificates" / "pigeons.lp", DATA / "certificates" / "pigeons.v2.json"
ONE_OF_TWO = binary_problem([0, 0], [(1, [1, 1], 1)])
SWAP = "symmetry 0:1 1:0"


def check(problem, steps, bound=None):
    data = {"columns": list(problem.column_names), "rows": list(problem.row_names)}
    proof = proof_from_json(data | {"steps": steps.split("; ")})
    check_proof(problem, proof, None if bound is None else mpq(bound))


def refused(problem, steps, cause, bound=None):
    with pytest.raises(InvalidCertificate, match=cause):
        check(problem, steps, bound)


def accepted(problem, steps, bound=None):
    """Require that every step passes, although the proof is not finished."""
    refused(problem, steps, "the proof ends before", bound)


def test_the_stored_sample_has_ten_kinds_of_step_and_checks(cli):
    run = cli("check", MODEL, SAMPLE)
    assert (run.code, run.out) == (0, "valid: the model is infeasible\n")
    certificate = exactlp.read_certificate(SAMPLE)
    assert len(set(map(type, certificate.outcome.proof.steps))) == 10
    assert certificate_to_dict(certificate) == json.loads(SAMPLE.read_text())


def test_version_1_may_not_hold_the_newer_steps():
    with pytest.raises(InputError, match="steps of version 2"):
        exactlp.check(exactlp.read(MODEL), json.loads(SAMPLE.read_text()) | {"version": 1})


def test_a_symmetry_must_keep_the_objective():
    steps = f"{SWAP}; branch 0:1 >= 1; close goal 1; orbit 0; close 0:1"
    refused(ONE_OF_TWO.replace(costs=(mpq(1), mpq(0))), steps, "changes the objective", 1)
    check(ONE_OF_TWO.replace(costs=(mpq(1), mpq(1))), steps, 1)
    # x -> 1 - y, y -> 1 - x keeps x - y, but x -> 1 - x turns x into 1 - x.
    accepted(ONE_OF_TWO.replace(costs=(mpq(1), mpq(-1))), "symmetry 0:~1 1:~0", 0)
    refused(binary_problem([1], []), "symmetry 0:~0", "changes the objective", 1)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (
            f"{SWAP}; lemma 0:1 >= 1; branch 0:1 >= 1; close goal 1; orbit 0; close 0:1; "
            "orbit 0; close 0:-1",
            "step 5 .* changes the goal of an open lemma",
        ),
        (
            f"{SWAP}; branch 0:1 >= 1; orbit 0; close 0:-1; orbit 0; close 0:1",
            "step 3 .* breaks an open assumption",
        ),
        (f"{SWAP}; branch 0:1 >= 1; image 0 of 1", "breaks an open assumption"),
        (f"{SWAP}; branch 0:1 1:-1 >= 1; image 0 of 1", "breaks an open assumption"),
        (f"{SWAP}; branch 0:-1 >= 0; orbit 0", "breaks an open assumption"),
        ("branch 0:1 >= 1; symmetry 0:~0 1:~1; orbit 0", "breaks an open assumption"),
        ("symmetry 0:1", "no permutation"),
        ("symmetry 0:1 1:1", "no permutation"),
        ("symmetry 0:1 1:~1", "no permutation"),
        ("symmetry 0:1 0:0", "distinct columns"),
        ("symmetry 0:2 2:0", "does not name"),
        ("symmetry 0:~0", "image of row r1"),
        ("orbit 0", "map that is not in force"),
        (f"branch 0:1 1:1 >= 2; {SWAP}; close 0:-1 1:1; orbit 0", "map that is not in force"),
        ("define 0:1 >= 1 within 0 1; symmetry 0:2 2:0", "moves a defined column"),
        (f"{SWAP}; define 0:1 >= 1 within 0 1; image 0 of 1 2", "with a defined column"),
        (f"{SWAP}; define 0:1 >= 1 within 0 1; branch 2:1 >= 1; orbit 0", "with a defined column"),
        (f"{SWAP}; define 0:1 >= 1 within 0 1; lemma 2:1 >= 1; orbit 0", "with a defined column"),
        ("define 0:1 1:1 >= 1 within 0 1", "within the stated range"),
        ("define 0:1 1:1 >= 1 within 1 2", "within the stated range"),
        ("clause 0 by 0", "no contradiction"),
        ("clause 0 1 by", "no contradiction"),
        ("clause 0 ~0 by", "distinct columns"),
        ("clause 0 1 by 1", "constraint 1 is not in force"),
        ("forget 0; clause 0 1 by 0", "constraint 0 is not in force"),
        ("clause 0 1 by 0; forget 1; clause 0 1 by 1", "constraint 1 is not in force"),
        ("forget 1", "not on the stack"),
        # A clause of a closed case must not be read in the place of the conclusion.
        (
            "lemma 0:1 >= 0; branch 0:1 >= 1; clause 0 by; close goal 1; close goal 1; "
            "branch 1:1 >= 1; clause 0 by 2",
            "step 7 .* no contradiction",
        ),
    ],
)
def test_a_false_step_is_refused(steps, cause):
    refused(ONE_OF_TWO, steps, cause)


def test_a_map_may_keep_the_open_cases_as_a_set():
    problem = binary_problem([0] * 3, [(None, [1, 1, 1], 2)])
    accepted(problem, f"{SWAP}; branch 0:1 >= 1; branch 1:1 >= 1; orbit 0")
    accepted(problem, f"{SWAP}; branch 0:-1 >= 0; branch 1:-1 >= 0; orbit 0")
    accepted(problem, f"{SWAP}; lemma 0:1 1:1 >= 1; branch 2:1 >= 1; orbit 0")


def test_a_map_keeps_integer_columns_and_bounds():
    problem = make_problem([0, 0], [(1, [2, 2], 1)], [(0, 1)] * 2, integer=(0,))
    refused(problem, SWAP, "changes whether column x1 is integer")
    refused(problem, "clause 1 by 0", "x2 is not binary")
    refused(problem, "define 1:1 >= 1 within 0 1", "defined by continuous")
    for bounds in ([(0, 1), (0, 2)], [(0, 1), (None, 1)]):
        refused(make_problem([0, 0], [], bounds), SWAP, "image of a bound")
    refused(make_problem([0], [], [(0, 2)], integer=(0,)), "symmetry 0:~0", "image of a bound")


def test_a_map_may_rely_on_fixed_columns_only_where_they_are_fixed():
    problem = binary_problem([0] * 4, [(1, [1, 0, 1, 0], None), (1, [0, 1, 0, 1], None)])
    refused(problem, SWAP, "image of row")
    accepted(problem, f"branch 2:1 >= 1; branch 3:1 >= 1; {SWAP}")
    fixed = problem.replace(column_upper=(mpq(1), mpq(1), mpq(0), mpq(0)))
    accepted(fixed, SWAP)
    refused(fixed.replace(column_upper=(mpq(1), mpq(1), mpq(0), mpq(1))), SWAP, "image of row")


@pytest.mark.parametrize(
    ("bounds", "steps"),
    [
        ((0, 2), "tighten 0:-1 => 0:1; clause 0 by 0"),
        ((0, None), "tighten 0:-1 => 0:1; clause 0 by 0"),
        ((-1, 1), "tighten 0:1 => 0:0; clause ~0 by 0"),
    ],
)
def test_the_image_of_a_clause_may_have_columns_that_are_not_binary_yet(bounds, steps):
    """Both columns equal a constant. The image is true, so it must not refute the empty clause."""
    value = int("~" not in steps)
    rows = [(value, [1, 0], value), (value, [0, 1], value)]
    problem = make_problem([0, 0], rows, [bounds] * 2, integer=(0, 1))
    lie = f"{SWAP}; {steps}; image 0 of 2; clause by 3; close 4:1"
    refused(problem, lie, "step 5 .* no contradiction")


def test_loosening_a_row_that_no_step_cites_is_noticed():
    """An odd cycle has no 2-colouring. The proof names only the rows of one orientation."""
    pairs = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    problem = binary_problem([0] * 3, [(None, a, 1) for a in pairs] + [(1, a, None) for a in pairs])
    steps = ["symmetry 0:~0 1:~1 2:~2", "image 0 of 1", "clause ~0 by 0 2 3", "orbit 0"]
    steps += ["lemma 0:1 >= 1", "close goal 1", "close 5:1"]
    data = {"columns": ["x1", "x2", "x3"], "rows": ["r1", "r2", "r3"], "steps": steps}
    proof = proof_from_json(data)
    check_proof(problem, proof, None)
    for i in (3, 4, 5):
        lower = tuple(mpq(0) if k == i else side for k, side in enumerate(problem.row_lower))
        loosened = problem.replace(row_lower=lower)
        assert feasible_points(loosened)
        with pytest.raises(InvalidCertificate, match="image of row"):
            check_proof(loosened, proof, None)
