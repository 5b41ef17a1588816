"""Small 0-1 models, and proofs about them that mix clauses with the other steps at random."""

import contextlib
import random
from fractions import Fraction

from exactlp.checker.integer import apply, check_proof
from exactlp.checker.linear import check_point
from exactlp.checker.state import ProofState
from exactlp.errors import InvalidCertificate
from exactlp.mip.parameters import Parameters
from exactlp.proof import Branch, Clause, Close, Proof, Tighten
from exactlp.run import Run
from exactlp.vector import Vector
from tests.lps import make_problem


class Best:
    """What a prover needs of an incumbent. It refuses no point in silence."""

    def __init__(self, problem, cutoff=None):
        self.problem, self.best, self.cutoff = problem, None, cutoff

    def offer_rounded(self, values, source):
        point = Vector.of(values)
        check_point(self.problem, point)
        value = self.problem.value(point)
        if self.cutoff is None or self.problem.sense.sign * (value - self.cutoff) < 0:
            self.best, self.cutoff = (value, point), value


def proven(make_prover, problem, cutoff=None, **options):
    """Run a prover alone. Return the value that it proves and its proof, which is checked."""
    best = Best(problem, cutoff)
    prover = make_prover(problem, best, Run(), Parameters(**options))
    assert prover.advance(10**7)
    proof = prover.proof()
    check_proof(problem, proof, best.cutoff)
    return best.cutoff, proof


def random_bounded_program(seed):
    """Integer columns of a few values, long rows with fractions in them, and a planted point."""
    rng = random.Random(seed)
    lower = [rng.choice([0, 0, 0, -1, 2]) for _ in range(rng.randint(3, 6))]
    bounds = [(least, least + rng.choice([0, 1, 1, 1, 2, 3])) for least in lower]
    point, rows = [rng.randint(*pair) for pair in bounds], []
    for _ in range(rng.randint(1, 4)):
        sizes = rng.choice([[1], [0, 1, 2, 3, 7], [2, 4], [Fraction(1, 2), 1, Fraction(4, 3)]])
        a = [rng.choice(sizes) * rng.choice([1, 1, -1]) for _ in point]
        side = sum(u * v for u, v in zip(a, point)) + rng.choice([0, 0, 0, 1, Fraction(1, 3)])
        rows.append(
            rng.choice([(side, a, None), (None, a, side), (side - 1, a, side), (side, a, side)])
        )
    costs = [Fraction(rng.randint(-6, 6), rng.choice([1, 1, 3])) for _ in point]
    sense = rng.choice(["minimize", "maximize"])
    return make_problem(costs, rows, bounds, sense=sense, constant=1, integer=range(len(point)))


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
