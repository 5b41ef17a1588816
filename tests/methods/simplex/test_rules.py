"""One suite for every rule and both methods. `solve` has the checker verify each answer."""

from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import pytest
from gmpy2 import mpq

from exactlp import InputError, solve
from exactlp.events.simplex import Cycled, Pivot
from exactlp.methods.simplex.pricing import RULES
from exactlp.methods.simplex.pricing.simpri import Simpri
from exactlp.methods.simplex.pricing.steepest_edge import SteepestEdge
from tests.lps import answer, brute_force, make_problem, random_lp
from tests.methods.simplex.cases import (
    BEALE,
    CHVATAL,
    HALF_BLAND,
    HALL_MCKINNON,
    KUHN,
    balance_lp,
    dual_of,
    klee_minty,
)

METHODS = ["simplex", "dual-simplex"]


def last_candidate(view):
    return max(view.candidates(), default=None)


EVERY_RULE = [None, *RULES, "simpri:3,2,2", "simpri:2,all,1/all", last_candidate]
CYCLING = [(BEALE, "-1/20"), (CHVATAL, "-1"), (KUHN, "-2"), (HALL_MCKINNON, None)]


@cache
def degenerate_lps():
    small = [(p, brute_force(p)) for p in map(random_lp, range(25))]
    larger = [random_lp(seed, 9, 9) for seed in range(100, 125)]
    cases = small + [(p, answer(solve(p, "simplex"))) for p in larger]
    return [(p, known) for p, known in cases if p.column_count + p.row_count >= 3]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rule", EVERY_RULE)
def test_every_rule_ends_with_the_right_answer(method, rule):
    for problem, optimum in CYCLING:
        known = ("optimal", Fraction(optimum)) if optimum else ("unbounded", None)
        dual_known = ("optimal", -Fraction(optimum)) if optimum else ("infeasible", None)
        for ties in ("index", "row", "pivot"):
            assert answer(solve(problem, method, pricing=rule, ties=ties)) == known
            assert answer(solve(dual_of(problem), method, pricing=rule, ties=ties)) == dual_known
    for problem, known in degenerate_lps():
        assert answer(solve(problem, method, pricing=rule)) == known


@pytest.mark.parametrize(
    ("problem", "rule", "cycling_ties"),
    [
        (BEALE, "dantzig", {"index", "row"}),
        (CHVATAL, "dantzig", {"index", "row", "pivot"}),
        (KUHN, "dantzig", {"row", "pivot"}),
        (HALL_MCKINNON, "dantzig", {"pivot"}),
        (HALF_BLAND, "bland", {"pivot"}),
    ],
)
def test_without_the_guard_the_cycle_is_reported(problem, rule, cycling_ties):
    for ties in ("index", "row", "pivot"):
        result = solve(problem, pricing=rule, ties=ties, anti_cycling=False)
        assert (result.status == "unknown") == (ties in cycling_ties)
        if ties in cycling_ties:
            assert result.reason == "the pivots cycle with period 6"
            assert result.statistics.cycle_period == 6


@pytest.mark.parametrize("rule", ["bland", "partial", "multiple", "dynamic-scaling"])
def test_prices_on_demand_give_the_same_pivots_as_updated_ones(rule, monkeypatch):
    runs = []
    for width in (0, 100):
        monkeypatch.setattr("exactlp.methods.simplex.prices._WIDE", width)
        result = solve(balance_lp(2), pricing=rule)
        runs.append((result.basis, result.statistics.iterations, result.statistics.columns_priced))
    assert runs[0] == runs[1]


def test_lrc_cycles_on_beale():
    assert solve(BEALE, pricing="lrc", anti_cycling="off").statistics.cycle_period == 6


def test_the_dual_method_cycles_on_the_dual_of_a_cycling_example():
    problem = dual_of(CHVATAL).replace(costs=(mpq(0), mpq(0), mpq(1)))
    result = solve(problem, "dual-simplex", pricing="dantzig", anti_cycling=False)
    assert result.statistics.cycle_period == 6


def test_the_guard_acts_only_once_a_basis_comes_back():
    events = []
    result = solve(BEALE, pricing="dantzig", observer=events.append)
    steps = [event for event in events if isinstance(event, Pivot | Cycled)]
    assert steps[6] == Cycled(6)
    assert [step.entering for step in steps[:6]] == [0, 1, 2, 3, 4, 5]
    assert result.statistics.cycles_broken == 1


