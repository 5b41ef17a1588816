"""Whatever steps the checker accepts keep the invariant of `checker/state.py`.

A random prover works on tiny models that are symmetric, or nearly so. S is enumerated on a grid
after each step, so a wrong rule shows long before it ends in a false claim.
"""

import itertools
import random
from collections import Counter
from typing import get_args

from gmpy2 import mpq

from exactlp import proof as steps
from exactlp.checker.integer import apply
from exactlp.checker.state import ProofState, Zeros
from exactlp.errors import InvalidCertificate
from exactlp.logic import Indicator, SemiContinuous, SpecialOrderedSet
from exactlp.matrix import sparse
from tests.lps import make_problem
from tests.symmetric_programs import orbit_of, random_map, value_at, within

HALF = mpq(1, 2)
# x -> 1 - x keeps the grid, so every map does. It keeps the mirrored bounds too.
GRID = (-1, 0, HALF, 1, 2)
MIRRORED = [(0, 1)] * 4 + [(-1, 2), (-1, 2), (-HALF, 1 + HALF), (None, None)]
LOPSIDED = [(0, 2), (0, 2), (-1, 1), (0, None), (0, HALF), (1, 1), (1, 0)]


def total(terms, x):
    return sum(a * x[j] for j, a in terms)


def moved(x, images):
    return tuple(x[k] if k >= 0 else 1 - x[~k] for k in images)


def cycle(start, step):
    found = [start]
    while (start := step(start)) != found[0]:
        found.append(start)
    return found


def random_model(rng):
    """Return a problem and a map that keeps it, apart from a part that is spoilt now and then."""
    n = rng.choice([2, 3, 3])
    images = random_map(n, rng)
    sources = [max(k, ~k) for k in images]

    def spoilt(parts):
        return parts[1:] if rng.random() < 0.15 else parts

    def random_row():
        a = tuple(rng.choice([0, 0, 1, 1, -1, 2]) for _ in range(n))
        side = total(enumerate(a), rng.choices([0, 1], k=n))
        lower, upper = rng.choice([(side, None), (None, side), (side, side), (side - HALF, None)])
        return lower, a, upper

    kinds = {}
    for j in range(n):
        if j not in kinds or rng.random() < 0.05:
            kind = rng.choice(MIRRORED + LOPSIDED * (min(images) >= 0)), rng.random() < 0.85
            kinds |= dict.fromkeys([j] if j in kinds else cycle(j, sources.__getitem__), kind)
    costs = [rng.choice([0, 1, -1]) for _ in range(n)]
    orbit = [row[1] for row in orbit_of((None, tuple(costs), None), images)]
    parts = [spoilt(orbit_of(random_row(), images)) for _ in range(rng.randint(0, 2))]
    if rng.random() < 0.5:  # rows that make the columns binary, where the bounds may not
        parts.append([(0, [int(j == k) for k in range(n)], 1) for j in spoilt(range(n))])
    problem = make_problem(
        costs if rng.random() < 0.15 else list(map(sum, zip(*orbit))),
        [row for part in parts for row in part],
        [kinds[j][0] for j in range(n)],
        sense=rng.choice(["minimize", "maximize"]),
        constant=rng.choice([0, HALF]),
        integer=[j for j in range(n) if kinds[j][1]],
    )
    indicators, sets, semis, j = [], [], [], rng.randrange(n)
    if rng.random() < 0.4:
        triggers = cycle(rng.choice([j, ~j]), lambda k: images[k] if k >= 0 else ~images[~k])
        pairs = zip(triggers * 2, itertools.cycle(orbit_of(random_row(), images)))
        for k, (lower, a, upper) in spoilt(list(dict.fromkeys(pairs))):
            sides = [None if side is None else mpq(side) for side in (lower, upper)]
            if problem.is_binary(z := max(k, ~k)):
                row = sparse(dict(enumerate(map(mpq, a))))
                indicators.append(Indicator(str(len(indicators)), z, int(k >= 0), row, *sides))
    if rng.random() < 0.25:
        kind, first = rng.randint(1, 2), tuple(rng.sample(range(n), rng.randint(2, n)))
        for members in spoilt(cycle(first, lambda old: tuple(sources[k] for k in old))):
            weights = tuple(map(mpq, range(len(members))))
            sets.append(SpecialOrderedSet(str(len(sets)), kind, members, weights))
    if rng.random() < 0.2:
        ends = rng.choice([(mpq(1), mpq(2)), (mpq(2), None), (None, -HALF), (mpq(2), mpq(1))])
        semis = [SemiContinuous(k, *ends) for k in spoilt(cycle(j, sources.__getitem__))]
    logic = {"indicators": indicators, "sets": sets, "semicontinuous": semis}
    return problem.replace(**{field: tuple(parts) for field, parts in logic.items()}), images


def is_feasible(problem, x):
    rows = list(zip(problem.rows, problem.row_lower, problem.row_upper))
    rows += [entry[3:] for entry in problem.indicators if x[entry.column] == entry.value]
    return (
        all(map(within, problem.column_lower, x, problem.column_upper))
        and all(within(lower, total(zip(*row), x), upper) for row, lower, upper in rows)
        and all(not x[j] or within(low, x[j], high) for j, low, high in problem.semicontinuous)
        and not any(
            x[j] and x[k]
            for _, kind, members, _ in problem.sets
            for place, j in enumerate(members)
            for k in members[place + kind :]
        )
    )


