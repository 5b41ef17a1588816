import random
from collections import Counter
from fractions import Fraction
from math import isqrt

import pytest

from exactlp import ExactLPWarning, InputError, solve
from exactlp.events.seidel import DirectionTest, Insertion, Scan, Start
from tests.lps import answer, brute_force, make_problem, random_lp

VARIANTS = [{"sampling": False}, {"order": "given"}, {"sampling": True}]
PRODUCTION = make_problem(
    [300, 500], [(None, [4, 11], 880), (None, [1, 1], 150), (None, [0, 1], 60)], sense="maximize"
)


def maximize(costs, rows):
    """Free variables, and each row as (*a, b) for a·x <= b."""
    rows = [(None, row[:-1], row[-1]) for row in rows]
    return make_problem(costs, rows, [(None, None)] * len(costs), sense="maximize")


def tangent_rows(n, m, seed=0):
    rng = random.Random(seed)
    normals = [[rng.randint(-999, 999) for _ in range(n)] for _ in range(m)]
    return [(*a, isqrt(sum(v * v for v in a)) + 1) for a in normals]


def shrinking_rows(m):
    """Tangents of y = -x², ever nearer to its top: each cuts off the optimum of those before."""
    return [(2 * t, 1, t * t) for t in (-1, *range(m, 0, -1))]


def degenerate_lp(seed):
    """Tiny normals, so vertical, parallel, repeated and zero rows abound; some near 10^50."""
    rng = random.Random(seed)
    n, big = rng.randint(1, 5), rng.choice([1, 1, 10**50])
    rows = []
    for _ in range(rng.randint(0, 4 * n)):
        a = [rng.choice([0, 0, 1, -1, big, 1 - 2 * big]) for _ in range(n)]
        if rows and rng.random() < 0.3:
            factor = rng.choice([1, -1, big])
            a = [factor * v for v in rng.choice(rows)[:-1]]
        rows.append((*a, sum(a) + rng.choice([0, 0, 0, 1, 1, 2, big, -1])))
    faces = [row[:-1] for row in rows[:2]]
    return maximize(rng.choice([[0] * n, [rng.randint(-2, 2) for _ in range(n)], *faces]), rows)


def trace(problem, **options):
    events = []
    return solve(problem, "seidel", observer=events.append, **options), events


@pytest.mark.parametrize("options", VARIANTS)
def test_production_example(options):
    result = solve(PRODUCTION, "seidel", **options)
    assert result.objective == 53_000
    assert list(result.values.values()) == [110, 40]
    assert list(result.duals.values()) == [Fraction(200, 7), Fraction(1300, 7), 0]


@pytest.mark.parametrize("generate", [degenerate_lp, lambda seed: random_lp(seed, 5, 8)])
def test_degenerate_lps_agree_with_simplex_whatever_the_seed(generate):
    seen = Counter()
    for seed in range(400):
        problem = generate(seed)
        expected = answer(solve(problem, "simplex"))
        seen[problem.column_count, expected[0]] += 1
        for options in VARIANTS:
            first, second = (solve(problem, "seidel", seed=s, **options) for s in (1, seed + 2))
            assert answer(first) == answer(second) == expected, seed
            if first.status != "infeasible":
                assert first.values == second.values, seed
    assert len(seen) == 5 * 3


def test_planar_lps_agree_with_brute_force():
    for seed in range(400):
        problem = random_lp(seed, 2, 6)
        assert answer(solve(problem, "seidel", seed=seed)) == brute_force(problem), seed


@pytest.mark.parametrize("options", VARIANTS)
@pytest.mark.parametrize(
    ("costs", "rows", "expected"),
    [
        pytest.param([0, 1], [(0, 1, 1)], ("optimal", 1), id="face without a vertex"),
        pytest.param([0, 1], [(0, 1, 1), (1, 0, 0)], ("optimal", 1), id="face is a ray"),
        pytest.param([0, 1], [(0, 1, 3), (0, 2, 2), (0, -1, 0)], ("optimal", 1), id="two caps"),
        pytest.param([0, 1], [(0, 1, 1), (1, 0, 0), (-1, 0, -1)], ("infeasible", None), id="cap"),
        pytest.param([0, 1], [(1, 0, 0), (-1, 0, -1)], ("infeasible", None), id="ray, no point"),
        pytest.param([0, 1], [(0, -1, -5)], ("unbounded", None), id="ray starts far out"),
        pytest.param([0, 0], [(1, 1, -3)], ("optimal", 0), id="no objective"),
        pytest.param([1, 1], [(0, 0, -1)], ("infeasible", None), id="zero row"),
        pytest.param([-1], [(-1, -(10**999))], ("optimal", -(10**999)), id="beyond any big M"),
        pytest.param([1, 0, 0], [(1, 0, -1, 0)], ("unbounded", None), id="ray of two terms"),
        pytest.param([], [(1,)], ("optimal", 0), id="no variable"),
        pytest.param([], [(-1,)], ("infeasible", None), id="no variable, false row"),
    ],
)
def test_special_cases(costs, rows, expected, options):
    assert answer(solve(maximize(costs, rows), "seidel", **options)) == expected


