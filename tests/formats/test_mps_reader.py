import pytest

from tests.formats.model_texts import caught, parse, refusal, shown

HEAD = "NAME t|ROWS| N c| L r|COLUMNS| x c 1 r 1| y c 2|"  # what follows starts on line 8
ROW = "min 1x 2y; r: 1x [,0]"
MARKED = " M 'MARKER' 'INTORG'| z c 0| M 'MARKER' 'INTEND'|"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("RHS| s r 4 c 5", "min 1x 2y -5; r: 1x [,4]"),
        ("RHS| r 4| c -1/3", "min 1x 2y +1/3; r: 1x [,4]"),
        ("RHS|RHS r 1.5D+01 $ tons", "min 1x 2y; r: 1x [,15]"),
        ("rhs|\ts\tr\t10E29", "min 1x 2y; r: 1x [,]"),
        ("RHS| s r -1e30", f"min 1x 2y; r: 1x [,{-(10**30)}]"),
        ("RANGES| s r 4 c 1|RHS| s r 2", "min 1x 2y; r: 1x [-2,2]"),
        ("OBJSENSE|MAXIMIZE", "max 1x 2y; r: 1x [,0]"),
        (" RHS r 4| NAME c 1", "min 1x 2y 1NAME; r: 1x 4RHS [,0]"),
        (" z r 1e-400", f"min 1x 2y; r: 1x 1/{10**400}z [,0]"),
        ("QUADOBJ|RANGES|BOUNDS", ROW),
        ("BOUNDS| UP x 4| MI y", f"{ROW}; x [0,4]; y [,]"),
        ("BOUNDS| UP b x -4| LO b x -9| UP b y 0", f"{ROW}; x [-9,-4]; y [0,0]"),
        ("BOUNDS| UP b x 4| MI b x| FR b y 0", f"{ROW}; x [,4]; y [,]"),
        ("BOUNDS| LO b x -Inf| UP b x +infinity| FX b y 2", f"{ROW}; x [,]; y [2,2]"),
        ("BOUNDS| BV x 1| LI y 2", f"{ROW}; int x [0,1]; int y [2,]"),
        ("BOUNDS| BV b x| UI b y 1e30", f"{ROW}; int x [0,1]; int y [0,]"),
        (f"{MARKED}BOUNDS| LO b z 1", f"{ROW}; int z [1,]"),
        (" M 'MARKER' 'INTORG'| z c 0|BOUNDS| PL b z", f"{ROW}; int z [0,]"),
    ],
)
def test_sections(body, expected):
    assert shown(parse(f"{HEAD}{body}|ENDATA")) == expected


@pytest.mark.parametrize(
    ("kind", "width", "limits"),
    [
        *[("L", width, "[7,10]") for width in ("3", "-3")],
        *[("G", width, "[10,13]") for width in ("3", "-3")],
        ("E", "3", "[10,13]"),
        ("E", "-3", "[7,10]"),
        ("L", "0", "[10,10]"),
        ("E", "-1e30", "[,10]"),
    ],
)
def test_ranges(kind, width, limits):
    text = f"ROWS| {kind} r|COLUMNS| x r 1|RHS| s r 10|RANGES| s r {width}|ENDATA"
    assert shown(parse(text)) == f"min; r: 1x {limits}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("OBJSENSE| MAX|NAME two words|ROWS| N c|COLUMNS| x c 1", "max 1x"),
        ("*SENSE:Maximize|OBJSENSE MIN|ROWS| N c|COLUMNS| x c 1", "min 1x"),
        ("OBJNAME d|ROWS| N c| N d|COLUMNS| x c 1 d 2", "min 2x"),
        ("ROWS| G r| N c| N d|COLUMNS| x c 1 d 2|RHS| s d 4", "min 1x; r: [0,]"),
        (
            "ROWS| N 1| L 2|COLUMNS| 1 1 3 2 5|RHS| 1 2 4|BOUNDS| UP 1 1 7",
            "min 31; 2: 51 [,4]; 1 [0,7]",
        ),
        ("ROWS| N $c|COLUMNS| $x $c 1|BOUNDS| UP $b $x 3", "min 1$x; $x [0,3]"),
        (" NAME t| ROWS|  N c| COLUMNS|  x c 1", "min 1x"),
        ("ROWS|N c|COLUMNS|x c 1", "min 1x"),
        ("ROWS|COLUMNS", "min"),
        (
            "ROWS| N  c| L  my row|COLUMNS|    x 1       c         1.             my row    2."
            "|RHS|              my row    4.|BOUNDS| UP           x 1       3.",
            "min 1x 1; my row: 2x 1 [,4]; x 1 [0,3]",
        ),
    ],
)
def test_layouts(text, expected):
    assert shown(parse(f"{text}|ENDATA")) == expected


