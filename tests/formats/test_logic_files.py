"""Indicators, sets and semi-continuous columns in MPS and LP files."""

import pytest

import exactlp
from exactlp.formats.models import read_problem
from exactlp.modeling.display import TEXT
from tests.formats.model_texts import caught, parse, refusal
from tests.logical_programs import enumerate_cases, random_logical_model
from tests.lps import DATA

LP = "Maximize| x + y + u + b|Subject To| r: x + y <= 9|"  # what follows starts on line 5
MPS = (  # what follows starts on line 13
    "ROWS| N c| L r| E e|COLUMNS| x c 1 r 1| y c 1 e 1| u c 1| b c 1| S1 c 1|BOUNDS| BV bnd b|"
)


def logic(problem):
    """Describe the logical constraints by name, whatever the order of the columns."""
    name = problem.column_names.__getitem__
    texts = [f"{e.name}: {TEXT.logical(e, name)}" for e in (*problem.indicators, *problem.sets)]
    semis = [
        TEXT.limited(low, "int " * problem.integer[j] + name(j), high)
        for j, low, high in problem.semicontinuous
    ]
    return "; ".join(texts + sorted(semis))


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (LP + "i: b = 1 -> x <= 1|Binary|b", "i: b == 1 -> x <= 1", ""),
        (
            LP + "b=0->x-y=>-2|b == 1.0 →|1 <= u <= 2|Bin|b",
            "r2: b == 0 -> x - y >= -2; r3: b == 1 -> 1 <= u <= 2",
            "",
        ),
        (LP + "Bin|b|General Constraints|g:|b = 1|-> x = 2", "g: b == 1 -> x == 2", ""),
        (LP + "SOS|s: S1:: x:2 y:1", "s: SOS1(y, x)", ""),
        (LP + "SOS| s : s2 :: x : -1.5| y : - 2, u:3e0;", "s: SOS2(y, x, u)", ""),
        (LP + "SOS|S1:: | x: 1| y: 2|S2::|u:1 b:2", "set1: SOS1(x, y); set2: SOS2(u, b)", ""),
        (LP + "SOS|SOS2: S2:: x:0 y:1|bin:S1::x:1 u:1", "SOS2: SOS2(x, y); bin: SOS1(x, u)", ""),
        (LP + "gen + end <= 1|SOS|S1: S1::|gen:1|end: 2|Bounds|x <= 1", "S1: SOS1(gen, end)", ""),
        (LP + "v[a:b] + v(1,2) <= 1|SOS|S1:: v[a:b]:1 v(1,2):2", "set1: SOS1(v[a:b], v(1,2))", ""),
        (LP + "SOS|s: S2:: y x u", "s: SOS2(y, x, u)", ""),
        (LP + "SOS|s: S2:: y:1 x:1 u:0", "s: SOS2(u, y, x)", "repeats a weight"),
        (LP + "SOS|s: S1:: x:1 yy:2", "s: SOS1(x, yy)", "'yy' is in no row"),
        (LP + "Semis|x y|Bounds|2 <= x <= 5|y >= 1|Gen|y", "2 <= x <= 5; int y >= 1", ""),
        (LP + "Bounds|-5 <= x <= -1|Semi-Integer|x", "-5 <= int x <= -1", ""),
        (MPS + "INDICATORS| IF r b 1| IF e b 0", "r: b == 1 -> x <= 0; e: b == 0 -> y == 0", ""),
        (MPS + "RANGES| s r 2|INDICATORS| if r b 1.0 * why", "r: b == 1 -> -2 <= x <= 0", ""),
        (MPS + "SOS| S2 s|    x 3|    y 1|    u 2", "s: SOS2(y, u, x)", ""),
        (MPS + "SOS| S1|    x|    y| S2|    u|    x", "set1: SOS1(x, y); set2: SOS2(u, x)", ""),
        (MPS + "SOS| S2 SOS s 5|    s x 2|    s y:1|    u:3", "s: SOS2(y, x, u)", ""),
        (MPS + "SETS| S1 s| S2 t|    s x 1 y 2|    t u 1", "s: SOS1(x, y); t: SOS2(u)", ""),
        (MPS + "SOS| S1 s|    x 1|    S1 2| S1|    y 1", "s: SOS1(x, S1); set2: SOS1(y)", ""),
        (MPS + " SC bnd x 5| LO bnd x 2| SI bnd y 7", "0 <= int y <= 7; 2 <= x <= 5", ""),
        (MPS + " LO bnd x 2| SC bnd x| SC bnd y 1e30", "x >= 2; y >= 0", ""),
        (MPS + " LO bnd x 2| SC bnd x 0", "2 <= x <= 0", "lp_solve means no bound"),
        (
            "ROWS| N c|COLUMNS| u c 1| S2 s 'MARKER' 'SOSORG'| y c 1| x c 1"
            "| e 'MARKER' 'SOSEND'| t 'MARKER' 'SOSORG'| b c 1| e 'MARKER' 'SOSEND'| w c 1",
            "s: SOS2(y, x); t: SOS1(b)",
            "",
        ),
    ],
)
def test_spellings(text, expected, warning):
    problem, warnings = caught(parse, text + ("|End" if text[0] == "M" else "|ENDATA"))
    assert logic(problem) == expected
    assert [warning in found for found in warnings] == [True] * bool(warning)
    assert not {indicator.name for indicator in problem.indicators} & set(problem.row_names)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (LP + "i: b = 1 -> x <= 1", 5, "'b', which is not binary"),
        (LP + "i: b = 2 -> x <= 1|Bin|b", 5, "with 0 or 1"),
        (LP + "i: b >= 1 -> x <= 1|Bin|b", 5, "an indicator is written as"),
        (LP + "i: b = 1 <-> x <= 1|Bin|b", 5, "strict inequality"),
        (LP + "i: b = 1 -> b = 0 -> x <= 1|Bin|b", 5, "an indicator is written as"),
        (LP + "s: S1:: x:1 y:2", 5, "headed SOS"),
        (LP + "SOS|s: S3:: x:1", 6, "S1 or S2"),
        (LP + "SOS|x:1 y:2", 6, "expected a set"),
        (LP + "SOS|s: S1:: x:1|Bonds|x <= 1", 7, "found 'Bonds'"),
        (LP + "SOS|s: S1:: x:1|t: S1: y:1", 7, "weight of 't'"),
        (LP + "SOS|s: S1:: x:1 x:2", 6, "in this set already"),
        (LP + "SOS|s: S2:: x:1 y u:2", 6, "only some members"),
        (MPS + "INDICATORS| IF r x 1", 14, "'x', which is not binary"),
        (MPS + "INDICATORS| IF r b 2", 14, "0 or 1"),
        (MPS + "INDICATORS| IF r b", 14, "expected IF"),
        (MPS + "INDICATORS| IF c b 1", 14, "not N"),
        (MPS + "INDICATORS| IF rr b 1", 14, "unknown row"),
        (MPS + "SOS| S3 s|    x 1", 14, "S1 or S2"),
        (MPS + "SOS| S1 s|    xx 1", 15, "unknown column"),
        (MPS + "SOS| S1 s|    t x 1", 15, "unknown set"),
        (MPS + "SOS| S1 s|    x 1|    x 2", 16, "in this set already"),
        (MPS + "SOS| S1 s| x 1| S1 2", 16, "may open a set or be a member"),
        (MPS + "ENDATA|SOS| S1 s|    x 1", 14, "after ENDATA"),
        ("ROWS| N c|COLUMNS| S1 s 'MARKER' 'SOSORG'| x c 1", 4, "no 'SOSEND'"),
    ],
)
def test_refusals(text, line, words):
    error = refusal(text + ("|End" if text[0] == "M" else "|ENDATA"))
    assert (error.line, words in error.cause) == (line, True), error


