"""Small 0-1 models, and proofs about them that mix clauses with the other steps at random."""

import contextlib
import random

from exactlp.checker.integer import apply
from exactlp.checker.state import ProofState
from exactlp.errors import InvalidCertificate
from exactlp.proof import Branch, Clause, Close, Proof, Tighten
from tests.lps import make_problem


def random_binary_program(seed, columns=6):
    """Rows of both kinds of side, with small weights. About half are infeasible."""
    rng = random.Random(seed)
    rows = []
    for _ in range(rng.randint(2, 7)):
        a = [rng.choice([0, 0, 1, 1, -1, 2, -3]) for _ in range(columns)]
        middle = sum(a) // 2 + rng.randint(-1, 1)
        rows.append(rng.choice([(middle, a, None), (None, a, middle), (middle, a, middle + 1)]))
    costs = [rng.randint(-3, 3) for _ in range(columns)]
    sense = rng.choice(["minimize", "maximize"])
    return make_problem(costs, rows, [(0, 1)] * columns, sense=sense, integer=range(columns))


def enumerating_proof(problem, bound, seed=0):
    """Branch on the first few columns, and refute each case by clauses over the others."""
    rng, steps = random.Random(seed), []
    state = ProofState(problem, Proof((), problem.column_names, problem.row_names), bound)

    def take(step):
        apply(state, step)
        steps.append(step)

    def learn(literals, j):
        hints = [k for k, row in enumerate(state.constraints) if row is not None]
        with contextlib.suppress(InvalidCertificate):
            return take(Clause(literals, tuple(hints)))
        for k in rng.sample([j, ~j], 2):
            learn((*literals, k), j + 1)
        newest = len(state.constraints) - 1
        if literals or rng.random() < 0.5:
            return take(Clause(literals, tuple(range(newest + 1))))
        take(Tighten((newest,), (1,), (j,), (int(k >= 0),)))  # a clause as a plain inequality
        return take(Clause((), tuple(range(newest + 1))))

    def refute(j):
        if j < 2 and rng.random() < 0.5:
            take(Branch((j,), (1,), 1))
            refute(j + 1)
            refute(j + 1)
        else:
            learn((), j)
            take(Close((len(state.constraints) - 1,), (1,)))

    if bound is not None:
        columns, costs = zip(*state.goal.terms) if state.goal.terms else ((), ())
        take(Branch(columns, costs, int(state.goal.lower)))
        take(Close((len(state.constraints) - 1,), (1,), 1))
    refute(0)
    return Proof(tuple(steps), problem.column_names, problem.row_names)
