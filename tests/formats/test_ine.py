import pytest

from tests.formats.model_texts import caught, parse, refusal, shown

MATRIX = "begin|2 3 rational|4 -1 -1/2|0 1 0|end"
ROWS = "r1: -1x1 -1/2x2 [-4,]; r2: 1x1 [0,]"
FREE = "x1 [,]; x2 [,]"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MATRIX, f"min; {ROWS}; {FREE}"),
        (
            f"a title|* note|H-representation|{MATRIX}|maximize 5 1 2",
            f"max 1x1 2x2 +5; {ROWS}; {FREE}",
        ),
        (f"{MATRIX}|lponly|minimize|0 1|2|maxdepth 3", f"min 1x1 2x2; {ROWS}; {FREE}"),
        (f"{MATRIX}|verbose maximize 0 1 2", f"max 1x1 2x2; {ROWS}; {FREE}"),
        (f"cube linearity 1 2|{MATRIX}", f"min; {ROWS[:-1]}0]; {FREE}"),
        (f"from a V-representation|H-representation|{MATRIX}", f"min; {ROWS}; {FREE}"),
        (f"nonnegative|{MATRIX}", f"min; {ROWS}"),
        (f"linearity 1 2|{MATRIX}", f"min; {ROWS[:-1]}0]; {FREE}"),
        (f"{MATRIX}|linearity 1 2", f"min; {ROWS[:-1]}0]; {FREE}"),
        ("begin|***** 3 real|4 -1|-0.5|0 1e0 0|end", f"min; {ROWS}; {FREE}"),
    ],
)
def test_readings(text, expected):
    assert shown(parse(text)) == expected


@pytest.mark.parametrize("option", ["objective 0 1 2", "equations 1 1", "strict_inequality 1 1"])
def test_an_unknown_option_with_numbers_warns(option):
    _, (warning,) = caught(parse, f"{MATRIX}|{option}")
    assert warning.startswith(f"m:6: '{option.split()[0]}' is ignored")


def test_a_header_that_does_not_fit_the_lines_warns():
    problem, (warning,) = caught(parse, MATRIX.replace("2 3", "3 2"))
    assert problem.row_count == 3
    assert warning.startswith("m:3: a row of 2 numbers starts inside this line")


def test_a_misspelt_keyword_warns():
    _, warnings = caught(parse, f"{MATRIX}|maximze 0 1 2")
    assert warnings == ["m:6: 'maximze' is ignored; did you mean 'maximize'?"]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (f"V-representation|{MATRIX}", 1, "V-representation"),
        (f"cube V-representation|{MATRIX}", 1, "V-representation"),
        (f"cube|V representation|{MATRIX}", 2, "V-representation"),
        (f"{MATRIX}|hull", 6, "V-representation"),
        (f"linearity 1 3|{MATRIX}", 1, "names row 3"),
        (f"{MATRIX}|maximize 1 2", 6, "constant first"),
        (f"{MATRIX}|maximize 1 2 3 4", 6, "one number too many"),
        (MATRIX.replace("2 3", "3 3"), 2, "declares 3 rows"),
        (MATRIX.replace("0 1 0", "0 1"), 5, "needs 3 numbers"),
        (MATRIX.replace("2 3", f"{10**14} 3"), 2, "declared items"),
        (MATRIX.replace("2 3", "2 999999999"), 2, "cannot hold"),
        (MATRIX.removesuffix("|end"), 4, "cut short"),
    ],
)
def test_refusals_name_line_and_cause(text, line, words):
    error = refusal(text)
    assert words in error.cause
    assert error.line == line
