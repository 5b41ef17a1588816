import json
import re
from fractions import Fraction

import pytest

import exactlp
from exactlp.teaching import explanation
from tests.explained import (
    EMPTY,
    KLEE_MINTY,
    KNAPSACK,
    METHODS,
    ODD_NAMES,
    SLIVER,
    UNBOUNDED,
    WORKSHOP,
    WORKSHOP_PATH,
    at_most,
)
from tests.lps import DATA, make_problem, random_lp


def text(problem, *arguments, **keywords):
    return " ".join(str(exactlp.explain(problem, *arguments, **keywords)).split())


def side_of(line):
    """Read "2 x1 - x2 >= 3" as coefficients, with the right side under the key ""."""
    left, right = re.split(r" [<>]= ", line)
    terms = re.findall(r"(-?) ?([\d/]*) ?(x\d+)", left)
    return {x: Fraction(sign + (size or "1")) for sign, size, x in terms} | {"": Fraction(right)}


def sums(whole):
    """Yield each addition table as its lines (weight, stated, product) and its total."""
    for body, total in re.findall(r"((?:  .* \*  .*\n)+)  -+\n +sum +(.*)", whole):
        lines = re.findall(r"(\S+) \*  \((.*)\) +(.*)", body)
        if lines:
            yield [(Fraction(w), side_of(a), side_of(b)) for w, a, b in lines], side_of(total)


def check_sums(whole):
    totals = []
    for lines, total in sums(whole):
        added = {}
        for weight, stated, product in lines:
            assert product == {key: weight * value for key, value in stated.items()}
            added |= {key: added.get(key, 0) + value for key, value in product.items()}
        assert {key: value for key, value in added.items() if value or not key} == total
        totals.append(total)
    return totals


def test_tableaux_are_the_textbook_ones_with_the_pivot_marked():
    shown = text(KLEE_MINTY, pricing="dantzig")
    assert "Pivot 1: x1 enters, s[r1] leaves" in shown
    assert "s[r1] [1] 0 0 1 0 0 1 s[r2] 20 1 0 0 1 0 100 s[r3] 200 20 1 0 0 1 10000" in shown
    assert "Pivot 7:" in shown and "Pivot 8:" not in shown
    assert "x 1 0 -1/7 11/7 110 y 0 1 1/7 -4/7 40" in text(WORKSHOP)
    assert "objective 0 0 -200/7 -1300/7 53000" in text(WORKSHOP, "dual-simplex")


def test_clusters_and_cycles_are_reported():
    shown = text(KLEE_MINTY, pricing="partial", clusters=2)
    assert "Clusters: block 1 (x1, x2, x3), block 2 (s[r1], s[r2], s[r3])." in shown
    assert "Scanned cluster block 1." in shown
    beale = make_problem(
        ["-3/4", 150, "-1/50", 6],
        [
            (None, ["1/4", -60, "-1/25", 9], 0),
            (None, ["1/2", -90, "-1/50", 3], 0),
            (None, [0, 0, 1, 0], 1),
        ],
    )
    assert "A basis has come back after 6 pivots" in text(beale, pricing="dantzig", ties="index")


@pytest.mark.parametrize(
    ("problem", "method", "options", "line"),
    [
        (WORKSHOP, "ellipsoid", {}, "the centre breaks wood; keep x + y <= 38401/256"),
        (WORKSHOP, "ellipsoid", {"round_matrix": False}, "nothing bounds its length"),
        (WORKSHOP, "seidel", {}, "upper bound of y, y <= 60, is already met"),
        (EMPTY, "seidel", {}, "stopped by row r1. It faces that direction squarely"),
        (EMPTY.replace(costs=WORKSHOP.costs), "seidel", {}, "is violated No point is left."),
        (SLIVER, "perceptron", {}, "Search 1, rescaling 1"),
        (KNAPSACK, "simplex", {"cuts": False}, "branch on x2 <= 3 (node 1) or x2 >= 4 (node 2)"),
        (KNAPSACK, "auto", {}, "It removes (9/4, 15/4)."),
        (KNAPSACK, "seidel", {"relax": True}, "Why the optimum is 165/4"),
        (UNBOUNDED, "simplex", {}, "So the objective improves without end."),
        (make_problem([1], bounds=[(2, 1)]), "simplex", {}, "No point makes 0 >= 1 true."),
    ],
)
def test_each_method_tells_its_own_steps(problem, method, options, line):
    assert line in text(problem, method, **options)


@pytest.mark.parametrize("seed", range(60))
def test_the_printed_argument_adds_up(seed):
    problem = random_lp(seed)
    run = exactlp.explain(problem, METHODS[seed % 5])
    totals = check_sums(str(run))
    if run.result.status == "infeasible":
        assert list(totals[0]) == [""] and totals[0][""] > 0
    elif run.result.status == "optimal" and any(problem.costs):
        costs = {x: c for x, c in zip(problem.column_names, problem.costs) if c}
        assert totals == [costs | {"": run.result.objective - problem.constant}]


