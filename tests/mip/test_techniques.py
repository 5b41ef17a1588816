"""No technique changes an answer, and the checker accepts the steps of each."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from exactlp.events import integer as events
from tests.integer_programs import dense, solve_with
from tests.lps import answer, make_problem

PLAIN = {"presolve": False, "cuts": False, "sub_mips": False, "restarts": False, "lattice": False}
PLAIN |= {"symmetry": False, "reduced_cost_fixing": False}
# Small models end before the usual thresholds are reached.
EAGER = {
    "first_sub_mip": 0,
    "root_percent": 0,
    "float_cut_rounds": 2,
    "early_restart_percent": 1,
    "leaves_to_shorten_rows": 0,
}


def mixed_model(seed):
    """Binary, general and continuous columns, with the kinds of row that real models have."""
    rng = random.Random(seed)
    binary, general, real = rng.randint(6, 16), rng.randint(0, 3), rng.choice([0, 4, 8])
    n = binary + general + real
    bounds = [(0, 1)] * binary + [(rng.randint(-2, 0), rng.randint(2, 9)) for _ in range(general)]
    bounds += [(0, rng.choice([None, 40, Fraction(25, 2)])) for _ in range(real)]
    point = [rng.randint(0, 1) for _ in range(binary + general)] + [0] * real
    rows = []
    for j in range(binary + general, n):
        z = rng.randrange(binary)
        point[j] = point[z] * rng.randint(0, 9)
        rows.append((None, dense({j: 1, z: -rng.choice([9, 17, 1000])}, n), 0))
    for _ in range(rng.randint(4, 11)):
        size, length = rng.choice([1, 1, 9, 60]), rng.choice([2, 2, 3, 4, 6])
        terms = {
            j: rng.choice([-1, 1, 1]) * rng.randint(1, size) for j in rng.sample(range(n), length)
        }
        value = sum(a * point[j] for j, a in terms.items())
        low, high = value - rng.randrange(size), value + Fraction(rng.randrange(2 * size), 2)
        sides = rng.choice([(low, None), (None, high), (None, high), (value, value)])
        rows.append((sides[0], dense(terms, n), sides[1]))
    weights = [rng.randint(20, 99) for _ in range(n)]
    rows.append((None, weights, sum(map(int.__mul__, weights, point)) + rng.randint(-30, 60)))
    costs = [weight + rng.randint(-15, 15) for weight in weights]
    return make_problem(costs, rows, bounds, sense="maximize", integer=range(binary + general))


def compare(seed):
    """Return the events of a solve with every technique, once it agrees with a plain tree."""
    problem, seen = mixed_model(seed), []
    common = {"head_start": 10**12, "tiny_nonzeros": -1 if seed % 5 else 10**6}
    trimmed = 10**6 if seed % 2 else -1
    result = solve_with(problem, observer=seen.append, trimmed_work=trimmed, **common, **EAGER)
    assert answer(result) == answer(solve_with(problem, **common, **PLAIN)), seed
    return seen


@pytest.fixture(scope="module")
def seen():
    return [event for seed in range(20) for event in compare(seed)]


def test_every_separator_takes_part(seen):
    kinds = Counter(event.kind for event in seen if isinstance(event, events.CutAdded))
    wanted = {"gomory", "mixed-integer rounding", "cover", "implied bound"}
    assert wanted <= kinds.keys()


@pytest.mark.parametrize("floats", [False, True])
def test_a_zero_half_cut_closes_an_odd_cycle(floats):
    rows = [(1, dense({k: 1, (k + 1) % 7: 1}, 7), None) for k in range(7)]
    problem, seen = make_problem([3] * 6 + [4], rows, [(0, 1)] * 7, integer=range(7)), []
    others = dict.fromkeys(["gomory_cuts", "implied_bound_cuts", "mir_cuts"], False)
    result = solve_with(problem, observer=seen.append, floats=floats, tiny_nonzeros=-1, **others)
    assert (result.objective, result.statistics["nodes"]) == (12, 1)
    cuts = [(event.kind, event.inequality) for event in seen if isinstance(event, events.CutAdded)]
    assert cuts == [("zero-half", events.Inequality((1,) * 7, ">=", 4))]


def test_sub_mips_and_restarts_take_part(seen):
    assert any(getattr(event, "source", None) == "suggestion" for event in seen)
    assert sum(isinstance(event, events.SearchStarted) for event in seen) > 20
