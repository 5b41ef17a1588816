import pytest
from gmpy2 import mpq

import exactlp
from exactlp.basis import Basis
from exactlp.checker import check_outcome
from exactlp.checker.linear import crossed_limits
from exactlp.guided.small import solve_small
from exactlp.run import Run
from tests.generators import klee_minty
from tests.lps import answer, make_problem, random_lp


def test_the_tableau_alone_proves_what_the_simplex_does_and_leaves_its_basis():
    statuses = set()
    for problem in (random_lp(seed, max_columns=8, max_rows=10) for seed in range(400)):
        if crossed_limits(problem):
            continue
        outcome = solve_small(problem, Run())
        check_outcome(problem, outcome)
        statuses.add(outcome.status)
        again = exactlp.solve(problem, "simplex", basis=outcome.basis)
        assert answer(again) == (outcome.status, getattr(outcome, "objective", None))
        assert again.status != "optimal" or again.statistics.iterations == 0
    assert statuses == {"optimal", "infeasible", "unbounded"}


BEALE = make_problem(
    ["-3/4", 150, "-1/50", 6],
    [
        (None, ["1/4", -60, "-1/25", 9], 0),
        (None, ["1/2", -90, "-1/50", 3], 0),
        (None, [0, 0, 1, 0], 1),
    ],
)


@pytest.mark.parametrize(
    "problem", [BEALE, klee_minty(8).to_problem()], ids=["cycling", "wandering"]
)
def test_the_simplex_finishes_what_the_largest_cost_cannot(problem):
    assert isinstance(solve_small(problem, Run()), Basis)
    assert answer(exactlp.solve(problem)) == answer(exactlp.solve(problem, "simplex"))


def test_the_time_limit_holds():
    assert exactlp.solve(BEALE, time_limit=0).reason == "time limit reached"


def test_long_numbers_are_pivoted_exactly():
    big = 7**5000
    problem = make_problem([-1, -1], [(None, [big, 1], big + 1), (None, [1, big], big + 1)])
    assert exactlp.solve(problem).objective == -2


def test_long_unrelated_denominators_are_left_to_fractions():
    problem = make_problem([-1] * 4, [(None, [mpq(1, p**40) for p in (3, 5, 7, 11)], 1)])
    run = Run()
    assert (solve_small(problem, run), run.statistics["iterations"]) == (Basis.slack(problem), 0)
    assert exactlp.solve(problem).objective == -(11**40)
