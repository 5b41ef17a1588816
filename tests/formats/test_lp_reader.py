import pytest

from exactlp.formats.limits import ReadLimits
from exactlp.formats.models import parse_problem
from exactlp.formats.source import Source
from tests.formats.model_texts import caught, parse, refusal, shown

HEAD = "Maximize| 3x + 2y|Subject To|"  # what follows starts on line 4


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("x+y<=4; x<=3;", "r1: 1x 1y [,4]; r2: 1x [,3]"),
        ("a: x+y<=4 b: x-y<=2", "a: 1x 1y [,4]; b: 1x -1y [,2]"),
        ("c:|+1 x|-1 y|<=|4|d: x|>= 1", "c: 1x -1y [,4]; d: 1x [1,]"),
        ("x + 2 x - -1 y + 3 <= 10", "r1: 3x 1y [,7]"),
        ("x <= 2 y|-x >= -4", "r1: 1x -2y [,0]; r2: -1x [-4,]"),
        ("10 >= x + 1 >= 2", "r1: 1x [1,9]"),
        ("c: 1 <= x +| y| <= 4", "c: 1x 1y [1,4]"),
        ("2/3 x + 2*y + .5e1 x == 1.", "r1: 17/3x 2y [1,1]"),
        ("x\u2010y \uff0d z <= 1", "r1: 1x -1y -1z [,1]"),
        ("1. x <= 1|z| + y <= 1|z <= 2", "r1: 1x [,1]; r2: 1y 1z [,1]; r3: 1z [,2]"),
        ("Bounds|x free|x <= 4", "x [,4]"),
        ("General Integer|x|General variables|y", "int x [0,]; int y [0,]"),
        ("x − y ≥\u00a01", "r1: 1x -1y [1,]"),
        ("x <= 1e30|x >= -inf|x >= 1e30", f"r1: 1x [,]; r2: 1x [,]; r3: 1x [{10**30},]"),
        ("a: >= 0|b: 0 x >= -1|c: 0 >= 1", "a: [0,]; b: [-1,]; c: [1,]"),
        (
            "labour hours: x <= 2|c-1: x <= 3|1: x <= 4",
            "labour hours: 1x [,2]; c-1: 1x [,3]; 1: 1x [,4]",
        ),
        ("x <= 1|r1: x <= 2", "r1_: 1x [,1]; r1: 1x [,2]"),
        ("bounds: x <= 4|st: x >= 1|end: y >= 1", "bounds: 1x [,4]; st: 1x [1,]; end: 1y [1,]"),
        ("x +| end + st1 + inflow <= 1", "r1: 1x 1end 1st1 1inflow [,1]"),
        (
            "z[a,1] + z(1,2) + z[-1] + ~r_1 + z#1 + é <= 1",
            "r1: 1z[a,1] 1z(1,2) 1z[-1] 1~r_1 1z#1 1é [,1]",
        ),
        ("2 .ETHSD - ...010 + 3.x <= 1", "r1: 3x 2.ETHSD -1...010 [,1]"),
        ("x, y >= 0|x,y <= 5", "r1: 1x [0,]; r2: 1y [0,]; r3: 1x [,5]; r4: 1y [,5]"),
        ("x_a,b_ >= 1", "r1: 1x_a,b_ [1,]"),
        ("x <= 1|Lazy Constraints|y <= 2", "r1: 1x [,1]; r2: 1y [,2]"),
        ("x <= 1 \\ [ x^2 ] SOS|\\* two| lines *\\", "r1: 1x [,1]"),
        ("# steel|x <= 1 # tons|y <= 2 // hours|/* x <= 0| */", "r1: 1x [,1]; r2: 1y [,2]"),
        ("Bounds|-inf <= x <= +Infinity|3 >= y", "x [,]; y [0,3]"),
        ("Bounds|x Free|y = -2|z >= 1", "x [,]; y [-2,-2]; z [1,]"),
        ("Bounds|1 <= x|-3 <= y|y <= -1", "x [1,]; y [-3,-1]"),
        ("Bounds|x, y <= 3|x , y >= 1", "x [1,3]; y [1,3]"),
        ("Bounds|x, y free", "x [,]; y [,]"),
        ("Generals x, y|Bounds y <= 1", "int x [0,]; int y [0,1]"),
        ("Integer variables|x|Binary variables|y", "int x [0,]; int y [0,1]"),
        ("bin|gen| x # whole|semi", "int x [0,]"),
        ("bin + end <= 1|General| bin| end", "r1: 1bin 1end [,1]; int bin [0,]; int end [0,]"),
        ("Bounds|x = 1|Binaries|x", "int x [1,1]"),
    ],
)
def test_statements(body, expected):
    assert shown(parse(f"{HEAD}{body}|End")) == f"max 3x 2y; {expected}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("max: 3x|st x <= 4|end", "max 3x; r1: 1x [,4]"),
        ("MINIMISE z = 2 + x + x - 5|S.T.|x >= 1|END", "min 2x -3; r1: 1x [1,]"),
        ("min-x|such that:|x <= 1|end", "min -1x; r1: 1x [,1]"),
        ("Minimum| obj:|Constraints| x >= 1|End", "min; r1: 1x [1,]"),
        ("Problem| plan|Minimize| x|Subject To| x >= 1/3|End", "min 1x; r1: 1x [1/3,]"),
        ("Subject To| x <= 1|End", "min; r1: 1x [,1]"),
        ("# plan|Maximize| x|Bounds| x <= 2|End", "max 1x; x [0,2]"),
    ],
)
def test_objectives_and_keywords(text, expected):
    assert shown(parse(text)) == expected