@pytest.mark.parametrize(
    ("problem", "pivots"),
    [(BEALE, 6), (CHVATAL, 7), (KUHN, 2), (HALL_MCKINNON, 2), (HALF_BLAND, 3)],
)
def test_bland_needs_no_guard(problem, pivots):
    assert solve(problem, pricing="bland", anti_cycling=False).statistics.iterations == pivots


@pytest.mark.parametrize(
    ("rule", "counts"),
    [
        ("dantzig", [1, 3, 7, 15, 31, 63, 127, 255, 511]),
        ("simpri:1,1,all", [1, 3, 7, 15, 31]),
        ("bland", [1, 3, 5, 9, 15, 25, 41, 67, 109]),
        ("lrc", [1, 3, 5, 9, 13, 19, 23, 31, 37]),
        ("simpri:1,1,1", [1, 3, 5, 9, 13, 19]),
        ("steepest-edge", [1] * 9),
    ],
)
def test_klee_minty_counts(rule, counts):
    for n, count in enumerate(counts, 1):
        result = solve(klee_minty(n), pricing=rule)
        assert (result.objective, result.statistics.iterations) == (100 ** (n - 1), count)


def choices(scans, quotas, calls):
    clusters = tuple((str(k), (3 * k + 1, 3 * k + 2, 3 * k + 3)) for k in range(3))
    rule = Simpri("test", clusters, scans, quotas)
    search = SimpleNamespace(violation=(None, 1, 5, 9, 0, 2, 0, 7, 3, 8).__getitem__)
    return [rule.choose(search) for _ in range(calls)]


def test_pointers_persist_between_calls():
    assert choices(2, [2, 2, 2], 6) == [2, 3, 9, 3, 9, 7]


def test_each_cluster_has_its_own_quota():
    assert choices(1, [1, 1, 3], 6) == [1, 5, 9, 2, 5, 9]


def test_partial_pricing_prices_fewer_columns_for_each_pivot():
    full, partial = (solve(klee_minty(8), pricing=rule).statistics for rule in ("dantzig", "lrc"))
    assert full.columns_priced == 8 * (full.iterations + 1)
    assert partial.columns_priced < 4 * partial.iterations


@pytest.mark.parametrize("method", METHODS)
def test_updated_steepest_edge_weights_are_the_true_ones(method, monkeypatch):
    choose, compared = SteepestEdge.choose, []

    def compare_then_choose(rule, search):
        for j, square in rule.squares.items():
            assert square == 1 + sum(entry**2 for entry in search.edge(j).values())
            compared.append(j)
        return choose(rule, search)

    monkeypatch.setattr(SteepestEdge, "choose", compare_then_choose)
    for problem, _ in degenerate_lps():
        solve(problem, method, pricing="steepest-edge")
    assert len(compared) > 200


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("steepest", "choose from bland, first, .* one-per-cluster, simpri:K,P,R"),
        ("simpri", "three settings"),
        ("simpri:0,1,1", "K is out of range.* K is from 1 to 7"),
        ("simpri:8,1,1", "K is out of range"),
        ("simpri:2,3,1", "P is out of range.* P is from 1 to K"),
        ("simpri:2,1,0", "R is out of range.* R is 1 or more"),
        ("simpri:2,1,-1", "R is out of range"),
        ("simpri:3,1,1/2", "R has 2 numbers"),
        ("simpri:all,1,1", "K is not a whole number"),
        ("simpri:2,1.5,1", "P is not a whole number"),
        (7, "takes a rule's name"),
        (lambda view: None, "chose nothing, although 'x1' is a candidate"),
        (lambda view: 1, r"variable 1 \('x2'\), which is not a candidate"),
        (lambda view: "x1", "numbered from 0 to 6"),
        (lambda view: view.value(-1), "numbered from 0 to 6"),
    ],
)
def test_a_bad_rule_is_explained(rule, message):
    with pytest.raises(InputError, match=message):
        solve(BEALE, pricing=rule)


def test_an_own_rule_sees_exact_numbers_and_every_pivot():
    seen = []

    class Recorder:
        def choose(self, view):
            if not seen:
                seen.append((view.candidates(), view.violation(1), view.edge(0), view.gain(0)))
            return min(view.candidates(), default=None)

        def pivoted(self, view, step):
            seen.append((view.names[step.entering], view.names[step.leaving]))

    problem = make_problem(["1/2", "1/3"], [(None, [2, 1], 4)], sense="maximize")
    assert solve(problem, pricing=Recorder()).objective == Fraction(4, 3)
    half, third = Fraction(1, 2), Fraction(1, 3)
    assert seen == [({0: half, 1: third}, third, {2: -2}, 1), ("x1", "r1"), ("x2", "x1")]
