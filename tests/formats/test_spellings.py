"""Rare spellings that other solvers read, and their look-alikes, which keep their meaning."""

import pytest

from tests.formats.model_texts import caught, parse, refusal, shown

LP = "max| x + y|st|"
MPS = "ROWS| N c| L r|{}COLUMNS| x c 1 r 1{}|ENDATA"


@pytest.mark.parametrize(
    ("body", "expected", "warning"),
    [
        ("a;1;2;: x <= 1| b;; : y <= 2", "a;1;2;: 1x [,1]; b;;: 1y [,2]", ""),
        ("a: v;1; + w;(2) <= 1|Bounds|v;1; <= 3", "a: 1v;1; 1w;(2) [,1]; v;1; [0,3]", ""),
        ("a: x <= y; x <= 2;", "a: 1x -1y [,0]; r2: 1x [,2]", ""),
        ("v(a + w[b + u{c <= 1|z) >= 2", "r1: 1v(a 1w[b 1u{c [,1]; r2: 1z) [2,]", "stray '('"),
        (">= -2|x <= 1", "r1: [-2,]; r2: 1x [,1]", ""),
        ("x <= 1|>= 2|= 0", "r1: 1x [,1]; r2: [2,]; r3: [0,0]", "a row with no terms"),
        ("1 <= x|<= 2", "r1: 1x [1,2]", ""),
        (": x <= 1| : >= -1", "r1: 1x [,1]; r2: [-1,]", "a row with no terms"),
        ("0x1.8p+1 x - 0X.4P0 y <= 0xa.0p-1", "r1: 3x -1/4y [,5]", ""),
        ("0x1p+2 x <= 0x1.93e5939a08ceap+99", "r1: 4x [,]", "read as hexadecimal"),
        ("0x1 + y <= 1", "r1: 1y [,1]", ""),
        (
            "x <= 1|LazyConstraints|y <= 2|lazy constraint|y <= 3",
            "r1: 1x [,1]; r2: 1y [,2]; r3: 1y [,3]",
            "",
        ),
        (
            "user_cuts:|usercuts|<= 1|usercuts|+ x >= 0",
            "user_cuts: 1usercuts [,1]; r2: 1x 1usercuts [0,]",
            "",
        ),
        ("x <= 1|User Cuts|c: y <= 2", "r1: 1x [,1]; c: 1y [,2]", "user cuts"),
        ("x <= 1 Bounds|x >= -3", "r1: 1x [,1]; x [-3,]", ""),
    ],
)
def test_lp_rows(body, expected, warning):
    problem, warnings = caught(parse, f"{LP}{body}|End")
    assert shown(problem) == f"max 1x 1y; {expected}"
    assert [warning in found for found in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (
            "Max o: x Subject To a: x <= 4 b: x + y <= 5 Bounds -1 <= y <= 2 x free General x End",
            "max 1x; a: 1x [,4]; b: 1x 1y [,5]; int x [,]; y [-1,2]",
            "",
        ),
        ("min x st x >= 1 2 x + y <= 8 end", "min 1x; r1: 1x [1,]; r2: 2x 1y [,8]", ""),
        ("min x st x >= -1 y <= 8 end", "min 1x; r1: 1x [-1,]; r2: 1y [,8]", "row ends with 1"),
        ("min\u00a0x\u00a0subject \tto\u00a0x >= 1 end", "min 1x; r1: 1x [1,]", ""),
        ("min x st x >= 2 y bin y end", "min 1x; r1: 1x -2y [0,]; int y [0,1]", ""),
    ],
)
def test_a_model_on_one_line(text, expected, warning):
    problem, warnings = caught(parse, text)
    assert shown(problem) == expected
    assert [warning in found for found in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (LP + "2 f(x + y) <= 1|End", 4, "parentheses"),
        (LP + "2 (x + 3) <= 1|End", 4, "parentheses"),
        (LP + "2 x + y) <= 1|End", 4, "stray ')'"),
        (LP + "x <= 4 y <= 3|End", 4, "two relations"),
        (LP + "x + y; <= 4|End", 4, "found ';'"),
        (LP + "0x1p+9999999 x <= 1|End", 4, "exponent"),
        ("\\ a|max x st x + <= 1 end", 2, "expected a term"),
        ("max x + 2 st -x >= -1 end", 1, "expected Subject To"),
        ("max x + gen st x <= 1 gen x end", 1, "keyword"),
        (MPS.format("", "| y c 2 * 3"), 6, "unknown row '*'"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(text, line, words):
    error = refusal(text)
    assert (error.line, words in error.cause) == (line, True), error


@pytest.mark.parametrize(
    ("rows", "rest", "expected"),
    [
        ("LAZYCONS 2| G g|DELAYEDROWS| E e|", "| x g 2", "r: 1x [,0]; g: 2x [0,]; e: [0,0]"),
        ("", "|RHS| s r -0x1.8p-1|BOUNDS| UP b x 0xFE", "r: 1x [,-3/4]; x [0,254]"),
        ("", "|RHS| s r 0x1.fffffffffffffp+1023", "r: 1x [,]"),
        (
            " G g * a b c d|",
            " *why|RHS * sides| s r 4 * 4 tons|BOUNDS| FR b x * c 1",
            "r: 1x [,4]; g: [0,]; x [,]",
        ),
        (" G *g|", "| x *g 2 * c", "r: 1x [,0]; *g: 2x [0,]"),
    ],
)
def test_mps_lines(rows, rest, expected):
    assert shown(parse(MPS.format(rows, rest))) == f"min 1x; {expected}"


def test_a_remark_in_the_fixed_format():
    text = "ROWS| N  my cost|COLUMNS|    my x      my cost   2              * a note on x|ENDATA"
    assert shown(parse(text)) == "min 2my x"