@pytest.mark.parametrize(
    ("body", "expected", "line", "words"),
    [
        ("a: x <= 1|a: y <= 1", "a: 1x [,1]; a_: 1y [,1]", 5, "used again"),
        ("2e3x <= 1", "r1: 2000x [,1]", 4, "2e3 times x"),
        ("x <= 1e20", "r1: 1x [,]", 4, "no limit"),
        ("x <= 10k", "r1: 1x -10k [,0]", 4, "'k' is read as a variable"),
        ("c: 1 <= x| + y <= 4", "c: 1x [1,]; r2: 1y [,4]", 5, "starts a new row"),
        ("1.5D+01 x <= 1", "r1: 1x 3/2D [,1]", 4, "exponent is written with E"),
        ("$3x <= 1", "r1: 1$3x [,1]", 4, "not as an amount"),
        ("abs(x) <= 1", "r1: 1abs(x) [,1]", 4, "not as a function"),
        ("y <= 1|\\* cap *\\ x <= 1", "r1: 1y [,1]", 5, "after *\\ is ignored"),
        ("Bounds|x <= -2", "x [0,-2]", 5, "keeps its lower bound 0"),
        ("Bounds|x <= 2|x <= 3", "x [0,3]", 6, "set twice"),
        ("Bounds|X <= 2", "X [0,2]", 5, "did you mean 'x'?"),
        ("Bounds|-1 <= x <= 5|Binary|x", "int x [0,1]", 7, "cut to [0, 1]"),
        ("Bounds|x <= -2| x Free", "x [,-2]", 6, "keeps its upper bound"),
        ("Bounds|1 <= x <= 2| x Free", "x [,]", 6, "set twice"),
        ("1. x <= 4|2. y <= 3", "r1: 1x [,4]; r2: 2y [,3]", 5, "write '2:'"),
        ("#c: x <= 1", "#c: 1x [,1]", 4, "a comment starts with"),
        ("y <= 1|%x <= 1", "r1: 1y [,1]; r2: 1%x [,1]", 5, "a comment starts with"),
        ("where|-x <= 1", "r1: -1x 1where [,1]", 4, "not as a heading"),
        ("x + 2e1 <= 4", "r1: 1x [,-16]", 4, "not as 2 times e1"),
        ("Bounds: x <= 4|y >= -5", "Bounds: 1x [,4]; r2: 1y [-5,]", 5, "read as a row"),
        ("General|xx", "int xx [0,]", 5, "did you mean 'x'?"),
        ("x <= 1|End|General|x", "r1: 1x [,1]", 6, "after End is ignored"),
    ],
)
def test_doubtful_readings_warn_with_their_line(body, expected, line, words):
    problem, (warning,) = caught(parse, f"{HEAD}{body}|End")
    assert shown(problem) == f"max 3x 2y; {expected}"
    assert warning.startswith(f"m:{line}: ")
    assert words in warning


