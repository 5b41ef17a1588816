import pytest
from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.proof_json import proof_from_json, proof_to_json
from exactlp.proof import OMITTED, Branch, Close, Lemma, Proof, Tighten

SAMPLE = {
    "branch 0:1 1:-2 >= 4": Branch((0, 1), (1, -2), 4),
    "lemma 1:3 >= -7/2": Lemma((1,), (3,), mpq(-7, 2)),
    "tighten -1:-5 0:2 => 0:1/3 1:0": Tighten((-1, 0), (-5, 2), (0, 1), (mpq(1, 3), 0)),
    "close 0:-1 goal 8": Close((0,), (-1,), 8),
    "close": Close((), ()),
}


def field(*steps):
    return {"columns": ["x", "y"], "rows": ["cap"], "steps": list(steps)}


def test_the_spelling_of_each_step():
    proof = proof_from_json(field(*SAMPLE))
    assert proof == Proof(tuple(SAMPLE.values()), ("x", "y"), ("cap",))
    assert list(map(type, proof.steps)) == list(map(type, SAMPLE.values()))
    assert proof_to_json(proof) == field(*SAMPLE)
    assert proof_from_json(proof_to_json(OMITTED)) == OMITTED


def test_numbers_longer_than_python_converts():
    long = 10**5000 + 1
    steps = Close((0,), (-long,), long), Tighten((0,), (long,), (0,), (mpq(1, long),))
    proof = Proof((*steps, Branch((0,), (long,), long)), ("x",), ("r",))
    assert proof_from_json(proof_to_json(proof)) == proof


def test_the_limit_on_digits_holds_for_each_number():
    limits = ReadLimits(digits=20)
    assert len(proof_from_json(field("close" + " 0:123456789" * 9), limits).steps) == 1
    with pytest.raises(InputError, match=r"step 1 .* past the limit of 20 characters"):
        proof_from_json(field("close 0:" + "9" * 21), limits)


@pytest.mark.parametrize(
    "step",
    [
        "",
        "split 0:1 >= 4",
        "branch 0:1 >= 7/2",
        "branch 0:1/2 >= 4",
        "branch 0:1 <= 4",
        "branch -1:1 >= 4",
        "lemma 0:1 >= 1/0",
        "lemma 0:1 >= 0.5",
        "close 0:1_0",
        "close 0:٣",
        "close  0:1",
        "close 0:1\n",
        "tighten 0:1",
    ],
)
def test_a_malformed_step_is_located(step):
    with pytest.raises(InputError, match="step 2 of the proof"):
        proof_from_json(field("close", step))


@pytest.mark.parametrize(
    "value", [None, [], "later", {"steps": []}, field() | {"more": []}, field(1), field(["close"])]
)
def test_a_malformed_field(value):
    with pytest.raises(InputError, match="proof"):
        proof_from_json(value)