def random_claim(problem, images, rng):
    """Return a bound or `None`, a list or `None`, and the counterexamples on the grid."""
    axes = [[v for v in GRID if v != HALF or not is_integer] for is_integer in problem.integer]
    points = [x for x in itertools.product(*axes) if is_feasible(problem, x)]
    if not points or rng.random() < 0.35:
        return None, None, points
    sign, bound = problem.sense.sign, value_at(problem, rng.choice(points))
    if rng.random() < 0.5:
        bound += sign * rng.choice([0, HALF, 1])
        return bound, None, [x for x in points if sign * (value_at(problem, x) - bound) < 0]

    def entry(x):
        return tuple(itertools.compress(x, problem.integer))

    chosen = cycle(rng.choice(points), lambda x: moved(x, images))[rng.random() < 0.3 :]
    listed = set(map(entry, chosen))
    good = [x for x in points if sign * (value_at(problem, x) - bound) <= 0]
    return bound, listed, [x for x in good if entry(x) not in listed]


def random_step(state, images, rng):
    """Guess a step. It leans to the newest constraints, so that the rules meet each other."""
    n, m = len(state.lower), len(state.constraints)
    numbers = rng.choice([range(-1, m), range(-1, state.problem.row_count), [m - 1], [m - 1]])
    cited = tuple(rng.choices(numbers, k=rng.choice([0, 1, 1, 1, 1, 2])))
    weights = tuple(rng.choice([1, 1, 1, -1, -1, -1, 2, 0]) for _ in cited)
    columns = tuple(rng.sample(range(n), rng.choice([0, 1, 1, 1, 1, 2, 2])))
    if cited and cited[0] >= 0 and (first := state.constraints[cited[0]]) and rng.random() < 0.6:
        columns = tuple(j for j, _ in first.terms if rng.random() < 0.8)
    a = tuple(rng.choice([1, 1, 1, 1, -1, -1, 2, 0]) for _ in columns)
    literals = tuple(rng.choice([j, ~j]) for j in columns)
    values = tuple(rng.choice([0, 1, 0, 1, *GRID]) for _ in columns)
    side, number = rng.choice([-1, 0, 0, 1, 1, 1, 2]), rng.randrange(len(state.maps) or 1)
    name = str(rng.randrange(3))
    opening = [
        lambda: steps.Branch(columns, a, side),
        lambda: steps.Branch(columns, a, side),
        lambda: steps.Lemma(columns, a, rng.choice(GRID)),
        lambda: steps.SetBranch(name, columns),
        lambda: steps.SemiBranch(rng.randrange(-n, n)),
    ]
    usual = [
        lambda: steps.Tighten(cited, weights, columns[:1], values[:1]),
        lambda: steps.Tighten(cited, weights, columns, values),
        lambda: steps.Close(cited, weights, rng.choice([0, 1, 1])),
        lambda: steps.Clause(literals, cited),
        lambda: steps.Image(number, cited) if state.maps else rare[2](),
    ]
    rare = [
        lambda: steps.Define(columns, a, side, rng.randint(-2, 0), rng.randint(1, 3)),
        lambda: steps.Forget(cited[:1] * (rng.random() < 0.3)),
        lambda: steps.Symmetry(tuple(range(len(images))), tuple(images)),
        lambda: steps.Symmetry(tuple(range(len(images))), tuple(random_map(len(images), rng))),
        lambda: steps.Orbit((number,)),
        lambda: steps.Enforce(name),
        steps.Listed,
    ]
    return rng.choice(opening * (len(state.cases) < 3) + usual * 3 + rare[n > 4 :])()


def meets(constraint, x):
    if type(constraint) is Zeros:
        return not any(x[j] for j, _ in constraint.terms)
    return within(constraint.lower, total(constraint.terms, x), constraint.upper)


def require_invariant(state, counterexamples, definitions):
    for number, literals in state.clauses.items():
        assert literals == {j if a > 0 else ~j for j, a in state.constraint(number).terms}
        assert all(state.is_binary(max(k, ~k)) for k in literals)
    for point in counterexamples:
        x = list(point)
        for step in definitions:
            x.append(int(total(zip(step.columns, step.coefficients), x) >= step.value))
        if all(
            meets(case.assumption, x) if case.assumption else not meets(case.conclusion, x)
            for case in state.cases
        ):
            assert not state.finished
            assert all(map(within, state.lower, x, state.upper))
            assert state.cutoff is None or meets(state.cutoff, x)
            for pi in state.maps[-2:]:
                assert moved(point, [pi.get(j, j) for j in range(len(point))]) in counterexamples
            assert all(meets(constraint, x) for constraint in state.constraints if constraint)


def prove_at_random(seed, tries=150):
    """Return the steps that passed. A refusal may leave a step half done, so they are replayed."""
    rng = random.Random(seed)
    problem, images = random_model(rng)
    bound, listed, points = random_claim(problem, images, rng)
    points = set(points)
    tables = steps.Proof((), problem.column_names, problem.row_names)
    state, passed, definitions = ProofState(problem, tables, bound, listed), [], []
    for _ in range(tries):
        step, before = random_step(state, images, rng), (len(state.constraints), len(state.trail))
        try:
            apply(state, step)
        except InvalidCertificate:
            if before != (len(state.constraints), len(state.trail)):
                state = ProofState(problem, tables, bound, listed)
                for earlier in passed:
                    apply(state, earlier)
            continue
        passed.append(step)
        definitions += [step] * isinstance(step, steps.Define)
        del definitions[len(state.lower) - problem.column_count :]
        require_invariant(state, points, definitions)
        if state.finished:
            break
    return passed


def test_whatever_random_steps_pass_keep_the_invariant():
    passed = Counter(type(step) for seed in range(400) for step in prove_at_random(seed))
    assert passed.keys() == set(get_args(steps.Step))
    assert min(passed.values()) >= 10
