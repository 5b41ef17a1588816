import json
import random
import sys
import tracemalloc
from fractions import Fraction

import pytest
from gmpy2 import mpq, mpz

from exactlp import FormatError, InputError, check, format_rational, read_certificate
from exactlp.certificate import Certificate, Optimal
from exactlp.formats.certificate_json import (
    certificate_fields,
    certificate_from_dict,
    certificate_to_dict,
    json_pieces,
    parse_certificate,
)
from exactlp.formats.certificate_stream import write_certificate_json
from exactlp.formats.limits import ReadLimits
from exactlp.formats.source import Source
from exactlp.formats.vector_text import nonzero_texts
from exactlp.vector import Vector
from tests.lps import DATA, make_problem

SAMPLES = DATA / "certificates"
TEXT = """{"format": "exactlp-certificate", "version": 1,
"status": "optimal", "objective": "53000",
"primal": {"x": "110",
 "y": "40"},
"dual": {"steel": "200/7", "wood": "1300/7"}}"""


def parsed(text, **limits):
    return parse_certificate(Source("c.json", text), ReadLimits(**limits))


@pytest.mark.parametrize(
    ("name", "code", "line"),
    [
        ("optimal", 0, "valid: the optimal objective of the model is 53000"),
        ("infeasible", 0, "valid: the model is infeasible"),
        ("unbounded", 0, "valid: the model is unbounded"),
        ("integer", 0, "valid: the optimal objective of the model is 3"),
        ("integer.relaxed", 0, "valid: the optimal objective of the LP relaxation is 7/2  ~ 3.5"),
        ("optimal.unknown", 3, "incomplete: its status is unknown, so it settles nothing"),
    ],
)
def test_stored_version_1_files_open_and_check(cli, name, code, line):
    path = SAMPLES / f"{name}.v1.json"
    run = cli("check", SAMPLES / f"{name.partition('.')[0]}.lp", path)
    assert (run.code, run.out, run.err) == (code, line + "\n", "")
    assert certificate_to_dict(read_certificate(path)) == json.loads(path.read_text())


def test_a_proof_can_be_left_out():
    data = certificate_to_dict(read_certificate(SAMPLES / "integer.v1.json"), omit_proof=True)
    assert data["proof"] == "omitted"
    assert "proof" not in certificate_to_dict(parsed(TEXT), omit_proof=True)