@pytest.mark.parametrize("cuts", [False, True])
def test_an_integer_proof_adds_up_too(cuts):
    whole = str(exactlp.explain(KNAPSACK, cuts=cuts))
    assert len(check_sums(whole)) >= 2
    rounds = "Its values are whole, so 5 x1 + 8 x2 >= 41, cited as" in " ".join(whole.split())
    assert rounds != cuts  # the cuts reach the optimum without it


def test_a_long_run_is_abridged_and_counts_what_it_leaves_out():
    for steps in (1, 2, 5, 24):
        whole = str(exactlp.explain(SLIVER, "perceptron", steps=steps))
        shown = len(re.findall(r"^Search", whole, re.MULTILINE))
        total = re.search(r"Shown: \d+ of ([\d,]+) steps", whole)[1]
        gaps = re.findall(r"\.\.\. ([\d,]+) steps? left out", whole)
        assert shown == steps
        if steps > 1:
            assert shown + sum(int(g.replace(",", "")) for g in gaps) == int(total.replace(",", ""))


def test_memory_is_bounded_but_the_json_trace_is_whole(monkeypatch, cli):
    count = len(exactlp.explain(WORKSHOP, "perceptron").events)
    monkeypatch.setattr(explanation, "_MOST_EVENTS", 7)
    run = exactlp.explain(WORKSHOP, "perceptron")
    assert (len(run.events), run.events_omitted, run.result.objective) == (7, count - 7, 53000)
    assert f"{count - 7} later events" in str(run)
    trace = json.loads(cli("explain", WORKSHOP_PATH, "--method", "perceptron", "--json").out)
    assert len(trace["events"]) == count


@pytest.mark.parametrize("method", METHODS)
def test_the_json_trace_matches_python_and_has_a_valid_certificate(method, cli):
    trace = json.loads(cli("explain", WORKSHOP_PATH, "--method", method, "--json").out)
    assert trace["events"] == exactlp.explain(WORKSHOP, method).to_dict()["events"]
    assert exactlp.check(WORKSHOP, trace["certificate"]).objective == 53000


def test_version_1_of_the_trace_keeps_its_fields():
    stored = json.loads((DATA / "traces" / "events.v1.json").read_text(encoding="utf-8"))
    runs = [exactlp.explain(WORKSHOP, method) for method in METHODS]
    runs += [exactlp.explain(KNAPSACK, cuts=cuts) for cuts in (False, True)]
    runs.append(exactlp.explain(SLIVER, "perceptron"))
    traces = [run.to_dict() for run in runs]
    now = {event["event"]: event for trace in traces for event in trace["events"]}
    assert stored.keys() <= traces[0].keys() and traces[0]["version"] == stored["version"]
    for event in stored["events"]:
        assert event.keys() <= now[event["event"]].keys()


def test_names_cannot_reach_the_terminal_as_controls():
    whole = str(exactlp.explain(ODD_NAMES))
    assert "<b>r</b>" in whole and whole.replace("\n", "").isprintable()


def test_very_long_numbers_are_rounded_and_said_to_be():
    run = exactlp.explain(at_most([1, 1], (3, 7, 10**5000)))
    assert "Why the optimum is ~3.3333333e+4999" in str(run) and "~ marks" in str(run)
    assert run.to_dict()["certificate"]["objective"] == f"1{'0' * 5000}/3"


@pytest.mark.parametrize("method", METHODS)
def test_a_limit_gives_what_there_is(method, cli):
    done = cli("explain", WORKSHOP_PATH, "--method", method, "--time-limit", 0)
    assert done.code == 3 and "unknown: time limit reached" in done.out


def test_the_bit_report(cli):
    assert "Encoding length" in cli("explain", WORKSHOP_PATH, "--bits").out
    assert json.loads(cli("explain", WORKSHOP_PATH, "--bits", "--json").out)["variables"] == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--output", "page.doc"], "must end in .html, .svg, .png, .pdf or .tex"),
        (["--output", "missing/notes.tex"], "does not exist"),
        (["--steps", "0"], "at least 1"),
        (["--option", "steps=3"], "use --steps"),
        (["--bits", "--output", "a.tex"], "neither --output nor --steps"),
        (["--json", "--option", "cuts=deep"], "has no option 'cuts'"),
    ],
)
def test_bad_usage_is_refused_before_any_output(words, message, cli):
    done = cli("explain", WORKSHOP_PATH, *words)
    assert (done.code, done.out) == (2, "") and message in done.err


def test_a_sum_cites_what_a_closed_case_leaves_by_a_name_of_its_own():
    problem = make_problem(
        [1, 1], [(1, [-2, 2], None), (None, [-8, 10], 13)], sense="maximize", integer=(0, 1)
    )
    text = " ".join(str(exactlp.explain(problem)).split())
    facts = {label: fact for fact, label in re.findall(r"leaves (.+?), cited as (fact \d+)", text)}
    cited = re.findall(r"(fact \d+) \S+ \* \((.+?)\)", text)
    assert cited and all(facts[label] == fact for label, fact in cited)
