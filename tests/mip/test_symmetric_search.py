"""Orbital branching, bounds on parts and clique rows, against enumeration and against damage."""

import itertools
import random

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.checker.integer import check_proof
from exactlp.errors import InvalidCertificate
from exactlp.proof import Image, Orbit, Proof, Symmetry
from tests.checker.test_integer import mutated
from tests.integer_programs import enumerate_answer, kinds, proof_of, solve_with
from tests.lps import answer, make_problem
from tests.symmetric_programs import (
    best_answer,
    binary_problem,
    cyclic_program,
    line_cover,
    pigeonhole,
    ramsey,
)

# The tree alone, which turns to symmetry and to parts at once, however small the model is.
TREE = {"clauses": False, "local_search": False, "sub_mips": False, "lattice": False}
EAGER = TREE | {"tiny_nonzeros": 0, "large_group": 2, "first_turn": 1, "cuts": False}


def subsets_model(n, size, groups, row, sense):
    """A column for each subset of this size, and a row for each group of them."""
    items = list(itertools.combinations(range(n), size))
    rows = [row([int(item in group) for item in items]) for group in groups]
    return binary_problem([1] * len(items), rows, sense=sense)


def square_free(n):
    cycles = [
        {tuple(sorted(edge)) for edge in zip(cycle, cycle[1:] + cycle[:1])}
        for a, b, c, d in itertools.combinations(range(n), 4)
        for cycle in ((a, b, c, d), (a, b, d, c), (a, c, b, d))
    ]
    return subsets_model(n, 2, cycles, lambda a: (None, a, 3), "maximize")


def covering(v, k, t):
    blocks = list(itertools.combinations(range(v), k))
    groups = [[b for b in blocks if {*s} <= {*b}] for s in itertools.combinations(range(v), t)]
    return subsets_model(v, k, groups, lambda a: (1, a, None), "minimize")


def max_cut(n):
    """Its symmetries complement the columns of all vertices at once."""
    edges, rows = list(itertools.combinations(range(n), 2)), []
    for e, ends in enumerate(edges):
        for sign, side in ((-1, 0), (1, 2)):
            a = [sign * (v in ends) for v in range(n)] + [int(k == e) for k in range(len(edges))]
            rows.append((None, a, side))
    return binary_problem([0] * n + [1] * len(edges), rows, sense="maximize")


@pytest.mark.parametrize("options", [{}, {"pervasive_percent": 0}, {"large_group": 10**9}])
def test_symmetric_and_nearly_symmetric_models_agree_with_enumeration(options):
    used = 0
    for seed in range(24):
        problem = cyclic_program(seed)
        result = solve_with(problem, **EAGER | options)
        assert answer(result) == best_answer(problem)
        used += Orbit in kinds(result)
    assert used >= 3


def test_general_and_continuous_columns_are_swapped_too():
    """Three like machines, each with a whole load and a continuous overtime."""
    rows = [(11, [2, 2, 2, 0, 0, 0], None)]
    rows += [(None, [3 * (j == k) - (j == k + 3) for j in range(6)], 5) for k in range(3)]
    problem = make_problem([1, 1, 1, 2, 2, 2], rows, [(0, 4)] * 6, integer=(0, 1, 2))
    result = solve_with(problem, **EAGER, presolve=False, strong_branching=False)
    assert answer(result) == enumerate_answer(problem)
    assert Symmetry in kinds(result)


def test_orbital_branching_shrinks_the_tree():
    problem = ramsey(3, 4, 9)
    result = solve_with(problem, **TREE)
    assert result.status == "infeasible"
    assert result.statistics["nodes"] < 100


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [(square_free(7), 9), (covering(8, 5, 4), 20), (line_cover(3), 18), (max_cut(7), 12)],
)
def test_bounds_on_parts_become_cuts(problem, optimum):
    result = solve_with(problem, **EAGER)
    assert result.objective == optimum
    assert Image in kinds(result)


def test_symmetry_can_be_switched_off():
    result = exactlp.solve(line_cover(2), symmetry=False, clauses=False, cuts=False)
    assert (result.objective, proof_of(result).version) == (5, 1)


def test_a_symmetric_proof_is_refused_once_any_row_is_loosened():
    """Without any one row there is room for the last pigeon, whether or not a step cites it."""
    problem = pigeonhole(3)
    proof = proof_of(solve_with(problem, **EAGER, clique_merging=False))
    assert Orbit in set(map(type, proof.steps))
    for i in range(problem.row_count):
        lower, upper = list(problem.row_lower), list(problem.row_upper)
        lower[i], upper[i] = (None, mpq(2)) if lower[i] is None else (mpq(0), None)
        with pytest.raises(InvalidCertificate):
            loosened = problem.replace(row_lower=tuple(lower), row_upper=tuple(upper))
            check_proof(loosened, proof, None)


def test_no_mutation_of_a_symmetric_proof_shows_a_false_bound():
    rng = random.Random(0)
    for problem in (square_free(6), line_cover(2), max_cut(5)):
        result = solve_with(problem, **EAGER)
        assert Symmetry in kinds(result)
        for _ in range(150):
            steps = tuple(mutated(proof_of(result).steps, rng))
            proof = Proof(steps, problem.column_names, problem.row_names)
            with pytest.raises(InvalidCertificate):
                check_proof(problem, proof, result.objective + problem.sense.sign)


def test_pair_rows_are_merged_into_cliques():
    result = solve_with(pigeonhole(7), **TREE, symmetry=False, cuts=False)
    assert (result.status, result.statistics["nodes"]) == ("infeasible", 1)


@pytest.mark.parametrize("options", [{"cuts": False}, {"clique_merging": False}])
def test_cliques_of_literals_agree_with_enumeration(options):
    cuts = 0
    for seed in range(25):
        rng, rows = random.Random(seed), []
        signs = [rng.choice([1, 1, -1]) for _ in range(8)]
        for _ in range(16):
            chosen = rng.sample(range(8), rng.choice([2, 2, 2, 3]))
            sizes, room = rng.choice([([1], 1), ([1], 1), ([3, 4, 5], 5)])
            a = [signs[j] * rng.choice(sizes) * (j in chosen) for j in range(8)]
            rows.append((None, a, room + sum(v for v in a if v < 0)))
        problem = binary_problem([s * rng.randint(2, 3) for s in signs], rows, sense="maximize")
        others = dict.fromkeys(["gomory_cuts", "mir_cuts", "cover_cuts"], False)
        result = solve_with(problem, **TREE, **others, **options)
        assert answer(result) == best_answer(problem)
        cuts += result.statistics["cuts"]
    assert cuts > 25
