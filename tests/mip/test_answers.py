"""Branch and cut against enumeration, on every route through it."""

import math
import random
import sys
from collections import Counter
from fractions import Fraction
from functools import partial

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.events import integer as events
from exactlp.guided.highs import Highs
from exactlp.problem import Sense
from exactlp.proof import Branch, Close, Lemma, Tighten
from tests.integer_programs import (
    best_packing,
    enumerate_answer,
    facility_location,
    knapsack,
    random_integer_program,
    solve_with,
)
from tests.lps import DATA, answer, expected_rows, make_problem

TRAPS = [row for row in expected_rows("traps") if row[0].startswith("int_")]
METHODS = ["auto", "simplex", "dual-simplex"]


@pytest.fixture(params=[*METHODS, "auto with HiGHS from the start"])
def solve(request):
    if request.param in METHODS:
        return partial(exactlp.solve, method=request.param)
    return partial(solve_with, tiny_nonzeros=-1)


@pytest.mark.parametrize("row", TRAPS, ids=lambda row: row[0])
def test_traps(row, solve, recheck):
    result = solve(exactlp.read(DATA / "traps" / row[0]).to_problem(), node_limit=2000)
    assert answer(result) == (row[1], Fraction(row[2]) if row[2] else None)
    recheck(result)


@pytest.fixture(scope="module")
def enumerated():
    problems = [random_integer_program(seed, continuous=seed % 3) for seed in range(120)]
    return [(problem, enumerate_answer(problem)) for problem in problems]


def test_random_models_agree_with_enumeration(solve, enumerated):
    for seed, (problem, expected) in enumerate(enumerated):
        assert answer(solve(problem, cuts=seed % 4 > 0)) == expected, seed
    statuses = Counter(status for _, (status, _) in enumerated)
    assert min(statuses[status] for status in ("optimal", "infeasible", "unbounded")) >= 5


def test_every_rule_survives_both_formats(enumerated, recheck):
    used = set()
    for problem, _ in enumerated[:70]:
        result = exactlp.solve(problem, "dual-simplex")
        recheck(result)
        proof = getattr(result.certificate.outcome, "proof", None)
        used.update(map(type, proof.steps if proof else ()))
    assert used == {Branch, Close, Lemma, Tighten}


@pytest.mark.parametrize("seed", range(2))
def test_knapsacks_agree_with_dynamic_programming(seed, solve, recheck):
    problem = knapsack(seed, items=16, rows=1)
    result = solve(problem)
    assert result.objective == best_packing(problem)
    recheck(result)


@pytest.mark.parametrize("big", [1000, 10**12, 10**400], ids=["1e3", "1e12", "1e400"])
def test_no_flow_leaks_through_a_big_m(big, solve, recheck):
    problem, optimum = facility_location(1, sites=5, customers=6, big=big)
    result = solve(problem)
    assert result.objective == optimum
    recheck(result)


def test_free_columns_close_from_the_exact_duals_of_the_basis(monkeypatch, recheck):
    """Least absolute deviations: rounded duals leave a reduced cost on a free column."""
    rng = random.Random(3)
    rows = []
    for i in range(9):
        a, b = [rng.randint(-99999, 99999) for _ in range(6)], rng.randint(-(10**6), 10**6)
        error = [int(k == i) for k in range(9)]
        rows += [(b, a + error, None), (None, a + [-e for e in error], b)]
    problem = make_problem([0] * 6 + [1] * 9, rows, [(None, None)] * 15, integer=range(3))
    expected = exactlp.solve(problem, "dual-simplex").objective
    solutions = []
    result = exactlp.solve(problem, cuts=False, observer=solutions.append)
    assert result.objective == expected
    exact = [event for event in solutions if isinstance(event, events.NodeSolved) and event.exact]
    assert result.statistics["exact_solves"] > len(exact) + 1
    recheck(result)


