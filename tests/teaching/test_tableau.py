import io
import random
from collections import Counter
from fractions import Fraction

import pytest

import exactlp
from exactlp import Tableau, gallery
from exactlp.events.simplex import Pivot
from tests.explained import KNAPSACK, ODD_NAMES, WORKSHOP, WORKSHOP_PATH, at_most, words
from tests.lps import answer, make_problem, random_lp


def finished(tableau):
    while tableau.hint:
        tableau = tableau.pivot()
    return tableau


def test_the_dictionaries_of_chvatals_first_example():
    first = Tableau(gallery.load("chvatal"), style="dictionary").pivot("x1", "r1")
    assert (
        "x1 = 5/2 - 3/2 x2 - 1/2 x3 - 1/2 s[r1] s[r2] = 1 + 5 x2 + 2 s[r1] "
        "s[r3] = 1/2 + 1/2 x2 - 1/2 x3 + 3/2 s[r1] "
    ) in words(first)
    assert "z = 25/2 - 7/2 x2 + 1/2 x3 - 5/2 s[r1]" in words(first)
    assert (first.candidates, first.ratios("x3")) == ({"x3": 0.5}, {"x1": 5, "r3": 1})
    last = first.pivot("x3", "s[r3]")
    assert "z = 13 - 3 x2 - s[r1] - s[r3]" in words(last)
    assert list(last.basic.items()) == [("x1", 2), ("r2", 1), ("x3", 1)]
    assert last.rows["x3"] == {"x1": 0, "x2": -1, "x3": 1, "r1": -3, "r2": 0, "r3": 2}
    assert (first.objective, last.previous, last.pivots) == (12.5, first, 2)


def test_the_lectures_production_plan_ends_with_its_certificate():
    model = gallery.load("workshop")
    start = Tableau(model)
    with pytest.raises(exactlp.NotAvailable):
        _ = start.certificate
    end = start.pivot(model.variables["x1"], model.constraints["wood"]).pivot("x2", "steel")
    assert exactlp.check(model, end.certificate).objective == end.objective == 53000
    assert end.result.duals == {"steel": Fraction(200, 7), "wood": Fraction(1300, 7), "paint": 0}
    assert (start.objective, start.status, end.status) == (0, "unknown", "optimal")


def test_a_dictionarys_lines_are_identities_when_a_variable_rests_on_a_bound():
    flipped = Tableau(WORKSHOP, style="dictionary").pivot("y", "y")
    assert "s[steel] = 880 - 4 x - 11 y" in words(flipped) and flipped.basic["steel"] == 220


def test_a_bad_pivot_says_what_it_broke():
    bad = Tableau(WORKSHOP).pivot("x", "steel")
    assert (bad.feasible, bad.broken, bad.objective) == (False, {"wood": -70}, 66000)
    assert "broke feasibility: s[wood] = -70 is below 0" in words(bad)
    back = Tableau(WORKSHOP).pivot("x").pivot("wood", "x")
    assert "The objective got worse, from 45000 to 0" in words(back)


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (("x1", "paint"), "0 is no pivot"),
        (("x1", "steal"), "did you mean 'steel'"),
        (("wood", "steel"), "basic already"),
        (("x1", "x2"), "x2 is not basic"),
        ((0, 1), "expected the name"),
    ],
)
def test_what_is_no_pivot_is_refused(names, cause):
    with pytest.raises(exactlp.InputError, match=cause):
        Tableau(gallery.load("workshop")).pivot(*names)


@pytest.mark.parametrize("name", ["klee-minty-4", "beale", "chvatal-cycle", "degenerate"])
def test_hints_retrace_the_textbook_run(name):
    model, events = gallery.load(name), []
    exactlp.solve(model, textbook=True, observer=events.append)
    names, tableau = [*model.variables, *model.constraints], Tableau(model)
    for pivot in (event for event in events if isinstance(event, Pivot)):
        assert tableau.hint == (names[pivot.entering], names[pivot.leaving])
        tableau = tableau.pivot()
        assert ("come back after 6 pivots" in str(tableau)) <= (tableau.pivots >= 6)
        if name == "beale" and tableau.pivots == 6:
            assert "come back after 6 pivots" in str(tableau)
    assert tableau.status == "optimal"


