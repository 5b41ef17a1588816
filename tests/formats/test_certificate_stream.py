"""A long proof is written and read as a stream, with the meaning that JSON gives it."""

import io
import json
import pickle

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.certificate import Certificate, Infeasible
from exactlp.errors import FormatError, InputError
from exactlp.formats import certificate_stream, stored_steps
from exactlp.formats.certificate_json import certificate_to_dict, write_json
from exactlp.formats.limits import ReadLimits
from exactlp.formats.stored_steps import StoredSteps, step_line, text_of
from exactlp.proof import Branch, Close, Enforce, Proof, Tighten

STEPS = (Branch((0,), (1,), 1), Tighten((0,), (1,), (0,), (mpq(1, 3),)), Close((1,), (2,))) * 9
NAMED = (*STEPS, Enforce('é "\\\n'), *STEPS)


@pytest.fixture(autouse=True)
def everything_is_long(monkeypatch):
    monkeypatch.setattr(certificate_stream, "_HELD_BYTES", 30)
    monkeypatch.setattr(stored_steps, "_BLOCK_BYTES", 50)
    monkeypatch.setattr(stored_steps, "_MEMORY_BYTES", 100)


def certificate(steps):
    return Certificate(Infeasible(None, proof=Proof(steps, ("x",), ("r",))), (), ())


def stored(steps):
    return StoredSteps([text_of(map(step_line, steps))])


def whole_text(steps):
    write_json(certificate_to_dict(certificate(steps)), text := io.StringIO())
    return text.getvalue()


def read(tmp_path, text, **keywords):
    (tmp_path / "p.json").write_text(text, encoding="utf-8")
    return exactlp.read_certificate(tmp_path / "p.json", **keywords).outcome.proof.steps


def test_stored_steps_behave_as_a_tuple():
    steps = stored(NAMED)
    assert steps == NAMED and steps != STEPS and hash(steps) == hash(NAMED)
    for place in (0, 27, -1, slice(5, 40, 3), slice(None, None, -2), slice(70, 80)):
        assert steps[place] == NAMED[place]
    assert pickle.loads(pickle.dumps(steps)) == steps
    assert list(steps.with_names()) == [NAMED[27]]


@pytest.mark.parametrize("steps", [STEPS, NAMED], ids=["version 1", "version 2"])
def test_the_stream_has_the_text_of_the_whole(steps, tmp_path):
    for held in (steps, stored(steps)):
        path = exactlp.write_certificate(certificate(held), tmp_path / "out.json")
        assert path.read_text() == whole_text(steps)
    found = read(tmp_path, whole_text(steps))
    assert isinstance(found, StoredSteps) and found == steps


def test_other_layouts_mean_the_same(tmp_path):
    text = whole_text(NAMED)
    middle = text.index('",\n   "close', len(text) // 2)
    for other in (
        json.dumps(json.loads(text)),
        json.dumps(json.loads(text), indent="\t", ensure_ascii=False),
        text.replace('"close', '"\\u0063lose'),
        text[:middle] + '", ' + text[middle + 3 :],
        text[:middle] + '"\n,' + text[middle + 3 :],
        text[:middle] + '",\n\n' + text[middle + 3 :],
        text.replace('"\n  ]\n }', '"]}'),
    ):
        assert read(tmp_path, other) == NAMED


def test_faults_keep_their_lines(tmp_path):
    lines = whole_text(STEPS).splitlines()
    for number, line in ((25, lines[24].rstrip(",")), (25, '"\\x",'), (len(lines), "]")):
        text = "\n".join([*lines[: number - 1], line, *lines[number:]])
        with pytest.raises(json.JSONDecodeError) as expected:
            json.loads(text)
        with pytest.raises(FormatError) as error:
            read(tmp_path, text)
        assert error.value.line == expected.value.lineno
    with pytest.raises(InputError, match="step 3 of the proof"):
        list(read(tmp_path, whole_text(STEPS).replace("close", "close ?")))


def test_only_what_is_held_counts_against_the_size(tmp_path):
    steps, limits = (Enforce("n" * 5000),) * 100, ReadLimits(size=300_000)
    text = whole_text(steps)
    assert read(tmp_path, text, limits=limits) == steps
    with pytest.raises(FormatError, match="past the limit of 300,000 bytes after"):
        read(tmp_path, text.replace('"steps": [', '"steps":\n['), limits=limits)
    with pytest.raises(FormatError, match="past the limit of 300,000 bytes in a streamed"):
        read(tmp_path, text, limits=ReadLimits(stream=300_000))
