"""The search for symmetries finds the whole group, and only maps that the checker accepts."""

import itertools
import math
import random

import pytest
from gmpy2 import mpq

from exactlp.checker.integer import apply
from exactlp.checker.state import ProofState
from exactlp.logic import SpecialOrderedSet
from exactlp.mip.parameters import Parameters
from exactlp.mip.symmetry import find_symmetries
from exactlp.proof import Branch, Orbit, Proof
from exactlp.run import Run
from tests.lps import make_problem
from tests.symmetric_programs import (
    binary_problem,
    line_cover,
    pigeonhole,
    ramsey,
    symmetric_program,
)


def found(problem, **settings):
    bounds = problem.column_lower, problem.column_upper
    return find_symmetries(problem, Run(), *bounds, Parameters(**settings))


def require_accepted(problem, group, assumed=()):
    state = ProofState(problem, Proof((), problem.column_names, ()), mpq(0))
    for j, is_upper, value in assumed:
        apply(state, Branch((j,), (-1,), -value) if is_upper else Branch((j,), (1,), value))
    for step in [*group.generators, Orbit(tuple(range(len(group.generators))))]:
        apply(state, step)


@pytest.mark.parametrize(
    ("problem", "order"),
    [
        (pigeonhole(6), math.factorial(7) * math.factorial(6)),
        (ramsey(3, 4, 7), math.factorial(7)),
        (ramsey(3, 3, 6), 2 * math.factorial(6)),  # the colours can be swapped too
        (line_cover(3), 27 * 26 * 24 * 18),
    ],
)
def test_the_whole_group_is_found(problem, order):
    group = found(problem).group
    assert group.order == order
    require_accepted(problem, group)


def test_a_planted_symmetry_is_found_and_a_spoilt_one_does_no_harm():
    for seed in range(80):
        problem, images = symmetric_program(seed, 6, spoilt=seed % 2)
        symmetries = found(problem)
        if symmetries:
            require_accepted(problem, symmetries.group)
        if not seed % 2 and images != list(range(6)):
            assert all(k in symmetries.group.orbit(j) for j, k in enumerate(images))


def test_a_stabiliser_keeps_the_assumptions_as_a_set():
    problem, rng = ramsey(3, 4, 5), random.Random(0)
    symmetries = found(problem)
    edges = list(map(frozenset, itertools.combinations(range(5), 2)))
    for _ in range(25):
        assumed = [(j, *rng.choice([(True, 0), (False, 1)])) for j in rng.sample(range(10), 4)]
        colours = {edges[j]: value for j, _, value in assumed}
        order = sum(
            {frozenset(pi[v] for v in edge): value for edge, value in colours.items()} == colours
            for pi in itertools.permutations(range(5))
        )
        group = symmetries.stabiliser(assumed)
        assert group.order == order
        require_accepted(problem, group, assumed)


def test_general_columns_are_swapped_only_with_their_like():
    """Columns 2 and 3 are continuous, and follow 0 and 1. Swapping 4 and 5 would be of no use."""
    rows = [(None, [2, 0, 1, 0, 1, 1], 7), (None, [0, 2, 0, 1, 1, 1], 7)]
    problem = make_problem([1] * 6, rows, [(0, 5)] * 6, integer=(0, 1))
    symmetries = found(problem)
    assert sorted(symmetries.group.orbits) == [[-3, -4], [-1, -2], [0, 1], [2, 3]]
    assert symmetries.stabiliser([(0, False, 2), (1, False, 2)])
    assert not symmetries.stabiliser([(0, False, 2), (1, False, 3)])
    assert found(problem.replace(integer=(True, *[False] * 5))) is None
    assert found(problem.replace(column_upper=(mpq(4), *problem.column_upper[1:]))) is None
    in_set = SpecialOrderedSet("s", 1, (2, 4), (mpq(1), mpq(2)))
    assert found(problem.replace(sets=(in_set,))) is None


def test_continuous_columns_are_matched_however_they_are_ordered():
    """Each of two integer columns bounds a ring of five continuous ones."""
    for seed in range(5):
        order, rows = random.Random(seed).sample(range(2, 12), 10), []
        for z, ring in enumerate((order[:5], order[5:])):
            for pair in zip(ring, ring[1:] + ring[:1]):
                rows.append((None, [(j in pair) - (j == z) for j in range(12)], 0))
        problem = make_problem([1] * 12, rows, integer=(0, 1))
        assert found(problem).group.orbit(0) == [0, 1]
        require_accepted(problem, found(problem).group)


def test_fixed_columns_and_scaling_do_not_hide_a_symmetry():
    problem = binary_problem([1, 1, 0, 5], [(3, [3, 0, 3, 0], None), (8, [0, 1, 1, 7], None)])
    assert found(problem) is None
    fixed = problem.replace(column_lower=(mpq(0), mpq(0), mpq(0), mpq(1)))
    assert found(fixed).group.orbit(0) == [0, 1]
    require_accepted(fixed, found(fixed).group)


def test_a_regular_model_may_have_no_symmetry():
    """Frucht's graph is cubic, so refinement alone tells no two of its vertices apart."""
    jumps = [-5, -2, -4, 2, 5, -2, 2, 5, -2, -5, 4, 2]
    edges = {frozenset((v, (v + d) % 12)) for v, jump in enumerate(jumps) for d in (1, jump)}
    rows = [(None, [int(v in edge) for v in range(12)], 1) for edge in edges]
    assert found(binary_problem([1] * 12, rows)) is None


def test_a_small_budget_gives_a_subgroup():
    problem = pigeonhole(8)
    whole, part = found(problem), found(problem, group_work=4000)
    assert 1 < part.group.order < whole.group.order
    assert part.work < whole.work
    require_accepted(problem, part.group)


def test_a_few_generators_spread_a_literal():
    group = found(pigeonhole(4)).stabiliser([(0, False, 1)])
    chosen = [group.maps[k] for k in group.spanning([1])]
    assert len(chosen) < len(group.maps)
    reached = {1}
    for _ in range(4):
        reached |= {pi.get(k, k) for pi in chosen for k in reached}
    assert reached == set(group.orbit(1)) == {1, 2, 3}
