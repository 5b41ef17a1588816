"""The two methods from a cold start. `solve` has the checker verify each answer."""

from fractions import Fraction
from itertools import pairwise

import pytest

import exactlp
from exactlp import solve
from exactlp.basis import Place
from exactlp.events.simplex import Finished, PhaseStarted, Pivot, Priced, Started
from exactlp.methods.simplex.crash import crash_basis
from exactlp.methods.simplex.vertex import Vertex
from exactlp.run import LimitReached, Run
from tests.lps import DATA, answer, brute_force, expected_rows, make_problem, random_lp
from tests.methods.simplex.cases import balance_lp, klee_minty
from tests.processes import FLOATING_POINT, modules_loaded_by

both_methods = pytest.mark.parametrize("method", ["simplex", "dual-simplex"])


def observed(problem, method, kind, **options):
    events = []
    solve(problem, method, observer=events.append, **options)
    return [event for event in events if isinstance(event, kind)]


def test_random_lps_agree_with_vertex_enumeration():
    statuses = set()
    for seed in range(200, 450):
        problem = random_lp(seed)
        known = brute_force(problem)
        statuses.add(known[0])
        assert answer(solve(problem, "simplex")) == known, seed
        assert answer(solve(problem, "dual-simplex")) == known, seed
    assert statuses == {"optimal", "infeasible", "unbounded"}


@both_methods
def test_the_traps_for_floating_point(method):
    for name, status, objective, _ in expected_rows("traps"):
        if name.startswith("lp_"):
            known = status, Fraction(objective) if objective else None
            assert answer(solve(exactlp.read(DATA / "traps" / name), method)) == known, name


@both_methods
def test_no_floating_point_library_is_loaded(method):
    code = f"exactlp.solve(exactlp.read(sys.argv[1]), {method!r})"
    loaded = modules_loaded_by(code, DATA / "solutions" / "min.mps")
    assert not loaded & {*FLOATING_POINT, "exactlp.guided"}


@pytest.mark.parametrize("seed", range(4))
def test_longer_runs_agree(seed):
    problem = balance_lp(seed, 60)
    results = [
        solve(problem, "simplex"),
        solve(problem, "dual-simplex"),
        solve(problem, pricing="partial"),
    ]
    assert len({result.objective for result in results}) == 1
    assert results[2].statistics.iterations > 40


def test_the_crash_basis_is_regular_and_saves_pivots():
    saved = 0
    for problem in map(balance_lp, range(5)):
        basis = crash_basis(problem, Run())
        places = basis.columns + basis.rows
        basic = [j for j, place in enumerate(places) if place is Place.BASIC]
        assert Vertex(problem, Run(), basis).basic == basic
        assert basis.columns.count(Place.BASIC) > 10
        saved += solve(problem, pricing="devex").statistics.iterations
        saved -= solve(problem, "simplex").statistics.iterations
    assert saved > 0


def test_a_given_rule_and_a_small_model_start_from_the_slack_basis():
    for problem, rule in ((balance_lp(0), "devex"), (balance_lp(0, rows=8), None)):
        first = observed(problem, "simplex", PhaseStarted, pricing=rule)[0]
        assert min(first.snapshot.basic) == problem.column_count


def test_a_primal_bound_flip_exchanges_nothing():
    problem = make_problem([-1], [(None, [1], 5)], [(0, 2)])
    (pivot,) = observed(problem, "simplex", Pivot)
    assert (pivot.entering, pivot.leaving, pivot.step) == (0, None, 2)


def test_the_dual_ratio_test_flips_bounds_on_its_way():
    problem = make_problem([1, 2, 3, 4], [("5/2", [1, 1, 1, 1], None)], [(0, 1)] * 4)
    (pivot,) = observed(problem, "dual-simplex", Pivot)
    assert (pivot.flipped, pivot.entering) == ((0, 1), 2)
    assert pivot.after.objective == Fraction(9, 2)


def test_the_dual_method_needs_phase_1_only_without_dual_feasibility():
    for costs, phases in (([1, 1], [2]), ([-1, 1], [1, 2])):
        problem = make_problem(costs, [(1, [1, 2], 4)])
        assert [event.phase for event in observed(problem, "dual-simplex", PhaseStarted)] == phases


@both_methods
def test_events_describe_the_run(method):
    pivots = 0
    for seed in range(60):
        problem = random_lp(seed, 5, 5)
        events = []
        result = solve(problem, method, observer=events.append)
        if not events:  # crossed limits
            continue
        assert isinstance(events[0], Started) and isinstance(events[-1], Finished)
        assert events[-1].status == result.status
        assert solve(problem, method).statistics.iterations == result.statistics.iterations
        for priced, pivot in pairwise(events):
            if isinstance(pivot, Pivot):
                pivots += 1
                assert isinstance(priced, Priced)
                assert priced.chosen == (pivot.entering if method == "simplex" else pivot.leaving)
                before, after = pivot.before, pivot.after
                assert after.values[pivot.entering] - before.values[pivot.entering] == pivot.step
                for row in before.tableau.rows:
                    assert sum(a * x for a, x in zip(row, after.values)) == 0
    assert pivots > 40


def test_a_limit_keeps_the_feasible_point_and_a_basis_to_go_on_from():
    def stop_after_ten(event):
        if isinstance(event, Pivot) and event.iteration == 10:
            raise LimitReached("enough")

    problem = klee_minty(5)
    stopped = solve(problem, pricing="dantzig", observer=stop_after_ten)
    assert (stopped.status, stopped.reason) == ("unknown", "enough")
    assert 0 < stopped.objective < 100**4
    assert solve(problem, pricing="dantzig", basis=stopped.basis).statistics.iterations == 31 - 10


@both_methods
def test_the_time_limit(method):
    assert solve(balance_lp(0), method, time_limit=0).status == "unknown"
