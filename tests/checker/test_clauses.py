"""The rules for clauses, definitions and forgetting refuse false steps, and damaged proofs."""

import contextlib
import random
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactlp.checker.integer import check_proof
from exactlp.errors import InvalidCertificate
from exactlp.mip.clauses import clause_prover
from exactlp.proof import Branch, Clause, Close, Define, Forget, Proof
from tests.clause_proofs import proven, random_bounded_program
from tests.lps import make_problem

# x + y >= 1 and y <= x for binary x and y; w is an integer up to 2, and t is continuous up to 1.
PROBLEM = make_problem(
    [0] * 4,
    [(1, [1, 1, 0, 0], None), (0, [1, -1, 0, 0], None), (2, [1, 0, 1, 0], None)],
    [(0, 1), (0, 1), (0, 2), (0, 1)],
    integer=range(3),
)
X, Y, W, T, Z = range(5)
X_IS_1 = Clause((X,), (0, 1))
ALL_PASSED = "ends before every case is closed"


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([X_IS_1], ALL_PASSED),
        ([Clause((X,), (1, 0))], ALL_PASSED),
        ([X_IS_1, Clause((X, Y), ())], ALL_PASSED),
        ([Clause((Y,), (0, 1))], "no contradiction"),
        ([Clause((X,), (0,))], "no contradiction"),
        ([Clause((), (0, 1, 2))], "no contradiction"),
        ([Clause((X,), (2,))], "no contradiction"),  # w may be 2
        ([Clause((X, Y), (0,)), Clause((), (3, 3))], "no contradiction"),  # two literals are open
        ([X_IS_1, Clause((~X,), (3,))], "no contradiction"),
        ([X_IS_1, Clause((Y,), (3,))], "no contradiction"),  # a met clause forces nothing
        ([Clause((W,), (2,))], "not binary"),
        ([Clause((T, X), (0, 1))], "not binary"),
        ([Clause((X, ~X), ())], "distinct columns"),
        ([Clause((X, X), (0, 1))], "distinct columns"),
        ([Clause((Z,), ())], "does not name"),
        ([Clause((X,), (3,))], "not in force"),  # itself
        ([Clause((X,), (-1,))], "not in force"),  # there is no cutoff
        ([Forget((0,)), X_IS_1], "not in force"),
        ([Clause((X, Y), (0,)), Forget((3,)), Clause((X,), (3, 1))], "not in force"),
        ([Forget((3,))], "not on the stack"),
        ([Forget((-1,))], "not on the stack"),
        ([Define((X,), (1,), 1, 0, 1), Clause((Z,), (4, 0, 1))], ALL_PASSED),
        ([Define((W,), (1,), 1, 0, 2), Clause((~Z,), (3, 4))], "no contradiction"),
        ([Define((W,), (1,), 1, 0, 1)], "within the stated range"),
        ([Define((W,), (1,), 2, 1, 2)], "within the stated range"),
        ([Define((T,), (1,), 1, 0, 1)], "continuous"),
        ([Define((Z,), (-1,), 0, -1, 0)], "does not name"),  # z = 1 - z
    ],
)
def test_a_step_passes_only_if_it_follows(steps, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        check_proof(PROBLEM, Proof(tuple(steps), PROBLEM.column_names, PROBLEM.row_names), None)


@pytest.mark.parametrize(
    ("inside", "after", "cause"),
    [
        ([Clause((Y, ~T), ())], [], "not binary"),
        ([Clause((Y,), (3, 0))], [Clause((Y,), (4,))], "not in force"),
        ([Define((Y,), (1,), 1, 0, 1)], [Clause((Z, X), (0, 1))], "does not name"),
    ],
)
def test_what_a_case_gained_ends_with_it(inside, after, cause):
    steps = (Branch((X,), (-1,), 0), *inside, Close((0, 1, 3), (1, 1, 2)), *after)
    with pytest.raises(InvalidCertificate, match=cause):
        check_proof(PROBLEM, Proof(steps, PROBLEM.column_names, PROBLEM.row_names), None)


def damaged(step, rng):
    field = rng.randrange(len(step))
    value = step[field]
    if isinstance(value, tuple) and value:
        k = rng.randrange(len(value))
        middle = rng.choice([(), (~value[k],), (value[k] + 1,), (value[k] - 1,)])
        value = (*value[:k], *middle, *value[k + 1 :])
    elif not isinstance(value, tuple):
        value += rng.choice([-1, 1])
    return type(step)(*step[:field], value, *step[field + 1 :])


def test_no_damage_makes_a_proof_show_more_than_is_true():
    rng, tried = random.Random(0), 0
    for seed in range(60):
        problem = random_bounded_program(seed)
        value, proof = proven(clause_prover, problem, symmetry=False)
        for _ in range(25 * (value is not None and proof.version == 2)):
            steps = list(proof.steps)
            for k in rng.sample(range(len(steps)), rng.randint(0, 2)):
                steps[k] = damaged(steps[k], rng)
            # The first step splits off the points that reach the claim. Claim one unit more.
            steps[0] = steps[0]._replace(value=proof.steps[0].value + 1)
            tried += 1
            with contextlib.suppress(InvalidCertificate):
                claim = value + mpq(problem.sense.sign, 1000)
                check_proof(problem, replace(proof, steps=tuple(steps)), claim)
                pytest.fail(f"seed {seed}: {steps}")
    assert tried > 300