def test_a_restart_drops_fixed_columns_from_the_proof(recheck):
    rng = random.Random(0)
    weights = [rng.randint(100, 1000) for _ in range(230)]
    values = [weight + rng.randint(0, 500) for weight in weights]
    rows = [(None, weights, sum(weights) // 4)]
    problem = make_problem(values, rows, [(0, 1)] * 230, sense="maximize", integer=range(230))
    seen = []
    result = solve_with(
        problem, cuts=False, observer=seen.append, trimmed_work=-1, head_start=10**9
    )
    assert result.status == "optimal"
    assert sum(isinstance(event, events.SearchStarted) for event in seen) > 1
    lemmas = [step for step in result.certificate.outcome.proof.steps if isinstance(step, Lemma)]
    assert lemmas and max(len(lemma.columns) for lemma in lemmas) < 130
    recheck(result)


def test_every_kind_of_cut_keeps_every_integer_point():
    kinds = set()
    problems = [knapsack(seed, items=7) for seed in range(4)]
    problems += [make_problem([-3, -2], [(None, [2, 4], 7), (None, [6, 1], 9)], integer=(0, 1))]
    problems += [make_problem([1, 2], [(1, [9, 1], None)], [(0, 1)] * 2, integer=(0, 1))]
    for problem in problems:
        seen = []
        exactlp.solve(problem, "dual-simplex", observer=seen.append)
        found = next(k for k, event in enumerate(seen) if isinstance(event, events.IncumbentFound))
        for cut in (event for event in seen[:found] if isinstance(event, events.CutAdded)):
            kinds.add(cut.kind)
            sign = 1 if cut.inequality.relation == ">=" else -1
            costs = tuple(sign * a for a in cut.inequality.coefficients)
            boxed = problem.replace(column_upper=tuple(u or mpq(9) for u in problem.column_upper))
            _, least = enumerate_answer(boxed.replace(sense=Sense.MINIMIZE, costs=costs))
            assert least >= sign * cut.inequality.value
            if cut.point is not None:
                assert sum(c * x for c, x in zip(costs, cut.point)) < sign * cut.inequality.value
    assert kinds == {"chvatal-gomory", "gomory", "mixed-integer rounding", "cover", "coefficient"}


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_named_methods_hold_no_float(method):
    """No function of the package returns with a finite float in it, the clock's aside."""
    floats, visited = set(), set()
    watched = tuple(f"exactlp.{part}" for part in ("methods", "mip", "guided", "linalg", "run"))

    def watch(frame, event, returned):
        module = frame.f_globals.get("__name__", "")
        if event != "return" or not module.startswith(watched):
            return
        if frame.f_code.co_name == "__init__" and module.endswith(".parameters"):
            return  # the record also holds the tolerances of the default method
        visited.add(module.rpartition(".")[2])
        for value in (returned, *frame.f_locals.values()):
            for item in value if isinstance(value, list | tuple) else (value,):
                if type(item).__name__ in ("float", "mpfr") and math.isfinite(item):
                    floats.add(module)

    problems = [facility_location(0, sites=3, customers=3)[0], knapsack(0, items=7)]
    problems.append(exactlp.read(DATA / "traps" / "int_thin_polytope.lp"))
    sys.setprofile(watch)
    try:
        for problem in problems:
            exactlp.solve(problem, method)
    finally:
        sys.setprofile(None)
    assert floats == {"exactlp.run"}
    assert {"rounding", "reliability", "lattice"} <= visited
    assert not {"float_relaxation", "highs", "sub_mip"} & visited


def test_a_tree_deeper_than_the_recursion_limit(recheck):
    """Without lattice directions, x = y + 1/2 gives way only one unit at a time."""
    rows = [(1, [2, -2, 1], 1)]
    bounds = [(0, 7000), (0, 7000), (0, Fraction(1, 2))]
    problem = make_problem([1, 1, 0], rows, bounds, integer=(0, 1))
    result = exactlp.solve(problem, "dual-simplex", cuts=False, lattice=False)
    assert result.status == "infeasible"
    steps = result.certificate.outcome.proof.steps
    assert sum(isinstance(step, Branch) for step in steps) > sys.getrecursionlimit()
    recheck(result)


def test_costs_too_fine_for_doubles_get_exact_nodes():
    weights = random.Random(1).sample(range(200, 999), 13)
    values = [10**18 * weight + k for k, weight in enumerate(weights)]
    rows = [(None, weights, sum(weights) // 2)]
    problem = make_problem(values, rows, [(0, 1)] * 13, sense="maximize", integer=range(13))
    seen = []
    result = solve_with(problem, observer=seen.append, knapsacks=False)
    assert result.objective == best_packing(problem)
    solved = [event.exact for event in seen if isinstance(event, events.NodeSolved)]
    assert len(solved) > 100 and all(solved)


def test_a_run_repeats():
    first, second = (exactlp.solve(knapsack(5, items=14)) for _ in range(2))
    assert first.certificate.outcome.proof.steps == second.certificate.outcome.proof.steps
    assert first.statistics["nodes"] > 50


@pytest.mark.parametrize("point", [[math.nan] * 20, [1.0] * 20, [0.4] * 20, [1e300] * 20, None])
def test_a_bad_suggestion_changes_nothing(point, monkeypatch):
    asked = []
    monkeypatch.setattr(Highs, "search_integers", lambda *_: asked.append(1) or (point, 1))
    problem = knapsack(1, items=20, rows=1)
    result = solve_with(problem, cuts=False, first_sub_mip=0, head_start=10**9)
    assert result.objective == best_packing(problem)
    assert asked
