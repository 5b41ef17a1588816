"""The checker holds points, rays and proofs to indicators, sets and semi-continuous columns."""

from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactlp
from exactlp import Model
from exactlp.certificate import Unbounded
from exactlp.checker import check_outcome
from exactlp.checker.integer import check_proof
from exactlp.checker.linear import check_point
from exactlp.errors import InvalidCertificate
from exactlp.formats.proof_json import proof_from_json, proof_to_json
from exactlp.vector import Vector
from tests.lps import DATA


def vector(*values):
    return Vector.of([mpq(value) for value in values])


def check(model, steps, bound):
    problem = model.to_problem()
    written = {
        "columns": list(problem.column_names),
        "rows": list(problem.row_names),
        "steps": steps.split("; "),
    }
    proof = proof_from_json(written)
    assert proof_to_json(proof) == written
    check_proof(problem, proof, None if bound is None else mpq(bound))


def refused(model, steps, bound, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        check(model, steps, bound)


def gate():
    """Minimise 7 z - x, where x <= 10, and x <= 1 unless z. The optimum is -3."""
    model = Model()
    z, x = model.add_variable("z", binary=True), model.add_variable("x", upper=10)
    model.add_indicator(z, 2 * x <= 2, value=0, name="a gate")
    model.minimize(7 * z - x)
    return model


def ordered(kind, lower=0, upper=1):
    """Maximise a + b + c + d. With upper = 1 the optimum is `kind`."""
    model = Model()
    x = [model.add_variable(name, lower, upper) for name in "abcd"]
    model.add_sos(x, kind, name="s")
    model.maximize(sum(x))
    return model


def batch(upper=5):
    """Minimise x >= 1, which is 0 or at least 2."""
    model = Model()
    x = model.add_variable("x", 2, upper, semicontinuous=True)
    model.add_variable("y")
    model.add_constraint(x >= 1)
    model.minimize(x)
    return model


@pytest.mark.parametrize(
    ("model", "good", "bad", "cause"),
    [
        (gate(), (1, 10), (0, "1001/1000"), "indicator a gate: z is 0"),
        (ordered(1), (0, 0, 1, 0), (0, 1, 1, 0), "set s: b and c are both non-zero"),
        (ordered(1, -1), (0, -1, 0, 0), (0, -1, 1, 0), "set s: b and c"),
        (ordered(2), (0, 1, 1, 0), (1, 0, 1, 0), "a and c .* no neighbours"),
        (batch(), (2, 0), ("3/2", 0), "column x .* breaks the lower bound 2"),
    ],
)
def test_a_point_meets_each_logical_constraint(model, good, bad, cause):
    problem = model.to_problem()
    check_point(problem, vector(*good))
    check_point(problem.relaxation(), vector(*bad))
    with pytest.raises(InvalidCertificate, match=cause):
        check_point(problem, vector(*bad))


def test_a_ray_keeps_each_logical_constraint_true():
    opened, rising = gate(), batch(None)
    opened.variables["x"].upper = None
    rising.remove_constraint("r1")
    rising.maximize(rising.variables["x"])
    for model, good, bad, ray in [
        (opened, (1, 0), (0, 0), (0, 1)),
        (ordered(1, 0, None), (0, 1, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0)),
        (ordered(2, 0, None), (0, 0, 1, 0), (1, 0, 0, 0), (0, 0, 1, 1)),
        (rising, (2, 0), (0, 0), (1, 0)),
    ]:
        problem = model.to_problem()
        check_outcome(problem, Unbounded(vector(*good), vector(*ray)))
        check_point(problem, vector(*bad))
        with pytest.raises(InvalidCertificate, match=r"along the ray|does not stay 0"):
            check_outcome(problem, Unbounded(vector(*bad), vector(*ray)))


GATE = "branch 0:1 >= 1; close goal 1; enforce a gate; close 1:-1 goal 2"
SOS2 = "set 0 of s; set 1 of s; close goal 1; close goal 1; close goal 1"


@pytest.mark.parametrize(
    ("model", "steps", "bound", "better"),
    [
        (gate(), GATE, -3, "-2999/1000"),
        (ordered(2), SOS2, 2, "1999/1000"),
        (
            ordered(1),
            "set 0 1 of s; set 2 of s"
            + "; close goal 1" * 2
            + "; set 0 of s"
            + "; close goal 1" * 2,
            1,
            "1/2",
        ),
        (batch(), "semi 0; close goal 1; close 0:1", 2, "2001/1000"),
        (batch(), "semi ~0; close 0:1; close goal 1", 2, "2001/1000"),
    ],
)
def test_a_proof_shows_its_bound_and_no_better(model, steps, bound, better):
    check(model, steps, bound)
    refused(model, steps, better, "falls short")
    refused(Model.from_problem(model.to_problem().without_logic()), steps, bound, "of the model")


@pytest.mark.parametrize(
    ("model", "steps", "bound", "cause"),
    [
        (gate(), "enforce a gate; close 0:-1 goal 2", -1, "do not fix column z to 0"),
        (gate(), "branch 0:1 >= 1; enforce a gate", -1, "do not fix column z to 0"),
        (gate(), "enforce gate", -1, "'gate' is not an indicator"),
        # The row of a closed case is gone.
        (
            gate(),
            "branch 0:-1 >= 0; tighten 0:1 => 0:0; enforce a gate" + "; close 1:-1 goal 2" * 2,
            -1,
            "step 5 .* not in force",
        ),
        # In a set of type 2 the neighbour b may still be non-zero.
        (ordered(2), "set 0 1 2 of s; close goal 1; close goal 1", 1, "step 3 .* falls short"),
        (ordered(2), "set 1 2 3 of s; close goal 1; close goal 1", 1, "step 3 .* falls short"),
        (ordered(1), "set of s; close goal 1", 0, "step 2 .* falls short"),
        (ordered(1), "set 0 0 of s", 0, "distinct columns"),
        (batch(), "semi 1", 2, "column y is not a semi-continuous"),
        (batch(), "semi 0; close goal 1", 2, "ends before"),
        (batch(), "semi 0; close 0:1", None, "no contradiction"),
    ],
)
def test_a_false_proof_is_refused(model, steps, bound, cause):
    refused(model, steps, bound, cause)


def test_a_set_says_nothing_of_a_stranger():
    model = ordered(1)
    model.add_variable("e")
    refused(model, "set 4 of s", 0, "not in set s")


def pair():
    model = Model()
    x, y = model.add_variables("x", 2, binary=True).values()
    model.add_constraint(x + y == 1)
    return model, x, y


def test_a_symmetry_must_keep_the_indicators():
    model, x, y = pair()
    model.add_indicator(x, x <= 0, name="i")
    lie = "symmetry 0:1 1:0; branch 0:1 >= 1; enforce i; close 2:-1; orbit 0; close 0:1"
    refused(model, lie, None, "step 1 .* does not keep the indicators")
    model.add_indicator(y, y <= 0, value=0)
    refused(model, lie, None, "step 1 .* does not keep the indicators")
    model.add_indicator(x, x <= 0, value=0)
    model.add_indicator(y, y <= 0)
    check(model, lie, None)


@pytest.mark.parametrize(
    ("kind", "images", "is_kept"),
    [(1, "0:1 1:0", True), (2, "0:1 1:0", False), (2, "0:3 3:0 1:2 2:1", True), (1, "0:~0", False)],
)
def test_a_symmetry_must_keep_the_sets(kind, images, is_kept):
    model = ordered(kind)
    model.minimize(0)
    refused(model, f"symmetry {images}", None, "ends before" if is_kept else "does not keep")


@pytest.mark.parametrize(("least", "cause"), [(2, "ends before"), (3, "does not keep")])
def test_a_symmetry_must_keep_the_ranges(least, cause):
    model = Model()
    model.add_variables("x", 2, lower=[2, least], upper=5, semicontinuous=True)
    refused(model, "symmetry 0:1 1:0", None, cause)


def test_a_logical_branch_is_an_open_assumption_for_a_symmetry():
    model = ordered(1, -1)
    refused(model, "symmetry 0:1 1:0; set 0 of s; orbit 0", 1, "breaks an open assumption")
    refused(model, "symmetry 1:2 2:1; set 0 1 of s; orbit 0", 1, "breaks an open assumption")
    refused(model, "symmetry 0:1 1:0; set 0 1 of s; orbit 0", 1, "ends before")
    model = Model()
    model.add_variables("x", 2, lower=2, upper=5, semicontinuous=True)
    for literal in ("0", "~0"):
        refused(model, f"symmetry 0:1 1:0; semi {literal}; orbit 0", 1, "breaks an open")


def test_a_stored_certificate_with_all_three_steps_checks():
    path = DATA / "logical" / "all_kinds.v2.json"
    assert all(f'"{word} ' in path.read_text() for word in ("enforce", "set", "semi"))
    model = exactlp.read(DATA / "logical" / "all_kinds.lp")
    assert exactlp.check(model, path).objective == Fraction(1443, 2)
