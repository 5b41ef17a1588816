"""The integer checker refuses every damaged proof, and no proof of a false claim passes."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.checker.integer import check_proof
from exactlp.errors import InvalidCertificate
from exactlp.proof import CUTOFF, Branch, Close, Lemma, Proof, Tighten
from tests.integer_programs import enumerate_answer, knapsack, random_integer_program
from tests.lps import make_problem

# Maximise x + y with 2x + 2y <= 7.
CAP = make_problem([1, 1], [(None, [2, 2], 7)], sense="maximize", integer=(0, 1))
SPLIT = [Branch((0, 1), (1, 1), 4), Close((0, 1), (-1, 2)), Close((1,), (-1,), 1)]
# Maximise x with 2x <= 7.
HALF = make_problem([1], [(None, [2], 7)], sense="maximize", integer=(0,))
ROUND = [Tighten((0,), (-1,), (0,), (3,)), Close((), (), 1)]


def check(problem, steps, bound):
    proof = Proof(tuple(steps), problem.column_names, problem.row_names)
    check_proof(problem, proof, None if bound is None else mpq(bound))


def refused(problem, steps, bound, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        check(problem, steps, bound)


def test_a_proof_shows_its_bound_and_no_better():
    for problem, steps in ((CAP, SPLIT), (HALF, ROUND)):
        check(problem, steps, 3)
        refused(problem, steps, 3 - Fraction(1, 10**40), "falls short of the goal")
        refused(problem, steps, None, "needs a goal")


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (SPLIT[:2], "ends before every case is closed"),
        ([SPLIT[0], SPLIT[2]], "step 2 .* no upper side"),
        (SPLIT[1:], "constraint 1 is not in force"),
        ([], "ends before"),
        ([*SPLIT, SPLIT[2]], "already closed"),
        # A gap: the first half starts at 5, and the second is used as if it ended at 3.
        ([Branch((0, 1), (1, 1), 5), *SPLIT[1:]], "step 3 .* falls short"),
        ([Branch((0, 1), (1, 1), mpq(7, 2)), *SPLIT[1:]], "not an integer"),
        ([Branch((0, 1), (mpq(1, 2), 1), 4), *SPLIT[1:]], "not an integer"),
        ([Branch((0, 0), (1, 1), 4), *SPLIT[1:]], "distinct columns"),
        ([Branch((0, -1), (1, 1), 4), *SPLIT[1:]], "does not name"),
        ([SPLIT[0], Close((0, 1), (-1, 1)), SPLIT[2]], "no contradiction"),
        ([SPLIT[0], Close((0, 1), (-1, 3)), SPLIT[2]], "needs an upper bound on column x1"),
        ([SPLIT[0], Close((0, 1), (1, 2)), SPLIT[2]], "no lower side"),
        ([SPLIT[0], Close((0, 1), (-1.0, 2)), SPLIT[2]], "not an integer"),
        ([SPLIT[0], Close((0, 1), (-1,)), SPLIT[2]], "one weight for each"),
        ([SPLIT[0], Close((0, -2), (-1, 2)), SPLIT[2]], "not in force"),
        # The first half's assumption does not outlive it.
        ([*SPLIT[:2], SPLIT[1]], "step 3 .* no lower side"),
        ([Close((CUTOFF,), (-1,), -1)], "must be positive"),
        ([Close((), ())], "no contradiction"),
        # A lemma is no constraint before it is proven, and what it proves is not the goal.
        ([Lemma((0, 1), (-1, -1), -3), Close((1,), (1,), 1)], "not in force"),
        ([Lemma((0,), (1,), 0), Close((), (), 1)], "ends before"),
        ([Lemma((0, 1), (-1, -1), -3), Close((0,), (-1,), 2)], "falls short"),
    ],
)
def test_a_damaged_proof(steps, cause):
    refused(CAP, steps, 3, cause)


def test_a_continuous_column_is_neither_split_nor_rounded():
    refused(CAP.replace(integer=(True, False)), SPLIT, 3, "branches on continuous column x2")
    refused(HALF.relaxation(), ROUND, 3, "gives column x1 <= 7/2, not <= 3")


def test_a_bound_is_rounded_only_as_far_as_the_next_integer():
    six = HALF.replace(row_upper=(mpq(6),))
    for value in (2, mpq(5, 2), mpq(299, 100)):
        refused(six, [Tighten((0,), (-1,), (0,), (value,))], 2, "gives column x1 <= 3")
    refused(HALF, [Tighten((0,), (-1,), (0,), (3.0,))], 3, "not exact")


def test_a_bound_needs_every_other_column_bounded():
    free = CAP.replace(column_lower=(None, None))
    refused(free, [Tighten((0,), (-1,), (0,), (3,))], 3, "lower bound on column x2")
    refused(CAP, [Tighten((), (), (0,), (3,))], 3, "does not contain")


def test_a_bound_ends_with_its_case():
    """Where x >= 3, y <= 0. That must be forgotten where x <= 2."""
    problem = CAP.replace(costs=(mpq(0), mpq(1)))
    steps = [Branch((0,), (1,), 3), Tighten((0,), (-1,), (1,), (0,)), Close((), (), 1)]
    refused(problem, [*steps, Close((), (), 1)], 0, "step 4 .* upper bound on column x2")


def test_infeasibility_has_no_cutoff():
    refused(CAP, [Close((CUTOFF,), (-1,))], None, "not in force")


def test_names_tie_the_proof_to_the_model():
    proof = Proof(tuple(SPLIT), ("x2", "x1"), ("r1",))
    check_proof(CAP, proof, mpq(3))
    for names in ({"row_names": ("r2",)}, {"column_names": ("x1", "x1")}):
        with pytest.raises(InvalidCertificate):
            check_proof(CAP, replace(proof, **names), mpq(3))


def test_depth_needs_no_recursion():
    depth = 20_000
    problem = make_problem([1], [], [(0, None)], integer=(0,))
    steps = [Branch((0,), (1,), k) for k in range(1, depth)] + [Close((), (), 1)] * depth
    check(problem, steps, 0)
    refused(problem, steps[:-1], 0, "ends before")


def test_each_dropped_step_of_a_solver_s_tree_is_noticed():
    problem = knapsack(0, items=9)
    result = exactlp.solve(problem, "dual-simplex", cuts=False)
    steps = result.certificate.outcome.proof.steps
    structural = [k for k, step in enumerate(steps) if not isinstance(step, Tighten)]
    assert len(structural) > 10
    for k in structural:
        refused(problem, steps[:k] + steps[k + 1 :], result.objective, "proof")


def mutated(steps, rng):
    steps = list(steps)
    k = rng.randrange(len(steps))
    if rng.random() < 0.25:
        steps.insert(rng.randrange(len(steps)), steps.pop(k))
        return steps
    field = rng.choice(steps[k]._fields)
    value = getattr(steps[k], field)

    def moved(number):
        return rng.choice([number + 1, number - 1, -number, 2 * number, 0])

    if isinstance(value, tuple):
        value = tuple(moved(entry) if rng.random() < 0.4 else entry for entry in value)
    else:
        value = moved(value)
    steps[k] = steps[k]._replace(**{field: value})
    return steps


def test_no_mutation_proves_a_false_claim():
    rng, tried = random.Random(0), 0
    for seed in range(60):
        problem = random_integer_program(seed, continuous=seed % 2)
        status, optimum = enumerate_answer(problem)
        if status != "optimal":
            continue
        steps = exactlp.solve(problem, "simplex").certificate.outcome.proof.steps
        for _ in range(60):
            claim = rng.choice([None, optimum + problem.sense.sign * mpq(1, 10**9)])
            refused(problem, mutated(steps, rng), claim, "proof")
            tried += 1
    assert tried > 1500