def test_the_least_of_equally_good_points_is_returned():
    problem = maximize([0, 1], [(-1, 1, 3), (1, 1, 3), (0, 1, 1)])
    for options in VARIANTS:
        assert list(solve(problem, "seidel", **options).values.values()) == [-2, 1]


def test_the_basis_of_a_vertex_needs_no_pivot():
    vertices = 0
    for seed in range(200):
        problem = random_lp(seed, 4, 8)
        result = solve(problem, "seidel")
        if result.certificate.outcome.basis is not None:
            vertices += 1
            again = solve(problem, "simplex", basis=result.basis)
            assert (again.statistics.iterations, again.values) == (0, result.values), seed
    assert vertices > 50


def test_a_bad_order_resolves_at_every_row_and_a_random_one_seldom():
    problem = maximize([0, 1], shrinking_rows(101))
    given = solve(problem, "seidel", order="given").statistics
    assert given.resolves == given.iterations == 100
    counts = [solve(problem, "seidel", seed=seed).statistics.resolves for seed in range(200)]
    assert len(set(counts)) > 5
    assert sum(counts) / 200 <= sum(2 / i for i in range(1, 101))


def test_backwards_analysis_bounds_the_resolves_when_both_sides_move():
    rows = [(2 * t, 1, t * t) for size in range(51, 0, -1) for t in (-size, size)]
    problem = maximize([0, 1], rows)
    counts = [solve(problem, "seidel", seed=seed).statistics.resolves for seed in range(300)]
    bound = sum(2 / i for i in range(1, 101))
    assert bound - 3 < sum(counts) / 300 <= bound


@pytest.mark.parametrize(("n", "m"), [(2, 3000), (3, 3000), (5, 1500), (8, 600)])
def test_sampling_inserts_few_rows(n, m):
    problem = maximize(range(1, n + 1), tangent_rows(n, m))
    result, events = trace(problem, sampling=True)
    assert result.status == "optimal"
    assert result.statistics.iterations < 12 * n
    assert events[-1] == Scan(tested=m, violated=0)
    if n <= 3:
        assert result.values == solve(problem, "seidel", sampling=False).values


def test_sampling_finds_a_lone_contradiction_and_a_ray():
    rows = tangent_rows(3, 2000)
    assert solve(maximize([1, 1, 1], [*rows, (1, 0, 0, -9)]), "seidel").status == "infeasible"
    open_top = [row for row in rows if row[2] <= 0]
    assert solve(maximize([1, 1, 99], open_top), "seidel").status == "unbounded"


def test_planar_events_name_each_row():
    result, (test, start, *insertions) = trace(PRODUCTION, order="given")
    assert isinstance(test, DirectionTest) and isinstance(start, Start)
    assert test.ray is None and {side.name for side in test.bounding} == {"r1", "r2"}
    assert start.optimum.point == (110, 40) and start.optimum.objective == result.objective
    sides = [(e.number, e.halfspace.name, e.halfspace.is_row, e.violated) for e in insertions]
    assert sides == [(1, "r3", True, False), (2, "x1", False, False), (3, "x2", False, False)]


@pytest.mark.parametrize("n", [1, 2, 3])
def test_each_event_holds_the_optimum_of_the_rows_so_far(n):
    costs = range(1, n + 1)
    result, events = trace(maximize(costs, tangent_rows(n, 15)))
    held = [side for event in events[:1] if n == 2 for side in event.bounding]
    insertions = [event for event in events if isinstance(event, Insertion)]
    optimum = next(event.optimum for event in events if isinstance(event, Start))
    for event in insertions:
        held.append(event.halfspace)
        assert event.violated == (event.optimum != optimum)
        optimum = event.optimum
        assert event.violated == (event.halfspace in optimum.tight)
        so_far = maximize(costs, [(*side.coefficients, side.side) for side in held])
        assert optimum.objective == answer(solve(so_far, "simplex"))[1]
    assert len(held) == 15
    assert sum(event.violated for event in insertions) == result.statistics.resolves


def test_events_show_a_ray_and_the_insertion_that_leaves_no_point():
    assert trace(maximize([0, 1], [(-1, 1, 0)]))[1] == [DirectionTest((0, 1), (1, 1), ())]
    last = trace(maximize([0, 1], [(1, 1, 0), (-1, 1, 0), (0, -1, -1)]))[1][-1]
    assert (last.halfspace.name, last.violated, last.optimum) == ("r3", True, None)


def test_many_variables_bring_a_warning_and_obey_the_time_limit():
    problem = maximize(range(1, 41), tangent_rows(40, 120))
    with pytest.warns(ExactLPWarning, match="has 40: .* factorial"):
        result = solve(problem, "seidel", time_limit=0.1)
    assert result.reason == "time limit reached"


def test_equations_do_not_count_as_dimensions():
    rows = [(1, [int(j == i) - int(j == i + 1) for j in range(30)], 1) for i in range(28)]
    assert solve(make_problem([1] * 30, rows), "seidel").objective == sum(range(29))


def test_sampling_and_a_given_order_exclude_each_other():
    with pytest.raises(InputError, match="order=given"):
        solve(PRODUCTION, "seidel", order="given", sampling=True)