@pytest.mark.parametrize(
    ("body", "expected", "line", "words"),
    [
        ("RHS| s r 4| s r 5", "min 1x 2y; r: 1x [,5]", 10, "the last counts"),
        ("RHS| s r 4| t r 5", "min 1x 2y; r: 1x [,4]", 10, "only the first RHS set"),
        ("RHS| s r 1e20", "min 1x 2y; r: 1x [,]", 9, "no limit"),
        ("RHS r 4", "min 1x 2y; r: 1x 4RHS [,0]", 8, "read as a column"),
        (" z c 3| y r 1", "min 1x 2y 3z; r: 1x 1y [,0]", 9, "merged"),
        ("BOUNDS| UP b x 4| UP b x 5", f"{ROW}; x [0,5]", 10, "set twice"),
        ("BOUNDS| UP b x 4| UP d y 5", f"{ROW}; x [0,4]", 10, "only the first BOUNDS set"),
        ("BOUNDS| UI b x -4", f"{ROW}; int x [,-4]", 9, "negative upper bound"),
        ("#z c 4", "min 1x 2y 4#z; r: 1x [,0]", 8, "a comment has *"),
        (" *z c 4", "min 1x 2y 4*z; r: 1x [,0]", 8, "a comment has *"),
        ("RHS|#s r 4", "min 1x 2y; r: 1x [,4]", 9, "a comment has *"),
        ("RHS| *s r 4", "min 1x 2y; r: 1x [,4]", 9, "a comment has *"),
        ("BOUNDS| FR x y", f"{ROW}; y [,]", 9, "'x' is read as a set's name"),
        ("ENDATA| OBJSENSE MAX", ROW, 9, "after ENDATA is ignored"),
        (MARKED, f"{ROW}; int z [0,1]", 9, "read as binary"),
        ("ENDATA|OBJSENSE| MAX|*", ROW, 9, "after ENDATA is ignored"),
    ],
)
def test_doubtful_readings_warn_with_their_line(body, expected, line, words):
    ending = "" if "ENDATA" in body else "|ENDATA"
    problem, (warning,) = caught(parse, HEAD + body + ending)
    assert shown(problem) == expected
    assert warning.startswith(f"m:{line}: ")
    assert words in warning


def test_a_constant_in_a_file_from_glpk_warns():
    problem, (warning,) = caught(parse, f"* Format:     Free MPS|{HEAD}RHS| s c 5|ENDATA")
    assert problem.constant == -5
    assert warning.startswith("m:10: the objective's constant is minus its RHS; GLPK")


@pytest.mark.parametrize(
    ("body", "line", "words"),
    [
        (" y c 3", 8, "duplicate entry"),
        (" z rr 3", 8, "unknown row 'rr'; did you mean 'r'?"),
        (" z r", 8, "has no value"),
        (" z r 4,5", 8, "not a number"),
        (" z r nan", 8, "not a number"),
        (" z r inf", 8, "finite number"),
        (" z r 1e99999999999", 8, "exponent"),
        ("RHS| s r 4 c", 9, "no value"),
        ("RHS| s r -inf", 9, "finite number"),
        ("BOUNDS| UP b xx 1", 9, "unknown column 'xx'; did you mean 'x'?"),
        ("BOUNDS| UP b x", 9, "no value"),
        ("BOUNDS| XX b x 1", 9, "unknown bound type"),
        ("BOUND| UP b x 1", 8, "did you mean 'BOUNDS'?"),
        ("SCENARIOS| L l", 8, "unknown section 'SCENARIOS'"),
        ("KAPPA one| x r 1", 8, "unknown section 'KAPPA'"),
        ("OBJSENSE| UP", 9, "MIN or MAX"),
        ("OBJNAME r", 8, "not an N row"),
        ("ROWS| G r", 9, "duplicate row"),
        ("ENDATA|NAME q|QUADOBJ| x x 1", 10, "quadratic"),
        *[(f"{name} c| x x 1", 8, "quadratic") for name in ("QSECTION", "QCMATRIX", "CSECTION")],
    ],
)
def test_refusals_name_line_and_cause(body, line, words):
    error = refusal(f"{HEAD}{body}|ENDATA")
    assert words in error.cause
    assert error.line == line


@pytest.mark.parametrize("line", ["OBJSENCE MAX", "OBJSENSE: MAX", "OBJSENSE=MAX", " MAXIMIZE"])
def test_a_sense_is_never_taken_for_the_model_s_name(line):
    error = refusal(f"NAME|{line}|ROWS| N c|COLUMNS| x c 1|ENDATA")
    assert (error.line, error.cause[-12:]) == (2, "OBJSENSE MAX")


def test_a_file_cut_anywhere_is_refused():
    text = f"{HEAD}RHS| s r 4.25|BOUNDS| UP b x 1|ENDATA"
    for length in range(len("NAME"), len(text)):
        assert "ENDATA" in refusal(text[:length]).cause


def test_an_error_marks_its_place():
    assert str(refusal(f"{HEAD} r c 1 rr 2|ENDATA")).splitlines() == [
        "m:8: unknown row 'rr'; did you mean 'r'?",
        "     r c 1 rr 2",
        "           ^",
    ]
