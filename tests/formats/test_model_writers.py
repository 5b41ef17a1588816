from fractions import Fraction

import highspy
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlp
from exactlp.formats.lp.sections import KEYWORDS
from exactlp.formats.models import read_problem, write_problem
from exactlp.formats.spelling import Spellings
from exactlp.problem import unique_names
from tests.formats.model_texts import caught, meaning, parse, shown
from tests.lps import brute_force, make_problem, random_lp

NUMBERS = st.sampled_from(
    [0, 0, 1, -1, 2, -7, 10**20, -(10**30), 10**400, mpq(1, 10), mpq(-2, 3), mpq(3, 10**40)]
)
WORDS = """
free inf Infinity nan e1 E 1 2x .5 .a $ $1 * *x # ## % 'MARKER' MARKER RHS RHS1 BND1
NAME ENDATA obj x1 x2 r1 r1_lo x,x1 x/2 x[1] x[ x( a:b a\\b x<y x! é x² a×b D //
"""
AWKWARD = [
    *KEYWORDS,
    *WORDS.split(),
    *["", " ", "a b", "a\nEnd", "\x1b[2J", "\ud800", "x" * 300, "\u200b", "ª", "ſt"],
]
NAMES = st.sampled_from(AWKWARD) | st.text(max_size=3)


@st.composite
def problems(draw):
    n, m = draw(st.integers(0, 4)), draw(st.integers(0, 3))
    limit, vector = st.none() | NUMBERS, st.lists(NUMBERS, min_size=n, max_size=n)
    problem = make_problem(
        draw(vector),
        [(draw(limit), draw(vector), draw(limit)) for _ in range(m)],
        [(draw(limit), draw(limit)) for _ in range(n)],
        sense=draw(st.sampled_from(["minimize", "maximize"])),
        constant=draw(NUMBERS),
        integer=[j for j in range(n) if draw(st.booleans())],
    )
    return problem.replace(
        row_names=unique_names([draw(NAMES) for _ in range(m)], "r"),
        column_names=unique_names([draw(NAMES) for _ in range(n)], "x"),
        name=draw(NAMES),
        objective_name=draw(NAMES),
    )


def assert_round_trip(problem, path):
    _, warnings = caught(write_problem, problem, path)
    copy, _ = caught(read_problem, path)
    assert meaning(copy) == meaning(problem)
    said = " ".join(warnings)
    assert copy.row_count == problem.row_count or "split" in said
    assert copy.column_names == problem.column_names or "column name" in said
    assert copy.row_names == problem.row_names or "row name" in said or "split" in said


@pytest.fixture(params=["lp", "mps"], scope="module")
def path(request, tmp_path_factory):
    return tmp_path_factory.mktemp("written") / f"m.{request.param}"


@settings(max_examples=100)
@given(problem=problems())
def test_write_then_read_gives_the_same_problem(problem, path):
    assert_round_trip(problem, path)


def test_no_name_is_read_as_syntax(path):
    for integer in ((), (0, 1)):
        problem = make_problem([1, 0], [(2, [1, 1], 2)], [(None, None), (0, 1)], integer=integer)
        for name in AWKWARD:
            names = (name, "y") if integer else ("y", name)
            named = problem.replace(row_names=(name,), column_names=names, name=name)
            assert_round_trip(named, path)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("1/8", "0.125"),
        ("-1234/100", "-12.34"),
        ("1/3", "1/3"),
        ("12e-20", "1.2e-19"),
        ("1e30", "1" + "0" * 30),
    ],
)
def test_a_finite_decimal_is_written_as_one(value, text):
    assert Spellings()(mpq(value)) == text


def test_a_number_past_python_s_digit_limit(path):
    assert_round_trip(make_problem([mpq(7**9000, 3**9000), mpq(1, 2**20_000)]), path)


def test_renaming_is_reported_and_noted_in_the_file(path):
    problem = make_problem([1, 1]).replace(column_names=("a b", "a_b"))
    _, (warning,) = caught(write_problem, problem, path)
    assert "'a b' is now 'a_b_1'" in warning
    assert "Column a_b_1 was 'a b'" in path.read_text()
    assert read_problem(path).column_names == ("a_b_1", "a_b")


def test_mps_keeps_a_range_and_lp_splits_it(path):
    _, warnings = caught(write_problem, parse("min|x|st|c: 1 <= x <= 2|end"), path)
    rows = "c: 1x [1,2]" if path.suffix == ".mps" else "c_lo: 1x [1,]; c_up: 1x [,2]"
    assert shown(read_problem(path)) == f"min 1x; {rows}"
    assert len(warnings) == (path.suffix == ".lp")


def test_integer_rows_keep_the_optimum_for_us_and_for_highs(path):
    solved = 0
    for seed in range(40):
        problem = random_lp(seed)
        status, optimum = brute_force(problem)
        caught(exactlp.write, problem, path, integer_rows=True)
        copy = read_problem(path)
        assert all(value.denominator == 1 for _, values in copy.rows for value in values)
        assert not write_problem(copy, path.with_stem("again"))
        result = exactlp.solve(copy)
        assert result.status == status
        if status == "optimal":
            highs = highspy.Highs()
            highs.silent()
            highs.readModel(str(path))
            highs.run()
            assert result.objective == optimum
            assert abs(Fraction(highs.getObjectiveValue()) - optimum) < 1e-7
            solved += 1
    assert solved > 10


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_a_free_row_s_limit_is_past_soplex_s_infinity(format, tmp_path):
    problem, path = parse("max x|st|f: x <= inf|End"), tmp_path / f"free.{format}"
    write_problem(problem, path)
    assert shown(read_problem(path)) == "max 1x; f: 1x [,]"
    literal = read_problem(path, literal=True)
    assert abs(literal.row_lower[0] or literal.row_upper[0]) > 10**100