@pytest.mark.parametrize(
    ("body", "line", "words"),
    [
        ("2 x y <= 4", 4, "missing operator before 'y'"),
        ("x + y <= 4 x - y <= 2", 4, "needs a number at each end"),
        ("1 <= x >= 0", 4, "point the same way"),
        ("x + y|c: x <= 1", 4, "expected <=, >= or ="),
        ("x <= 1,000", 4, "no comma"),
        ("x <= 1 000", 4, "missing operator"),
        ("x <= 50%", 4, "percent"),
        ("x <= 10^3", 4, "1e3"),
        ("x + y!=4", 4, "not a linear constraint"),
        ("x <= nan", 4, "not a finite number"),
        ("x = inf", 4, "finite number"),
        ("x <= 1/0", 4, "divides by zero"),
        ("x + ... + y <= 1", 4, "expected a term"),
        ("2(x + y) <= 1", 4, "parentheses"),
        ("2{x + y} <= 1", 4, "braces"),
        ("General|x|Continuous|y", 6, "'Continuous' section"),
        ("General|x|Boolean|y", 6, "'Boolean' section"),
        ("x/2 <= 1", 4, "a quotient"),
        ("x * 3 <= 1", 4, "before its variable"),
        ("x, y <= z", 4, "compared with a number"),
        ("x * y <= 1", 4, "quadratic"),
        ("x + [ x ^ 2 ] <= 1", 4, "quadratic"),
        ("x² <= 1", 4, "quadratic"),
        ("General Constraints|g: x = MAX ( y )", 5, "General Constraints"),
        ("PWLObj|x: (0, 1)", 4, "PWLObj"),
        ("General|x|Free|y", 6, "'Free' section"),
        ("General|x|Binarys|y", 6, "did you mean 'binary'?"),
        ("x <= 1|Bonds|x <= 2", 6, "did you mean 'bounds'?"),
        ("Bounds|2 x <= 3", 5, "no coefficient"),
        ("Bounds|x + y <= 3", 5, "one variable"),
        ("Bounds|x <= 2y", 5, "expected a variable"),
        ("Bounds|0 <= x,y <= 3", 5, "looks like a list"),
    ],
)
def test_refusals_name_line_and_cause(body, line, words):
    error = refusal(f"{HEAD}{body}|End")
    assert words in error.cause
    assert error.line == line


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max: 3x + 2y;|c1: x + y <= 4;|int x;", "lp_solve"),
        ("/* plan */|max: x;|st|x >= -3; // a bound", "lp_solve"),
        ("Minimize multi-objectives| OBJ0: Priority=1| x|End", "multi-objectives"),
        ("max z = x|st|z <= 1|End", "'z' stands for the objective"),
        ("Maximize| x| c: x <= 1|End", "expected Subject To"),
        ("\\ plan|Bounds| x <= 1|End", "expected Minimize or Maximize"),
        ("\\ plan|Maximze| x|End", "did you mean 'maximize'?"),
        ("Maximize| x|Subject To| x +", "cut short"),
    ],
)
def test_whole_files_that_are_refused(text, words):
    assert words in refusal(text).cause


def test_a_heading_before_the_objective_warns():
    _, warnings = caught(parse, "max profit|-3x|st|x <= 1|End")
    assert warnings == ["m:1: 'profit' is read as a variable, not as a heading"]


def test_bars_warn():
    text = "max x\nst\n|x - y| <= 1\nEnd\n"
    _, (warning,) = caught(parse_problem, Source("m", text))
    assert warning == "m:3: '|x' is read as one name, not as an absolute value"


def test_an_error_marks_its_place():
    assert str(refusal(f"{HEAD} c: 2 x y <= 4 \\ steel|End")).splitlines() == [
        "m:4: missing operator before 'y'",
        "     c: 2 x y <= 4 \\ steel",
        "            ^",
    ]


def test_a_warning_is_given_once_for_its_kind():
    _, warnings = caught(parse, HEAD + "x <= 1e20|" * 50 + "End")
    assert len(warnings) == 1
    assert warnings[0].endswith("(and 49 more like it)")


def test_a_name_repeated_without_end_cannot_fill_the_memory():
    error = refusal(HEAD + "c: x <= 1|" * 200 + "End", limits=ReadLimits(size=10_000))
    assert "'c' is used again so often" in error.cause


def test_literal_keeps_large_limits():
    assert parse(f"{HEAD}x <= 1e30|End", literal=True).row_upper == (10**30,)


def test_rows_are_whole_across_the_reader_s_blocks():
    count = 30_000
    problem = parse(HEAD + "".join(f"c{i}:|{i + 1}x|+ y|<= {i}|" for i in range(count)) + "End")
    assert problem.rows == tuple(((0, 1), (i + 1, 1)) for i in range(count))
    assert problem.row_upper == tuple(range(count))