def written(name):
    return caught(read_problem, DATA / "logical" / "written" / name)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_what_solvers_write(suffix):
    indicators, sets, semis = (
        "gate: b == 1 -> x + y <= 3; shut: c == 0 -> u - w == 1",
        "one: SOS1(x, u); two: SOS2(y, w, t)",
        "2 <= int n <= 9; 2 <= s <= 5; 3 <= t <= 40",
    )
    whole = f"{indicators}; {sets}; {semis}"
    assert logic(written("plan.lp")[0]) == logic(written(f"plan.cplex.{suffix}")[0]) == whole
    gurobi, warnings = written(f"plan.gurobi.{suffix}")
    assert logic(gurobi) == whole.replace("one", "s0").replace("two", "s1")
    assert gurobi.row_names == ("cap", "need", "lazy", "cut")
    assert ["user cuts are read as ordinary rows" in warning for warning in warnings] == [True]
    assert logic(written(f"plan.highs.{suffix}")[0]) == semis
    scip, warnings = written(f"plan.scip.{suffix}")  # it loses the semi-continuous columns
    assert logic(scip).endswith(sets) and len(scip.indicators) == 3
    assert any("as a comment only" in warning for warning in warnings) == (suffix == "lp")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_written_file_reads_as_the_same_model(suffix, tmp_path):
    path, unchanged = tmp_path / f"m.{suffix}", 0
    for seed in range(80):
        problem = random_logical_model(seed).to_problem().replace(objective_name="obj")
        _, warnings = caught(exactlp.write, problem, path)
        copy = read_problem(path)
        if not warnings and all(
            semi.lower < (semi.upper or 9) and semi.lower > 0 for semi in problem.semicontinuous
        ):
            unchanged += 1
            assert copy == problem, seed
        assert copy.sets == problem.sets
        assert all(semi.lower >= 0 for semi in copy.semicontinuous)
    assert unchanged > 1


@pytest.mark.parametrize("seed", range(8))
def test_files_for_other_solvers_keep_the_optimum(seed, tmp_path):
    problem = random_logical_model(
        seed, ["indicator", "semi"] if seed % 2 else ["sos2"]
    ).to_problem()
    path = tmp_path / ("m.lp" if seed % 4 < 2 else "m.mps")
    caught(exactlp.write, problem, path, integer_rows=True, constant_column=True)
    copy = read_problem(path)
    assert "/" not in path.read_text() and not copy.constant
    assert enumerate_cases(copy) == enumerate_cases(problem)


def test_names_that_a_file_would_confuse_are_replaced(tmp_path):
    model = exactlp.Model()
    z, x = model.add_variable("z", binary=True), model.add_variable("S1")
    model.add_constraint(x <= 5, "gate")
    model.add_indicator(z, x <= 1, name="gate")
    model.add_sos([z, x], name="a set")
    _, warnings = caught(exactlp.write, model, tmp_path / "m.mps")
    assert len(warnings) == 3
    assert (
        logic(read_problem(tmp_path / "m.mps")) == "gate_1: z == 1 -> _S1 <= 1; a_set: SOS1(z, _S1)"
    )


def test_a_set_in_the_form_of_a_row_is_pointed_out(tmp_path):
    (path := tmp_path / "m.lp").write_text("Maximize\n x + y\nst\n s: 1 x + 2 y = S1\nEnd\n")
    with pytest.warns(Warning, match="as Xpress writes one"):
        exactlp.read(path)
