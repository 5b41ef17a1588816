"""A list of solutions is accepted only if it is right and complete."""

import json

import pytest

import exactlp
from exactlp import IncompleteCertificate, InputError, InvalidCertificate
from exactlp.formats.certificate_json import certificate_to_dict
from tests.lps import DATA, make_problem
from tests.symmetric_programs import binary_problem

ONE_OF_TWO = binary_problem([1, 1], [(1, [1, 1], 1)])
FIRST, SECOND = {"x1": "1"}, {"x2": "1"}
FIX_FIRST = "branch 0:1 >= 1; tighten 0:-1 => 1:0; listed"
BOTH = f"{FIX_FIRST}; tighten 0:1 => 1:1; listed"


def check(points, steps, problem=ONE_OF_TWO, **more):
    names = {"columns": list(problem.column_names), "rows": list(problem.row_names)}
    data = {"format": "exactlp-certificate", "version": 2, "status": "optimal", "objective": "1"}
    data |= {"primal": FIRST, "dual": {"r1": "1"}, "solutions": points}
    if steps is not None:
        data["completeness"] = names | {"steps": steps.split("; ")}
    return exactlp.check(problem, data | more)


def test_the_relaxation_does_not_make_one_solution_of_two():
    with pytest.raises(InvalidCertificate, match="no integer columns"):
        check([FIRST], "listed", relaxed=True)
    with pytest.raises(InvalidCertificate, match="no integer columns"):
        check([FIRST], "listed", ONE_OF_TWO.relaxation())


def test_a_complete_list_passes_in_any_order():
    assert check([FIRST, SECOND], BOTH).solutions == check([SECOND, FIRST], BOTH).solutions == 2
    assert check([FIRST, SECOND], f"symmetry 0:1 1:0; {FIX_FIRST}; orbit 0; close 0:1")


@pytest.mark.parametrize(
    ("points", "steps", "cause"),
    [
        ([FIRST], BOTH, "step 5 .* not listed"),
        ([FIRST], f"symmetry 0:1 1:0; {FIX_FIRST}; orbit 0; close 0:1", "step 1 .* not listed"),
        ([FIRST], f"symmetry 0:~0 1:~1; {FIX_FIRST}; tighten 0:1 => 1:1; orbit 0", "step 1 "),
        ([FIRST], "close 0:1 goal 1", "needs a goal"),
        ([FIRST], "close -1:-1 0:1", "no contradiction"),
        ([FIRST], "branch 0:1 >= 1; listed", "do not fix column x2"),
        ([FIRST], FIX_FIRST, "ends before"),
        ([], BOTH, "not listed"),
        ([FIRST, SECOND, FIRST], BOTH, "solution 3 repeats solution 1"),
        ([FIRST, SECOND, {}], BOTH, "solution 3: row r1"),
        ([FIRST, SECOND, {"x1": "1/2", "x2": "1/2"}], BOTH, "solution 3: .* not an integer"),
    ],
)
def test_a_false_list_is_refused(points, steps, cause):
    with pytest.raises(InvalidCertificate, match=cause) as raised:
        check(points, steps)
    assert raised.type is InvalidCertificate


def test_a_listed_point_must_be_optimal():
    cover = binary_problem([1, 1], [(1, [1, 1], None)])
    with pytest.raises(InvalidCertificate, match="solution 3: the point's objective is 2"):
        check([FIRST, SECOND, FIRST | SECOND], BOTH, cover)


def test_the_proof_of_the_optimum_may_not_use_the_list():
    proof = {"columns": ["x1", "x2"], "rows": ["r1"], "steps": BOTH.split("; ")}
    with pytest.raises(InvalidCertificate, match=r"^step 3 .* not listed"):
        check([FIRST, SECOND], BOTH, dual=None, proof=proof)


def test_a_column_without_bounds_is_not_fixed():
    free = make_problem([1, 1], [(1, [1, 1], 1)], [(None, None)] * 2, integer=(0, 1))
    with pytest.raises(InvalidCertificate, match="do not fix column x1"):
        check([FIRST], "listed", free)


def test_a_list_without_its_proof_is_incomplete():
    for more in ({}, {"completeness": "omitted"}):
        with pytest.raises(IncompleteCertificate, match="no proof that its list"):
            check([FIRST], None, **more)


@pytest.mark.parametrize("points", [3, [3], {"x1": "1"}, [{"x1": 1}]])
def test_a_misshapen_list_cannot_be_read(points):
    with pytest.raises(InputError, match="'solutions'"):
        check(points, BOTH)


def test_the_stored_sample_checks():
    model, path = (DATA / "certificates" / f"pentagon{end}" for end in (".lp", ".all.v2.json"))
    assert exactlp.check(exactlp.read(model), path).solutions == 5
    assert certificate_to_dict(exactlp.read_certificate(path)) == json.loads(path.read_text())