def test_other_keys_and_spellings_change_nothing():
    text = TEXT.replace('"110"', '"+0220/02"').replace(
        '"status"', '"ray": 5, "notes": [{"a": 1.5}, {"a": "[[["}], "proof": null, "status"'
    )
    assert certificate_to_dict(parsed(text, nesting=3)) == json.loads(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"y"', '"x"', 4, "the key 'x' is repeated"),
        ('"y"', '"\\u0078"', 4, "the key 'x' is repeated"),
        ('"dual"', '"status"', 5, "the key 'status' is repeated"),
        ('"dual"', '"z": [{"k": 1}, [], {"k": {},\n"k": 1}], "dual"', 6, "the key 'k' is repeated"),
        ('"40"', "40", 4, "'y' of 'primal': a number must be a string"),
        ('"40"', "null", 4, "a number must be a string"),
        ('"53000"', "53000.0", 2, "'objective': a number must be a string"),
        ('"40"', "4" * 5000, 4, "a long number must be written as a string"),
        ('"40"', "NaN", 4, "NaN is not a JSON value"),
        ('"40"', '"nan"', 4, "'nan' is not an integer or a fraction"),
        ('"40"', '"1e99999999999"', 4, "is not an integer or a fraction"),
        ('"40"', '"4_0"', 4, "is not an integer or a fraction"),
        ('"40"', '"\\u0664"', 4, "is not an integer or a fraction"),
        ('"40"', '"-40/-1"', 4, "is not an integer or a fraction"),
        ('"40"', '"1/00"', 4, "divides by zero"),
        ('"40"', '"' + "4" * 1_000_001 + '"', 4, "past the limit of 1,000,000 characters"),
        ('"40"', "[" * 200_000, 4, "past the limit of 100 levels of nesting"),
        ('"40"}', '"40",}', 4, "bad JSON"),
        ('7"}}', '7"}} {}', 5, "bad JSON: extra data"),
        ('7"}}', "7", 5, "cut short"),
        ('"version": 1', '"version": 99', 1, "version 99 needs a newer exactlp"),
        ('"version": 1', '"version": true', 1, "'version' must be a positive integer"),
        ("exactlp-", "other-", 1, "not a certificate"),
        ('"optimal"', '["optimal"]', 2, "'status' must be one of optimal, infeasible"),
        ('"objective"', '"value"', 1, "status 'optimal' needs the field 'objective'"),
        ('"dual":', '"relaxed": "false", "dual":', 5, "'relaxed' must be true or false"),
        ('"dual":', '"dual": [], "other":', 5, "'dual' must be an object"),
        ('"dual":', '"proof":', 5, "'proof' must be"),
        (TEXT, "[]", 1, "not a certificate"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_give_the_line_and_the_cause(old, new, line, cause):
    with pytest.raises(FormatError) as caught:
        parsed(TEXT.replace(old, new))
    assert cause in caught.value.cause
    assert caught.value.line == line


def test_every_cut_off_file_is_refused():
    for length in range(1, len(TEXT)):
        with pytest.raises(FormatError):
            parsed(TEXT[:length])


def test_data_of_the_wrong_shape_is_an_input_error():
    for primal in ({"x": Fraction(1)}, {1: "1"}):
        with pytest.raises(InputError, match="'primal'"):
            certificate_from_dict(json.loads(TEXT) | {"primal": primal})


def test_numbers_past_pythons_digit_limit():
    limit, value = sys.get_int_max_str_digits(), mpq(3**20000 + 1, 7**9000)
    text = format_rational(value)
    data = json.loads(TEXT) | {"objective": text, "primal": {"x1": text}, "dual": {"r1": "1"}}
    certificate = parsed(json.dumps(data))
    assert check(make_problem([1], [(value, [1], None)]), certificate).objective == value
    assert certificate_to_dict(certificate) == data
    assert sys.get_int_max_str_digits() == limit


def test_the_limit_on_digits_reaches_into_a_proof():
    proof = {"columns": [], "rows": ["c"], "steps": ["close 0:-" + "9" * 200]}
    data = json.loads(TEXT) | {"status": "infeasible", "proof": proof}
    assert certificate_from_dict(data).status == "infeasible"
    with pytest.raises(InputError, match="limit of 100"):
        certificate_from_dict(data, ReadLimits(digits=100))


def test_unrelated_denominators_are_read_exactly():
    values = {f"x{k}": f"{2 * k}/{2 * (10**30 + k)}" for k in range(1, 200)}
    primal = certificate_from_dict(json.loads(TEXT) | {"primal": values}).outcome.primal
    assert list(primal) == [mpq(text) for text in values.values()]


def test_long_entries_are_written_in_lowest_terms():
    rng = random.Random(0)
    parts = [mpz(rng.getrandbits(bits)) for bits in (3000, 900, 10)]
    denominator = 12 * parts[0] * parts[1] * parts[2]
    factors = [1] * 30 + [0, 6, denominator, *parts]
    numerators = [mpz(rng.getrandbits(4000) - 2**3999) * rng.choice(factors) for _ in range(100)]
    for entries in (numerators, [mpq(n, rng.randint(1, 9)) for n in numerators]):
        vector = Vector(tuple(entries), denominator)
        assert list(nonzero_texts(vector)) == [(k, str(x)) for k, x in enumerate(vector) if x]


@pytest.mark.parametrize("x", [(0, 0), (mpq(1, 3), 0), (-2, 5)])
def test_streamed_text_is_what_the_json_library_writes(x):
    outcome = Optimal(mpq(1), Vector.of(x), Vector.of([7]))
    certificate = Certificate(outcome, ('a"\n', "é"), ("r",))
    more = {"nested\n": {"a": [1, {"b": "\n"}], "c": {}}, "none": None}
    whole = json.dumps(certificate_to_dict(certificate) | more, indent=1) + "\n"
    assert "".join(json_pieces(certificate_fields(certificate) | more)) == whole
    assert "".join(json_pieces({})) == "{}\n"


def test_a_long_vector_is_never_held_as_text(tmp_path):
    count, denominator = 2000, mpz(7) ** 4000
    point = Vector(tuple(denominator + k for k in range(count)), denominator)
    outcome = Optimal(mpq(0), point, Vector.zeros(0))
    certificate = Certificate(outcome, tuple(map(str, range(count))), ())
    with (tmp_path / "c.json").open("w") as file:
        tracemalloc.start()
        try:
            write_certificate_json(certificate, file)
            held = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert 10 * held < (tmp_path / "c.json").stat().st_size
    assert read_certificate(tmp_path / "c.json").outcome.primal == point
