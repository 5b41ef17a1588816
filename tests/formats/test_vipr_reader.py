import re

import pytest
from gmpy2 import mpq

from exactlp import FormatError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.vipr.reader import parse_vipr
from tests.lps import DATA

SAMPLE = (DATA / "vipr" / "valid_split.vipr").read_text()


def parsed(text, **limits):
    statement, steps = parse_vipr("p.vipr", text.split("\n"), ReadLimits(**limits))
    return statement, list(steps)


def test_line_breaks_and_comments_do_not_matter():
    scattered = "% a comment VER 2\n%\n" + SAMPLE.replace(" ", "\n\t ")
    assert parsed(scattered) == parsed(SAMPLE)


@pytest.mark.parametrize("name", ["OBJ", "DER", "INT", "%", "{", "}", "7", "-inf", "é"])
def test_a_name_is_never_syntax(name):
    statement, steps = parsed(re.sub(r"\b(x|c|s|down|both)\b", name, SAMPLE))
    assert statement.variables == (name,)
    assert statement.constraints[0].name == statement.points[0][0] == name
    assert [step.constraint.name for step in steps] == [name, "up", "empty", "bound", name]


@pytest.mark.parametrize(
    ("word", "value"),
    [("0.25", mpq(1, 4)), ("+2/6", mpq(1, 3)), ("1e3", 1000), ("010", 10), ("9" * 5000, None)],
    ids=lambda value: str(value)[:8],
)
def test_numbers_are_exact(word, value):
    statement, _ = parsed(SAMPLE.replace("c G 1 1 0 2", f"c G {word} 1 0 {word}"))
    value = mpq(10) ** 5000 - 1 if value is None else value
    assert statement.constraints[0][2:] == (value, ((0,), (value,)))


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("VER 1.0", "VER 2.0", 1, "expected VIPR version 1.0 or 1.1, not '2.0'"),
        ("VAR 1", "VAR 100000000000000", 2, "past the limit of 1,000,000,000 declared items"),
        ("VAR 1", "VAR 999999999", 15, "the file ends before a variable's name"),
        ("VAR 1", "VAR -1", 2, "expected the number of variables"),
        ("INT 1 0", "INT 1 1", 3, "there is no variable 1"),
        ("OBJ min 1 0 1", "OBJ min OBJ", 4, "expected the number of terms"),
        ("min", "least", 4, "expected 'min' or 'max'"),
        ("c G 1 1 0 2", "c G 1 2 0 2 0 3", 6, "variable 0 appears twice"),
        ("c G 1 1 0 2", "c G 1 1 -1 2", 6, "there is no variable -1"),
        ("c G 1 1 0 2", "c G 1 1 0_0 2", 6, "expected a variable's index"),
        ("c G 1 1 0 2", "c G 1 1 0 2/0", 6, "divides by zero"),
        ("c G 1 1 0 2", "c G nan 1 0 2", 6, "'nan' is not a number"),
        ("c G 1 1 0 2", "c G 1e99999999999 1 0 2", 6, "past the limit"),
        ("c G", "c >=", 6, "expected the sense"),
        ("range 1 1", "range inf 1", 7, "where a finite number must"),
        ("RTP range", "RTP optimal", 7, "expected 'range' or 'infeas'"),
        ("{ asm }", "{ guess }", 11, "expected the reason"),
        ("lin 2 0 1 1 -2", "lin 1 0 1 1 -2", 13, "expected '}', not '1'"),
        ("lin 2 0 1 1 -2", "lin 3 0 1 1 -2", 13, "expected a constraint's number, not '}'"),
        ("DER 5", "DER 6", 15, "the file ends before a constraint's name"),
    ],
)
def test_errors_give_the_line_and_the_cause(old, new, line, cause):
    with pytest.raises(FormatError) as caught:
        parsed(SAMPLE.rstrip().replace(old, new))
    assert caught.value.line == line
    assert cause in caught.value.cause


def test_the_marker_stands_under_the_word():
    with pytest.raises(FormatError) as caught:
        parsed(SAMPLE.replace("c G 1 1 0 2", "c G 1 1 0 1234"), digits=3)
    assert str(caught.value).split("\n")[1:] == ["    c G 1 1 0 1234", "              ^"]


def test_every_cut_off_file_is_refused():
    words = re.findall(r"\S+\s+", SAMPLE)
    for count in range(len(words)):
        with pytest.raises(FormatError, match="the file ends before"):
            parsed("".join(words[:count]))


def test_steps_are_read_only_when_asked_for():
    lines = iter(SAMPLE.split("\n"))
    _, steps = parse_vipr("p.vipr", lines)
    assert next(steps).constraint.name == "down"
    assert next(lines).startswith("up ")