def test_after_any_pivots_the_hints_lead_to_the_true_answer():
    seen = Counter()
    for seed in range(250):
        problem, rng = random_lp(seed), random.Random(seed)
        tableau = Tableau(problem, style=rng.choice(["tableau", "dictionary"]))
        for _ in range(rng.randrange(4)):
            pairs = [(j, i) for i, row in tableau.rows.items() for j in row if row[j] and j != i]
            if pairs:
                entering, leaving = rng.choice(pairs)
                tableau = tableau.pivot(entering, leaving)
                assert entering in tableau.basic and leaving not in tableau.basic
            assert tableau.bits <= tableau.bit_bound and str(tableau)
        while hint := tableau.hint:
            ratios = tableau.ratios(hint[0])
            assert ratios[hint[1]] == min(ratios.values()), seed
            tableau = tableau.pivot(*hint)
            assert "broke" not in str(tableau)
        exactlp.check(problem, tableau.certificate)
        assert answer(tableau.result) == answer(exactlp.solve(problem, "simplex")), seed
        seen[tableau.status] += 1
    assert set(seen) == {"optimal", "infeasible", "unbounded"}


def test_a_row_and_a_column_may_share_a_name():
    tableau = Tableau(at_most([1], (1, 4)).replace(row_names=("x1",)))
    assert tableau.hint == ("x1", "s[x1]") and tableau.pivot(*tableau.hint).objective == 4


def test_only_an_lp_of_a_readable_size_has_a_tableau():
    with pytest.raises(exactlp.InputError, match="column 'x1' is integer"):
        Tableau(KNAPSACK)
    assert finished(Tableau(KNAPSACK, relax=True)).certificate.relaxed
    model = exactlp.Model()
    model.add_variable("x", lower=2, upper=3, semicontinuous=True)
    with pytest.raises(exactlp.InputError, match="semi-continuous"):
        Tableau(model)
    with pytest.raises(exactlp.InputError, match="62,750 entries"):
        Tableau(make_problem([1], [(0, [1], None)] * 250))
    with pytest.raises(exactlp.InputError, match="style must be"):
        Tableau(WORKSHOP, style="table")


def test_names_stay_text_in_every_display():
    tableau = Tableau(ODD_NAMES).pivot()
    assert str(tableau).replace("\n", "").isprintable()
    assert "<img" not in (page := tableau._repr_html_()) and "&lt;b&gt;r" in page
    assert r"\begin{tabular}" in (source := tableau.latex()) and r"\frac" not in source


@pytest.fixture
def converse(cli, monkeypatch):
    def run(typed, *flags, model=WORKSHOP_PATH):
        stream = io.TextIOWrapper(io.BytesIO(typed), encoding="utf-8")
        monkeypatch.setattr("sys.stdin", stream)
        done = cli("explain", model, "--interactive", *flags)
        return done.code, [words(part) for part in done.out.split("\n> ")[1:]]

    return run


def test_a_piped_dialogue_reaches_the_certificate(converse):
    code, replies = converse(
        b"\xef\xbb\xbfx steel\r\nundo\nx\npivot x, wood\nhint\nnext\nQUIT\nundo\n"
    )
    assert code == 0 and len(replies) == 7
    expected = ["broke", "The slack basis", "s[wood] after 150", "45000", "Try: y steel", "accepts"]
    assert all(text in reply for text, reply in zip(expected, replies))


@pytest.mark.parametrize(
    ("typed", "reply"),
    [
        (b"hnt", "did you mean 'hint'"),
        (b"x wod", "did you mean 'wood'"),
        (b"undo", "no pivot to take back"),
        (b"x y z", "takes two names"),
        (b'"x', "not closed"),
        (b"\xff\x1b[2J x", "\\x1b[2J"),
    ],
)
def test_a_typo_gets_a_reply_and_changes_nothing(typed, reply, converse):
    code, replies = converse(typed + b"\nshow", "--style", "dictionary")
    assert code == 3 and reply in replies[0] and "z = 0 + 300 x + 500 y" in replies[1]


@pytest.mark.parametrize("flags", [["--json"], ["--time-limit", "0"], ["--method", "seidel"]])
def test_a_dialogue_refuses_flags_that_it_would_ignore(flags, converse):
    assert converse(b"", *flags) == (2, [])


def test_a_column_may_have_the_name_of_a_slack():
    model = exactlp.Model()
    stock, may = model.add_variable("s[may]"), model.add_variable("may")
    model.add_constraint(stock + may <= 4, name="may")
    model.maximize(2 * stock + may)
    start = Tableau(model)
    assert start.hint == ("s[may]", "s'[may]") and "s'[may]" in str(start)
    assert start.pivot(*start.hint).objective == 8
