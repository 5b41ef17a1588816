"""Local search proposes feasible points, and finds the ones that symmetry makes easy."""

import itertools
import random

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.checker.linear import check_point
from exactlp.mip.heuristics.invariant_points import InvariantPoints
from exactlp.mip.heuristics.local_search import LocalSearch, Walk
from exactlp.mip.heuristics.zero_one import zero_one
from exactlp.mip.parameters import Parameters
from exactlp.mip.symmetry import find_symmetries
from exactlp.run import Run
from exactlp.vector import Vector
from tests.integer_programs import solve_with
from tests.lps import make_problem
from tests.symmetric_programs import (
    best_answer,
    binary_problem,
    feasible_points,
    line_cover,
    ramsey,
    symmetric_program,
)


class StrictIncumbent:
    """Fails on a point that is infeasible or no better, where the real one would ignore it."""

    def __init__(self, problem):
        self.problem, self.best = problem, None

    def offer_rounded(self, values, source):
        point = Vector.of(list(map(mpq, values)))
        check_point(self.problem, point)
        value = self.problem.value(point)
        assert self.best is None or self.problem.sense.sign * (value - self.best[0]) < 0
        self.best = value, point
        return True


def meets(model, x):
    return all(
        sum(a for v, a in zip(row.literals, row.weights) if x[v >> 1] != v & 1) >= row.side
        for row in model.rows
    )


def test_the_restated_model_has_the_same_points():
    for seed in range(40):
        problem, _ = symmetric_program(seed, spoilt=True)
        problem = problem.replace(column_lower=(mpq(seed % 3 == 0), *problem.column_lower[1:]))
        model = zero_one(problem, Run())
        points = [x for x in itertools.product((0, 1), repeat=5) if meets(model, x)]
        assert points == feasible_points(problem)


@pytest.mark.parametrize(
    "problem",
    [
        make_problem([1], [], [(0, 1)]),
        make_problem([1], [], [(0, 2)], integer=(0,)),
        binary_problem([10**400, 1], []),
    ],
)
def test_other_models_are_left_alone(problem):
    assert zero_one(problem, Run()) is None


def test_small_optima_are_found():
    for seed in range(40):
        problem, _ = symmetric_program(seed, 6, spoilt=True)
        incumbent = StrictIncumbent(problem)
        search = LocalSearch(zero_one(problem, Run()), Run(), incumbent, Parameters())
        for _ in range(3):
            search.advance(1500)
        assert (incumbent.best and incumbent.best[0]) == best_answer(problem)[1]


def test_the_scores_stay_those_of_the_point():
    for seed in range(20):
        model = zero_one(symmetric_program(seed, 6)[0], Run())
        walk = Walk(model, random.Random(0), Parameters())
        walk.improve(0, 500, Run())
        kept, walk._score = walk._score, [0.0] * 6
        for i, weight in enumerate(walk._weight):
            walk._count(i, weight)
        assert kept == pytest.approx(walk._score, abs=1e-6)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [(ramsey(3, 4, 8), 0), (ramsey(3, 3, 5), 0), (line_cover(3), 18)],
)
def test_an_invariant_point_is_found(problem, optimum):
    run, incumbent = Run(), StrictIncumbent(problem)
    bounds = problem.column_lower, problem.column_upper
    group = find_symmetries(problem, run, *bounds, Parameters()).group
    InvariantPoints(zero_one(problem, run), group, run, incumbent, Parameters()).advance(60_000)
    assert incumbent.best[0] == optimum


def test_a_model_without_costs_ends_with_its_first_point(recheck, tmp_path):
    problem = ramsey(3, 5, 12)
    result = solve_with(problem, head_start=1, setup_ticks=0, clauses=False, symmetry=False)
    assert (result.objective, result.statistics["iterations"]) == (0, 0)
    recheck(result)
    exactlp.write_certificate(result, tmp_path / "proof.vipr")
    assert exactlp.check(problem, tmp_path / "proof.vipr").objective == 0
